"""The XML of the treebanks of old languages: PROIEL's, and that of Perseus (AGLDT)."""

from treeconv.formats.traits import Family, Format

_COMMON = Format(
    "",
    layout_restorer="layout.markup.MarkupRestorer",
    is_xml=True,
    holds_phrases=False,
    has_further_columns=True,
    has_empty_heads=True,
    has_line_for_each_word=False,
)
PROIEL = _COMMON._replace(
    name="proiel",
    extensions=(".xml", ".proiel"),
    reader="classics.readers.ProielReader",
    writer="classics.proiel_writer.ProielWriter",
    tag_editor="classics.morphology.follow_proiel_edit",
)
AGLDT = _COMMON._replace(
    name="agldt",
    extensions=(".xml", ".agldt"),
    reader="classics.readers.AgldtReader",
    writer="classics.agldt_writer.AgldtWriter",
    tag_editor="classics.morphology.follow_agldt_edit",
)

_PROLOG = (
    rb"\A (?: \s++ | <!--(?s:.*?)--> | <\?[^>]*+> | <!DOCTYPE[^\[>]*+(?:\[(?s:.*?)\]\s*)?> )*+"
)
# Malt-XML and ExportXML have such words too, with other attributes for the label.
_FIRST_WORD = rb"(?>(?s:.*?)<word\s) (?![^>]*\b(?:deprel|func)\s*=) [^>]*\bform\s*="
PROIEL_FAMILY = Family(
    (PROIEL,), _PROLOG + rb"< (?: proiel[\s>/] | sentence (?=[^>]*+>\s*+<token\s) )"
)
AGLDT_FAMILY = Family((AGLDT,), _PROLOG + rb"< (?:treebank|sentence) [\s>] (?=%b)" % _FIRST_WORD)
