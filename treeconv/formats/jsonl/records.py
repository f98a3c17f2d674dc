"""The keys of a record and their types. docs/jsonl.md says what they mean.

A record has all its keys even where their values are null, because DuckDB infers a table's columns
from the first rows. Only the keys that a whole file usually has or lacks can be unset.
"""

from typing import Annotated, Any, TypeAlias

from msgspec import UNSET, Meta, Struct, UnsetType

Offset: TypeAlias = Annotated[int, Meta(ge=0, le=2**63 - 1)] | UnsetType | None
Confidence: TypeAlias = Annotated[float, Meta(ge=0, le=1)] | UnsetType | None
NodeId: TypeAlias = Annotated[int, Meta(ge=0, le=2**30)] | None


class _Part(Struct, forbid_unknown_fields=True, gc=False):
    pass


class Source(_Part):
    """What is needed beside the other keys to write a sentence in its own format again."""

    format: str | None = None
    header: str | None = None  # None if it is from no file; "" if from that of the previous record
    fields: str | None = None  # of the sentence
    root: str | None = None  # the fields of the root node
    lines: list[str] | None = None  # above each word and below the last, if they are unusual


class DependencyWord(_Part):
    id: NodeId = None
    form: str | None = None
    lemma: str | None = None
    upos: str | None = None
    xpos: str | None = None
    feats: str | None = None
    head: NodeId = None
    deprel: str | None = None
    deps: str | None = None
    misc: str | None = None
    start: Offset = UNSET
    end: Offset = UNSET
    confidence: Confidence = UNSET


class MultiwordToken(_Part):
    first: Annotated[int, Meta(ge=1)]
    last: Annotated[int, Meta(ge=1)]
    form: str
    misc: str | None = None


class EmptyNode(_Part):
    id: Annotated[str, Meta(pattern=r"^[0-9]{1,9}\.[0-9]{1,9}\Z")]
    form: str | None = None
    lemma: str | None = None
    upos: str | None = None
    xpos: str | None = None
    feats: str | None = None
    deps: str | None = None
    misc: str | None = None


class Leaf(_Part):
    """A word or an empty element of phrase structure."""

    id: NodeId = None
    form: str | None = None
    lemma: str | None = None
    tag: str | None = None
    morph: str | None = None
    function: str | None = None
    index: str | None = None
    parent: NodeId = None
    source: str | None = None
    start: Offset = UNSET
    end: Offset = UNSET
    position: NodeId | UnsetType = UNSET  # of an empty element among all leaves
    confidence: Confidence = UNSET


class Phrase(_Part):
    id: NodeId = None
    category: str | None = None
    function: str | None = None
    index: str | None = None
    parent: NodeId = None
    words: list[int] | None = None
    source: str | None = None
    start: Offset = UNSET
    end: Offset = UNSET
    confidence: Confidence = UNSET


class SecondaryEdge(_Part):
    child: Annotated[int, Meta(ge=1)]
    parent: Annotated[int, Meta(ge=0)]
    function: str | None = None
    source: str | None = None


class _Record(Struct, forbid_unknown_fields=True, kw_only=True, tag_field="kind"):
    id: str | int | None = None
    document: str | int | float | None = None
    fields: dict[str, Any] | UnsetType | None = UNSET
    rank: int | UnsetType | None = UNSET
    confidence: float | UnsetType | None = UNSET
    text: str | None = None


class DependencyRecord(_Record, tag="dependencies", kw_only=True):
    words: list[DependencyWord]
    phrases: Annotated[list[Phrase], Meta(max_length=0)] | None = None
    multiword_tokens: list[MultiwordToken] | None = None
    empty_nodes: list[EmptyNode] | None = None
    comments: list[str] | None = None
    source: Source | None = None


class PhraseRecord(_Record, tag="phrases", kw_only=True):
    words: list[Leaf]
    phrases: list[Phrase] | None = None
    empty_elements: list[Leaf] | None = None
    secondary_edges: list[SecondaryEdge] | None = None
    source: Source | None = None


Record: TypeAlias = DependencyRecord | PhraseRecord


class RecordError(ValueError):
    """A record is well-formed JSON, but describes no sentence."""
