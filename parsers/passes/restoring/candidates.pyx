"""The nodes that a link may lead to: those that command its site, and what lies just below them."""

cimport cython
from libc.stdlib cimport abs
from libc.string cimport memset

from treeconv.parsers.core.focus cimport bucket
from treeconv.parsers.core.hashing cimport mix
from treeconv.parsers.passes.restoring.context cimport REACH, use_of
from treeconv.parsers.passes.restoring.judge cimport KEYS
from treeconv.parsers.passes.restoring.outline cimport NOTHING, ROOT

cdef enum:
    MOST_UP = 14
    MOST_DOWN = 3
    MOST_VISITS = 500


@cython.final
cdef class Candidates:
    """The first is NOTHING, and the others follow from near to far."""

    def __cinit__(self):
        self.clues.resize(MOST_CANDIDATES)

    cdef int gather(self, Judge judge, const Part* parts, const Context* contexts, Site site,
                    Clues* clues, Link link, int answer) except -1:
        """`clues` has those of the site."""
        cdef int top = site.phrase, left = site.left, right = site.right, up, _
        self.judge, self.parts, self.contexts, self.site = judge, parts, contexts, site
        self.shared, self.link, self.answer, self.visits = clues, link, answer, 0
        self.position = parts[left].end if left else parts[top].start
        memset(&clues.target, 0, <char*>&clues.spare - <char*>&clues.target)
        clues.kind, clues.label = link.kind, link.label
        self.clues[0], self.targets[0], self.count = clues[0], NOTHING, 1
        self.are_right[0] = answer == NO_TARGET
        if link.is_edge:
            right = parts[top].first
        for up in range(MOST_UP):
            clues.top, clues.up = parts[top].looks, bucket(up)
            for _ in range(REACH + REACH // 2):
                if left:
                    clues.branch = parts[left].looks
                    self.visit(left, 1, True)
                if right:
                    clues.branch = parts[right].looks
                    self.visit(right, 1, False)
                left, right = parts[left].before, parts[right].after
                if not (left or right):
                    break
            if top == ROOT:
                break
            if not link.is_edge:
                clues.branch = parts[NOTHING].looks
                self.consider(top, 0, False)
            if parts[top].looks.category != clues.via.category:
                clues.path = mix(clues.path, parts[top].looks.category)
            if parts[top].looks.function != clues.via.function:
                clues.functions = mix(clues.functions, parts[top].looks.function)
            clues.via = parts[top].looks
            left, right, top = parts[top].before, parts[top].after, parts[top].parent

    cdef int visit(self, int at, int down, bint leftwards) except -1:
        cdef const Part* part = &self.parts[at]
        cdef int child = part.last if leftwards else part.first
        self.visits += 1
        if self.link.is_edge:
            if part.node >= 0 and part.parent != self.site.phrase and (
                self.contexts[at].user != self.site.phrase
            ):
                self.consider(at, down, leftwards)
        elif part.first or part.node < 0:  # a word has no place for an index
            self.consider(at, down, leftwards)
        while child and down < MOST_DOWN and self.visits < MOST_VISITS:
            self.visit(child, down + 1, leftwards)
            child = self.parts[child].before if leftwards else self.parts[child].after

    cdef int consider(self, int at, int down, bint leftwards) except -1:
        cdef const Part* part = &self.parts[at]
        cdef uint32_t way = 1 + leftwards + 2 * down
        cdef uint32_t[KEYS] keys
        cdef bint is_right = self.contexts[at].identity == self.answer
        cdef int i
        keys[0] = mix(self.link.label, part.looks.category)
        keys[1] = mix(keys[0], way)
        keys[2] = mix(keys[1], part.looks.function)
        keys[3] = mix(keys[1], self.parts[part.parent].looks.category)
        keys[4] = mix(keys[1], self.shared.path)
        keys[5] = mix(keys[3], self.shared.up)
        if not self.judge.admits(keys, is_right) or self.count == MOST_CANDIDATES:
            return 0
        cdef Clues* clues = &self.clues[self.count]
        clues[0] = self.shared[0]
        clues.target, clues.above = part.looks, self.parts[part.parent].looks
        clues.neighbour = self.parts[part.after if leftwards else part.before].looks
        clues.ending, clues.way = self.parts[part.last].looks, way
        for i in range(1, self.count):
            if self.clues[i].target.category == part.looks.category and self.clues[i].way == way:
                clues.rank += clues.rank < 3
                clues.label_rank += (
                    clues.label_rank < 3 and self.clues[i].target.function == part.looks.function
                )
        clues.distance = bucket(abs((part.end if leftwards else part.start) - self.position))
        clues.use = use_of(self.parts, &self.contexts[at], self.site.phrase)
        clues.agrees = 1 + (part.looks.category == self.link.category) + (
            2 * (part.looks.function == self.link.function)
        )
        self.targets[self.count], self.are_right[self.count] = at, is_right
        self.count += 1
