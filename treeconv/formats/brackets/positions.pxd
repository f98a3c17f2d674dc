"""The numbered leaves of discbracket: `0=word`, or `0` with the words behind the tree."""

from libcpp.algorithm cimport sort
from libcpp.utility cimport pair
from libcpp.vector cimport vector

from treeconv.formats.brackets.dialects.base cimport add_field
from treeconv.trees.escapes cimport unescape
from treeconv.trees.phrases cimport PHRASE, NodeData, Tree
from treeconv.trees.text cimport Text, to_str, view


cdef inline int order_leaves(Tree tree) except -1:
    """Take the numbers off the words, and list the leaves by them."""
    cdef vector[pair[int, int]] numbers
    cdef NodeData* node
    cdef int at, i, number
    for at in tree._leaves:
        node = &tree._nodes[at]
        if node.kind == PHRASE:
            continue
        if node.word.find(c'=') == node.word.size:
            tree._meta["words"] = "behind"
        number = node.word.take(c'=').number()
        if number < 0:
            tag = to_str(node.category)
            raise tree._error(f"a leaf tagged {tag} does not begin with its number")
        numbers.push_back(pair[int, int](number, at))
        if node.word.equals("#LRB#") or node.word.equals("#RRB#"):
            add_field(tree, node, "Spelling", node.word)
            node.word = Text("(") if node.word.equals("#LRB#") else Text(")")
    sort(numbers.begin(), numbers.end())
    cdef int count = numbers.size()
    cdef int first = count > 0 and numbers[0].first == 1
    if first:
        tree._meta["base"] = "1"
    tree._leaves.clear()
    for i in range(count):
        if numbers[i].first != first + i:
            raise tree._error(f"the word number {first + i} is missing, or another is repeated")
        tree._leaves.push_back(numbers[i].second)
    return 0


cdef inline int take_words_behind(Tree tree) except -1:
    cdef size_t i
    words = tree._meta.pop("comment", "").strip(" \t").split(" ")
    if len(words) != tree._leaves.size():
        cause = f"{tree._leaves.size()} numbered leaves, but {len(words)} words behind the tree"
        raise tree._error(cause)
    for i in range(tree._leaves.size()):
        tree._nodes[tree._leaves[i]].word = unescape(
            &tree._pool, tree._pool.keep(view(words[i])), False
        )
    return 0
