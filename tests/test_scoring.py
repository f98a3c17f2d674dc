import io
import json
import random
import re
from collections import Counter
from pathlib import Path

import pytest
from helpers import DIALECTS, FIXTURES, SHARED, conllu_of, needs_shared, parse, text_of
from hypothesis import given
from hypothesis import strategies as st
from udtools import udeval

import treeconv
from treeconv import Notes

GOLD = "(TOP (S (NP-SBJ (D the) (N dog)) (VP (V ran) (PRT (P off)) (NP (-NONE- *))) (. .)))"
PARSED = "( (S (NP (D the) (N dog) (N ran)) (ADVP (P off) (N .))) )"


def test_bracket_scores_worked_by_hand():
    scores = treeconv.evaluate(parse(GOLD), parse(PARSED))
    assert (scores.matched_brackets, scores.gold_brackets, scores.predicted_brackets) == (2, 4, 3)
    assert (scores.recall, scores.precision, scores.f1) == pytest.approx((50, 200 / 3, 400 / 7))
    assert (scores.exact, scores.crossing, scores.tag_accuracy, scores.disc_f1) == (0, 1, 75, None)
    assert scores.by_category["NP"] == {
        "gold": 1,
        "predicted": 1,
        "f1": 0,
        "precision": 0,
        "recall": 0,
    }
    assert treeconv.evaluate(parse(GOLD), parse(PARSED), preset="spmrl").matched_brackets == 1


def test_functions_and_labels_are_scored_apart():
    scores = treeconv.evaluate(
        parse("(A (B-X (n a)) (C (n b)))"), parse("(A (B-Y (n a)) (D (n b)))")
    )
    assert (scores.unlabelled_f1, scores.f1, scores.function_f1) == pytest.approx(
        (100, 200 / 3, 100 / 3)
    )
    assert scores.confusions == [{"gold": "C", "predicted": "D", "count": 1}]
    assert scores.by_function["X"]["recall"] == 0


@given(data=st.data(), size=st.integers(1, 7))
def test_brackets_agree_with_plain_sets(data, size):
    def random_tree():
        heads = data.draw(st.lists(st.integers(0, size), min_size=size, max_size=size))
        label = st.sampled_from(["-/_/_/0", "-/-/A/0", "-/-|-/A|B/1", "-/-|-/A|A/0"])
        labels = data.draw(st.lists(label, min_size=size, max_size=size))
        return treeconv.decode(parse(conllu_of(heads, labels))[0], notes=Notes())

    def brackets(tree):
        phrases = (node for node in tree.nodes[:-1] if node.kind == "phrase")
        return Counter((node.category, frozenset(node.positions)) for node in phrases)

    gold, parsed = random_tree(), random_tree()
    ours, theirs = brackets(gold), brackets(parsed)
    scores = treeconv.evaluate([gold], [parsed])
    assert scores.matched_brackets == (ours & theirs).total()
    assert scores.disc_gold_brackets == sum(max(s) - min(s) >= len(s) for _, s in ours.elements())
    assert scores.crossing == sum(
        any(s & g and not (s <= g or g <= s) for _, g in ours) for _, s in theirs.elements()
    )


@pytest.mark.parametrize("failure", ["(())", "()", ""])
@pytest.mark.parametrize("place", [0, 1, 2])
def test_a_failed_parse_counts_as_missed(failure, place):
    lines = ["(A (n a))", "(A (n a))", "(A (n c))"]
    parsed = "".join(f"{failure if i == place else line}\n" for i, line in enumerate(lines))
    scores = treeconv.evaluate(parse("\n".join(lines)), io.StringIO(parsed))
    assert (scores.sentences, scores.failed, scores.precision, scores.f1) == (3, 1, 100, 80)


