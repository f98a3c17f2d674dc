from libc.stdint cimport int32_t, uint32_t, uint64_t
from libcpp.vector cimport vector

from treeconv.parsers.decisions cimport Decisions
from treeconv.parsers.state cimport Move, State, Token


cdef struct Gold:  # the tree that an oracle aims at; arrays are indexed by word
    int n
    int* head
    int* label
    int* dependents  # how many
    int* rightmost  # its last dependent, or 0
    int* order  # for the system's own use
    int* group
    int* extra  # further arcs, as head and dependent
    int extra_count


cdef class Workspace:
    cdef int n
    cdef Token* tokens  # from NONE on
    cdef State* state  # where a search leaves its result
    cdef State* scratch
    cdef vector[Token] token_store
    cdef vector[State] state_store
    cdef vector[Move] moves, path
    cdef vector[int] rows  # by move: where its site's scores begin
    cdef vector[int32_t] scores
    cdef vector[uint32_t] features
    cdef vector[float] numbers
    # For the network:
    cdef vector[float] layers, vectors, d_vectors, hidden, gradient
    cdef vector[int] embedded, addressed
    cdef vector[int] gold_store, marks, order, heads, labels
    cdef Gold gold
    cdef uint64_t random_state
    cdef uint32_t dropout, dropout_salt  # the share of features to drop, of 2**32
    cdef Decisions decisions  # None unless they are recorded
    cdef readonly long long transitions
    cdef public bint cancelled  # another thread sets this to end the work
    cdef int until_clock
    cdef double answered

    cdef int resize(self, int n) except -1 nogil
    cdef int set_gold(self, int* heads, int* labels) except -1 nogil
    cdef double random(self) noexcept nogil
    cdef int answer_signals(self) except -1 nogil


cdef inline int poll(Workspace work) except -1 nogil:
    """Call this at each small step of long work, so that Ctrl-C or `cancelled` can end it."""
    work.until_clock -= 1
    if work.until_clock < 0:
        work.answer_signals()
    return 0
