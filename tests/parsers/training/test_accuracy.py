"""Floors on a treebank with real ambiguity. Each lies a little under the worst of four seeds."""

from functools import cache

import ambiguous
import numpy
import pytest

import treeconv
from treeconv import Notes
from treeconv.parsers.training.calibration import are_right

# With gold tags, and with the model's own.
FLOORS = {
    ("fast", "conllu"): ({"las": 89.9}, {"las": 89.3, "tag_accuracy": 99.05}),
    ("fast", "mrg"): ({"f1": 88, "function_f1": 82.4}, {"f1": 88, "tag_accuracy": 99.05}),
    ("fast", "discbracket"): ({"f1": 88.1, "disc_f1": 93.5}, {"function_f1": 82.1}),
    ("accurate", "conllu"): ({"las": 93.2}, {"las": 92.6, "tag_accuracy": 99.05}),
    ("accurate", "discbracket"): ({"f1": 91, "disc_f1": 95}, {"function_f1": 86}),
}
CASES = [pytest.param(*case, marks=[pytest.mark.slow] * (case[0] != "fast")) for case in FLOORS]


@pytest.fixture(scope="module")
def part(tmp_path_factory):
    folder = tmp_path_factory.mktemp("ambiguous")
    ambiguous.write(folder)
    return cache(lambda name, extension: [*treeconv.read(folder / f"{name}.{extension}")])


def calibration_error(confidences, right):
    """Over three bins of equal size, since a thousand sentences are few."""
    misses = (numpy.array(confidences) - right)[numpy.argsort(confidences)]
    return sum(abs(third.sum()) for third in numpy.array_split(misses, 3)) / len(misses)


@pytest.mark.parametrize(("preset", "extension"), CASES)
def test_a_preset_keeps_its_accuracy_and_knows_its_limits(part, preset, extension):
    train, dev, gold = (part(name, extension) for name in ("train", "dev", "test"))
    epochs = 8 if preset == "accurate" else None  # as for a large treebank, which halves the time
    model = treeconv.train(train, dev=dev, preset=preset, epochs=epochs, notes=Notes())
    for retag, floors in zip((False, True), FLOORS[preset, extension], strict=True):
        parses = [model.nbest(sentence, 1, retag=retag)[0] for sentence in gold]
        trees, confidences = map(list, zip(*parses, strict=True))
        scores = treeconv.evaluate(gold, trees)
        for key, floor in floors.items():
            assert floor <= scores[key] < 99.9, key
        right = numpy.array(are_right(gold, trees))
        assert calibration_error(confidences, right) < 0.05
        assert numpy.corrcoef(confidences, right)[0, 1] > 0.25


@pytest.mark.parametrize("preset", ["fast", "accurate"])
def test_ranked_phrase_structures_may_differ_in_functions_alone(part, preset):
    model = treeconv.train(part("train", "mrg")[:300], preset=preset, epochs=1, notes=Notes())
    lists = [[parse.tree for parse in model.nbest(tree, 20)] for tree in part("test", "mrg")[:20]]
    scores = [treeconv.evaluate(trees[0], other) for trees in lists for other in trees[1:]]
    assert sum(result.function_f1 < result.f1 == 100 for result in scores) > 10
    assert sum(result.unlabelled_f1 < 100 for result in scores) > 100


def test_bootstrapping_trains_whole_models_until_one_is_no_better(part, cli):
    for name in ("train", "dev"):
        treeconv.write(part(name, "conllu")[:400], f"{name}.conllu")
    flags = "--dev", "dev.conllu", "--search", "selectional", "--epochs", "3", "--beam", "4"
    *lines, kept = cli("train", "train.conllu", *flags, "-o", "model").err.splitlines()[1:]
    names = [line.partition("/")[0] for line in lines]
    assert names[:6] == [f"{r}epoch {i}" for r in ("", "bootstrap 1, ") for i in (1, 2, 3)]
    scores = numpy.array([float(line.split()[-3]) for line in lines])
    *gains, last = numpy.diff(scores.reshape(-1, 3).max(1))
    assert [gain for gain in gains if gain <= 0] == []
    assert -1.5 < last <= 0
    assert scores[names.index(kept.removeprefix("kept "))] == scores.max()
