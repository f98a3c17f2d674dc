"""The part of a converter's model file that describes how it reads its source."""

from typing import Annotated, Literal

from msgspec import Meta

from treeconv.parsers.core.records import Record

HEAD_WEIGHTS = "source heads"  # the table of the head finder


class RetokenizerSpec(Record, frozen=True):
    """The rules that turn the source's tokens into the target's. Each is a decision list."""

    brackets: tuple[tuple[str, str], ...]  # a spelling of a bracket, and the target's
    trims: bool  # whether the target has no words with spaces at their edges
    inside: dict[str, str]  # for the places between the characters of a token
    between: dict[str, str]  # for those between two tokens
    words: dict[str, str]  # for the words of a finished token


class SharedColumnSpec(Record, frozen=True):
    """A column of the source whose values the target has too, except those that are `changed`."""

    source: str
    target: str
    changed: tuple[str, ...]


class InventorySpec(Record, frozen=True):
    """The source's names of one kind, such as its tags, and the share expected of unseen ones."""

    kind: str
    names: tuple[str, ...]
    unseen: Annotated[float, Meta(ge=0)]


class SourceSpec(Record, frozen=True):
    """Describes the source scheme of a converter, and what it was trained on."""

    kind: Literal["phrases", "dependencies"]
    head_rules: str  # for phrase structure
    retokenizer: RetokenizerSpec
    shared_columns: tuple[SharedColumnSpec, ...]
    inventories: tuple[InventorySpec, ...]
    pairs: int = 0  # the training sentences that both treebanks had
    synthetic_pairs: int = 0  # those whose source tree a model has made
