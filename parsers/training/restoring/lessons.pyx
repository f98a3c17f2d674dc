"""An outline with the answers for it."""

cimport cython
from cpython.exc cimport PyErr_CheckSignals
from libc.stdint cimport uint32_t
from libc.stdlib cimport abs

from treeconv.parsers.core.noise cimport Noise
from treeconv.parsers.passes.restoring.context cimport Site
from treeconv.parsers.passes.restoring.judge cimport Judge
from treeconv.parsers.passes.restoring.outline cimport (
    NOTHING,
    ROOT,
    Outline,
    Outliner,
    Part,
    label_key,
)
from treeconv.parsers.passes.restoring.walk cimport Addition, Additions, Walk
from treeconv.trees.growing cimport copy_to
from treeconv.trees.phrases cimport Tree

cdef double WITHOUT_LEMMAS = 0.15  # the share of lessons, as other parsers' trees may have none


cdef int head_position(const Part* parts, int at) noexcept:
    while parts[at].head:
        at = parts[at].head
    return parts[at].start


cdef int level(const Part* parts, int at) noexcept:
    """How many phrases above it have its category and its words."""
    cdef int count = 0, above = parts[at].parent
    while parts[above].start == parts[at].start and parts[above].end == parts[at].end:
        count += parts[above].looks.category == parts[at].looks.category
        above = parts[above].parent
    return count


@cython.final
cdef class Lesson:
    """The tree may be a gold one, one without its functions, or a parse."""

    cdef Outline outline
    cdef Additions answers

    def __init__(self, Outliner outliner not None, Tree tree not None):
        outliner.read(tree, &self.outline)

    def __len__(self):
        return self.outline.parts.size()

    def counterpart(self, Lesson gold not None, int node):
        """The part that is most like a gold tree's node, or 0. It has its head or its bounds."""
        cdef const Part* parts = self.outline.parts.data()
        cdef const Part* golds = gold.outline.parts.data()
        cdef int own = ROOT, at, cost, best = NOTHING, least = 1 << 30
        while own < <int>gold.outline.parts.size() and golds[own].node != node:
            own += 1
        if own == ROOT or own == <int>gold.outline.parts.size():
            return ROOT if own == ROOT else NOTHING
        if not golds[own].first:
            return self.outline.words.at(golds[own].start)
        for at in range(ROOT + 1, <int>self.outline.parts.size()):
            if not parts[at].first or parts[at].looks.category != golds[own].looks.category:
                continue
            cost = abs(parts[at].start - golds[own].start) + abs(parts[at].end - golds[own].end)
            if not cost or head_position(parts, at) == head_position(golds, own):
                cost = 8 * cost + abs(level(parts, at) - level(golds, own))
                best, least = (at, cost) if cost < least else (best, least)
        return best

    def add_fragment(self, int phrase, int position, int kind, int identity, list targets):
        """Behind the children that begin within the first `position` words."""
        cdef const Part* parts = self.outline.parts.data()
        cdef int left = self.outline.parts.at(phrase).last
        while parts[left].start > position:
            left = parts[left].before
        self.answers.empties.push_back(
            Addition(Site(phrase, left, NOTHING), kind, identity, self.answers.targets.size())
        )
        for target in targets:
            self.answers.targets.push_back(target)

    def add_edge(self, int phrase, int kind, int target):
        self.answers.edges.push_back(
            Addition(Site(phrase, NOTHING, NOTHING), kind, NOTHING, self.answers.targets.size())
        )
        self.answers.targets.push_back(target)


cdef int follow(Walk walk, Lesson lesson, Judge empties, Judge edges, bint has_lemmas) except -1:
    cdef size_t at
    PyErr_CheckSignals()
    copy_to(walk.outline.parts, lesson.outline.parts)
    copy_to(walk.outline.words, lesson.outline.words)
    for at in range(0 if has_lemmas else walk.outline.parts.size()):
        walk.outline.parts[at].looks.lemma = walk.outline.parts[at].looks.morph = 0
    walk.run(empties, edges, &lesson.answers)


def teach(Walk walk not None, list lessons, Judge empties, Judge edges, Noise noise not None):
    for lesson in lessons:
        noise.draw_salt()
        follow(walk, <Lesson?>lesson, empties, edges, noise.random() >= WITHOUT_LEMMAS)


def linked_labels(Walk walk not None, list lessons, Judge empties, Judge edges):
    """For the key of each label that a link leads to: how often it occurs, and how often so."""
    cdef dict seen = {}, linked = {}
    cdef size_t at
    cdef uint32_t key
    for lesson in lessons:
        follow(walk, <Lesson?>lesson, empties, edges, True)
        for at in range(ROOT + 1, walk.outline.parts.size()):
            key = label_key(&walk.outline.parts[at].looks)
            seen[key] = seen.get(key, 0) + 1
            if walk.contexts[at].user:
                linked[key] = linked.get(key, 0) + 1
    return {label: (seen[label], times) for label, times in linked.items()}
