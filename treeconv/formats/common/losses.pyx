"""Fit a tree to another format, and count what that format cannot hold."""

from libcpp.vector cimport vector

from treeconv.formats.common.base cimport id_number
from treeconv.trees.dependencies cimport DependencyTree
from treeconv.trees.phrases cimport EMPTY, PHRASE, WORD, NodeData, Tree
from treeconv.trees.text cimport Buffer, Text, to_bytes
from treeconv.trees.transforms cimport without

from treeconv.formats.common.markup_losses import MARKUP_FIELDS
from treeconv.formats.registry import lookup
from treeconv.names import WHOLE_BOS
from treeconv.trees.confidences import forget_confidences
from treeconv.trees.context import Document

LAYOUT_KEYS = frozenset(
    "wrapper version order root base words sentence dialect number Lacks width untagged".split()
)
FRAME_KEYS = frozenset({"before", "after"})
SURROUNDING_KEYS = FRAME_KEYS | {"comment", "number"}
# Fields of a node that say how it was spelled, or what it did not have.
LAYOUT_FIELDS = (
    b"Spelling", b"Lacks", b"edgeLacks", b"Loose", b"Features", b"Raw", b"Escaped", b"Plain"
)


cdef bint has_content(Text fields) except -1:
    cdef Text field
    while fields.size:
        field = fields.take(c'|')
        if to_bytes(field.take(c'=')) not in LAYOUT_FIELDS:
            return True
    return False


cdef inline int count(notes, str target, str what, int times) except -1:
    if times:
        notes.count(f"{what} dropped, which {target} cannot hold", times)
    return 0


cdef Tree without_unwritable_edits(Tree edited, str target, notes):
    """Return a copy without the values that its own format cannot hold, and count them."""
    cdef Tree tree = edited.copy()
    traits = lookup(target)
    cdef bint brackets = traits.is_bracketed, holds_lemma, holds_morph
    cdef int at, lemmas = 0, morphs = 0, functions = 0, indices = 0
    cdef NodeData* node
    dialects = tree._meta.get("dialect", "").split(",")
    if not traits.holds_secondary_edges:
        count(notes, target, "secondary edges", tree._secondary.size())
        tree._secondary.clear()
    count(notes, target, "confidences", forget_confidences(tree))
    cdef bint features = "features" in dialects, tag_functions = "tag-functions" in dialects
    cdef bint word_lemmas = "leaf-annotations" in dialects or "word-and-lemma" in dialects
    for at in tree._order:
        node = &tree._nodes[at]
        holds_morph = (
            features if brackets else traits.holds_morphology and (
                node.kind != PHRASE or traits.holds_phrase_morphology
            )
        )
        holds_lemma = holds_morph or (word_lemmas and node.kind == WORD)
        if node.lemma.size and not holds_lemma:
            lemmas, node.lemma = lemmas + 1, Text()
        if node.morph.size and not holds_morph:
            morphs, node.morph = morphs + 1, Text()
        if brackets and node.kind != PHRASE and node.function.size:
            if node.kind == EMPTY or not tag_functions:
                functions, node.function = functions + 1, Text()
        indices += not (brackets or traits.holds_indices) and node.index.size > 0
    count(notes, target, "lemmas", lemmas)
    count(notes, target, "morphology values", morphs)
    count(notes, target, "functions of single words", functions)
    count(notes, target, "co-indices", indices)
    if not traits.holds_root_label:
        count(notes, target, "root labels", tree._nodes[0].category.size > 0)
    if brackets and tree._id is not None and "number" not in tree._meta:
        from treeconv.trees.editing import id_leaf

        count(notes, target, "sentence ids", id_leaf(tree) is None)
    return tree


