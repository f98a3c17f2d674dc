"""Label a finished dependency tree with spines, one sublabel at a time.

Bottom-up, each head first sets aside the dependents that belong to the root. It then grows its
spine from the inside out: it joins the next dependent on either side to the current phrase, opens
a new phrase, or stops. So levels exist and never fall outwards. Functions come last.
"""

cimport cython
from libc.math cimport expf, logf
from libc.stdint cimport uint32_t
from libcpp.vector cimport vector

from treeconv.parsers.classifier cimport Classifier
from treeconv.parsers.labeller cimport Labeller, set_tree
from treeconv.parsers.lexicon cimport Example
from treeconv.parsers.state cimport (
    B0,
    B1,
    DISTANCE,
    FUNCTION,
    HISTORY,
    NONE,
    S0,
    S1,
    S2,
    SPINE,
    TAG,
    TOP,
    V0,
    V1,
    V2,
    V3,
    X0,
    Focus,
    Slot,
    clear_focus,
    distance,
    mix,
    slots,
)
from treeconv.parsers.weights cimport SCALE
from treeconv.parsers.workspace cimport Workspace
from treeconv.trees.dependencies cimport Row
from treeconv.trees.text cimport Buffer, Pool

cdef enum:  # actions; opening category c is OPEN + c
    STOP
    JOIN_LEFT
    JOIN_RIGHT
    OPEN

cdef enum:
    FLOATING = -1
    MAX_UNARY = 6
    MAX_WIDTH = 8
    MAX_CATEGORIES = 1000


cdef struct Growth:  # a spine in the making
    float score
    int left  # how many dependents remain on each side
    int right
    int height
    int idle  # phrases opened since a dependent last joined
    int joined  # the last dependent to join the current phrase
    int sides  # which sides have joined it
    uint32_t category
    uint32_t below
    uint32_t spine
    int step  # its last action in Sheet.trail
    bint done


cdef struct Sheet:  # one sentence's results
    vector[int] level, function, start, size  # by word
    vector[int] categories, edges  # by step of a spine
    vector[int] left, right  # the current head's dependents, outermost first
    vector[int] trail  # pairs of an earlier place in it and an action


