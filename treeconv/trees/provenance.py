"""The document that a sentence is from, and what else only a record of JSON Lines can hold."""

import json
from collections.abc import Mapping
from typing import Any, NamedTuple, TypeAlias

from treeconv.trees.escapes import spelled

DocumentId: TypeAlias = str | int | float


class Provenance(NamedTuple):
    """What is known of a sentence beyond the fields of its own format.

    Copies and parses of a sentence share its provenance, and so may all sentences of a document.
    """

    document: DocumentId | None = None
    fields: Mapping[str, Any] | None = None  # of the document's record
    # The running text of phrase structure. It holds for as long as the tree has these words.
    text: str | None = None
    words: tuple[str, ...] = ()
    rank: int | None = None  # in an n-best list
    confidence: float | None = None
    other_keys: Mapping[str, Any] | None = None  # that another program has added to its record
    file_format: str | None = None  # of a file that holds sentences of other formats
    is_named_by_file: bool = False  # whether `document` is merely the path of a text


NO_PROVENANCE = Provenance()


def _on_one_line(value: object) -> str:
    if type(value) is int:
        return str(value)
    text = value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)
    return " ".join(spelled(text).split())


def document_comments(provenance: Provenance) -> str:
    """Return the lines of CoNLL-U that open a document. Its fields are written as GUM's are."""
    if provenance.document is None or provenance.is_named_by_file:
        return "# newdoc\n"
    lines = f"# newdoc id = {_on_one_line(provenance.document)}\n"
    for name, value in (provenance.fields or {}).items():
        if value is not None and value != "":
            lines += f"# meta::{_on_one_line(name)} = {_on_one_line(value)}\n"
    return lines
