"""The generalized system of Bohnet et al. (2016), set by control parameters.

The operative tokens are the `depth` words of the list up to `b`, and the buffer is the list
behind it. The root comes last.
"""

from libcpp.vector cimport vector

from treeconv.parsers.core.focus cimport Focus
from treeconv.parsers.core.state cimport (
    NONE,
    Move,
    Slot,
    State,
    attach,
    clear_state,
    copy_state,
    dominates,
    slots,
    state_size,
    unlink,
)
from treeconv.parsers.core.tokens cimport Token
from treeconv.parsers.systems.base cimport Moves, System, dependents_from, is_complete, offer
from treeconv.parsers.systems.gold cimport Gold

from treeconv.parsers.systems.controls import INSTANCES
from treeconv.parsers.systems.description import Traits

cdef enum:
    SHIFT = 0  # the other kinds are 1 + REACHES * rule + distance - 1
    REACHES = 3  # distances that have weights of their own
    UNBOUNDED = 1 << 20

cdef enum Base:
    LEFT_ARC
    RIGHT_ARC
    REDUCE

cdef enum Periphery:
    ANYWHERE
    LEFTMOST
    RIGHTMOST


cdef struct Rule:
    Base base
    bint bottom_up
    bint shift
    Periphery periphery


cdef class General(System):
    """A generalized transition system, whose transitions the description gives."""

    cdef vector[Rule] rules
    cdef int capacity, reach, fill
    cdef bint one_site, free_order, safe_arcs
    cdef vector[State] trial  # the oracle's look ahead
    cdef Moves trial_moves

    def __init__(self, spec):
        super().__init__(spec)
        controls = spec.controls or INSTANCES[spec.name]
        self.capacity = controls.capacity or UNBOUNDED
        self.reach = min(controls.distance or UNBOUNDED, self.capacity - 1)
        kinds, optional = ["shift"], ["shift"] if self.capacity == UNBOUNDED else []
        for transition in controls.transition:
            base = {"left": LEFT_ARC, "right": RIGHT_ARC, "reduce": REDUCE}[transition.base]
            side = {"any": ANYWHERE, "left": LEFTMOST, "right": RIGHTMOST}[transition.periphery]
            self.rules.push_back(Rule(base, transition.bottom_up, transition.shift, side))
            name = transition.base + "'" * kinds.count(transition.base)
            kinds += [name, f"{name}@2", f"{name}@3"]
            optional += kinds[-2:]
        self.kinds, self.optional = tuple(kinds), tuple(optional)
        peripheries = {transition.periphery for transition in controls.transition}
        # Shifting up to the capacity would put words out of reach of a rule with a periphery.
        self.fill = self.capacity if peripheries == {"any"} or self.capacity == UNBOUNDED else 2
        self.one_site = self.reach == 1 and "any" not in peripheries
        self.free_order = self.fill > 2
        self.safe_arcs = "left" not in peripheries or self.capacity == 2
        self.traits = Traits(
            keeps_attached_words=not all(
                [transition.bottom_up for transition in controls.transition]
            ),
            gaps=controls.distance != 1,
            several_sites=not self.one_site and self.capacity != 2,
        )

    cdef void start(self, State* state, int n) noexcept nogil:
        clear_state(state, n, True)
        state.b = state.depth = 1
        self.refill(state)

    cdef inline void refill(self, State* state) noexcept nogil:
        while state.depth < self.fill and state.b:
            state.b = slots(state)[state.b].next
            state.depth += 1

    cdef int moves(self, const Token* tokens, const State* state, Moves* out) except -1 nogil:
        if state.b:
            offer(out, SHIFT, slots(state)[state.b].prev, state.b)
        self.offer_rules(out, state, not self.single_root or state.headless == 1)
        if out.empty():
            self.offer_rules(out, state, True)

    cdef int offer_rules(self, Moves* out, const State* state, bint to_root) except -1 nogil:
        cdef const Slot* slot_of = slots(state)
        cdef int active = min(self.capacity, state.depth), right = state.b, left, i, j, r
        cdef int edge = active if self.capacity == UNBOUNDED else self.capacity
        cdef int head, dependent
        cdef Rule* rule
        cdef Move move
        for j in range(1, active):  # positions count from the right, from 1
            left = right
            for i in range(j + 1, min(j + self.reach, active) + 1):
                left = slot_of[left].prev
                move.left = slot_of[state.b].prev if self.one_site else left
                move.right = state.b if self.one_site else right
                for r in range(self.rules.size()):
                    rule = &self.rules[r]
                    if (
                        (rule.periphery == LEFTMOST and i != edge)
                        or (rule.periphery == RIGHTMOST and j != 1) or (rule.shift and not state.b)
                    ):
                        continue
                    head = left if rule.base == RIGHT_ARC else right
                    dependent = left + right - head
                    move.kind = 1 + REACHES * r + min(i - j, REACHES) - 1
                    move.head, move.dependent = head, dependent
                    if rule.base == REDUCE:
                        move.head = NONE
                        if (
                            i == j + 1 and rule.periphery != RIGHTMOST
                            and slot_of[left].head != NONE
                        ):
                            out.push_back(move)
                        if i == 2 and rule.periphery != LEFTMOST and slot_of[right].head != NONE:
                            move.dependent = right
                            out.push_back(move)
                    elif dependent and slot_of[dependent].head == NONE and (head or to_root):
                        if not dominates(slot_of, dependent, head):
                            out.push_back(move)
            right = slot_of[right].prev

    cdef void apply(self, State* state, const Move* move, int label) noexcept nogil:
        cdef Slot* slot_of = slots(state)
        cdef Rule* rule = &self.rules[max(move.kind - 1, 0) // REACHES]
        if move.head != NONE:
            attach(state, move.head, move.dependent, label)
        if move.kind != SHIFT and (rule.bottom_up or rule.base == REDUCE):
            if move.dependent == state.b:
                state.b = slot_of[state.b].prev
            unlink(slot_of, move.dependent)
            state.depth -= 1
        if move.kind == SHIFT or rule.shift:
            state.b = slot_of[state.b].next
            state.depth += 1
        self.refill(state)

    cdef void focus(self, const Token* tokens, const State* state, const Move* move,
                    Focus* focus) noexcept nogil:
        """Address the move's words.

        With a bounded capacity, v0 is their distance from the right end.
        """
        cdef int word = move.right
        System.focus(self, tokens, state, move, focus)
        while self.capacity != UNBOUNDED and word != state.b and focus.value.v0 < 4:
            word = slots(state)[word].next
            focus.value.v0 += 1

    cdef bint is_gold(self, Gold gold, const State* state, const Move* move) noexcept nogil:
        """Return whether an arc or a reduction is right as far as its own words can tell."""
        cdef Rule* rule = &self.rules[(move.kind - 1) // REACHES]
        if rule.base != REDUCE and gold.head[move.dependent] != move.head:
            return False
        return is_complete(gold, state, move.dependent) or not (
            rule.bottom_up or rule.base == REDUCE
        )

    cdef bint shifts(self, const Move* move) noexcept nogil:
        return move.kind == SHIFT or self.rules[(move.kind - 1) // REACHES].shift

    cdef int eager(self, Gold gold, const State* state) except -2 nogil:
        """Return the number in `trial_moves` of a move that seems right, or -1.

        A shift is the last resort.
        """
        cdef int best = -1, best_rank = 0, rank
        cdef size_t i
        cdef Move* move
        self.trial_moves.clear()
        self.moves(NULL, state, &self.trial_moves)
        for i in range(self.trial_moves.size()):
            move = &self.trial_moves[i]
            if move.kind == SHIFT:
                rank = 1
            else:
                rank = 3 - self.shifts(move) if self.is_gold(gold, state, move) else 0
            if rank > best_rank:
                best, best_rank = i, rank
        return best

    cdef int cost(self, Gold gold, const State* state, const Move* move) except? -1 nogil:
        """Return 0 if the move is right.

        A move that seems right is right if eager parsing gets from there to the gold tree.

        Unless any active pair can be joined, only the eager move counts: a static oracle.
        """
        cdef Move tried = move[0]
        cdef int best
        if tried.kind != SHIFT and not self.is_gold(gold, state, &tried):
            return 1
        if self.safe_arcs and not self.shifts(&tried):
            return 0
        if not self.free_order and self.safe_arcs:
            best = self.eager(gold, state)
            return self.trial_moves[best].kind != tried.kind
        self.trial.resize(state_size(state.n))
        cdef State* trial = self.trial.data()
        copy_state(trial, state)
        while True:
            self.apply(trial, &tried, 0)
            best = self.eager(gold, trial)
            if best < 0:
                return trial.headless > 0
            tried = self.trial_moves[best]


cdef class ArcHybrid(General):
    """The arc-hybrid instance, with the dynamic oracle of Goldberg and Nivre (2013)."""

    def __init__(self, spec):
        super().__init__(spec)
        self.dynamic = True

    cdef int cost(self, Gold gold, const State* state, const Move* move) except? -1 nogil:
        cdef const Slot* slot_of = slots(state)
        cdef int s = move.left, b = move.right, lost = 0, head
        if move.kind == SHIFT:
            while s != NONE:
                lost += gold.head[s] == b or (gold.head[b] == s and s != move.left)
                s = slot_of[s].prev
            return lost
        head = gold.head[s]
        lost = (
            head != move.head and (head == slot_of[s].prev or head == 0 or (b != 0 and head >= b))
        )
        return lost + dependents_from(gold, s, b)