def test_parameter_files(cli):
    Path("gold").write_text(
        "(ROOT (A (B (n 0=a) (n 2=b)) (n 1=x)))\n(ROOT (A (C (n 0=a) (n 2=b)) (n 1=y)))"
    )
    Path("prm").write_text("DELETE_WORD x\nDISC_ONLY 1\nMAX_ERROR 3\n")
    scores = json.loads(cli("eval", "gold", "gold", "-p", "prm", "--json").out)
    assert (scores["sentences"], scores["gold_brackets"]) == (1, 1)
    Path("prm").write_text("\nDELETE_LABLE x\n")
    assert "prm, line 2: unknown key" in cli("eval", "gold", "gold", "-p", "prm").err


@needs_shared
@pytest.mark.parametrize("name", ["all", "disconly"])
def test_disco_dops_recorded_summary(name):
    folder = SHARED / "conformance" / "discodop"
    scores = treeconv.evaluate(
        SHARED / "corpora/alpino/dev.export",
        folder / "alpino-dev-parsed.export",
        parameters=folder / "proper.prm",
        disc_only=name == "disconly",
    )
    keys = ["sentences", "longest", "distinct_gold_brackets", "distinct_predicted_brackets"]
    keys += ["disc_gold_brackets", "disc_predicted_brackets", "recall", "precision", "f1"]
    ours = [
        [round(part[key], 2) for part in (scores.cutoff, scores)]
        for key in [*keys, "exact", "tag_accuracy"]
    ]
    lines = (folder / f"{name}.out").read_text().splitlines()[1:]
    assert ours == [[float(cell) for cell in line.split()[-2:]] for line in lines]


def test_attachment_scores_worked_by_hand():
    words = ["a", "b", "c", "d", "!"]
    gold = parse(conllu_of([3, 0, 2, 2, 2], ["x", "root", "y:sub", "z", "p"], words))
    parsed = parse(conllu_of([3, 0, 2, 3, 4], ["x", "root", "y", "z", "q"], words))
    scores = treeconv.evaluate(gold, parsed)
    assert (scores.uas, scores.las, scores.label_accuracy, scores.uem) == (60, 40, 60, 0)
    assert (scores.root_accuracy, scores.crossing_arcs, scores.crossing_recall) == (100, 1, 100)
    assert scores.by_arc_length["2"]["recall"] == 50
    assert scores.by_label["y"] == {
        "gold": 0,
        "predicted": 1,
        "f1": 0,
        "precision": 0,
        "recall": None,
    }
    assert treeconv.evaluate(gold, parsed, punctuation=False).uas == 75
    assert treeconv.evaluate(gold, parsed, preset="ud").las == 60


def test_sublabels_get_an_accuracy_each():
    gold = parse(conllu_of([0, 1], ["-/-/S/0", "OA/-/NP/0"]))
    scores = treeconv.evaluate(gold, parse(conllu_of([0, 1], ["-/-/S/0", "SB/-/NP/1"])))
    assert scores.sublabels == {"function": 50, "edges": 100, "phrases": 100, "level": 50}


def retokenized(sentences, rng):
    """The same text as CoNLL-U, with other tokens, multiword tokens, sentences and annotation."""
    rows = [[list(row) for row in sentence.rows] for sentence in sentences]
    text = ""
    while rows:
        words = rows.pop(0) + (rows.pop(0) if rows and rng.random() < 0.1 else [])
        lines, number = [], 0
        while words:
            row, draw = words.pop(0), rng.random()
            forms = [row[1]]
            if draw < 0.05 and words:
                forms = [row[1] + words.pop(0)[1]]
            elif draw < 0.1 and len(row[1]) > 1 and " " not in row[1]:
                forms = [row[1][0], row[1][1:]]
            elif draw < 0.2 and words:
                forms = [row[1].upper(), words[0][1], "x"][: rng.choice([2, 3])]
                lines.append(
                    f"{number + 1}-{number + len(forms)}\t{row[1]}{words.pop(0)[1]}" + "\t_" * 8
                )
            for form in forms:
                number += 1
                head = int(row[6]) if 0 < int(row[6]) < number else min(number - 1, 1)
                cells = [c if rng.random() < 0.9 else "_" for c in row[2:6]]
                lines.append("\t".join([str(number), form, *cells, str(head), row[7], "_", "_"]))
        text += "\n".join(lines) + "\n\n"
    return text


