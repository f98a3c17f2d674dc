from libc.stdint cimport uint32_t
from libcpp.vector cimport vector

from treeconv.parsers.keymap cimport KeyMap
from treeconv.parsers.state cimport Move, Token
from treeconv.parsers.workspace cimport Workspace
from treeconv.trees.dependencies cimport DependencyTree, Row
from treeconv.trees.text cimport Pool, Text


cdef enum:  # the tag sets, and their columns
    UPOS
    XPOS


cdef struct Spelling:
    Text name
    char character


cdef class Lexicon:
    cdef Pool pool
    cdef vector[Row] classes  # only their tags and features are set
    cdef vector[Token] class_tokens
    cdef KeyMap refined
    cdef KeyMap known  # for each tag, a bit for each set that has it
    cdef vector[Spelling] spellings
    cdef bint has_upos, has_xpos, has_feats, has_lemmas, by_xpos

    cdef void read_tags(self, Token* token, const Row* row) noexcept nogil
    cdef int read(self, Workspace work, const Row* rows, int n, int columns) except -1 nogil
    cdef void set_class(self, Token* token, int number) noexcept nogil
    cdef uint32_t given(self, const Row* row) noexcept nogil
    cdef bint is_complete(self, const Row* row) noexcept nogil
    cdef Text unspelled(self, Text form, char* room) noexcept nogil


cdef class Example:
    cdef readonly DependencyTree tree
    # By word, from 1:
    cdef public vector[int] heads, labels
    cdef public vector[int] target, coarse  # the tree that the transition system is to derive
    cdef public vector[int] classes, guessed  # of the lexicon
    cdef public vector[int] marks  # where `target` differs from `heads`: the true head's mark
    cdef public vector[int] extra  # head and dependent of each further arc in `target`
    cdef public vector[int] enhanced  # the DEPS label of each word's arc, then of the further arcs

    cdef vector[vector[Move]] paths  # an earlier model's sequences, for bootstrapping

    cdef int load(self, Workspace work, Lexicon lexicon, int columns, double noise) except -1 nogil


cdef inline uint32_t text_key(Text text) noexcept nogil:
    return <uint32_t>(text.hash() >> 16)
