"""Beam search, with the state merging of Huang and Sagae (2010) for systems that offer it.

Of two sequences with one signature only the better stays in the beam. The other is kept as a
record and revived, with the moves made in between, once the system completes the shared part.
"""

cimport cython
from libc.stdint cimport int32_t
from libcpp.algorithm cimport reverse

from treeconv.parsers.guide cimport Guide
from treeconv.parsers.state cimport NONE, copy_state, state_size
from treeconv.parsers.weights cimport SCALE
from treeconv.parsers.workspace cimport poll
from treeconv.trees.growing cimport fill

cdef int64_t LOWEST = -(<int64_t>1 << 62)


@cython.final
cdef class Beam(Search):
    """`local` is for weights that were trained move by move: a move then scores how far it falls
    short of the best one, so the greedy parse comes first.
    """

    def __init__(self, Guide guide, int width, bint local=False):
        super().__init__(guide, width)
        self.local = local

    cdef int run(self, Workspace work) except? -1 nogil:
        self.begin(work)
        while self.advance(work):
            pass
        self.take(work, 0)
        return self.items.size()

    cdef int take(self, Workspace work, int rank) except -1 nogil:
        copy_state(work.state, self.states + rank * state_size(work.n))
        self.trace(self.items[rank].step, -1, work.path)

    cdef double score_of(self, int rank) noexcept nogil:
        return self.items[rank].score / <double>SCALE

    cdef int begin(self, Workspace work) except -1 nogil:
        cdef size_t half = (self.width + 1) * state_size(work.n)
        self.steps.clear()
        self.steps.reserve(<size_t>self.width * 2 * work.n)  # to lack memory now, if at all
        if self.store.size() < 2 * half:
            self.store.clear()
            self.store.resize(2 * half)
        self.states = self.store.data()
        self.spare = self.states + half
        self.guide.system.start(self.states, work.n)
        self.gold.score, self.gold.step, self.gold.merged = 0, -1, -1
        self.gold.correct, self.gold.final = self.training, False
        fill(self.items, 1, self.gold)
        self.gold_outside = False
        self.merged.clear()

    cdef bint advance(self, Workspace work) except? -1 nogil:
        """Make one move with each item; False if all of them were final."""
        cdef size_t i, size = state_size(work.n)
        cdef bint moved = False, inside = False
        self.candidates.clear()
        self.floor = self.gold.score = LOWEST
        for i in range(self.items.size()):
            self.expand(work, i)
        for i in range(self.candidates.size()):
            inside |= self.candidates[i].correct and self.candidates[i].score == self.gold.score
        self.gold_outside = self.gold.score != LOWEST and not inside
        if self.gold_outside:
            self.candidates.push_back(self.gold)
        for i in range(self.candidates.size()):
            poll(work)
            moved |= not self.candidates[i].final
            self.realize(work, &self.candidates[i], self.spare + i * size)
        self.items.swap(self.candidates)
        self.states, self.spare = self.spare, self.states
        return moved

    cdef int expand(self, Workspace work, int source) except -1 nogil:
        cdef const State* state = self.states + source * state_size(work.n)
        cdef Item candidate = self.items[source]
        cdef bint correct = candidate.correct
        cdef bint competes = not (self.gold_outside and source + 1 == self.items.size())
        cdef int64_t base = candidate.score, score
        cdef int count = 0 if candidate.final else self.guide.list_moves(work, state)
        cdef int i, k, column, gold_column = -1, better, margin = self.margin if correct else 0
        cdef int32_t top = -(1 << 30)
        cdef const int32_t* scores
        candidate.source, candidate.revived, candidate.signature = source, -1, 0
        candidate.final = not count
        if not count:
            if correct and base > self.gold.score:
                self.gold = candidate
            if competes and base > self.floor:
                self.consider(&candidate)
            return 0
        self.guide.score_moves(work, state)
        if self.local or self.guide.system.site_limit:
            self.costs.resize(count)
            for i in range(count):
                self.costs[i] = self.guide.best_column(work, i)
                top = max(top, self.costs[i])
            base -= top if self.local else 0
        for i in range(count):
            candidate.move = work.moves[i]
            better = 0
            for k in range(count if self.guide.system.site_limit else 0):
                better += work.moves[k].head != NONE and self.costs[k] > self.costs[i]
            if correct:
                gold_column = -2
                if not self.guide.system.cost(work, state, &candidate.move):
                    gold_column = self.guide.gold_column(work, &candidate.move)
            scores = &work.scores[work.rows[i]]
            k = self.guide.first[candidate.move.kind]
            for column in range(k, k + self.guide.count[candidate.move.kind]):
                score = base + scores[column]
                if score <= self.floor and not correct:
                    continue
                candidate.correct = correct and (gold_column == -1 or gold_column == column)
                candidate.score = score if candidate.correct else score + margin
                candidate.move.column = column
                candidate.merged = self.items[source].merged
                if candidate.correct and score > self.gold.score:
                    self.gold = candidate
                    self.gold.merged = -1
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
            self.floor = self.candidates.back().score

    cdef int record(self, Item* loser, int others) except? -1 nogil:
        cdef int step = self.add_step(loser.step, loser.move)
        self.merged.push_back(Merged(loser.score, step, loser.merged, -1, 0, others))
        return self.merged.size() - 1

    cdef int realize(self, Workspace work, Item* item, State* state) except -1 nogil:
        """Make a candidate's move, into `state`."""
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
            self.guide.system.start(state, work.n)
            for i in range(self.inside.size()):
                self.guide.play(state, &self.inside[i])
            item.revived = -1
        else:
            copy_state(state, self.states + item.source * state_size(work.n))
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

    cdef int trace(self, int step, int stop, vector[Move]& path) except -1 nogil:
        """The moves after `stop`, up to `step`."""
        path.clear()
        while step != stop:
            path.push_back(self.steps[step].move)
            step = self.steps[step].parent
        reverse(path.begin(), path.end())
