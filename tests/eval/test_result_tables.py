"""Tables of several systems, and of repeated experiments."""

import csv
import io
import json
import re
import statistics
from pathlib import Path

import other_tokens
import pytest
from helpers import FIXTURES, cli_json, compiled_latex, needs_latex

import treeconv
from treeconv import Notes, TreeconvError
from treeconv.eval.systems import holm
from treeconv.jobs import experiments

GOLD, ARCS = FIXTURES / "english.mrg", FIXTURES / "english.conllu"
NAME = "=a_b&[c]|<β>*"


@pytest.fixture
def files(cli):
    """Parses in which so many of the NPs are wrong."""
    wrong = {"base.mrg": 60, "near.mrg": 59, "new-1.mrg": 10, "new-2.mrg": 20, "new-3.mrg": 36}
    for name, times in wrong.items():
        Path(name).write_text(GOLD.read_text().replace("(NP ", "(XP ", times))
    return [*wrong]


def test_each_row_has_the_scores_of_its_file(cli, files):
    rows = cli_json(cli("eval", GOLD, *files, "--json"))
    assert rows == [{"system": f, **cli_json(cli("eval", GOLD, f, "--json"))} for f in files]
    assert rows == json.loads(json.dumps(treeconv.evaluate(GOLD, *files)))
    text = cli("eval", GOLD, *files).out
    assert text == f"{treeconv.evaluate(GOLD, *files)}\n"
    assert re.search(
        rf"^near.mrg .* {rows[1]['f1']:.2f} .*\nConventions: default", text, re.M | re.S
    )


def test_runs_are_grouped_by_a_pattern_or_by_their_names(files):
    grouped = treeconv.evaluate(GOLD, *files, group=r"-\d")
    scores = [treeconv.evaluate(GOLD, name).f1 for name in files[2:]]
    mean, deviation = statistics.mean(scores), statistics.stdev(scores)
    assert (grouped[2].system, grouped[2].f1, grouped[2].sd["f1"]) == (
        *("new.mrg", pytest.approx(mean), pytest.approx(deviation)),
    )
    assert f"{mean:.2f} ± {deviation:.2f}" in str(grouped)
    assert treeconv.evaluate(GOLD, *files, names="base.mrg,near.mrg" + ",new.mrg" * 3) == grouped


def test_intervals_and_tests_are_those_of_compare_with_holms_correction(files):
    options = {"samples": 999, "seed": 4}
    base, near, new = rows = treeconv.evaluate(
        GOLD, *files[:3], baseline="./base.mrg", intervals=True, **options
    )
    compared = treeconv.compare(GOLD, files[2], files[0], **options)
    assert (new.p_value, new.interval, base.interval) == (
        *(compared.p_value, compared.a_interval, compared.b_interval),
    )
    assert (new.p_adjusted, new.significant, near.significant) == (2 * new.p_value, True, False)
    assert [line.split()[0] for line in str(rows).splitlines() if "* [" in line] == ["new-1.mrg"]
    assert holm([0.04, 0.01, 0.03, 0.9]) == pytest.approx([0.09, 0.04, 0.09, 0.9])


def test_columns_reach_into_the_breakdowns(cli, files):
    keys = ["exact", "cutoff.f1", "by_category.NP.recall", "by_error.wrong label.brackets"]
    text = cli(
        "eval", GOLD, files[0], "--errors", "--table", "csv", "--columns", ",".join(keys)
    ).out
    (row,) = csv.DictReader(io.StringIO(text))
    scores = treeconv.evaluate(GOLD, files[0], errors=True)
    assert [*row] == ["system", *keys, "conventions"]
    assert float(row[keys[2]]) == scores.by_category["NP"]["recall"]
    assert (int(row[keys[3]]), row["conventions"]) == (
        *(scores.by_error["wrong label"]["brackets"], scores.conventions),
    )


def test_names_stay_text_and_every_table_states_its_conventions(files):
    rows = treeconv.evaluate(GOLD, *files[:2], names=[NAME, "b"], preset="collins")
    assert r"| =a\_b\&\[c\]\|\<β\>\* |" in rows.table("markdown")
    assert [*csv.reader(io.StringIO(rows.table("csv")))][1][0] == f"'{NAME}"
    assert r"=a\_b\&{[}c{]}\textbar{}" in rows.table("latex")
    for style in "text", "csv", "markdown", "latex":
        assert "collins (labelled;" in rows.table(style)


