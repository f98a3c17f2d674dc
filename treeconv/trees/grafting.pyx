"""Copy subtrees into a phrase-structure tree, and move its leaves.

Like those of `editing.pyx`, these functions only keep the arrays sound. A *position* counts the
leaves as they are before the edit. A phrase that loses its last child stays, as a childless one.
"""

from libcpp.unordered_map cimport unordered_map
from libcpp.vector cimport vector

from treeconv.trees.editing cimport (
    mark_beneath,
    move,
    name_new_nodes,
    relink_after_edit,
    remove_marked,
)
from treeconv.trees.growing cimport entry
from treeconv.trees.leaf_parts cimport has_joined_lemmas
from treeconv.trees.nodes cimport Node, node_view, node_views
from treeconv.trees.phrases cimport PHRASE, WORD, NodeData, Secondary, Tree, leaf_kind
from treeconv.trees.text cimport Text, view

from treeconv.trees.editing import uninterrupted

NO_TAG = "\0"  # the tag of a word that has been detached from its own


cdef int list_preorder(Tree tree, int top, vector[int]& entries) except -1:
    cdef const NodeData* nodes = tree._nodes.data()
    cdef int at = top
    while True:
        entries.push_back(at)
        if nodes[at].child >= 0:
            at = nodes[at].child
            continue
        while at != top and nodes[at].sibling < 0:
            at = nodes[at].parent
        if at == top:
            return 0
        at = nodes[at].sibling


cdef int rank_at(Tree tree, int parent, int position) noexcept:
    """Return the rank that lists a new child next to the sister before it, or else after it."""
    cdef int child = tree._nodes[parent].child
    cdef int rank = tree._nodes[child].rank if child >= 0 else 0
    while child >= 0 and tree._nodes[child].first < position:
        rank, child = tree._nodes[child].rank, tree._nodes[child].sibling
    return rank


cdef int copy_texts(Tree tree, NodeData* node, bint keeps_fields) except -1:
    node.category, node.function = tree._pool.keep(node.category), tree._pool.keep(node.function)
    node.word, node.lemma = tree._pool.keep(node.word), tree._pool.keep(node.lemma)
    node.morph, node.index = tree._pool.keep(node.morph), tree._pool.keep(node.index)
    node.extra = tree._pool.keep(node.extra) if keeps_fields else Text()
    node.id, node.rank = Text(), node.rank if keeps_fields else 0


cdef list add_copies(Tree tree, Node top, int parent, int start, int end, Node foot, list adopted):
    """Copy a subtree beneath `parent`, and return the copies in preorder.

    Its leaves go to the position `start`, but those behind the `foot` go to `end`. The copy of the
    foot gets the `adopted` nodes as its children.
    """
    cdef Tree source = top.tree
    cdef vector[int] originals, positions, leaves, copies, children
    cdef unordered_map[int, int] places
    cdef vector[Secondary] edges
    cdef Secondary edge
    cdef NodeData node
    cdef int at, i, first = tree._nodes.size(), size = tree._leaves.size()
    cdef int foot_entry = -1 if foot is None else foot.at(), rank = rank_at(tree, parent, start)
    cdef bint keeps_fields = source.format == tree.format
    for child in adopted:
        children.push_back((<Node>child).at())
    list_preorder(source, top.at(), originals)
    top.list_leaves(positions)
    i = size + positions.size() - (children.size() > 0) - (tree._nodes[parent].child < 0 < parent)
    tree.check_size(i, first - 1 + originals.size() - i)
    has_joined_lemmas(tree)  # settle that before the words change
    for at in originals:
        node = source._nodes[at]
        node.parent = places[node.parent] if copies.size() else parent
        copy_texts(tree, &node, keeps_fields)
        entry(places, at)[0] = tree._nodes.size()
        copies.push_back(tree._nodes.size())
        tree._nodes.push_back(node)
        if node.kind == WORD:
            tree._offsets = None
    tree._nodes[first].rank = tree._nodes[children[0]].rank if children.size() else rank
    for edge in source._secondary:
        if places.count(edge.child) and places.count(edge.parent):
            edge.child, edge.parent = places[edge.child], places[edge.parent]
            edge.function, edge.extra = tree._pool.keep(edge.function), Text()
            edge.rank = edge.rank if keeps_fields else 0
            edges.push_back(edge)
    for edge in edges:
        tree._secondary.push_back(edge)
    for at in children:
        move(tree, at, places[foot_entry])
    add_leaves(tree, 0, start, parent, leaves)
    for i in positions:
        at = source._leaves[i]
        if at == foot_entry and children.size():
            add_leaves(tree, start, end, parent, leaves)
            start = end
        else:
            leaves.push_back(places[at])
    add_leaves(tree, start, size, parent, leaves)
    tree._leaves.swap(leaves)
    tree.number_new_nodes(False)
    name_new_nodes(tree, first)
    relink_after_edit(tree)
    return node_views(tree, copies)


