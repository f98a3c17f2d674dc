"""Alpino XML, the format of the Dutch treebanks Alpino, Lassy and CGN."""

from treeconv.formats.traits import Family, Format

ALPINO = Format(
    "alpino",
    (".xml", ".alpino"),
    reader="alpino.reader.AlpinoReader",
    writer="alpino.writer.AlpinoWriter",
    parse_annotator="alpino.writer.annotate_parse",
    editor="alpino.editing.AlpinoEditor",
    layout_restorer="layout.markup.MarkupRestorer",
    is_xml=True,
    holds_phrase_numbers=False,
    nests_secondary_edges=True,
)
FAMILY = Family((ALPINO,), rb"<alpino_ds[\s>/]")
