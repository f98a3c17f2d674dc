from treeconv.trees.text cimport Text, is_space


cdef inline int wide_space_at(Text text, int at) noexcept:
    """Return the length in bytes of a no-break, typographic or ideographic space, or else 0."""
    cdef const unsigned char* b = <const unsigned char*>text.data + at
    if b[0] == 0xC2:
        return 2 * (at + 1 < text.size and b[1] == 0xA0)
    if b[0] not in (0xE2, 0xE3) or at + 2 >= text.size or b[1] != 0x80:
        return 0
    return 3 * (b[2] == 0x80 or (b[0] == 0xE2 and (b[2] <= 0x8B or b[2] == 0xAF)))


cdef inline int skip_spaces(Text text, int at) noexcept:
    while at < text.size and is_space(text.data[at]):
        at += 1
    return at


cdef inline int skip_layout(Text text, int at) noexcept:
    """Skip wide spaces as well. Inside a leaf they are text, so this is for between brackets."""
    at = skip_spaces(text, at)
    while at < text.size and <unsigned char>text.data[at] >= 0xC2 and wide_space_at(text, at):
        at = skip_spaces(text, at + wide_space_at(text, at))
    return at


cdef int tree_start(Text line) except -2
cdef bint opens_wrapper(Text text) noexcept
cdef bint is_wrapper(Text label) noexcept
cdef int bracket_depth_after(Text line, int at, int depth, bint tab_ends) noexcept
