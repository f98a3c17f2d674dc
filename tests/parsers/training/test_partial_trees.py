"""Training on trees of which only some arcs, labels or phrases are given."""

import pytest
from encoders import needs_neural
from helpers import FIXTURES, conllu_of, parse, text_of
from partial import thinned, with_arcs
from small_models import NAMES, TREEBANKS, held_out_score

import treeconv
from treeconv import InputError, Notes

slow = pytest.mark.slow


@pytest.mark.parametrize(
    ("name", "settings", "floor"),
    [
        ("english.conllu", {}, 93),
        ("english.mrg", {}, 85),
        ("german.export", {}, 80),
        pytest.param("english.conllu", {"preset": "accurate"}, 93, marks=slow),
        pytest.param("english.mrg", {"preset": "accurate"}, 85, marks=slow),
        pytest.param("english.conllu", {"system": "swap"}, 90, marks=slow),
        pytest.param(
            "english.conllu", {"system": "list-hybrid", "labels": "joint"}, 90, marks=slow
        ),
        pytest.param("english.conllu", {"preset": "neural"}, 85, marks=[slow, needs_neural]),
    ],
    ids=str,
)
def test_a_part_of_each_tree_trains_a_parser(name, settings, floor):
    given, notes = thinned(TREEBANKS[name][:250], 0.5 if name == NAMES[0] else 0.7), Notes()
    model = treeconv.train(given, epochs=4, notes=notes, **settings)
    assert held_out_score(model, name) > floor
    assert any("(_)" in what or "(?)" in what for what in notes.counts)
    parses = [*model.parse(TREEBANKS[name][250:], notes=Notes())]
    assert not any(n.label == "_" or "?" in n.label for p in parses for n in p.nodes if n.children)


def test_sentences_without_arcs_teach_the_parser_nothing():
    whole, others = TREEBANKS["english.conllu"][:40], TREEBANKS["english.conllu"][40:250]
    scores = [
        held_out_score(treeconv.train(given, dev=whole, epochs=6, notes=Notes()), "english.conllu")
        for given in (whole, whole + [with_arcs(sentence, ()) for sentence in others])
    ]
    assert scores[1] > scores[0] - 2


def test_an_experiment_takes_partial_trees(cli):
    treeconv.write(thinned(TREEBANKS["english.conllu"][:60], 0.5), "partial.conllu")
    (row,) = treeconv.experiment("partial.conllu", epochs=2, notes=Notes())
    assert row["las"] > 70 and "partial gold trees" in row["conventions"]


def test_what_is_no_part_of_a_tree_is_refused():
    for heads, cause in (
        (["_", "_"], "no word of the training treebank has a HEAD"),
        ([2, 1, "_"], "cycle"),
    ):
        with pytest.raises(InputError, match=cause):
            treeconv.train(parse(conllu_of(heads) * 3), notes=Notes())
    trees = parse(text_of(thinned(TREEBANKS["english.mrg"][:20], 0.5), "penn"))
    with pytest.raises(InputError, match="only a parser's own treebank may have an unfinished"):
        treeconv.train(trees, source=FIXTURES / "english.conllu", notes=Notes())
