"""Compile the regular expressions of a pattern, which Tregex users write in Java's syntax.

Most mean the same to Python's `re`. The others go to the `regex` package, which takes longer to
load, but knows Unicode properties, set operations, and flags in the middle of an expression.
"""

import re
import warnings
from typing import cast

_JAVA_ONLY = re.compile(r"\\Q(?P<quoted>.*?)(?:\\E|\Z)|\\(?P<sign>[pP])\{(?P<name>\w+)\}|\\.", re.S)
_ESCAPES = {r"\z": r"\Z", r"\e": r"\x1b", r"\H": r"[^\h]"}
_PROPERTIES = {  # Java's POSIX classes hold ASCII characters alone
    "Lower": "a-z",
    "Upper": "A-Z",
    "Alpha": "a-zA-Z",
    "Digit": "0-9",
    "Alnum": "a-zA-Z0-9",
    "Punct": r"!-/:-@\[-`{-~",
    "Graph": "!-~",
    "Print": " -~",
    "Blank": r" \t",
    "Cntrl": r"\x00-\x1f\x7f",
    "XDigit": "0-9a-fA-F",
    "Space": r" \t-\r",
    "javaLowerCase": r"\p{Lowercase}",
    "javaUpperCase": r"\p{Uppercase}",
    "javaLetter": r"\p{L}",
    "javaDigit": r"\p{Nd}",
    "javaLetterOrDigit": r"\p{L}\p{Nd}",
    "javaWhitespace": r"\s",
}
_NAMED_REFERENCE = re.compile(r"(?<!\\)((?:\\\\)*)\\k<(\w+)>")


class ExpressionError(Exception):
    """The cause, and its position in the expression."""


def _translated(found: re.Match[str]) -> str:
    if found["quoted"] is not None:
        return re.escape(found["quoted"].replace(r"\/", "/"))
    if found["name"] in _PROPERTIES:
        return f"[{'^' if found['sign'] == 'P' else ''}{_PROPERTIES[found['name']]}]"
    return _ESCAPES.get(found[0], found[0])


def compiled_expression(text: str, ignores_case: bool) -> re.Pattern[str]:
    """Compile a regular expression in Java's syntax, or raise ExpressionError."""
    flags = re.IGNORECASE if ignores_case else re.NOFLAG
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("error")  # Python warns of what Java would read otherwise
            return re.compile(text, flags)
    except (ValueError, OverflowError, RecursionError) as error:
        raise ExpressionError(str(error), 0) from None
    except (re.error, Warning) as error:
        cause = getattr(error, "msg", str(error)), getattr(error, "pos", None) or 0
    import regex

    translation = _NAMED_REFERENCE.sub(r"\1\\g<\2>", _JAVA_ONLY.sub(_translated, text))
    try:
        return cast("re.Pattern[str]", regex.compile(f"(?-f){translation}", flags | regex.VERSION1))
    except (regex.error, ValueError, LookupError, OverflowError, RecursionError) as error:
        is_java_only = translation != text or "\\p" in text.lower()
        cause = (getattr(error, "msg", str(error)), 0) if is_java_only else cause
        raise ExpressionError(*cause) from None
