"""Encode one phrase-structure tree as a dependency tree, and decode it again.

`spines.pyx` finds the arcs, `labels.pyx` writes the labels, and `remainder.pyx` keeps all else.
"""

import re

from libc.limits cimport INT_MAX
from libcpp.vector cimport vector

from treeconv.encoding.labels cimport (
    looks_ordered,
    read_ordered,
    read_spine,
    write_ordered,
    write_spine,
)
from treeconv.encoding.remainder cimport RemainderReader, RemainderWriter
from treeconv.encoding.spines cimport Spines
from treeconv.heads.finder cimport HeadRules
from treeconv.trees.dependencies cimport DependencyTree, Row
from treeconv.trees.escapes cimport (
    IN_FIELD,
    IN_LINE,
    SPACES,
    STRAY_SPACES,
    find_field,
    quote,
    set_unescaped,
    escape,
    unquote,
)
from treeconv.trees.phrases cimport WORD, NodeData, Tree
from treeconv.trees.text cimport Buffer, Pool, Text, stripped, to_bytes, to_str, unless, view
from treeconv.trees.transforms cimport close_gaps

from treeconv.errors import InputError, TreeconvError
from treeconv.formats.conll.rows import document_in, header_line
from treeconv.formats.registry import (
    DEFAULT_FOR_DEPENDENCIES,
    DISCONTINUOUS_BRACKETS,
    traits_of,
)
from treeconv.names import SCHEMES
from treeconv.trees.escapes import join_fields, split_fields

cdef enum:
    SPARE_NODES = 8  # for the root, and for empty elements

VERSION = 3
FIELDS_OF_VERSION_2 = frozenset({"dialect", "number", "Lacks"})
FEATURES = re.compile(rb"(?!Morph=)[\w\[\]]+=[\w,]+(?:\|[\w\[\]]+=[\w,]+)*")


cdef bint is_phrase_format(str name) except -1:
    traits = traits_of(name)
    return bool(traits.name and traits.holds_phrases and not traits.holds_other_formats)


cdef inline int set_cell(Text* cell, Pool* pool, Buffer* scratch, Text value, int what) except -1:
    cell[0] = value
    if not value.size or value.find_blank_or(0, c'-') < value.size:
        scratch.clear()
        escape(scratch, value, what)
        if scratch.size != value.size:
            cell[0] = pool.keep(scratch.text())


cpdef DependencyTree words_of(Tree tree):
    """Return the overt words with their tags, lemmas and morphology, and no arcs."""
    cdef DependencyTree words = DependencyTree.__new__(DependencyTree)
    cdef Buffer scratch
    cdef NodeData* node
    cdef Row* row
    cdef int at
    words.derive_from(tree)
    words.format = DEFAULT_FOR_DEPENDENCIES
    words._rows.reserve(tree._nodes[0].words)
    for at in tree._leaves:
        node = &tree._nodes[at]
        if node.kind != WORD:
            continue
        row = words.add(node.word)
        set_cell(&row.form, &words._pool, &scratch, node.word, STRAY_SPACES)
        if node.category.size:
            set_cell(&row.xpos, &words._pool, &scratch, node.category, SPACES)
        if node.lemma.size:
            set_cell(&row.lemma, &words._pool, &scratch, node.lemma, STRAY_SPACES)
        if node.morph.find(c'=') < node.morph.size and FEATURES.fullmatch(to_bytes(node.morph)):
            row.feats = node.morph
        elif node.morph.size:
            scratch.clear()
            scratch.add("Morph=")
            quote(&scratch, node.morph, IN_FIELD)
            row.feats = words._pool.keep(scratch.text())
    return words


def is_encoded(DependencyTree sentence not None):
    """Return whether a sentence has our comment, or else mostly labels with four fields."""
    cdef int fitting = 0
    cdef Text label
    if b"# treeconv =" in to_bytes(sentence.header()):
        return True
    for row in sentence._rows:
        label = row.label
        label.take(c'/')
        label.take(c'/')
        fitting += label.find(c'/') < label.size
    return fitting > 0 and 2 * fitting >= sentence._rows.size()


cdef int lowest_version(Tree tree, bint has_header) except -1:
    """Return the lowest format version that can hold a sentence, so that older releases read it."""
    cdef dict meta = tree._meta
    if meta and tree._traits.has_further_columns:
        return 3
    if not meta:
        return 1 + has_header
    if "word-and-lemma" in meta.get("dialect", ""):
        return 3
    is_newer = not FIELDS_OF_VERSION_2.isdisjoint(meta) or meta.get("sentence") == "sentid"
    return 2 if has_header or is_newer else 1


cdef int prefer_highest(Tree tree, vector[int] depths, vector[int]& head_child) except -1:
    """Make the child with the highest word the head of each phrase. `depths` are by word."""
    cdef vector[int] depth = vector[int](tree._nodes.size(), INT_MAX)  # by node
    cdef int at, child, word = 0
    for at in tree._leaves:
        if tree._nodes[at].kind == WORD:
            depth[at] = depths.at(word)
            word += 1
    for at in tree._order:
        child = tree._nodes[at].child if head_child[at] >= 0 else -1
        while child >= 0:
            if depth[child] < depth[head_child[at]]:
                head_child[at] = child
            depth[at] = min(depth[at], depth[child])
            child = tree._nodes[child].sibling


