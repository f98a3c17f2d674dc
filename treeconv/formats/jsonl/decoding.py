"""Decode a line of JSON into a record, and complete one that another program has written."""

from typing import Any

import msgspec

from treeconv.formats.jsonl.records import (
    DependencyRecord,
    DependencyWord,
    EmptyNode,
    Leaf,
    MultiwordToken,
    Phrase,
    PhraseRecord,
    Record,
    RecordError,
    SecondaryEdge,
)
from treeconv.notes import Notes

_DECODER: msgspec.json.Decoder[Record] = msgspec.json.Decoder(Record)
_PARTS: dict[str, type[msgspec.Struct]] = {
    "phrases": Phrase,
    "multiword_tokens": MultiwordToken,
    "empty_nodes": EmptyNode,
    "empty_elements": Leaf,
    "secondary_edges": SecondaryEdge,
}


def _drop_unknown_keys(parts: object, kind: type[msgspec.Struct], notes: Notes) -> None:
    for part in parts if isinstance(parts, list) else ():
        for key in part.keys() - kind.__struct_fields__ if isinstance(part, dict) else ():
            notes.count(f"values of the unknown key `{key}` dropped", part.pop(key) is not None)


def _foreign_record(line: bytes, notes: Notes) -> tuple[Record, dict[str, Any]]:
    """Return a record that lacks `kind` or has unknown keys, and those of its own keys."""
    given = msgspec.json.decode(line)
    if not isinstance(given, dict):
        raise RecordError("expected a JSON object")
    if "words" not in given:
        raise RecordError("the record has no `words`; to parse its text, give --from documents")
    if given.get("kind") is None:
        given["kind"] = "phrases" if given.get("phrases") else "dependencies"
    is_tree = given["kind"] == "phrases"
    known = (PhraseRecord if is_tree else DependencyRecord).__struct_fields__
    others = {key: given.pop(key) for key in [*given] if key not in known and key != "kind"}
    if isinstance(given["words"], list):
        given["words"] = [{"form": w} if isinstance(w, str) else w for w in given["words"]]
    for key, kind in (_PARTS | {"words": Leaf if is_tree else DependencyWord}).items():
        _drop_unknown_keys(given.get(key), kind, notes)
    record: Record = msgspec.convert(given, Record)
    return record, {key: value for key, value in others.items() if value is not None}


def _derive_parents(record: PhraseRecord) -> None:
    """Give the nodes their parents by the phrases' words. Of equal phrases, the first is higher."""
    lowest: dict[int | None, int | None] = {word.id: 0 for word in record.words}
    for phrase in sorted(record.phrases or (), key=lambda phrase: -len(phrase.words or ())):
        if not phrase.words or not lowest.keys() >= {*phrase.words}:
            raise RecordError(f"phrase {phrase.id} needs a parent, or the ids of its words")
        phrase.parent, *others = {lowest[word] for word in phrase.words}
        if others:
            raise RecordError(f"phrase {phrase.id} crosses another")
        lowest.update(dict.fromkeys(phrase.words, phrase.id))
    for word in record.words:
        word.parent = lowest[word.id]


def _complete(record: Record) -> None:
    for number, word in enumerate(record.words, 1):
        assert isinstance(word, Leaf | DependencyWord)
        if word.id != number:
            if word.id is not None:
                raise RecordError(f"expected word {number}, found the id {word.id}")
            word.id = number
        if word.form is None:
            raise RecordError(f"word {number} has no form")
    if isinstance(record, PhraseRecord):
        phrases = record.phrases or []
        others: list[Phrase | Leaf] = [*phrases, *(record.empty_elements or ())]
        for number, node in enumerate(others, len(record.words) + 1):
            node.id = number if node.id is None else node.id
        if all(node.parent is None for node in [*record.words, *others]):
            _derive_parents(record)


def decode_record(line: bytes, notes: Notes) -> tuple[Record, dict[str, Any] | None]:
    """Return the record on a line, and any keys that another program has added to it."""
    try:
        try:
            record, other_keys = _DECODER.decode(line), None
        except msgspec.ValidationError:
            record, other_keys = _foreign_record(line, notes)
    except msgspec.ValidationError as error:
        raise RecordError(f"the record is no sentence: {error}") from None
    except (msgspec.DecodeError, RecursionError) as error:
        raise RecordError(f"the line is not one JSON object ({error})") from None
    _complete(record)
    return record, other_keys or None
