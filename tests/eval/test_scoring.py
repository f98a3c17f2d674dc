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
                arcs = {head: row[7], rng.randrange(number): "obl:in", f"{number}.1": "conj"}
                deps = "|".join(f"{h}:{label}" for h, label in arcs.items() if rng.random() < 0.7)
                cells += [str(head), row[7], deps or "_", "_"]
                lines.append("\t".join([str(number), form, *cells]))
        text += "\n".join(lines) + "\n\n"
    return text


def assert_agrees_with_udtools(gold, parsed):
    theirs = udeval.evaluate(*(udeval.load_conllu(io.StringIO(t), "", {}) for t in (gold, parsed)))
    ours = treeconv.evaluate(io.StringIO(gold), io.StringIO(parsed), preset="ud")
    for name in theirs.keys() - {"EULAS"}:
        key = name.lower() + "_f1" * (name in ("Tokens", "Sentences", "Words"))
        assert ours[key] == pytest.approx(100 * theirs[name].f1, abs=1e-9), name


@pytest.mark.parametrize("seed", range(8))
def test_the_ud_preset_agrees_with_the_official_scorer(seed):
    sentences, rng = [*treeconv.read(FIXTURES / "english.conllu")][:100], random.Random(seed)
    assert_agrees_with_udtools(text_of(sentences, "conllu"), retokenized(sentences, rng))
    assert_agrees_with_udtools(retokenized(sentences, rng), retokenized(sentences, rng))
    assert_agrees_with_udtools(*[(DIALECTS / "rich.conllu").read_text("utf-8")] * 2)


@pytest.mark.slow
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
    assert result.code == 0
    assert result.out.startswith("Conventions: default (")
    assert re.search(r"^F1 +57\.14 +57\.14$", result.out, re.MULTILINE)
    assert re.search(r"^VP +1 +0 +n/a +0\.00 +0\.00$", result.out, re.MULTILINE)
    assert cli("eval", "gold", "pred", "--fail-under", "57.2").code == 1


@pytest.mark.parametrize(
    ("gold", "predicted", "shown"),
    [
        ("a " * 90 + "b c d", "a " * 90 + "x y d", "'b c' against 'x y'"),
        ("a b", "a b c", "nothing against 'c'"),
        ("caf\u00e9", "cafe\u0301", r"'caf\xe9' against 'cafe\u0301'"),
    ],
)
@pytest.mark.parametrize("preset", ["default", "ud"])
def test_the_words_that_differ_are_named(gold, predicted, shown, preset):
    sides = (parse(conllu_of([0] * len(w), words=w)) for w in (gold.split(), predicted.split()))
    with pytest.raises(treeconv.InputError) as refusal:
        treeconv.evaluate(*sides, preset=preset)
    assert f"first:     {shown}\n" in str(refusal.value)


def test_a_word_with_a_space_is_told_from_two_words():
    sides = (parse(conllu_of([0] * len(w), words=w)) for w in (["13 819"], ["13", "819"]))
    with pytest.raises(treeconv.InputError, match="'13 819' against '13' '819'"):
        treeconv.evaluate(*sides)


def test_a_multiword_token_that_differs_is_shown_as_the_text_has_it():
    plain = conllu_of([0, 1, 1, 1, 1], words=["l", "'", "de", "le", "thé"])
    joined = conllu_of([0, 1, 1, 1], words=["l'", "de", "le", "thé"])
    joined = joined.replace("2\tde", "2-3\tdu" + "\t_" * 8 + "\n2\tde")
    with pytest.raises(treeconv.InputError) as refusal:
        treeconv.evaluate(parse(joined), parse(plain), preset="ud")
    assert "] l' du thé\n" in str(refusal.value)
    assert "'du' against 'de le'\n" in str(refusal.value)


