"""Recognise abbreviations that the treebank may lack, so that their periods end no sentence.

A word before a period is in a *case*: the sign that it is an abbreviation, and what follows it. For
each case, the model says whether the period joins the word, and whether the sentence goes on.
"""

cimport cython

from treeconv.parsers.core.hashing cimport mix
from treeconv.parsers.features.characters cimport DIGIT, LETTER, LOWER, PAUSE, STOP, UPPER
from treeconv.parsers.passes.tokenizer.pieces cimport (
    CONTINUES,
    IN_WHOLE_TOKEN,
    IS_LOWER,
    IS_TOKEN,
    JOINED,
    PARAGRAPH,
    TIGHT,
    Piece,
    has_inner_capital,
    longer_key,
)
from treeconv.trees.growing cimport entry
from treeconv.trees.text cimport Text, view

cdef enum:
    LONGEST_WORD = 6  # letters of an abbreviation that no list has
    LONGEST_PART = 3  # letters between two of its periods
    MOST_PARTS = 5


cpdef inline int case_of(int sign, int sequel) noexcept nogil:
    """Return the number by which a model knows a case."""
    return sign * <int>SEQUELS + sequel


cdef inline bint is_word(const Piece* piece) noexcept nogil:
    return UPPER <= piece.kind <= LETTER and not piece.constraints & IN_WHOLE_TOKEN


cdef inline bint is_period(const Piece* piece) noexcept nogil:
    return piece.code == c'.' and piece.gap == TIGHT and not piece.constraints & IN_WHOLE_TOKEN


cdef inline int letters(const Piece* piece) noexcept nogil:
    return piece.last - piece.first


cdef bint lacks_vowels(Text word) noexcept nogil:
    cdef int i
    for i in range(word.size):
        if word.data[i] & 0x80 or word.data[i] | 32 in b"aeiouy":
            return False
    return True


cdef inline int remember(
    unordered_map[uint32_t, int64_t]& places, uint32_t word, int64_t place
) except -1 nogil:
    """Keep a word's first place. A sentence may be read again once more text has come."""
    if not places.count(word):
        entry(places, word)[0] = place


cdef inline bint stood_before(
    unordered_map[uint32_t, int64_t]& places, uint32_t word, int64_t place
) noexcept nogil:
    return places.count(word) and places[word] < place


