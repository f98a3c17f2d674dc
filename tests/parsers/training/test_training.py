import re
from pathlib import Path

import pytest
from helpers import FIXTURES, SHARED, conllu_of, needs_shared
from small_models import NAMES, TREEBANKS, VARIANTS, held_out_score, trained

import treeconv
from treeconv import Notes


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("settings", VARIANTS, ids=lambda s: "-".join(map(str, s.values())))
def test_every_variant_learns_the_fixtures(name, settings, tmp_path):
    model = trained(name, **settings)
    model.save(tmp_path / "model")
    assert (
        held_out_score(treeconv.load(tmp_path / "model"), name) == held_out_score(model, name) > 88
    )


@pytest.mark.parametrize("preset", ["fast", "accurate"])
def test_equal_seeds_give_equal_models(tmp_path, preset):
    for name, seed in (("a", 5), ("b", 5), ("c", 6)):
        trained("english.mrg", seed=seed, preset=preset, epochs=2, output=tmp_path / name)
    a, b, c = ((tmp_path / name).read_bytes() for name in "abc")
    assert a == b != c


def test_training_reports_each_epoch_and_keeps_the_best(cli):
    result = cli("train", FIXTURES / "english.conllu", "-o", "model", "--epochs", "3")
    scores = [float(s) for s in re.findall(r"epoch \d/3: dev LAS ([\d.]+)", result.err)]
    assert (result.code, result.out, len(scores)) == (0, "", 3)
    assert "holding out 30" in result.err
    assert f"kept epoch {3 - scores[::-1].index(max(scores))}" in result.err


def test_a_stopped_training_keeps_its_best_epoch(cli, monkeypatch):
    def track(self, title, steps):
        if title.startswith("epoch 2"):
            raise KeyboardInterrupt
        return steps

    monkeypatch.setattr("treeconv.cli.terminal.TerminalProgress.track", track)
    result = cli("train", FIXTURES / "english.conllu", "-o", "model")
    assert result.code == 130
    assert "model holds epoch 1" in result.err
    assert held_out_score(treeconv.load("model"), "english.conllu") > 80


@pytest.mark.parametrize(
    ("flags", "reason"),
    [
        ("--learner svm --beam 4", "no scores"),
        ("--learner mbl --system spine", "compares many pairs"),
        ("--search selectional --learner perceptron", "probabilities"),
        ("--search greedy --beam 4", "no beam"),
        ("--system swap --capacity 3", "no capacity"),
        ("--system easy-first --capacity 2 --distance 2", "capacity of at least 3"),
        ("--update early --beam 1", "train a beam"),
        ("--system dag --labels joint", "--labels split"),
        ("--scheme ordered", "not dependencies"),
        ("--system nonesuch", "arc-eager"),
        ("--features nonesuch", "phi1"),
        (f"--dev {FIXTURES / 'english.mrg'}", "expected dependencies"),
        ("-o nowhere/model", "cannot write"),
    ],
)
def test_what_makes_no_sense_is_refused(cli, flags, reason):
    result = cli(
        "train",
        FIXTURES / "english.conllu",
        "-o",
        "model",
        *flags.split(maxsplit=1 if "/" in flags else -1),
    )
    assert result.code == 2
    assert reason in result.err
    assert not Path("model").exists()


def test_a_cycle_in_the_training_data(cli):
    text = conllu_of([0, 1]) * 3 + conllu_of([2, 1])
    assert (
        "line 10, sentence 4: word 1 is in a cycle" in cli("train", "-", "-o", "m", stdin=text).err
    )
    assert cli("train", "-", "-o", "m", "--skip-bad", stdin=text).code == 0


