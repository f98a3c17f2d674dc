"""TIGER-XML."""

from treeconv.formats.traits import Family, Format

TIGER = Format(
    "tiger",
    (".xml", ".tiger"),
    reader="tiger.reader.TigerReader",
    writer="tiger.writer.TigerWriter",
    parse_annotator="tiger.writer.annotate_parse",
    editor="tiger.editing.TigerEditor",
    layout_restorer="layout.markup.MarkupRestorer",
    is_xml=True,
    holds_phrase_morphology=False,
)
FAMILY = Family(
    (TIGER,),
    rb"<(?:corpus|subcorpus|graph|terminals)[\s>]",
    detector="tiger.detection.detect_format",
    sure_sign=b"<terminals",
)
