"""A tree as restoring sees it: the nodes with overt words, their heads, and hashes for texts."""

cimport cython
from libc.string cimport memset

from treeconv.parsers.core.hashing cimport text_key
from treeconv.parsers.features.word_forms cimport composed, folded_in_any_script, may_compose
from treeconv.trees.growing cimport fill, make_room
from treeconv.trees.phrases cimport WORD, Entry
from treeconv.trees.text cimport to_str, view

cdef enum:
    UNKNOWN = 1  # the function of each node in a tree without any
    SUFFIX = 3  # bytes
    MOST_ROLES = 32

cdef Part BLANK
memset(&BLANK, 0, sizeof(Part))


cdef inline uint32_t key_of(Text text) noexcept:
    return text_key(text) if text.size else 0


cdef int read_word(Entry* node, Looks* looks) except -1:
    cdef Text word = node.word
    cdef str spelled
    if may_compose(word):
        spelled = composed(to_str(word))
        word = view(spelled)
    looks.word = folded_in_any_script(word)
    looks.suffix = key_of(word.tail(max(word.size - SUFFIX, 0)))
    looks.lemma, looks.morph, looks.tag = key_of(node.lemma), key_of(node.morph), looks.category


@cython.final
cdef class Outliner:
    def __init__(self, HeadRules rules not None, roles):
        self.rules = rules
        for number, name in enumerate(roles[:MOST_ROLES]):
            self.roles.set(text_key(view(name)), <uint32_t>1 << <int>number)

    cdef uint32_t role_bits(self, uint32_t category, Text function) noexcept:
        cdef uint32_t bits = self.roles.get(category)
        if function.size:
            bits |= self.roles.get(text_key(function.head(function.find(c'-', 1))))
        return bits

    cdef int read(self, Tree tree, Outline* outline) except -1:
        cdef Entry* nodes = tree._nodes.data()
        cdef int count = ROOT + 1, at, own, position = 0
        cdef bint has_functions = False
        cdef Part* part
        cdef Part* above
        self.rules.find(tree, self.head_child)
        make_room(self.part_of, tree._nodes.size())
        cdef int* part_of = self.part_of.data()
        part_of[0] = ROOT
        for at in range(1, <int>tree._nodes.size()):
            part_of[at] = count if nodes[at].words else NOTHING
            count += nodes[at].words > 0
            has_functions |= nodes[at].words and nodes[at].function.size
        fill(outline.parts, count, BLANK)
        fill(outline.words, nodes[0].words + 2, <int>NOTHING)
        cdef Part* parts = outline.parts.data()
        for at in tree._leaves:
            if nodes[at].kind == WORD:
                position += 1
                outline.words[position] = part_of[at]
                parts[part_of[at]].start, parts[part_of[at]].end = position, position + 1
        for at in tree._order:
            own = part_of[at]
            if own <= ROOT:
                continue
            part = &parts[own]
            part.node, part.parent = at, part_of[nodes[at].parent]
            part.looks.category = text_key(nodes[at].category)
            part.looks.function = key_of(nodes[at].function) if has_functions else UNKNOWN
            if nodes[at].kind == WORD:
                read_word(&nodes[at], &part.looks)
            above = &parts[part.parent]
            above.looks.roles |= self.role_bits(part.looks.category, nodes[at].function)
            if above.last:
                parts[above.last].after, part.before = own, above.last
                above.start, above.end = min(above.start, part.start), max(above.end, part.end)
            else:
                above.first, above.start, above.end = own, part.start, part.end
            above.last = own
            if self.head_child[nodes[at].parent] == at:
                above.head = own
                above.looks.word, above.looks.lemma = part.looks.word, part.looks.lemma
                above.looks.tag, above.looks.morph = part.looks.tag, part.looks.morph
                above.looks.suffix = part.looks.suffix
        parts[ROOT].looks.category = ROOT
