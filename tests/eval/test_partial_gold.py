"""Scoring against gold trees that are annotated only in part."""

import io

import pytest
from helpers import FIXTURES, conllu_of, parse
from partial import thinned

import treeconv
from treeconv import InputError, Notes

GOLD = conllu_of([2, 0, "_", 2, "_", 2], ["nsubj", "root", "_", "_", "obj", "obl"])
PREDICTED = conllu_of([2, 0, 4, 1, 2, 2], ["nsubj", "root", "det", "obj", "obj", "iobj"])


@pytest.mark.parametrize("preset", [None, "conllx", "ud"])
def test_only_given_heads_and_labels_count(preset):
    scores = treeconv.evaluate(parse(GOLD), parse(PREDICTED), preset=preset)
    figures = scores.uas, scores.las, scores.heads_given, scores.arcs_given
    assert figures == pytest.approx((75, 200 / 3, 400 / 6, 50))
    assert "partial gold" in scores.conventions
    if preset == "ud":
        assert (scores.clas, scores.mlas, scores.xpos) == (pytest.approx(200 / 3), None, 100)
    else:
        assert (scores.label_accuracy, scores.words, scores.tag_accuracy) == (75, 4, 100)


def test_with_all_heads_the_official_presets_take_no_label_for_unknown():
    gold, predicted = (parse(conllu_of([2, 0], [label, "root"])) for label in ("_", "det"))
    scores = [treeconv.evaluate(gold, predicted, preset=name) for name in (None, "conllx", "ud")]
    assert [(each.las, each.get("arcs_given")) for each in scores] == [
        (100, 50),
        (50, None),
        (50, None),
    ]


@pytest.mark.parametrize(
    ("predicted", "counts", "scored"),
    [
        ("(S (NP (A a) (B b)) (VP (C c) (NP (D d) (E e))))", (3, 3, 3), 75),
        ("(S (NP (A a) (X (B b))) (C c) (NP (D d) (E e)))", (3, 3, 4), 100),  # in a finished one
        ("(S (NP (A a) (B b)) (X (C c) (D d)) (E e))", (2, 3, 3), 100),  # crossing
        ("(S (PP (A a) (B b)) (C c) (NP (D d) (E e)))", (2, 3, 3), 100),  # another category
        ("(S (X (NP (A a) (B b))) (C c) (NP (D d) (E e)))", (3, 3, 3), 75),  # a unary one above
    ],
)
def test_a_bracket_counts_unless_it_may_be_a_missing_one(predicted, counts, scored):
    gold = parse("(S? (NP (A a) (B b)) (C c) (NP (D d) (E e)))")
    scores = treeconv.evaluate(gold, parse(predicted))
    assert (scores.matched_brackets, scores.gold_brackets, scores.predicted_brackets) == counts
    assert (scores.unfinished_phrases, scores.brackets_scored) == (1, scored)


@pytest.mark.parametrize("name", ["english.conllu", "english.mrg", "german.export"])
def test_the_whole_trees_are_right_in_every_command(cli, name):
    whole = [*treeconv.read(FIXTURES / name)][:40]
    treeconv.write(gold := thinned(whole, 0.5), name, notes=Notes())
    scores = treeconv.evaluate(name, whole, errors=True, notes=(notes := Notes()))
    assert scores.get("las", scores.get("f1")) == scores.get("lem", scores.get("exact")) == 100
    assert notes.counts["partial gold trees left out of the error types"] > 30
    assert treeconv.compare(gold, whole, whole, samples=5).a == 100
    treeconv.report(gold, whole, page := io.StringIO(), notes=Notes())
    assert "partial gold trees" in page.getvalue()
    treeconv.write(whole, f"whole-{name}")
    assert "(%)" in cli("eval", name, f"whole-{name}").out


def test_tree_distances_need_whole_trees():
    with pytest.raises(InputError, match="need whole trees"):
        treeconv.evaluate(parse("(S? (A a))"), parse("(S (A a))"), ted=True)
