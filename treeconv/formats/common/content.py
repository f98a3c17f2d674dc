"""Compare what two files say without using the readers, so that a reader's own losses show."""

import html
import re
from collections import Counter
from collections.abc import Iterator
from itertools import zip_longest

from treeconv.formats.common.xml_frame import TAG
from treeconv.formats.io.source import Source
from treeconv.formats.registry import lookup

_TOKEN = re.compile(rb"[()]|[^\s()]+")
_WIDE_SPACE = re.compile(rb"\xc2\xa0|\xe2\x80[\x80-\x8b\xaf]|\xe3\x80\x80")
_ATTRIBUTE = re.compile(r"""([^\s=]+)\s*=\s*(?:"([^"]*)"|'([^']*)')""")
_SENTENCE_END = re.compile(r"</(?:s|alpino_ds)\s*>")


def _tokens(source: Source) -> Iterator[bytes]:
    for chunk in source.chunks:
        yield from _TOKEN.findall(chunk if chunk.isascii() else _WIDE_SPACE.sub(b" ", chunk))


def _value(text: str) -> str:
    return " ".join(html.unescape(text).split())


def _markup(text: str) -> Counter[str]:
    """Count each start tag with its attributes, each comment and each text."""
    found: Counter[str] = Counter()
    end = 0
    for tag in TAG.finditer(text):
        found[_value(text[end : tag.start()])] += 1
        end = tag.end()
        if tag["name"] and not tag["closes"]:
            pairs = sorted(_ATTRIBUTE.findall(tag[0]))
            attributes = "".join(f' {name}="{_value(a or b)}"' for name, a, b in pairs)
            found[f"<{tag['name']}{attributes}>"] += 1
        elif tag[0].startswith("<!--"):
            found[_value(tag[0])] += 1
    del found[""]
    return found


def _sentences(source: Source) -> Iterator[Counter[str]]:
    rest = ""
    while chunk := source.more(len(rest)):
        *complete, rest = _SENTENCE_END.split(rest + chunk.decode())
        yield from map(_markup, complete)
    yield _markup(rest)


def first_loss(original: Source, rewritten: Source, format: str) -> str | None:
    """Describe the first thing in `original` that `rewritten` lacks, apart from layout; or return
    None.
    """
    if lookup(format).is_xml:
        for old, new in zip_longest(_sentences(original), _sentences(rewritten)):
            if lost := (old or Counter()) - (new or Counter()):
                return f"{next(iter(lost))} is lost"
        return None
    for number, (was, now) in enumerate(zip_longest(_tokens(original), _tokens(rewritten)), 1):
        if was != now:
            was_text, now_text = (token.decode() if token else "nothing" for token in (was, now))
            return f"token {number} was {was_text!r}, and came back as {now_text!r}"
    return None
