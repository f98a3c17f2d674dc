"""The signs of whether each arc and each phrase of a parse is right, as a regression's inputs."""

cimport cython
from libc.math cimport expf, fabsf, log1pf, logf

from treeconv.parsers.core.state cimport NONE, slots
from treeconv.trees.phrases cimport PHRASE, WORD, Tree

# Model files depend on these constants, and on the order of the inputs.
cdef float TEMPERATURE = 2  # of the rivals' odds
cdef float WIDEST_GAP = 12
cdef float LEAST_MASS = 0.003
cdef enum:
    INPUTS = 14
INPUT_COUNT = INPUTS


cdef inline void add_rival(Doubt* doubt, float gap) noexcept nogil:
    gap = max(gap, -WIDEST_GAP / 2)
    doubt.mass, doubt.gap = doubt.mass + expf(-gap / TEMPERATURE), min(doubt.gap, gap)


cdef inline float log_mass(float mass) noexcept nogil:
    """Return the logarithm, shifted so that it is 0 where there is no doubt."""
    return logf(1 + mass / LEAST_MASS)


def probabilities(regression, bytes inputs not None):
    """Apply an ArcRegression to rows of inputs, and round to a whole percentage below 100."""
    cdef vector[float] weights = regression.weights
    cdef const float* row = <const float*><const char*>inputs
    cdef float logit, bias = regression.bias
    cdef int i, percent
    if weights.size() != INPUTS:
        raise ValueError("the inputs do not fit the regression")
    found = []
    for _ in range(len(inputs) // (INPUTS * sizeof(float))):
        logit = bias
        for i in range(INPUTS):
            logit += weights[i] * row[i]
        percent = <int>(100 / (1 + expf(-logit)) + 0.5) if logit > -50 else 0
        found.append(min(percent, 99) / 100.0)
        row += INPUTS
    return found


@cython.final
cdef class Evidence:
    """What a pipeline has noted about one sentence while it parsed it."""

    def __init__(self):
        self.words.push_back(WordEvidence(0, Doubt(0, WIDEST_GAP), 0, 0, 0, 0, 0, False))

    @property
    def has_predicted_tags(self):
        return 2 * self.words_tagged >= <int>self.words.size()

    cdef int add_piece(self, Analysis analysis, RivalSearch search) except -1 nogil:
        """Add the words of a finished analysis, which is the sentence or a piece of a long one."""
        cdef int word, head, i, offset = self.words.size() - 1
        cdef WordEvidence noted
        cdef OtherArc arc
        cdef Rival rival
        self.words_tagged += analysis.words_tagged
        for word in range(1, analysis.n + 1):
            noted, head = self.words[0], slots(analysis.state)[word].head
            noted.head, noted.is_moved = head + offset if head else 0, head != search.heads[word]
            noted.label_gap = min(search.label_gaps[word], WIDEST_GAP)
            noted.tag_surprisal = analysis.tag_surprisals[word]
            noted.label_surprisal = analysis.label_surprisals[word]
            self.words.push_back(noted)
        for rival in search.rivals:
            self.rivals.push_back(Rival(rival.gap, self.other_arcs.size(), 0))
            for i in range(rival.start, rival.end):
                arc = search.other_arcs[i]
                arc.word, arc.head = arc.word + offset, arc.head + offset * (arc.head > 0)
                if arc.head == self.words[arc.word].head:  # as a pass has moved the word there
                    continue
                self.other_arcs.push_back(arc)
                add_rival(&self.words[arc.word].doubt, rival.gap)
                if arc.head > 0:
                    self.words[arc.head].attraction += expf(-max(rival.gap, 0) / TEMPERATURE)
            self.rivals.back().end = self.other_arcs.size()
        for word in range(offset + 1, self.words.size()):
            if head := self.words[word].head:
                self.words[head].dependents = max(
                    self.words[head].dependents, self.words[word].doubt.mass
                )

    cdef void describe_word(self, int word, float* out) noexcept:
        cdef const WordEvidence* own = &self.words[word]
        cdef const WordEvidence* head = &self.words[own.head]
        cdef int last = self.words.size() - 1
        out[0], out[1] = log_mass(own.doubt.mass), fabsf(own.doubt.gap) / 2
        out[2], out[3] = log_mass(own.label_surprisal), log1pf(own.label_surprisal)
        out[4] = log_mass(expf(-max(own.label_gap, -WIDEST_GAP / 2) / TEMPERATURE))
        out[5], out[6] = log_mass(own.tag_surprisal), log_mass(head.tag_surprisal)
        out[7], out[8] = log_mass(head.doubt.mass), log_mass(own.dependents)
        out[9], out[10] = log_mass(own.attraction), log_mass(head.label_surprisal)
        out[11] = logf(fabsf(word - own.head)) if own.head else 0
        out[12] = log_mass(own[-1].doubt.mass + (own[1].doubt.mass if word < last else 0))
        out[13] = own.is_moved

    cdef void describe_phrase(self, int first, int last, int head, float* out) noexcept:
        """Describe the phrase over a span of words. One with gaps is taken with those."""
        cdef const WordEvidence* own = &self.words[head]
        cdef Doubt broken = self.words[0].doubt, extended = broken
        cdef int i, exits
        cdef bint is_entered, is_extended, is_inside
        cdef OtherArc arc
        cdef Rival rival
        for rival in self.rivals:
            exits, is_entered, is_extended = 0, False, False
            for i in range(rival.start, rival.end):
                arc = self.other_arcs[i]
                is_inside = first <= arc.head <= last
                if first <= arc.word <= last and not (arc.head == NONE and arc.word == head):
                    exits += (first <= self.words[arc.word].head <= last) - is_inside
                elif is_inside:
                    is_entered, is_extended = is_entered or arc.head != head, True
            if exits or is_entered:
                add_rival(&broken, rival.gap)
            elif is_extended:
                add_rival(&extended, rival.gap)
        out[0], out[1] = log_mass(broken.mass), fabsf(broken.gap) / 2
        out[2], out[3] = log_mass(own.label_surprisal), log1pf(own.label_surprisal)
        out[4], out[5] = log_mass(extended.mass), log_mass(own.tag_surprisal)
        out[6] = log_mass(self.words[first].tag_surprisal + self.words[last].tag_surprisal)
        out[7], out[8] = log_mass(own.doubt.mass), log_mass(own.dependents)
        out[9] = log_mass(expf(-max(own.label_gap, -WIDEST_GAP / 2) / TEMPERATURE))
        out[10] = log_mass(self.words[own.head].label_surprisal)
        out[11], out[12] = logf(last - first + 1), first == last
        out[13] = first == 1 and last + 2 >= <int>self.words.size()

    def word_inputs(self):
        """Return the inputs of all words, as one string of floats."""
        cdef vector[float] inputs = vector[float](INPUTS * (self.words.size() - 1))
        cdef int word
        for word in range(1, self.words.size()):
            self.describe_word(word, &inputs[INPUTS * (word - 1)])
        return (<char*>inputs.data())[:sizeof(float) * inputs.size()]

    def word_entries(self, Tree tree not None):
        cdef int at
        return [at for at in tree._leaves if tree._nodes[at].kind == WORD]

    def phrase_inputs(self, Tree tree not None):
        """Return the entries of the phrases that have words, and their inputs likewise."""
        cdef int at, parent, word = 0, size = tree._nodes.size()
        cdef vector[int] first = vector[int](size), last = vector[int](size)
        cdef vector[float] inputs
        if len(tree) + 1 != <int>self.words.size():
            raise ValueError("the evidence is that of another sentence")
        for at in tree._leaves:
            if tree._nodes[at].kind == WORD:
                first[at] = last[at] = word = word + 1
        entries = []
        for at in tree._order:
            if not (at and first[at]):
                continue
            parent = tree._nodes[at].parent
            first[parent] = min(first[parent] or first[at], first[at])
            last[parent] = max(last[parent], last[at])
            if tree._nodes[at].kind == PHRASE:
                word = first[at]
                while first[at] <= self.words[word].head <= last[at]:
                    word = self.words[word].head
                inputs.resize(inputs.size() + INPUTS)
                self.describe_phrase(first[at], last[at], word, &inputs[inputs.size() - INPUTS])
                entries.append(at)
        return entries, (<char*>inputs.data())[:sizeof(float) * inputs.size()]
