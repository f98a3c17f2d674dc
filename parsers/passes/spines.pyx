"""Grow a word's spine, the phrases that it heads, from the inside out.

Each action joins the next dependent on either side to the current phrase, opens a new phrase, or
stops. So the level at which a dependent joins exists, and never falls outwards.
"""

cimport cython
from libc.math cimport expf, logf

from treeconv.parsers.core.focus cimport clear_focus
from treeconv.parsers.core.hashing cimport mix
from treeconv.parsers.core.state cimport NONE, Slot, slots
from treeconv.parsers.passes.classifier cimport NO_ANSWER, option_for
from treeconv.parsers.scorers.base cimport SCALE, Options
from treeconv.trees.growing cimport fill, make_room

cdef enum:
    MAX_UNARY = 6
    SIDES = 4  # the ways in which a phrase can have been joined: none, left, right, both
    SEEN_DEPENDENTS = 3  # features tell how many remain on a side, up to this
    FINISHED = -1  # the action of a spine in the beam that has stopped
cdef float HOPELESS = 4  # nats behind the best spine


@cython.final
cdef class SpineGrower:
    def __init__(self, Classifier classifier not None, int width):
        if not 1 <= width <= MAX_SPINE_BEAM:
            raise ValueError("impossible beam")
        self.classifier, self.width = classifier, width
        self.possible.resize(classifier.classes)

    cdef int begin(self, int n) except -1 nogil:
        fill(self.level, n + 1, 0)
        make_room(self.start, n + 1)
        make_room(self.height, n + 1)
        self.categories.clear()

    cdef int grow(self, Analysis analysis, int head, const SpineAnswer** answers) except -1 nogil:
        """Over the dependents in `left` and `right`. In training, `answers` has each word's."""
        cdef Focus focus
        cdef Options options
        cdef int answer = NO_ANSWER, action
        cdef Growth g = Growth(
            score=0, left=self.left.size(), right=self.right.size(), height=0, idle=0, joined=NONE,
            sides=0, category=analysis.tokens[head].tag, below=0, spine=0, step=-1, done=False,
        )
        self.trail.clear()
        if self.width > 1 and not answers:
            self.search(analysis, head, &g)
        while not g.done:
            if answers:
                answer = self.right_action(&g, head, answers)
            options = Options(self.possible.data(), self.list_actions(&g, answer))
            self.look(analysis, &g, head, &focus)
            action = self.classifier.decide(analysis, &focus, options, answer)
            self.act(&g, answer if answers else action)
        analysis.tokens[head].top, analysis.tokens[head].spine = g.category, g.spine
        self.keep(&g, head)

    cdef int right_action(self, const Growth* g, int head,
                          const SpineAnswer** answers) noexcept nogil:
        if g.right and answers[self.right[g.right - 1]].level < g.height:
            return JOIN_RIGHT
        if g.left and answers[self.left[g.left - 1]].level < g.height:
            return JOIN_LEFT
        if g.height < answers[head].height:
            return OPEN + (<const int*>answers[head].steps)[g.height]
        return STOP

    cdef int list_actions(self, const Growth* g, int answer) except -1 nogil:
        """Fill `possible` from those that training saw in such a place; there is at least one."""
        cdef uint32_t place = (
            (g.left > 0) | (g.right > 0) << 1 | (g.height > 0) << 2 | (g.sides > 0) << 3
        )
        cdef int start = self.classifier.look_up(mix(g.category, place), place, answer)
        cdef Options seen = self.classifier.choices.at(start)
        cdef Option* possible = self.possible.data()
        cdef int i, count = 0
        cdef int allowed = (  # a bit for each action, and that of OPEN for all from it on
            (not g.left and not g.right) << STOP | (g.left > 0 and g.height > 0) << JOIN_LEFT
            | (g.right > 0 and g.height > 0) << JOIN_RIGHT | (g.idle < MAX_UNARY) << OPEN
        )
        for i in range(seen.count):
            possible[count] = seen.each[i]
            count += allowed >> min(<int>seen.each[i].column, <int>OPEN) & 1
        if not count:
            possible[0] = option_for(
                STOP if not g.left and not g.right else OPEN if not g.height
                else JOIN_RIGHT if g.right else JOIN_LEFT
            )
        return max(count, 1)

    cdef void look(self, Analysis analysis, const Growth* g, int head,
                   Focus* focus) noexcept nogil:
        cdef const Slot* w = slots(analysis.state)
        clear_focus(focus)
        focus.node.s3 = w[self.left[g.left]].first if g.left < self.left.size() else head
        focus.node.b3 = w[self.right[g.right]].last if g.right < self.right.size() else head
        focus.node.s0, focus.node.x0 = head, g.joined
        focus.node.s1 = self.left[g.left - 1] if g.left else NONE
        focus.node.s2 = self.left[g.left - 2] if g.left > 1 else NONE
        focus.node.b0 = self.right[g.right - 1] if g.right else NONE
        focus.node.b1 = self.right[g.right - 2] if g.right > 1 else NONE
        focus.value.v0, focus.value.v1 = SIDES * g.category + g.sides, g.below
        focus.value.v2 = (
            (SEEN_DEPENDENTS + 1) * min(g.left, <int>SEEN_DEPENDENTS)
            + min(g.right, <int>SEEN_DEPENDENTS)
        )
        focus.value.v3 = g.spine

    cdef int act(self, Growth* g, int action) except -1 nogil:
        self.trail.push_back(Action(g.step, action))
        g.step = self.trail.size() - 1
        if action == STOP:
            g.done = True
        elif action >= OPEN:
            g.below, g.category = SIDES * g.category + g.sides, action
            g.spine = mix(g.spine, action)
            g.height += 1
            g.idle += 1
            g.sides, g.joined = 0, NONE
        else:
            g.left -= action == JOIN_LEFT
            g.right -= action == JOIN_RIGHT
            g.joined = self.left[g.left] if action == JOIN_LEFT else self.right[g.right]
            g.sides |= action
            g.idle = 0

    cdef int search(self, Analysis analysis, int head, Growth* start) except -1 nogil:
        """Replace `start` by the most probable whole spine that a beam finds."""
        cdef Growth[MAX_SPINE_BEAM] beam, following
        cdef int[MAX_SPINE_BEAM] chosen
        cdef int size = 1, count, i, k, at, action
        cdef float top = 0, mass, score
        cdef const float* scores = self.classifier.scores.data()
        cdef Option finished = option_for(FINISHED)
        cdef Options options
        cdef Focus focus
        beam[0] = start[0]
        while not beam[0].done:
            count = 0
            for i in range(size):
                if beam[i].score < beam[0].score - HOPELESS:
                    break
                options = Options(&finished, 1)
                if not beam[i].done:
                    options = Options(self.possible.data(), self.list_actions(&beam[i], NO_ANSWER))
                if options.count > 1:
                    self.look(analysis, &beam[i], head, &focus)
                    top, mass = scores[self.classifier.best(analysis, &focus, options)], 0
                    for k in range(options.count):
                        mass += expf((scores[options.each[k].column] - top) / SCALE)
                    top = top / SCALE + logf(mass)
                for k in range(options.count):
                    score, action = beam[i].score, options.each[k].column
                    if options.count > 1:
                        score += scores[action] / SCALE - top
                    if count == self.width and score <= following[count - 1].score:
                        continue
                    count = min(count + 1, self.width)
                    at = count - 1
                    while at and following[at - 1].score < score:
                        following[at], chosen[at] = following[at - 1], chosen[at - 1]
                        at -= 1
                    following[at], chosen[at] = beam[i], action
                    following[at].score = score
            size = count
            for i in range(size):
                beam[i] = following[i]
                if chosen[i] != FINISHED:
                    self.act(&beam[i], chosen[i])
        start[0] = beam[0]
        if analysis.decisions is not None and size > 1:
            if analysis.decisions.overrules(beam[0].score, beam[0].score - beam[1].score):
                start[0] = beam[1]

    cdef int keep(self, Growth* g, int head) except -1 nogil:
        """Undo a finished spine's actions, and note its categories and its dependents' levels."""
        cdef int action
        self.start[head], self.height[head] = self.categories.size(), g.height
        self.categories.resize(self.categories.size() + g.height)
        while g.step >= 0:
            action, g.step = self.trail[g.step].action, self.trail[g.step].before
            if action >= OPEN:
                g.height -= 1
                self.categories[self.start[head] + g.height] = action - OPEN
            elif action == JOIN_LEFT:
                self.level[self.left[g.left]] = g.height - 1
                g.left += 1
            elif action == JOIN_RIGHT:
                self.level[self.right[g.right]] = g.height - 1
                g.right += 1