@needs_latex
def test_the_latex_compiles(files, tmp_path):
    tables = [
        treeconv.evaluate(
            *(GOLD, *files[:3]),
            **{"names": [NAME, "*", "*"], "baseline": NAME, "intervals": True, "samples": 50},
            preset=preset,
        ).table("latex")
        for preset in ("default", "discontinuous")
    ]
    tables.append(treeconv.experiment(ARCS, epochs=1, seeds=2, notes=Notes()).table("latex"))
    preamble = r"\documentclass{article}\usepackage{booktabs}\begin{document}"
    assert compiled_latex("\n".join([preamble, *tables, r"\end{document}"]), tmp_path) == []


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (("--columns", "las"), "there is no score 'las'"),
        (("--columns", "by_error.PP.errors"), "there is no score"),
        (("--names", "a"), "1 name for 2 predictions"),
        (("--baseline", "x"), "none of the systems: base.mrg, near.mrg"),
        (("--group", "("), "no regular expression"),
        (("--breakdown",), "--columns"),
        (("--table", "csv", "--json"), "not both"),
    ],
)
def test_misuse_of_a_table(cli, files, flags, cause):
    result = cli("eval", GOLD, *files[:2], *flags)
    assert (result.code, cause in result.err, result.out) == (2, True, "")


def test_each_system_must_reach_the_threshold(cli, files):
    result = cli("eval", GOLD, GOLD, files[0], "--fail-under", "99.9")
    assert (result.code, result.err.count("is under"), "base.mrg: F1" in result.err) == (1, 1, True)


def experiment(**options):
    return treeconv.experiment(ARCS, **{"epochs": 1, "notes": Notes()} | options)


def test_an_experiment_repeats_over_seeds_and_folds():
    (row,) = experiment(seeds=2, folds=3, seed=5)
    assert [(run["seed"], run["fold"]) for run in row["runs"]] == [
        (s, f) for s in (5, 6) for f in (1, 2, 3)
    ]
    assert sum(run["sentences"] for run in row["runs"]) == 2 * 300
    assert row["las"] == pytest.approx(statistics.mean(run["las"] for run in row["runs"]))
    assert experiment(seeds=2, seed=5)[0]["runs"][1]["las"] == experiment(seed=6)[0]["las"]
    with pytest.raises(TreeconvError, match="the folds are the test sets"):
        experiment(folds=2, test=ARCS)
    with pytest.raises(TreeconvError, match="there is no score 'LAS'"):
        experiment(columns="LAS", epochs=10**9)  # before any training


def test_a_kept_experiment_goes_on_after_an_interruption(cli, monkeypatch):
    trained, train = [], experiments.train_model

    def interrupted_once(treebank, dev, settings, *rest):
        trained.append(settings.seed)
        if trained == [1, 2]:
            raise KeyboardInterrupt
        return train(treebank, dev, settings, *rest)

    monkeypatch.setattr(experiments, "train_model", interrupted_once)
    with pytest.raises(KeyboardInterrupt):
        experiment(seeds=3, keep="runs")
    (row,) = experiment(seeds=3, keep="runs")
    assert trained == [1, 2, 2, 3]
    folder = Path("runs/english.conllu-fast-seed2")
    gold, parsed = folder / "gold.conllu", folder / "parser.conllu"
    assert treeconv.evaluate(gold, parsed).las == row["runs"][1]["las"]
    assert cli("parse", folder / "parser.model", gold).out == parsed.read_text()
    assert json.loads((folder / "settings.json").read_text())["epochs"] == 1
    command = "experiment", ARCS, "--seeds", "3", "--keep", "runs", "--epochs"
    assert cli_json(cli(*command, "1", "--json")) == [row]
    assert "differs in epochs" in cli(*command, "2").err


def test_a_kept_experiment_notices_other_sentences(cli):
    for size in 50, 51:
        treeconv.write([*treeconv.read(GOLD)][:size], "trees.mrg")
        result = cli("experiment", "trees.mrg", "--source", ARCS, "--epochs", "1", "--keep", "runs")
    assert (result.code, "differs in treebank" in result.err) == (2, True)
    assert Path("runs/trees.mrg-fast-seed1/converter.mrg").exists()


def test_running_text_from_a_pipe_serves_every_run(cli, prose_folder):
    path = prose_folder / "xx_prose-ud-dev.conllu"
    other_tokens.write(Path())
    command = "experiment", "dev.mrg", "--text", "-", "--seeds", "2", "--epochs", "1", "--json"
    (row,) = cli_json(cli(*command, stdin=path.read_text("utf-8")))
    assert [run.get("raw_words_f1", 0) > 50 for run in row["runs"]] == [True, True]
