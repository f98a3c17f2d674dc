"""The tokens and patterns that a user wants to stay whole, as `parse --whole` takes them."""

import os
import unicodedata
from collections.abc import Iterable
from typing import IO, TYPE_CHECKING, Any, TypeAlias, cast

from treeconv.errors import InputError, UsageError
from treeconv.formats.io.source import is_input, name_of, read_text

if TYPE_CHECKING:
    from regex import Pattern

Whole: TypeAlias = str | os.PathLike[str] | IO[str] | IO[bytes] | Iterable[str]

# Two such characters in a row are inside a word. Scripts without spaces have no such rule.
_IN_WORD = r"(?:(?![\p{Han}\p{Hiragana}\p{Katakana}\u0e00-\u109f\u1780-\u17ff])[^\W_])"
_WORD_EDGE = rf"(?!(?<={_IN_WORD}){_IN_WORD})"


def _spellings(token: str) -> set[str]:
    forms = {unicodedata.normalize(form, token) for form in ("NFC", "NFD")}
    return {token, *forms, *(form.replace("'", "’") for form in forms)}


def users_pattern(whole: Whole | None) -> "Pattern[str] | None":
    """Return one pattern for a file's lines, or for a list of such lines.

    A line is a token, or a regular expression between slashes. The longest match wins.
    """
    if whole is None:
        return None
    import regex

    name = name_of(whole) if is_input(whole) else "whole"
    lines = read_text(whole).split("\n") if is_input(whole) else cast(Iterable[object], whole)
    expressions, tokens = [], set[str]()
    for number, line in enumerate(lines, 1):
        if not isinstance(line, str):
            raise UsageError(f"whole must be a file or a list of strings, not {line!r:.60}")
        if not (line := line.strip()) or line.startswith("# "):
            continue
        if len(line) > 2 and line[0] == line[-1] == "/":
            try:
                regex.compile(f"(?:{line[1:-1]})")
                regex.compile(line[1:-1])
            except regex.error as error:
                raise InputError(f"the pattern is malformed: {error}", name, number) from None
            expressions.append(line[1:-1])
        elif len(parts := line.split()) > 1:
            expressions.append(r"\s+".join(map(regex.escape, parts)))
        else:
            tokens |= _spellings(line)
    if not (expressions or tokens):
        return None
    # In a branch reset group, each expression numbers its own groups from 1.
    choices = "|".join([*(f"(?:{each})" for each in expressions), *[r"\L<tokens>"] * bool(tokens)])
    lists: dict[str, Any] = {"tokens": sorted(tokens)} if tokens else {}
    return regex.compile(
        f"{_WORD_EDGE}(?|{choices}){_WORD_EDGE}", regex.POSIX, False, True, **lists
    )
