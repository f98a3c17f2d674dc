from treeconv.encoding.spines cimport Spines
from treeconv.trees.dependencies cimport DependencyTree
from treeconv.trees.text cimport Pool


cdef int write_spine(Spines spines, DependencyTree encoded) except -1
cdef int write_ordered(Spines spines, DependencyTree encoded) except -1
cdef bint looks_ordered(DependencyTree encoded) except? -1
cdef int read_spine(Spines spines, DependencyTree encoded, Pool* pool) except? -1
cdef int read_ordered(Spines spines, DependencyTree encoded, Pool* pool) except? -1
