cimport cython
from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from treeconv.parsers.passes.tokenizer.boundaries cimport Boundaries, Span
from treeconv.parsers.passes.tokenizer.pieces cimport Scanner
from treeconv.parsers.passes.tokenizer.splitter cimport Splitter
from treeconv.trees.dependencies cimport DependencyTree
from treeconv.trees.text cimport Buffer, Text


@cython.final
cdef class SentenceBuilder:
    cdef Scanner scanner
    cdef Boundaries boundaries
    cdef Splitter splitter
    cdef object speller
    cdef bint respells, has_spelling
    cdef int64_t offset  # of the scanner's text in its document
    # The sentence being built:
    cdef Buffer out
    cdef Text comments
    cdef int start  # its first piece
    cdef vector[int] places  # where each piece begins in its comments
    cdef vector[int64_t] offsets
    cdef int quotes

    cdef int begin(self, DependencyTree tree, str opening, int start, int end) except -1
    cdef Text text_of(self, int start, int end) noexcept
    cdef int add_tokens(self, DependencyTree tree) except -1
    cdef int finish(self, DependencyTree tree) except -1
    cdef Text spacing(self, int end) noexcept
    cdef int add_word(self, DependencyTree tree, Text form, Span span, int first,
                      int last) except -1
    cdef bint opens(self, Span span) noexcept
    cdef int add_words(self, DependencyTree tree, Text token, Span span, str result) except -1
