"""A lemma behind each word, as in the CESS treebanks: `(ncfp000 lechuzas lechuza)`.

One such leaf looks like a word with a space, so the file as a whole decides. An elided phrase is
written `(sn.e-SUJ *0*)`, and becomes an empty element.
"""

import re

from treeconv.formats.brackets.dialects.base cimport ALWAYS, REMOVED, Dialect
from treeconv.formats.brackets.labels cimport single_spaced
from treeconv.trees.escapes cimport PARENS, SPACES, escape
from treeconv.trees.phrases cimport EMPTY, WORD, NodeData, Tree
from treeconv.trees.text cimport Buffer, Text

LEAF = re.compile(rb"\(\s*+[^\s()]++\s++([^()*][^()]*+)\)")
cdef int SHORT_SAMPLE = 1000, SAMPLE = 30000  # bytes


def has_lemmas_behind_words(bytes text):
    """Return whether most leaves hold two tokens, of which a good many begin alike."""
    for size, share in ((SHORT_SAMPLE, 0.5), (SAMPLE, 0.75)):  # most files fail the glance
        leaves = [leaf.lower().split() for leaf in LEAF.findall(text, 0, size)]
        pairs = [leaf for leaf in leaves if len(leaf) == 2]
        if len(pairs) < share * len(leaves):
            return False
    alike = sum([word[:2] == lemma[:2] for word, lemma in pairs])
    return alike >= 2 and 3 * alike >= len(pairs)


cdef class WordAndLemma(Dialect):
    """The dialect `word-and-lemma`."""

    def __init__(self, bytes head):
        self.name, self.writes = "word-and-lemma", True
        if has_lemmas_behind_words(head):
            self.signs = ALWAYS

    cdef bint read(self, Tree tree) except -1:
        cdef NodeData* node
        cdef size_t at
        cdef int space
        for at in range(1, tree._nodes.size()):
            node = &tree._nodes[at]
            if node.kind != WORD or node.rank == REMOVED or node.lemma.size:
                continue
            node.word = single_spaced(&tree._pool, node.word)
            space = node.word.size - 1
            while space > 0 and node.word.data[space] != c' ':
                space -= 1
            if space > 0:
                node.word, node.lemma = node.word.head(space), node.word.tail(space + 1)
            elif node.word.equals("*0*") or (node.word.equals("*") and is_elided(node.category)):
                node.kind = EMPTY
        return True

    cdef int write(self, NodeData* node, Buffer* label, Buffer* word) except -1:
        if node.kind == WORD and node.lemma.size:
            word.byte(c' ')
            escape(word, node.lemma, PARENS | SPACES)
        elif node.word.find(c' ') < node.word.size:  # or its last part would pass for a lemma
            word.clear()
            escape(word, node.word, PARENS | SPACES)


cdef inline bint is_elided(Text label) noexcept:
    """Return whether the label is like `sn.e` or `sn.e.1n-SUJ`."""
    return label.tail(label.find(c'.')).starts(".e")
