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
_MARK = re.compile(r"[|^]<")
_ONLY_OURS = re.compile(r"[|^]<[^<>]*[^,<>],[^<>]|\+.*[/~]|%[0-9A-F]{2}")
_NLTK_PARENTS = re.compile(r"\^<[^>]*>")
_NLTK_JOINT = re.compile(r"(?<=.)\+(?=[^+=-])")
_PENN_PHRASE = re.compile(r"(?:WH[A-Z]+P|AD[JV]P|PRT|INTJ|LST)(?:[-=].*)?|[NPV]P-.*|.*[-=]\d+")
_OTHER_MARKS = re.compile(r"^@\w|\w\^\w|::")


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


@lru_cache(_REMEMBERED)
def parted_like_nltk(label: str) -> list[str]:
    """Return the whole labels of the nodes that one of NLTK's stands for, from the highest.

    NLTK adds its marks behind the functions, as in `S-PRP+VP` and `NP-SBJ|<JJ-NN>`. An
    intermediate node stands for none.
    """
    return [] if "|<" in label else _NLTK_JOINT.split(_NLTK_PARENTS.sub("", label))


class Style:
    """Tells from a treebank's phrases whether NLTK has binarized it. A label such as `S+VP-PRP`
    cannot: we mean that the S has the function, and NLTK that the VP has.
    """

    def __init__(self) -> None:
        self._seen: set[tuple[str, str]] = set()
        self.categories: set[str] = set()  # of the phrases, once they are unbinarized
        self._has_nltk_marks = self._has_plus_in_function = self._has_our_marks = False

    def see(self, category: str, function: str) -> None:
        if (category, function) in self._seen:
            return
        if len(self._seen) < _REMEMBERED:
            self._seen.add((category, function))
        self._has_nltk_marks |= bool(function and _MARK.search(category + function)) and (
            function.endswith(">") or "^<" in function
        )
        self._has_plus_in_function |= bool(_NLTK_JOINT.search(function))
        self._has_our_marks |= bool(_ONLY_OURS.search(category))
        self.categories.update(map(category_of, parted_like_nltk(category)))

    @property
    def is_nltk(self) -> bool:
        return self._has_nltk_marks or (self._has_plus_in_function and not self._has_our_marks)


def category_of(label: str) -> str:
    return re.split(r"(?<=.)[-=]", label, maxsplit=1)[0]


def is_phrase(label: str, categories: set[str]) -> bool:
    """Some phrases, such as WHNP, may only ever occur collapsed with a tag."""
    return category_of(label) in categories or bool(_PENN_PHRASE.fullmatch(label))


@lru_cache(_REMEMBERED)
def looks_binarized(label: str) -> bool:
    """Return whether a label has the marks of another tool, such as `@NP` or `NP^S`."""
    return bool(_OTHER_MARKS.search(label))
