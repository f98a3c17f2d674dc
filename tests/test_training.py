import json
import re
from itertools import product
from pathlib import Path

import numpy
import pytest
from helpers import FIXTURES, SHARED, conllu_of, is_tree, needs_shared, parse
from hypothesis import given
from hypothesis import strategies as st

import treeconv
from treeconv import Notes
from treeconv.jobs.blending import spanning_tree
from treeconv.parsers.settings import Settings, recipe_for
from treeconv.parsers.systems.catalogue import SYSTEMS
from treeconv.parsers.weights import Weights

NAMES = ("english.conllu", "english.mrg", "german.export")
TREEBANKS = {name: list(treeconv.read(FIXTURES / name)) for name in NAMES}
VARIANTS = [
    *({"system": name} for name in SYSTEMS),
    {"preset": "accurate"},
    {"system": "swap", "beam": 4, "update": "early", "learner": "perceptron"},
    {"system": "spine", "beam": 3},
    {"system": "easy-first", "capacity": 4, "distance": 2, "preset": "accurate"},
    {"system": "list-hybrid", "search": "selectional", "learner": "adagrad", "epochs": 6},
    {"system": "arc-hybrid", "learner": "perceptron"},
    {"system": "arc-eager", "learner": "svm"},
    {"system": "covington", "learner": "mbl", "features": "phi6"},
    {"labels": "joint"},
]


def trained(name, notes=None, **settings):
    return treeconv.train(TREEBANKS[name][:250], notes=notes or Notes(), **{"epochs": 4} | settings)


def held_out_score(model, name, **options):
    gold = TREEBANKS[name][250:]
    scores = treeconv.evaluate(gold, model.parse(gold, notes=Notes(), **options))
    return scores.get("las") or scores.function_f1


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("settings", VARIANTS, ids=lambda s: "-".join(map(str, s.values())))
def test_every_variant_learns_the_fixtures(name, settings, tmp_path):
    model = trained(name, **settings)
    model.save(tmp_path / "model")
    assert (
        held_out_score(treeconv.load(tmp_path / "model"), name) == held_out_score(model, name) > 88
    )


@pytest.mark.sanitize
@pytest.mark.parametrize("name", ["english.conllu", "german.export"])
@pytest.mark.parametrize(
    "settings", [s for s in VARIANTS if s.get("learner") not in ("svm", "mbl")], ids=str
)
def test_any_weights_yield_a_tree(name, settings):
    model = treeconv.train(TREEBANKS[name][:30], notes=Notes(), **settings | {"epochs": 1})
    random = numpy.random.default_rng(1)

    def scrambled(table):
        data = random.bytes(len(table if isinstance(table, bytes) else table.to_bytes()))
        return (
            data
            if isinstance(table, bytes)
            else Weights(table.columns, table.bits, table.step, data)
        )

    for _ in range(3):
        wild = treeconv.Model(
            model._description, {k: scrambled(t) for k, t in model._tables.items()}
        )
        inputs = [
            *TREEBANKS[name][:8],
            treeconv.DependencyTree(["a"]),
            treeconv.DependencyTree(["a", "?", "x"] * 20),
        ]
        for given_words, parsed in zip(inputs, wild.parse(inputs, notes=Notes()), strict=True):
            assert parsed.words == given_words.words
            if isinstance(parsed, treeconv.Tree):
                assert treeconv.evaluate(parsed, parsed).exact == 100
            else:
                assert is_tree(parsed.heads)
                assert parsed.heads.count(0) == 1


def test_lifted_arcs_are_counted_and_put_back():
    notes = Notes()
    model = trained("german.export", notes, system="arc-eager")
    ((what, times),) = notes.counts.items()
    assert "arc-eager cannot derive" in what
    assert "lifted" in what
    assert times > 30
    gold = TREEBANKS["german.export"][250:]
    assert treeconv.evaluate(gold, model.parse(gold)).disc_f1 > 80


def test_dag_reads_and_writes_several_heads():
    gold = TREEBANKS["english.conllu"][250:]
    parsed = trained("english.conllu", system="dag").parse(
        treeconv.DependencyTree(s.words, s.tags) for s in gold
    )
    cells = [
        (a[8], b[8])
        for g, p in zip(gold, parsed, strict=True)
        for a, b in zip(g.rows, p.rows, strict=True)
    ]
    several = [ours == theirs for ours, theirs in cells if "|" in ours]
    assert sum(several) > len(several) / 2
    assert sum(ours == theirs for ours, theirs in cells) > 0.9 * len(cells)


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
        ("--learner svm --beam 4", "votes"),
        ("--learner mbl --system spine", "compares sites"),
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


