"""The view of a tree that restoring works on: its nodes with overt words, their heads, and hashed
labels.
"""

cimport cython
from libc.string cimport memset

from treeconv.parsers.core.hashing cimport text_key
from treeconv.parsers.features.word_forms cimport (
    normalized_form,
    folded_in_any_script,
    needs_normalizing,
)
from treeconv.trees.growing cimport fill, grow_to
from treeconv.trees.phrases cimport WORD, NodeData
from treeconv.trees.text cimport to_str, view

cdef enum:
    UNKNOWN = 1  # the function of each node in a tree without any
    SUFFIX = 3  # bytes
    MOST_ROLES = 32

cdef OvertNode BLANK
memset(&BLANK, 0, sizeof(OvertNode))


cdef inline uint32_t key_of(Text text) noexcept:
    return text_key(text) if text.size else 0


cdef int read_word(NodeData* node, NodeFeatures* features) except -1:
    cdef Text word = node.word
    cdef str spelled
    if needs_normalizing(word):
        spelled = normalized_form(to_str(word))
        word = view(spelled)
    features.word = folded_in_any_script(word, False)
    features.suffix = key_of(word.tail(max(word.size - SUFFIX, 0)))
    features.lemma, features.morph, features.tag = key_of(
        node.lemma
    ), key_of(node.morph), features.category


@cython.final
cdef class OvertTreeBuilder:
    """Builds the restorer's view of a tree, which has only the nodes with overt words."""

    def __init__(self, HeadRules rules not None, roles):
        self.rules = rules
        for number, name in enumerate(roles[:MOST_ROLES]):
            self.roles.set(text_key(view(name)), <uint32_t>1 << <int>number)

    cdef uint32_t role_bits(self, uint32_t category, Text function) noexcept:
        cdef uint32_t bits = self.roles.get(category)
        if function.size:
            bits |= self.roles.get(text_key(function.head(function.find(c'-', 1))))
        return bits

    cdef int read(self, Tree tree, OvertTree* overt_tree) except -1:
        cdef NodeData* nodes = tree._nodes.data()
        cdef int count = ROOT + 1, at, number, position = 0
        cdef bint has_functions = False
        cdef OvertNode* overt_node
        cdef OvertNode* above
        self.rules.find(tree, self.head_child)
        grow_to(self.overt_number, tree._nodes.size())
        cdef int* overt_number = self.overt_number.data()
        overt_number[0] = ROOT
        for at in range(1, <int>tree._nodes.size()):
            overt_number[at] = count if nodes[at].words else NOTHING
            count += nodes[at].words > 0
            has_functions |= nodes[at].words and nodes[at].function.size
        fill(overt_tree.overt_nodes, count, BLANK)
        fill(overt_tree.words, nodes[0].words + 2, <int>NOTHING)
        cdef OvertNode* overt_nodes = overt_tree.overt_nodes.data()
        for at in tree._leaves:
            if nodes[at].kind == WORD:
                position += 1
                overt_tree.words[position] = overt_number[at]
                overt_nodes[overt_number[at]].start = position
                overt_nodes[overt_number[at]].end = position + 1
        for at in tree._order:
            number = overt_number[at]
            if number <= ROOT:
                continue
            overt_node = &overt_nodes[number]
            overt_node.node, overt_node.parent = at, overt_number[nodes[at].parent]
            overt_node.features.category = text_key(nodes[at].category)
            overt_node.features.function = key_of(nodes[at].function) if has_functions else UNKNOWN
            if nodes[at].kind == WORD:
                read_word(&nodes[at], &overt_node.features)
            above = &overt_nodes[overt_node.parent]
            above.features.roles |= self.role_bits(overt_node.features.category, nodes[at].function)
            if above.last:
                overt_nodes[above.last].after, overt_node.before = number, above.last
                above.start, above.end = min(
                    above.start, overt_node.start
                ), max(above.end, overt_node.end)
            else:
                above.first, above.start, above.end = number, overt_node.start, overt_node.end
            above.last = number
            if self.head_child[nodes[at].parent] == at:
                above.head = number
                above.features.word, above.features.lemma = (
                    overt_node.features.word, overt_node.features.lemma
                )
                above.features.tag, above.features.morph = (
                    overt_node.features.tag, overt_node.features.morph
                )
                above.features.suffix = overt_node.features.suffix
        overt_nodes[ROOT].features.category = ROOT
