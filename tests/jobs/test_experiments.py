import json
import shutil
from itertools import product
from pathlib import Path

import pytest
from helpers import FIXTURES, cli_json
from small_models import TREEBANKS

import treeconv
from treeconv import Notes
from treeconv.formats.registry import FORMATS, WRITABLE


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


def tree_file(path, *words):
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    Path(path).write_text("".join(f"(S (N {word}) (V runs))\n" for word in words))


@pytest.mark.parametrize(
    "names",
    [
        ("train.mrg", "dev.mrg", "test.mrg"),
        ("ptb.train", "ptb.valid", "ptb.test"),
        ("train.German.gold.ptb", "dev.German.gold.ptb", "test.German.gold.ptb"),
        ("train/a.mrg", "dev/a.mrg", "test/a.mrg"),
        ("sections-02-21.mrg", "x_dev.mrg", "x_test.mrg"),
    ],
)
def test_splits_are_recognised_by_many_names(cli, names):
    for name, words in zip(names, ("abcd", "ae", "abf"), strict=True):
        tree_file(f"tb/{name}", *words)
    Path("tb/train.log").write_text("epoch 1")
    (row,) = cli_json(result := cli("experiment", "tb", "--epochs", 1, "--json"))
    assert (row["train_sentences"], row["sentences"], row["seen_in_training"]) == (4, 3, 2)
    assert "dev sentences that also occur in training: 1" in result.err
    assert "scored sentences that also occur in training: 2" in result.err


@pytest.mark.parametrize("format", WRITABLE)
def test_what_split_writes_is_recognised(cli, format):
    name = "english.mrg" if FORMATS[format].holds_phrases else "english.conllu"
    cli("split", FIXTURES / name, "-o", "parts", "--ratio", "2,1,27", "--to", format)
    model = treeconv.train("parts", epochs=1, notes=Notes())
    assert (model.info()["train_sentences"], model.info()["dev_sentences"]) == (20, 10)


def test_test_files_are_not_trained_on_unnoticed(cli):
    tree_file("all.mrg", *"abcdef")
    cli("split", "all.mrg", "-o", "cv", "--folds", 2)
    assert "name one, as in cv/fold1" in cli("experiment", "cv").err
    assert (
        cli_json(cli("experiment", "cv/fold1", "--epochs", 1, "--json"))[0]["scored_on"] == "test"
    )
    named = cli("train", "cv/fold1/test.mrg", "cv/fold1/train.mrg", "-o", "m", "--epochs", 1)
    assert "warning: training on test.mrg too" in named.err


def test_documents_with_such_words_in_their_names_are_no_splits(cli):
    for name in "train.mrg", "testament.mrg", "contest.mrg", "test-drive.mrg":
        tree_file(f"tb/{name}", name)
    assert "has splits" not in cli("train", "tb", "-o", "m", "--epochs", 1).err


def test_an_invisible_word_does_not_stop_the_scoring_from_raw_text():
    sentences = [*treeconv.read(FIXTURES / "english.conllu")][:40]
    for sentence in sentences:
        sentence.nodes[-2].misc = "SpaceAfter=No"
    sentences[0].nodes[0].form, notes = "\u200b", treeconv.Notes()
    (row,) = treeconv.experiment(sentences, test=sentences, epochs=1, notes=notes)
    assert row["raw_words_f1"] > 95
    assert [count for what, count in notes.counts.items() if "invisible" in what] == [1]
