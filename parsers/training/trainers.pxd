from treeconv.parsers.features.examples cimport Example
from treeconv.parsers.training.oracle cimport Oracle


cdef class Trainer(Oracle):
    cdef int learn_from(self, Example example) except -1 nogil
