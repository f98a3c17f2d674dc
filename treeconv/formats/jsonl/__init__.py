"""JSON Lines with a sentence of either kind to a line, for data frames and databases."""

from treeconv.formats.traits import Family, Format

JSONL = Format(
    "jsonl",
    (".jsonl", ".ndjson"),
    reader="jsonl.lines.JsonlReader",
    writer="jsonl.lines.JsonlWriter",
    parse_annotator="jsonl.lines.annotate_parse",
    layout_restorer="jsonl.lines.RecordRestorer",
    whole_sentences=rb"(?s).*",
    holds_other_formats=True,
)
FAMILY = Family((JSONL,), rb'\A \s* \{ \s* "')
