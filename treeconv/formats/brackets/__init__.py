"""Penn brackets in their many dialects, and discbracket, which numbers the words."""

from treeconv.formats.traits import Family, Format

PENN = Format(
    "penn",
    (".mrg", ".penn", ".ptb", ".psd", ".tree", ".trees", ".bracket"),
    reader="brackets.reader.BracketReader",
    writer="brackets.writer.BracketWriter",
    parse_annotator="brackets.writer.annotate_parse",
    layout_restorer="layout.brackets.BracketRestorer",
    is_bracketed=True,
    sentence_end=rb"\)(?:\t[^\n]*)?[ \r]*\n[\r\n]*+(?=\()",
    holds_gaps=False,
    holds_secondary_edges=False,
    holds_phrase_numbers=False,
)
DISCBRACKET = PENN._replace(
    name="discbracket", extensions=(".discbracket", ".dbr"), holds_gaps=True
)

# A line that opens a tree, behind indentation or behind a number.
_SIGN = rb"""
    ^ (?: [ \t] | \xc2\xa0 | \xe2\x80[\x80-\x8b\xaf] | \xe3\x80\x80 )*+
      \( \s* (?: [()] | [^\s()]+ \s* \( | [^\s()]+ \s+ [^\s()]+ \s* \) | [^\s()]+\xc2\xa0 )
  | ^ (?: [^\s()\#<%*]++ \ *\t | [^\s()\#<%*\d]*+ \d [^\s()]*+ ) [ \t]*+
      \( (?: \ *\( [^\s()]* (?: \ |\(|\t\ ) | [^\s()]++ (?: \ \s*+ )? \( [^\s()]
           | [^\s()]++ \ ++ [^\s()]++ \) (?!\t) | [^\s()]*+ \n \s* \( )
"""
FAMILY = Family((PENN, DISCBRACKET), _SIGN, detector="brackets.detection.detect_format")
