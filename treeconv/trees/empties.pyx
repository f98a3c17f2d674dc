"""Empty elements and their antecedents, however a treebank writes them.

The index is on the trace in `(NP (-NONE- *T*-1))` and `(NP *T*-1)`, and on its phrase in
`(NP-1 (-NONE- *T*))`. Of the nodes whose labels share an index, the antecedent is the one with
words, else the highest, else the first.
"""

from collections import namedtuple

from treeconv.trees.growing cimport entry
from treeconv.trees.phrases cimport EMPTY, PHRASE, WORD
from treeconv.trees.text cimport is_digit, to_str, view

EmptyElement = namedtuple("EmptyElement", "leaf position kind category antecedent indexed_node")


cdef Text without_number(Text text, char mark) noexcept:
    cdef int end = text.size
    while end and is_digit(text.data[end - 1]):
        end -= 1
    return text.head(end - 1) if 1 < end < text.size and text.data[end - 1] == mark else text


cdef Text without_index(Text word) noexcept:
    return without_number(word, c'-')


cdef Text without_indices(Text label) noexcept:
    """Return a leaf's label without the indices at its end."""
    cdef int size = -1
    while label.size != size:
        size = label.size
        label = without_number(without_number(label, c'='), c'-')
    return label


cdef int coindex(NodeData* node) noexcept:
    """Return the number after a hyphen in a node's label, or -1."""
    cdef Text index = node.index
    if node.kind != PHRASE and not index.size:
        index = node.category.tail(without_indices(node.category).size)
    cdef int start = index.find(c'-') + 1
    if start > index.size:
        return -1
    return index.part(start, min(index.find(c'-', start), index.find(c'=', start))).number()


cdef bint is_bare_trace(NodeData* node) noexcept:
    """Return whether a leaf is a trace without a -NONE- tag, as in `(NP-SBJ *T*-1)`."""
    return node.kind == EMPTY and not node.category.equals("-NONE-") and (
        node.word.starts("*") or node.word.equals("0")
    )


cdef bint is_metadata(Text label) noexcept:
    return (
        label.equals("ID") or label.equals("CODE") or label.equals("COMMENT")
        or label.equals("META") or label.equals("METADATA") or label.equals("VERSION")
    )


cdef bint is_empty_element(Tree tree, int leaf) noexcept:
    """Return whether a leaf is an empty element, and not metadata such as `(ID …)`."""
    cdef NodeData* node = &tree._nodes[leaf]
    if not is_bare_trace(node):
        return node.kind == EMPTY and node.category.equals("-NONE-")
    while node.parent >= 0 and not node.words:
        if is_metadata(node.category):
            return False
        node = &tree._nodes[node.parent]
    return True


cdef Text plain_category(NodeData* node) noexcept:
    cdef Text label = node.category
    if is_bare_trace(node):
        return label.head(min(label.find(c'-', 1), label.find(c'=', 1)))
    return label if node.kind == PHRASE else without_indices(label)


cdef int find_antecedents(Tree tree, unordered_map[int, int]& antecedents) except -1:
    """Find the antecedent for each index. The root is never one."""
    cdef NodeData* nodes = tree._nodes.data()
    cdef vector[int] depth = vector[int](tree._nodes.size())
    cdef int i, at, number
    cdef int* best
    for i in range(<int>tree._order.size() - 2, -1, -1):  # from right to left
        at = tree._order[i]
        depth[at] = depth[nodes[at].parent] + 1
        number = coindex(&nodes[at])
        if number < 0:
            continue
        best = entry(antecedents, number)
        if not best[0] or (
            depth[at] <= depth[best[0]] if (nodes[at].words > 0) == (nodes[best[0]].words > 0)
            else nodes[at].words > 0
        ):
            best[0] = at


