"""Fit a model's confidence to how often its parses of the dev data are right."""

from math import exp, log
from statistics import median
from typing import TYPE_CHECKING, Any

from treeconv.eval.evaluation import Options, Scored, score
from treeconv.notes import Notes
from treeconv.parsers.features.readings import compose
from treeconv.parsers.model.confidence import Estimators, Evidence, Regression, signs
from treeconv.parsers.model.engine import Engine
from treeconv.parsers.model.inputs import forget_annotation, unparsed
from treeconv.parsers.model.ranking import Ranker
from treeconv.trees.dependencies import DependencyTree
from treeconv.trees.sentence import Sentence

if TYPE_CHECKING:
    from numpy.typing import NDArray

SENTENCES, CLASSIC_SENTENCES = 3000, 300  # at most; the classic learners parse slowly
# Weights much like these fit any treebank, so each is pulled towards them; the intercept hardly is.
_PRIOR = [0, 0.4, -0.5, 0, 0.8, 0, -1.5, 0, -0.5]
_PULLS = [0.05, *[10] * 8]
_TEMPERATURE_RANGE = log(100)  # either way from the usual lag
_GOLDEN = (5**0.5 - 1) / 2


def _logistic(inputs: "NDArray[Any]", right: "NDArray[Any]") -> tuple[float, tuple[float, ...]]:
    """The least penalized log loss and its weights, by Newton's method with halved steps."""
    import numpy

    weights = prior = numpy.array(_PRIOR)
    pulls = numpy.array(_PULLS)

    def loss(trial: "NDArray[Any]") -> float:
        errors = numpy.logaddexp(0, (inputs * trial).sum(1) * (1 - 2 * right))
        return float(errors.sum() + (pulls * (trial - prior) ** 2).sum() / 2)

    for _ in range(50):
        chance = (1 + numpy.tanh((inputs * weights).sum(1) / 2)) / 2
        slope = numpy.einsum("ni,n->i", inputs, chance - right) + pulls * (weights - prior)
        bend = numpy.einsum("ni,nj,n->ij", inputs, inputs, chance * (1 - chance))
        step, before = numpy.linalg.solve(bend + numpy.diag(pulls), slope), loss(weights)
        while loss(weights - step) > before and abs(step).max() > 1e-6:
            step /= 2
        weights = weights - step
        if abs(step).max() < 1e-5:
            break
    return loss(weights), tuple(weights.round(4).tolist())


def fitted(cases: list[Evidence], right: list[bool]) -> Regression:
    """The temperature is found by golden-section search, on the scale of the model's scores."""
    import numpy

    usual = log(median([case.lags[-1] / 4 for case in cases if case.lags[-1] > 0] or [1]))

    def fit(place: float) -> tuple[float, Regression]:
        temperature = float(f"{exp(usual + place):.4g}")
        inputs = numpy.array([signs(case, temperature) for case in cases])
        loss, weights = _logistic(inputs, numpy.array(right, float))
        return loss + place**2 / 2, Regression(temperature, weights)

    far, other_end = -_TEMPERATURE_RANGE, _TEMPERATURE_RANGE
    place = far + _GOLDEN * (other_end - far)
    best = fit(place)
    while abs(other_end - far) > 0.1:
        trial_place = far + other_end - place
        if (trial := fit(trial_place))[0] < best[0]:
            other_end, place, best = place, trial_place, trial
        else:
            far, other_end = other_end, trial_place
    return best[1]


def are_right(gold: list[Sentence], parses: list[Sentence]) -> list[bool]:
    """Dependencies are right if all their heads are, and phrases if all their brackets are."""
    right = []

    def see(scored: Scored) -> None:
        ours, theirs = scored.gold_tree, scored.predicted_tree
        if isinstance(ours, DependencyTree) and isinstance(theirs, DependencyTree):
            right.append(ours.heads == theirs.heads)
        else:
            right.append(scored.correct == scored.gold == scored.predicted)

    score(gold, parses, Options(), Notes(), see)
    return right


def calibration(engine: Engine, dev: list[Sentence], most: int) -> Estimators:
    """From up to `most` evenly spread sentences."""
    size = min(len(dev), most)
    gold = [dev[i * len(dev) // size] for i in range(size)]
    finish = engine.finisher(Notes(), None)
    pipeline = engine.assembly.pipeline()
    ranker = Ranker(engine.spec, pipeline, 1, finish)
    readings = pipeline.readings([compose(unparsed(sentence)) for sentence in gold])

    def fit(tagged: bool) -> Regression:
        sentences = [unparsed(sentence) for sentence in gold]
        for sentence in sentences if tagged else ():
            forget_annotation(sentence, False)
        judged = [own[:2] for own in map(ranker.judged, map(compose, sentences), readings)]
        right = are_right(gold, [finish(parse) for parse, _ in judged])
        return fitted([evidence for _, evidence in judged], right)

    return Estimators(given=fit(False), tagged=fit(True))