cdef class Encoder:
    """Encodes trees in one scheme.

    With `bare` it writes only heads and labels, as a parser needs them, and gives each sentence a
    single root.
    """

    cdef public HeadRules rules
    cdef bint ordered, bare
    cdef str scheme
    cdef Spines spines
    cdef RemainderWriter remainder
    cdef Buffer comments
    cdef int count
    cdef object document

    def __init__(self, HeadRules rules not None, str scheme, bint bare=False):
        if scheme not in SCHEMES:
            raise TreeconvError(f"unknown scheme {scheme!r}; choose from {', '.join(SCHEMES)}")
        self.rules, self.scheme, self.bare = rules, scheme, bare
        self.ordered = scheme == "ordered"
        self.spines = Spines()
        self.remainder = RemainderWriter()

    def encode(self, Tree tree not None, list depths=None):
        """Return the encoded tree.

        With `depths`, which has a number for each word, the word with the lowest number heads each
        phrase, and the head rules only break ties.
        """
        cdef DependencyTree encoded = words_of(tree)
        cdef size_t i
        self.count += 1
        self.rules.find(tree, self.spines.head_child)
        if depths is not None:
            prefer_highest(tree, depths, self.spines.head_child)
        self.spines.follow_heads(tree, self.rules, self.ordered or self.bare)
        for i in range(encoded._rows.size()):
            encoded._rows[i].head = self.spines.words[i + 1].head
        if self.ordered:
            write_ordered(self.spines, encoded)
        else:
            write_spine(self.spines, encoded)
        if self.bare:
            return encoded
        self.put_comments(tree, encoded)
        self.remainder.write(tree, self.spines, encoded, &self.comments)
        if encoded._rows.size():
            encoded._rows[0].before = encoded._pool.keep(self.comments.text())
        else:
            encoded._after = encoded._pool.keep(self.comments.text())
        return encoded

    cdef str header_for(self, Tree tree):
        """Return the comment that marks the start of a source file, or None.

        A file without a header needs it only to end another file's header, or to show that its ids
        begin anew.
        """
        previous, document = self.document, tree._document
        if document is previous or document is None:
            return None
        self.document = document
        is_bracketed = traits_of(document.format).is_bracketed
        is_needed = previous is not None and (previous.header or not is_bracketed)
        if is_phrase_format(document.format) and (document.header or is_needed):
            return header_line(document)
        return None

    cdef put_comments(self, Tree tree, DependencyTree encoded):
        """Write the comments that give a sentence's id, its text, and how it is encoded."""
        cdef Buffer* out = &self.comments
        cdef size_t i
        out.clear()
        out.add("# sent_id = ")
        if tree._id:
            quote(out, view(tree._id), IN_FIELD)
        else:
            out.number(self.count)
        out.add("\n# text =")
        for i in range(encoded._rows.size()):
            out.byte(c' ')
            out.put(encoded._rows[i].form)
        header = self.header_for(tree)
        out.add("\n# treeconv = Version=")
        out.number(lowest_version(tree, bool(header)))
        out.add("|Scheme=")
        out.put(view(self.scheme))
        if tree.format:
            out.add("|From=")
            if tree._is_edited and not tree._traits.holds_gaps and tree.first_gap():
                out.put(view(DISCONTINUOUS_BRACKETS))  # or its gaps would pass for mistakes
            else:
                out.put(view(tree.format))
        if not tree._id:
            out.add("|Id=none")
        out.byte(c'\n')
        if header:
            out.put(view(header))
            out.byte(c'\n')
        if tree._meta:
            fields = join_fields(tree._meta)
            out.add("# treeconv.meta = ")
            out.put(view(fields))
            out.byte(c'\n')


