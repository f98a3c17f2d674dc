"""Decide from left to right where tokens and sentences end.

No decision looks back beyond its sentence, so the result does not depend on how text is read in.
"""

cimport cython
from libc.string cimport memset

from treeconv.parsers.core.analysis cimport poll
from treeconv.parsers.core.focus cimport bucket, clear_focus
from treeconv.parsers.core.state cimport NONE
from treeconv.parsers.core.tokens cimport PREFIXES, SUFFIXES
from treeconv.parsers.features.characters cimport CLOSING, DIGIT, OPENING, QUOTE, STOP, UPPER
from treeconv.parsers.passes.classifier cimport NO_ANSWER, option_for
from treeconv.parsers.passes.tokenizer.pieces cimport (
    APART,
    CONTINUES,
    GOES_ON,
    IN_USERS_TOKEN,
    IS_LOWER,
    IS_TOKEN,
    JOINED,
    PARAGRAPH,
    TIGHT,
    Piece,
    longer_key,
    stands_alone,
)
from treeconv.parsers.scorers.base cimport SCALE, Options
from treeconv.trees.growing cimport fill

cdef enum:  # places in the analysis; the sentence's pieces follow
    SO_FAR = 0
    PREVIOUS
    SECOND_LAST
    FIRST_PIECE


cdef inline void raise_to(int* value, int least) noexcept nogil:
    value[0] = max(value[0], least)


