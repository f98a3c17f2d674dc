from treeconv.trees.text cimport Pool


cdef enum:
    MAX_WORDS = 50000
    MAX_PHRASES = 100000
    MAX_NODES = 400000  # while reading, when a word's annotations are still nodes of their own


cdef class Sentence:
    cdef Pool _pool
    cdef Sentence _origin  # the sentence whose text this one borrows
    cdef public str _id
    cdef public str file
    cdef public int line
    cdef public int number
    cdef public str format
    # What a file says about the sentence as a whole, for the writer of the same format.
    # docs/encodings.md lists the keys.
    cdef public dict _meta
    cdef public object _document  # what it shares with the other sentences of its file
    cdef public object _sample  # what it shares with those of its treebank
    cdef public object _source  # its text in its file: see formats/layout/source_text.pyx
    cdef public object _source_tree  # while it is converted: see parsers/core/source_tree.pyx
    cdef public object _provenance  # see provenance.py
    cdef bytes _offsets  # pairs of int64, for a sentence from running text

    cdef void derive_from(self, Sentence origin)
    cdef int check_size(self, size_t words, size_t phrases) except -1


cdef object edits(str module)
