cimport cython
from libcpp.vector cimport vector

from treeconv.parsers.core.analysis cimport Analysis
from treeconv.parsers.core.dictionary cimport Dictionary
from treeconv.parsers.passes.classifier cimport Classifier
from treeconv.parsers.passes.edits cimport EditRules
from treeconv.parsers.passes.tokenizer.boundaries cimport Boundaries
from treeconv.parsers.scorers.base cimport Option
from treeconv.trees.text cimport Text


@cython.final
cdef class Splitter:
    cdef Boundaries boundaries
    cdef Classifier classifier
    cdef EditRules edits
    cdef Dictionary stems  # or None
    cdef Analysis analysis
    cdef int general
    cdef vector[Option] fitting

    cdef int begin(self) except -1
    cdef str split(self, int number, Text token, int answer)