@cython.final
cdef class SpineLabeller(Labeller):
    """`table` has, for each label of the training data: level, function, size of the spine, its
    categories and its edges.
    """

    cdef Classifier floats, spines, functions
    cdef int width, category_count
    cdef vector[vector[int]] table

    def __init__(self, dict classifiers, categories, functions, int width, table=()):
        super().__init__(classifiers, [*categories, *functions])
        self.floats, self.spines = classifiers["floats"], classifiers["spines"]
        self.functions = classifiers["functions"]
        self.width, self.category_count, self.table = width, len(categories), table
        sizes = self.floats.classes, self.spines.classes - OPEN, self.functions.classes
        if sizes != (2, len(categories), len(functions)) or not (
            1 <= width <= MAX_WIDTH and 1 <= len(categories) <= MAX_CATEGORIES
        ):
            raise ValueError("the labeller does not fit its labels")

    cdef int teach(self, Workspace work, Example example) except -1 nogil:
        cdef Sheet sheet
        set_tree(work, example.heads.data(), example.coarse.data())
        self.run(work, &sheet, example.labels.data())

    cdef int label(self, Workspace work, Row* rows, Pool* pool) except -1 nogil:
        cdef Sheet sheet
        cdef Buffer out
        cdef int word, field, i
        self.run(work, &sheet, NULL)
        for word in range(1, work.n + 1):
            out.clear()
            out.put(self.names[self.category_count + sheet.function[word]])
            for field in range(2):
                out.byte(c'/')
                if not sheet.size[word]:
                    out.byte(c'_')
                for i in range(sheet.start[word], sheet.start[word] + sheet.size[word]):
                    if i > sheet.start[word]:
                        out.byte(c'|')
                    out.put(self.names[
                        sheet.categories[i] if field else self.category_count + sheet.edges[i]
                    ])
            out.byte(c'/')
            if sheet.level[word] == FLOATING:
                out.byte(c'^')
            else:
                out.number(sheet.level[word])
            rows[word - 1].label = pool.keep(out.text())

    cdef int run(self, Workspace work, Sheet* sheet, const int* gold) except -1 nogil:
        cdef int i, word
        sheet.level.resize(work.n + 1)
        sheet.function.resize(work.n + 1)
        sheet.start.resize(work.n + 1)
        sheet.size.resize(work.n + 1)
        sheet.categories.reserve(2 * work.n)
        for i in range(work.n, 0, -1):
            word = work.order[i]
            self.gather(work, sheet, word, gold)
            self.grow(work, sheet, word, gold)
        sheet.edges.resize(sheet.categories.size())
        for i in range(work.n + 1):
            self.assign_functions(work, sheet, work.order[i], gold)

    cdef int gather(self, Workspace work, Sheet* sheet, int head, const int* gold) except -1 nogil:
        """List the dependents that join the head's spine."""
        cdef const Slot* w = slots(work.state)
        cdef int side, word, answer
        cdef Focus focus
        cdef const int* options
        sheet.left.clear()
        sheet.right.clear()
        for side in range(2):
            word = w[head].rc if side else w[head].lc
            while word != NONE:
                answer = self.table[gold[word]][0] == FLOATING if gold else -1
                options = self.floats.options(
                    mix(work.tokens[word].column[TOP], w[head].head == 0), 0, answer
                )
                clear_focus(&focus)
                focus.node[S0], focus.node[B0] = head, word
                focus.value[V0], focus.value[DISTANCE] = side, distance(head, word)
                if (self.floats.decide(work, &focus, options, answer) and not gold) or answer == 1:
                    sheet.level[word] = FLOATING
                elif side:
                    sheet.right.push_back(word)
                else:
                    sheet.left.push_back(word)
                word = w[word].ls if side else w[word].rs

    cdef int gold_action(self, Sheet* sheet, Growth* g, int head, const int* gold) noexcept nogil:
        if g.right and self.table[gold[sheet.right[g.right - 1]]][0] < g.height:
            return JOIN_RIGHT
        if g.left and self.table[gold[sheet.left[g.left - 1]]][0] < g.height:
            return JOIN_LEFT
        if g.height < self.table[gold[head]][2]:
            return OPEN + self.table[gold[head]][3 + g.height]
        return STOP

    cdef int list_actions(self, Growth* g, int answer, int* actions) except -1 nogil:
        """Those that training saw in such a place and that are possible; at least one."""
        cdef uint32_t place = (g.left > 0) + 2 * (g.right > 0) + 4 * (g.height > 0)
        place += 8 * (g.sides > 0)
        cdef const int* seen = self.spines.options(mix(g.category, place), place, answer)
        cdef int i, action
        actions[0] = 0
        for i in range(1, seen[0] + 1):
            action = seen[i]
            if (
                (action == STOP and not g.left and not g.right)
                or (action == JOIN_LEFT and g.left > 0 and g.height > 0)
                or (action == JOIN_RIGHT and g.right > 0 and g.height > 0)
                or (action >= OPEN and g.idle < MAX_UNARY)
            ) and actions[0] < OPEN + MAX_CATEGORIES:
                actions[0] += 1
                actions[actions[0]] = action
        if not actions[0]:
            actions[0] = 1
            actions[1] = (
                STOP if not g.left and not g.right else OPEN if not g.height
                else JOIN_RIGHT if g.right else JOIN_LEFT
            )

    cdef void look(self, Sheet* sheet, Growth* g, int head, Focus* focus) noexcept nogil:
        clear_focus(focus)
        focus.node[S0], focus.node[X0] = head, g.joined
        focus.node[S1] = sheet.left[g.left - 1] if g.left else NONE
        focus.node[S2] = sheet.left[g.left - 2] if g.left > 1 else NONE
        focus.node[B0] = sheet.right[g.right - 1] if g.right else NONE
        focus.node[B1] = sheet.right[g.right - 2] if g.right > 1 else NONE
        focus.value[V0], focus.value[V1] = 4 * g.category + g.sides, g.below
        focus.value[V2], focus.value[V3] = 4 * min(g.left, 3) + min(g.right, 3), g.spine

    cdef int act(self, Sheet* sheet, Growth* g, int action) except -1 nogil:
        sheet.trail.push_back(g.step)
        sheet.trail.push_back(action)
        g.step = sheet.trail.size() - 2
        if action == STOP:
            g.done = True
        elif action >= OPEN:
            g.below, g.category = 4 * g.category + g.sides, action
            g.spine = mix(g.spine, action)
            g.height += 1
            g.idle += 1
            g.sides, g.joined = 0, NONE
        else:
            g.left -= action == JOIN_LEFT
            g.right -= action == JOIN_RIGHT
            g.joined = sheet.left[g.left] if action == JOIN_LEFT else sheet.right[g.right]
            g.sides |= action
            g.idle = 0

    cdef int grow(self, Workspace work, Sheet* sheet, int head, const int* gold) except -1 nogil:
        cdef int[1 + OPEN + MAX_CATEGORIES] actions
        cdef Focus focus
        cdef int answer = -1, action
        cdef Growth g = Growth(
            0, sheet.left.size(), sheet.right.size(), 0, 0, NONE, 0, work.tokens[head].column[TAG],
            0, 0, -1, False,
        )
        sheet.trail.clear()
        if self.width > 1 and not gold:
            self.search(work, sheet, head, &g, actions)
        while not g.done:
            if gold:
                answer = self.gold_action(sheet, &g, head, gold)
            self.list_actions(&g, answer, actions)
            self.look(sheet, &g, head, &focus)
            action = self.spines.decide(work, &focus, actions, answer)
            self.act(sheet, &g, answer if gold else action)
        work.tokens[head].column[TOP], work.tokens[head].column[SPINE] = g.category, g.spine
        sheet.start[head], sheet.size[head] = sheet.categories.size(), g.height
        sheet.categories.resize(sheet.categories.size() + g.height)
        while g.step >= 0:  # undo the actions
            action = sheet.trail[g.step + 1]
            g.step = sheet.trail[g.step]
            if action >= OPEN:
                g.height -= 1
                sheet.categories[sheet.start[head] + g.height] = action - OPEN
            elif action == JOIN_LEFT:
                sheet.level[sheet.left[g.left]] = g.height - 1
                g.left += 1
            elif action == JOIN_RIGHT:
                sheet.level[sheet.right[g.right]] = g.height - 1
                g.right += 1

    cdef int search(self, Workspace work, Sheet* sheet, int head, Growth* start,
                    int* actions) except -1 nogil:
        """Replace `start` by the most probable whole spine that a beam finds."""
        cdef Growth[MAX_WIDTH] beam, following
        cdef int[MAX_WIDTH] chosen
        cdef int size = 1, count, i, k, at
        cdef float top = 0, mass, score, scale = 1.0 / SCALE
        cdef Focus focus
        beam[0] = start[0]
        while not beam[0].done:
            count = 0
            for i in range(size):
                if beam[i].score < beam[0].score - 4:
                    break
                actions[0], actions[1] = 1, -1
                if not beam[i].done:
                    self.list_actions(&beam[i], -1, actions)
                if actions[0] > 1:
                    self.look(sheet, &beam[i], head, &focus)
                    self.spines.score(work, &focus, actions)
                    top, mass = work.scores[actions[1]], 0
                    for k in range(2, actions[0] + 1):
                        top = max(top, <float>work.scores[actions[k]])
                    for k in range(1, actions[0] + 1):
                        mass += expf((work.scores[actions[k]] - top) * scale)
                    top = top * scale + logf(mass)
                for k in range(1, actions[0] + 1):
                    score = beam[i].score
                    if actions[0] > 1:
                        score += work.scores[actions[k]] * scale - top
                    if count == self.width and score <= following[count - 1].score:
                        continue
                    count = min(count + 1, self.width)
                    at = count - 1
                    while at and following[at - 1].score < score:
                        following[at], chosen[at] = following[at - 1], chosen[at - 1]
                        at -= 1
                    following[at], chosen[at] = beam[i], actions[k]
                    following[at].score = score
            size = count
            for i in range(size):
                beam[i] = following[i]
                if chosen[i] >= 0:
                    self.act(sheet, &beam[i], chosen[i])
        start[0] = beam[0]
        if work.decisions is not None and size > 1:
            if work.decisions.overrules(beam[0].score, beam[0].score - beam[1].score):
                start[0] = beam[1]

    cdef int assign_functions(self, Workspace work, Sheet* sheet, int head,
                              const int* gold) except -1 nogil:
        """Of the edges on the head's spine, and of its dependents from left to right."""
        cdef const Slot* w = slots(work.state)
        cdef int i, word, side, start = sheet.start[head], size = sheet.size[head], answer = -1
        cdef uint32_t below = work.tokens[head].column[TAG]
        cdef Focus focus
        if not size and w[head].lc == NONE and w[head].rc == NONE:
            return 0
        clear_focus(&focus)
        focus.node[S0] = focus.node[B0] = head
        for i in range(size):
            focus.value[V0], focus.value[V1] = OPEN + sheet.categories[start + i], below
            if gold:
                answer = self.table[gold[head]][3 + size + i]
            sheet.edges[start + i] = self.choose_function(work, &focus, answer)
            below = focus.value[V0]
        for side in range(2):
            word = w[head].rc if side else w[head].lc
            while w[word].ls != NONE:
                word = w[word].ls
            while word != NONE:
                i = sheet.level[word]
                focus.node[B0] = word
                focus.value[V0] = 0
                if head and i != FLOATING:
                    focus.value[V0] = OPEN + sheet.categories[start + i]
                focus.value[V1], focus.value[V2] = work.tokens[word].column[TOP], 1 + side
                focus.value[DISTANCE] = distance(head, word)
                if gold:
                    answer = self.table[gold[word]][1]
                sheet.function[word] = i = self.choose_function(work, &focus, answer)
                work.tokens[word].column[FUNCTION] = 3 + i
                focus.value[V3] |= 1U << (i & 31)
                focus.value[HISTORY] = 1 + i
                word = w[word].rs

    cdef int choose_function(self, Workspace work, Focus* focus, int answer) except? -1 nogil:
        cdef uint32_t place = 2 * focus.value[V0] + (focus.value[V2] > 0)
        cdef const int* options = self.functions.options(mix(place, focus.value[V1]), place, answer)
        return self.functions.decide(work, focus, options, answer)
