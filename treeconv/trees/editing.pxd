from libcpp.vector cimport vector

from treeconv.trees.phrases cimport Tree
from treeconv.trees.text cimport Text


cdef Text copy_to_pool(Tree tree, str text) except *
cdef dict fields_of(Tree tree, int at)
cdef int set_fields(Tree tree, int at, dict fields) except -1
cdef int move(Tree tree, int at, int parent) except -1
cdef int remove(Tree tree, const vector[char]& is_removed) except -1
cdef int remove_marked(Tree tree, const vector[char]& is_removed, int emptied=*) except -1
cdef int mark_beneath(Tree tree, int top, vector[char]& marked) except -1
cdef int name_new_nodes(Tree tree, int first) except -1
cdef int relink_after_edit(Tree tree) except -1
