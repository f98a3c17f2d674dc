"""CoNLL-U Plus, CoNLL-2009, CoreNLP's columns, and CoNLL-X with eight."""

from pathlib import Path

import pytest
from helpers import DIALECTS, FIXTURES, conllu_of, parse, text_of

import treeconv

FIRST_WORDS = {
    "plus.conllup": ("conllup", "1 She she PRON _ _ 2 nsubj _ _"),
    "semantic.conll09": ("conll2009", "1 Owls owl _ NNS _ 2 SBJ _ _"),
    "corenlp.conll": ("corenlp", "1 Paris Paris _ NNP _ 2 nsubj _ _"),
    "narrow.conll": ("conllx", "1 Rain _ NN NN _ 2 SUB _ _"),
}


@pytest.mark.parametrize("name", FIRST_WORDS)
def test_columns_are_understood_and_come_back(cli, name):
    text = (DIALECTS / name).read_text()
    first = parse(text)[0]
    assert (first.format, " ".join(first.rows[0])) == FIRST_WORDS[name]
    assert cli("convert", "-", stdin=text) == (0, text, "")
    assert cli("convert", DIALECTS / name, "-o", name).code == 0
    assert Path(name).read_text() == text


def test_stray_spaces_in_the_header_and_behind_a_row():
    (sentence,) = parse("#\xa0global.columns\xa0=\xa0FORM\xa0DEPREL\na\troot \n")
    assert (sentence.words, sentence.labels) == (["a"], ["root"])


def test_predicted_columns_count_where_the_gold_ones_are_empty():
    _, second = treeconv.read(DIALECTS / "semantic.conll09")
    assert " ".join(second.rows[0]) == "1 Quiet quiet _ JJ _ 0 ROOT _ _"


def test_scoring_says_when_it_passes_over_a_second_tree(cli):
    path = DIALECTS / "semantic.conll09"
    assert "PHEAD" in cli("eval", path, path).err


def test_further_columns_are_counted_when_dropped(cli):
    result = cli("convert", DIALECTS / "plus.conllup", "-o", "out.conllu")
    assert result.err == "treeconv: PARSEME:MWE values dropped, which conllu cannot hold: 5\n"
    assert "2-3\tgaveup\t_\t_\t_\t_\t_\t_\t_\tSpaceAfter=No\n" in Path("out.conllu").read_text()
    assert "global.columns" not in Path("out.conllu").read_text()
    result = cli("convert", DIALECTS / "semantic.conll09", "--to", "corenlp")
    assert result.out.startswith("1\tOwls\towl\tNNS\t_\t2\tSBJ\n")
    assert "PHEAD values dropped, which corenlp cannot hold: 2" in result.err


def test_the_header_is_obeyed_under_any_name(cli):
    text = (DIALECTS / "plus.conllup").read_text()
    Path("in.conllu").write_text(text)
    assert cli("convert", "in.conllu", "--from", "conllu", "-o", "out.conllu") == (0, "", "")
    assert Path("out.conllu").read_text() == text


def test_the_header_comes_first_whichever_sentence_does():
    usual = "# global.columns = ID FORM LEMMA UPOS XPOS FEATS HEAD DEPREL DEPS MISC\n"
    for text in (DIALECTS / "plus.conllup").read_text(), usual + conllu_of([0]) * 2:
        sentences = parse(text)
        written = text_of(sentences[::-1], sentences[0].format)
        assert written.startswith(text.partition("\n")[0])
        assert written.count("global.columns") == 1


@pytest.mark.parametrize("format", ["conllup", "conll2009", "corenlp"])
def test_a_treebank_survives_other_columns(cli, format):
    cli("convert", FIXTURES / "english.conllu", "--to", format, "-o", "out")
    assert next(treeconv.read("out")).format in (format, "conllu")
    assert treeconv.evaluate(FIXTURES / "english.conllu", "out").las == 100


def test_a_parse_keeps_the_further_columns(cli, models):
    text = "# global.columns = FORM NE\nshe\tB\narrived\tO\n#\tO\n\n"
    rows = cli("parse", models["english.conllu"], "-", stdin=text).out.splitlines()
    assert rows[0].split()[3:] == ["FORM", "NE", "LEMMA", "UPOS", "XPOS", "FEATS", "HEAD", "DEPREL"]
    assert [row.split("\t")[:2] for row in rows[1:4]] == [
        ["she", "B"],
        ["arrived", "O"],
        ["#", "O"],
    ]
    assert rows[1].split("\t")[6] == "2"
    result = cli("parse", models["english.conllu"], DIALECTS / "semantic.conll09")
    assert result.out.splitlines()[1].endswith("\tY\thunt.01\t_")


def test_a_row_with_other_columns_than_the_header_names(cli):
    result = cli("convert", "-", stdin="# global.columns = ID FORM NE\n1\ta\tO\n2\tb\n")
    assert result.code == 2
    assert "line 3, sentence 1: expected 3 columns (ID FORM NE)" in result.err


@pytest.mark.parametrize(
    ("ids", "cause"),
    [
        ("1-2 1 2-3 2 3", "2-3 overlaps"),
        ("1 1-2 2", "does not stand above"),
        ("1 2-3 2", "does not span"),
        ("1 1.2 2", "expected the empty node 1.1"),
    ],
)
def test_validate_checks_multiword_tokens_and_empty_nodes(ids, cause, tmp_path):
    rows = (f"{id}\tw\t_\t_\t_\t_\t{int(id != '1')}\t_\t_\t_\n" for id in ids.split())
    (tmp_path / "in").write_text("".join(rows))
    (problem,) = treeconv.validate(tmp_path / "in").problems
    assert cause in problem.cause
