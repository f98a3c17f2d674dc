"""Fit a model's confidence to how often its parses of the dev data are right."""

from collections.abc import Sequence
from math import exp, log
from statistics import median
from typing import TYPE_CHECKING, Any

from treeconv.eval.evaluation import Options, Scored, score
from treeconv.notes import Notes
from treeconv.parsers.features.normalizing import normalize_forms
from treeconv.parsers.model.confidence import (
    ConfidenceEvidence,
    Estimators,
    Regression,
    regression_inputs,
)
from treeconv.parsers.model.engine import Engine
from treeconv.parsers.model.finishing import finisher
from treeconv.parsers.model.inputs import copy_for_parsing, forget_annotation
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


def fit_logistic(
    inputs: "NDArray[Any]",
    right: "NDArray[Any]",
    usual: Sequence[float],
    strengths: Sequence[float],
) -> tuple[float, tuple[float, ...]]:
    """Fit a logistic regression by Newton's method. Return its loss and its weights.

    Each weight is pulled towards its `usual` value, with its own strength.
    """
    import numpy

    weights = prior = numpy.array(usual, float)
    pulls = numpy.array(strengths)

    def loss(trial: "NDArray[Any]") -> float:
        errors = numpy.logaddexp(0, (inputs * trial).sum(1) * (1 - 2 * right))
        return float(errors.sum() + (pulls * (trial - prior) ** 2).sum() / 2)

    for _ in range(50):
        chance = (1 + numpy.tanh((inputs * weights).sum(1) / 2)) / 2
        slope = numpy.einsum("ni,n->i", inputs, chance - right) + pulls * (weights - prior)
        bend = numpy.einsum("ni,nj->ij", inputs, inputs * (chance * (1 - chance))[:, None])
        step, before = numpy.linalg.solve(bend + numpy.diag(pulls), slope), loss(weights)
        while loss(weights - step) > before and abs(step).max() > 1e-6:
            step /= 2
        weights = weights - step
        if abs(step).max() < 1e-5:
            break
    return loss(weights), tuple(weights.round(4).tolist())


def fit_estimator(cases: list[ConfidenceEvidence], right: list[bool]) -> Regression:
    """Fit a confidence estimator. Its temperature is found by golden-section search."""
    import numpy

    usual = log(
        median([case.score_gaps[-1] / 4 for case in cases if case.score_gaps[-1] > 0] or [1])
    )

    def fit(place: float) -> tuple[float, Regression]:
        temperature = float(f"{exp(usual + place):.4g}")
        inputs = numpy.array([regression_inputs(case, temperature) for case in cases])
        loss, weights = fit_logistic(inputs, numpy.array(right, float), _PRIOR, _PULLS)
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


def are_right(gold: list[Sentence], parses: list[Sentence], labelled: bool = False) -> list[bool]:
    """Return, for each parse, whether all its brackets or all its heads are right.

    With `labelled`, the relations must be right too.
    """
    right = []

    def see(scored: Scored) -> None:
        ours, theirs = scored.gold_tree, scored.predicted_tree
        if isinstance(ours, DependencyTree) and isinstance(theirs, DependencyTree):
            heads = zip(ours.heads, theirs.heads, strict=True)
            has_heads = all(gold_head in (None, head) for gold_head, head in heads)
            right.append(has_heads and (not labelled or ours.labels == theirs.labels))
        else:
            right.append(scored.correct == scored.gold == scored.predicted)

    score(gold, parses, Options(), Notes(), see)
    return right


def calibration(engine: Engine, dev: list[Sentence], most: int) -> Estimators:
    """Fit the confidence estimators on up to `most` evenly spread dev sentences."""
    size = min(len(dev), most)
    gold = [dev[i * len(dev) // size] for i in range(size)]
    finish = finisher(engine.spec, Notes(), None)
    pipeline = engine.assembly.pipeline()
    ranker = Ranker(engine.spec, pipeline, 1, finish)
    network_outputs = pipeline.network_outputs(
        [normalize_forms(copy_for_parsing(sentence)) for sentence in gold]
    )

    def fit(tagged: bool) -> Regression:
        sentences = [copy_for_parsing(sentence) for sentence in gold]
        for sentence in sentences if tagged else ():
            forget_annotation(sentence, False)
        parse_with_evidence = [
            result[:2]
            for result in map(
                ranker.parse_with_evidence, map(normalize_forms, sentences), network_outputs
            )
        ]
        parses = [finish(parse) for parse, _ in parse_with_evidence]
        right = are_right(gold, parses, labelled=engine.spec.source is not None)
        return fit_estimator([evidence for _, evidence in parse_with_evidence], right)

    tagged = fit(True)
    return Estimators(given=tagged if engine.spec.source else fit(False), tagged=tagged)
