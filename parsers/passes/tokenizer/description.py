"""The part of a model file that describes its tokenizer."""

from treeconv.parsers.core.records import Record
from treeconv.parsers.passes.description import ClassifierSpec

WORDS, SPLIT_RULES = "known words", "split rules"  # its tables, beside the classifiers' weights
# What stands between the words in a rule's result: those of a multiword token, and others.
IN_TOKEN, APART = "\x1f", "\x1e"


class SpellingSpec(Record, frozen=True):
    """How the treebank's spelling of words differs from that of running text."""

    marks: tuple[tuple[str, str, str], ...] = ()  # a word; its spelling at a start, and at an end
    inside: tuple[tuple[str, str], ...] = ()  # characters that are replaced within words
    space: str = " "  # within a word
    after_apostrophe: str = ""  # within a word
    # Endings that become words though the treebank lacks them, and the words that they are read as.
    clitics: tuple[tuple[str, str], ...] = ()
    stems: tuple[tuple[str, str], ...] = ()  # the same for what is left before such an ending


class TokenizerSpec(Record, frozen=True):
    """Describes the tokenizer, which splits running text into sentences and words."""

    boundaries: ClassifierSpec
    splits: ClassifierSpec | None  # class 0 is no split, and the others are rules
    general: int  # the first so many classes serve unknown tokens too
    joins_freely: bool  # whether words that it does not know may have a space in them
    spelling: SpellingSpec
    # The nats that a sentence end needs without a stop: a wrong one costs more than a missed one.
    lead: float = 1.5
