"""Write users' text into LaTeX source, so that it is printed as it is."""

_ESCAPES = str.maketrans(
    {c: f"\\{c}" for c in "#$%&_{}"}
    | {c: f"{{{c}}}" for c in "[]"}
    | {c: f"{c}{{}}" for c in "-,'`!?"}  # no ligatures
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


def escaped(text: str) -> str:
    """Return text for a document that has the font encoding T1, or a Unicode engine."""
    return text.translate(_ESCAPES)
