from treeconv.formats.common.base cimport Reader
from treeconv.trees.text cimport Text


cdef class BlockReader(Reader):
    cdef public bint blank_lines  # give each blank line as a tree with the format "blank"
    cdef readonly bint numbered  # discbracket, whose words may follow the tree behind a tab
    cdef bytes above  # the last line, if that was blank or a comment
    cdef object ready, recent, comment_end
    cdef bint has_recovered
    cdef int comment_line, margin, unindented_trees
    cdef int unfinished_depth  # of a tree that was too large, where reading has stopped

    cdef public int column  # at which the block for `trees` begins in its first line

    cpdef list trees(self, bytes block, int line, bint is_first_attempt)
    cdef bint is_comment(self, bytes text) except -1
    cdef bytes block(self)
    cdef take(self)
    cdef read_with_recovery(self)
    cdef bint is_too_large(self, Text text) noexcept
    cdef skip_rest_of_tree(self)
