"""Write users' text into LaTeX source, so that it is printed as it is."""

import re
import unicodedata

_LIGATURE = re.compile(r"([-,'`])(?=\1)|[!?](?=`)")
_ESCAPES = str.maketrans(
    {c: f"\\{c}" for c in "#$%&_{}"}
    | {c: f"{{{c}}}" for c in "[]"}
    | {
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        '"': r"\textquotedbl{}",
    }
)


def greek_command(letter: str) -> str:
    """Return the name of the command for a small Greek letter. Omicron has none."""
    return unicodedata.name(letter).split()[-1].lower().replace("lamda", "lambda")


def escaped(text: str) -> str:
    """Return text for a document that has the font encoding T1, or a Unicode engine."""
    return _LIGATURE.sub(r"\g<0>{}", text.translate(_ESCAPES))
