import json
import pickle
import re
from pathlib import Path

import conllu
import nltk
import pytest
from helpers import DIALECTS, FIXTURES, PHRASE_FORMATS, is_tree, parse
from safetensors.numpy import load_file

import treeconv
from treeconv import DependencyTree, Notes
from treeconv.parsers import model_file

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


def test_the_model_file_is_safetensors(models):
    description = json.loads(load_file(models["english.mrg"])["description"].tobytes())
    assert description["format"] == "penn"
    copy = pickle.loads(pickle.dumps(treeconv.load(models["english.conllu"])))
    assert is_tree(copy.parse_sentence("she slept .").heads)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda data: data[:-1], "cut short"),
        (lambda data: data + b"x", "altered"),
        (lambda data: data[:40], "header is damaged"),
        (lambda data: b"", "not a treeconv model"),
        (lambda data: b"(S (N w))\n" * 9, "not a treeconv model"),
        (lambda data: data[:-99] + bytes([data[-99] ^ 1]) + data[-98:], "altered"),
        (lambda data: re.sub(rb'(version\\": )1', rb"\g<1>7", data, count=1), "format version 7"),
    ],
)
def test_a_damaged_model_is_refused(cli, models, change, message):
    Path("model").write_bytes(change(models["english.mrg"].read_bytes()))
    result = cli("parse", "model", FIXTURES / "english.mrg")
    assert result.code == 2
    assert result.out == ""
    assert message in result.err


def places(value, path=()):
    """The path of each value in nested JSON, looking at the first items of each list."""
    yield path
    items = (
        value.items()
        if isinstance(value, dict)
        else enumerate(value[:2])
        if isinstance(value, list)
        else ()
    )
    for key, item in items:
        yield from places(item, (*path, key))


@pytest.mark.sanitize
@pytest.mark.parametrize("name", ["fast.model", "accurate.model"])
def test_a_wrong_description_with_a_right_checksum_cannot_crash(tmp_path, name):
    original, tables = model_file.deserialized((FIXTURES / "version1" / name).read_bytes(), name)
    refused = 0
    for *path, last in list(places(original))[1:]:
        for value in (-1, 0, 99_999, [], "x"):
            holder = description = json.loads(json.dumps(original))
            for key in path:
                holder = holder[key]
            holder[last] = value
            (tmp_path / "model").write_bytes(model_file.serialized(description, tables))
            try:
                model = treeconv.load(tmp_path / "model")
            except treeconv.ModelError:
                refused += 1
            else:
                assert len(next(model.parse(DependencyTree(TEXT.split()), notes=Notes()))) == 15
    assert refused > 100


def test_a_model_is_an_nltk_parser(models):
    parser = treeconv.load(models["english.mrg"]).as_nltk()
    assert isinstance(parser, nltk.parse.ParserI)
    assert parser.parse_one(["she", "saw", "a", "dog", "."])[0].label() == "S"
    (graphs,) = (
        treeconv.load(models["english.conllu"])
        .as_nltk()
        .parse_sents([[("she", "PRP"), ("slept", "VBD")]])
    )
    assert [*next(graphs).triples()] == [(("slept", "_"), "nsubj", ("she", "_"))]
