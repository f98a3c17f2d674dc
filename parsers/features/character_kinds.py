"""Classify and normalize characters for the tokenizer and the features.

Saved models depend on the results, so they must not change.
"""

import unicodedata
from zlib import crc32

# Marks that texts and treebanks use for each other.
_ALIKE = (
    dict.fromkeys("‘’‚‛ʼ", "'")
    | dict.fromkeys("“”„‟«»", '"')
    | dict.fromkeys("‐‑", "-")
    | {"ς": "σ", "\u00b5": "μ"}
)
_STOPS = ".!?…。｡؟۔।॥።։᙮။។‼⁇⁈⁉"
_PAUSES = ",;:、､،؛·፣፤"
_BLOCKS = {
    "HAN": ((0x3005, 0x3007), (0x3400, 0x9FFF), (0xF900, 0xFAFF), (0x20000, 0x3FFFF)),
    "HIRAGANA": ((0x3040, 0x309F),),
    "KATAKANA": ((0x30A0, 0x30FF), (0xFF66, 0xFF9F)),
    # Thai, Lao, Tibetan, Myanmar and Khmer
    "UNSPACED": ((0x0E00, 0x109F), (0x1780, 0x17FF)),
}
_JOINING = ((0x1160, 0x11FF), (0x1F3FB, 0x1F3FF), (0xE0020, 0xE007F))  # jamo, skin tones, tags
_EMOJI = ((0x231A, 0x23FF), (0x2600, 0x27BF), (0x2B00, 0x2BFF), (0x1F000, 0x1FAFF))
_FULL_WIDTH, _TO_ASCII = range(0xFF01, 0xFF5F), 0xFEE0
_BY_CATEGORY = {
    **{"Lu": "UPPER", "Lt": "UPPER", "Ll": "LOWER", "Lo": "LETTER", "Lm": "LETTER"},
    **{"Nd": "DIGIT", "Nl": "DIGIT", "No": "DIGIT", "Cc": "INVISIBLE", "Cf": "INVISIBLE"},
    **{"Ps": "OPENING", "Pe": "CLOSING", "Pi": "QUOTE", "Pf": "QUOTE", "Pd": "DASH"},
    **{"Pc": "PUNCTUATION", "Po": "PUNCTUATION"},
}


def _within(character: str, ranges: tuple[tuple[int, int], ...]) -> bool:
    return any(low <= ord(character) <= high for low, high in ranges)


def _plain(character: str) -> str:
    if ord(character) in _FULL_WIDTH:
        return chr(ord(character) - _TO_ASCII)
    return _ALIKE.get(character, character)


def _folded(character: str) -> str:
    return "0" if character.isdecimal() else _plain(_plain(character).lower()[0])


def _kind(character: str) -> str:
    category, plain = unicodedata.category(character), _plain(character)
    if character.isspace():
        return "SPACE"
    if category[0] == "M" or character in "\u200c\u200d" or _within(character, _JOINING):
        return "MARK"
    for kind, marks in (("STOP", _STOPS), ("PAUSE", _PAUSES), ("QUOTE", "'\"`")):
        if plain in marks:
            return kind
    if category in ("So", "Cn") and _within(character, _EMOJI):
        return "EMOJI"
    for kind, ranges in _BLOCKS.items():
        if category in ("Lo", "Lm", "Nl", "Cn") and _within(character, ranges):
            return kind
    return _BY_CATEGORY.get(category, "SYMBOL")


def describe_character(code: int) -> tuple[str, int, int, bool]:
    """Return a character's kind, its folded form, a hash key, and whether NFC may change it.

    The key is a sum over the character's decomposition, so an accented letter has the same key in
    any normal form.
    """
    character = chr(code)
    parts = unicodedata.normalize("NFD", character)
    key = sum(crc32(_folded(part).encode()) ** 2 >> 16 for part in parts) % 2**32
    kind = _kind(parts[0])
    is_unstable = kind == "MARK" or not unicodedata.is_normalized("NFC", character)
    return kind, ord(_folded(character)), key, is_unstable
