"""Tell the CoNLL formats apart by their columns."""

import re
from collections import Counter

from treeconv.formats.registry import by_extension

_CONLLU_ONLY = re.compile(rb"^(?:#|\d+[-.]\d+\t|(?:[^\t\n]*\t){8}(?:[\d.]+:|[^\t\n]*\t.*=))", re.M)
_ROW = re.compile(rb"^ *\d+\t.*", re.MULTILINE)
_HEAD = re.compile(rb"-?\d+|_")
_UNIVERSAL_TAGS = frozenset(
    b"ADJ ADP ADV AUX CCONJ CONJ DET INTJ NOUN NUM PART PRON PROPN PUNCT SCONJ SYM VERB X _".split()
)
_GLANCE = 20_000  # bytes


def detect_format(head: bytes, start: int, path: str) -> str:
    """Return the format of a file that begins with `head`. Its name settles any doubt."""
    if re.search(rb"^#.{0,3}global\.columns", head[:_GLANCE], re.MULTILINE):
        return "conllu"  # its reader obeys that line, and gives the sentences their format
    rows = [row.rstrip().split(b"\t") for row in _ROW.findall(head, 0, _GLANCE)[:50]]
    if not rows:
        return "conllu"
    width = Counter(min(len(row), 12) for row in rows).most_common(1)[0][0]
    rows = [row for row in rows if min(len(row), 12) == width]
    if width == 7 and all(_HEAD.fullmatch(row[5]) and not row[6].isdigit() for row in rows):
        return "corenlp"
    if width == 12 and not rows[0][6].isdigit() and all(map(_HEAD.fullmatch, rows[0][8:10])):
        return "conll2009"
    if width == 8 or (width == 10 and rows[0][8].isdigit()):
        return "conllx"
    by_name = by_extension(path)
    if by_name in ("conllu", "conllup") or _CONLLU_ONLY.search(head):
        return "conllu"
    if by_name == "conllx" or width != 10:
        return "conllx" if by_name == "conllx" else "conllu"
    has_other_tags = 2 * sum(row[3] not in _UNIVERSAL_TAGS for row in rows) > len(rows)
    roots = sum(row[6] == b"0" for row in rows)
    sentences = sum(row[0].strip() == b"1" for row in rows)
    has_several_roots = roots > sentences and any(row[7] == b"ROOT" for row in rows)
    return "conllx" if has_other_tags or has_several_roots else "conllu"
