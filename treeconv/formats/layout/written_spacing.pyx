"""Tell quickly whether a tree in brackets has the spacing that the writer would give it anyway."""


def is_as_written(bytes old not None, bytes new not None):
    """Return whether a tree stands on one line, spaced as the writer has spaced its new version."""
    cdef const unsigned char* text = old
    cdef Py_ssize_t i
    cdef unsigned char before, c
    cdef bint differs = False
    if old[-2:] != new[-2:] or old.startswith(b"( ") != new.startswith(b"( "):
        return False
    for i in range(1, len(old) - 1):
        before, c = text[i - 1], text[i]
        differs |= (c < c' ') | ((before == c' ') & ((c == c' ') | (c == c')')))
        differs |= ((c == c'(') & (before != c' ')) | ((before == c'(') & (c == c' ') & (i > 1))
    return not differs
