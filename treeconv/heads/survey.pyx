"""Count what choosing and inducing head rules need to know about a sample of trees."""

from collections import Counter

from libc.stdint cimport uint64_t
from libcpp.unordered_map cimport unordered_map
from libcpp.vector cimport vector

from treeconv.heads.finder cimport HeadRules, mark_content
from treeconv.trees.growing cimport entry
from treeconv.trees.phrases cimport PHRASE, NodeData, Tree
from treeconv.trees.text cimport Text, to_str, view

HEAD_FUNCTIONS = ("HD", "head", "H")
cdef vector[uint64_t] head_keys = [view(name).hash(True) for name in HEAD_FUNCTIONS]


cdef struct Tally:
    Text name
    int times


cdef bint is_head_function(Text function) noexcept:
    for key in head_keys:
        if function.size and function.hash(True) == key:
            return True
    return False


def inventory(list trees):
    """Count how often each category and each tag occurs, apart from punctuation."""
    cdef unordered_map[uint64_t, Tally] tallies[2]
    cdef vector[char] content
    cdef Tree tree
    cdef NodeData* node
    cdef Tally* tally
    cdef size_t at
    for tree in trees:
        mark_content(tree, content)
        for at in range(1, tree._nodes.size()):
            node = &tree._nodes[at]
            if content[at]:
                tally = entry(tallies[<int>(node.kind != PHRASE)], node.category.hash())
                tally.name = node.category
                tally.times += 1
    categories, tags = Counter(), Counter()
    for item in tallies[0]:
        categories[to_str(item.second.name)] = item.second.times
    for item in tallies[1]:
        tags[to_str(item.second.name)] = item.second.times
    return categories, tags


def trial(HeadRules rules not None, list trees):
    """Apply rules.

    Return the number of choices, of fallbacks, of choices among children of which one has a head
    function, and of those in which the rules took such a child.
    """
    cdef long choices = rules.choices, fallbacks = rules.fallbacks, marked = 0, agreed = 0
    cdef vector[int] head_child
    cdef Tree tree
    cdef NodeData* nodes
    cdef int at, child, candidates
    cdef bint has_mark
    for tree in trees:
        rules.find(tree, head_child)
        nodes = tree._nodes.data()
        for at in range(1, tree._nodes.size()):
            child, candidates, has_mark = nodes[at].child, 0, False
            while child >= 0:
                candidates += rules.content[child]
                has_mark |= rules.content[child] and is_head_function(nodes[child].function)
                child = nodes[child].sibling
            if has_mark and candidates > 1:
                marked += 1
                agreed += is_head_function(nodes[head_child[at]].function)
    return rules.choices - choices, rules.fallbacks - fallbacks, marked, agreed


def productions(list trees):
    """Count for each category how often it has each sequence of children, apart from punctuation.

    A child is (category, function, whether it is a word).
    """
    cdef vector[char] content
    cdef Tree tree
    cdef NodeData* nodes
    cdef int at, child
    found = {}
    for tree in trees:
        mark_content(tree, content)
        nodes = tree._nodes.data()
        for at in tree._order:
            if not (at and content[at] and nodes[at].kind == PHRASE):
                continue
            children = []
            child = nodes[at].child
            while child >= 0:
                if content[child]:
                    names = to_str(nodes[child].category), to_str(nodes[child].function)
                    children.append((*names, nodes[child].kind != PHRASE))
                child = nodes[child].sibling
            category = to_str(nodes[at].category)
            if category not in found:
                found[category] = Counter()
            found[category][tuple(children)] += 1
    return found
