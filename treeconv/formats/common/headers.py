"""Take a file's header off its first sentence, and give it to all of them as their Document.

Readers, and encoded treebanks of version 1, deliver it as that sentence's `before` or `prolog`.
"""

import re
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from typing import TypeVar

from treeconv.formats.registry import traits_of
from treeconv.trees.context import Document
from treeconv.trees.sentence import Sentence

_S = TypeVar("_S", bound=Sentence)
_THROUGH_BODY = re.compile(r"(?:<!--.*?-->|.)*?<body(?:\s[^>]*)?>", re.DOTALL)


def certain_header(text: str, format: str | None) -> str:
    """Return as much of the text above a first sentence as cannot be that sentence's
    own comment.
    """
    lines = re.finditer(traits_of(format).last_header_line, text, re.MULTILINE)
    return text[: max((line.end() for line in lines), default=0)]


def _take_header(first: Sentence, second: Sentence | None, is_decoded: bool) -> str:
    meta = first._meta
    if "prolog" in meta:
        text = meta.pop("prolog")
        header = found[0] if (found := _THROUGH_BODY.match(text)) else text
        rest = text[len(header) :].strip()
    else:
        text = meta.pop("before")
        if second is None:  # one that is decoded alone may come from anywhere in its file
            may_be_own = is_decoded
        else:
            may_be_own = second.format == first.format and "before" in second._meta
        header = certain_header(text, first.format) if may_be_own else text
        rest = text[len(header) :]
    if rest:
        meta["before"] = rest
    return header


def lift_headers(sentences: Iterable[_S], is_old: bool = False) -> Iterator[_S]:
    """Yield the sentences of one file, each with the Document that has its header.

    A change of format shows that the file was joined from several.
    """
    rest = iter(sentences)
    format = old = new = None
    while (sentence := next(rest, None)) is not None:
        if sentence.format != "blank":
            document, meta = sentence._document, sentence._meta
            if "prolog" in meta or (
                sentence.format != format
                and "before" in meta
                and sentence._traits.has_headers
                and not sentence._traits.is_xml
                and not (document and document.header and document.format == sentence.format)
            ):
                ahead = [] if "prolog" in meta else [*islice(rest, 1)]
                rest = chain(ahead, rest) if ahead else rest
                old = document
                header = _take_header(sentence, next(iter(ahead), None), is_old)
                new = Document(sentence.format, header)
                new.is_old = is_old
                new.dialects = document.dialects if document else set()
            if new is not None and document is old:
                sentence._document = new
            format = sentence.format
        yield sentence
