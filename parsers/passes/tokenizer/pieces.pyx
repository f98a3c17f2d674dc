"""Cut running text into pieces that no word boundary crosses, as a rule.

A piece is a run of letters or of digits, or else one character with its combining marks.
"""

cimport cython
from libc.string cimport memset

from treeconv.parsers.core.tokens cimport PREFIXES, SUFFIXES
from treeconv.parsers.features.characters cimport (
    DIGIT,
    HAN,
    INVISIBLE,
    KATAKANA,
    LETTER,
    LOWER,
    MARK,
    SPACE,
    STOP,
    UNSPACED,
    UPPER,
    next_character,
)
from treeconv.parsers.passes.tokenizer.addresses cimport address_end, is_plain
from treeconv.trees.text cimport view

cdef enum:
    JOINER = 0x200D  # of emoji
    FIRST_FLAG = 0x1F1E6  # two of these letters make a flag
    LAST_FLAG = 0x1F1FF
    SOFT_HYPHEN = 0xAD  # the first invisible character that is no control character
    ZERO_WIDTH_SPACE = 0x200B
    BYTE_ORDER_MARK = 0xFEFF
    KEYCAP = 0x20E3
    LEFT_GUILLEMET = 0xAB
    RIGHT_GUILLEMET = 0xBB
    LONGEST_SHAPE = 4  # longer pieces look alike


cdef inline bint is_letter(int kind) noexcept nogil:
    return UPPER <= kind <= LETTER


cdef inline bint is_flag(uint32_t code) noexcept nogil:
    return FIRST_FLAG <= code <= LAST_FLAG


cdef inline bint is_consonant(uint32_t code) noexcept nogil:
    """Return whether a character is a consonant of Thai, Lao, Tibetan, Myanmar or Khmer."""
    return (
        0xE01 <= code <= 0xE2E or 0xE81 <= code <= 0xEAE or 0xF40 <= code <= 0xF6C
        or 0x1000 <= code <= 0x1021 or 0x1780 <= code <= 0x17A2
    )


cdef inline bint is_wide(int kind, uint32_t code) noexcept nogil:
    """Return whether a character is Chinese or Japanese, whose lines can be broken anywhere."""
    return HAN <= kind <= KATAKANA or 0x3001 <= code <= 0x30FF or 0xFF01 <= code <= 0xFF65


