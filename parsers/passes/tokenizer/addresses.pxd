"""Recognise web and e-mail addresses, which most treebanks have too few of to learn from."""

from libc.string cimport strchr

from treeconv.parsers.features.characters cimport (
    DIGIT,
    MARK,
    Character,
    next_character,
)
from treeconv.trees.text cimport Text, is_digit


cdef inline bint is_plain(char c) noexcept nogil:
    return is_digit(c) or c'a' <= c | 32 <= c'z'


cdef inline bint is_one_of(char c, const char* characters) noexcept nogil:
    return c != 0 and strchr(characters, c) != NULL


cdef inline int link_end(Text text, int at) except -1 nogil:
    """Return where a web address ends.

    Final punctuation belongs to the sentence, as does a closing bracket that the address did not
    open.
    """
    cdef int end = at, depth = 0
    cdef char byte
    cdef Character c
    while at < text.size:
        byte = text.data[at]
        next_character(text, &at, &c)
        depth += is_one_of(byte, "([") - is_one_of(byte, ")]")
        if depth < 0 or not (MARK <= c.kind <= DIGIT or is_one_of(byte, "!#$%&'()*+,-./:;=?@[]_~")):
            break
        if not is_one_of(byte, "!'*,.:;?(["):
            end = at
    return end


cdef inline int domain_end(Text text, int at) noexcept nogil:
    """Return where the domain name at this position ends, or 0 if there is no name with a dot."""
    cdef int end = 0
    cdef bint has_dot = False
    while at < text.size and (is_plain(text.data[at]) or is_one_of(text.data[at], ".-")):
        if text.data[at] == c'.' and text.data[at - 1] == c'.':
            break
        has_dot |= text.data[at] == c'.'
        at += 1
        if has_dot and is_plain(text.data[at - 1]):
            end = at
    return end


cdef inline int address_end(Text text, int start, int limit) except -1 nogil:
    """Return where the web or e-mail address at `start` ends, or 0 if none begins there."""
    cdef int at = start, end
    if not is_plain(text.data[at]) or (at and is_plain(text.data[at - 1])):
        return 0
    while limit < text.size and text.data[limit] & 0xC0 == 0x80:
        limit -= 1
    text = text.head(min(limit, text.size))
    while at < text.size and is_plain(text.data[at]):
        at += 1
    if at == text.size or text.data[at] == c' ':
        return 0
    if text.tail(at).starts("://") or (at == start + 3 and text.tail(start).starts("www.")):
        at += 3 if text.data[at] == c':' else 1
        end = link_end(text, at)
        return end if end > at else 0
    while at < min(text.size, start + 64) and (
        is_plain(text.data[at]) or is_one_of(text.data[at], "._+-")
    ):
        at += 1
    return domain_end(text, at + 1) if at < text.size and text.data[at] == c'@' else 0


cdef inline bint is_address(Text word) except -1 nogil:
    """Return whether a word is an address of any kind: also a mention, a hashtag, or the name of a
    domain or a file.
    """
    cdef int dot = word.find(c'.', 2), slash = word.find(c'/')
    if word.size < 2:
        return False
    if is_one_of(word.data[0], "@#") or address_end(word, 0, word.size) == word.size:
        return True
    if word.find(c'\\') < word.size and slash == word.size:
        return True
    if word.starts("~/") or word.starts("./") or (not slash and word.count(c'/') > 1):
        return True
    return dot + 2 < word.size and is_plain(word.data[dot - 1]) and (
        c'a' <= word.data[dot + 1] <= c'z' and is_plain(word.data[dot + 2])
    )
