"""List the nodes that stand in a Tregex relation to a node. `matcher.pyx` handles
secondary edges.
"""

from libcpp.algorithm cimport sort
from libcpp.utility cimport pair

from treeconv.querying.view cimport NO_NODE, ViewNode


cdef int nth_child(const ViewNode* view_nodes, int at, int number) noexcept:
    cdef int child = view_nodes[at].child
    while number < 0 and child != NO_NODE and view_nodes[child].next != NO_NODE:
        child = view_nodes[child].next
    for _ in range(max(number, -number) - 1):
        if child == NO_NODE:
            break
        child = view_nodes[child].next if number > 0 else view_nodes[child].previous
    return child


cdef inline bint is_only(const ViewNode* view_node) noexcept:
    return view_node.next == NO_NODE and view_node.previous == NO_NODE


cdef int step(const ViewNode* view_nodes, Relation relation, int number, int at) noexcept:
    """Return the next node for a relation that leads to one node, or along one path."""
    cdef int parent = view_nodes[at].parent, child = view_nodes[at].child
    if relation in (PARENT, ANCESTOR):
        return parent
    if relation in (NEXT_SISTER, LATER_SISTER):
        return view_nodes[at].next
    if relation in (PREVIOUS_SISTER, EARLIER_SISTER):
        return view_nodes[at].previous
    if relation == NTH_CHILD:
        return nth_child(view_nodes, at, number)
    if relation in (ONLY_CHILD, UNARY_DESCENDANT):
        return child if child != NO_NODE and is_only(&view_nodes[child]) else NO_NODE
    if relation in (HEAD, HEAD_CHAIN):
        return view_nodes[at].head
    if relation in (LEFTMOST_DESCENDANT, RIGHTMOST_DESCENDANT):
        while (
            child != NO_NODE and not shares_edge(view_nodes, relation == LEFTMOST_DESCENDANT, child)
        ):
            child = view_nodes[child].next
        return child
    if parent == NO_NODE:
        return NO_NODE
    return parent if (
        nth_child(view_nodes, parent, number) == at if relation == PARENT_OF_NTH
        else is_only(&view_nodes[at]) if relation in (PARENT_OF_ONLY, UNARY_ANCESTOR)
        else view_nodes[parent].head == at if relation in (HEADED, HEADED_CHAIN)
        else shares_edge(view_nodes, relation == ANCESTOR_OF_LEFTMOST, at)
    ) else NO_NODE


cdef inline bint shares_edge(const ViewNode* view_nodes, bint is_left, int child) noexcept:
    cdef const ViewNode* parent = &view_nodes[view_nodes[child].parent]
    return view_nodes[child].low == parent.low if is_left else view_nodes[child].high == parent.high


cdef inline bint is_path(Relation relation) noexcept:
    return relation in (
        ANCESTOR, LATER_SISTER, EARLIER_SISTER, UNARY_DESCENDANT, UNARY_ANCESTOR, HEAD_CHAIN,
        HEADED_CHAIN, LEFTMOST_DESCENDANT, RIGHTMOST_DESCENDANT, ANCESTOR_OF_LEFTMOST,
        ANCESTOR_OF_RIGHTMOST,
    )


cdef int list_leaves(const ViewNode* view_nodes, int number, int at, vector[int]& found) except -1:
    cdef vector[pair[int, int]] leaves
    cdef int other, size
    for other in range(at + 1, view_nodes[at].end):
        if view_nodes[other].child == NO_NODE:
            leaves.push_back(pair[int, int](view_nodes[other].first, other))
    sort(leaves.begin(), leaves.end())
    size = leaves.size()
    for other in range(size):
        if number == 0 or number == other + 1 or number == other - size:
            found.push_back(leaves[other].second)
    return 0


cdef int list_by_order(View view, Relation relation, int at, vector[int]& found) except -1:
    """List the nodes that precede or follow a node.

    A node precedes another if all of it does, so phrases that interleave are in no order.
    """
    cdef const ViewNode* view_nodes = view.view_nodes.data()
    cdef int other, first = view_nodes[at].first, last = view_nodes[at].last
    cdef int size = view.view_nodes.size()
    if relation in (LATER, EARLIER):
        for other in range(size):
            if (
                view_nodes[other].first > last if relation == LATER
                else view_nodes[other].last < first
            ):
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
    """Append to `found` the nodes that stand in `relation` to the node `at`."""
    cdef const ViewNode* view_nodes = view.view_nodes.data()
    cdef int other, parent = view_nodes[at].parent
    if view.tree is None and relation >= HEAD:  # a word's head is what it depends on
        relation = (
            PARENT if relation == HEAD else CHILD if relation == HEADED
            else ANCESTOR if relation == HEAD_CHAIN else DESCENDANT
        )
    if relation in (SELF, SELF_OR_CHILD):
        found.push_back(at)
    if relation in (CHILD, SELF_OR_CHILD, SISTER):
        other = view_nodes[at].child
        if relation == SISTER:
            other = NO_NODE if parent == NO_NODE else view_nodes[parent].child
        while other != NO_NODE:
            if other != at:
                found.push_back(other)
            other = view_nodes[other].next
    elif relation == DESCENDANT:
        for other in range(at + 1, view_nodes[at].end):
            found.push_back(other)
    elif relation == ANYWHERE:
        for other in range(view.view_nodes.size()):
            found.push_back(other)
    elif relation == LEAF:
        list_leaves(view_nodes, number, at, found)
    elif relation in (LATER, EARLIER, NEXT, PREVIOUS):
        list_by_order(view, relation, at, found)
    elif relation != SELF:
        other = step(view_nodes, relation, number, at)
        while other != NO_NODE:
            found.push_back(other)
            other = step(view_nodes, relation, number, other) if is_path(relation) else NO_NODE
    return 0
