"""Find the parses that differ from a finished one in a few arcs, and how much less they score.

A rival takes another move at one step of the parse, and then the best moves, until it has the same
stack and buffer as the parse again. So each doubtful place of a long sentence gets its own rivals,
whereas an n-best list fills up with the combinations of a few.
"""

cimport cython
from libc.math cimport INFINITY

from treeconv.parsers.core.hashing cimport mix
from treeconv.parsers.core.state cimport NONE, Slot, copy_state, slots, state_size
from treeconv.parsers.scorers.base cimport LOWEST_SCORE, SCALE
from treeconv.parsers.search.guide cimport scores_of
from treeconv.trees.growing cimport fill, grow_to

cdef enum:
    MOST_MOVES = 50  # of a rival, before it is given up
    DRIFT = 3  # moves by which it may be ahead of the parse or behind it when they meet
    COMPARED_WORDS = 40  # of the stack


cdef uint32_t signature_of(const State* state) noexcept nogil:
    cdef const Slot* slot_of = slots(state)
    cdef uint32_t key = mix(mix(state.s, state.b), mix(state.headless, state.depth))
    cdef int word = state.b
    for _ in range(COMPARED_WORDS):
        if not 0 <= word <= state.n:  # a system may count on beyond the last word
            break
        key, word = mix(key, 2 * word + (slot_of[word].head == NONE)), slot_of[word].prev
    return key


@cython.final
cdef class RivalSearch:
    """Searches for the rivals that stay within `margin` nats of the parse. `local` is Beam's."""

    def __init__(self, Guide guide not None, bint local, float margin):
        self.guide, self.local, self.margin = guide, local, margin

    cdef int run(self, Analysis analysis) except -1 nogil:
        """Find the rivals of the analysis's `path`, and leave the analysis as it is.

        They are scored as if the tags were predicted, which adds the opinion of a second network.
        """
        cdef int word, step = 0, n = analysis.n, words_tagged = analysis.words_tagged
        cdef Deviation deviation
        grow_to(self.states, 2 * state_size(n))
        cdef State* state = self.states.data()
        analysis.words_tagged = n
        self.guide.scorer.prepare(analysis)
        self.list_deviations(analysis, state)
        fill(self.heads, n + 1, NONE)
        for word in range(1, n + 1):
            self.heads[word] = slots(state)[word].head
        self.rivals.clear()
        self.other_arcs.clear()
        self.guide.system.start(state, n)
        for deviation in self.deviations:
            while step < deviation.step:
                self.guide.play(state, &analysis.path[step])
                step += 1
            copy_state(state + state_size(n), state)
            self.follow(analysis, state + state_size(n), deviation)
        analysis.words_tagged = words_tagged

    cdef int list_deviations(self, Analysis analysis, State* state) except -1 nogil:
        """Score the parse's moves once more, and note the others that come close to them."""
        cdef int step, count, i, first
        cdef float total = 0, own, top, score
        cdef const Move* chosen
        cdef Move* move
        self.scores.clear()
        self.signatures.clear()
        self.deviations.clear()
        fill(self.label_gaps, analysis.n + 1, INFINITY)
        self.guide.system.start(state, analysis.n)
        for step in range(<int>analysis.path.size()):
            self.scores.push_back(total)
            self.signatures.push_back(signature_of(state))
            chosen, first = &analysis.path[step], self.deviations.size()
            count = self.guide.list_moves(analysis, state)
            self.guide.score_moves(analysis, state)
            own = top = LOWEST_SCORE
            for i in range(count):
                move, score = &self.guide.moves[i], self.guide.best_column(i) / SCALE
                top = max(top, score)
                if (
                    move.kind != chosen.kind or move.left != chosen.left
                    or move.right != chosen.right
                ):
                    self.deviations.push_back(Deviation(step, score, move[0]))
                    continue
                own = scores_of(self.guide, i)[chosen.column] / SCALE
                if move.head != NONE:
                    self.label_gaps[move.dependent] = self.label_gap(i, chosen.column)
            total -= top if self.local else 0
            for i in range(<int>self.deviations.size() - 1, first - 1, -1):
                if self.deviations[i].score < own - self.margin:
                    self.deviations.erase(self.deviations.begin() + i)
                else:
                    self.deviations[i].score += total
            total += own
            self.guide.play(state, chosen)
        self.scores.push_back(total)
        self.signatures.push_back(signature_of(state))

    cdef float label_gap(self, int option, int chosen) noexcept nogil:
        cdef const float* scores = scores_of(self.guide, option)
        cdef int column, first = self.guide.options[option].column
        cdef float gap = INFINITY
        for column in range(first, first + self.guide.options[option].count):
            if column != chosen:
                gap = min(gap, (scores[chosen] - scores[column]) / SCALE)
        return gap

    cdef int follow(self, Analysis analysis, State* state, Deviation deviation) except -1 nogil:
        """Go on greedily from a deviation, and note the arcs in which that differs."""
        cdef int last = analysis.path.size(), step = deviation.step, start = self.other_arcs.size()
        cdef int met = -1, count, i, best
        cdef float total = deviation.score, score, top
        cdef Move move = deviation.move
        while True:
            self.guide.play(state, &move)
            step += 1
            if move.head != NONE and move.head != self.heads[move.dependent]:
                self.other_arcs.push_back(OtherArc(move.dependent, move.head))
            for i in range(max(step - DRIFT, deviation.step + 1), min(step + DRIFT, last) + 1):
                if i == max(step - DRIFT, deviation.step + 1):
                    signature = signature_of(state)
                if self.signatures[i] == signature:
                    met = i
            if (
                met >= 0 or step - deviation.step > MOST_MOVES
                or total < self.scores[min(step, last)] - self.margin
            ):
                break
            if not (count := self.guide.list_moves(analysis, state)):
                step = last
                break
            self.guide.score_moves(analysis, state)
            best, top = 0, LOWEST_SCORE
            for i in range(count):
                if (score := self.guide.best_column(i)) > top:
                    best, top = i, score
            total += 0 if self.local else top / SCALE
            move = self.guide.moves[best]
        step = min(step, last) if met < 0 else met
        for i in range(deviation.step, step if met < 0 else 0):
            move = analysis.path[i]
            if move.head != NONE and slots(state)[move.dependent].head == NONE:
                if i == deviation.step or max(move.head, move.dependent) < state.b:
                    self.other_arcs.push_back(OtherArc(move.dependent, NONE))
        if <int>self.other_arcs.size() > start:
            self.rivals.push_back(Rival(self.scores[step] - total, start, self.other_arcs.size()))
