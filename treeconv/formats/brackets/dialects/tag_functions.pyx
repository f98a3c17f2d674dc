"""Functions on tags: `(NN-HD Hund)`, `(CLS-SUJ il)`.

Elsewhere a hyphen belongs to the tag, as in the historical corpora's `N-A`. So tags are split only
in a file where some tag has a function that is known as one.
"""

import re

from treeconv.formats.brackets.dialects.base cimport HYPHEN, HYPHEN_IN_TAG, REMOVED, Dialect
from treeconv.trees.escapes cimport PARENS, SPACES, escape
from treeconv.trees.phrases cimport WORD, NodeData, Tree
from treeconv.trees.text cimport Buffer, Text, to_bytes

FUNCTION = rb"(?:HD|hd|H|head|NK|SB|OA|SUJ|OBJ|A_OBJ|DE_OBJ|SBJ|SUBJ)"
KNOWN = re.compile(FUNCTION)
SIGN = re.compile(rb"-%b(?:##\S*+)?[ \t]++[^\s()*0][^()]*+\)|##lem=" % FUNCTION)


cdef class TagFunctions(Dialect):
    """The dialect `tag-functions`."""

    cdef bint active, has_looked

    def __cinit__(self):
        self.signs = HYPHEN_IN_TAG
        self.name, self.writes, self.suits_discbracket = "tag-functions", True, True

    def state(self):
        return self.active

    cdef bint read(self, Tree tree) except -1:
        cdef NodeData* nodes = tree._nodes.data()
        cdef int at, hyphen
        cdef bint found = False
        if self.head is None:
            return False
        for at in range(1, 1 if self.active else tree._nodes.size()):
            hyphen = function_start(&nodes[at])
            if hyphen and not self.active:
                self.active = self.is_sign(nodes[at].category.tail(hyphen + 1))
        for at in range(1, tree._nodes.size() if self.active else 1):
            hyphen = function_start(&nodes[at])
            if hyphen:
                nodes[at].function = nodes[at].category.tail(hyphen + 1)
                nodes[at].category = nodes[at].category.head(hyphen)
                found = True
        return found

    cdef bint is_sign(self, Text function) except -1:
        """Return whether the file has functions on tags.

        Its beginning decides for all its trees.
        """
        if not self.has_looked:
            self.has_looked = True
            if b"(ID " in self.head:  # historical, where a leaf's label is never split
                self.head = None
            elif SIGN.search(self.head):
                return True
        return self.head is not None and function.size > 0 and bool(
            KNOWN.fullmatch(to_bytes(function))
        )

    cdef int write(self, NodeData* node, Buffer* label, Buffer* word) except -1:
        if node.kind == WORD and node.function.size:
            label.byte(c'-')
            escape(label, node.function, PARENS | SPACES)


cdef int function_start(NodeData* node) noexcept:
    """Return where a word's tag has a hyphen with more after it, outside any escape; or else 0."""
    cdef Text tag = node.category
    cdef int at = 0
    if not node.first & HYPHEN or node.kind != WORD or node.rank == REMOVED:
        return 0
    while at < tag.size - 1:
        if tag.data[at] != c'-':
            at += 1
        elif not at or tag.tail(at).starts("-LRB-") or tag.tail(at).starts("-RRB-") or (
            tag.tail(at).starts("-U+")
        ):
            at = tag.find(c'-', at + 1) + 1
        else:
            return at
    return 0
