cimport cython

from treeconv.trees.dependencies cimport DependencyTree
from treeconv.trees.text cimport Text


@cython.final
cdef class SurfaceToken:
    cdef readonly str form
    cdef readonly int first, last  # the source words that it overlaps, counted from 0
    cdef readonly str gap  # what stands before it: SPACE, NO_SPACE or IN_TOKEN
    cdef readonly bint is_whole  # whether it is exactly one token of the source
    cdef readonly list words  # of a contraction that is made for the target; else None


cdef inline SurfaceToken new_token(str form, int first, int last, str gap, bint is_whole):
    cdef SurfaceToken token = SurfaceToken.__new__(SurfaceToken)
    token.form, token.first, token.last = form, first, last
    token.gap, token.is_whole = gap, is_whole
    return token


cdef inline bint forbids_space(Text misc) noexcept:
    while misc.size:
        if misc.take(c'|').equals("SpaceAfter=No"):
            return True
    return False


cdef Text multiword_line(Text lines) noexcept
cpdef list surface_tokens(DependencyTree sentence, bint keeps_contractions=*)