def assert_agrees_with_udtools(gold, parsed):
    theirs = udeval.evaluate(*(udeval.load_conllu(io.StringIO(t), "", {}) for t in (gold, parsed)))
    ours = treeconv.evaluate(io.StringIO(gold), io.StringIO(parsed), preset="ud")
    for name in ("UAS", "LAS", "CLAS", "MLAS", "BLEX", "UPOS", "XPOS", "UFeats", "Lemmas"):
        assert ours[name.lower()] == pytest.approx(100 * theirs[name].f1, abs=1e-9), name
    assert ours.words_f1 == pytest.approx(100 * theirs["Words"].f1)


@pytest.mark.parametrize("seed", range(8))
def test_the_ud_preset_agrees_with_the_official_scorer(seed):
    sentences, rng = [*treeconv.read(FIXTURES / "english.conllu")][:100], random.Random(seed)
    assert_agrees_with_udtools(text_of(sentences, "conllu"), retokenized(sentences, rng))
    assert_agrees_with_udtools(retokenized(sentences, rng), retokenized(sentences, rng))
    assert_agrees_with_udtools(*[(DIALECTS / "rich.conllu").read_text("utf-8")] * 2)


@needs_shared
def test_it_agrees_on_a_real_parse():
    folder = SHARED / "corpora/talbanken"
    model = treeconv.train(folder / "sv_talbanken-ud-test.conllu", epochs=1, notes=Notes())
    gold = [*treeconv.read(folder / "sv_talbanken-ud-dev.conllu")]
    parsed = [*model.parse(gold, retag=True)]
    assert_agrees_with_udtools(text_of(gold, "conllu"), text_of(parsed, "conllu"))
    assert_agrees_with_udtools(text_of(gold, "conllu"), retokenized(parsed, random.Random(1)))


@pytest.mark.parametrize("preset", ["default", "ud"])
def test_files_that_do_not_line_up(cli, preset):
    Path("gold").write_text("".join(conllu_of([0, 1], words=[w, "b"]) for w in "axz"))
    Path("pred").write_text("".join(conllu_of([0, 1], words=[w, "b"]) for w in "az"))
    result = cli("eval", "gold", "pred", "--preset", preset)
    assert (result.code, result.out) == (2, "")
    assert "gold (gold) has 3 sentences, predicted (pred) has 2" in result.err
    assert re.search(r"differ is sentence 2\n  gold: .* x b\n  predicted: .* z b\n", result.err)


def test_the_table_and_fail_under(cli):
    Path("gold").write_text(GOLD)
    Path("pred").write_text(PARSED)
    result = cli("eval", "gold", "pred", "--breakdown", "--fail-under", "57")
    assert (result.code, result.out.startswith("Conventions: default (")) == (0, True)
    assert re.search(r"^F1 +57\.14 +57\.14$", result.out, re.MULTILINE)
    assert re.search(r"^VP +1 +0 +n/a +0\.00 +0\.00$", result.out, re.MULTILINE)
    assert cli("eval", "gold", "pred", "--fail-under", "57.2").code == 1


def test_significance_against_the_exact_value(cli):
    right, wrong = conllu_of([0, 1]), conllu_of([0, 0])
    for name, text in (
        ("gold", right * 20),
        ("a", right * 19 + wrong),
        ("b", wrong * 5 + right * 15),
    ):
        Path(name).write_text(text)
    result = json.loads(cli("compare", "gold", "a", "b", "--json").out)
    assert result["difference"] == 10
    assert result["p_value"] == pytest.approx(14 / 64, abs=0.015)  # the sign test for 5 against 1
    assert result["difference_interval"][0] <= 0 < 10 < result["difference_interval"][1]
    assert (
        treeconv.compare("gold", "a", "b") == result != treeconv.compare("gold", "a", "b", seed=2)
    )
    assert treeconv.compare("gold", "a", "a").p_value == 1
    assert "p = 0.2" in cli("compare", "gold", "a", "b").out
