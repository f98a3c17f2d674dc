"""The categories of a binarized tree, in the manner of NLTK: `S+VP^<S>` and `NP|<NN,JJ>`.

Nothing that is added contains a character at which a bracket reader splits a label into category,
function and index.
"""

import re
from functools import lru_cache
from typing import NamedTuple

_CACHE_SIZE = 1 << 14
_RESERVED = r"\+|[|^](?=<)|%(?=[0-9A-F]{2})"
_TO_ESCAPE, _TO_ESCAPE_IN_BRACKETS = re.compile(_RESERVED), re.compile(rf"{_RESERVED}|[-=]")
_INNER = re.compile(r"[-=+|^%/~;#]")
_ESCAPE = re.compile(r"%([0-9A-F]{2})")
_NOT_IN_CONTEXT = re.compile(r"[-=+|^%;#<>()\s]")
_INDEX = re.compile(r"(?:~~?[0-9]+)+\Z")
_MARK = re.compile(r"[|^]<")
_TREECONV_MARKS = re.compile(r"[|^]<[^<>]*[^,<>],[^<>]|\+.*[/~]|%[0-9A-F]{2}")
_NLTK_PARENTS = re.compile(r"\^<[^>]*>")
_NLTK_JOINT = re.compile(r"(?<=.)\+(?=[^+=-])")
_PENN_PHRASE = re.compile(r"(?:WH[A-Z]+P|AD[JV]P|PRT|INTJ|LST)(?:[-=].*)?|[NPV]P-.*|.*[-=]\d+")
_OTHER_MARKS = re.compile(r"^@\w|\w\^\w|::")


class CollapsedPhrase(NamedTuple):
    """A phrase that is collapsed into its parent."""

    category: str
    function: str
    indices: str


class BinarizedLabel(NamedTuple):
    """The parts of a binarized tree's label."""

    category: str
    inner: tuple[CollapsedPhrase, ...]  # from the highest
    is_intermediate: bool


def _escaped(pattern: re.Pattern[str], text: str) -> str:
    return pattern.sub(lambda found: f"%{ord(found[0]):02X}", text)


def _unescaped(text: str) -> str:
    return _ESCAPE.sub(lambda found: chr(int(found[1], 16)), text)


@lru_cache(_CACHE_SIZE)
def escape_category(category: str, gets_suffix_in_brackets: bool) -> str:
    """Escape whatever in a treebank's category could be mistaken for a binarization mark."""
    return _escaped(_TO_ESCAPE_IN_BRACKETS if gets_suffix_in_brackets else _TO_ESCAPE, category)


@lru_cache(_CACHE_SIZE)
def collapsed_suffix(category: str, function: str, indices: str) -> str:
    """Return the suffix for a collapsed phrase: `+NP/SBJ~1` for NP-SBJ-1, and `~~2` for =2."""
    parts = [category, *function.split("-")] if function else [category]
    text = "/".join(_escaped(_INNER, part) for part in parts)
    return f"+{text}{indices.replace('=', '~~').replace('-', '~')}"


@lru_cache(_CACHE_SIZE)
def context_name(category: str) -> str:
    """Return a category as it is written inside `<...>`. That never has to be inverted."""
    return _NOT_IN_CONTEXT.sub("_", category.strip("-")) or "_"


@lru_cache(_CACHE_SIZE)
def split_label_of_binarized(label: str) -> BinarizedLabel:
    """Split a binarized tree's label. It never fails, since a parser may write any label."""
    if "|<" in label:
        return BinarizedLabel("", (), True)
    category, *others = label.partition("^<")[0].split("+")
    inner = []
    for text in others:
        names = _INDEX.sub("", text)
        indices = text[len(names) :].replace("~~", "=").replace("~", "-")
        name, *functions = map(_unescaped, names.split("/"))
        inner.append(CollapsedPhrase(name, "-".join(functions), indices))
    return BinarizedLabel(_unescaped(category), tuple(inner), False)


@lru_cache(_CACHE_SIZE)
def split_nltk_label(label: str) -> list[str]:
    """Return the whole labels of the nodes that one of NLTK's stands for, from the highest.

    NLTK adds its marks behind the functions, as in `S-PRP+VP` and `NP-SBJ|<JJ-NN>`. An
    intermediate node stands for none.
    """
    return [] if "|<" in label else _NLTK_JOINT.split(_NLTK_PARENTS.sub("", label))


class BinarizationDetector:
    """Detects from a treebank's phrases whether NLTK has binarized it.

    A single label such as `S+VP-PRP` does not show that: in our labels the S has the function, and
    in NLTK's the VP has it.
    """

    def __init__(self) -> None:
        self._seen: set[tuple[str, str]] = set()
        self.categories: set[str] = set()  # of the phrases, once they are unbinarized
        self._has_nltk_marks = self._has_plus_in_function = self._has_our_marks = False

    def observe(self, category: str, function: str) -> None:
        if (category, function) in self._seen:
            return
        if len(self._seen) < _CACHE_SIZE:
            self._seen.add((category, function))
        self._has_nltk_marks |= bool(function and _MARK.search(category + function)) and (
            function.endswith(">") or "^<" in function
        )
        self._has_plus_in_function |= bool(_NLTK_JOINT.search(function))
        self._has_our_marks |= bool(_TREECONV_MARKS.search(category))
        self.categories.update(map(category_of, split_nltk_label(category)))

    @property
    def is_nltk(self) -> bool:
        return self._has_nltk_marks or (self._has_plus_in_function and not self._has_our_marks)


def category_of(label: str) -> str:
    return re.split(r"(?<=.)[-=]", label, maxsplit=1)[0]


def is_phrase(label: str, categories: set[str]) -> bool:
    """Return whether a label is a phrase's.

    Some, such as WHNP, may occur only collapsed with a tag, and so are missing from `categories`.
    """
    return category_of(label) in categories or bool(_PENN_PHRASE.fullmatch(label))


@lru_cache(_CACHE_SIZE)
def looks_binarized(label: str) -> bool:
    """Return whether a label has the marks of another tool, such as `@NP` or `NP^S`."""
    return bool(_OTHER_MARKS.search(label))
