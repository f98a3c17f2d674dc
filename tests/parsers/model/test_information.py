import pytest
from helpers import FIXTURES, cli_json

import treeconv
from treeconv import Notes


def test_a_model_tells_how_it_was_trained(cli, tmp_path):
    trees = list(treeconv.read(FIXTURES / "english.mrg"))
    (tmp_path / "my.rules").write_text("* right\n")
    settings = {"epochs": 2, "seed": 7, "system": "swap", "heads": tmp_path / "my.rules"}
    model = treeconv.train(trees[:50], dev=trees[250:], output="m", notes=Notes(), **settings)
    found = cli_json(cli("info", "m", "--json"))
    assert found == model.info() == treeconv.load("m").info()
    assert found["dev_score"] == treeconv.evaluate(trees[250:], model.parse(trees[250:])).f1 < 100
    assert (found["seed"], found["epochs"], found["settings"]["heads"]) == (7, 2, "my.rules")
    assert (found["train_sentences"], found["train_words"]) == (50, sum(map(len, trees[:50])))
    assert (found["treeconv_version"], found["format_version"]) == (treeconv.__version__, 3)
    assert found["predicts"][2:] == ["tags", "phrases", "functions", "empty elements"]
    text = cli("info", "m").out
    assert f"F1 {found['dev_score']:.2f} on 50 sentences" in text
    assert "--system swap" in text


def test_what_a_dependency_model_predicts(models):
    found = treeconv.load(models["english.conllu"]).info()
    assert found["predicts"] == [
        *("sentences", "words", "UPOS", "XPOS", "features", "lemmas", "dependencies")
    ]


@pytest.mark.parametrize("name", ["fast.model", "accurate.model"])
def test_a_model_of_the_first_release_says_what_it_knows(cli, name):
    path = FIXTURES / "version1" / name
    found = treeconv.load(path).info()
    assert (found["format_version"], found["seed"], found["dev_score"]) == (1, None, None)
    assert "words" not in found["predicts"]
    assert "settings          not recorded" in cli("info", path).out


def test_what_is_no_model(cli):
    result = cli("info", FIXTURES / "english.mrg")
    assert (result.code, "not a treeconv model" in result.err) == (2, True)