@cython.final
cdef class Boundaries:
    """Finds the tokens and the end of one sentence at a time, among a scanner's pieces."""

    def __init__(self, Scanner scanner not None, Classifier classifier not None,
                 Dictionary dictionary, bint joins_freely, float lead=0,
                 Abbreviations abbreviations=None):
        if classifier.classes != BOUNDARIES:
            raise ValueError("the classifier of boundaries does not fit")
        self.scanner, self.classifier, self.dictionary = scanner, classifier, dictionary
        self.joins_freely, self.lead, self.analysis = joins_freely, lead * SCALE, Analysis()
        self.abbreviations = abbreviations
        self.analysis.begin(FIRST_PIECE + LONGEST_SENTENCE + LOOK_AHEAD)
        memset(&self.analysis.tokens[NONE], 0, sizeof(Token))

    cdef int sentence(self, int start, int stop, const char* answers) except -2 nogil:
        """Fill `spans` and `tokens` for the sentence that begins with the piece `start`.

        Returns its end, or -1 if that lies behind `stop`. Training gives the `answers`, by piece.
        """
        cdef const Piece* pieces = self.scanner.pieces.data()
        cdef int at = start, count = self.scanner.pieces.size(), boundary = NEW_TOKEN
        cdef int depth = 0, quotes = 0
        cdef Token* context_tokens = self.analysis.tokens
        cdef Focus focus
        memset(context_tokens, 0, FIRST_PIECE * sizeof(Token))
        self.spans.clear()
        self.tokens.clear()
        self.read_up_to = start
        fill(self.longest_ending, LONGEST_TOKEN, 0)
        fill(self.longest_across, LONGEST_TOKEN, 0)
        while boundary != NEW_SENTENCE:
            poll(self.analysis)
            if boundary == NEW_TOKEN:
                self.spans.push_back(Span(at, at))
            self.add_piece(&context_tokens[SO_FAR], at)
            depth = max(depth + (pieces[at].kind == OPENING) - (pieces[at].kind == CLOSING), 0)
            quotes += pieces[at].kind == QUOTE and self.spans.back().start == at
            self.spans.back().end = at = at + 1
            if at > stop:
                return -1
            if self.abbreviations is not None:
                self.abbreviations.mark(self.dictionary, start, at - 1)
            if at == count or pieces[at].gap == PARAGRAPH or at - start == LONGEST_SENTENCE:
                boundary = NEW_SENTENCE
            elif pieces[at].constraints & JOINED and not answers:
                boundary = NO_BOUNDARY
            else:
                clear_focus(&focus)
                focus.value.v1, focus.value.v2 = min(depth, 2), quotes % 2
                boundary = self.decide(start, at, &focus, answers[at] if answers else NO_ANSWER)
            if boundary != NO_BOUNDARY:
                self.tokens.push_back(context_tokens[SO_FAR])
                context_tokens[SECOND_LAST] = context_tokens[PREVIOUS]
                context_tokens[PREVIOUS] = context_tokens[SO_FAR]
                memset(&context_tokens[SO_FAR], 0, sizeof(Token))
        return at

    cdef int take_tokens(self, list lengths) except -1:
        """Fill `spans` and `tokens` for a text whose tokens have one space between them."""
        cdef int at = 0, end = -1, count = self.scanner.pieces.size()
        cdef Token token
        self.spans.clear()
        self.tokens.clear()
        for length in lengths:
            end += length + 1
            self.spans.push_back(Span(at, at))
            memset(&token, 0, sizeof(Token))
            while at < count and self.scanner.pieces[at].first < end:
                self.add_piece(&token, at)
                self.spans.back().end = at = at + 1
            self.tokens.push_back(token)

    cdef void add_piece(self, Token* token, int at) noexcept nogil:
        cdef const Token* piece = &self.scanner.tokens[at]
        cdef int i
        if not token.top:
            token.tag, token.coarse_tag = piece.tag, piece.coarse_tag
            for i in range(PREFIXES):
                token.prefix[i] = piece.prefix[i]
        for i in range(SUFFIXES):
            token.suffix[i] = piece.suffix[i]
        token.form = longer_key(token.form, &self.scanner.pieces[at], piece)
        token.shape = mix(token.shape, piece.shape)
        token.tag_set = self.dictionary.get(token.form)
        token.top = min(token.top + 1, <uint32_t>LONGEST_TOKEN)

    cdef int read(self, int start, int end) except -1 nogil:
        """Put the pieces up to `end` into the analysis, each with the longest token it begins."""
        cdef const Piece* pieces = self.scanner.pieces.data()
        cdef int i, at, count = self.scanner.pieces.size()
        cdef uint32_t key, entry
        cdef Token* token
        for at in range(self.read_up_to, end):
            token = &self.analysis.tokens[FIRST_PIECE + at - start]
            token[0], key = self.scanner.tokens[at], 0
            self.longest_ending.push_back(0)
            self.longest_across.push_back(0)
            if at == start:
                token.tag = PARAGRAPH
            for i in range(at, min(at + LONGEST_TOKEN, count)):
                if i > at and pieces[i].gap == PARAGRAPH:
                    break
                key = longer_key(key, &pieces[i], &self.scanner.tokens[i])
                entry = self.dictionary.get(key)
                if entry & IS_TOKEN:
                    token.tag_set, token.top = entry & ~GOES_ON, i + 1 - at
                    token.cased |= 1 << (i - at)
                    raise_to(&self.longest_ending[i - start], token.top)
                if not entry & GOES_ON:
                    break
            for i in range(at + 1, at + <int>token.top):
                raise_to(&self.longest_across[i - start], token.top)
            token.spine = self.longest_ending[at - start]
            token.function = self.longest_across[at - start]
        self.read_up_to = max(end, self.read_up_to)

    cdef bint may_join(self, int at, int known_end) noexcept nogil:
        """Marks join only where training saw them do it, and a space only within a known token."""
        cdef const Piece* right = &self.scanner.pieces[at]
        cdef const Piece* left = right - 1
        cdef const Token* tokens = &self.scanner.tokens[at]
        if stands_alone(left) or stands_alone(right) or right.constraints & APART:
            return False
        if right.gap != TIGHT:
            return known_end > at or (self.joins_freely and max(left.kind, right.kind) <= DIGIT)
        return tokens[-1].form == tokens[0].form or (
            (left.kind < STOP or self.dictionary.get(joining_key(&tokens[-1], True)))
            and (right.kind < STOP or self.dictionary.get(joining_key(&tokens[0], False)))
        )

    cdef bint may_end_sentence(self, int at) noexcept nogil:
        """Return whether a sentence may end before a piece.

        Behind a user's token with a period, it does only if a common word is capitalized there.
        """
        cdef const Piece* right = &self.scanner.pieces[at]
        cdef const Piece* left = right - 1
        if right.constraints & CONTINUES or (right.gap == TIGHT and left.kind < STOP):
            return False
        return not (left.constraints & IN_USERS_TOKEN and left.code == c'.') or (
            right.kind == UPPER and self.dictionary.get(self.scanner.tokens[at].form) & IS_LOWER
        )

    cdef int decide(self, int start, int at, Focus* focus, int answer) except -1 nogil:
        """Return the kind of boundary that comes before the piece `at`."""
        cdef const Piece* pieces = self.scanner.pieces.data()
        cdef int end = at + 1, count = 0, shift = FIRST_PIECE - start, i, best
        while end < min(at + 3, <int>self.scanner.pieces.size()) and pieces[end].gap != PARAGRAPH:
            end += 1
        self.read(start, end)
        cdef Token* tokens = self.analysis.tokens + shift
        tokens[at].lemma = pieces[at].period_case
        cdef int begun = self.spans.back().start, known_end = begun + tokens[begun].top
        if self.may_join(at, known_end):
            self.options[count] = option_for(NO_BOUNDARY)
            count += 1
        self.options[count] = option_for(NEW_TOKEN)
        count += 1
        if self.may_end_sentence(at):
            self.options[count] = option_for(NEW_SENTENCE)
            count += 1
        for i in range(3):
            (&focus.node.s0)[i] = at - 1 - i + shift if at - i > start else NONE
            (&focus.node.b0)[i] = at + i + shift if at + i < end else NONE
        focus.node.x0, focus.node.x1, focus.node.gp = SO_FAR, PREVIOUS, SECOND_LAST
        focus.value.distance = bucket(self.spans.size())
        focus.value.v0 = min(max(known_end - at + 1, 0), 4)
        focus.value.v3 = self.dictionary.get(
            longer_key(self.analysis.tokens[SO_FAR].form, &pieces[at], &tokens[at])
        )
        focus.value.history = tokens[start].shape
        cdef Options options = Options(&self.options[0], count)
        best = self.classifier.decide(self.analysis, focus, options, answer)
        if answer != NO_ANSWER:
            return answer
        if best == NEW_SENTENCE and pieces[at - 1].kind != STOP:
            if self.classifier.scores[best] < self.classifier.scores[<int>NEW_TOKEN] + self.lead:
                return NEW_TOKEN
        return best
