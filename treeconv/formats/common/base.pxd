from libcpp.vector cimport vector

from treeconv.trees.phrases cimport Tree
from treeconv.trees.sentence cimport Sentence
from treeconv.trees.text cimport Buffer, Text


cdef class Reader:
    cdef readonly object source
    cdef readonly str format
    cdef readonly int count
    cdef public dict pending
    cdef public object document
    cdef bytes data
    cdef Py_ssize_t position, marked
    cdef int line, marked_line
    cdef public bint locates  # whether to note where each sentence stands in the file

    cdef bint next_line(self, Text* line) except -1
    cdef void unread(self, Text line) noexcept
    cdef void mark(self) noexcept
    cdef void rewind(self) noexcept
    cdef Text since_mark(self) except *
    cdef void keep_line(self, Text line) except *
    cpdef begin(self, Sentence sentence, int line)
    cpdef locate(self, Sentence sentence, int line, int column, int end_line, int end_column)


cdef class Writer:
    cdef Buffer out
    cdef object sink
    cdef readonly str format
    cdef readonly object notes
    cdef readonly int count
    cdef readonly bint is_copying, is_new_document
    cdef public bint opens_documents  # see conll/comments.pyx
    cdef public bint indents  # for `--layout indent`
    cdef public object layout_keeper  # for `--layout keep`
    cdef size_t frame_start, sentence_start  # in `out`, for the keeper
    cdef bytes flushed_frame
    cdef Sentence previous
    cdef object documents

    cpdef str new_header(self, Sentence sentence)
    cpdef begin_sentence(self)
    cpdef end_sentence(self, Sentence sentence)


cdef int id_number(Text id) noexcept
cdef void note_phrase_order(Tree tree, vector[int]& in_file) except *
cdef void phrase_order(Tree tree, vector[int]& phrases) except *
