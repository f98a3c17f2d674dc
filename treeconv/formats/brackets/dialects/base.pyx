"""The base class of the bracket dialects.

The reader first builds a *literal* tree: a node for each pair of brackets, in file order, with the
label in `category` and any text after it in `word`, both as written. A node with text has the kind
WORD, even if it has children. `last` is its last descendant and `leaves` the number of its
children. Each dialect then interprets the brackets that it knows. Last, the reader splits phrase
labels and undoes the escapes.
"""

from treeconv.trees.escapes cimport PARENS, STRAY_SPACES, put_field, escape, unquote
from treeconv.trees.text cimport Pool


cdef class Dialect:
    """One way in which treebanks depart from plain Penn brackets: how to read it and write it."""

    def __init__(self, bytes head):
        self.head = head

    def state(self):
        """Return what the trees so far have decided about reading later ones."""
        return ()

    cdef bint read(self, Tree tree) except -1:
        """Change a literal tree in place, and say whether it was in this dialect."""
        return False

    cdef int write(self, NodeData* node, Buffer* label, Buffer* word) except -1:
        """Change the label and the word that plain brackets would have for a node."""


cdef int add_field(Tree tree, NodeData* node, const char* key, Text value) except -1:
    cdef Buffer fields
    if node.extra.size:
        fields.put(node.extra)
    put_field(&fields, Text(key), value)
    node.extra = tree._pool.keep(fields.text())


cdef int put_filled(Buffer* out, Text template, Text lemma, Text other) except -1:
    """Write a quoted field in which a tab stands for the lemma, and a line end for `other`."""
    cdef Pool pool
    cdef int i
    template = unquote(&pool, template)
    for i in range(template.size):
        if template.data[i] == c'\t':
            escape(out, lemma, PARENS | STRAY_SPACES)
        elif template.data[i] != c'\n':
            out.byte(template.data[i])
        elif other.size:
            out.put(other)
