"""Inspect a single line of a bracket file: its indentation, its first label and its depth."""

import re

from treeconv.formats.brackets.labels cimport token_end
from treeconv.trees.text cimport to_bytes

from treeconv.formats.brackets.dialects.line_numbers import NUMBER

COMMENT = re.compile(rb"\*|%|#|;|//|/\*|/~\*|<|--|=")


cdef int tree_start(Text line) except -2:
    """Return where a line's first bracket is, after indentation or a number; or else -1."""
    cdef int at = skip_layout(line, 0)
    if at == line.size or line.data[at] == c'(':
        return at if at < line.size else -1
    text = to_bytes(line)
    number = NUMBER.match(text, at)
    return number.end() if number and not COMMENT.match(text, at) else -1


cdef bint is_wrapper(Text label) noexcept:
    return (
        not label.size or label.equals("ROOT") or label.equals("TOP") or label.equals("VROOT")
        or label.equals("S1")
    )


cdef bint opens_wrapper(Text text) noexcept:
    """Return whether `text`, which begins with a bracket, opens a wrapper such as ROOT."""
    cdef int start = skip_layout(text, 1)
    return is_wrapper(text.part(start, token_end(text, start)))


cdef int bracket_depth_after(Text line, int at, int depth, bint tab_ends) noexcept:
    """Return the depth after a line, or -1 if it closes too much.

    Text after a tree is a comment.
    """
    while at < line.size:
        if not depth:
            if tab_ends and line.data[at] == c'\t':
                break
            at = skip_layout(line, at)
            if at == line.size or line.data[at] not in b"()":
                break
        at = line.close_brackets(at, &depth)
        if depth < 0:
            break
    return depth


def depth_after(bytes line not None, int depth, bint tab_ends):
    cdef Text text = Text(line, len(line))
    cdef int start = 0 if depth else tree_start(text)
    return bracket_depth_after(text, start if start > 0 else skip_layout(text, 0), depth, tab_ends)


def opening(bytes line not None):
    """Return a line's indentation in bytes, where a tree could start or -1, and its
    label or None.
    """
    cdef Text text = Text(line, len(line))
    cdef int start = tree_start(text), label = skip_layout(text, start + 1)
    name = to_bytes(text.part(label, token_end(text, label))) if start >= 0 else None
    return skip_layout(text, 0), start, name
