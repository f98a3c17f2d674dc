cimport cython
from cpython.ref cimport PyObject
from libcpp.vector cimport vector

from treeconv.parsers.core.analysis cimport Analysis
from treeconv.parsers.core.source_tree cimport SourceTree, SourceView
from treeconv.parsers.features.lexicon cimport Lexicon
from treeconv.parsers.features.tag_sets cimport TagSets
from treeconv.parsers.search.greedy cimport Search
from treeconv.trees.dependencies cimport DependencyTree, Row
from treeconv.trees.text cimport Pool


cdef struct Job:
    Row* rows
    int n
    Pool* pool
    const float* network_output
    SourceView source


ctypedef vector[PyObject*] Passes


@cython.final
cdef class Pipeline:
    cdef readonly Analysis analysis
    cdef readonly Search search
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


cdef inline Job job_for(DependencyTree sentence) except *:
    cdef SourceTree tree = sentence._source_tree
    cdef SourceView source = SourceView(NULL, NULL, 0) if tree is None else tree.view()
    if tree is not None and tree.targets.size() != sentence._rows.size() + 1:
        raise ValueError("the source tree is aligned with other words")
    return Job(sentence._rows.data(), sentence._rows.size(), &sentence._pool, NULL, source)
