"""Apply head rules. docs/encodings.md describes their syntax."""

cimport cython
from cython.operator cimport dereference as deref

from treeconv.trees.growing cimport copy_to, entry, fill
from treeconv.trees.phrases cimport WORD, NodeData
from treeconv.trees.punctuation cimport is_punctuation
from treeconv.trees.text cimport Text, view
from treeconv.trees.transforms cimport close_gaps

from treeconv.errors import InputError

DIRECTIONS = ("left", "right", "left-any", "right-any")


cdef Item parsed_item(str text) except *:
    cdef bint is_function = text.startswith("@") and len(text) > 1
    cdef bint is_prefix = text.endswith("*") and text[:1].isalnum()
    text = text[is_function:len(text) - is_prefix]
    cdef uint64_t key = view(text).hash(True)
    cdef Text name = view(text)
    return Item(~key if is_function else key, name.size if is_prefix else 0, name.data[0] | 32)


cdef int mark_content(Tree tree, vector[char]& content) except -1:
    """Mark the nodes that hold an overt word other than punctuation."""
    cdef NodeData* nodes = tree._nodes.data()
    cdef int at
    fill(content, tree._nodes.size(), False)
    for at in tree._leaves:
        if nodes[at].kind == WORD and not is_punctuation(nodes[at].category, nodes[at].word):
            while at >= 0 and not content[at]:
                content[at] = True
                at = nodes[at].parent


cdef inline uint64_t bit_for(uint64_t key) noexcept:
    return <uint64_t>1 << (key & 63)


cdef inline bint matches(Item item, Candidate* candidate, NodeData* nodes) noexcept:
    if not item.prefix:
        return item.key == candidate.category or item.key == candidate.function
    cdef Text category = nodes[candidate.node].category
    return category.size >= item.prefix and category.data[0] | 32 == item.initial and (
        category.head(item.prefix).hash(True) == item.key
    )


@cython.final
cdef class HeadRules:
    """A compiled set of head rules.

    Punctuation heads only a phrase that holds nothing else. `for_parser` lets it head where a rule
    names its tag: a parser's internal arcs are never shown, and an opening bracket tells it early
    what follows.
    """

    def __init__(self, str text, str name, bint for_parser=False):
        cdef Rule rule
        cdef uint64_t key
        self.text, self.name, self.for_parser = text, name, for_parser
        parsed = []
        for number, line in enumerate(text.split("\n"), 1):
            fields = line.split()
            if not fields or fields[0].startswith("#"):
                continue
            if len(fields) < 2 or fields[1] not in DIRECTIONS:
                cause = f"expected a category and then one of {', '.join(DIRECTIONS)}"
                raise InputError(cause, name, number)
            parsed.append((fields[0].split(","), fields[1], fields[2:]))
        named = {view(name).hash(True) for entry in parsed for name in entry[0] if name != "*"}
        for categories, direction, items in parsed:
            rule.from_right = direction.startswith("right")
            rule.any_item = direction.endswith("any")
            rule.start = self.items.size()
            for item in items:
                self.items.push_back(parsed_item(item))
            rule.end = self.items.size()
            if "*" in categories:
                self.general.push_back(rule)
            for key in named if "*" in categories else {view(c).hash(True) for c in categories}:
                entry(self.rules, key).push_back(rule)

    def __reduce__(self):
        return HeadRules, (self.text, self.name, self.for_parser)

    def copy(self):
        """Return the same rules, with counters and scratch memory of their own."""
        cdef HeadRules other = HeadRules.__new__(HeadRules)
        other.text, other.name, other.for_parser = self.text, self.name, self.for_parser
        copy_to(other.items, self.items)
        copy_to(other.general, self.general)
        copy_to(other.rules, self.rules)
        return other

    def knows(self, str category):
        return self.rules.count(view(category).hash(True)) > 0

    cdef int find(self, Tree tree, vector[int]& head_child) except -1:
        """Set the head child of each phrase that has an overt word, and -1 for all other nodes."""
        cdef int at
        fill(head_child, tree._nodes.size(), -1)
        mark_content(tree, self.content)
        for at in tree._order:
            if at and tree._nodes[at].words and tree._nodes[at].child >= 0:
                head_child[at] = self.choose(tree, at)

    cdef int choose(self, Tree tree, int phrase) except? -1:
        """Return the child that heads a phrase."""
        cdef NodeData* nodes = tree._nodes.data()
        cdef int child = nodes[phrase].child, count, i, k, step, item, item_end
        cdef Candidate candidate
        cdef Candidate* tried
        cdef const Item* items = self.items.data()
        cdef Rule rule
        if nodes[child].sibling < 0:
            return child
        cdef uint64_t present = 0  # a bit for each candidate's keys, to skip most items at once
        self.candidates.clear()
        while child >= 0:
            if self.content[child] or (nodes[child].words and (
                not self.content[phrase] or (self.for_parser and nodes[child].kind == WORD)
            )):
                candidate.node = child
                candidate.category = nodes[child].category.hash(True)
                candidate.function = ~nodes[child].function.hash(True)
                if self.content[child] != self.content[phrase]:
                    candidate.function = 0
                self.candidates.push_back(candidate)
                present |= bit_for(candidate.category) | bit_for(candidate.function)
            child = nodes[child].sibling
        count = self.candidates.size()
        if count == 1:
            return self.candidates[0].node
        self.choices += 1
        cdef uint64_t key = nodes[phrase].category.hash(True)
        found = self.rules.find(key)
        cdef vector[Rule]* rules = (
            &self.general if found == self.rules.end() else &deref(found).second
        )
        rule.from_right = False
        for rule in rules[0]:
            if rule.start == rule.end:
                break
            step = rule.end - rule.start if rule.any_item else 1
            item = rule.start
            while item < rule.end:
                item_end = item + step
                if step == 1 and not (items[item].prefix or present & bit_for(items[item].key)):
                    item = item_end
                    continue
                for i in range(count):
                    tried = &self.candidates[count - 1 - i if rule.from_right else i]
                    for k in range(item, item_end):
                        if matches(items[k], tried, nodes):
                            return tried.node
                item = item_end
        self.fallbacks += 1
        for i in range(count):
            child = self.candidates[count - 1 - i if rule.from_right else i].node
            if self.content[child] == self.content[phrase]:
                break
        return child

    def head_children(self, Tree tree not None):
        """Return the head child of each node, as `find_with_root` sets it."""
        cdef vector[int] head_child
        self.find_with_root(tree, head_child)
        return head_child

    cdef int find_with_root(self, Tree tree, vector[int]& head_child) except -1:
        """Do as `find`, and give the root its first child with the most words as its head.

        Punctuation is passed over.
        """
        cdef NodeData* nodes = tree._nodes.data()
        cdef int child = nodes[0].child, most = 0
        self.find(tree, head_child)
        while child >= 0:
            if nodes[child].words > most and self.content[child] == self.content[0]:
                head_child[0], most = child, nodes[child].words
            child = nodes[child].sibling
        return 0

    def made_continuous(self, Tree tree not None, notes):
        """Return `tree`, or a copy in which the parts of a phrase away from its head are raised."""
        cdef vector[int] head_child
        if tree.first_gap():
            tree = tree.copy()
            self.find(tree, head_child)
            notes.count("nodes reattached to make trees continuous", close_gaps(tree, head_child))
        return tree
