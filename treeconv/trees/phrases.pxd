from libcpp.vector cimport vector

from treeconv.trees.sentence cimport Sentence
from treeconv.trees.text cimport Text


cdef enum Kind:
    PHRASE = 0
    WORD = 1
    EMPTY = 2


cdef enum:
    NOT_KNOWN = -1


cdef struct NodeData:  # one node of a tree. Compiled code names it by its index, usually as `at`
    Kind kind
    int parent  # -1 for the root, which is entry 0
    int rank  # place among its siblings in the file, from 1; 0 for sentence order
    Text category  # a word's tag
    Text function
    Text word
    Text lemma
    Text morph
    Text index  # co-index and gap index as written: "-1=2"
    Text id
    Text extra  # quoted Key=value fields that only the source format understands
    # Derived by link():
    int child  # children are chained in order of their first leaves
    int sibling
    int first  # positions in _leaves
    int last
    int leaves
    int words


cdef struct Secondary:
    int child
    int parent
    int rank
    Text function
    Text extra


cdef class Tree(Sentence):
    cdef vector[NodeData] _nodes
    cdef vector[int] _leaves  # words, empty elements and childless phrases, left to right
    cdef vector[Secondary] _secondary
    cdef vector[int] _order  # children before parents, left to right
    # A Node names its entry by a serial number, which outlasts edits. Both lists are empty until
    # the first node is removed: each entry's serial number is its own until then.
    cdef vector[int] _serials  # by entry
    cdef vector[int] _places  # by serial number: the entry, or -1
    cdef public bint _is_edited  # it may then have values that its own format cannot hold
    cdef object _heads  # what Node.head has worked out
    cdef vector[int] _words_before  # by leaf; filled when it is first needed
    cdef int _has_joined_lemmas  # or NOT_KNOWN; see leaf_parts.pxd
    cdef public dict _dropped_indices  # see coindexing.py

    cdef int add(self, Kind kind, int parent) except? -1
    cdef int add_secondary(self, int child, int parent, Text function, Text extra) except -1
    cdef int link(self) except -1
    cdef int finish(self) except -1
    cpdef Tree copy(self)
    cdef int copy_nodes(self, Tree other) except -1
    cdef int number_new_nodes(self, bint always) except -1
    cdef int first_gap(self) noexcept
    cdef int words_before(self, int position) except -1
    cdef list contents(self)


cdef inline bint has_gap(NodeData* node) noexcept nogil:
    return node.last - node.first + 1 != node.leaves


cdef inline Kind leaf_kind(Text tag) noexcept nogil:
    return EMPTY if tag.equals("-NONE-") else WORD


cdef inline int first_top(Tree tree) noexcept:
    """Return the first phrase beneath the root, else the first word, else 0."""
    cdef int at = tree._nodes[0].child
    while at >= 0 and tree._nodes[at].kind != PHRASE:
        at = tree._nodes[at].sibling
    return max(at if at >= 0 else tree._nodes[0].child, 0)
