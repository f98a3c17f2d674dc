"""Tell a file's format from how it begins, also where it is one that we do not read."""

import re

from treeconv.formats import registry
from treeconv.formats.traits import Family

# Group n holds the sign of the n-th family. The earliest match in a file decides.
_SIGNS = re.compile(
    b"|".join(b"(%b)" % family.sign for family in registry.FAMILIES), re.MULTILINE | re.VERBOSE
)
_STANFORD_ARC = re.compile(rb"[\w:]+\(.+-\d+'*, .+-\d+'*\)")
_GLANCE = 20_000  # bytes

# Each with a piece of text that its pattern needs, which is quicker to look for.
_OTHER_FORMATS = (
    (
        "CoNLL-2012",
        b"*",
        rb"^#begin document|^\S+ +\d+ +0 +\S+ +\S+ +\(\S*\*|^\S+\t\d+\t0\t.*\t\(\S*\*",
    ),
    ("CoNLL-2012", b"#begin document", rb"^#begin document"),
    ("CCGbank", b"(<", rb"^\(<[TL] \S+ \S+ \S+.*>"),
    ("French Treebank XML", b"<SENT", rb"^\s*<(?s:.*?)<SENT[\s>](?s:.*?)<w\s"),
    ("ExportXML", b"<exml-doc", rb"<exml-doc[\s>]"),
    ("ExportXML", b"<sentence", rb"<sentence[\s>](?s:.*?)<word\s[^>]*\bfunc="),
    ("Prague PML", b"/pdt/pml/", rb'xmlns="http://ufal\.mff\.cuni\.cz/pdt/pml/'),
    ("TEI XML", b"<TEI", rb"<TEI[\s>.]"),
    ("PROIEL XML", b"<proiel", rb"<proiel[\s>]"),
    ("Perseus treebank XML", b"<treebank", rb"<word\s[^>]*\brelation="),
    ("AnCora XML", b" wd=", rb"<sentence[\s>](?s:.*?)<\w+\s[^>]*\bwd="),
    ("FoLiA XML", b"<FoLiA", rb"<FoLiA[\s>]"),
)


def _format_without_header(head: bytes) -> str | None:
    """Return the name of one of the older dependency formats, if the first sentence is in it."""
    block = re.split(rb"\n\s*\n", head[:_GLANCE].strip(b"\n"), maxsplit=1)[0]
    lines = block.split(b"\n")[:50]
    rows = [line.rstrip().split(b"\t") for line in lines]
    if all(_STANFORD_ARC.fullmatch(line.strip()) for line in lines):
        return "Stanford's typed dependencies"
    if len({*map(len, rows)}) > 1 or len(rows[0]) < 2 or block.startswith((b"(", b"#")):
        return None
    is_numbered = all(row[0].strip() == b"%d" % number for number, row in enumerate(rows, 1))
    if len(rows) in (3, 4) and all(map(bytes.isdigit, rows[-1])) and b"0" in rows[-1]:
        return "the MST parser's format"
    if len(rows[0]) in (3, 4) and all(row[2].isdigit() for row in rows) and not is_numbered:
        return "Malt-TAB"
    return None


def _family_of(sign: re.Match[bytes]) -> Family:
    assert sign.lastindex is not None
    return registry.FAMILIES[sign.lastindex - 1]


def other_format(head: bytes) -> str | None:
    """Return the name of a known format that treeconv does not read, if the file is in one."""
    if name := _format_without_header(head):
        return name
    our_sign = _SIGNS.search(head)
    sure_sign = _family_of(our_sign).sure_sign if our_sign else b""
    if our_sign and not sure_sign and not head.startswith(b"(<", our_sign.start()):
        head = head[: our_sign.start()]
    head = head[:_GLANCE]
    for name, piece, pattern in _OTHER_FORMATS:
        if piece in head and (found := re.search(pattern, head, re.MULTILINE)):
            # What a word or a comment in one of our formats mentions does not count.
            is_ours = our_sign is not None and our_sign.start() < found.start()
            if not is_ours or sure_sign not in head:
                return name
    return None


def by_content(head: bytes, path: str) -> str | None:
    """Return the format of a file that begins with `head`, or None if it has no format's sign."""
    sign = _SIGNS.search(head)
    if not sign:
        return None
    family = _family_of(sign)
    if not family.detector:
        return family.formats[0].name
    return str(registry.load(family.detector)(head, sign.start(), path))
