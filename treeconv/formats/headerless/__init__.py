"""The dependency formats of older parsers, which have neither a header nor numbered rows."""

from treeconv.formats.traits import Family, Format

_COMMON = Format(
    "",
    layout_restorer="headerless.layout.LineRestorer",
    whole_sentences=rb"(?s)(?:.*\n)?[ \t]*\n",
    sentence_end=rb"\S[ \t\r]*\n[ \t\r]*\n",
    holds_phrases=False,
)
MALT_TAB = _COMMON._replace(
    name="malttab",
    extensions=(".malttab",),
    other_extensions=(".tab", ".malt", ".dp"),
    reader="headerless.readers.MaltTabReader",
    writer="headerless.writers.MaltTabWriter",
)
MST = _COMMON._replace(
    name="mst",
    extensions=(".mst",),
    other_extensions=(".lab", ".ulab"),
    reader="headerless.readers.MstReader",
    writer="headerless.writers.MstWriter",
    has_line_for_each_word=False,
)
STANFORD = _COMMON._replace(
    name="stanford",
    extensions=(".stanford",),
    other_extensions=(".sd", ".dep"),
    reader="headerless.stanford_reader.StanfordReader",
    writer="headerless.writers.StanfordWriter",
    has_empty_heads=True,
    has_line_for_each_word=False,
)
FAMILY = Family((MALT_TAB, MST, STANFORD), recognizer="headerless.detection.recognize")
