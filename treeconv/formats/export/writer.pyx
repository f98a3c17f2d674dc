"""Write the Negra export format: version 4, unless the sentence came from version 3."""

import re

from libcpp.algorithm cimport stable_sort
from libcpp.vector cimport vector

from treeconv.formats.common.base cimport Writer, id_number, phrase_order
from treeconv.trees.escapes cimport FIRST, STRAY_SPACES, find_field, escape, unquote
from treeconv.trees.growing cimport copy_to, fill
from treeconv.trees.phrases cimport PHRASE, NodeData, Secondary, Tree
from treeconv.trees.text cimport Pool, Text

from treeconv.formats.export.numbers import SentenceNumbers
from treeconv.names import WHOLE_BOS

TABLE_LINE = re.compile(r"^[ \t]*#(?:FORMAT|BOT)\b", re.MULTILINE)
FORMAT_LINE = re.compile(r"^[ \t]*#FORMAT[ \t]+(\d)", re.MULTILINE)


cdef bint by_child(const Secondary& a, const Secondary& b) noexcept:
    return a.child < b.child


cdef class ExportWriter(Writer):
    """Writes each tree between #BOS and #EOS lines."""

    cdef int version, declared, first_version
    cdef vector[int] phrases, numbers, first_edge
    cdef vector[Secondary] edges
    cdef object sentence_numbers
    cdef str header
    cdef bint keeps_numbers

    def __init__(self, sink, format, notes):
        super().__init__(sink, format, notes)
        self.sentence_numbers = SentenceNumbers(notes)

    def put(self, Tree tree not None, /):
        cdef int at
        cdef dict meta = tree._meta
        self.version = 3 if "version" in meta else 4
        self.put_header(tree)
        id = self.sentence_id(tree)
        bos = meta.get("bos", None if tree.format == "export" else WHOLE_BOS)
        self.begin_sentence()
        self.put_text(f"#BOS {id} {bos}\n" if bos else f"#BOS {id}\n")
        self.number_phrases(tree)
        copy_to(self.edges, tree._secondary)
        stable_sort(self.edges.begin(), self.edges.end(), &by_child)
        fill(self.first_edge, tree._nodes.size(), self.edges.size())
        for at in range(<int>self.edges.size() - 1, -1, -1):
            self.first_edge[self.edges[at].child] = at
        for at in tree._leaves:
            if tree._nodes[at].kind != PHRASE:
                self.put_row(tree, at)
        for at in self.phrases:
            if at:
                self.put_row(tree, at)
        self.put_text(meta.get("inside"))
        self.put_text(f"#EOS {id} {meta['eos']}\n" if "eos" in meta else f"#EOS {id}\n")
        self.end_sentence(tree)
        self.put_text(meta.get("after"))

    cdef put_header(self, Tree tree):
        """Write a file's header.

        A further file's tables cannot stand among the sentences, but its comments can.
        """
        header = self.new_header(tree)
        if self.count == 1:
            self.header, self.first_version = header, self.version
        elif header and TABLE_LINE.search(header):
            what = "export headers of further files dropped, as one file has only one"
            self.notes.count(what, int(header != self.header))
            header = ""
        before = header + tree._meta.get("before", "")
        self.put_text(before)
        for version in FORMAT_LINE.findall(before) if before else ():
            self.declared = int(version)
        if not self.is_copying:
            self.version = max(self.version, self.declared or self.first_version)
        if self.version != self.declared and (
            self.declared or (self.count == 1 and (tree.format != "export" or tree._id is None))
        ):
            self.declared = self.version
            self.put_text(f"#FORMAT {self.version}\n")

    cdef str sentence_id(self, Tree tree):
        """Return the sentence's number. Where the layout is kept, no later one loses its own."""
        self.keeps_numbers |= self.layout_keeper is not None and tree.format == "export"
        if self.is_copying and tree._id and " " not in tree._id:
            return self.sentence_numbers.kept(tree._id)
        if self.keeps_numbers:
            return self.sentence_numbers.kept_or_spare(tree._id)
        return self.sentence_numbers.assigned(tree._id)

    cdef number_phrases(self, Tree tree):
        """Keep the numbers that the ids end in if all are usable, else count from 500."""
        cdef int at, number, next_number = 500
        cdef bint usable = True
        phrase_order(tree, self.phrases)
        fill(self.numbers, tree._nodes.size(), 0)
        seen = set()
        for at in self.phrases:
            if at:
                self.numbers[at] = number = id_number(tree._nodes[at].id)
                usable &= number >= 500 and number not in seen
                seen.add(number)
        if not usable:
            self.phrases.clear()
            for at in tree._order:
                if at and tree._nodes[at].kind == PHRASE:
                    self.phrases.push_back(at)
                    self.numbers[at] = next_number
                    next_number += 1
        for at in self.phrases:
            if self.numbers[at] > 999:
                self.notes.count("sentences with node numbers above 999, which some tools refuse")
                break

    cdef int put_value(self, Text value) except -1:
        self.out.byte(c'\t')
        if not value.size:
            self.out.add("--")
        else:
            reserved = value.equals("--") or value.starts("%%")
            escape(&self.out, value, STRAY_SPACES | (FIRST if reserved else 0))

    cdef int put_row(self, Tree tree, int at) except -1:
        """Write the line of one word or phrase."""
        cdef NodeData* node = &tree._nodes[at]
        cdef Pool pool
        cdef Text comment, word = node.word
        cdef size_t i = self.first_edge[at]
        cdef bint reserved = (
            word.starts("%%") or word.starts("#BOS") or word.starts("#EOS")
            or (word.starts("#") and word.tail(1).number() >= 500)
        )
        if find_field(node.extra, "Above", &comment):
            self.out.put(unquote(&pool, comment))
        if node.kind == PHRASE:
            self.out.byte(c'#')
            self.out.number(self.numbers[at])
        else:
            escape(&self.out, word, STRAY_SPACES | (FIRST if reserved else 0))
        if self.version == 4:
            self.put_value(node.lemma)
        elif node.lemma.size:
            self.notes.count("lemmas dropped, which export format 3 cannot hold")
        self.put_value(node.category)
        self.put_value(node.morph)
        self.put_value(node.function)
        self.out.byte(c'\t')
        self.out.number(self.numbers[node.parent])
        while i < self.edges.size() and self.edges[i].child == at:
            if tree._nodes[self.edges[i].parent].kind == PHRASE:
                self.put_value(self.edges[i].function)
                self.out.byte(c'\t')
                self.out.number(self.numbers[self.edges[i].parent])
            else:
                self.notes.count("secondary edges to a word dropped, which export cannot hold")
            i += 1
        if find_field(node.extra, "Comment", &comment):
            self.out.byte(c'\t')
            self.out.put(unquote(&pool, comment))
        self.out.byte(c'\n')
        return 0


def annotate_parse(Tree tree not None, int rank, str confidence):
    """Put a parse's rank and confidence into a comment on its #BOS line."""
    named = f" sentence={'_'.join(tree.id.split())}" if tree.id else ""  # its number may change
    tree._meta["bos"] = f"{WHOLE_BOS} %% rank={rank} confidence={confidence}{named}"
