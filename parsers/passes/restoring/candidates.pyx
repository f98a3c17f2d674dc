"""Find the nodes that a trace or a secondary edge may be linked to.

They are the nodes that c-command its position, and their nearest descendants.
"""

cimport cython
from libc.stdlib cimport abs
from libc.string cimport memset

from treeconv.parsers.core.focus cimport bucket
from treeconv.parsers.core.hashing cimport mix
from treeconv.parsers.passes.restoring.classifier cimport KEYS
from treeconv.parsers.passes.restoring.context cimport MOST_STEPS, use_of
from treeconv.parsers.passes.restoring.overt_tree cimport NOTHING, ROOT

cdef enum:
    MOST_UP = 14
    MOST_DOWN = 3
    MOST_VISITS = 500


@cython.final
cdef class Candidates:
    """The possible targets of one link.

    The first is NOTHING, and the others follow from near to far.
    """

    def __cinit__(self):
        self.site_features.resize(MOST_CANDIDATES)

    cdef int gather(self, TraceClassifier classifier, const OvertNode* overt_nodes,
                    const NodeContext* contexts, Site site,
                    SiteFeatures* site_features, Link link, int answer) except -1:
        """Collect the candidates for a link from `site`.

        `site_features` must hold the features of that site.
        """
        cdef int top = site.phrase, left = site.left, right = site.right, up, _
        self.classifier, self.overt_nodes, self.contexts, self.site = (
            classifier, overt_nodes, contexts, site
        )
        self.shared, self.link, self.answer, self.visits = site_features, link, answer, 0
        self.position = overt_nodes[left].end if left else overt_nodes[top].start
        memset(&site_features.target, 0, <char*>&site_features.spare - <char*>&site_features.target)
        site_features.kind, site_features.label = link.kind, link.label
        self.site_features[0], self.targets[0], self.count = site_features[0], NOTHING, 1
        self.are_right[0] = answer == NO_TARGET
        if link.is_edge:
            right = overt_nodes[top].first
        for up in range(MOST_UP):
            site_features.top, site_features.up = overt_nodes[top].features, bucket(up)
            for _ in range(MOST_STEPS + MOST_STEPS // 2):
                if left:
                    site_features.branch = overt_nodes[left].features
                    self.visit(left, 1, True)
                if right:
                    site_features.branch = overt_nodes[right].features
                    self.visit(right, 1, False)
                left, right = overt_nodes[left].before, overt_nodes[right].after
                if not (left or right):
                    break
            if top == ROOT:
                break
            if not link.is_edge:
                site_features.branch = overt_nodes[NOTHING].features
                self.consider(top, 0, False)
            if overt_nodes[top].features.category != site_features.via.category:
                site_features.path = mix(site_features.path, overt_nodes[top].features.category)
            if overt_nodes[top].features.function != site_features.via.function:
                site_features.functions = mix(
                    site_features.functions, overt_nodes[top].features.function
                )
            site_features.via = overt_nodes[top].features
            left, right, top = (
                overt_nodes[top].before, overt_nodes[top].after, overt_nodes[top].parent
            )

    cdef int visit(self, int at, int down, bint leftwards) except -1:
        cdef const OvertNode* overt_node = &self.overt_nodes[at]
        cdef int child = overt_node.last if leftwards else overt_node.first
        self.visits += 1
        if self.link.is_edge:
            if overt_node.node >= 0 and overt_node.parent != self.site.phrase and (
                self.contexts[at].user != self.site.phrase
            ):
                self.consider(at, down, leftwards)
        elif overt_node.first or overt_node.node < 0:  # a word has no place for an index
            self.consider(at, down, leftwards)
        while child and down < MOST_DOWN and self.visits < MOST_VISITS:
            self.visit(child, down + 1, leftwards)
            child = self.overt_nodes[child].before if leftwards else self.overt_nodes[child].after

    cdef int consider(self, int at, int down, bint leftwards) except -1:
        cdef const OvertNode* overt_node = &self.overt_nodes[at]
        cdef uint32_t way = 1 + leftwards + 2 * down
        cdef uint32_t[KEYS] keys
        cdef bint is_right = self.contexts[at].identity == self.answer
        cdef int i
        keys[0] = mix(self.link.label, overt_node.features.category)
        keys[1] = mix(keys[0], way)
        keys[2] = mix(keys[1], overt_node.features.function)
        keys[3] = mix(keys[1], self.overt_nodes[overt_node.parent].features.category)
        keys[4] = mix(keys[1], self.shared.path)
        keys[5] = mix(keys[3], self.shared.up)
        if not self.classifier.admits(keys, is_right) or self.count == MOST_CANDIDATES:
            return 0
        cdef SiteFeatures* site_features = &self.site_features[self.count]
        site_features[0] = self.shared[0]
        site_features.target = overt_node.features
        site_features.above = self.overt_nodes[overt_node.parent].features
        site_features.neighbour = (
            self.overt_nodes[overt_node.after if leftwards else overt_node.before].features
        )
        site_features.ending, site_features.way = self.overt_nodes[overt_node.last].features, way
        for i in range(1, self.count):
            if (
                self.site_features[i].target.category == overt_node.features.category
                and self.site_features[i].way == way
            ):
                site_features.rank += site_features.rank < 3
                site_features.label_rank += (
                    site_features.label_rank < 3
                    and self.site_features[i].target.function == overt_node.features.function
                )
        site_features.distance = bucket(
            abs((overt_node.end if leftwards else overt_node.start) - self.position)
        )
        site_features.use = use_of(self.overt_nodes, &self.contexts[at], self.site.phrase)
        site_features.agrees = 1 + (overt_node.features.category == self.link.category) + (
            2 * (overt_node.features.function == self.link.function)
        )
        self.targets[self.count], self.are_right[self.count] = at, is_right
        self.count += 1
