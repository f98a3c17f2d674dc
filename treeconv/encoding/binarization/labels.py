"""The categories of a binarized tree, in the manner of NLTK: `S+VP^<S>` and `NP|<NN,JJ>`.

Nothing that is added holds a character at which a bracket reader parts a label.
"""

import re
from functools import lru_cache
from typing import NamedTuple

_REMEMBERED = 1 << 14
_LIKE_OURS = r"\+|[|^](?=<)|%(?=[0-9A-F]{2})"
_OWN, _GROWN = re.compile(_LIKE_OURS), re.compile(rf"{_LIKE_OURS}|[-=]")
_INNER = re.compile(r"[-=+|^%/~;#]")
_ESCAPE = re.compile(r"%([0-9A-F]{2})")
_NOT_IN_CONTEXT = re.compile(r"[-=+|^%;#<>()\s]")
_INDEX = re.compile(r"(?:~~?[0-9]+)+\Z")


class Inner(NamedTuple):
    """A phrase that is collapsed into its parent."""

    category: str
    function: str
    indices: str


class Parted(NamedTuple):
    category: str
    inner: tuple[Inner, ...]  # from the highest
    is_intermediate: bool


def _escaped(pattern: re.Pattern[str], text: str) -> str:
    return pattern.sub(lambda found: f"%{ord(found[0]):02X}", text)


def _unescaped(text: str) -> str:
    return _ESCAPE.sub(lambda found: chr(int(found[1], 16)), text)


@lru_cache(_REMEMBERED)
def own(category: str, grows_in_brackets: bool) -> str:
    """A treebank's category, so that nothing in it looks like an addition."""
    return _escaped(_GROWN if grows_in_brackets else _OWN, category)


@lru_cache(_REMEMBERED)
def collapsed(category: str, function: str, indices: str) -> str:
    """What an inner phrase adds: `+NP/SBJ~1` for NP-SBJ-1, and `~~2` for =2."""
    parts = [category, *function.split("-")] if function else [category]
    text = "/".join(_escaped(_INNER, part) for part in parts)
    return f"+{text}{indices.replace('=', '~~').replace('-', '~')}"


@lru_cache(_REMEMBERED)
def in_context(category: str) -> str:
    """No inverse is needed."""
    return _NOT_IN_CONTEXT.sub("_", category.strip("-")) or "_"


@lru_cache(_REMEMBERED)
def parted(label: str) -> Parted:
    """Any label has a reading, as a parser may write anything."""
    if "|<" in label:
        return Parted("", (), True)
    category, *others = label.partition("^<")[0].split("+")
    inner = []
    for text in others:
        names = _INDEX.sub("", text)
        indices = text[len(names) :].replace("~~", "=").replace("~", "-")
        name, *functions = map(_unescaped, names.split("/"))
        inner.append(Inner(name, "-".join(functions), indices))
    return Parted(_unescaped(category), tuple(inner), False)
