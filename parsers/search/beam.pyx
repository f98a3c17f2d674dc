"""Beam search, with the state merging of Huang and Sagae (2010) for systems that offer it.

Of two sequences with one signature only the better stays in the beam. The other is kept as a
record and revived, with the moves made in between, once the system completes the shared part.

Recombination is a cheaper and approximate way to the same end, for systems with a stack.
"""

cimport cython
from libcpp.algorithm cimport reverse

from treeconv.parsers.core.analysis cimport has_predicted_tags, poll
from treeconv.parsers.core.hashing cimport mix
from treeconv.parsers.core.state cimport NONE, Slot, copy_state, slots, state_size
from treeconv.parsers.scorers.base cimport LOWEST_SCORE, SCALE
from treeconv.parsers.search.guide cimport ANY_COLUMN, NO_COLUMN, Guide, scores_of
from treeconv.trees.growing cimport fill, grow_to

cdef int64_t LOWEST = -(<int64_t>1 << 62), FAR = <int64_t>1 << 61
cdef int COMPARED_DEPTH = 12  # of a stack


cdef inline uint32_t pair_of(int first, int second) noexcept nogil:
    return <uint32_t>first << 16 | <unsigned short>second


cdef uint32_t frontier_of(const State* state) noexcept nogil:
    """Return a hash of what matters most to a state's future.

    That is the words on the stack with their heads, the front of the buffer, and the dependents
    between those two. Labels and the inside of finished subtrees are left out.
    """
    cdef const Slot* slot_of = slots(state)
    cdef int word = state.b, top = slot_of[word].prev if state.s == NONE else state.s
    cdef uint32_t key = mix(pair_of(top, word), pair_of(slot_of[word].lc, slot_of[top].rc))
    for _ in range(COMPARED_DEPTH):
        if word == NONE:
            break
        key, word = mix(key, pair_of(word, slot_of[word].head)), slot_of[word].prev
    return key


