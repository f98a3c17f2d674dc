"""The nodes that stand in a relation to a node. Secondary edges are the matcher's business."""

from libcpp.algorithm cimport sort
from libcpp.utility cimport pair

from treeconv.querying.view cimport NO_SPOT, Spot


cdef int nth_child(const Spot* spots, int at, int number) noexcept:
    cdef int child = spots[at].child
    while number < 0 and child != NO_SPOT and spots[child].next != NO_SPOT:
        child = spots[child].next
    for _ in range(max(number, -number) - 1):
        if child == NO_SPOT:
            break
        child = spots[child].next if number > 0 else spots[child].previous
    return child


cdef inline bint is_only(const Spot* spot) noexcept:
    return spot.next == NO_SPOT and spot.previous == NO_SPOT


cdef int step(const Spot* spots, Relation relation, int number, int at) noexcept:
    """For the relations that lead to one node, or along one path."""
    cdef int parent = spots[at].parent, child = spots[at].child
    if relation in (PARENT, ANCESTOR):
        return parent
    if relation in (NEXT_SISTER, LATER_SISTER):
        return spots[at].next
    if relation in (PREVIOUS_SISTER, EARLIER_SISTER):
        return spots[at].previous
    if relation == NTH_CHILD:
        return nth_child(spots, at, number)
    if relation in (ONLY_CHILD, UNARY_DESCENDANT):
        return child if child != NO_SPOT and is_only(&spots[child]) else NO_SPOT
    if relation in (HEAD, HEAD_CHAIN):
        return spots[at].head
    if relation in (LEFTMOST_DESCENDANT, RIGHTMOST_DESCENDANT):
        while child != NO_SPOT and not shares_edge(spots, relation == LEFTMOST_DESCENDANT, child):
            child = spots[child].next
        return child
    if parent == NO_SPOT:
        return NO_SPOT
    return parent if (
        nth_child(spots, parent, number) == at if relation == PARENT_OF_NTH
        else is_only(&spots[at]) if relation in (PARENT_OF_ONLY, UNARY_ANCESTOR)
        else spots[parent].head == at if relation in (HEADED, HEADED_CHAIN)
        else shares_edge(spots, relation == ANCESTOR_OF_LEFTMOST, at)
    ) else NO_SPOT


cdef inline bint shares_edge(const Spot* spots, bint is_left, int child) noexcept:
    cdef const Spot* parent = &spots[spots[child].parent]
    return spots[child].low == parent.low if is_left else spots[child].high == parent.high


cdef inline bint is_path(Relation relation) noexcept:
    return relation in (
        ANCESTOR, LATER_SISTER, EARLIER_SISTER, UNARY_DESCENDANT, UNARY_ANCESTOR, HEAD_CHAIN,
        HEADED_CHAIN, LEFTMOST_DESCENDANT, RIGHTMOST_DESCENDANT, ANCESTOR_OF_LEFTMOST,
        ANCESTOR_OF_RIGHTMOST,
    )


cdef int list_leaves(const Spot* spots, int number, int at, vector[int]& found) except -1:
    cdef vector[pair[int, int]] leaves
    cdef int other, size
    for other in range(at + 1, spots[at].end):
        if spots[other].child == NO_SPOT:
            leaves.push_back(pair[int, int](spots[other].first, other))
    sort(leaves.begin(), leaves.end())
    size = leaves.size()
    for other in range(size):
        if number == 0 or number == other + 1 or number == other - size:
            found.push_back(leaves[other].second)
    return 0


cdef int list_by_order(View view, Relation relation, int at, vector[int]& found) except -1:
    """A node precedes another if all of it does, so phrases that interleave are in no order."""
    cdef const Spot* spots = view.spots.data()
    cdef int other, first = spots[at].first, last = spots[at].last, size = view.spots.size()
    if relation in (LATER, EARLIER):
        for other in range(size):
            if spots[other].first > last if relation == LATER else spots[other].last < first:
                found.push_back(other)
        return 0
    view.list_positions()
    if relation == NEXT:
        for other in view.beginning_at[last + 1]:
            found.push_back(other)
    elif first:
        for other in view.ending_at[first - 1]:
            found.push_back(other)
    return 0


cdef int list_related(View view, Relation relation, int number, int at,
                      vector[int]& found) except -1:
    """Add them to `found`."""
    cdef const Spot* spots = view.spots.data()
    cdef int other, parent = spots[at].parent
    if view.tree is None and relation >= HEAD:  # a word's head is what it depends on
        relation = (
            PARENT if relation == HEAD else CHILD if relation == HEADED
            else ANCESTOR if relation == HEAD_CHAIN else DESCENDANT
        )
    if relation in (SELF, SELF_OR_CHILD):
        found.push_back(at)
    if relation in (CHILD, SELF_OR_CHILD, SISTER):
        other = spots[at].child
        if relation == SISTER:
            other = NO_SPOT if parent == NO_SPOT else spots[parent].child
        while other != NO_SPOT:
            if other != at:
                found.push_back(other)
            other = spots[other].next
    elif relation == DESCENDANT:
        for other in range(at + 1, spots[at].end):
            found.push_back(other)
    elif relation == ANYWHERE:
        for other in range(view.spots.size()):
            found.push_back(other)
    elif relation == LEAF:
        list_leaves(spots, number, at, found)
    elif relation in (LATER, EARLIER, NEXT, PREVIOUS):
        list_by_order(view, relation, at, found)
    elif relation != SELF:
        other = step(spots, relation, number, at)
        while other != NO_SPOT:
            found.push_back(other)
            other = step(spots, relation, number, other) if is_path(relation) else NO_SPOT
    return 0
