from treeconv.trees.dependencies cimport DependencyTree


cdef enum:  # the columns that can be normalized
    FORM
    LEMMA


cdef int read_as(DependencyTree sentence, int word, int column, str text) except -1
