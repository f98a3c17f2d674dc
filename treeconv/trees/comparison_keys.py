"""Reduce a word to a key by which it can be compared with the running text.

The key does not depend on how a treebank spells brackets, quotation marks and spaces.
"""

import re
import unicodedata
from functools import lru_cache

from treeconv.trees.escapes import unspelled

BRACKET_NAMES = {"-LRB-": "(", "-RRB-": ")", "-LSB-": "[", "-RSB-": "]", "-LCB-": "{", "-RCB-": "}"}
ESCAPES = BRACKET_NAMES | {"#LRB#": "(", "#RRB#": ")", "\\/": "/", "\\*": "*"}
SINGLE_QUOTES, DOUBLE_QUOTES = "'`‘’‚‛ʼ‹›", '"“”„‟«»'
_ESCAPE = re.compile("|".join(map(re.escape, ESCAPES)))
_ALIKE = str.maketrans(
    dict.fromkeys(SINGLE_QUOTES, "'")
    | dict.fromkeys(DOUBLE_QUOTES, "''")
    | {"…": "...", "—": "--", "–": "--", "_": "", "\\": ""}
)


def unescaped(word: str) -> str:
    return _ESCAPE.sub(lambda found: ESCAPES[found[0]], unspelled(word))


@lru_cache(maxsize=1 << 14)
def comparison_key(word: str) -> str:
    """Return a word without escapes, spaces and invisible characters. The key may be empty."""
    text = unicodedata.normalize("NFD", unescaped(word)).translate(_ALIKE)
    return "".join(c for c in text if unicodedata.category(c) not in ("Cc", "Cf", "Zs", "Zl", "Zp"))
