cimport cython
from libc.stdint cimport uint32_t
from libcpp.vector cimport vector

from treeconv.parsers.core.analysis cimport Analysis
from treeconv.parsers.core.dictionary cimport Dictionary
from treeconv.parsers.core.focus cimport Focus
from treeconv.parsers.core.hashing cimport mix
from treeconv.parsers.core.tokens cimport Token
from treeconv.parsers.passes.classifier cimport Classifier
from treeconv.parsers.passes.tokenizer.abbreviations cimport Abbreviations
from treeconv.parsers.passes.tokenizer.pieces cimport Scanner
from treeconv.parsers.scorers.base cimport Option


cdef enum:  # what comes before a piece; model files depend on the order
    NO_BOUNDARY
    NEW_TOKEN
    NEW_SENTENCE
    BOUNDARIES


cdef enum:
    LONGEST_TOKEN = 10  # pieces of the longest token that is looked up
    LOOK_AHEAD = LONGEST_TOKEN + 4  # pieces that a decision can depend on
    LONGEST_SENTENCE = 1500  # pieces


cdef struct Span:  # of a token's pieces
    int start
    int end


@cython.final
cdef class Boundaries:
    cdef Scanner scanner
    cdef Classifier classifier
    cdef Dictionary dictionary
    cdef Abbreviations abbreviations  # None in the models of format version 2
    cdef Analysis analysis
    cdef bint joins_freely
    cdef float lead
    cdef vector[Span] spans  # of the last sentence
    cdef vector[Token] tokens  # the same, as features see them
    cdef int read_up_to
    # By piece of the sentence: the length of the longest known token that ends with it, and of the
    # longest that holds both it and the piece before.
    cdef vector[int] longest_ending, longest_across
    cdef Option[BOUNDARIES] options

    cdef int sentence(self, int start, int stop, const char* answers) except -2 nogil
    cdef int take_tokens(self, list lengths) except -1
    cdef int read(self, int start, int end) except -1 nogil
    cdef bint may_join(self, int at, int known_end) noexcept nogil
    cdef bint may_end_sentence(self, int at) noexcept nogil
    cdef int decide(self, int start, int at, Focus* focus, int answer) except -1 nogil
    cdef void add_piece(self, Token* token, int at) noexcept nogil


cdef inline uint32_t joining_key(const Token* mark, bint to_the_right) noexcept nogil:
    """Return the key that is in the dictionary if this mark ever joins the piece on that side."""
    return mix(mark.form, 1 + to_the_right)
