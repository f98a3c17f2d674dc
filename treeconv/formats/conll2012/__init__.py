"""CoNLL-2012, the format of OntoNotes, of PropBank and of many coreference corpora."""

from treeconv.formats.traits import Family, Format

CONLL_2012 = Format(
    "conll2012",
    (".conll2012", ".conll12", ".conll"),
    other_extensions=("_conll", "_skel"),
    reader="conll2012.reader.Conll2012Reader",
    writer="conll2012.writer.Conll2012Writer",
    parse_annotator="conll2012.writer.annotate_parse",
    editor="conll2012.editing.Conll2012Editor",
    column_copier="conll2012.columns.with_columns_of",
    layout_restorer="conll2012.writer.Conll2012Restorer",
    comment_mark="#",
    has_headers=False,
    names_documents=True,
    holds_gaps=False,
    holds_secondary_edges=False,
    holds_indices=True,
    holds_morphology=False,
    holds_phrase_numbers=False,
    has_further_columns=True,
)
# The start of a document, or a first word with its part's number and its parse bit.
_SIGN = rb"""
    ^ \#\ ?begin\ document \b
      (?= .*+ \n (?: \s++ | \#.*+ ){0,40}+ \S++ [ \t]++ \d++ [ \t]++ \d++ [ \t] )
  | ^ [^\s(]\S*+ [ \t]++ \d++ [ \t]++ [01] [ \t]++ \S++ [ \t]++ \S++ [ \t]++ \([^\s*]*+\*\)*+ \s
"""
FAMILY = Family((CONLL_2012,), _SIGN)
