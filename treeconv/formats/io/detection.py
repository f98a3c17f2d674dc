"""Tell a file's format from how it begins, also where it is one that we do not read."""

import re
from collections import Counter
from itertools import islice

from treeconv.formats.registry import by_extension

# The earliest match in a file decides.
_SIGNS = re.compile(
    rb"""^(?:
        (?P<export> [ \t]* \#(?:BOS|FORMAT|BOT) [ \t] )
      | (?P<penn> (?: [ \t] | \xc2\xa0 | \xe2\x80[\x80-\x8b\xaf] | \xe3\x80\x80 )*+
          \( \s* (?: [()] | [^\s()]+ \s* \( | [^\s()]+ \s+ [^\s()]+ \s* \) | [^\s()]+\xc2\xa0 )
        | (?: [^\s()\#<%*]++ \ *\t | [^\s()\#<%*\d]*+ \d [^\s()]*+ ) [ \t]*+
          \( (?: \ *\( [^\s()]* (?: \ |\(|\t\ ) | [^\s()]++ (?: \ \s*+ )? \( [^\s()]
               | [^\s()]++ \ ++ [^\s()]++ \) (?!\t) | [^\s()]*+ \n \s* \( ) )
      | (?P<conll> [ ]* \d+(?:[-.]\d+)? \t [^\t\n]* \t
        | \#\ treeconv\ = | \#.{0,3}global\.columns )
    ) | (?P<alpino> <alpino_ds[\s>/] )
      | (?P<tiger> <(?:corpus|subcorpus|graph|terminals)[\s>] )""",
    re.MULTILINE | re.VERBOSE,
)
_LEAF = re.compile(rb"\(\s*[^\s()]+\s+([^\s()][^()]*)\)")
_NUMBERED_LEAF = re.compile(rb"(\d+)(?:=|\s*\Z)")
_CONLLU_ONLY = re.compile(rb"^(?:#|\d+[-.]\d+\t|(?:[^\t\n]*\t){8}(?:[\d.]+:|[^\t\n]*\t.*=))", re.M)
_ROW = re.compile(rb"^ *\d+\t.*", re.MULTILINE)
_HEAD = re.compile(rb"-?\d+|_")
_UNIVERSAL_TAGS = frozenset(
    b"ADJ ADP ADV AUX CCONJ CONJ DET INTJ NOUN NUM PART PRON PROPN PUNCT SCONJ SYM VERB X _".split()
)
_STANFORD_ARC = re.compile(rb"[\w:]+\(.+-\d+'*, .+-\d+'*\)")
_GLANCE = 20_000  # bytes
_LONGEST_SEARCH = 1_000_000  # bytes; the head holds whole lines, however long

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


def other_format(head: bytes) -> str | None:
    """The name of a known format that we do not read, if the file is in one."""
    if name := _format_without_header(head):
        return name
    own = _SIGNS.search(head)
    if own and own.lastgroup != "tiger" and not head.startswith(b"(<", own.start()):
        head = head[: own.start()]
    head = head[:_GLANCE]
    for name, piece, pattern in _OTHER_FORMATS:
        if piece in head and (found := re.search(pattern, head, re.MULTILINE)):
            # What a word or a comment in one of our formats mentions does not count.
            is_ours = own is not None and own.start() < found.start()
            if not is_ours or (own and own.lastgroup == "tiger" and b"<terminals" not in head):
                return name
    return None


def _conll_variant(head: bytes, path: str) -> str:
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


def by_content(head: bytes, path: str) -> str | None:
    """The format of a file that begins with `head`."""
    sign = _SIGNS.search(head)
    if not sign:
        return None
    if sign.lastgroup == "conll":
        return _conll_variant(head, path)
    if sign.lastgroup == "tiger" and b"<alpino_ds" in head and b"<graph" not in head:
        return "alpino"  # gathered in a <corpus>
    if sign.lastgroup == "penn":
        first_leaves = _LEAF.finditer(head, sign.start(), sign.start() + _LONGEST_SEARCH)
        leaves = [leaf[1] for leaf in islice(first_leaves, 10)]
        if not any(map(_NUMBERED_LEAF.match, leaves)):
            return "penn"
        leaves = _LEAF.findall(head, sign.start(), sign.start() + _GLANCE)
        numbers = [found[1] for found in map(_NUMBERED_LEAF.match, leaves) if found]
        # Plain numbers are words, unless a sentence follows the tree behind a tab.
        marked = b")\t" in head or any(b"=" in leaf for leaf in leaves)
        if marked and len(numbers) > 0.9 * len(leaves) and {b"0", b"1"} & set(numbers):
            return "discbracket"
    return sign.lastgroup
