"""Hash and normalize words in any script. For ASCII, the lexicon's faster hashes give the same."""

from treeconv.parsers.features.characters cimport (
    DIGIT,
    DOTLESS_I,
    EMOJI,
    INVISIBLE,
    LETTER,
    LOWER,
    MARK,
    STOP,
    UPPER,
    Character,
    next_character,
)
from treeconv.trees.text cimport view


cdef uint32_t folded_in_any_script(Text text, bint dotless_i) except? 0 nogil:
    cdef uint32_t value = 2166136261U
    cdef int at = 0
    cdef Character c
    while at < text.size:
        next_character(text, &at, &c)
        if dotless_i and c.code == c'I':
            c.folded = DOTLESS_I
        value = (value ^ c.folded) * 16777619U
    return value


cdef uint32_t shape_in_any_script(Text text) except? 0 nogil:
    cdef uint32_t value = 1, kind, previous = 0
    cdef int at = 0
    cdef Character c
    while at < text.size:
        next_character(text, &at, &c)
        if c.kind == MARK:
            continue
        kind = (
            c'A' if c.kind == UPPER else c'a' if c.kind == LOWER else c'0' if c.kind == DIGIT
            else c.kind if LETTER <= c.kind < STOP or c.kind == EMOJI else c.folded
        )
        if kind != previous:
            value = 131 * value + kind
        previous = kind
    return value


cdef bint needs_normalizing(Text word) except -1:
    """Return False if `normalized_form` is sure to leave the word unchanged."""
    cdef int at = 0
    cdef Character c
    while at < word.size and 31 < <unsigned char>word.data[at] < 127:
        at += 1
    while at < word.size:
        next_character(word, &at, &c)
        if c.is_unstable or c.kind == INVISIBLE:
            return True
    return False


cpdef str normalized_form(str word):
    """Return the word in NFC and without invisible characters, unless it consists only of those."""
    from unicodedata import normalize

    cdef Text text = view(word)
    cdef int at = 0
    cdef Character c
    visible = []
    while at < text.size:
        next_character(text, &at, &c)
        if c.kind != INVISIBLE:
            visible.append(<Py_UCS4>c.code)
    return normalize("NFC", "".join(visible) or word)
