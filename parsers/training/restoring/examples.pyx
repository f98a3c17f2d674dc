"""Training examples for restoring: a tree without its empty elements, and the gold additions."""

cimport cython
from cpython.exc cimport PyErr_CheckSignals
from libc.stdint cimport uint32_t
from libc.stdlib cimport abs

from treeconv.parsers.core.random_state cimport RandomState
from treeconv.parsers.passes.restoring.classifier cimport TraceClassifier
from treeconv.parsers.passes.restoring.context cimport Site
from treeconv.parsers.passes.restoring.overt_tree cimport (
    NOTHING,
    ROOT,
    OvertTree,
    OvertTreeBuilder,
    OvertNode,
    label_key,
)
from treeconv.parsers.passes.restoring.walk cimport Addition, Additions, Walk
from treeconv.trees.growing cimport copy_to
from treeconv.trees.phrases cimport Tree

cdef double WITHOUT_LEMMAS = 0.15  # the share of lessons, as other parsers' trees may have none


cdef int head_position(const OvertNode* overt_nodes, int at) noexcept:
    while overt_nodes[at].head:
        at = overt_nodes[at].head
    return overt_nodes[at].start


cdef int level(const OvertNode* overt_nodes, int at) noexcept:
    """Return how many phrases above it have its category and its words."""
    cdef int count = 0, above = overt_nodes[at].parent
    while (
        overt_nodes[above].start == overt_nodes[at].start
        and overt_nodes[above].end == overt_nodes[at].end
    ):
        count += overt_nodes[above].features.category == overt_nodes[at].features.category
        above = overt_nodes[above].parent
    return count


@cython.final
cdef class RestoringExample:
    """One training tree with its gold additions.

    It is a gold tree, one without functions, or a parse.
    """

    cdef OvertTree overt_tree
    cdef Additions answers

    def __init__(self, OvertTreeBuilder tree_builder not None, Tree tree not None):
        tree_builder.read(tree, &self.overt_tree)

    def __len__(self):
        return self.overt_tree.overt_nodes.size()

    def counterpart(self, RestoringExample gold not None, int node):
        """Return the node that is most like a gold tree's node, or 0.

        It has the same head or the same span.
        """
        cdef const OvertNode* overt_nodes = self.overt_tree.overt_nodes.data()
        cdef const OvertNode* gold_nodes = gold.overt_tree.overt_nodes.data()
        cdef int gold_node = ROOT, at, cost, best = NOTHING, least = 1 << 30
        while (
            gold_node < <int>gold.overt_tree.overt_nodes.size()
            and gold_nodes[gold_node].node != node
        ):
            gold_node += 1
        if gold_node == ROOT or gold_node == <int>gold.overt_tree.overt_nodes.size():
            return ROOT if gold_node == ROOT else NOTHING
        if not gold_nodes[gold_node].first:
            return self.overt_tree.words.at(gold_nodes[gold_node].start)
        for at in range(ROOT + 1, <int>self.overt_tree.overt_nodes.size()):
            if (
                not overt_nodes[at].first
                or overt_nodes[at].features.category != gold_nodes[gold_node].features.category
            ):
                continue
            cost = abs(
                overt_nodes[at].start - gold_nodes[gold_node].start
            ) + abs(overt_nodes[at].end - gold_nodes[gold_node].end)
            if not cost or head_position(overt_nodes, at) == head_position(gold_nodes, gold_node):
                cost = 8 * cost + abs(level(overt_nodes, at) - level(gold_nodes, gold_node))
                best, least = (at, cost) if cost < least else (best, least)
        return best

    def add_fragment(self, int phrase, int position, int kind, int identity, list targets):
        """Add a gold fragment to a phrase, behind the children that begin within the first
        `position` words.
        """
        cdef const OvertNode* overt_nodes = self.overt_tree.overt_nodes.data()
        cdef int left = self.overt_tree.overt_nodes.at(phrase).last
        while overt_nodes[left].start > position:
            left = overt_nodes[left].before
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


cdef int follow(
    Walk walk, RestoringExample example, TraceClassifier empties, TraceClassifier edges,
    bint has_lemmas
) except -1:
    cdef size_t at
    PyErr_CheckSignals()
    copy_to(walk.overt_tree.overt_nodes, example.overt_tree.overt_nodes)
    copy_to(walk.overt_tree.words, example.overt_tree.words)
    for at in range(0 if has_lemmas else walk.overt_tree.overt_nodes.size()):
        walk.overt_tree.overt_nodes[at].features.lemma = 0
        walk.overt_tree.overt_nodes[at].features.morph = 0
    walk.run(empties, edges, &example.answers)


def learn_from(
    Walk walk not None, list examples, TraceClassifier empties, TraceClassifier edges,
    RandomState random_state not None
):
    for example in examples:
        random_state.draw_dropout_seed()
        follow(
            walk, <RestoringExample?>example, empties, edges,
            random_state.random() >= WITHOUT_LEMMAS
        )


def linked_labels(
    Walk walk not None, list examples, TraceClassifier empties, TraceClassifier edges
):
    """Return, for each label that a link leads to, how often it occurs and how often it
    is linked.
    """
    cdef dict seen = {}, linked = {}
    cdef size_t at
    cdef uint32_t key
    for example in examples:
        follow(walk, <RestoringExample?>example, empties, edges, True)
        for at in range(ROOT + 1, walk.overt_tree.overt_nodes.size()):
            key = label_key(&walk.overt_tree.overt_nodes[at].features)
            seen[key] = seen.get(key, 0) + 1
            if walk.contexts[at].user:
                linked[key] = linked.get(key, 0) + 1
    return {label: (seen[label], times) for label, times in linked.items()}
