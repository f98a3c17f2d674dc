"""The dialects that reinterpret a tree's brackets, in the order in which they read.

They write in the opposite order, except that parentheses are respelled last both ways.
"""

from treeconv.formats.brackets.dialects.bare_words import BareWords
from treeconv.formats.brackets.dialects.base import Dialect
from treeconv.formats.brackets.dialects.features import Features
from treeconv.formats.brackets.dialects.historical import Historical
from treeconv.formats.brackets.dialects.leaf_annotations import LeafAnnotations
from treeconv.formats.brackets.dialects.masks import Backslashes, RawParentheses
from treeconv.formats.brackets.dialects.metadata import Metadata
from treeconv.formats.brackets.dialects.suffixes import Suffixes
from treeconv.formats.brackets.dialects.tag_functions import TagFunctions
from treeconv.formats.brackets.dialects.word_and_lemma import WordAndLemma

_MEANINGS = (
    *(Metadata, LeafAnnotations, BareWords, WordAndLemma),
    *(Historical, Features, Suffixes, TagFunctions),
)
_SPELLINGS = (Backslashes, RawParentheses)


def for_reading(head: bytes) -> tuple[list[Dialect], list[Dialect]]:
    """Return the dialects for every tree, and those for text with masked parentheses.

    `head` is the beginning of the file, which settles what one tree cannot.
    """
    return [dialect(head) for dialect in _MEANINGS], [dialect(head) for dialect in _SPELLINGS]


def for_writing(names: str) -> list[Dialect]:
    """Return the dialects that a tree's field `dialect` names, in the order in which they write."""
    dialects = [dialect(b"") for dialect in (*reversed(_MEANINGS), *_SPELLINGS)]
    return [dialect for dialect in dialects if dialect.name in names.split(",")]


# A parser's output follows its training data in these, which concern meaning and not spelling.
INHERITED_DIALECTS = (
    *("leaf-annotations", "words-in-brackets", "word-and-lemma"),
    *("features", "tag-functions"),
)
