from treeconv.parsers.classifier cimport Choices, Classifier, Stage
from treeconv.parsers.lexicon cimport Lexicon
from treeconv.parsers.workspace cimport Workspace
from treeconv.trees.dependencies cimport Row


cdef class Tagger(Stage):
    cdef Classifier classifier
    cdef Lexicon lexicon
    cdef Choices constraints

    cdef bint is_needed(self, const Row* rows, int n) noexcept nogil
    cdef int tag(self, Workspace work, const Row* given, const int* gold, int* out) except -1 nogil
