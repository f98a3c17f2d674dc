"""The analytical layer of the Prague Markup Language, which is only read."""

from treeconv.formats.traits import Family, Format

PML = Format(
    "pml",
    other_extensions=(".a",),
    companion_extensions=(".m", ".w", ".t"),
    reader="pml.reader.PmlReader",
    tag_editor="pml.layers.follow_edit",
    is_xml=True,
    holds_phrases=False,
    has_line_for_each_word=False,
)
FAMILY = Family((PML,), rb"<adata[\s>]")