@cython.final
cdef class Abbreviations:
    """Marks the periods of abbreviations among a scanner's pieces."""

    def __init__(self, spec, Scanner scanner not None):
        self.scanner = scanner
        lists = {LISTED: spec.others, BEFORE_NUMBER: spec.before_numbers}
        for sign, words in (lists | {NEVER_FINAL: spec.never_final}).items():
            for word in words:
                scanner.scan(view(word))
                key = self.key_of(0, scanner.pieces.size())
                self.listed.set(mix(key, word[:1].isupper()), sign)
        for word in spec.first_words:
            scanner.scan(view(word))
            self.first_words.set(self.key_of(0, scanner.pieces.size()), True)
        for case in range(case_of(SIGNS, 0)):
            self.constraints.push_back(
                JOINED * (case in spec.joining) | CONTINUES * (case in spec.continuing)
            )

    cdef uint32_t key_of(self, int start, int end) noexcept nogil:
        cdef uint32_t key = 0
        cdef int at
        for at in range(start, end):
            key = longer_key(key, &self.scanner.pieces[at], &self.scanner.tokens[at])
        return key

    cdef int forget(self) except -1:
        """Begin a new document, or a new block of a long one."""
        cdef unordered_map[uint32_t, int64_t] no_abbreviations, no_words
        self.abbreviated.swap(no_abbreviations)
        self.bare.swap(no_words)

    cdef int mark(self, Dictionary dictionary, int start, int at) except -1 nogil:
        """Mark the abbreviation that begins with the piece `at`, if there is one.

        `start` is where the sentence begins. Nothing before that is looked at.
        """
        cdef Piece* pieces = self.scanner.pieces.data()
        cdef int count = self.scanner.pieces.size(), period = at + 1, i, sign, case
        cdef uint32_t word = self.scanner.tokens[at].form
        if not is_word(&pieces[at]) or (at > start and pieces[at].gap == TIGHT and (
            pieces[at - 1].kind < STOP or pieces[at - 1].code in (c'.', c"'", 0x2019)
        )):
            return 0
        if period == count or not is_period(&pieces[period]):
            if letters(&pieces[at]) <= LONGEST_WORD and not dictionary.get(word) & IS_TOKEN:
                remember(self.bare, word, self.offset + pieces[at].first)
            return 0
        while (
            period + 2 < min(count, at + 2 * MOST_PARTS) and pieces[period + 1].gap == TIGHT
            and is_word(&pieces[period + 1]) and letters(&pieces[period + 1]) <= LONGEST_PART
            and is_period(&pieces[period + 2])
        ):
            period += 2
        if period + 1 < count and is_period(&pieces[period + 1]):  # an ellipsis
            return 0
        if not (sign := self.sign_of(dictionary, at, period)):
            return 0
        case = case_of(sign, self.sequel_at(dictionary, period + 1))
        for i in range(at + 1, period + 1):
            pieces[i].constraints |= self.constraints[case] & JOINED
        pieces[period].period_case = case
        if period + 1 < count:
            pieces[period + 1].constraints |= self.constraints[case] & CONTINUES

    cdef int sign_of(self, Dictionary dictionary, int at, int period) except -1 nogil:
        """Return the strongest sign that the pieces before `period` are an abbreviation."""
        cdef const Piece* first = &self.scanner.pieces[at]
        cdef const Piece* following = &self.scanner.pieces[period] + 1
        cdef uint32_t word = self.key_of(at, period)
        cdef bint is_last = period + 1 == <int>self.scanner.pieces.size() or (
            following.gap == PARAGRAPH
        )
        cdef bint is_capitalized = first.kind == UPPER and not (
            has_inner_capital(&self.scanner.tokens[at])
        )
        cdef int i, shortest = LONGEST_PART, sign = self.listed.get(mix(word, is_capitalized))
        if not sign and is_capitalized:
            sign = self.listed.get(mix(word, False))
        if sign and (sign != BEFORE_NUMBER or (not is_last and following.kind == DIGIT)):
            return sign
        if period > at + 1:
            for i in range(at, period, 2):
                shortest = min(shortest, letters(&self.scanner.pieces[i]))
            return DOTTED if shortest == 1 and letters(first) <= LONGEST_PART + 1 else NO_SIGN
        if is_last or (following.gap == TIGHT and following.kind < STOP):
            return NO_SIGN
        if letters(first) == 1 and is_capitalized:
            return INITIAL
        if letters(first) > LONGEST_WORD or dictionary.get(word) & IS_TOKEN:
            return NO_SIGN
        cdef int64_t place = self.offset + first.first
        cdef bint is_plain_word = stood_before(self.bare, word, place)
        if following.kind == PAUSE or (
            following.kind == LOWER and not is_plain_word
            and dictionary.get(self.scanner.tokens[period + 1].form) & IS_LOWER
        ):
            remember(self.abbreviated, word, place)
            return LOWER_CASE_FOLLOWS
        if is_plain_word or has_inner_capital(&self.scanner.tokens[at]):
            return NO_SIGN
        if stood_before(self.abbreviated, word, place):
            return SEEN_EARLIER
        if following.kind == DIGIT:
            remember(self.abbreviated, word, place)
            return NUMBER_FOLLOWS
        if is_capitalized and lacks_vowels(self.scanner.text.part(first.start, first.end)):
            return NO_VOWEL
        return NO_SIGN

    cdef int sequel_at(self, Dictionary dictionary, int at) noexcept nogil:
        if at == <int>self.scanner.pieces.size() or self.scanner.pieces[at].gap == PARAGRAPH:
            return LIKELY_START
        cdef const Piece* piece = &self.scanner.pieces[at]
        cdef uint32_t word = self.scanner.tokens[at].form
        if piece.kind == LOWER or piece.kind == DIGIT or piece.kind == PAUSE:
            return NO_START
        if piece.kind > LETTER:
            return LIKELY_START
        if at + 1 < <int>self.scanner.pieces.size() and is_period(piece + 1) and (
            letters(piece) == 1
        ):
            return NAME
        if self.first_words.get(word):
            return LIKELY_START
        return CAPITALIZED_WORD if dictionary.get(word) & IS_LOWER else NAME
