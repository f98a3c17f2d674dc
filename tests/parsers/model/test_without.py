"""`--without lemmas,features`, in training and in parsing."""

import pytest
from helpers import cli_json, parse

import treeconv
from treeconv import Notes, TreeconvError

TEXT = "Le chat dort. Les chats du voisin rêvent."


def columns(sentences):
    """Return the values of each column that a model may predict."""
    words = [word for sentence in sentences for word in sentence.nodes]
    rows = [row for sentence in sentences for row in sentence.rows]
    return {
        "lemmas": [row[2] for row in rows],
        "features": [row[5] for row in rows],
        "tags": [row[3] for row in rows],
        "forms": [word.form for word in words],
    }


@pytest.mark.parametrize("without", ["lemmas", "features", "lemmas,features"])
def test_parsing_leaves_out_only_what_is_named(cli, prose_model, without):
    command = "parse", prose_model, "-", "--from", "raw"
    full = columns(parse(cli(*command, stdin=TEXT).out))
    found = columns(parse(cli(*command, "--without", without, stdin=TEXT).out))
    assert all({*values} != {"_"} for values in full.values())
    assert found == full | {name: ["_"] * len(full["forms"]) for name in without.split(",")}


def test_one_model_serves_calls_with_and_without(prose_model):
    model = treeconv.load(prose_model)
    first, second, third = (
        columns([*model.parse_text(TEXT, without=without)]) for without in ((), ["lemmas"], ())
    )
    assert first == third != second


def test_given_lemmas_and_features_stay(prose_folder, prose_model):
    gold = [*treeconv.read(next(prose_folder.glob("*dev*")))]
    parses = treeconv.load(prose_model).parse(gold, without=["lemmas", "features"], notes=Notes())
    assert columns([*parses]) == columns(gold)


def test_a_model_that_is_trained_without_them_has_neither(cli, prose_folder, prose_model):
    cli("train", prose_folder, "--without", "lemmas,features", "--epochs", 1, "-o", "model")
    full, less = ({*cli_json(cli("info", m, "--json"))["predicts"]} for m in (prose_model, "model"))
    assert (full - less, less - full) == ({"lemmas", "features"}, set())


def test_other_names_are_refused(cli, prose_model):
    result = cli("parse", prose_model, "-", "--without", "tags", stdin="")
    assert (result.code, "lemmas" in result.err) == (2, True)
    with pytest.raises(TreeconvError, match="features"):
        [*treeconv.load(prose_model).parse_text(TEXT, without=["tags"])]
