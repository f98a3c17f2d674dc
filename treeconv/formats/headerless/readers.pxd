from libcpp.vector cimport vector

from treeconv.formats.common.base cimport Reader
from treeconv.trees.dependencies cimport DependencyTree
from treeconv.trees.text cimport Text


cdef class BlockReader(Reader):
    cdef public bint any_range  # accept numbers that are no word of the sentence as heads
    cdef public bint any_heads  # accept anything
    cdef vector[Text] cells

    cdef int read_block(self, DependencyTree tree, Text block) except -1
    cdef int split(self, Text line) except -1
    cdef int head_in(self, DependencyTree tree, Text cell, int words, int line) except -2
