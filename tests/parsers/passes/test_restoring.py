"""Empty elements, indices and secondary edges, put into trees that lack them."""

import json
import pickle
import re
from functools import cache
from pathlib import Path

import pytest
from helpers import FIXTURES, PHRASE_FORMATS, cli_json, parse, places, text_of, with_value
from hypothesis import given
from hypothesis import strategies as st
from strategies import trees

import treeconv
from treeconv import Notes
from treeconv.parsers.model import file
from treeconv.parsers.model.engine import Engine
from treeconv.trees.transforms import strip

LAYERS = ("empties", "indices", "secondary")
# On gold trees, on those without functions, and on parses; a little under the worst of four seeds.
TRACE_FLOORS = {"empty_f1": (99.4, 99.4, 99.4), "antecedent_f1": (98.3, 90, 98.3)}
FLOORS = {
    **dict.fromkeys(["wsj.mrg", "craft.mrg", "bare.psd"], TRACE_FLOORS),
    "edges.export": {"secondary_f1": (98.2, 85.5, 98.2)},
}


@pytest.fixture(scope="module")
def trained(traces_folder):
    return cache(
        lambda name: treeconv.train(traces_folder / f"train-{name}", epochs=3, notes=Notes())
    )


@pytest.fixture(scope="module")
def gold(traces_folder):
    return cache(lambda name: [*treeconv.read(traces_folder / f"test-{name}")])


def stripped(treebank, *more):
    return [strip(tree, LAYERS + more, Notes()) for tree in treebank]


@pytest.mark.parametrize("name", FLOORS)
def test_restoring_keeps_its_accuracy(trained, gold, name):
    model, answers = trained(name), gold(name)
    views = (
        model.restore(stripped(answers)),
        model.restore(stripped(answers, "functions")),
        model.parse(answers, restore=True),
    )
    scores = [treeconv.evaluate(answers, view) for view in views]
    for key, floors in FLOORS[name].items():
        for floor, result in zip(floors, scores, strict=True):
            assert floor <= result[key] < 100, key


@pytest.mark.parametrize(
    ("name", "subject", "thing"),
    [
        ("wsj.mrg", "(NP-SBJ (-NONE- *T*-1))", "(NP-OBJ (-NONE- *-1))"),
        ("craft.mrg", "(NP-SBJ-1 (-NONE- *T*))", "(NP-OBJ-1 (-NONE- *))"),
        ("bare.psd", "(NP-SBJ *T*-1)", "(NP-OBJ *-1)"),
    ],
)
def test_indices_are_written_as_the_treebank_writes_them(trained, name, subject, thing):
    shape = (
        "( (S (NP-SBJ (NP (DT the) (NN x)) (SBAR (WHNP{} (WDT that)) (S {} (VP (VBD got) (VP "
        "(VBN y) {}))))) (VP (VBD z) (NP-OBJ (DT the) (NN x))) (. .)) )"
    )
    restored = trained(name).restore(parse(shape.format("", "", ""))[0])
    assert str(restored) == shape.format("-1", subject, thing)


def test_new_indices_avoid_those_that_the_tree_has(trained):
    (tree,) = parse("(S (NP-SBJ (DT the) (NN x)) (VP=2 (VBD got) (VP-1 (VBN y))) (. .))")
    assert str(trained("wsj.mrg").restore(tree)) == (
        "(S (NP-SBJ-3 (DT the) (NN x)) (VP=2 (VBD got) (VP-1 (VBN y) (NP-OBJ (-NONE- *-3)))) (. .))"
    )


@pytest.mark.sanitize
@pytest.mark.parametrize("name", FLOORS)
def test_nothing_else_changes_in_any_tree(trained, name):
    labels = st.sampled_from(["S", "S", "VP", "VP", "SBAR", "WHNP", "NP", "VBN", "TO", "a b", "-"])
    changed = []

    @given(trees(labels, st.sampled_from(["--", "SBJ", "OBJ", "("])))
    def check(tree):
        (bare,) = stripped([tree])
        before = text_of([bare], "tiger")
        restored = trained(name).restore(bare)
        assert text_of([bare], "tiger") == before
        assert stripped([restored]) == [bare]
        assert treeconv.decode(treeconv.encode(restored)) == restored
        assert trained(name).restore(tree, notes=Notes()).words == tree.words
        changed.append(restored != bare)

    check()
    assert sum(changed) > 10


