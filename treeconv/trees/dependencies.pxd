from libcpp.vector cimport vector

from treeconv.trees.sentence cimport Sentence
from treeconv.trees.text cimport Text


cdef struct Row:
    Text before  # whole lines above this word: comments, multiword tokens, empty nodes
    Text form  # the columns as a CoNLL-U file spells them
    Text lemma
    Text upos
    Text xpos
    Text feats
    Text label
    Text deps
    Text misc
    int head  # -1 for "_"


cdef class DependencyTree(Sentence):
    cdef vector[Row] _rows
    cdef Text _after  # whole lines below the last word
    cdef readonly list _serials  # by word, what a Word names it by; None until one is removed
    cdef readonly dict _numbers_by_serial  # the inverse of that
    cdef int _last_serial
    cdef dict _dependents_by_head
    cdef public object _pending_text  # how `# text` was spaced, while it lags behind the words

    cdef Row* add(self, Text form) except NULL
    cpdef DependencyTree copy(self)
    cdef Text* cell_at(self, int number, str column) except NULL
    cdef Text* lines_at(self, int word) except NULL
    cdef Text header(self) noexcept
    cdef int add_comment(self, Text line) except -1
    cpdef list _word_lines(self)
    cpdef _renew_text(self)


cdef int find_cycle(vector[int]& heads, vector[int]& seen, int start) noexcept nogil
cdef int mark_crossing(const vector[int]& heads, vector[char]& crossing) except -1 nogil
