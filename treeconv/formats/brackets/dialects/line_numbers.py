"""Numbered lines: a number, an id or a score in front of each tree, as in `15a<TAB>(S …)`."""

import re

NAME = "numbered-lines"
# Behind a tab anything will do. Behind spaces it takes a digit, and no label that lost its bracket.
NUMBER = re.compile(
    rb"(?:[^\s()]++[ ]*\t\s*+|(?![A-Z][A-Z=-]*\d+\s)[^\s()\d]*+\d[^\s()]*+[ ]++|\d++[.:]?)(?=\()"
)
_SCORE = re.compile(r"-.*|\d*\.\d+(?:[eE].*)?")


def id_in(number: str) -> str | None:
    """Return the sentence id that the text before a tree gives, or None.

    A parser's score is no id.
    """
    id = number.strip().rstrip(".:")
    return None if _SCORE.fullmatch(id) else id or None
