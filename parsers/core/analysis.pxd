from cpython.ref cimport PyObject
from libcpp.vector cimport vector

from treeconv.parsers.core.decisions cimport Decisions
from treeconv.parsers.core.source_tree cimport SourceView
from treeconv.parsers.core.state cimport Move, State
from treeconv.parsers.core.tokens cimport Token
from treeconv.trees.dependencies cimport Row
from treeconv.trees.text cimport Pool


cdef enum:  # in the place of a given head or label
    UNKNOWN = -1
    FOREIGN_LABEL = -2  # one that the model does not have


cdef class Analysis:
    cdef int n  # words
    cdef const Row* words  # from which the tokens were made
    cdef Row* rows  # where parsing writes its results, with their text in `pool`
    cdef Pool* pool
    cdef Token* tokens  # from NONE on
    cdef SourceView source  # the tree that a converter reads
    cdef long serial  # differs from sentence to sentence
    cdef int words_tagged
    cdef bint has_predicted_lemmas
    cdef const float* network_output  # from the neural network: arc scores, then word vectors
    cdef vector[Move] path  # the moves that a search has chosen
    cdef State* state  # the arcs
    cdef vector[int] order  # once they form a tree: the root, then each word behind its head
    cdef Decisions decisions  # None unless they are recorded
    cdef PyObject* constraints  # NULL unless some of the tree is given, as are the next two
    cdef const int* given_heads  # by word
    cdef const int* given_labels
    cdef bint notes_surprisals
    cdef vector[float] tag_surprisals, label_surprisals  # by word, in nats
    cdef public bint cancelled  # another thread sets this to end the work

    cdef vector[Token] token_store
    cdef vector[State] state_store
    cdef int until_clock
    cdef double answered

    cdef int begin(self, int n) except -1 nogil
    cdef int set_tree(self, const int* heads, const int* labels) except -1 nogil
    cdef int order_tree(self) except -1 nogil
    cdef int answer_signals(self) except -1 nogil


cdef inline bint has_predicted_tags(Analysis analysis) noexcept nogil:
    """Return whether the model's tagger, and not the input, has given most of the tags."""
    return 2 * analysis.words_tagged > analysis.n


cdef inline const float* heads_of(Analysis analysis, int word) noexcept nogil:
    """Return the neural network's log probability of each head of a word, with the root first."""
    return analysis.network_output + word * (analysis.n + 1)


cdef inline const float* vectors_of(Analysis analysis) noexcept nogil:
    """Return the neural network's word vectors, with the root's first."""
    return heads_of(analysis, analysis.n + 1)


cdef inline int poll(Analysis analysis) except -1 nogil:
    """Call this at each small step of long work, so that Ctrl-C or `cancelled` can end it."""
    analysis.until_clock -= 1
    if analysis.until_clock < 0:
        analysis.answer_signals()
    return 0
