"""Wrap LaTeX figures in a document that has the engine and the fonts for their text."""

import re
import unicodedata
from collections.abc import Sequence
from itertools import groupby

from treeconv.drawing.layout import visible
from treeconv.formats.io.latex_text import escaped, greek_command

# What pdfLaTeX can set in the encodings T1 and TS1.
_FOR_PDFLATEX = re.compile(r"[ -~¡-ĥĨ-ķĹ-ľŁ-ňŊ-ťŨ-žȘ-ț–—‘’‚“”„†‡•…‰‹›€™←→]*")
_GREEK_WORD = re.compile("[Α-ω]{3}")
_SYMBOLS = {
    **{letter: greek_command(letter) for letter in "αβγδεζηθικλμνξπρστυφχψω"},
    **{"Γ": "Gamma", "Δ": "Delta", "Θ": "Theta", "Λ": "Lambda", "Ξ": "Xi", "Π": "Pi"},
    **{"Σ": "Sigma", "Φ": "Phi", "Ψ": "Psi", "Ω": "Omega"},
    **{"≤": "leq", "≥": "geq", "≈": "approx", "∼": "sim", "∞": "infty", "′": "prime"},
}
_CJK = (
    *(
        "Noto Serif CJK SC",
        "Noto Sans CJK SC",
        "Source Han Serif SC",
        "Songti SC",
        "Microsoft YaHei",
    ),
    *("Droid Sans Fallback", "FandolSong-Regular.otf"),
)
_FONTS = {
    **dict.fromkeys(("Cjk", "Hiragana", "Katakana", "Ideographic", "Fullwidth", "Bopomofo"), _CJK),
    "Hangul": ("Noto Serif CJK KR", "Noto Sans CJK KR", "AppleMyungjo", "Malgun Gothic", *_CJK),
    "Arabic": ("Noto Naskh Arabic", "Noto Sans Arabic", "Amiri"),
}
_WIDE_FONTS = ("DejaVu Serif", "Noto Serif", "FreeSerif", "Times New Roman")
_LAST_FONTS = ("FreeSerif", "DejaVu Sans", "Arial Unicode MS")
# The scripts that need their shaping rules named.
_SHAPED = (
    *("Arabic", "Hebrew", "Syriac", "Devanagari", "Bengali", "Gurmukhi", "Gujarati", "Oriya"),
    *("Tamil", "Telugu", "Kannada", "Malayalam", "Sinhala", "Thai", "Lao", "Tibetan", "Myanmar"),
    "Khmer",
)


def _script_of(character: str) -> str:
    """Return the first word of a character's Unicode name, which mostly is its script."""
    if _FOR_PDFLATEX.fullmatch(character):
        return ""
    name = re.split("[ -]", unicodedata.name(character, "OTHER"))[0].title()
    return name if name in _FONTS or unicodedata.category(character)[0] in "LMN" else "Symbols"


def _font_definition(script: str) -> list[str]:
    """Return the lines that define a command for the first installed font that has the script."""
    own = _FONTS.get(script, (f"Noto Serif {script}", f"Noto Sans {script}"))
    if script in ("Greek", "Cyrillic", "Latin", "Combining", "Modifier"):
        own = _WIDE_FONTS
    elif script == "Symbols":
        own = ("DejaVu Sans",)
    command, options = f"\\font{script}", f"[Script={script}]" * (script in _SHAPED)
    return [
        *(
            rf"\ifdefined{command}\else\IfFontExistsTF{{{font}}}"
            rf"{{\newfontfamily{command}{{{font}}}{options}}}{{}}\fi"
            for font in dict.fromkeys((*own, *_LAST_FONTS))
        ),
        rf"\providecommand{command}{{}}",
    ]


class LatexDocument:
    """Escapes the texts of some figures, and then knows which engine and fonts they need."""

    def __init__(self, texts: Sequence[str]) -> None:
        whole = unicodedata.normalize("NFC", " ".join(map(visible, texts)))
        self.symbols = sorted({*whole} & _SYMBOLS.keys())
        rest = whole.translate(dict.fromkeys(map(ord, self.symbols)))
        self.is_for_pdflatex = bool(_FOR_PDFLATEX.fullmatch(rest)) and not _GREEK_WORD.search(whole)
        self.scripts: dict[str, None] = {}

    def text(self, text: str) -> str:
        text = unicodedata.normalize("NFC", visible(text))
        if self.is_for_pdflatex:
            return escaped(text)
        parts = []
        for script, run in groupby(text, _script_of):
            part = escaped("".join(run))
            parts.append(f"{{\\font{script} {part}}}" if script else part)
            self.scripts |= {script: None} if script else {}
        return "".join(parts)

    def around(self, figures: Sequence[str], package: str, environment: str) -> str:
        """Return a document with a page for each figure, which is one such `environment`."""
        if self.is_for_pdflatex:
            preamble = [r"\usepackage[T1]{fontenc}"] + [
                rf"\DeclareUnicodeCharacter{{{ord(c):04X}}}{{\ensuremath{{\{_SYMBOLS[c]}}}}}"
                for c in self.symbols
            ]
        else:
            preamble = [r"\usepackage{fontspec}", r"\tracinglostchars=2"]
            preamble += [line for script in self.scripts for line in _font_definition(script)]
        return "\n".join(
            [
                rf"\documentclass[multi={environment},border=4pt]{{standalone}}",
                f"% !TEX program = {'pdflatex' if self.is_for_pdflatex else 'xelatex'}",
                rf"\usepackage{{{package}}}",
                *(*preamble, r"\begin{document}", *figures, r"\end{document}"),
            ]
        )
