"""Tell discbracket from Penn brackets by the numbers in its leaves."""

import re
from itertools import islice

_LEAF = re.compile(rb"\(\s*[^\s()]+\s+([^\s()][^()]*)\)")
_NUMBERED_LEAF = re.compile(rb"(\d+)(?:=|\s*\Z)")
_SAMPLE_BYTES = 20_000  # bytes
_LONGEST_SEARCH = 1_000_000  # bytes; the head holds whole lines, however long


def detect_format(head: bytes, start: int, path: str) -> str:
    """Return the format of a file that begins with `head`, and whose first tree is at `start`."""
    first_leaves = islice(_LEAF.finditer(head, start, start + _LONGEST_SEARCH), 10)
    if not any(_NUMBERED_LEAF.match(leaf[1]) for leaf in first_leaves):
        return "penn"
    leaves = _LEAF.findall(head, start, start + _SAMPLE_BYTES)
    numbers = [found[1] for found in map(_NUMBERED_LEAF.match, leaves) if found]
    # Plain numbers are words, unless a sentence follows the tree behind a tab.
    is_marked = b")\t" in head or any(b"=" in leaf for leaf in leaves)
    if is_marked and len(numbers) > 0.9 * len(leaves) and {b"0", b"1"} & set(numbers):
        return "discbracket"
    return "penn"
