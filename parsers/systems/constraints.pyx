"""The arcs, labels and phrases that are given for a sentence, and the moves that contradict them.

A move's cost is what a dynamic oracle would give it, had the gold tree only these arcs. A phrase is
a set of words of which only the head has arcs with words outside it.
"""

cimport cython

from treeconv.parsers.core.analysis cimport FOREIGN_LABEL, UNKNOWN
from treeconv.parsers.core.state cimport NONE, dominates, slots
from treeconv.parsers.systems.base cimport PASSES, REDUCES, SHIFTS
from treeconv.trees.text cimport view


cdef inline int head_after(const Slot* slot_of, const Move* move, int word) noexcept nogil:
    return move.head if word == move.dependent else slot_of[word].head


cdef inline bint has_root_last(const Slot* slot_of) noexcept nogil:
    return slot_of[0].next == NONE


@cython.final
cdef class Constraints:
    """What is given of one sentence. It has scratch memory, so it serves one thread at a time.

    `heads` and `labels` have None for what is unknown, and `label_numbers` are the model's.
    """

    def __init__(self, list heads, list labels, dict label_numbers):
        self.n = len(heads)
        self.heads = [UNKNOWN, *[UNKNOWN if head is None else head for head in heads]]
        self.root = heads.index(0) + 1 if 0 in heads else 0
        self.labels.push_back(UNKNOWN)
        self.label_names.push_back(Text())
        for head, label in zip(heads, labels, strict=True):
            if head is not None and not 0 <= head <= self.n:
                raise ValueError("a given head is outside the sentence")
            self.labels.push_back(label_numbers.get(label, FOREIGN_LABEL) if label else UNKNOWN)
            self.label_names.push_back(self.pool.keep(view(label)) if label else Text())

    def set_phrases(self, list phrases, list words):
        """Give the phrases in preorder, each as (parent, head word or None, whether finished).

        For each word, `words` has its parent and the highest phrase that it can head, if any. A
        word with the parent None may attach anywhere.
        """
        cdef int word, phrase, count = len(phrases)
        for parent, head, is_finished in phrases:
            depth = self.phrases.at(parent).depth + 1 if self.phrases.size() else 0
            self.phrases.push_back(GivenPhrase(
                parent, depth, self.phrases.size() + 1, 0, 0, head or UNKNOWN, is_finished
            ))
        for phrase in range(count - 1, 0, -1):
            parent = self.phrases[phrase].parent
            self.phrases[parent].end = max(self.phrases[parent].end, self.phrases[phrase].end)
        self.lowest, self.top_depth = [UNKNOWN], [0]
        for word, (parent, highest) in zip(range(1, self.n + 1), words, strict=True):
            phrase = parent or 0
            self.lowest.push_back(UNKNOWN if parent is None else phrase)
            self.top_depth.push_back(
                self.phrases.at(phrase).depth + 1 if highest is None
                else self.phrases.at(highest).depth
            )
            while phrase:
                self.phrases[phrase].first = self.phrases[phrase].first or word
                self.phrases[phrase].last, phrase = word, self.phrases[phrase].parent
        self.phrase_heads.resize(count)

    def given_arcs(self):
        """Return the positions of the words of which both the head and the label are given."""
        cdef int word
        return {
            word - 1 for word in range(1, self.n + 1)
            if self.heads[word] != UNKNOWN and self.labels[word] != UNKNOWN
        }

    cdef bint contains(self, int phrase, int word) noexcept nogil:
        return word > 0 and phrase <= self.lowest[word] < self.phrases[phrase].end

    cdef void read_state(self, const State* state) noexcept nogil:
        """Prepare for calls of `cost` in this state: find the words that must head the phrases."""
        cdef int word, other, phrase, dependent
        for phrase in range(<int>self.phrases.size()):
            self.phrase_heads[phrase] = self.phrases[phrase].head
        for dependent in range(1, self.n + 1 if self.phrases.size() else 0):
            word, other = dependent, slots(state)[dependent].head
            if other == NONE or self.lowest[word] == UNKNOWN:
                continue
            for _ in range(2):
                phrase = self.lowest[word]
                while phrase > 0 and not self.contains(phrase, other):
                    self.phrase_heads[phrase], phrase = word, self.phrases[phrase].parent
                word, other = other, word

    cdef int cost(self, System system, const State* state, const Move* move) noexcept nogil:
        """Return how many of the given arcs and phrases a move makes impossible."""
        cdef const Slot* slot_of = slots(state)
        cdef int cost = self.missed_arcs(system, slot_of, move)
        if move.head != NONE:
            cost += self.arc_cost(system, slot_of, move)
        if self.phrases.size() and move.head != NONE:
            cost += self.phrase_arc_cost(slot_of, move.head, move.dependent)
        if self.phrases.size() and move.right > 0:
            cost += self.broken_phrases(system.effects(move), slot_of, move)
        return cost

    cdef int arc_cost(self, System system, const Slot* slot_of, const Move* move) noexcept nogil:
        """Return whether the move's arc contradicts a given one that is still within reach."""
        cdef int given = self.heads[move.dependent], word
        if given == UNKNOWN:
            word = move.head
            for _ in range(self.n):
                if word <= 0 or word == move.dependent:
                    break
                word = self.heads[word] if slot_of[word].head == NONE else slot_of[word].head
            return word == move.dependent or (
                not move.head and self.root != 0 and system.single_root
            )
        if given == move.head:
            return 0
        if (move.right and given >= move.right) or (not given and has_root_last(slot_of)):
            return 1
        word = move.left if move.dependent == move.right else NONE
        while word > given:
            word = slot_of[word].prev
        return word == given

    cdef int missed_arcs(self, System system, const Slot* slot_of, const Move* move) noexcept nogil:
        """Return how many given arcs the move leaves behind without building them."""
        cdef int s = move.left, b = move.right, effects = system.effects(move), word, missed = 0
        cdef int headless = 0
        if not b:
            return 0
        if effects & REDUCES:
            for word in range(b + 1, self.n + 1):
                missed += self.heads[word] == s
        word = s
        while word != NONE:
            missed += self.heads[b] == word and head_after(slot_of, move, b) == NONE
            if word and head_after(slot_of, move, word) == NONE:
                missed += self.heads[word] == b
                headless += word != self.root
            word = slot_of[word].prev if effects & SHIFTS else NONE
        if effects & SHIFTS and self.root and system.single_root and has_root_last(slot_of):
            if b == self.root or b == self.n:  # no word could get a head after this
                missed += headless + (b != self.root and head_after(slot_of, move, b) == NONE)
        return missed

    cdef int phrase_arc_cost(self, const Slot* slot_of, int head, int dependent) noexcept nogil:
        """Return for how many phrases an arc would choose a word that cannot be their head."""
        cdef int cost = 0, common = self.lowest[dependent], phrase = self.lowest[head]
        if common == UNKNOWN or (head and phrase == UNKNOWN):
            return common != UNKNOWN
        while common and not self.contains(common, head):
            cost += (
                self.phrase_heads[common] not in (UNKNOWN, dependent)
                or self.top_depth[dependent] > self.phrases[common].depth
            )
            common = self.phrases[common].parent
        while head and phrase != common:
            cost += (
                self.phrase_heads[phrase] not in (UNKNOWN, head)
                or self.top_depth[head] > self.phrases[phrase].depth
                or self.contains(phrase, slot_of[head].head)
            )
            phrase = self.phrases[phrase].parent
        if common and self.phrases[common].is_finished:
            return cost + (self.top_depth[head] > self.phrases[common].depth)
        return cost + (common > 0 and self.phrase_heads[common] == dependent)

    cdef int broken_phrases(self, int effects, const Slot* slot_of,
                            const Move* move) noexcept nogil:
        """Return how many phrases the move leaves in pieces that could no longer be joined."""
        cdef int s = move.left, b = move.right, broken = 0, end = b, phrase, head
        if effects & SHIFTS:
            phrase = self.lowest[b]
            while phrase > 0:
                if self.phrase_heads[phrase] == b:
                    end = self.phrases[phrase].last
                if self.phrases[phrase].last <= end:
                    broken += self.fragments(phrase, slot_of, move) > 1
                phrase = self.phrases[phrase].parent
            return broken
        phrase, head = self.lowest[max(s, 0)], head_after(slot_of, move, s)
        while phrase > 0 and not self.contains(phrase, head):  # s is the top of a piece
            if effects & REDUCES:
                broken += self.phrases[phrase].last >= b
            elif effects & PASSES and self.phrases[phrase].last == b:
                broken += move.dependent != b and not dominates(slot_of, s, b)
            phrase = self.phrases[phrase].parent
        return broken

    cdef int fragments(self, int phrase, const Slot* slot_of, const Move* move) noexcept nogil:
        """Return how many of a phrase's words up to the buffer's front have no head within it."""
        cdef int word, count = 0
        for word in range(self.phrases[phrase].first, move.right + 1):
            if self.contains(phrase, word):
                count += not self.contains(phrase, head_after(slot_of, move, word))
        return count
