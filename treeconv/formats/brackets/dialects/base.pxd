from treeconv.trees.phrases cimport NodeData, Tree
from treeconv.trees.text cimport Buffer, Text


cdef enum:
    REMOVED = -1  # as the `rank` of a bracket that is no node


cdef enum:  # what the reader saw while it built a literal tree
    HYPHEN = 1  # these five are also kept for each node, in its `first`
    EQUALS = 2
    HASH = 4
    SEMICOLON = 8
    SPELLING_IN_WORD = 16  # a hyphen or white space
    HYPHEN_IN_TAG = 32
    STAR_OR_ZERO = 64  # begins a word that is not tagged -NONE-
    TEXT_AND_BRACKETS = 128  # in one node
    KEYWORD = 256  # a label that may be ID, CODE, COMMENT, META, METADATA, ORTHO or VERSION
    ALWAYS = 512


cdef class Dialect:
    cdef int signs  # it reads only the trees that have one of these
    cdef readonly str name
    cdef readonly bint writes  # whether the writer has to know
    cdef readonly bint suits_discbracket
    cdef bytes head

    cdef bint read(self, Tree tree) except -1
    cdef int write(self, NodeData* node, Buffer* label, Buffer* word) except -1


cdef int add_field(Tree tree, NodeData* node, const char* key, Text value) except -1
cdef int put_filled(Buffer* out, Text template, Text lemma, Text other) except -1


cdef inline int next_bracket(NodeData* nodes, int at) noexcept:
    """Return the node of the literal tree that follows `at` and all its descendants."""
    return nodes[at].last + 1
