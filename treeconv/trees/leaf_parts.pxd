"""The values that the historical corpora join into a leaf's label or word.

A bare trace such as `(NP-SBJ-1 *pro*)` has a category, a function and an index, and the word
`kom-koma` has the lemma `koma`. A tree stores the label and the word whole, as encoded treebanks
and models expect. Nodes and patterns show the parts.
"""

from treeconv.trees.empties cimport is_bare_trace, is_empty_element, without_indices
from treeconv.trees.phrases cimport EMPTY, NOT_KNOWN, WORD, NodeData, Tree
from treeconv.trees.text cimport Text


cdef struct LabelParts:
    Text category
    Text function
    Text index


cdef inline bint has_phrase_label(Tree tree, int at) noexcept:
    """Return whether the node is a bare trace, whose label is that of a phrase."""
    return is_bare_trace(&tree._nodes[at]) and is_empty_element(tree, at)


cdef inline LabelParts label_parts(Tree tree, int at) noexcept:
    cdef NodeData* node = &tree._nodes[at]
    if node.kind != EMPTY or node.function.size or not has_phrase_label(tree, at):
        return LabelParts(node.category, node.function, node.index)
    cdef Text label = without_indices(node.category), index = node.category.tail(label.size)
    cdef int hyphen = label.find(c'-', 1)
    if hyphen >= label.size - 1 or label.starts("-"):
        return LabelParts(label, Text(), index)
    return LabelParts(label.head(hyphen), label.tail(hyphen + 1), index)


cdef inline int lemma_start(Text word) noexcept:
    """Return where the lemma begins in `word-lemma`, or 0.

    Of several hyphens, the middle one parts them, since a word and its lemma mostly have equally
    many.
    """
    cdef int at = -1, hyphens = word.count(c'-')
    for _ in range(hyphens // 2 + 1 if hyphens else 0):
        at = word.find(c'-', at + 1)
    return at + 1 if 0 < at < word.size - 1 else 0


cdef inline bint has_joined_lemmas(Tree tree) except -1:
    """Return whether the tree's words have the form `word-lemma`.

    Most must look so, and in a short sentence an ID node must show that it is from a historical
    corpus.
    """
    cdef int at, joined = 0, words = tree._nodes[0].words
    cdef bint has_id = False
    if tree._has_joined_lemmas == NOT_KNOWN:
        for at in tree._leaves:
            joined += tree._nodes[at].kind == WORD and lemma_start(tree._nodes[at].word) > 0
            has_id |= tree._nodes[at].kind == EMPTY and tree._nodes[at].category.equals("ID")
        tree._has_joined_lemmas = tree._traits.is_bracketed and (
            3 * joined >= 2 * words if has_id else words >= 4 and 10 * joined >= 9 * words
        )
    return tree._has_joined_lemmas


cdef inline Text lemma_of(Tree tree, int at) except *:
    cdef NodeData* node = &tree._nodes[at]
    if node.lemma.size or node.kind != WORD or not has_joined_lemmas(tree):
        return node.lemma
    cdef int start = lemma_start(node.word)
    return node.word.tail(start) if start else Text()
