from libcpp.vector cimport vector

from treeconv.querying.view cimport View


cdef enum Relation:  # as goals.Relation
    SELF
    ANYWHERE
    CHILD
    PARENT
    SELF_OR_CHILD
    NTH_CHILD
    PARENT_OF_NTH
    ONLY_CHILD
    PARENT_OF_ONLY
    DESCENDANT
    ANCESTOR
    LEFTMOST_DESCENDANT
    ANCESTOR_OF_LEFTMOST
    RIGHTMOST_DESCENDANT
    ANCESTOR_OF_RIGHTMOST
    UNARY_DESCENDANT
    UNARY_ANCESTOR
    LEAF
    SISTER
    LATER_SISTER
    EARLIER_SISTER
    NEXT_SISTER
    PREVIOUS_SISTER
    LATER
    EARLIER
    NEXT
    PREVIOUS
    HEAD
    HEADED
    HEAD_CHAIN
    HEADED_CHAIN
    SECONDARY_CHILD
    SECONDARY_PARENT


cdef int list_related(View view, Relation relation, int number, int at,
                      vector[int]& found) except -1
