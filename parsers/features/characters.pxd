from libc.stdint cimport uint32_t, uint64_t

from treeconv.trees.text cimport Buffer, Text


cpdef enum Kind:  # model files depend on the order
    SPACE = 1
    INVISIBLE
    MARK  # belongs to the character before it
    UPPER
    LOWER
    LETTER  # without case
    DIGIT
    HAN  # this and the next three are written without spaces
    HIRAGANA
    KATAKANA
    UNSPACED
    STOP  # from here on, they are no part of ordinary words
    PAUSE
    OPENING
    CLOSING
    QUOTE
    DASH
    PUNCTUATION
    SYMBOL
    EMOJI


cdef enum:  # Turkish and some other languages pair I with the first, and i with the second
    DOTLESS_I = 0x131
    DOTTED_CAPITAL_I = 0x130


cdef struct Character:
    uint32_t code
    uint32_t folded  # without case, with one digit for all and one shape of each quotation mark
    uint32_t key  # see character_kinds.describe_character
    int kind
    bint is_unstable


cdef uint64_t* known() noexcept nogil
cdef uint64_t look_up(uint32_t code) except 0 nogil
cdef int put_character(Buffer* out, uint32_t code) except -1 nogil
cdef int put_lower(Buffer* out, Text text, bint capital, bint dotless_i) except -1 nogil


cdef inline uint32_t next_code(Text text, int* at) noexcept nogil:
    """Decode the UTF-8 character at a position, and advance the position past it."""
    cdef const unsigned char* data = <const unsigned char*>text.data
    cdef uint32_t code = data[at[0]]
    at[0] += 1
    if code >= 0xC0:
        code &= 0x1F if code < 0xE0 else 0x0F if code < 0xF0 else 0x07
        while at[0] < text.size and data[at[0]] & 0xC0 == 0x80:
            code = code << 6 | data[at[0]] & 0x3F
            at[0] += 1
    return min(code, <uint32_t>0x10FFFF)


cdef inline int next_character(Text text, int* at, Character* found) except -1 nogil:
    found.code = next_code(text, at)
    cdef uint64_t entry = known()[found.code]
    if not entry:
        entry = look_up(found.code)
    found.key, found.folded = entry >> 32, entry >> 8 & 0xFFFFFF
    found.kind, found.is_unstable = entry & 0x7F, entry >> 7 & 1
    return 0


cdef inline bint is_ascii(Text text) noexcept nogil:
    cdef char bits = 0
    cdef int i
    for i in range(text.size):
        bits |= text.data[i]
    return not bits & 0x80
