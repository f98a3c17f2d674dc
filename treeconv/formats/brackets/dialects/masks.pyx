"""Take off the masks that `parentheses` has put on, and write such parentheses as they came.

The fields `Raw` and `Escaped` say where a node has them: in its `word`, its `label`, `both`,
or `elsewhere`, such as its lemma.
"""

from treeconv.formats.brackets.dialects.base cimport (
    ALWAYS,
    HYPHEN,
    REMOVED,
    SPELLING_IN_WORD,
    Dialect,
    add_field,
)
from treeconv.trees.escapes cimport find_field
from treeconv.trees.phrases cimport NodeData, Tree
from treeconv.trees.text cimport Buffer, Text, to_bytes


cdef class Masked(Dialect):
    """The base class of the dialects that have parentheses as text."""

    cdef bytes masked_opening, masked_closing, opening, closing, key

    cdef bint read(self, Tree tree) except -1:
        cdef NodeData* node
        cdef size_t at
        cdef bint found = False, in_word, in_label, elsewhere
        for at in range(tree._nodes.size()):
            node = &tree._nodes[at]
            if node.rank == REMOVED:
                continue
            in_word = self.unmask(tree, &node.word)
            in_label = self.unmask(tree, &node.category) | self.unmask(tree, &node.function)
            elsewhere = (
                self.unmask(tree, &node.lemma) | self.unmask(tree, &node.morph)
                | self.unmask(tree, &node.extra)
            )
            if in_word or in_label or elsewhere:
                if in_label:
                    where = b"both" if in_word or elsewhere else b"label"
                else:
                    where = b"elsewhere" if elsewhere else b"word"
                node.first |= HYPHEN | SPELLING_IN_WORD
                add_field(tree, node, self.key, Text(where))
                found = True
        return found

    cdef bint unmask(self, Tree tree, Text* text) except -1:
        masked = to_bytes(text[0])
        spelled = masked.replace(self.masked_opening, b"-LRB-")
        spelled = spelled.replace(self.masked_closing, b"-RRB-")
        if spelled == masked:
            return False
        text[0] = tree._pool.keep(Text(spelled, len(spelled)))
        return True

    cdef int write(self, NodeData* node, Buffer* label, Buffer* word) except -1:
        cdef Text where
        if find_field(node.extra, self.key, &where):
            if not where.equals("label"):
                self.respell(word, 0)
            if not where.equals("word"):
                self.respell(label, node.category.size * where.equals("elsewhere"))

    cdef int respell(self, Buffer* out, int start) except -1:
        text = to_bytes(out.text().tail(start))
        text = text.replace(b"-LRB-", self.opening).replace(b"-RRB-", self.closing)
        out.size = start
        out.put(Text(text, len(text)))


cdef class RawParentheses(Masked):
    """The dialect `raw-parentheses`, as in `(NN file(s))`."""

    def __cinit__(self):
        self.signs = ALWAYS
        self.name, self.writes, self.key = "raw-parentheses", True, b"Raw"
        self.masked_opening, self.masked_closing = b"\xf8", b"\xf9"
        self.opening, self.closing = b"(", b")"


cdef class Backslashes(Masked):
    """The dialect `backslashes`, which writes a backslash before a parenthesis that is text."""

    def __cinit__(self):
        self.signs = ALWAYS
        self.name, self.writes, self.key = "backslashes", True, b"Escaped"
        self.masked_opening, self.masked_closing = b"\\\xfa", b"\\\xfb"
        self.opening, self.closing = b"\\(", b"\\)"
