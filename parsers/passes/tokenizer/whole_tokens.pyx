"""Find the tokens that stay whole whatever the classifier says, such as @bob_99 or example.com."""

from functools import lru_cache

cimport cython

from treeconv.parsers.features.characters cimport DIGIT, HAN, PUNCTUATION, SYMBOL, UNSPACED
from treeconv.parsers.passes.tokenizer.pieces cimport (
    APART,
    IN_USERS_TOKEN,
    IN_WHOLE_TOKEN,
    JOINED,
    LONGEST,
    PARAGRAPH,
    TIGHT,
    Piece,
)
from treeconv.trees.text cimport to_str, view


@lru_cache(maxsize=16)
def pattern_for(tuple kinds):
    """Return one pattern for all kinds of token, in which the n-th has the group `kind` + n."""
    import regex

    expressions = [f"(?P<kind{n}>{expression}\n)" for n, (_, expression) in enumerate(kinds)]
    try:
        return regex.compile("|".join(expressions), regex.VERBOSE)
    except regex.error as error:
        raise ValueError(error) from None


cdef inline bint is_unspaced(const Piece* piece) noexcept:
    return HAN <= piece.kind <= UNSPACED


cdef int end_of_run(const Piece* pieces, int start, int count) noexcept:
    """Return the end of the pieces that have no space between them, and no script without any."""
    cdef int end = start + 1
    if not is_unspaced(&pieces[start]):
        while end < count and pieces[end].gap == TIGHT and not is_unspaced(&pieces[end]):
            end += 1
    return end


cdef bint has_unusual_mark(const Piece* pieces, int start, int end) noexcept:
    """Return whether a run may hold such a token. Most are a word and its punctuation."""
    cdef int at
    for at in range(start, end if end > start + 1 else start):
        if pieces[at].kind == PUNCTUATION or pieces[at].kind == SYMBOL:
            return True
        if pieces[at].code == c'.' and at + 1 < end and pieces[at + 1].kind <= DIGIT:
            return True
        if pieces[at].code in (c':', c';') and (at + 1 < end or pieces[at - 1].kind > DIGIT):
            return True
    return False


cdef int piece_from(const Piece* pieces, int low, int high, int character) noexcept:
    """Return the first piece from `low` on that does not begin before a character, or `high`."""
    cdef int middle
    while low < high:
        middle = (low + high) // 2
        if pieces[middle].first < character:
            low = middle + 1
        else:
            high = middle
    return low


cdef bint covers(const Piece* pieces, int start, int end, int first, int last) noexcept:
    """Return whether some pieces of one paragraph are exactly the characters from first to last."""
    cdef int at
    if start >= end or pieces[start].first != first or pieces[end - 1].last != last:
        return False
    for at in range(start + 1, end):
        if pieces[at].gap == PARAGRAPH:
            return False
    return pieces[end - 1].end - pieces[start].start <= LONGEST


cdef void keep_whole(Scanner scanner, int start, int end, int flags) noexcept:
    cdef Piece* pieces = scanner.pieces.data()
    cdef int at
    for at in range(start, end):
        if pieces[at].constraints & IN_WHOLE_TOKEN:
            return
    for at in range(start, end):
        pieces[at].constraints |= flags | (JOINED if at > start else APART)
    if end < <int>scanner.pieces.size():
        pieces[end].constraints |= APART


@cython.final
cdef class WholeTokens:
    """Marks the pieces of whole tokens. `kinds` has the name and the expression of each kind.

    A match of `users_pattern` goes before those of the kinds.
    """

    def __init__(self, kinds, users_pattern=None):
        self.kinds, self.users_pattern = tuple(kinds), users_pattern

    def found_in(self, Scanner scanner not None, str text):
        """Return the kind of each such token in a text, and its first and last character offset."""
        scanner.scan(view(text))
        return [
            (self.kinds[kind][0], scanner.pieces[start].first, scanner.pieces[end - 1].last)
            for kind, start, end in self.matches(scanner)
        ]

    cdef int mark(self, Scanner scanner) except -1:
        if self.users_pattern is not None:
            self.mark_users_tokens(scanner)
        for _, start, end in self.matches(scanner) if self.kinds else ():
            keep_whole(scanner, start, end, IN_WHOLE_TOKEN)

    cdef int mark_users_tokens(self, Scanner scanner) except -1:
        cdef const Piece* pieces = scanner.pieces.data()
        cdef int count = scanner.pieces.size(), start, end, first, last = 0
        text = to_str(scanner.text)
        while last < len(text) and (found := self.users_pattern.search(text, last)):
            first, last = found.span()
            start = piece_from(pieces, 0, count, first)
            end = piece_from(pieces, start, count, last)
            if covers(pieces, start, end, first, last):
                keep_whole(scanner, start, end, IN_WHOLE_TOKEN | IN_USERS_TOKEN)
            else:
                last = first + 1

    cdef list matches(self, Scanner scanner):
        """Return the kind, the first piece and the end of each match, in the runs without space."""
        cdef const Piece* pieces = scanner.pieces.data()
        cdef int count = scanner.pieces.size(), run = 0, run_end, start, end, first, last
        found = []
        while run < count:
            run_end = end_of_run(pieces, run, count)
            if has_unusual_mark(pieces, run, run_end):
                self.pattern = self.pattern or pattern_for(self.kinds)
                text = to_str(scanner.text.part(pieces[run].start, pieces[run_end - 1].end))
                for match in self.pattern.finditer(text):
                    first, last = pieces[run].first + match.start(), pieces[run].first + match.end()
                    start = piece_from(pieces, run, run_end, first)
                    end = piece_from(pieces, start, run_end, last)
                    if covers(pieces, start, end, first, last):
                        found.append((int(match.lastgroup.removeprefix("kind")), start, end))
            run = run_end
        return found
