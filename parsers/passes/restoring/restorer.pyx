"""Write what a walk has found into the tree."""

cimport cython
from libcpp.algorithm cimport sort
from libcpp.utility cimport pair
from libcpp.vector cimport vector

from treeconv.parsers.passes.restoring.judge cimport Judge
from treeconv.parsers.passes.restoring.outline cimport Part
from treeconv.parsers.passes.restoring.walk cimport Addition, Walk
from treeconv.trees.empties cimport coindex, is_empty_element
from treeconv.trees.growing cimport fill
from treeconv.trees.phrases cimport EMPTY, PHRASE, Entry, Tree
from treeconv.trees.text cimport Buffer, Pool, Text, view

from treeconv.parsers.passes.restoring.description import NEVER, ON_WORD

cdef int NO_BEARER = NEVER, WORD_BEARS = ON_WORD


cdef struct Node:  # as in `NodeSpec`
    int parent
    Text category
    Text function
    Text word
    int bearer
    bint is_leaf


@cython.final
cdef class Restorer:
    """For one thread. A judge is None if the treebank lacks its layer."""

    cdef Walk walk
    cdef Judge empties, edges
    cdef Pool pool
    cdef vector[vector[Node]] fragments
    cdef vector[Text] functions
    # Of the current tree:
    cdef vector[int] node_of  # by part
    cdef vector[pair[int, int]] places  # of the new leaves
    cdef vector[int] leaves
    cdef int highest  # index, or -1 until one is needed
    cdef Buffer text

    def __init__(self, inventory, rules, Judge empties, Judge edges):
        self.walk, self.empties, self.edges = Walk(inventory, rules), empties, edges
        for function in inventory.functions:
            self.functions.push_back(self.pool.keep(view(function)))
        for nodes in inventory.fragments:
            self.fragments.resize(self.fragments.size() + 1)
            for node in nodes:
                self.fragments.back().push_back(Node(
                    node.parent, self.pool.keep(view(node.category)),
                    self.pool.keep(view(node.function)), self.pool.keep(view(node.word)),
                    node.bearer, node.word is not None,
                ))

    def restore(self, Tree tree not None, notes, bint in_place=False):
        """A layer that the tree has already is left alone."""
        cdef Judge empties = self.empties, edges = self.edges
        cdef Addition addition
        cdef int at
        for at in tree._leaves:
            if tree._nodes[at].kind == EMPTY and empties is not None and is_empty_element(tree, at):
                notes.count("trees that had empty elements already, and got no more")
                empties = None
        if edges is not None and tree._secondary.size():
            notes.count("trees that had secondary edges already, and got no more")
            edges = None
        self.walk.outliner.read(tree, &self.walk.outline)
        self.walk.run(empties, edges, NULL)
        if self.walk.found.empties.empty() and self.walk.found.edges.empty():
            return tree
        tree = tree if in_place else tree.copy()
        cdef const Part* parts = self.walk.outline.parts.data()
        for addition in self.walk.found.edges:
            tree.add_secondary(
                parts[self.walk.found.targets[addition.first_target]].node,
                parts[addition.site.phrase].node,
                tree._pool.keep(self.functions[addition.kind]), Text(),
            )
        if self.walk.found.empties.size():
            self.add_empties(tree, parts)
        return tree

    cdef int add_empties(self, Tree tree, const Part* parts) except -1:
        cdef Addition addition
        cdef int at, place
        fill(self.node_of, self.walk.outline.parts.size(), 0)
        self.places.clear()
        self.highest = -1
        for addition in self.walk.found.empties:
            if addition.site.left:
                place = tree._nodes[parts[addition.site.left].node].last + 1
            else:
                place = tree._nodes[parts[addition.site.right].node].first
            self.node_of[addition.identity] = tree._nodes.size()
            self.add_fragment(tree, parts, addition, place)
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

    cdef int add_fragment(self, Tree tree, const Part* parts, Addition addition,
                          int place) except -1:
        cdef int first = tree._nodes.size(), link = addition.first_target, at, target, number
        cdef Node node
        cdef Entry* own
        for node in self.fragments[addition.kind]:
            at = parts[addition.site.phrase].node if node.parent < 0 else first + node.parent
            at = tree.add(EMPTY if node.is_leaf else PHRASE, at)
            own = &tree._nodes[at]
            own.category, own.word = tree._pool.keep(node.category), tree._pool.keep(node.word)
            own.function = tree._pool.keep(node.function)
            if node.is_leaf:
                self.places.push_back(pair[int, int](place, at))
            if node.bearer == NO_BEARER:
                continue
            target, link = self.walk.found.targets[link], link + 1
            if not target:
                continue
            number = self.index_of(tree, self.node_of[target] or parts[target].node)
            if node.bearer == WORD_BEARS:
                own.word = self.with_index(tree, own.word, number, Text())
            else:
                self.put_index(tree, &tree._nodes[first + node.bearer], number)

    cdef int index_of(self, Tree tree, int at) except -1:
        """That of an antecedent, which gets a new one if it has none."""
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

    cdef int put_index(self, Tree tree, Entry* node, int number) except -1:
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


cdef int highest_index(Entry* node) noexcept:
    """Co-indices and gap indices share their numbers."""
    cdef Text index = node.index
    cdef int highest = 0, start = 1, end
    while start < index.size:
        end = min(index.find(c'-', start), index.find(c'=', start))
        highest, start = max(highest, index.part(start, end).number()), end + 1
    return highest
