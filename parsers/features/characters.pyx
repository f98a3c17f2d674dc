"""Look up characters without the GIL, in a table that is filled as they are first seen."""

cdef extern from "Python.h" nogil:  # these only read static tables
    uint32_t Py_UNICODE_TOLOWER(uint32_t)
    uint32_t Py_UNICODE_TOUPPER(uint32_t)
    bint Py_UNICODE_ISALPHA(uint32_t)

cdef enum:
    CAPITAL_SIGMA = 0x3A3
    FINAL_SIGMA = 0x3C2

cdef uint64_t[0x110000] table  # an entry is one machine word, so threads can share them


cdef uint64_t* known() noexcept nogil:
    return table


cdef uint64_t look_up(uint32_t code) except 0 nogil:
    with gil:
        from treeconv.parsers.features.character_kinds import describe_character

        kind, folded, key, is_unstable = describe_character(
            0xFFFD if 0xD800 <= code < 0xE000 else code
        )
        table[code] = key << 32 | folded << 8 | is_unstable << 7 | Kind[kind]
    return table[code]


cdef int put_character(Buffer* out, uint32_t code) except -1 nogil:
    cdef int rest = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000)
    out.byte(0xFF80 >> rest | code >> 6 * rest if rest else code)
    while rest:
        rest -= 1
        out.byte(0x80 | code >> 6 * rest & 0x3F)


cdef int put_lower(Buffer* out, Text text, bint capital, bint dotless_i) except -1 nogil:
    """Append the text in lower case. With `capital`, its first character is in upper case."""
    cdef int at = 0, after
    cdef uint32_t code
    cdef bint is_first
    while at < text.size:
        is_first = not at
        code = next_code(text, &at)
        after = at
        if is_first and capital and dotless_i and code == c'i':
            code = DOTTED_CAPITAL_I
        elif is_first and capital:
            code = Py_UNICODE_TOUPPER(code)
        elif dotless_i and code == c'I':
            code = DOTLESS_I
        elif code == CAPITAL_SIGMA and not is_first and not (
            at < text.size and Py_UNICODE_ISALPHA(next_code(text, &after))
        ):
            code = FINAL_SIGMA
        else:
            code = Py_UNICODE_TOLOWER(code)
        put_character(out, code)