def fitted(Tree tree not None, str target, notes):
    """Return `tree`, or a copy without what the `target` format cannot hold, and count
    the losses.
    """
    traits = lookup(target)
    if traits.holds_other_formats:
        return tree
    cdef bint to_brackets = traits.is_bracketed, keeps_numbers = traits.holds_phrase_numbers
    cdef bint loses_edges = not traits.holds_secondary_edges
    cdef bint keeps_morphology = traits.holds_morphology, keeps_indices = traits.holds_indices
    if tree.format == target or (to_brackets and tree._traits.is_bracketed):
        if tree._is_edited:
            return without_unwritable_edits(tree, target, notes)
        if not (loses_edges and tree._secondary.size()):
            return tree
    cdef vector[char] dropped = vector[char](tree._nodes.size(), 0)
    cdef int wordless = 0, indices = 0, extras = 0, ids = 0, lemmas = 0, morphs = 0, functions = 0
    cdef int at
    cdef size_t i
    cdef NodeData* node
    for at in tree._leaves:
        node = &tree._nodes[at]
        dropped[at] = node.kind == EMPTY and not to_brackets and not node.category.equals("-NONE-")
        wordless += dropped[at]
    cdef Tree result = without(tree, dropped) if wordless else tree.copy()
    for at in result._order:
        node = &result._nodes[at]
        extras += has_content(node.extra)
        node.extra = Text()
        node.rank = 0
        if to_brackets:
            lemmas += node.lemma.size > 0
            morphs += node.morph.size > 0
            functions += node.function.size > 0 and node.kind != PHRASE
        else:
            if not keeps_morphology or (
                tree._is_edited and node.kind == PHRASE and not traits.holds_phrase_morphology
            ):
                lemmas += node.lemma.size > 0
                morphs += node.morph.size > 0
            indices += node.index.size > 0 and not keeps_indices
        # A phrase's number survives as export's #503 or in TIGER's s1_503.
        if not (keeps_numbers and at) or id_number(node.id) < 500 or node.kind != PHRASE:
            ids += node.id.size > 0
            node.id = Text()
    for i in range(result._secondary.size()):
        extras += has_content(result._secondary[i].extra)
        result._secondary[i].extra = Text()
        result._secondary[i].rank = 0
    if result._meta.get("bos") == WHOLE_BOS:
        del result._meta["bos"]
    cdef int frames = 0, others = 0
    for key in result._meta:
        frames += key in FRAME_KEYS
        others += not (key in FRAME_KEYS or key in LAYOUT_KEYS or "xmlns" in key)
    result._meta.clear()
    count(notes, target, "ID, CODE and bare trace nodes", wordless)
    count(notes, target, "co-indices", indices)
    if tree._traits.has_further_columns:
        count(notes, target, "words' entity, role and coreference columns", extras)
    else:
        count(notes, target, "nodes' further attributes and comments", extras)
    count(notes, target, "node ids", ids)
    count(notes, target, "lemmas", lemmas)
    count(notes, target, "morphology values", morphs)
    count(notes, target, "functions of single words", functions)
    count(notes, target, "secondary edges", result._secondary.size() if loses_edges else 0)
    count(notes, target, "sentence ids", to_brackets and tree._id is not None)
    if not traits.holds_root_label:
        count(notes, target, "root labels", result._nodes[0].category.size > 0)
    count(notes, target, "file headers and text between sentences", frames)
    count(notes, target, "sentences' further attributes and comments", others)
    return result


cdef int drop_comments(DependencyTree tree, Text* lines) except -1:
    cdef Text rest = lines[0], line
    cdef Buffer kept
    cdef int dropped = 0
    while rest.size:
        line = rest.take(c'\n')
        if line.starts("#") or not line.size:
            dropped += line.size > 0
        else:
            kept.put(line)
            kept.byte(c'\n')
    lines[0] = tree._pool.keep(kept.text())
    return dropped


def without_surroundings(sentences, notes):
    """Yield copies without their files' headers, and without comments, markup and line numbers."""
    cdef Tree tree
    cdef DependencyTree arcs
    cdef size_t i
    cdef int dropped
    document = plain = None
    for sentence in sentences:
        dropped = 0
        if sentence._document is not document:
            document = sentence._document
            plain = document and Document(document.format)
            dropped += bool(document and document.header)
        if isinstance(sentence, Tree):
            sentence = tree = (<Tree>sentence).copy()
            for key in SURROUNDING_KEYS.intersection(tree._meta):
                dropped += 1
                del tree._meta[key]
        else:
            sentence = arcs = (<DependencyTree>sentence).copy()
            for i in range(arcs._rows.size()):
                dropped += drop_comments(arcs, &arcs._rows[i].before)
            dropped += drop_comments(arcs, &arcs._after)
            dropped += len(arcs._meta.keys() & {"before", "Above", "Inner"})
            left_out = MARKUP_FIELDS | {"newdoc", "newpar"}
            arcs._meta = {key: value for key, value in arcs._meta.items() if key not in left_out}
        sentence._document = plain
        notes.count("headers, comments and markup between the trees left out", dropped)
        if isinstance(sentence, Tree) or len(sentence):
            yield sentence