cdef int find_empties(Tree tree, vector[Empty]& found) except -1:
    """List a tree's empty elements from left to right."""
    cdef NodeData* nodes = tree._nodes.data()
    cdef unordered_map[int, int] antecedents
    cdef int leaf, at, number, position = 0
    cdef Empty empty
    found.clear()
    for leaf in tree._leaves:
        position += nodes[leaf].kind == WORD
        if nodes[leaf].kind != EMPTY or not is_empty_element(tree, leaf):
            continue
        if found.empty():
            find_antecedents(tree, antecedents)
        empty = Empty(leaf, position, without_index(nodes[leaf].word), Text(), -1, -1)
        at = leaf if is_bare_trace(&nodes[leaf]) else nodes[leaf].parent
        if at and not nodes[at].words:
            empty.category = plain_category(&nodes[at])
        number, at = -1, leaf
        if empty.kind.size < nodes[leaf].word.size:
            number = nodes[leaf].word.tail(empty.kind.size + 1).number()
        while number < 0 and at and nodes[at].leaves == 1:
            number, empty.indexed_node, at = coindex(&nodes[at]), at, nodes[at].parent
        if antecedents.count(number) and antecedents[number] != empty.indexed_node:
            empty.antecedent = antecedents[number]
        found.push_back(empty)


def empty_elements(Tree tree not None):
    """Return a tree's empty elements. Nodes are given by index, and None stands for no node."""
    cdef vector[Empty] found
    cdef Empty empty
    find_empties(tree, found)
    return [
        EmptyElement(empty.leaf, empty.position, to_str(empty.kind), to_str(empty.category),
                     empty.antecedent if empty.antecedent >= 0 else None,
                     empty.indexed_node if empty.indexed_node >= 0 else None)
        for empty in found
    ]


cdef int count_indices(Text indices, int at, unordered_map[int, int]& users) except -1:
    """Note the node for each number in a text such as "-1=2", or -1 for a number met before."""
    cdef int start = 1, end, number, user
    while start < indices.size:
        end = min(indices.find(c'-', start), indices.find(c'=', start))
        number = indices.part(start, end).number()
        user = -1 if users.count(number) else at
        entry(users, number)[0] = user
        start = end + 1
    return 0


cdef int find_index_users(Tree tree, unordered_map[int, int]& users) except -1:
    """Find for each index the one node that has it, or -1 if there are several."""
    cdef NodeData* node
    cdef int at
    for at in tree._order:
        node = &tree._nodes[at]
        if node.kind == PHRASE:
            count_indices(node.index, at, users)
        elif node.kind == WORD or is_empty_element(tree, at):
            count_indices(node.category.tail(without_indices(node.category).size), at, users)
            if node.kind == EMPTY:
                count_indices(node.word.tail(without_index(node.word).size), at, users)
    return 0


def lone_indices(Tree tree not None):
    """Return (number, node's index) for each index that one phrase or empty element has alone.

    An overt word's tag may end in a number for other reasons.
    """
    cdef unordered_map[int, int] users
    find_index_users(tree, users)
    return sorted([
        (user.first, user.second) for user in users
        if user.second >= 0 and tree._nodes[user.second].kind != WORD
    ])


def unindexed(str label):
    return to_str(without_indices(view(label)))


def secondary_edges(Tree tree not None):
    """Return (child's index, function, parent's index) for each secondary edge."""
    return [(edge.child, to_str(edge.function), edge.parent) for edge in tree._secondary]


def extents(Tree tree not None, numbers):
    """Return for each of these nodes its category, and the positions of its overt words."""
    cdef NodeData* nodes = tree._nodes.data()
    cdef vector[int] position = vector[int](tree._nodes.size()), pending
    cdef int at, words = 0
    for at in tree._leaves:
        position[at] = words
        words += nodes[at].kind == WORD
    found = {}
    for number in numbers:
        category, positions = to_str(plain_category(&tree._nodes.at(number))), []
        pending.push_back(number)
        while pending.size():
            at = pending.back()
            pending.pop_back()
            if nodes[at].kind == WORD:
                positions.append(position[at])
            at = nodes[at].child
            while at >= 0:
                pending.push_back(at)
                at = nodes[at].sibling
        found[number] = category, sorted(positions)
    return found
