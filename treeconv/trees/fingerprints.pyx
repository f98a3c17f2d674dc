"""Sum up a sentence in one number, to tell quickly whether it has changed.

The sentence's id and its `_meta` fields are left out.
"""

from libcpp.vector cimport vector

from treeconv.trees.dependencies cimport DependencyTree, Row
from treeconv.trees.phrases cimport NodeData, Secondary, Tree
from treeconv.trees.text cimport Text

cdef uint64_t ODD = 0x9E3779B97F4A7C15


cdef inline uint64_t mixed(uint64_t state, uint64_t value) noexcept:
    state = (state ^ value) * ODD
    return state ^ (state >> 29)


cdef inline uint64_t with_text(uint64_t state, Text text, bint by_address) noexcept:
    if by_address:
        return state * 1000003 + (<uint64_t>text.data ^ (<uint64_t>text.size << 48))
    return mixed(state, text.hash() if text.size else 0)


cdef inline uint64_t of_node(const NodeData* node, bint by_address) noexcept:
    """Postorder and the two flags for a child and a next sister give the shape of the tree."""
    cdef uint64_t state = node.kind + 4 * (node.child >= 0) + 8 * (node.sibling >= 0)
    state += (<uint64_t>node.first << 4) + (<uint64_t>node.rank << 32)
    state = with_text(state, node.category, by_address)
    state = with_text(state, node.function, by_address)
    state = with_text(state, node.word, by_address)
    state = with_text(state, node.lemma, by_address)
    state = with_text(state, node.morph, by_address)
    state = with_text(state, node.index, by_address)
    if by_address:  # otherwise, nodes that differ only in their ids say the same
        state = with_text(state, node.id, True)
    return with_text(state, node.extra, by_address)


cdef inline uint64_t of_phrases(Tree tree, bint by_address) except? 0:
    cdef uint64_t state = 1
    cdef vector[int] place
    cdef Secondary edge
    cdef size_t i
    for i in range(tree._order.size()):
        state = mixed(state, of_node(&tree._nodes[tree._order[i]], by_address))
    if tree._secondary.size():
        place.resize(tree._nodes.size())
        for i in range(tree._order.size()):
            place[tree._order[i]] = i
    for edge in tree._secondary:
        state = mixed(mixed(mixed(state, place[edge.child]), place[edge.parent]), edge.rank)
        state = with_text(with_text(state, edge.function, False), edge.extra, False)
    return state


cdef inline uint64_t of_row(const Row* row, bint by_address) noexcept:
    cdef uint64_t state = with_text(row.head, row.before, by_address)
    state = with_text(state, row.form, by_address)
    state = with_text(state, row.lemma, by_address)
    state = with_text(state, row.upos, by_address)
    state = with_text(state, row.xpos, by_address)
    state = with_text(state, row.feats, by_address)
    state = with_text(state, row.label, by_address)
    state = with_text(state, row.deps, by_address)
    return with_text(state, row.misc, by_address)


cdef inline uint64_t of_dependencies(DependencyTree tree, bint by_address) except? 0:
    cdef size_t i
    tree._renew_text()
    cdef uint64_t state = with_text(2, tree._after, by_address)
    for i in range(tree._rows.size()):
        state = mixed(state, of_row(&tree._rows[i], by_address))
    return state


cpdef uint64_t fingerprint(Sentence sentence) except? 0:
    """Return a number that is the same for sentences that say the same."""
    if isinstance(sentence, Tree):
        return of_phrases(<Tree>sentence, False)
    return of_dependencies(<DependencyTree?>sentence, False)


def say_the_same(Sentence one not None, Sentence other not None):
    """Return whether two sentences have the same fingerprint. Most differences show sooner."""
    cdef const NodeData* node
    cdef const NodeData* other_node
    cdef size_t i
    if isinstance(one, Tree) and isinstance(other, Tree):
        if (<Tree>one)._order.size() != (<Tree>other)._order.size():
            return False
        for i in range((<Tree>one)._order.size()):
            node = &(<Tree>one)._nodes[(<Tree>one)._order[i]]
            other_node = &(<Tree>other)._nodes[(<Tree>other)._order[i]]
            if not node.category.same(other_node.category):
                return False
            if not node.function.same(other_node.function):
                return False
    return fingerprint(one) == fingerprint(other)


def size_of(Sentence sentence not None):
    """Return how many nodes a sentence has, and how many bytes they and their texts take."""
    cdef size_t size = 0, nodes
    if isinstance(sentence, Tree):
        nodes = (<Tree>sentence)._nodes.size() + (<Tree>sentence)._secondary.size()
        for node in (<Tree>sentence)._nodes:
            size += node.category.size + node.function.size + node.index.size
            size += node.word.size + node.lemma.size + node.morph.size
    else:
        nodes = (<DependencyTree?>sentence)._rows.size()
        for row in (<DependencyTree>sentence)._rows:
            size += row.form.size + row.lemma.size + row.upos.size + row.xpos.size
            size += row.feats.size + row.label.size + row.deps.size + row.misc.size
    return nodes, size + nodes


cdef uint64_t storage_fingerprint(Sentence sentence) except? 0:
    """Return a number that a sentence shares with its unedited copies.

    It goes by where the texts are stored and not by their letters, which is several times as fast.
    That suffices, because a stored text never changes.
    """
    if isinstance(sentence, Tree):
        return of_phrases(<Tree>sentence, True)
    return of_dependencies(<DependencyTree?>sentence, True)