@pytest.mark.parametrize(
    ("spelling", "deleted", "f1"),
    [("-RRB-", ")", 50), ("-RRB-", "-RRB-", 100), ("#RRB#", ")", 100), ("#RRB#", "-RRB-", 50)],
)
def test_words_are_deleted_as_the_gold_file_spells_them(tmp_path, spelling, deleted, f1):
    gold = parse(f"(ROOT (S (n 0=a) (PRN (n 1=b)) (r 2={spelling})))")
    predicted = parse("(ROOT (S (n 0=a) (PRN (n 1=b) (r 2=-RRB-))))")
    (prm := tmp_path / "prm").write_text(f"DELETE_WORD {deleted}\n")
    assert treeconv.evaluate(gold, predicted, parameters=prm).f1 == f1
    assert treeconv.evaluate(treeconv.encode(gold), predicted, parameters=prm).f1 == f1


def test_empty_elements_count_towards_the_length_unless_the_parameters_say_not(tmp_path):
    (prm := tmp_path / "prm").write_text("DELETE_LABEL -NONE-\n")
    assert treeconv.evaluate(parse(GOLD), parse(GOLD), parameters=prm).longest == 6
    assert treeconv.evaluate(parse(GOLD), parse(GOLD)).longest == 5


def test_a_parenthesis_in_export_is_deleted_as_such():
    gold, predicted = (
        parse(text_of(parse(f"(S (n a) {rest})"), "export"))
        for rest in ("(PRN (n b)) (r -RRB-)", "(PRN (n b) (r -RRB-))")
    )
    assert treeconv.evaluate(gold, predicted, preset="discontinuous").f1 == 100


@pytest.mark.parametrize(
    ("word", "upos", "conllx", "no_punct"),
    [
        ("...", "PUNCT", 1, 1),
        ("%", "SYM", 1, 2),
        ("``", "_", 2, 1),
        ("<", "PUNCT", 2, 1),
        ("«_。", "NOUN", 1, 1),
        ("-a", "_", 2, 2),
    ],
)
def test_the_conllx_preset_tells_punctuation_by_its_characters(word, upos, conllx, no_punct):
    gold = parse(
        conllu_of([0, 1], words=["a", word]).replace(f"{word}\t_\t_", f"{word}\t_\t{upos}")
    )
    assert treeconv.evaluate(gold, gold, preset="conllx").words == conllx
    assert treeconv.evaluate(gold, gold, punctuation=False).words == no_punct


def test_the_conllx_preset_is_for_dependencies(cli):
    result = cli("eval", *[FIXTURES / "english.mrg"] * 2, "--preset", "conllx")
    assert result.code == 2
    assert "conllx scores dependencies" in result.err


def test_elas_ignores_phead_and_counts_what_it_cannot_read():
    text, notes = conllu_of([0, 1]).replace("dep\t_", "dep\t0:x|7:y|z"), Notes()
    assert treeconv.evaluate(parse(text), parse(text), preset="ud", notes=notes).elas == 100
    assert [*notes.counts.values()] == [8]
    older = parse(conllu_of([0, 1]).replace("dep\t_", "dep\t0"), "conllx")
    assert treeconv.evaluate(older, older, preset="ud").unpredicted == ["DEPS"]


def test_a_prediction_without_functions_is_called_so(cli):
    Path("gold").write_text(GOLD)
    Path("pred").write_text(PARSED)
    table = cli("eval", "gold", "pred", "--breakdown").out
    assert re.search(r"^F1 with functions +no functions predicted *$", table, re.MULTILINE)
    assert "By function: no functions predicted" in table
    assert "SBJ" not in table
    assert '"function":"no functions predicted"' in cli("report", "gold", "pred").out
    assert treeconv.evaluate("gold", "pred").unpredicted == ["functions"]
    assert "predicted\n" not in cli("eval", "gold", "gold", "--breakdown").out


def test_a_prediction_without_labels_is_called_so(cli):
    Path("gold").write_text(conllu_of([0, 1]))
    Path("pred").write_text(conllu_of([0, 1], ["_", "_"]))
    assert re.search(r"UAS +100.00\nLAS +no labels predicted", cli("eval", "gold", "pred").out)
