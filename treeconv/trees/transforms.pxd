from libcpp.vector cimport vector

from treeconv.trees.phrases cimport Tree


cdef int close_gaps(Tree tree, const vector[int]& head_child) except -1
cdef Tree without(Tree tree, const vector[char]& dropped)