cdef class Decoder:
    """Builds a well-formed tree from any heads and labels, and counts what it had to repair.

    Gaps are closed when the `target` format, or else the source, is Penn brackets, unless the
    source could have real gaps. A `bare` decoder ignores comments and MISC.
    """

    cdef object notes
    cdef str target
    cdef bint bare
    cdef Spines spines
    cdef RemainderReader remainder

    def __init__(self, notes, str target=None, bint bare=False):
        self.notes, self.target, self.bare = notes, target, bare
        self.spines = Spines()
        self.remainder = RemainderReader()

    cdef inline int note(self, str what, int times) except -1:
        if times:
            self.notes.count(what, times)
        return 0

    def decode(self, DependencyTree encoded not None):
        """Return the phrase-structure tree that an encoded sentence stands for."""
        cdef Tree tree = Tree.__new__(Tree)
        cdef Spines spines = self.spines
        cdef int count = encoded._rows.size(), word, faults
        tree.derive_from(encoded)
        tree.format = None
        if not self.bare:
            self.read_comments(tree, encoded.header())
        spines.reset(count)
        for word in range(count):
            spines.words[word + 1].head = encoded._rows[word].head
            if encoded._rows[word].label.size > 1_000_000:  # before it takes much memory
                tree.check_size(count, encoded._rows[word].label.count(c'|'))
        self.note("impossible heads and cycles repaired", spines.repair_heads())
        if looks_ordered(encoded):
            faults = read_ordered(spines, encoded, &tree._pool)
        else:
            faults = read_spine(spines, encoded, &tree._pool)
        self.note("foreign or conflicting labels repaired", faults)
        tree.check_size(count, spines.steps.size())
        tree._nodes.reserve(count + spines.steps.size() + SPARE_NODES)
        tree._leaves.reserve(count + SPARE_NODES)
        self.note("impossible levels and missing spines repaired", spines.build(tree))
        for word in range(count):
            fill_word(&tree._pool, &tree._nodes[spines.words[word + 1].node], &encoded._rows[word])
        if self.bare:
            for word in range(count):
                tree._leaves.push_back(spines.words[word + 1].node)
        else:
            self.remainder.read(tree, spines, encoded, encoded.header())
            self.note("fields dropped or moved because their node is gone", self.remainder.lost)
            self.note("MISC fields of other tools dropped", self.remainder.foreign)
        tree.finish()
        if tree.first_gap() and not traits_of(self.target or tree.format).holds_gaps:
            if tree.format is None or not tree._traits.holds_gaps:  # then no gap is meant
                self.note("nodes reattached to close gaps", self.close(tree))
        return tree

    cdef int close(self, Tree tree) except -1:
        """Make a decoded tree continuous, and return how many nodes were reattached."""
        cdef NodeData* nodes = tree._nodes.data()
        cdef int at, parent
        for at in tree._order:  # an empty element must not break a phrase apart
            parent = nodes[at].parent
            if at and not nodes[at].words and nodes[parent].words:
                if nodes[parent].last - nodes[parent].first + 1 != nodes[parent].leaves:
                    nodes[at].parent = 0
        tree.link()
        self.spines.head_child.resize(tree._nodes.size(), -1)
        return max(close_gaps(tree, self.spines.head_child), 1)

    cdef read_comments(self, Tree tree, Text comments):
        cdef Text line, value
        while comments.size:
            line = comments.take(c'\n')
            if line.starts("# treeconv.meta ="):
                tree._meta = split_fields(to_str(stripped(line.tail(17))))
            elif line.starts("# treeconv ="):
                line = stripped(line.tail(12))
                find_field(line, "Version", &value)
                if not 1 <= value.number() <= VERSION:
                    cause = f"encoding version {to_str(value)} needs a newer treeconv"
                    raise InputError(cause, tree.file, tree.line, tree._id)
                find_field(line, "From", &value)
                source = to_str(value)
                tree.format = source if is_phrase_format(source) else None
                if find_field(line, "Id", &value):
                    tree._id = None
                elif tree._id and "%" in tree._id:
                    tree._id = to_str(unquote(&tree._pool, view(tree._id)))


cdef int fill_word(Pool* pool, NodeData* node, Row* row) except -1:
    cdef Text feats = unless(row.feats, "_")
    set_unescaped(&node.word, pool, row.form)
    set_unescaped(&node.lemma, pool, unless(row.lemma, "_"))
    set_unescaped(&node.category, pool, unless(row.upos if row.xpos.equals("_") else row.xpos, "_"))
    if feats.starts("Morph=") and feats.find(c'|') == feats.size:
        feats = unquote(pool, feats.tail(6))
    node.morph = feats


def with_wordless_sentences(DependencyTree host not None, list before, list after):
    """Return a copy of `host` whose comments hold the sentences without words around it.

    CoNLL-U cannot hold those as sentences.
    """
    cdef DependencyTree wordless
    cdef Buffer line
    host = host.copy()
    for side, sentences in (("before", before), ("after", after)):
        for number, wordless in enumerate(sentences, 1):
            key = f"# treeconv.wordless_{side}{number} = "
            line.put(view(key))
            quote(&line, wordless._after, IN_LINE)
            line.byte(c'\n')
    host.add_comment(line.text().head(line.size - 1))
    return host


def wordless_sentences_in(DependencyTree host not None):
    """Return the wordless sentences before and after `host`, or None if there are none."""
    cdef Text comments = host.header(), line, key
    cdef DependencyTree wordless
    found = None
    while comments.size:
        line = comments.take(c'\n')
        if line.starts("# treeconv.wordless_"):
            key = line.take(c'=')
            wordless = DependencyTree.__new__(DependencyTree)
            wordless.derive_from(host)
            wordless._after = line = unquote(&wordless._pool, stripped(line))
            document, wordless_document = host._document, document_in(to_str(line))
            if wordless_document and not (document and document.header == wordless_document.header):
                wordless._document = wordless_document
            line = line.take(c'\n')
            line.take(c'=')
            wordless._id = to_str(stripped(line))
            found = found or ([], [])
            found[key.starts("# treeconv.wordless_after")].append(wordless)
    return found
