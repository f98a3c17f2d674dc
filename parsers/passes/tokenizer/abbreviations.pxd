cimport cython
from libc.stdint cimport int64_t, uint32_t
from libcpp.unordered_map cimport unordered_map
from libcpp.vector cimport vector

from treeconv.parsers.core.dictionary cimport Dictionary
from treeconv.parsers.core.hashing cimport KeyMap
from treeconv.parsers.passes.tokenizer.pieces cimport Scanner


cpdef enum Sign:  # that a word before a period is an abbreviation; model files depend on the order
    NO_SIGN
    NEVER_FINAL  # it is in that list
    LISTED
    BEFORE_NUMBER  # it is in that list, and a number follows
    DOTTED  # as in a.m.
    INITIAL
    NO_VOWEL
    SEEN_EARLIER  # as an abbreviation, in the same text
    LOWER_CASE_FOLLOWS  # or a comma
    NUMBER_FOLLOWS
    SIGNS


cpdef enum Sequel:  # what follows the period; model files depend on the order
    NO_START  # nothing that sentences begin with
    NAME  # a capitalized word that is not known in lower case
    CAPITALIZED_WORD  # one that is
    LIKELY_START  # a frequent first word, an opening mark, or nothing
    SEQUELS


@cython.final
cdef class Abbreviations:
    cdef Scanner scanner
    cdef KeyMap listed, first_words
    cdef vector[int] constraints  # by case
    cdef int64_t offset  # of the scanner's text in its document
    # For the unknown words of the document: where each first stood as an abbreviation, or bare.
    cdef unordered_map[uint32_t, int64_t] abbreviated, bare

    cdef int forget(self) except -1
    cdef int mark(self, Dictionary dictionary, int start, int at) except -1 nogil
    cdef int sign_of(self, Dictionary dictionary, int at, int period) except -1 nogil
    cdef int sequel_at(self, Dictionary dictionary, int at) noexcept nogil
    cdef uint32_t key_of(self, int start, int end) noexcept nogil
