"""Annotations inside a leaf: `(N dogs (lemma dog))`, and `(N (ORTHO dogs) (META (LEMMA dog)))`.

The lemma is understood. All else is kept as text in the field `Inside`, with a tab in the lemma's
place and a line end in the word's.
"""

from treeconv.formats.brackets.dialects.base cimport (
    KEYWORD,
    REMOVED,
    TEXT_AND_BRACKETS,
    Dialect,
    add_field,
    next_bracket,
    put_filled,
)
from treeconv.formats.brackets.labels cimport single_spaced
from treeconv.trees.escapes cimport find_field
from treeconv.trees.phrases cimport PHRASE, WORD, NodeData, Tree
from treeconv.trees.text cimport Buffer, Text, to_bytes

KEYS = (b"lem", b"exp_", b"feat", b"gloss", b"meta", b"morph", b"norm", b"orig", b"sense")
cdef const char* USUAL = "\n (lemma \t)"


cdef class LeafAnnotations(Dialect):
    """The dialect `leaf-annotations`."""

    cdef Buffer scratch

    def __cinit__(self):
        self.signs = TEXT_AND_BRACKETS | KEYWORD
        self.name, self.writes = "leaf-annotations", True

    cdef bint read(self, Tree tree) except -1:
        cdef NodeData* nodes = tree._nodes.data()
        cdef int at
        cdef bint found = False
        for at in range(1, tree._nodes.size()):
            if nodes[at].rank == REMOVED:
                continue
            if nodes[at].kind == WORD and nodes[at].leaves and has_annotations(nodes, at):
                self.absorb(tree, at, at)
                found = True
            elif nodes[at].category.equals("ORTHO") and is_deep_word(nodes, at):
                self.absorb(tree, nodes[at].parent, at)
                found = True
        return found

    cdef int absorb(self, Tree tree, int leaf, int holder) except -1:
        """Make a leaf of the node `leaf`, whose word is in the node `holder`."""
        cdef NodeData* nodes = tree._nodes.data()
        cdef Buffer* out = &self.scratch
        cdef int at, closed
        out.clear()
        if leaf == holder:
            out.byte(c'\n')
        for at in range(leaf + 1, next_bracket(nodes, leaf)):
            nodes[at].rank = REMOVED
            out.add(" (" if out.size else "(")
            out.put(nodes[at].category)
            if at == holder:
                out.add(" \n")
            elif nodes[at].word.size:
                out.byte(c' ')
                if is_lemma(nodes[at].category) and not nodes[leaf].lemma.size:
                    nodes[leaf].lemma = single_spaced(&tree._pool, nodes[at].word)
                    out.byte(c'\t')
                else:
                    out.put(single_spaced(&tree._pool, nodes[at].word))
            closed = at
            while closed != leaf and nodes[closed].last == at:
                out.byte(c')')
                closed = nodes[closed].parent
        nodes[leaf].kind, nodes[leaf].word, nodes[leaf].leaves = WORD, nodes[holder].word, 0
        nodes[leaf].first |= nodes[holder].first
        if not out.text().equals(USUAL):
            add_field(tree, &nodes[leaf], "Inside", out.text())

    cdef int write(self, NodeData* node, Buffer* label, Buffer* word) except -1:
        cdef Text template
        if not find_field(node.extra, "Inside", &template):
            if not node.lemma.size or node.kind == PHRASE:
                return 0
            template = Text(USUAL)
        self.scratch.clear()
        put_filled(&self.scratch, template, node.lemma, word.text())
        word.clear()
        word.put(self.scratch.text())


cdef inline bint is_lemma(Text key) noexcept:
    return key.equals("lemma") or key.equals("LEMMA") or key.equals("lem") or key.equals("Lemma")


cdef inline bint is_lower(Text label) noexcept:
    return label.size and c'a' <= label.data[0] <= c'z'


cdef bint has_annotations(NodeData* nodes, int at) except -1:
    """Return whether the children of a leaf with a word are annotations of it.

    In `(VP saw (NP it))` the word merely lacks its tag. So an annotation needs a known key, or
    lower-case keys in an upper-case tag.
    """
    cdef int child = at + 1
    cdef bint known = False, lower = not is_lower(nodes[at].category)
    while child <= nodes[at].last:
        if nodes[child].leaves and not nodes[child].category.starts("META"):
            return False
        known = known or is_lemma(nodes[child].category)
        known = known or to_bytes(nodes[child].category).lower().startswith(KEYS)
        lower &= is_lower(nodes[child].category) and nodes[child].kind == WORD
        child = next_bracket(nodes, child)
    return known or lower


cdef bint is_deep_word(NodeData* nodes, int at) noexcept:
    cdef int parent = nodes[at].parent, child = parent + 1
    if not parent or nodes[at].kind != WORD or nodes[parent].kind != PHRASE:
        return False
    while child <= nodes[parent].last:
        if child != at and not (
            nodes[child].category.starts("META") or is_lemma(nodes[child].category)
        ):
            return False
        child = next_bracket(nodes, child)
    return True