@cython.final
cdef class Scanner:
    """Cuts a text into pieces.

    `clitics` are endings with an apostrophe that become pieces of their own.
    """

    def __init__(self, clitics=()):
        self.clitics = list(clitics)
        for ending in self.clitics:
            self.endings.push_back(view(ending))

    def starts(self, str text):
        """Return the character offset at which each piece of the text begins."""
        self.scan(view(text))
        return [piece.first for piece in self.pieces]

    cdef int scan(self, Text text) except -1 nogil:
        cdef int at = 0, end
        cdef Token token
        cdef Piece* piece = &self.rest
        self.text = text
        self.pieces.clear()
        self.tokens.clear()
        memset(piece, 0, sizeof(Piece))
        while self.skip_gap(&at):
            memset(&token, 0, sizeof(Token))
            if (end := address_end(text, at, at + LONGEST)) > at:
                piece.kind = token.form = token.shape = ADDRESS
            elif self.endings.size() and piece.gap == TIGHT and (end := self.clitic_end(at)) > at:
                piece.kind = token.form = token.shape = CLITIC
            else:
                self.read_run(&at, &token)
            while at < end:
                piece.last += text.data[at] & 0xC0 != 0x80
                at += 1
            piece.end, token.tag, token.coarse_tag = at, piece.gap, piece.kind
            self.pieces.push_back(piece[0])
            self.tokens.push_back(token)
        self.tighten_quotes()

    cdef int skip_gap(self, int* at) except -1 nogil:
        """Skip white space, and start the piece `rest` behind it.

        Return whether there is more text.
        """
        cdef Piece* piece = &self.rest
        cdef bint was_wide = is_wide(piece.kind, piece.code)
        cdef int start = at[0], after = start, feeds = 0, returns = 0
        cdef Character c
        c.kind, c.code = SPACE, 0
        while after < self.text.size:
            next_character(self.text, &after, &c)
            if c.kind == INVISIBLE and (at[0] > start or not start) and self.is_spacing(c, after):
                c.kind = SPACE
            if c.kind != SPACE:
                break
            at[0] = after
            piece.last += 1
            returns += c.code == c'\r'
            feeds += (c.code in (0xA, 0xB, 0x85, 0x2028)) + 2 * (c.code == 0x2029)
        feeds = feeds if feeds else returns
        piece.start, piece.first, piece.kind, piece.code = at[0], piece.last, c.kind, c.code
        piece.line += feeds
        piece.gap = SPACED if at[0] > start else TIGHT
        if feeds > 1 or at[0] - start > LONGEST:
            piece.gap = PARAGRAPH
        elif feeds and was_wide and is_wide(c.kind, c.code):
            piece.gap = TIGHT
        return c.kind != SPACE

    cdef bint is_spacing(self, Character c, int after) except -1 nogil:
        """Return whether an invisible character behind a gap belongs to that gap.

        It does if it would make a word of its own, and a byte-order mark or a zero-width space
        always does.
        """
        cdef int end = min(self.text.size, after + LONGEST)
        if c.code in (ZERO_WIDTH_SPACE, BYTE_ORDER_MARK):
            return True
        while c.kind == INVISIBLE and c.code >= SOFT_HYPHEN:
            if after >= end:
                return True
            next_character(self.text, &after, &c)
        return c.kind == SPACE

    cdef int read_run(self, int* at, Token* token) except -1 nogil:
        """Read the rest of the current piece, and fill in its token.

        The token is the same for all Unicode normal forms, and ignores invisible characters.
        """
        cdef Piece* piece = &self.rest
        cdef int after = at[0], count = 0, i, cases = 0
        cdef uint32_t previous = 0, marks = 0
        cdef uint32_t[LONGEST + 1] keys
        cdef Character c
        while after < min(self.text.size, piece.start + LONGEST):
            next_character(self.text, &after, &c)
            if c.kind == SPACE:
                break
            if c.kind == INVISIBLE:
                pass
            elif not count:
                piece.kind, piece.code, keys[0], count = c.kind, c.code, c.key, 1
            elif c.kind == MARK or (c.kind == EMOJI == piece.kind and (
                previous == JOINER or (is_flag(c.code) and previous == piece.code
                                       and is_flag(previous) and after - piece.start == 8)
            )):
                keys[count - 1] += c.key
                marks += c.key
                piece.kind = <int>EMOJI if c.code == KEYCAP else piece.kind
            elif is_letter(c.kind) and is_letter(piece.kind) or c.kind == DIGIT == piece.kind:
                if self.endings.size() and self.clitic_end(at[0]) > at[0]:
                    break
                cases |= INNER_CAPITAL * (c.kind == UPPER) | INNER_LOWER_CASE * (c.kind == LOWER)
                keys[count] = c.key
                count += 1
            else:
                break
            at[0], previous = after, c.code
            piece.last += 1
        for i in range(count):
            token.form = mix(token.form, keys[i])
        for i in range(PREFIXES):
            token.prefix[i] = mix(token.prefix[i - 1] if i else 0, keys[i] if i < count else 0)
        for i in range(SUFFIXES):
            token.suffix[i] = mix(
                token.suffix[i - 1] if i else 0, keys[count - 1 - i] if i < count else 0
            )
        token.shape = piece.kind + cases + 128 * min(count, <int>LONGEST_SHAPE)
        if STOP <= piece.kind < EMOJI:
            token.shape = token.form
        token.morph = token.shape
        if piece.kind == UNSPACED:  # vowels and marks show where syllables end
            token.morph = marks + (0 if is_consonant(piece.code) else piece.code)

    cdef int clitic_end(self, int at) except -1 nogil:
        """Return where the clitic that begins here, behind a letter, ends; `at` if
        there is none.
        """
        cdef Text ending
        cdef int after, i, end
        cdef Character c
        if at + 1 >= self.text.size or (is_plain(self.text.data[at]) and (
            is_plain(self.text.data[at + 1]) or self.text.data[at + 1] == c' '
        )):
            return at
        if not is_letter(self.rest.kind if at > self.rest.start else (
            self.pieces.back().kind if self.pieces.size() else 0
        )):
            return at
        for ending in self.endings:
            after, i = at, 0
            while i < ending.size and after < self.text.size:
                next_character(self.text, &after, &c)
                if c.folded != ending.data[i]:
                    break
                i += 1
            if i == ending.size:
                end, c.kind = after, SPACE
                if after < self.text.size:
                    next_character(self.text, &after, &c)
                if not MARK <= c.kind <= DIGIT:
                    return end
        return at

    cdef int tighten_quotes(self) except -1 nogil:
        """Hide the spaces in « this » from the features, as most treebanks have "this" without
        them.
        """
        cdef int i
        for i in range(1, <int>self.pieces.size()):
            if self.pieces[i].gap != SPACED:
                continue
            if self.pieces[i - 1].code == LEFT_GUILLEMET and (
                i == 1 or self.pieces[i - 1].gap != TIGHT or self.pieces[i - 2].kind >= STOP
            ):
                self.tokens[i].tag = TIGHT
            elif self.pieces[i].code == RIGHT_GUILLEMET and (
                i + 1 == <int>self.pieces.size() or self.pieces[i + 1].gap != TIGHT
                or self.pieces[i + 1].kind >= STOP
            ):
                self.tokens[i].tag = TIGHT
