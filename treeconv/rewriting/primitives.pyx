"""What rewriting asks of a phrase-structure tree at every edit, and so is compiled.

Labels are read and set as a bracket file spells them.
"""

from libcpp.unordered_map cimport unordered_map

from treeconv.formats.brackets.labels cimport is_paren_tag, split_label
from treeconv.querying.view cimport put_whole_label
from treeconv.trees.editing cimport copy_to_pool, fields_of, set_fields
from treeconv.trees.empties cimport find_index_users, without_index
from treeconv.trees.escapes cimport unescape
from treeconv.trees.nodes cimport Node, node_view
from treeconv.trees.phrases cimport PHRASE, WORD, NodeData, Tree
from treeconv.trees.text cimport Buffer, Pool, Text, to_str, view

from treeconv.trees.node_editing import ROOT_LABELS


def whole_label(Node node not None):
    """Return a label with its functions and indices in the order that its file has."""
    cdef Buffer out
    put_whole_label(&out, node.entry())
    return to_str(out.text())


def unescaped(str text not None):
    """Return a word or a label as a reader of brackets stores it, with `(` for `-LRB-`."""
    cdef Pool pool
    return to_str(unescape(&pool, view(text), True))


def set_phrase_label(Node node not None, str label not None):
    """Give a phrase the category, functions and indices that a reader would find in this label."""
    cdef Tree tree = node.tree
    cdef NodeData* stored = node.entry()
    cdef Text text = copy_to_pool(tree, label)
    assert stored.kind == PHRASE
    if not is_paren_tag(text):
        text = unescape(&tree._pool, text, True)
    stored.function = stored.index = Text()
    cdef bint is_in_order = split_label(&tree._pool, text, stored)
    tree._is_edited, tree._heads = True, None
    if stored.extra.size or not is_in_order:
        fields = fields_of(tree, node.at())
        fields.pop("Spelling", None)
        set_fields(tree, node.at(), fields if is_in_order else fields | {"Spelling": to_str(text)})


def set_plain_tag(Node node not None, str tag not None):
    """Set the tag of an ordinary word in brackets, if nothing else can depend on it.

    Return whether that was so.
    """
    cdef NodeData* stored = node.entry()
    if stored.kind != WORD or stored.extra.size or stored.function.size or "-" in tag or (
        tag == "CODE" or stored.word.starts("*") or stored.word.equals("0")
    ):
        return False
    stored.category = copy_to_pool(node.tree, tag)
    node.tree._is_edited, node.tree._heads = True, None
    return True


cdef int final_number(Text text) noexcept:
    return text.tail(min(without_index(text).size + 1, text.size)).number()


def next_index(Tree tree not None, int last):
    """Return the index that Tsurgeon would give after `last`, or the next that no node has.

    Tsurgeon counts on from the highest number that ends a label or a word, as in `IL-2`.
    """
    cdef unordered_map[int, int] users
    cdef Buffer label
    cdef size_t at
    for at in range(tree._nodes.size()):
        label.clear()
        put_whole_label(&label, &tree._nodes[at])
        last = max(last, final_number(label.text()), final_number(tree._nodes[at].word))
    find_index_users(tree, users)
    last += 1
    while users.count(last):
        last += 1
    return last


def has_wrapper(Tree tree not None):
    """Return whether the root has only one child, which a reader would take for the root."""
    cdef int top = tree._nodes[0].child
    if top < 0 or tree._nodes[top].sibling >= 0 or tree._nodes[top].child < 0:
        return False
    return whole_label(node_view(tree, top)) in ROOT_LABELS


def loose_ends(Tree tree not None):
    """Return how many indices only one node has, and how many phrases have no children."""
    cdef unordered_map[int, int] users
    cdef int at, lone = 0, childless = 0
    find_index_users(tree, users)
    for user in users:
        lone += user.second >= 0 and tree._nodes[user.second].kind != WORD
    for at in tree._leaves:
        childless += tree._nodes[at].kind == PHRASE
    return lone, childless


def highest_with_same_leaves(Node node not None):
    """Return the highest node that has no other leaves than this one."""
    cdef int at = node.at()
    cdef NodeData* nodes = node.tree._nodes.data()
    while at and nodes[nodes[at].parent].leaves == nodes[at].leaves:
        at = nodes[at].parent
    return node_view(node.tree, at)
