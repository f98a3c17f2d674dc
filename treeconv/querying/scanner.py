"""Read the small parts of a pattern: names, regular expressions, and the tests in braces."""

import re
from typing import NoReturn

from treeconv.errors import TreeconvError
from treeconv.querying.expressions import ExpressionError, compiled_expression
from treeconv.querying.goals import (
    COUNTS,
    FIELDS,
    IN_MISC,
    OTHER_FIELD_NAMES,
    Goal,
    Kind,
    NumberTest,
    Values,
)

_SPACE = re.compile(r"\s*")
_LETTER = r"""[^\s()/|@!#%&=?\[\]<>~.,$:{};"]"""
# `nsubj:pass` and `3.5` are one name. So is `PRP$`, unless a node follows to which `$` could lead.
_NAME = re.compile(
    rf"(?:{_LETTER}|(?<=\d)[.,](?=\d)|(?<=\w):(?=\w))+"
    r"(?:\$(?=\s*(?:[|)\]\[&<>;}=?]|$|![<>$.,])|\{|\s+[.,$]))?"
    r"|(?:\$[.,]?|[.,:#])(?=[\s|)\]{};=]|$)"
)
# Between two values. In `A < B|. C`, a relation follows.
_BAR = re.compile(rf'\|(?=[/"]|{_NAME.pattern})(?![.,$]+\s+[\w(/@"])')
_QUOTED = re.compile(r'"((?:[^"\\]|\\.)*)"', re.DOTALL)
_EXPRESSION = re.compile(r"/((?:[^/\\]|\\.)*)/(i\b)?", re.DOTALL)
_KEY = re.compile(r"misc\.[\w.-]+|[^\W\d][\w\[\]]*")
_COMPARISON = re.compile(r"!=|<=|>=|[=:<>]")
_NUMBER = re.compile(r"[0-9]{1,9}")
_DECIMAL = re.compile(r"-?(?:[0-9]+(?:\.[0-9]+)?|\.[0-9]+)")
_KINDS = {"phrase", "word", "empty"}
_MOST = 2**30
_SHOWN = 60  # characters on each side of a fault


class Scanner:
    """A position in the text of a pattern, with methods that read what follows it."""

    def __init__(self, text: str) -> None:
        self.text, self.at = text, 0

    def fail(self, cause: str, at: int | None = None) -> NoReturn:
        at = self.at if at is None else at
        line = re.sub(r"\s", " ", self.text)
        before = ("…" if at > _SHOWN else "") + line[max(at - _SHOWN, 0) : at]
        shown = f"  {before}{line[at : at + _SHOWN]}\n  {' ' * len(before)}^"
        raise TreeconvError(f"the pattern is wrong at character {at + 1}: {cause}\n{shown}")

    def skip(self) -> int:
        """Skip white space, and return the position after it."""
        self.at += len((_SPACE.match(self.text, self.at) or [""])[0])
        return self.at

    def sees(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        return pattern.match(self.text, self.at)

    def take(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        if found := self.sees(pattern):
            self.at = found.end()
        return found

    def takes(self, mark: str) -> bool:
        """Return whether `mark` is next, behind any white space."""
        if found := self.text.startswith(mark, self.skip()):
            self.at += len(mark)
        return found

    def close(self, mark: str, opened: int, otherwise: str = "a relation") -> None:
        if self.takes(mark):
            return
        if self.at == len(self.text):
            self.fail(f"this {self.text[opened]} is never closed", opened)
        self.fail(f"expected {otherwise} or {mark}")

    def values(self, what: str) -> Values:
        """Read alternatives, which have nothing but `|` between them."""
        names, expressions = [], []
        while True:
            start = self.at
            if found := self.take(_EXPRESSION):
                expressions.append(self._compiled(found))
            elif found := self.take(_QUOTED):
                names.append(re.sub(r"\\(.)", r"\1", found[1], flags=re.DOTALL))
            elif found := self.take(_NAME):
                names.append(found[0])
            elif self.text[start : start + 1] in ("/", '"'):
                self.fail(f"this {self.text[start]} is never closed")
            else:
                self.fail(f'expected {what}; punctuation in a name needs quotes, as in "Mr."')
            if not self.take(_BAR):
                return Values(tuple(names), tuple(expressions))

    def _compiled(self, found: re.Match[str]) -> re.Pattern[str]:
        try:
            return compiled_expression(found[1], bool(found[2]))
        except ExpressionError as error:
            cause, position = error.args
            self.fail(f"not a regular expression: {cause}", found.start(1) + position)

    def field_test(self) -> tuple[Goal, bool]:
        """Read one test between braces. Return its goal, and whether it is negated."""
        is_negated = self.takes("!")
        start = self.skip()
        written = (self.take(_KEY) or [""])[0]
        key = OTHER_FIELD_NAMES.get(written, written)
        is_feature = key[:1].isupper() or key.startswith(IN_MISC)
        if key not in (*FIELDS, *COUNTS) and not is_feature:
            choices = ", ".join((*FIELDS, *COUNTS))
            self.fail(f"expected one of {choices}, a feature such as Case, or misc.KEY", start)
        self.skip()
        comparison = (self.take(_COMPARISON) or [""])[0]
        is_negated ^= comparison == "!="
        start = self.skip()
        if key in COUNTS:
            return self._count_test(COUNTS.index(key), comparison), is_negated
        if comparison[:1] not in ("<", ">"):
            values = self.values("a value") if comparison else Values((), (re.compile("."),))
        elif is_feature:
            bound = float((self.take(_DECIMAL) or self.fail("expected a number"))[0])
            values = Values((), (NumberTest(comparison, bound),))
        else:
            self.fail(f"only {', '.join(COUNTS)} and features can be numbers", start - 1)
        if key == "kind" and not _KINDS.issuperset(values.names):
            self.fail("the kind is phrase, word or empty", start)
        if is_feature:
            key, values = "morph", values._replace(feature=key)
        return Goal(Kind.FIELD, code=FIELDS.index(key), values=values), is_negated

    def _count_test(self, code: int, comparison: str) -> Goal:
        if not comparison:
            return Goal(Kind.COUNT, code=code, number=1, limit=_MOST)
        number = int((self.take(_NUMBER) or self.fail("expected a number"))[0])
        ranges = {"<": (0, number - 1), "<=": (0, number), ">": (number + 1, _MOST)}
        least, most = (ranges | {">=": (number, _MOST)}).get(comparison, (number, number))
        return Goal(Kind.COUNT, code=code, number=least, limit=most)
