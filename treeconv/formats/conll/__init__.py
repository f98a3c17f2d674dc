"""The formats with a line for each word, and tokenized text, which is read into the same rows."""

from treeconv.formats.traits import Family, Format

_STANDARD = Format(
    "",
    reader="conll.rows.ConllReader",
    writer="conll.rows.ConllWriter",
    layout_restorer="layout.rows.RowRestorer",
    whole_sentences=rb"(?s)(?:.*\n)?[ \t]*\n",
    sentence_end=rb"\n\d+\t[^\n]*\n\r?\n",
    holds_phrases=False,
)
_EXTENDED = _STANDARD._replace(writer="conll.columns.ColumnsWriter", has_further_columns=True)

CONLLU = _STANDARD._replace(name="conllu", extensions=(".conllu",), requires_one_root=True)
CONLLX = _STANDARD._replace(
    name="conllx", extensions=(".conll", ".conllx"), has_projective_columns=True
)
CONLLU_PLUS = _EXTENDED._replace(
    name="conllup", extensions=(".conllup", ".cupt"), names_its_columns=True, requires_one_root=True
)
CONLL_2009 = _EXTENDED._replace(
    name="conll2009", extensions=(".conll09", ".conll2009", ".conll"), has_predicted_columns=True
)
CORENLP = _EXTENDED._replace(name="corenlp", extensions=(".conll",))
TEXT = Format(
    "text",
    reader="conll.rows.TextReader",
    whole_sentences=rb"(?s).*",
    sentence_end=rb"\n",
    holds_phrases=False,
)

FAMILY = Family(
    (CONLLU, CONLLX, CONLLU_PLUS, CONLL_2009, CORENLP, TEXT),
    rb"^ (?: [ ]* \d+(?:[-.]\d+)? \t [^\t\n]* \t | \#\ treeconv\ = | \#.{0,3}global\.columns )",
    detector="conll.detection.detect_format",
)
