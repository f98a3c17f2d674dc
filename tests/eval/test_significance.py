import json
import random
from pathlib import Path

import pytest
from helpers import FIXTURES, SHARED, conllu_of, needs_shared, parse, text_of

import treeconv
from treeconv import Notes

LENGTH, SENTENCES, TRIALS = 6, 120, 400


def test_the_p_value_against_the_exact_one(cli):
    right, wrong = conllu_of([0, 1]), conllu_of([0, 0])
    Path("gold").write_text(right * 40)
    Path("a").write_text(right * 39 + wrong)
    Path("b").write_text(wrong * 5 + right * 35)
    result = json.loads(cli("compare", "gold", "a", "b", "--json").out)
    assert result["difference"] == 5
    assert result["p_value"] == pytest.approx(14 / 64, abs=0.015)  # the sign test for 5 against 1
    assert result["difference_interval"][0] <= 0 < 5 < result["difference_interval"][1]
    assert treeconv.compare("gold", "a", "b") == result
    assert treeconv.compare("gold", "a", "b", seed=2) != result
    assert treeconv.compare("gold", "a", "a").p_value == 1
    assert "p = 0.2" in cli("compare", "gold", "a", "b").out


def test_few_sentences_get_a_warning():
    notes, gold = Notes(), parse(conllu_of([0, 1]) * 5)
    treeconv.compare(gold, gold, gold, samples=10, notes=notes)
    assert "only 5 sentences" in notes.notices[0]


def simulated(rng, accuracy, joining=0.0, splitting=0.0):
    """A parse of chains of words, whose expected LAS is `expected(accuracy)`.

    Errors cluster in sentences. The first and the middle word of a gold sentence are always wrong,
    so that joining and splitting there costs nothing.
    """
    sentences = []
    for _ in range(SENTENCES):
        sentence_accuracy = accuracy + rng.uniform(-0.25, 0.25)
        for word in range(LENGTH):
            starts = rng.random() < (splitting if word else 1 - joining)
            if not sentences or (starts and word in (0, LENGTH // 2)):
                sentences.append([])
            right = word not in (0, LENGTH // 2) and rng.random() < sentence_accuracy
            sentences[-1].append("dep" if right else "wrong")
    return parse("".join(conllu_of(range(len(s)), s, ["w"] * len(s)) for s in sentences))


def expected(accuracy):
    return 100 * accuracy * (LENGTH - 2) / LENGTH


GOLD = parse(conllu_of(range(LENGTH), words=["w"] * LENGTH) * SENTENCES)
BOUNDARIES = {
    "equal": ({}, {}),
    "one joins": ({}, {"joining": 0.5}),
    "both differ": ({"joining": 0.3, "splitting": 0.2}, {"joining": 0.3}),
}


@pytest.mark.slow
@pytest.mark.parametrize("boundaries", BOUNDARIES)
def test_false_positives_and_coverage_are_as_claimed(boundaries):
    """Of 400 trials, 20 should go wrong, give or take 13: three standard deviations."""
    rng = random.Random(5)
    false = missed_score = missed_difference = 0
    for seed in range(TRIALS):
        a, b = (simulated(rng, 0.7, **options) for options in BOUNDARIES[boundaries])
        result = treeconv.compare(GOLD, a, b, preset="ud", samples=400, seed=seed)
        false += result.p_value <= 0.05
        missed_score += not result.b_interval[0] <= expected(0.7) <= result.b_interval[1]
        missed_difference += not result.difference_interval[0] <= 0 <= result.difference_interval[1]
    assert 7 <= false <= 33
    assert 7 <= missed_score <= 33
    assert 7 <= missed_difference <= 33


@pytest.mark.parametrize("boundaries", BOUNDARIES)
def test_a_real_difference_is_found_whatever_the_boundaries(boundaries):
    rng, (first, second) = random.Random(2), BOUNDARIES[boundaries]
    a, b = simulated(rng, 0.75, **first), simulated(rng, 0.55, **second)
    result = treeconv.compare(GOLD, a, b, preset="ud", samples=1000)
    assert result.p_value < 0.005
    assert result.sentences == SENTENCES
    assert (result.blocks == SENTENCES) == (boundaries == "equal")
    assert result.b == pytest.approx(treeconv.evaluate(GOLD, b, preset="ud").las)


@needs_shared
def test_joined_sentences_change_the_p_value_little():
    gold, a, *others = (
        SHARED / f"conformance/boundaries/{name}.conllu" for name in ("gold", "a", "b", "b-merged")
    )
    plain, joined = (treeconv.compare(gold, a, b, preset="ud") for b in others)
    assert joined.p_value == pytest.approx(plain.p_value, abs=0.005)


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize(("name", "format"), [("english.mrg", "penn"), ("german.export", "export")])
def test_both_sides_get_one_metric(name, format, order):
    gold = [*treeconv.read(FIXTURES / name)]
    parsed = parse(text_of(gold, format).replace("PP", "XP"))
    sides = parsed, parse(text_of(parsed, "conllu"))
    result = treeconv.compare(treeconv.encode(gold), *sides[::order], samples=100, notes=Notes())
    assert (result.metric, result.difference, result.p_value) == ("f1", 0, 1)
    assert result.a == pytest.approx(treeconv.evaluate(gold, parsed).f1)
    assert result.a < 99
