import json
import shutil
from itertools import product
from pathlib import Path

import pytest
from helpers import FIXTURES
from small_models import TREEBANKS

import treeconv


def test_experiment_prints_one_table(cli):
    paths = FIXTURES / "english.conllu", FIXTURES / "german.export"
    flags = "--system", "arc-eager", "--system", "covington", "--epochs", "2"
    rows = json.loads(cli("experiment", *paths, *flags, "--json").out)
    assert [(r["treebank"], r["system"], r["roundtrip_failed"], r["sentences"]) for r in rows] == [
        (path.name, system, failed, 30)
        for (path, failed), system in product(zip(paths, (None, 0), strict=True), flags[1:4:2])
    ]
    assert min(row.get("las") or row["f1"] for row in rows) > 80
    assert cli("experiment", paths[1], *flags).out.count("german.export") == 2
    assert treeconv.experiment(paths[0], test=paths[0], epochs=1)[0]["sentences"] == 300


@pytest.mark.parametrize(("given", "count"), [((), 243), (("test",), 270), (("dev",), 300)])
def test_experiment_counts_only_what_it_trains_on(given, count):
    parts = dict.fromkeys(given, TREEBANKS["english.conllu"][:5])
    (row,) = treeconv.experiment(FIXTURES / "english.conllu", epochs=1, **parts)
    assert row["train_sentences"] == count


def test_a_folder_of_splits_trains_on_train_alone(cli, prose_folder):
    folder = Path(shutil.copytree(prose_folder, "UD_Prose"))
    (folder / "stats.xml").write_text("<treebank/>")
    shutil.copytree(prose_folder, folder / "not-to-release")
    result = cli("experiment", folder, "--epochs", "1", "--json")
    (row,) = json.loads(result.out)
    assert (row["train_sentences"], row["scored_on"], row["sentences"]) == (500, "test", 200)
    assert row["raw_words_f1"] > 99
    assert "they belong to no split: 4" in result.err
    assert "LAS from" in cli("experiment", folder, "--epochs", "1").out
    for command in (["train", "-o", "model"], ["tune", "--trials", "0"]):
        told = cli(*command, folder, "--epochs", "1").err
        assert ("training on 500 sentences" in told, "holding out" in told) == (True, False)
    named = folder / "xx_prose-ud-train.conllu", folder / "xx_prose-ud-dev.conllu"
    treeconv.train(named[0], dev=named[1], epochs=1, output="named")
    treeconv.train(folder, epochs=1, output="found", notes=treeconv.Notes())
    assert Path("named").read_bytes() == Path("found").read_bytes() == Path("model").read_bytes()
    named[0].unlink()
    assert "UD_Prose: there is no train file" in cli("train", folder, "-o", "model").err