@cython.final
cdef class Beam(Search):
    """Beam search over move sequences.

    `local` is for weights that were trained move by move: a move then scores how far it falls short
    of the best one, so the greedy parse comes first. A sequence that scores more than `beam_margin`
    below the best is pruned, so the beam is narrow wherever the choice is clear.
    `with_predicted_tags` gives another width and margin for sentences that the model has tagged
    itself. If it `recombines`, such a sentence keeps only the best of the sequences that have the
    same `frontier_of`.
    """

    def __init__(
        self, Guide guide, int width, bint local=False, beam_margin=None, with_predicted_tags=None,
        bint recombines=False,
    ):
        super().__init__(guide, width)
        self.local, self.recombines = local, recombines
        for case, (width, beam_margin) in enumerate(
            ((width, beam_margin), with_predicted_tags or (width, beam_margin))
        ):
            self.widths[case] = width
            self.beam_margins[case] = (
                FAR if beam_margin is None else min(round(beam_margin * SCALE), FAR)
            )
            if self.beam_margins[case] < 1:
                raise ValueError("impossible reach")

    cdef int run(self, Analysis analysis) except? -1 nogil:
        self.begin(analysis)
        while self.advance(analysis):
            pass
        self.take(analysis, 0)
        return self.items.size()

    cdef int take(self, Analysis analysis, int rank) except -1 nogil:
        copy_state(analysis.state, self.state_of(&self.items[rank]))
        self.trace(self.items[rank].step, -1, analysis.path)

    cdef double score_of(self, int rank) noexcept nogil:
        return self.items[rank].score / <double>SCALE

    cdef int begin(self, Analysis analysis) except -1 nogil:
        self.width = self.widths[has_predicted_tags(analysis)]
        self.beam_margin = self.beam_margins[has_predicted_tags(analysis)]
        self.stride = state_size(analysis.n)
        self.steps.clear()
        self.steps.reserve(<size_t>self.width * 2 * analysis.n)  # to lack memory now, if at all
        if self.states.size() < (self.width + 1) * self.stride:
            self.states.clear()
            self.states.resize((self.width + 1) * self.stride)
        fill(self.heirs, self.width + 1, 0)
        self.guide.system.start(self.states.data(), analysis.n)
        self.right.state = 0
        self.right.score, self.right.step, self.right.merged = 0, -1, -1
        self.right.correct, self.right.final = self.gold is not None, False
        fill(self.items, 1, self.right)
        self.right_outside = False
        self.merged.clear()

    cdef bint advance(self, Analysis analysis) except? -1 nogil:
        """Extend each item of the beam by one move. Return False if all of them were final."""
        cdef size_t i
        cdef int free = 0
        cdef bint moved = False, inside = False
        cdef Item* candidate
        self.candidates.clear()
        self.floor = self.right.score = LOWEST
        for i in range(self.items.size()):
            self.expand(analysis, i)
        while self.candidates.back().score <= self.candidates[0].score - self.beam_margin:
            self.candidates.pop_back()
        if self.right.score != LOWEST:
            for i in range(self.candidates.size()):
                candidate = &self.candidates[i]
                inside |= candidate.correct and candidate.score == self.right.score
        self.right_outside = self.right.score != LOWEST and not inside
        if self.right_outside:
            self.candidates.push_back(self.right)
        # The last heir of a state takes it over; the others copy it to a place that has none.
        for i in range(self.candidates.size()):
            self.heirs[self.candidates[i].state] += 1
        for i in range(self.candidates.size()):
            poll(analysis)
            candidate = &self.candidates[i]
            if self.heirs[candidate.state] > 1:
                self.heirs[candidate.state] -= 1
                while self.heirs[free]:
                    free += 1
                copy_state(&self.states[free * self.stride], self.state_of(candidate))
                candidate.state, self.heirs[free] = free, 1
            moved |= not candidate.final
            self.realize(analysis, candidate)
        for i in range(self.candidates.size()):
            self.heirs[self.candidates[i].state] = 0
        if self.recombines and has_predicted_tags(analysis):
            self.recombine()
        self.items.swap(self.candidates)
        return moved

    cdef int recombine(self) except -1 nogil:
        """Drop each candidate that has the same frontier as a better one."""
        cdef Item* ranked = self.candidates.data()
        cdef size_t i, best, kept = 0
        for i in range(self.candidates.size()):
            ranked[i].signature, best = frontier_of(self.state_of(&ranked[i])), 0
            while best < kept and ranked[best].signature != ranked[i].signature:
                best += 1
            if best == kept:
                ranked[kept] = ranked[i]
                kept += 1
        self.candidates.resize(kept)
        return 0

    cdef State* state_of(self, const Item* item) noexcept nogil:
        return &self.states[item.state * self.stride]

    cdef int expand(self, Analysis analysis, int source) except -1 nogil:
        cdef const State* state = self.state_of(&self.items[source])
        cdef Item candidate = self.items[source]
        cdef bint correct = candidate.correct
        cdef bint competes = not (self.right_outside and source + 1 == self.items.size())
        cdef int64_t base = candidate.score, score
        cdef int count = 0 if candidate.final else self.guide.list_moves(analysis, state)
        cdef int i, k, column, gold_column = ANY_COLUMN, better
        cdef int margin = self.margin if correct else 0
        cdef float top = LOWEST_SCORE
        cdef const float* scores
        candidate.revived, candidate.signature = -1, 0
        candidate.final = not count
        if not count:
            if correct and base > self.right.score:
                self.right = candidate
            if competes and base > self.floor:
                self.consider(&candidate)
            return 0
        self.guide.score_moves(analysis, state)
        grow_to(self.tops, count)
        for i in range(count):
            self.tops[i] = self.guide.best_column(i)
            top = max(top, self.tops[i])
        if self.local:
            base -= <int64_t>(self.guide.free_top if analysis.constraints else top)
        if correct:
            self.guide.list_costs(self.gold, state, self.costs)
        if competes:
            self.floor = max(self.floor, base + <int64_t>top - self.beam_margin)
        for i in range(count):
            if base + <int64_t>self.tops[i] <= self.floor and not correct:
                continue
            candidate.move = self.guide.moves[i]
            better = 0
            for k in range(count if self.guide.system.site_limit else 0):
                better += self.guide.moves[k].head != NONE and self.tops[k] > self.tops[i]
            if correct:
                gold_column = NO_COLUMN
                if not self.costs[i]:
                    gold_column = self.guide.gold_column(self.gold, &candidate.move)
            scores = scores_of(self.guide, i)
            k = self.guide.first[candidate.move.kind]
            for column in range(k, k + self.guide.count[candidate.move.kind]):
                score = base + <int64_t>scores[column]
                if score <= self.floor and not correct:
                    continue
                candidate.correct = correct and (gold_column == ANY_COLUMN or gold_column == column)
                candidate.score = score if candidate.correct else score + margin
                candidate.move.column = column
                candidate.merged = self.items[source].merged
                if candidate.correct and score > self.right.score:
                    self.right = candidate
                    self.right.merged = -1
                if not competes or candidate.score <= self.floor:
                    continue
                if self.guide.system.site_limit:
                    if better >= self.guide.system.site_limit and candidate.move.head != NONE:
                        continue
                    candidate.signature = self.guide.system.signature(state, &candidate.move)
                    if self.guide.system.completes(&candidate.move):
                        self.revive(&candidate, state.depth)
                self.consider(&candidate)

    cdef int revive(self, Item* candidate, int depth) except -1 nogil:
        """Let the sequences that were merged at this depth make the candidate's move too."""
        cdef Item other = candidate[0]
        other.correct = False
        while candidate.merged >= 0 and self.merged[candidate.merged].depth == depth:
            other.revived = candidate.merged
            other.score = candidate.score - self.merged[other.revived].score
            other.merged = self.merged[other.revived].merged
            candidate.merged = self.merged[other.revived].next
            if other.score > self.floor:
                self.consider(&other)

    cdef int consider(self, Item* candidate) except -1 nogil:
        """Insert into the sorted candidates. With a signature, `revived` lists their losers."""
        cdef Item item = candidate[0]
        cdef int at
        for at in range(self.candidates.size() if item.signature else 0):
            if self.candidates[at].signature == item.signature:
                if self.candidates[at].score >= item.score:
                    self.candidates[at].revived = self.record(&item, self.candidates[at].revived)
                    return 0
                item.revived = self.record(&self.candidates[at], self.candidates[at].revived)
                self.candidates.erase(self.candidates.begin() + at)
                break
        if self.candidates.size() < self.width:
            self.candidates.push_back(item)
        elif item.score <= self.floor:
            return 0
        cdef Item* ranked = self.candidates.data()
        at = self.candidates.size() - 1
        while at and ranked[at - 1].score < item.score:
            ranked[at] = ranked[at - 1]
            at -= 1
        ranked[at] = item
        if self.candidates.size() == self.width:
            self.floor = max(self.floor, self.candidates.back().score)

    cdef int record(self, Item* loser, int others) except? -1 nogil:
        cdef int step = self.add_step(loser.step, loser.move)
        self.merged.push_back(Merged(loser.score, step, loser.merged, -1, 0, others))
        return self.merged.size() - 1

    cdef int realize(self, Analysis analysis, Item* item) except -1 nogil:
        """Make a candidate's move."""
        cdef State* state = self.state_of(item)
        cdef Merged* loser
        cdef size_t i
        cdef int following
        if item.revived >= 0 and not item.signature:
            loser = &self.merged[item.revived]
            self.trace(item.step, loser.winner, self.inside)
            item.step = loser.step
            for i in range(self.inside.size()):
                item.step = self.add_step(item.step, self.inside[i])
            self.trace(item.step, -1, self.inside)
            self.guide.replay(state, analysis.n, self.inside)
            item.revived = -1
        if not item.final:
            self.guide.play(state, &item.move)
            item.step = self.add_step(item.step, item.move)
        while item.revived >= 0:
            loser = &self.merged[item.revived]
            loser.score = item.score - loser.score
            loser.winner, loser.depth = item.step, state.depth
            following, loser.next = loser.next, item.merged
            item.merged, item.revived = item.revived, following

    cdef int add_step(self, int parent, Move move) except? -1 nogil:
        self.steps.push_back(Step(parent, move))
        return self.steps.size() - 1

    cdef int trace(self, int step, int stop, Moves& path) except -1 nogil:
        """Fill `path` with the moves after the step `stop`, up to `step`."""
        path.clear()
        while step != stop:
            path.push_back(self.steps[step].move)
            step = self.steps[step].parent
        reverse(path.begin(), path.end())
