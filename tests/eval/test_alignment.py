"""Brackets over other tokens and sentence boundaries than gold's."""

import re
from collections import Counter

import pytest
from helpers import FIXTURES, cli_json, parse
from hypothesis import given
from hypothesis import strategies as st

import treeconv
from treeconv import Notes

GOLD = """\
( (S (NP (PRP I)) (VP (VBP do) (RB n't) (VP (VB go) (NP (-NONE- *)))) (. .)) )
( (S (`` ``) (NP (NNP à_peu) (-LRB- -LRB-) (NN x) (-RRB- -RRB-)) (VP (VBD fell)) ('' '')) )
( (NP (NN end)) )
"""
PARSE = """\
( (S (NP (PRP I)) (VP (VBP don’t) (VP (VB go.))) (NP (`` “) (IN à) (NN peu) (-LRB- -LRB-)
     (NNS x) (-RRB- -RRB-))) )
( (S (VP (VBD fell)) ('' ”)) )
( (NP (NN end)) )
"""


def test_the_scores_of_an_example(cli, tmp_path):
    for name, text in (("gold", GOLD), ("parse", PARSE)):
        (tmp_path / name).write_text(text, "utf-8")
    result = cli("eval", "gold", "parse", "--json")
    scores = cli_json(result)
    assert "in 2 of the sentences: their brackets were aligned by characters" in result.err
    assert scores["conventions"].endswith("aligned by characters")
    counts = [scores[f"{name}_brackets"] for name in ("matched", "gold", "predicted")]
    assert counts == [6, 8, 8]  # all but the two S
    assert (scores["sentences"], scores["aligned"], scores["exact"]) == (
        3,
        2,
        pytest.approx(100 / 3),
    )
    assert scores["words_f1"] == pytest.approx(200 * 8 / (13 + 12))
    assert scores["sentences_f1"] == pytest.approx(100 / 3)
    assert (scores["words"], scores["tag_accuracy"]) == (10, 50)
    assert "aligned by characters   " in cli("eval", "gold", "parse").out
    assert "aligned" not in cli("eval", "gold", "gold").out
    compared = cli_json(cli("compare", "gold", "parse", "gold", "--json"))
    assert (compared["a"], compared["sentences"], compared["blocks"]) == (75, 3, 2)
    assert (
        '"words":["I","do","n\'t","go",".","``","\\u00e0","peu"'
        in cli("report", "gold", "parse").out
    )


@st.composite
def treebank_over(draw, text):
    """Discontinuous trees over any cut of the text, and their brackets as sets of characters."""
    cuts = sorted({0, len(text), *draw(st.sets(st.integers(1, len(text))))})
    words = [*map(range, cuts, cuts[1:])]
    ends = sorted({len(words), *draw(st.sets(st.integers(1, len(words)), max_size=2))})
    lines, brackets = [], Counter()
    for start, end in zip([0, *ends], ends, strict=False):
        tops = [
            (f"(T {i}={text[word.start : word.stop]})", frozenset(word))
            for i, word in enumerate(words[start:end])
        ]
        for label in draw(st.lists(st.sampled_from("AB"), max_size=5)):
            chosen = draw(st.lists(st.sampled_from(tops), min_size=1, max_size=3, unique=True))
            covered = frozenset().union(*(span for _, span in chosen))
            tops = [top for top in tops if top not in chosen]
            tops.append((f"({label} {' '.join(brackets for brackets, _ in chosen)})", covered))
            brackets[label, covered] += 1
        lines.append(f"(ROOT {' '.join(brackets for brackets, _ in tops)})")
    return parse("\n".join(lines), "discbracket"), brackets


@pytest.mark.sanitize
@given(treebank_over("abcdefgh"), treebank_over("abcdefgh"))
def test_against_sets_of_characters(gold, predicted):
    scores = treeconv.evaluate(gold[0], predicted[0], notes=Notes())
    counts = scores.matched_brackets, scores.gold_brackets, scores.predicted_brackets
    assert counts == ((gold[1] & predicted[1]).total(), gold[1].total(), predicted[1].total())
    assert scores.sentences == len(gold[0])


@pytest.mark.parametrize("preset", ["default", "discontinuous", "spmrl"])
def test_joining_sentences_under_the_root_changes_no_bracket(preset):
    lines = (FIXTURES / "english.mrg").read_text("utf-8").splitlines()
    seconds = (re.sub(r"-(\d)\b", r"-1\1", line) for line in lines[1::2])  # with other indices
    joined = "\n".join(f"{a[:-1]}{b[1:]}" for a, b in zip(lines[::2], seconds, strict=True))
    gold = FIXTURES / "english.mrg"
    same, aligned = (
        treeconv.evaluate(gold, prediction, preset=preset, notes=Notes())
        for prediction in (gold, parse(joined))
    )
    differing = {key for key in same if same[key] != aligned[key]}
    assert differing == {"conventions", "aligned", "sentences_f1"}
    assert (aligned.aligned, aligned.sentences_f1) == (300, 0)


def test_a_failed_parse_is_not_taken_for_another_boundary(cli, tmp_path):
    (tmp_path / "gold").write_text("(S (N a))\n(S (N a) (N b))\n(S (N cd))\n")
    (tmp_path / "parse").write_text("\n(S (N a) (N b))\n(S (N c) (N d))\n")
    scores = cli_json(cli("eval", "gold", "parse", "--json"))
    assert (scores["sentences"], scores["failed"], scores["aligned"]) == (3, 1, 1)


def test_another_text_is_refused_where_its_characters_differ():
    with pytest.raises(treeconv.InputError, match=r"(?s)sentence 2\n.*first: +.fell.* 'fill"):
        treeconv.evaluate(parse(GOLD), parse(PARSE.replace("fell", "fill")))
    with pytest.raises(treeconv.InputError, match="do not line up"):
        treeconv.evaluate(parse(GOLD)[:2], parse(PARSE)[:1])
    ours, theirs = (treeconv.DependencyTree(words) for words in (["a", "b"], ["ab"]))
    with pytest.raises(treeconv.InputError, match="use the preset ud"):
        treeconv.evaluate(ours, theirs)
