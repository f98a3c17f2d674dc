from libcpp.vector cimport vector

from treeconv.parsers.labeller cimport Labeller, Lowering
from treeconv.parsers.lexicon cimport Lexicon
from treeconv.parsers.network cimport Network
from treeconv.parsers.search cimport Search
from treeconv.parsers.tag_sets cimport TagSets
from treeconv.parsers.tagger cimport Tagger
from treeconv.parsers.workspace cimport Workspace
from treeconv.trees.dependencies cimport DependencyTree, Row
from treeconv.trees.text cimport Pool


cdef struct Job:
    Row* rows
    int n
    Pool* pool


cdef class Pipeline:
    cdef readonly Workspace work
    cdef readonly Search search
    cdef readonly TagSets tags
    cdef Lexicon lexicon
    cdef Tagger tagger
    cdef Network network
    cdef Lowering lowering
    cdef Labeller labeller, enhancer
    cdef int columns, root_label, other_label
    cdef bint joins_pieces
    cdef vector[int] classes
    cdef readonly long words_tagged, sentences_cut

    cdef int parse_pieces(self, Job job) except -1 nogil
    cdef int read(self, Job job) except -1 nogil
    cdef int tag(self, Job job) except -1 nogil
    cdef int settle_heads(self, int n) except -1 nogil
    cdef int finish(self, Job job) except -1 nogil


cdef inline Job job_for(DependencyTree sentence) noexcept:
    return Job(sentence._rows.data(), sentence._rows.size(), &sentence._pool)
