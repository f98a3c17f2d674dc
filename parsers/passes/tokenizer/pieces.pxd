cimport cython
from libc.stdint cimport uint32_t
from libcpp.vector cimport vector

from treeconv.parsers.core.hashing cimport mix
from treeconv.parsers.core.tokens cimport Token
from treeconv.parsers.features.characters cimport EMOJI, Character
from treeconv.trees.text cimport Text


cdef enum Gap:  # model files depend on the order
    TIGHT
    SPACED
    PARAGRAPH


cdef enum:  # kinds of piece beside those of characters
    ADDRESS = 30
    CLITIC


cdef enum:
    LONGEST = 1000  # bytes of a piece, and of a gap within a paragraph


cdef enum:  # a piece's constraints; the first three concern the boundary before it
    JOINED = 1  # there is none
    APART = 2  # there is one
    CONTINUES = 4  # it ends no sentence
    IN_WHOLE_TOKEN = 8
    IN_USERS_TOKEN = 16


cdef enum:  # an entry of the dictionary has these bits, and above them a number for its usual tag
    GOES_ON = 1  # a longer token begins like this
    IS_TOKEN = 2
    IS_LOWER = 4  # it is mostly in lower case, where it does not begin a sentence
    TAG_SHIFT = 3


cdef enum:  # a piece's shape has these bits
    INNER_CAPITAL = 32
    INNER_LOWER_CASE = 64


cdef struct Piece:
    int start  # in bytes
    int end
    int first  # the same in characters
    int last
    int line  # how many line ends precede it
    int kind  # of its first character
    uint32_t code  # that character
    Gap gap  # before it
    int constraints
    int period_case  # if it may be the period of an abbreviation: see abbreviations.pyx


@cython.final
cdef class Scanner:
    cdef vector[Piece] pieces
    cdef vector[Token] tokens  # each piece as features see it
    cdef Piece rest  # what follows the last piece, where a further one would begin
    cdef Text text
    cdef list clitics
    cdef vector[Text] endings

    cdef int scan(self, Text text) except -1 nogil
    cdef int skip_gap(self, int* at) except -1 nogil
    cdef bint is_spacing(self, Character c, int after) except -1 nogil
    cdef int read_run(self, int* at, Token* token) except -1 nogil
    cdef int clitic_end(self, int at) except -1 nogil
    cdef int tighten_quotes(self) except -1 nogil


cdef inline bint stands_alone(const Piece* piece) noexcept nogil:
    """Return whether a piece is a word of its own in any treebank, as an emoji or an address is."""
    return piece.kind >= EMOJI


cdef inline bint has_inner_capital(const Token* word) noexcept nogil:
    return word.shape & INNER_CAPITAL != 0


cdef inline uint32_t longer_key(uint32_t key, const Piece* piece,
                                const Token* token) noexcept nogil:
    """Return the dictionary key of a token that is extended by one piece.

    The empty token's key is 0.
    """
    return mix(key + (piece.gap != TIGHT), token.form) if key else token.form