cdef int add_leaves(Tree tree, int start, int end, int left_out, vector[int]& leaves) except -1:
    cdef int i
    for i in range(start, end):
        if tree._leaves[i] != left_out:
            leaves.push_back(tree._leaves[i])
    return 0


cdef int checked_place(Node parent, int position) except -1:
    """Return the entry of a phrase that is to get a child."""
    cdef int at = parent.at()
    assert parent.tree._nodes[at].kind == PHRASE
    assert 0 <= position <= <int>parent.tree._leaves.size()
    return at


def span_of(Node node not None):
    """Return the position of a node's first leaf, and the position behind its last."""
    cdef NodeData* stored = node.entry()
    return stored.first, stored.last + 1


@uninterrupted
def graft(Node top not None, Node parent not None, int position):
    """Copy a subtree of any tree beneath a phrase, and return the copies in preorder."""
    cdef int at = checked_place(parent, position)
    assert top.at()
    return add_copies(parent.tree, top, at, position, position, None, [])


@uninterrupted
def wrap(Node top not None, Node foot not None, list sisters):
    """Put a copy of a subtree in the place of some sisters, which go beneath its childless `foot`.

    Return the copies in preorder.
    """
    cdef Node sister = sisters[0]
    cdef Tree tree = sister.tree
    cdef int parent = sister.entry().parent, start = sister.entry().first, end = 0
    assert parent >= 0 and top.at() and foot.entry().kind == PHRASE and foot.entry().child < 0
    for sister in sisters:
        assert sister.tree is tree and sister.entry().parent == parent
        start, end = min(start, sister.entry().first), max(end, sister.entry().last + 1)
    return add_copies(tree, top, parent, start, end, foot, sisters)


@uninterrupted
def move_subtree(Node node not None, Node parent not None, int position):
    """Give a node another parent, and move its leaves together to a position."""
    cdef Tree tree = node.tree
    cdef int at = node.at(), new_parent = checked_place(parent, position), i, leaf
    cdef NodeData* nodes = tree._nodes.data()
    cdef int old_parent = nodes[at].parent, size = tree._leaves.size()
    cdef vector[char] is_moved
    cdef vector[int] leaves
    assert parent.tree is tree
    mark_beneath(tree, at, is_moved)
    if is_moved[new_parent]:
        raise tree._error("a node cannot go beneath itself")
    cdef bint empties_parent = (
        0 < old_parent != new_parent and nodes[old_parent].leaves == nodes[at].leaves
    )
    tree.check_size(size + empties_parent, tree._nodes.size() - size - 1)
    for i in range(size + 1):
        if i == position:
            for leaf in tree._leaves:
                if is_moved[leaf]:
                    leaves.push_back(leaf)
        if i == nodes[at].first and empties_parent:
            leaves.push_back(old_parent)
        if i < size and not is_moved[tree._leaves[i]] and tree._leaves[i] != new_parent:
            leaves.push_back(tree._leaves[i])
    nodes[at].rank = rank_at(tree, new_parent, position)
    move(tree, at, new_parent)
    replace_leaves(tree, leaves)


cdef int replace_leaves(Tree tree, vector[int]& leaves) except -1:
    """Put the leaves in a new order. If words move, their offsets in a text no longer hold."""
    if tree._offsets is not None:
        words = [at for at in tree._leaves if tree._nodes[at].kind == WORD]
        if words != [at for at in leaves if tree._nodes[at].kind == WORD]:
            tree._offsets = None
    tree._leaves.swap(leaves)
    relink_after_edit(tree)


@uninterrupted
def reorder(Tree tree not None, list positions):
    """Put the leaves in the order in which their positions are listed."""
    cdef vector[int] leaves
    for position in positions:
        leaves.push_back(tree._leaves.at(position))
    assert leaves.size() == tree._leaves.size() == len({*positions})
    replace_leaves(tree, leaves)


@uninterrupted
def excise(Node upper not None, Node lower):
    """Remove a subtree, except for the children of its node `lower`, which take its place.

    Return how many secondary edges went with the removed nodes.
    """
    cdef Tree tree = upper.tree
    cdef int at = upper.at(), below, i
    cdef int kept = -1 if lower is None else lower.at()
    cdef NodeData* nodes = tree._nodes.data()
    cdef int parent = nodes[at].parent, child = -1 if kept < 0 else nodes[kept].child
    cdef vector[char] is_removed
    assert at and (lower is None or lower.tree is tree)
    mark_beneath(tree, at, is_removed)
    if kept >= 0 and not is_removed[kept]:
        raise tree._error("the lower node is not beneath the upper one")
    if child < 0 < parent and nodes[parent].leaves == nodes[at].leaves:
        return remove_marked(tree, is_removed, parent)
    for i in range(<int>tree._order.size() - 2, -1, -1):
        below = tree._order[i]
        if below != at and (nodes[below].parent == kept or not is_removed[nodes[below].parent]):
            is_removed[below] = False
    while child >= 0:
        nodes[child].parent, nodes[child].rank = parent, nodes[at].rank
        child = nodes[child].sibling
    return remove_marked(tree, is_removed)


