"""Fit a tree to another format, and count what that format cannot hold."""

from libcpp.vector cimport vector

from treeconv.formats.base cimport id_number
from treeconv.trees.phrases cimport EMPTY, PHRASE, Entry, Tree
from treeconv.trees.text cimport Text
from treeconv.trees.transforms cimport without

BRACKETS = ("penn", "discbracket")
LAYOUT_KEYS = frozenset({"wrapper", "version", "order", "root", "base", "words", "sentence"})
FRAME_KEYS = frozenset({"before", "after", "prolog"})


def fitted(Tree tree not None, str target, notes):
    """`tree`, or a copy without what only its own format understands."""
    cdef bint to_brackets = target in BRACKETS, to_export = target == "export"
    cdef bint to_alpino = target == "alpino"
    if tree.format == target or (to_brackets and tree.format in BRACKETS):
        if not (to_brackets and tree._secondary.size()):
            return tree
    cdef vector[char] dropped = vector[char](tree._nodes.size(), 0)
    cdef int silent = 0, indices = 0, extras = 0, ids = 0, lemmas = 0, morphs = 0, functions = 0
    cdef int at
    cdef size_t i
    cdef Entry* node
    for at in tree._leaves:
        node = &tree._nodes[at]
        dropped[at] = node.kind == EMPTY and not to_brackets and not node.category.equals("-NONE-")
        silent += dropped[at]
    cdef Tree result = without(tree, dropped) if silent else tree.copy()
    for at in result._order:
        node = &result._nodes[at]
        extras += node.extra.size > 0 and not node.extra.starts("Spelling=")
        node.extra = Text()
        node.rank = 0
        if to_brackets:
            lemmas += node.lemma.size > 0
            morphs += node.morph.size > 0
            functions += node.function.size > 0 and node.kind != PHRASE
        else:
            indices += node.index.size > 0
        # A phrase's number survives as export's #503 or in TIGER's s1_503.
        if to_brackets or to_alpino or not at or id_number(node.id) < 500 or node.kind != PHRASE:
            ids += node.id.size > 0
            node.id = Text()
    for i in range(result._secondary.size()):
        extras += result._secondary[i].extra.size > 0
        result._secondary[i].extra = Text()
        result._secondary[i].rank = 0
    losses = {
        "ID, CODE and bare trace nodes": silent,
        "co-indices": indices,
        "nodes' further attributes and comments": extras,
        "node ids": ids,
        "lemmas": lemmas,
        "morphology values": morphs,
        "functions of single words": functions,
        "secondary edges": result._secondary.size() if to_brackets else 0,
        "sentence ids": to_brackets and tree.id is not None,
        "root labels": to_export and result._nodes[0].category.size > 0,
    }
    if result._meta:
        losses["file headers and text between sentences"] = len(FRAME_KEYS.intersection(tree._meta))
        losses["sentences' further attributes and comments"] = len(
            [key for key in tree._meta.keys() - LAYOUT_KEYS - FRAME_KEYS if "xmlns" not in key]
        )
        result._meta = {}
    for what, times in losses.items():
        if times:
            notes.count(f"{what} dropped, which {target} cannot hold", int(times))
    return result
