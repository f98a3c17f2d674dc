from treeconv.encoding.spines cimport Spines
from treeconv.trees.dependencies cimport DependencyTree
from treeconv.trees.text cimport Pool


cdef void write_spine(Spines spines, DependencyTree encoded) noexcept
cdef void write_ordered(Spines spines, DependencyTree encoded) noexcept
cdef bint looks_ordered(DependencyTree encoded) noexcept
cdef int read_spine(Spines spines, DependencyTree encoded, Pool* pool) noexcept
cdef int read_ordered(Spines spines, DependencyTree encoded, Pool* pool) noexcept