def test_several_roots_are_learnt_where_the_data_has_them():
    model = treeconv.train(parse(conllu_of([0, 1, 0]) * 20))
    assert model.parse_sentence(["w1", "w2", "w3"]).heads == [0, 1, 0]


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


@given(weights=st.lists(st.integers(0, 9), min_size=20, max_size=20))
def test_the_spanning_tree_is_the_heaviest(weights):
    arcs = dict(zip([(h, d) for h in range(5) for d in range(1, 5)], weights, strict=True))
    heads = spanning_tree({arc: weight for arc, weight in arcs.items() if arc[0] != arc[1]})
    candidates = filter(is_tree, product(range(5), repeat=4))
    assert is_tree([heads[word] for word in range(1, 5)])
    assert sum(arcs[h, d] for d, h in heads.items()) == max(
        sum(arcs[h, d] for d, h in enumerate(tree, 1)) for tree in candidates
    )


def test_a_blend_outvotes_each_members_mistake(cli):
    for name, heads in zip("abc", ([0, 1, 1, 3], [0, 3, 1, 1], [0, 1, 2, 1]), strict=True):
        Path(name).write_text(conllu_of(heads, ["root", "x" if name == "a" else "y", "z", "z"]))
    (blended,) = parse(cli("blend", "a", "b", "c").out)
    assert (blended.heads, blended.labels[1]) == ([0, 1, 1, 1], "x")
    assert next(treeconv.blend(["a", "b", "c"], weights=[1, 3, 1])).heads == [0, 3, 1, 1]
    right, wrong = "(S (NP (DT a) (NN b)) (VP (VB c)))", "(S (DT a) (VP (NN b) (VB c)))"
    assert [str(t) for t in treeconv.blend([parse(t) for t in (wrong, right, right)])] == [right]
    Path("c").write_text(conllu_of([0]))
    assert "do not line up" in cli("blend", "a", "c").err


def templates_of(**settings):
    return {
        frozenset(line.split()) for line in recipe_for(Settings(**settings)).templates.split("\n")
    }


@pytest.mark.parametrize("system", sorted({*SYSTEMS} - {"top-down"}))
def test_fast_is_the_default_and_rich_adds_to_it(system):
    default = templates_of(system=system)
    assert templates_of(system=system, features="fast") == default
    assert templates_of(system=system, features="rich") > default | templates_of(
        features="zhang-nivre"
    )


def test_the_published_templates():
    published, spine = templates_of(features="zhang-nivre"), templates_of(system="spine")
    assert len(published) == 72
    assert {"p(s0)", "p(h(s0))", "p(h(h(s0)))"} in published
    assert {"p(b0)", "p(gp)", "p(gg)"} in spine
    assert templates_of(features="sartorio") - published < spine


@pytest.mark.parametrize("labels", ["split", "joint"])
def test_the_recorded_scheme_is_the_one_that_was_learnt(labels):
    default = trained("german.export", labels=labels, epochs=1)
    scheme = default._description["phrases"]["scheme"]
    for own in ("spine", "ordered"):
        named = trained("german.export", labels=labels, epochs=1, scheme=own)
        is_same = named._tables["moves"].to_bytes() == default._tables["moves"].to_bytes()
        assert is_same == (own == scheme)


@pytest.mark.parametrize(
    ("flags", "written"), [((), "spine"), (("--scheme", "ordered"), "ordered")]
)
def test_the_scheme_of_parses_in_conllu(cli, flags, written):
    cli("train", FIXTURES / "german.export", *flags, "--epochs", "1", "-o", "model")
    result = cli("parse", "model", FIXTURES / "johan.export", "--to", "conllu")
    assert f"Scheme={written}" in result.out


@pytest.mark.parametrize(("given", "count"), [((), 243), (("test",), 270), (("dev",), 300)])
def test_experiment_counts_only_what_it_trains_on(given, count):
    parts = dict.fromkeys(given, TREEBANKS["english.conllu"][:5])
    (row,) = treeconv.experiment(FIXTURES / "english.conllu", epochs=1, **parts)
    assert row["train_sentences"] == count


@needs_shared
def test_the_default_parser_on_alpino():
    folder = SHARED / "corpora/alpino"
    model = treeconv.train(folder / "train.export", epochs=3, notes=Notes())
    scores = treeconv.evaluate(folder / "dev.export", model.parse(folder / "dev.export"))
    assert scores.f1 > 70
    assert scores.disc_f1 > 40
