import random
import re
from pathlib import Path

import numpy
import pytest
from helpers import FIXTURES, parse, text_of
from msgspec.structs import replace

import treeconv
from treeconv import Notes
from treeconv.parsers.model.confidence import ConfidenceEvidence
from treeconv.parsers.model.engine import Engine
from treeconv.parsers.training.calibration import fit_estimator

WORDS = "we saw a dog of the map near a tree and the old report ."
NAMES = ["english.conllu", "english.mrg", "german.export"]


@pytest.fixture(scope="module")
def accurate():
    sentences = [*treeconv.read(FIXTURES / "english.conllu")]
    return treeconv.train(sentences, preset="accurate", epochs=2, notes=Notes())


def listed(model, k):
    return [(str(tree), confidence) for tree, confidence in model.nbest(WORDS, k)]


@pytest.mark.parametrize("name", [*NAMES, "fast.model", "accurate.model"])
def test_a_list_begins_with_every_shorter_one(models, name):
    model = treeconv.load(models.get(name, FIXTURES / "version1" / name))
    longest = listed(model, 60)
    trees, confidences = zip(*longest, strict=True)
    assert len(set(trees)) == 60
    assert trees[0] == str(model.parse_sentence(WORDS))
    assert list(confidences) == sorted(confidences, reverse=True)
    assert 0 < sum(confidences) <= 1
    for k in (1, 2, 3, 5, 6, 20):
        assert listed(model, k) == longest[:k]


@pytest.mark.sanitize
@pytest.mark.parametrize("words", [[], ["a"], ["she", "slept", "."]])
@pytest.mark.parametrize("name", ["fast.model", "accurate.model"])
def test_short_sentences_have_short_lists(name, words):
    model = treeconv.load(FIXTURES / "version1" / name)
    parses = model.nbest(words, 8)
    assert 1 <= len({str(parse.tree) for parse in parses}) == len(parses) <= 8
    assert all(parse.tree.words == words for parse in parses)


def test_parses_may_differ_in_labels_alone(models, accurate):
    for model in (treeconv.load(models["english.conllu"]), accurate):
        first, *others = (parse.tree for parse in model.nbest(WORDS, 20))
        assert any(tree.heads == first.heads and tree.labels != first.labels for tree in others)
        assert any(tree.heads != first.heads for tree in others)


def test_nonsense_is_less_sure(models):
    model = treeconv.load(models["english.conllu"])
    nonsense, sense = (model.nbest(s, 1)[0] for s in ("the . of of saw saw a", "she saw a dog ."))
    assert nonsense.confidence < sense.confidence


@pytest.mark.parametrize("scale", [1e-3, 1, 1e4])
def test_the_fit_finds_the_truth_on_any_scale_of_scores(scale):
    rng = random.Random(1)
    leads = [rng.expovariate(0.5) for _ in range(4000)]
    truth = 1 / (1 + numpy.exp(2 - numpy.array(leads)))
    cases = [
        ConfidenceEvidence(
            [0, *(scale * (lead + i) for i in range(7))], [True] + [False] * 7, 9, 0, 0, False
        )
        for lead in leads
    ]
    regression = fit_estimator(cases, [rng.random() < chance for chance in truth])
    assert abs(truth - [regression.chance(case) for case in cases]).mean() < 0.02


def test_a_model_without_calibration_says_so(cli, models):
    engine = Engine.load(models["english.mrg"])
    Engine(replace(engine.spec, confidence=None), engine.tables).save("model")
    for path, warns in (("model", True), (models["english.mrg"], False)):
        result = cli("parse", path, "-", "--from", "text", "--confidence", stdin=WORDS)
        assert ("not calibrated" in result.err) == warns


def test_the_command_gives_one_confidence_for_any_k(cli, models):
    Path("in.mrg").write_text(text_of(parse((FIXTURES / "english.mrg").read_text())[:9], "penn"))
    outputs = [cli("parse", models["english.mrg"], "in.mrg", "--nbest", k).out for k in (1, 5, 20)]
    firsts = [re.findall(r".*rank=1 .*", output) for output in outputs]
    assert len(firsts[0]) == 9
    assert firsts[0] == firsts[1] == firsts[2]
