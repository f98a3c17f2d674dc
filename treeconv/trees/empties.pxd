from libcpp.unordered_map cimport unordered_map
from libcpp.vector cimport vector

from treeconv.trees.phrases cimport NodeData, Tree
from treeconv.trees.text cimport Text


cdef struct Empty:
    int leaf
    int position  # how many overt words come before it
    Text kind  # its word, without an index
    Text category  # none if its phrase has words too
    int antecedent  # or -1
    int indexed_node  # the node whose label has the coindex; -1 if the leaf's word has it


cdef Text without_index(Text word) noexcept
cdef Text without_indices(Text label) noexcept
cdef int coindex(NodeData* node) noexcept
cdef bint is_bare_trace(NodeData* node) noexcept
cdef bint is_empty_element(Tree tree, int leaf) noexcept
cdef int find_empties(Tree tree, vector[Empty]& found) except -1
cdef int find_index_users(Tree tree, unordered_map[int, int]& users) except -1
