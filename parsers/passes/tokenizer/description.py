"""The part of a model file that describes its tokenizer."""

from msgspec import UNSET, UnsetType

from treeconv.parsers.core.records import Record
from treeconv.parsers.passes.description import ClassifierSpec

# Its tables, beside the classifiers' weights. Only some models have the last.
WORDS, SPLIT_RULES, STEMS = "known words", "split rules", "stems of tokens"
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


class AbbreviationSpec(Record, frozen=True):
    """Describes how abbreviations are recognised. abbreviations.toml explains the three lists."""

    never_final: tuple[str, ...]
    before_numbers: tuple[str, ...]
    others: tuple[str, ...]
    first_words: tuple[str, ...]  # with which the treebank's sentences often begin
    joining: tuple[int, ...] = ()  # the cases in which the period is a part of the token
    continuing: tuple[int, ...] = ()  # those in which it ends no sentence


class TokenizerSpec(Record, frozen=True):
    """Describes the tokenizer, which splits running text into sentences and words."""

    boundaries: ClassifierSpec
    splits: ClassifierSpec | None  # class 0 is no split, and the others are rules
    general: int  # the first so many classes serve unknown tokens too
    joins_freely: bool  # whether words that it does not know may have a space in them
    spelling: SpellingSpec
    # The nats that a sentence end needs without a stop: a wrong one costs more than a missed one.
    lead: float = 1.5
    # These two are unset in the models of format version 2.
    whole_tokens: tuple[tuple[str, str], ...] | UnsetType = UNSET  # see whole_tokens.toml
    abbreviations: AbbreviationSpec | UnsetType = UNSET