@uninterrupted
def lift(Node node not None, Node ancestor not None):
    """Make a node the sister of one of its ancestors, which is about to be removed.

    Its leaves stay where they are. A phrase that it leaves empty goes to the end of the sentence.
    """
    cdef Tree tree = node.tree
    cdef int at = node.at(), old_parent = node.entry().parent
    cdef NodeData* above = ancestor.entry()
    assert ancestor.tree is tree and above.parent >= 0
    if tree._nodes[old_parent].leaves == tree._nodes[at].leaves:
        tree._leaves.push_back(old_parent)
    tree._nodes[at].rank = above.rank
    move(tree, at, above.parent)
    relink_after_edit(tree)


@uninterrupted
def remove_leaves(Tree tree not None, list leaves):
    """Remove some leaves and the phrases that held nothing else, in one pass.

    Return how many secondary edges went with them.
    """
    cdef vector[char] is_removed = vector[char](tree._nodes.size(), True)
    cdef int at
    for at in tree._leaves:
        is_removed[at] = False
    for leaf in leaves:
        assert (<Node?>leaf).tree is tree and (<Node>leaf).entry().child < 0
        is_removed[(<Node>leaf).at()] = True
    for at in tree._order:
        if at and not is_removed[at]:
            is_removed[tree._nodes[at].parent] = False
    is_removed[0] = False
    return remove_marked(tree, is_removed)


@uninterrupted
def detach_word(Node leaf not None):
    """Make a leaf a phrase, with its tag as the category and its word as the only child.

    Return that child, whose tag is NO_TAG.
    """
    cdef Tree tree = leaf.tree
    cdef int at = leaf.at()
    cdef NodeData word = tree._nodes[at]
    assert word.kind != PHRASE
    has_joined_lemmas(tree)
    tree.check_size(0, tree._nodes.size() - tree._leaves.size())
    cdef int child = tree.add(word.kind, at)
    tree.number_new_nodes(False)
    word.category, word.function, word.parent = tree._pool.keep(view(NO_TAG)), Text(), at
    tree._nodes[child], tree._leaves[word.first] = word, child
    cdef NodeData* phrase = &tree._nodes[at]
    phrase.kind = PHRASE
    phrase.word = phrase.lemma = phrase.morph = phrase.id = phrase.extra = Text()
    relink_after_edit(tree)
    return node_view(tree, child)


@uninterrupted
def absorb_word(Node word not None, str tag not None):
    """Undo `detach_word`: make the parent of this only child a leaf with its word and a tag."""
    cdef Tree tree = word.tree
    cdef int at = word.at()
    cdef NodeData* child = &tree._nodes[at]
    cdef NodeData* leaf = &tree._nodes[child.parent]
    cdef vector[char] is_removed = vector[char](tree._nodes.size())
    assert child.parent and leaf.leaves == 1 and child.kind != PHRASE
    leaf.category, leaf.index = tree._pool.keep(view(tag)), Text()
    leaf.kind = leaf_kind(leaf.category)
    leaf.word, leaf.lemma, leaf.morph = child.word, child.lemma, child.morph
    leaf.id, leaf.extra, child.id = child.id, child.extra, Text()
    is_removed[at], tree._offsets = True, None
    remove_marked(tree, is_removed, child.parent)


@uninterrupted
def name_unnamed_nodes(Tree tree not None):
    name_new_nodes(tree, 1)


@uninterrupted
def add_secondary(Node child not None, Node parent not None, str function not None):
    """Add a secondary edge. Where a format lists it among the parent's children, it comes last."""
    cdef Tree tree = child.tree
    cdef int at = child.at(), above = parent.at()
    assert parent.tree is tree
    tree.add_secondary(at, above, tree._pool.keep(view(function)), Text())
    if tree._traits.nests_secondary_edges:
        tree._secondary.back().rank = tree._nodes.size() + tree._secondary.size()
    relink_after_edit(tree)


@uninterrupted
def remove_secondary(Node child not None, Node parent not None, str function):
    """Remove the edges between two nodes that have this function, or any if it is None."""
    cdef Tree tree = child.tree
    cdef int at = child.at(), above = parent.at()
    cdef vector[Secondary] kept
    cdef Secondary edge
    for edge in tree._secondary:
        if edge.child != at or edge.parent != above or not (
            function is None or edge.function.same(view(function))
        ):
            kept.push_back(edge)
    tree._secondary.swap(kept)
    relink_after_edit(tree)
