"""Apply head rules. docs/encodings.md describes their syntax."""

from treeconv.trees.phrases cimport WORD, Entry
from treeconv.trees.punctuation cimport is_punctuation
from treeconv.trees.text cimport view
from treeconv.trees.transforms cimport close_gaps

from treeconv.errors import InputError

DIRECTIONS = ("left", "right", "left-any", "right-any")


cdef uint64_t item_key(str item) except? 0:
    """A category's hash, or the complement of a function's."""
    if item.startswith("@") and len(item) > 1:
        item = item[1:]
        return ~view(item).hash(True)
    return view(item).hash(True)


cdef class HeadRules:
    def __init__(self, str text, str name):
        cdef Rule rule
        cdef uint64_t key
        self.text, self.name = text, name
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
                self.items.push_back(item_key(item))
            rule.end = self.items.size()
            if "*" in categories:
                self.general.push_back(rule)
            for key in named if "*" in categories else {view(c).hash(True) for c in categories}:
                self.rules[key].push_back(rule)

    def __reduce__(self):
        return HeadRules, (self.text, self.name)

    def knows(self, str category):
        return self.rules.count(view(category).hash(True)) > 0

    cdef void find(self, Tree tree, vector[int]& head_child) noexcept:
        """Choose a child with an overt word for each phrase that has one; -1 for the rest."""
        cdef int at
        head_child.assign(tree._nodes.size(), -1)
        for at in tree._order:
            if at and tree._nodes[at].words and tree._nodes[at].child >= 0:
                head_child[at] = self.choose(tree, at)

    cdef int choose(self, Tree tree, int phrase) noexcept:
        cdef Entry* nodes = tree._nodes.data()
        cdef int child = nodes[phrase].child, count, i, k, step, item, item_end
        cdef Candidate candidate
        cdef Candidate* tried
        cdef Rule rule
        if nodes[child].sibling < 0:
            return child
        self.candidates.clear()
        while child >= 0:
            if nodes[child].words:
                candidate.node = child
                candidate.category = nodes[child].category.hash(True)
                candidate.function = ~nodes[child].function.hash(True)
                self.candidates.push_back(candidate)
            child = nodes[child].sibling
        count = self.candidates.size()
        if count == 1:
            return self.candidates[0].node
        self.choices += 1
        cdef uint64_t key = nodes[phrase].category.hash(True)
        cdef vector[Rule]* rules = &self.rules[key] if self.rules.count(key) else &self.general
        rule.from_right = False
        for rule in rules[0]:
            if rule.start == rule.end:
                break
            step = rule.end - rule.start if rule.any_item else 1
            item = rule.start
            while item < rule.end:
                item_end = item + step
                for i in range(count):
                    tried = &self.candidates[count - 1 - i if rule.from_right else i]
                    for k in range(item, item_end):
                        if self.items[k] == tried.category or self.items[k] == tried.function:
                            return tried.node
                item = item_end
        self.fallbacks += 1
        for i in range(count):
            child = self.candidates[count - 1 - i if rule.from_right else i].node
            if nodes[child].kind != WORD or not is_punctuation(
                nodes[child].category, nodes[child].word
            ):
                return child
        return self.candidates[0].node

    def made_continuous(self, Tree tree not None, notes):
        """`tree`, or a copy in which the parts of a phrase away from its head are raised."""
        cdef vector[int] head_child
        if tree.first_gap():
            tree = tree.copy()
            self.find(tree, head_child)
            notes.count("nodes reattached to make trees continuous", close_gaps(tree, head_child))
        return tree
