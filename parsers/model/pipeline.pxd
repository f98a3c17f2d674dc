cimport cython
from cpython.ref cimport PyObject
from libcpp.vector cimport vector

from treeconv.parsers.core.analysis cimport Analysis
from treeconv.parsers.core.source_tree cimport SourceView
from treeconv.parsers.features.lexicon cimport Lexicon
from treeconv.parsers.features.tag_sets cimport TagSets
from treeconv.parsers.search.greedy cimport Search
from treeconv.parsers.search.rivals cimport RivalSearch
from treeconv.trees.dependencies cimport DependencyTree, Row
from treeconv.trees.text cimport Pool


cdef struct Job:
    Row* rows
    int n
    Pool* pool
    const float* network_output
    SourceView source
    PyObject* constraints  # this and the next belong to the sentence, or are NULL
    PyObject* evidence


ctypedef vector[PyObject*] Passes


@cython.final
cdef class Pipeline:
    cdef readonly Analysis analysis
    cdef readonly Search search
    cdef public Search constrained_search  # for sentences with constraints
    cdef RivalSearch rivals  # None unless evidence is gathered
    cdef TagSets tags
    cdef long sentences_cut
    cdef Lexicon lexicon
    cdef readonly object reader
    cdef list references
    cdef Passes for_words, for_heads, for_labels
    cdef Passes needed  # of those for the words, by the current sentence
    cdef int attributes  # that the search and the passes behind it read
    cdef bint joins_pieces, predicts_deps

    cdef const float* address_of(self, network_output, int n) except? NULL
    cdef int parse_pieces(self, Job job, const float** network_outputs) except -1 nogil
    cdef int read(self, Job job) except -1 nogil
    cdef int run(self, const Passes& passes) except -1 nogil
    cdef int finish(self, Job job) except -1 nogil
    cdef Job job_for(self, DependencyTree sentence) except *
