from libc.stdint cimport uint32_t
from libcpp.vector cimport vector

from treeconv.parsers.core.analysis cimport Analysis
from treeconv.parsers.core.hashing cimport KeyMap
from treeconv.parsers.core.tokens cimport Token
from treeconv.trees.dependencies cimport Row
from treeconv.trees.text cimport Pool, Text


cdef enum:  # the tag sets, and their columns
    UPOS
    XPOS


cdef enum:
    LONGEST_SPELLED = 200  # bytes of a word in which the names of brackets are looked for


cdef struct Spelling:
    Text name
    char character


cdef class Lexicon:
    cdef readonly object spec
    cdef Pool pool
    cdef vector[Row] classes  # only their tags and features are set
    cdef vector[Token] class_tokens
    cdef KeyMap refined
    cdef KeyMap known  # for each tag, a bit for each set that has it
    cdef vector[Spelling] spellings
    cdef bint has_upos, has_xpos, has_feats, has_lemmas, by_xpos, any_script, dotless_i

    cdef int folding_for(self, Text word) noexcept nogil
    cdef uint32_t key_of(self, Text word) except? 0 nogil
    cdef void read_tags(self, Token* token, const Row* row) noexcept nogil
    cdef int read(self, Analysis analysis, const Row* rows, int n, int attributes) except -1 nogil
    cdef void set_class(self, Token* token, int number) noexcept nogil
    cdef uint32_t given(self, const Row* row) noexcept nogil
    cdef bint is_complete(self, const Row* row) noexcept nogil
    cdef Text with_brackets(self, Text form, char* buffer) noexcept nogil
