"""Write into a tree the empty elements and secondary edges that have been predicted for it."""

cimport cython
from libcpp.algorithm cimport sort
from libcpp.utility cimport pair
from libcpp.vector cimport vector

from treeconv.parsers.passes.restoring.classifier cimport TraceClassifier
from treeconv.parsers.passes.restoring.overt_tree cimport OvertNode
from treeconv.parsers.passes.restoring.walk cimport Addition, Walk
from treeconv.trees.empties cimport coindex, is_empty_element
from treeconv.trees.growing cimport fill
from treeconv.trees.phrases cimport EMPTY, PHRASE, NodeData, Tree
from treeconv.trees.text cimport Buffer, Pool, Text, view

from treeconv.parsers.passes.restoring.description import NEVER, ON_WORD

cdef int NO_BEARER = NEVER, WORD_BEARS = ON_WORD


cdef struct FragmentNode:  # as in `NodeSpec`
    int parent
    Text category
    Text function
    Text word
    int indexed_node
    bint is_leaf


@cython.final
cdef class Restorer:
    """Restores trees on one thread.

    The classifier `empties` or `edges` is None if the treebank has none of those.
    """

    cdef Walk walk
    cdef TraceClassifier empties, edges
    cdef Pool pool
    cdef vector[vector[FragmentNode]] fragments
    cdef vector[Text] functions
    # Of the current tree:
    cdef vector[int] node_of  # by part
    cdef vector[pair[int, int]] places  # of the new leaves
    cdef vector[int] leaves
    cdef int highest  # index, or -1 until one is needed
    cdef Buffer text

    def __init__(self, inventory, rules, TraceClassifier empties, TraceClassifier edges):
        self.walk, self.empties, self.edges = Walk(inventory, rules), empties, edges
        for function in inventory.functions:
            self.functions.push_back(self.pool.keep(view(function)))
        for nodes in inventory.fragments:
            self.fragments.resize(self.fragments.size() + 1)
            for node in nodes:
                self.fragments.back().push_back(FragmentNode(
                    node.parent, self.pool.keep(view(node.category)),
                    self.pool.keep(view(node.function)), self.pool.keep(view(node.word)),
                    node.indexed_node, node.word is not None,
                ))

    def restore(self, Tree tree not None, notes, bint in_place=False):
        """Return the tree with its additions.

        If it has empty elements or secondary edges already, it gets no more of them.
        """
        cdef TraceClassifier empties = self.empties, edges = self.edges
        cdef Addition addition
        cdef int at
        for at in tree._leaves:
            if tree._nodes[at].kind == EMPTY and empties is not None and is_empty_element(tree, at):
                notes.count("trees that had empty elements already, and got no more")
                empties = None
        if edges is not None and tree._secondary.size():
            notes.count("trees that had secondary edges already, and got no more")
            edges = None
        self.walk.tree_builder.read(tree, &self.walk.overt_tree)
        self.walk.run(empties, edges, NULL)
        if self.walk.found.empties.empty() and self.walk.found.edges.empty():
            return tree
        tree = tree if in_place else tree.copy()
        cdef const OvertNode* overt_nodes = self.walk.overt_tree.overt_nodes.data()
        for addition in self.walk.found.edges:
            tree.add_secondary(
                overt_nodes[self.walk.found.targets[addition.first_target]].node,
                overt_nodes[addition.site.phrase].node,
                tree._pool.keep(self.functions[addition.kind]), Text(),
            )
        if self.walk.found.empties.size():
            self.add_empties(tree, overt_nodes)
        return tree

    cdef int add_empties(self, Tree tree, const OvertNode* overt_nodes) except -1:
        cdef Addition addition
        cdef int at, place
        fill(self.node_of, self.walk.overt_tree.overt_nodes.size(), 0)
        self.places.clear()
        self.highest = -1
        for addition in self.walk.found.empties:
            if addition.site.left:
                place = tree._nodes[overt_nodes[addition.site.left].node].last + 1
            else:
                place = tree._nodes[overt_nodes[addition.site.right].node].first
            self.node_of[addition.identity] = tree._nodes.size()
            self.add_fragment(tree, overt_nodes, addition, place)
        sort(self.places.begin(), self.places.end())
        self.leaves.clear()
        place = 0
        for at in range(<int>tree._leaves.size() + 1):
            while place < <int>self.places.size() and self.places[place].first == at:
                self.leaves.push_back(self.places[place].second)
                place += 1
            if at < <int>tree._leaves.size():
                self.leaves.push_back(tree._leaves[at])
        tree._leaves.swap(self.leaves)
        tree.link()

    cdef int add_fragment(self, Tree tree, const OvertNode* overt_nodes, Addition addition,
                          int place) except -1:
        cdef int first = tree._nodes.size(), link = addition.first_target, at, target, number
        cdef FragmentNode node
        cdef NodeData* new_node
        for node in self.fragments[addition.kind]:
            at = overt_nodes[addition.site.phrase].node if node.parent < 0 else first + node.parent
            at = tree.add(EMPTY if node.is_leaf else PHRASE, at)
            new_node = &tree._nodes[at]
            new_node.category, new_node.word = tree._pool.keep(
                node.category
            ), tree._pool.keep(node.word)
            new_node.function = tree._pool.keep(node.function)
            if node.is_leaf:
                self.places.push_back(pair[int, int](place, at))
            if node.indexed_node == NO_BEARER:
                continue
            target, link = self.walk.found.targets[link], link + 1
            if not target:
                continue
            number = self.index_of(tree, self.node_of[target] or overt_nodes[target].node)
            if node.indexed_node == WORD_BEARS:
                new_node.word = self.with_index(tree, new_node.word, number, Text())
            else:
                self.put_index(tree, &tree._nodes[first + node.indexed_node], number)

    cdef int index_of(self, Tree tree, int at) except -1:
        """Return the index of an antecedent, and give it a new one if it has none."""
        cdef int number = coindex(&tree._nodes[at]), other
        if number >= 0:
            return number
        if self.highest < 0:
            self.highest = 0
            for other in range(<int>tree._nodes.size()):
                self.highest = max(self.highest, highest_index(&tree._nodes[other]))
        self.highest += 1
        self.put_index(tree, &tree._nodes[at], self.highest)
        return self.highest

    cdef int put_index(self, Tree tree, NodeData* node, int number) except -1:
        if node.kind == PHRASE:
            node.index = self.with_index(tree, Text(), number, node.index)
        else:
            node.category = self.with_index(tree, node.category, number, Text())

    cdef Text with_index(self, Tree tree, Text before, int number, Text after) except *:
        self.text.clear()
        if before.size:
            self.text.put(before)
        self.text.byte(c'-')
        self.text.number(number)
        if after.size:
            self.text.put(after)
        return tree._pool.keep(self.text.text())


cdef int highest_index(NodeData* node) noexcept:
    """Return the highest number in a node's index.

    Co-indices and gap indices share their numbers.
    """
    cdef Text index = node.index
    cdef int highest = 0, start = 1, end
    while start < index.size:
        end = min(index.find(c'-', start), index.find(c'=', start))
        highest, start = max(highest, index.part(start, end).number()), end + 1
    return highest
