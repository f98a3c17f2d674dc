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
from treeconv.trees.growing cimport fill, grow_to

cdef enum:
    MAX_UNARY = 6
    SIDES = 4  # the ways in which a phrase can have been joined: none, left, right, both
    SEEN_DEPENDENTS = 3  # features tell how many remain on a side, up to this
    FINISHED = -1  # the action of a spine in the beam that has stopped
cdef float BEAM_MARGIN = 4  # nats behind the best spine


@cython.final
cdef class SpineBuilder:
    """Builds each word's spine with a classifier, greedily or with a small beam."""

    def __init__(self, Classifier classifier not None, int width):
        if not 1 <= width <= MAX_SPINE_BEAM:
            raise ValueError("impossible beam")
        self.classifier, self.width = classifier, width
        self.possible.resize(classifier.classes)

    cdef int begin(self, int n) except -1 nogil:
        fill(self.level, n + 1, 0)
        grow_to(self.start, n + 1)
        grow_to(self.height, n + 1)
        self.categories.clear()

    cdef int grow(self, Analysis analysis, int head, const SpineAnswer** answers) except -1 nogil:
        """Build a head's spine over the dependents in `left` and `right`.

        In training, `answers` has the gold label of each word.
        """
        cdef Focus focus
        cdef Options options
        cdef int answer = NO_ANSWER, taught = NO_ANSWER, action
        cdef PartialSpine partial = PartialSpine(
            score=0, left=self.left.size(), right=self.right.size(), height=0, idle=0, joined=NONE,
            sides=0, category=analysis.tokens[head].tag, below=0, spine=0, step=-1, done=False,
        )
        self.trail.clear()
        if self.width > 1 and not answers:
            self.search(analysis, head, &partial)
        while not partial.done:
            if answers:
                answer = self.right_action(&partial, head, answers)
                taught = self.unless_open(head, answer) if answer == STOP else answer
            options = Options(self.possible.data(), self.list_actions(&partial, taught))
            self.set_focus(analysis, &partial, head, &focus)
            action = self.classifier.decide(analysis, &focus, options, taught)
            if analysis.notes_surprisals:
                partial.score -= self.classifier.surprisal(options, action)
            self.act(&partial, answer if answers else action)
        if analysis.notes_surprisals:
            analysis.label_surprisals[head] = -partial.score
        analysis.tokens[head].top, analysis.tokens[head].spine = partial.category, partial.spine
        self.keep(&partial, head)

    cdef int unless_open(self, int word, int answer) noexcept nogil:
        """Return a gold answer about the top of a word's spine, if that is known to be its top."""
        return NO_ANSWER if self.is_open and self.is_open[word] else answer

    cdef int right_action(self, const PartialSpine* partial, int head,
                          const SpineAnswer** answers) noexcept nogil:
        if partial.right and answers[self.right[partial.right - 1]].level < partial.height:
            return JOIN_RIGHT
        if partial.left and answers[self.left[partial.left - 1]].level < partial.height:
            return JOIN_LEFT
        if partial.height < answers[head].height:
            return OPEN + (<const int*>answers[head].steps)[partial.height]
        return STOP

    cdef int list_actions(self, const PartialSpine* partial, int answer) except -1 nogil:
        """Fill `possible` with the valid actions that training saw in such a place, and return
        their number.

        There is always at least one.
        """
        cdef uint32_t place = (
            (partial.left > 0) | (partial.right > 0) << 1 | (partial.height > 0) << 2
            | (partial.sides > 0) << 3
        )
        cdef int start = self.classifier.look_up(mix(partial.category, place), place, answer)
        cdef Options seen = self.classifier.choices.at(start)
        cdef Option* possible = self.possible.data()
        cdef int i, count = 0
        cdef int allowed = (  # a bit for each action, and that of OPEN for all from it on
            (not partial.left and not partial.right) << STOP
            | (partial.left > 0 and partial.height > 0) << JOIN_LEFT
            | (partial.right > 0 and partial.height > 0) << JOIN_RIGHT
            | (partial.idle < MAX_UNARY) << OPEN
        )
        for i in range(seen.count):
            possible[count] = seen.each[i]
            count += allowed >> min(<int>seen.each[i].column, <int>OPEN) & 1
        if not count:
            possible[0] = option_for(
                STOP if not partial.left and not partial.right else OPEN if not partial.height
                else JOIN_RIGHT if partial.right else JOIN_LEFT
            )
        return max(count, 1)

    cdef void set_focus(self, Analysis analysis, const PartialSpine* partial, int head,
                        Focus* focus) noexcept nogil:
        cdef const Slot* slot_of = slots(analysis.state)
        clear_focus(focus)
        focus.node.s3 = (
            slot_of[self.left[partial.left]].first if partial.left < self.left.size() else head
        )
        focus.node.b3 = (
            slot_of[self.right[partial.right]].last if partial.right < self.right.size() else head
        )
        focus.node.s0, focus.node.x0 = head, partial.joined
        focus.node.s1 = self.left[partial.left - 1] if partial.left else NONE
        focus.node.s2 = self.left[partial.left - 2] if partial.left > 1 else NONE
        focus.node.b0 = self.right[partial.right - 1] if partial.right else NONE
        focus.node.b1 = self.right[partial.right - 2] if partial.right > 1 else NONE
        focus.value.v0, focus.value.v1 = SIDES * partial.category + partial.sides, partial.below
        focus.value.v2 = (
            (SEEN_DEPENDENTS + 1) * min(partial.left, <int>SEEN_DEPENDENTS)
            + min(partial.right, <int>SEEN_DEPENDENTS)
        )
        focus.value.v3 = partial.spine

    cdef int act(self, PartialSpine* partial, int action) except -1 nogil:
        self.trail.push_back(Action(partial.step, action))
        partial.step = self.trail.size() - 1
        if action == STOP:
            partial.done = True
        elif action >= OPEN:
            partial.below, partial.category = SIDES * partial.category + partial.sides, action
            partial.spine = mix(partial.spine, action)
            partial.height += 1
            partial.idle += 1
            partial.sides, partial.joined = 0, NONE
        else:
            partial.left -= action == JOIN_LEFT
            partial.right -= action == JOIN_RIGHT
            partial.joined = (
                self.left[partial.left] if action == JOIN_LEFT else self.right[partial.right]
            )
            partial.sides |= action
            partial.idle = 0

    cdef int search(self, Analysis analysis, int head, PartialSpine* start) except -1 nogil:
        """Replace `start` by the most probable whole spine that a beam finds."""
        cdef PartialSpine[MAX_SPINE_BEAM] beam, following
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
                if beam[i].score < beam[0].score - BEAM_MARGIN:
                    break
                options = Options(&finished, 1)
                if not beam[i].done:
                    options = Options(self.possible.data(), self.list_actions(&beam[i], NO_ANSWER))
                if options.count > 1:
                    self.set_focus(analysis, &beam[i], head, &focus)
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

    cdef int keep(self, PartialSpine* partial, int head) except -1 nogil:
        """Undo a finished spine's actions, and note its categories and its dependents' levels."""
        cdef int action
        self.start[head], self.height[head] = self.categories.size(), partial.height
        self.categories.resize(self.categories.size() + partial.height)
        while partial.step >= 0:
            action, partial.step = self.trail[partial.step].action, self.trail[partial.step].before
            if action >= OPEN:
                partial.height -= 1
                self.categories[self.start[head] + partial.height] = action - OPEN
            elif action == JOIN_LEFT:
                self.level[self.left[partial.left]] = partial.height - 1
                partial.left += 1
            elif action == JOIN_RIGHT:
                self.level[self.right[partial.right]] = partial.height - 1
                partial.right += 1
