"""The Negra export format, in versions 3 and 4."""

from treeconv.formats.traits import Family, Format

EXPORT = Format(
    "export",
    (".export", ".negra"),
    reader="export.reader.ExportReader",
    writer="export.writer.ExportWriter",
    parse_annotator="export.writer.annotate_parse",
    layout_restorer="layout.rows.AlignedRowRestorer",
    sentence_numbers="export.numbers.SentenceNumbers",
    sentence_end=rb"\n#EOS[ \t]+\d+[ \t\r]*\n",
    last_header_line=r"^[ \t]*#(?:FORMAT|EOT)\b.*\n",
    comment_mark="%%",
    holds_root_label=False,
)
FAMILY = Family((EXPORT,), rb"^ [ \t]* \#(?:BOS|FORMAT|BOT) [ \t]")
