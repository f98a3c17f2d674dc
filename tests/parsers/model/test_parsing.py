from pathlib import Path

import conllu
import nltk
import pytest
from helpers import DIALECTS, FIXTURES, PHRASE_FORMATS, parse

import treeconv
from treeconv import DependencyTree, Notes

TEXT = "the old dog saw a map ( 1 ) .\n\nshe liked the zorble .\n"


def test_words_alone(cli, models):
    result = cli("parse", models["english.mrg"], "-", "--from", "text", stdin=TEXT)
    assert result.out.splitlines()[1] == (
        "( (S (NP-SBJ (PRP she)) (VP (VBD liked) (NP (DT the) (NN zorble))) (. .)) )"
    )
    assert "(-LRB- -LRB-)" in result.out
    first = conllu.parse(
        cli("parse", models["english.conllu"], "-", "--from", "text", stdin=TEXT).out
    )[0]
    assert [(w["upos"], w["xpos"], w["head"]) for w in first[2:4]] == [
        ("NOUN", "NN", 4),
        ("VERB", "VBD", 0),
    ]


def test_a_model_with_morphology_parses_without_it(models):
    gold = [*treeconv.read(FIXTURES / "german.export")][9::10]
    parsed = treeconv.load(models["german.export"]).parse(
        DependencyTree(t.words, t.tags) for t in gold
    )
    assert treeconv.evaluate(gold, parsed).function_f1 > 90


def test_parse_changes_only_heads_and_labels(cli, models):
    def rest(text):
        return [(*c[:6], *c[8:]) for c in (line.split("\t") for line in text.split("\n"))]

    result = cli("parse", models["english.conllu"], DIALECTS / "rich.conllu")
    assert rest(result.out) == rest((DIALECTS / "rich.conllu").read_text("utf-8"))


def test_given_tags_stay_unless_retagging(cli, models):
    text = "(S (XX the) (YY dog) (VBD slept))"
    kept = cli("parse", models["english.mrg"], "-", stdin=text)
    assert parse(kept.out)[0].tags == ["XX", "YY", "VBD"]
    assert "2 of the input's 3 tags are unknown" in kept.err
    retagged = cli("parse", models["english.mrg"], "-", "--retag", stdin=text)
    assert (parse(retagged.out)[0].tags, retagged.err) == (["DT", "NN", "VBD"], "")


@pytest.mark.parametrize("format", [*PHRASE_FORMATS, "conllu"])
def test_parses_in_any_format(cli, models, format):
    gold = FIXTURES / "english.mrg"
    assert cli("parse", models["english.mrg"], gold, "--to", format, "-o", "out").code == 0
    assert treeconv.evaluate(gold, "out").function_f1 > 90
    best = cli("parse", models["english.mrg"], gold, "--to", format, "--confidence", "-o", "out")
    assert (best.code, Path("out").read_text().count("confidence")) == (0, 300)
    assert treeconv.evaluate(gold, "out").function_f1 > 90


@pytest.mark.parametrize("flags", [(), ("--nbest", "2"), ("--beam", "3")])
def test_threads_change_nothing(cli, models, flags):
    command = "parse", models["german.export"], *[FIXTURES / "german.export"] * 6, *flags
    assert cli(*command, "--jobs", "3") == cli(*command)


@pytest.mark.parametrize("size", [2000, 4500])
def test_very_long_sentences(models, size):
    notes = Notes()
    words = (TEXT.split() * size)[:size]
    (parsed,) = treeconv.load(models["english.conllu"]).parse(DependencyTree(words), notes=notes)
    assert parsed._faults() == []
    assert parsed.heads.count(0) == 1
    assert sum(notes.counts.values()) == (size > 2000)
    (tree,) = treeconv.load(models["english.mrg"]).parse(DependencyTree(words), notes=notes)
    assert tree.words == words
    assert tree.is_continuous


def test_a_sentence_without_words(cli, models):
    assert cli("parse", models["english.mrg"], "-", stdin="(S (-NONE- *))").out == "()\n"


def test_a_model_is_an_nltk_parser(models):
    parser = treeconv.load(models["english.mrg"]).as_nltk()
    assert isinstance(parser, nltk.parse.ParserI)
    assert parser.parse_one(["she", "saw", "a", "dog", "."])[0].label() == "S"
    (graphs,) = (
        treeconv.load(models["english.conllu"])
        .as_nltk()
        .parse_sents([[("she", "PRP"), ("slept", "VBD")]])
    )
    assert [*next(graphs).triples()] == [(("slept", "VERB"), "nsubj", ("she", "PRON"))]