@pytest.mark.parametrize("name", FLOORS)
def test_the_commands(cli, trained, traces_folder, name):
    trained(name).save("model")
    source, what = traces_folder / f"test-{name}", ",".join(LAYERS)
    plain, whole = cli("parse", "model", source), cli("parse", "model", source, "--restore")
    assert plain.out != whole.out == cli("restore", "model", "-", stdin=plain.out).out
    assert cli("convert", "-", "--strip", what, stdin=whole.out).out == plain.out
    assert cli("parse", "model", source, "--restore", "--jobs", "2") == whole
    assert cli("parse", "model", source, "--restore", "-o", "out/").code == 0
    assert Path("out", source.name).read_text() == whole.out
    encoded = cli("parse", "model", source, "--to", "conllu").out
    assert cli("restore", "model", "-", "--to", trained(name).format, stdin=encoded) == whole


@pytest.mark.parametrize("format", [*PHRASE_FORMATS, "conllu"])
@pytest.mark.parametrize("name", ["wsj.mrg", "craft.mrg"])
def test_every_format_takes_restored_trees(trained, gold, name, format):
    restored = [*trained(name).parse(gold(name)[:60], restore=True)]
    notes = Notes()
    scores = treeconv.evaluate(restored, parse(text_of(restored, format, notes)))
    assert scores.empty_f1 == 100
    assert (scores.antecedent_f1 < 100) == any("indices" in what for what in notes.counts)


def test_every_way_of_parsing_restores(trained, gold):
    model = pickle.loads(pickle.dumps(trained("wsj.mrg")))
    words = next(tree.words for tree in gold("wsj.mrg") if tree.words[2] == "got")
    plain, whole = (model.parse_sentence(words, restore=wanted) for wanted in (False, True))
    assert "*-1" in str(whole)
    assert model.restore(plain) == whole
    assert str(next(model.parse_text(" ".join(words), restore=True))) == str(whole)
    plain, whole = (model.nbest(words, 3, restore=wanted) for wanted in (False, True))
    assert [(model.restore(tree), chance) for tree, chance in plain] == whole


def test_a_tree_that_has_its_traces_gets_no_more(cli, trained, traces_folder):
    for name, message in (("wsj.mrg", "empty elements"), ("edges.export", "secondary edges")):
        trained(name).save("model")
        once = cli("parse", "model", traces_folder / f"test-{name}", "--restore").out
        twice = cli("restore", "model", "-", stdin=once)
        assert twice.out == once
        assert re.search(f"had {message} already, and got no more: [12]\\d\\d\n", twice.err)


def test_an_experiment_gives_the_scores(cli):
    english, german = cli_json(
        cli("experiment", FIXTURES / "english.mrg", FIXTURES / "german.export", "--json")
    )
    assert min(english["empty_f1"], english["antecedent_f1"], german["secondary_f1"]) > 80


def test_a_model_that_cannot_restore_says_why(cli, models):
    treeconv.train(stripped(treeconv.read(FIXTURES / "english.mrg")), epochs=1, output="bare")
    causes = {
        "bare": "its treebank had no empty elements or secondary edges",
        models["english.conllu"]: "it parses into dependencies",
        FIXTURES / "version1/fast.model": "trained by an earlier treeconv",
    }
    for model, cause in causes.items():
        for command, *flags in (["restore"], ["parse", "--restore"]):
            result = cli(command, model, FIXTURES / "english.mrg", *flags, "-o", "out")
            assert (result.code, Path("out").exists()) == (2, False)
            assert cause in result.err
    with pytest.raises(treeconv.ModelError, match="has not learnt to restore"):
        treeconv.load("bare").restore([])
    result = cli("restore", models["english.mrg"], FIXTURES / "english.conllu")
    assert (result.code, result.out) == (2, "")
    assert "english.conllu, line 1" in result.err


@pytest.mark.sanitize
@pytest.mark.parametrize("name", ["english.mrg", "german.export"])
def test_a_wrong_description_of_the_restorer_cannot_crash(models, name):
    tables = file._blobs(memoryview(models[name].read_bytes()), name)[1]
    original = bytes(tables.pop("description"))
    bare = stripped(treeconv.read(FIXTURES / name))[:20]
    refused = 0
    for path in [*places(json.loads(original)["restorer"], ("restorer",))]:
        for value in (-1, 0, 99_999, [], None):
            description = with_value(json.loads(original), path, value)
            try:
                model = treeconv.Model(Engine.from_bytes(file.packed(description, tables, 2), ""))
                assert [tree.words for tree in model.restore(bare)] == [
                    original.words for original in bare
                ]
            except treeconv.ModelError:
                refused += 1
    assert refused > 100
