"""The part of a model file that describes its tag sets and how it reads words."""

from msgspec import UNSET, UnsetType

from treeconv.parsers.core.records import Record
from treeconv.trees.comparison_keys import BRACKET_NAMES


class LexiconSpec(Record, frozen=True):
    """Describes how a model turns words and tags into tokens."""

    classes: tuple[tuple[str, str, str], ...]  # the UPOS, XPOS and FEATS that the tagger can give
    refined: tuple[tuple[str, str, str, str], ...]  # UPOS, tag, FEATS, and the finer tag they make
    by_xpos: bool  # whether that tag, which the features read, is XPOS or UPOS
    has_lemmas: bool
    brackets: str = "".join(BRACKET_NAMES.values())  # those that are read in place of their names
    any_script: bool = False  # whether it reads words in NFC, and knows case beyond Latin-1
    dotless_i: bool | UnsetType = UNSET  # whether the lower case of I has no dot, as in Turkish
