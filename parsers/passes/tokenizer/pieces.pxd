cimport cython
from libc.stdint cimport uint32_t
from libcpp.vector cimport vector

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


cdef struct Piece:
    int start  # in bytes
    int end
    int first  # the same in characters
    int last
    int line  # how many line ends precede it
    int kind  # of its first character
    uint32_t code  # that character
    Gap gap  # before it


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