def test_a_system_and_features_from_files(cli):
    Path("eager.toml").write_text(
        'capacity = 2\n[[transition]]\nbase = "left"\n'
        '[[transition]]\nbase = "right"\nbottom_up = false\nshift = true\n'
        '[[transition]]\nbase = "reduce"\nperiphery = "left"\n'
    )
    Path("mine").write_text(
        "p(λ1[0]) p(τ[0]) p(τ[1])  # Hall's names\nsuffix2(w(h(s0))) d(lc(b0))\n"
    )
    flags = (
        "train",
        FIXTURES / "english.conllu",
        "-o",
        "model",
        "--system",
        "eager.toml",
        "--features",
        "mine",
    )
    assert cli(*flags).code == 0
    assert held_out_score(treeconv.load("model"), "english.conllu") > 85
    Path("mine").write_text("p(s0)\np(up(s0))\n")
    assert "mine, line 2: unknown step 'up'" in cli(*flags).err
    Path("eager.toml").write_text('[[transition]]\nbase = "left"\nside = 1\n')
    assert "eager.toml: a transition has no parameter 'side'" in cli(*flags).err


def test_tuning_adds_what_helps_and_drops_what_does_not(cli):
    Path("start").write_text("shape(b3)\n")
    Path("pool").write_text("p(s0) p(b0) p(b1)\n")
    flags = "--features", "start", "--candidates", "pool", "--epochs", "2", "--system", "arc-eager"
    assert cli("tune", FIXTURES / "english.conllu", *flags, "-o", "best").code == 0
    before, after = map(float, re.findall(r"\d+\.\d+", Path("best").read_text()))
    assert after > before + 20
    assert "p(s0) p(b0) p(b1)" in Path("best").read_text()
    Path("start").write_text("p(s0) p(b0) p(b1)\nw(gg)\nw(gp)\n")
    result = treeconv.tune(
        FIXTURES / "english.conllu", features="start", direction="backward", epochs=2
    )
    assert result.templates.startswith("p(s0) p(b0) p(b1)\n")
    assert result.after >= result.before


@pytest.mark.parametrize(("labels", "learnt"), [("split", "ordered"), ("joint", "spine")])
def test_the_scheme_that_the_moves_learn(labels, learnt):
    default = trained("german.export", labels=labels, epochs=1)
    for chosen_scheme in ("spine", "ordered"):
        named = trained("german.export", labels=labels, epochs=1, scheme=chosen_scheme)
        assert (named._engine.tables["moves"] == default._engine.tables["moves"]) == (
            chosen_scheme == learnt
        )


@pytest.mark.parametrize(
    ("flags", "written"), [((), "spine"), (("--scheme", "ordered"), "ordered")]
)
def test_the_scheme_of_parses_in_conllu(cli, flags, written):
    cli("train", FIXTURES / "german.export", *flags, "--epochs", "1", "-o", "model")
    result = cli("parse", "model", FIXTURES / "johan.export", "--to", "conllu")
    assert f"Scheme={written}" in result.out


@pytest.mark.slow
@needs_shared
def test_the_default_parser_on_alpino():
    folder = SHARED / "corpora/alpino"
    trees = [*treeconv.read(folder / "train.export")][:1500]
    parsed = treeconv.train(trees, epochs=3, notes=Notes()).parse(
        folder / "dev.export", restore=True
    )
    scores = treeconv.evaluate(folder / "dev.export", parsed)
    assert scores.f1 > 63.5
    assert scores.secondary_f1 > 34
    assert scores.disc_f1 > 31


@pytest.mark.parametrize("settings", [{}, {"labels": "joint"}, {"preset": "accurate"}], ids=str)
def test_a_missing_value_is_not_learnt(settings):
    sentences, notes = [sentence.copy() for sentence in TREEBANKS["english.conllu"][:120]], Notes()
    unlabelled = [word for i, each in enumerate(sentences) if i % 3 for word in each.nodes]
    for word in unlabelled:
        word.deps = word.label = word.xpos = word.lemma = ""
    model = treeconv.train(sentences, dev=sentences[:1], epochs=3, notes=notes, **settings)
    assert notes.counts["relations not learnt, as they are missing (_)"] == len(unlabelled)
    gold = TREEBANKS["english.conllu"][250:]
    parses = [*model.parse(gold, retag=True)]
    assert "_" not in {row[i] for parse in parses for row in parse.rows for i in (2, 4, 7)}
    assert treeconv.evaluate(gold, parses).las > 85
