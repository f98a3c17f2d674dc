"""The dialects that reinterpret a tree's brackets, in the order in which they read.

They write in the opposite order, except that parentheses are respelled last both ways.
"""

from treeconv.formats.brackets.dialects.bare_words import BareWords
from treeconv.formats.brackets.dialects.base import Dialect
from treeconv.formats.brackets.dialects.features import Features
from treeconv.formats.brackets.dialects.historical import Historical
from treeconv.formats.brackets.dialects.leaf_notes import LeafNotes
from treeconv.formats.brackets.dialects.masks import Backslashes, RawParentheses
from treeconv.formats.brackets.dialects.metadata import Metadata
from treeconv.formats.brackets.dialects.suffixes import Suffixes
from treeconv.formats.brackets.dialects.tag_functions import TagFunctions
from treeconv.formats.brackets.dialects.word_and_lemma import WordAndLemma

_MEANINGS = (
    *(Metadata, LeafNotes, BareWords, WordAndLemma),
    *(Historical, Features, Suffixes, TagFunctions),
)
_SPELLINGS = (Backslashes, RawParentheses)


def for_reading(head: bytes) -> tuple[list[Dialect], list[Dialect]]:
    """Those for every tree, and those for masked text. `head` is the beginning of the file, which
    settles what one tree cannot.
    """
    return [dialect(head) for dialect in _MEANINGS], [dialect(head) for dialect in _SPELLINGS]


def for_writing(names: str) -> list[Dialect]:
    """`names` is a tree's field `dialect`."""
    dialects = [dialect(b"") for dialect in (*reversed(_MEANINGS), *_SPELLINGS)]
    return [dialect for dialect in dialects if dialect.name in names.split(",")]


# A parser's output follows its treebank in these, which are about meaning rather than spelling.
HOUSE_STYLES = (
    *("leaf-annotations", "words-in-brackets", "word-and-lemma"),
    *("features", "tag-functions"),
)
