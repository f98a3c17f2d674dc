from libcpp.vector cimport vector

from treeconv.trees.phrases cimport Tree


cdef dict extract_record(Tree tree, const vector[char]& collapsed)
cdef int attach_record(Tree tree, dict record) except -1
cdef object detach_record(Tree tree)
cdef bint apply_record(Tree tree, record) except -1
cdef int number_phrases(Tree tree) except -1
