import json
from itertools import product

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
