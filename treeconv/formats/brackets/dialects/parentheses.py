"""Parentheses that are text: raw, as in `(-LRB- ()` and `(NN file(s))`, or behind a backslash.

A *reading* of a tree's text has those parentheses replaced by masks, which are bytes that UTF-8
never uses. The first reading under which the tree is sound counts. `masks` takes them off again.
"""

import re
from collections.abc import Iterator

_RAW = bytes.maketrans(b"()", b"\xf8\xf9")
_UNMASKED = bytes.maketrans(b"\xf8\xf9\xfa\xfb", b"()()")
_TAG = rb"\([^\s()]++[ \t]++"
_POSITION = rb"(?:\d++=)?"  # discbracket's
_IN_TAG = re.compile(
    rb"\((?P<text>\$\((?!\w)(?:\S*##(?=\s))?|\w++\([^\s()]*+\)(?= ++(?:[^\s()]|[()]\)))"
    rb"|\((?= \(\))|\)(?= \)\)))"
)
_IN_WORD = re.compile(
    _TAG + rb"(?P<text>(?=(?:\([^\s()]*+\))*+[^\s()])(?:[^\s()]++|\([^\s()]*+\))++)(?= *\))"
)
_OPENING = re.compile(_TAG + _POSITION + rb"(?P<text>\()(?= ?\))")
# `(COMMENT ))` is a node without a word, so only a tag that suits a parenthesis will do.
_CLOSING = re.compile(
    rb"\((?i:[^\s()]*?(?:rb|br|par|pun|pon|sym|grm|let|interp|hyph|nfp)[^\s()]*+"
    rb"|pu|z|f[a-z]{0,2}|ss|ch|[^\s()\w][^\s()]*+)[ \t]++" + _POSITION + rb"(?P<text>\))(?= ?\))"
)
_ANY_CLOSING = re.compile(rb"\((?!COMMENT )" + _TAG[2:] + _POSITION + rb"(?P<text>\))(?= ?\))")
_EMOTICON = re.compile(rb"\((?:NFP|SYM|UH|EMO\w*+) ++(?P<text>[:;=]-?[()])(?=\))")
_IN_BRACKETS = re.compile(_TAG + rb"\((?P<text>[()])(?=\)\))")


def _masked(text: bytes, *patterns: re.Pattern[bytes]) -> bytes:
    def mask(found: re.Match[bytes]) -> bytes:
        return found[0][: found.start("text") - found.start()] + found["text"].translate(_RAW)

    for pattern in patterns:
        text = pattern.sub(mask, text)
    return text


def _escaped(text: bytes) -> bytes:
    return text.replace(b"\\(", b"\\\xfa").replace(b"\\)", b"\\\xfb")


def likeliest_reading(text: bytes) -> bytes:
    if b"(())" in text and text.strip() != b"(())":
        return _masked(text, _IN_BRACKETS)
    return _masked(_escaped(text), _IN_TAG, _IN_WORD, _OPENING, _CLOSING)


def readings(text: bytes) -> Iterator[bytes]:
    """Yield the different readings, likeliest first. One takes every parenthesis for a bracket."""
    seen = {text}
    for plain in dict.fromkeys([_escaped(text), text]):
        certain = _masked(plain, _IN_TAG, _IN_WORD)
        opened = _masked(certain, _OPENING)
        for reading in (
            _masked(opened, _CLOSING),
            _masked(opened, _ANY_CLOSING if opened != certain else _CLOSING),
            opened,
            _masked(certain, _IN_BRACKETS),
            certain,
        ):
            if reading not in seen:
                seen.add(reading)
                yield reading
    if (likeliest := likeliest_reading(text)) not in seen:
        yield likeliest
    yield text
    if (smiling := _masked(likeliest, _EMOTICON)) != likeliest:
        yield smiling


def unmasked(text: bytes) -> bytes:
    """Return the text as the file has it."""
    return text.translate(_UNMASKED)
