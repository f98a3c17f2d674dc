"""Estimate the probability that a parse is right, from a beam of competing parses and from the
uncertainty of the tagger and the labeller.
"""

from math import exp, log, log1p
from typing import NamedTuple

from treeconv.parsers.core.records import Record

RIVALS = 8  # the least width of that beam; model files depend on it
_SURE = 10.0  # log odds


class ConfidenceEvidence(NamedTuple):
    """What the confidence of one parse is computed from."""

    score_gaps: list[float]  # how far each sequence of the beam scores below the best
    agree: list[bool]  # whether each has the parse's heads
    words: int
    label_surprisal: float  # negative log probabilities
    tag_surprisal: float
    tagged: bool  # whether most tags are the tagger's


def _masses(evidence: ConfidenceEvidence, temperature: float) -> tuple[float, float, float]:
    """Return the softmax mass of the sequences that agree with the parse, of the others, and of the
    last one.
    """
    weights = [exp(-score_gap / temperature) for score_gap in evidence.score_gaps]
    agreeing = sum(weight for weight, agrees in zip(weights, evidence.agree, strict=True) if agrees)
    return agreeing, max(sum(weights) - agreeing, 0), weights[-1]


def regression_inputs(evidence: ConfidenceEvidence, temperature: float) -> list[float]:
    """Return the inputs of the logistic regression. Saved models depend on their order."""
    agreeing, others, last = _masses(evidence, temperature)
    outside = last * (len(evidence.score_gaps) >= RIVALS)
    odds = log(agreeing + exp(-_SURE)) - log(others + outside + exp(-_SURE))
    pairs = zip(evidence.score_gaps, evidence.agree, strict=True)
    rival = next((score_gap for score_gap, agrees in pairs if not agrees), evidence.score_gaps[-1])
    return [
        1.0,
        odds,
        log(evidence.words),
        log1p(rival / temperature),
        log1p(evidence.score_gaps[-1] / temperature),
        float(agreeing == 0),
        log1p(max(evidence.label_surprisal, 0)),
        log(max(evidence.label_surprisal, 0) + 0.01),
        log1p(max(evidence.tag_surprisal, 0)),
    ]


class Regression(Record, frozen=True, tag="regression"):
    """A logistic regression that turns the evidence for a parse into a probability."""

    temperature: float
    weights: tuple[float, ...]

    def chance(self, evidence: ConfidenceEvidence) -> float:
        pairs = zip(self.weights, regression_inputs(evidence, self.temperature), strict=True)
        return 1 / (1 + exp(-max(sum(weight * sign for weight, sign in pairs), -50)))


class Softmax(Record, frozen=True, tag="softmax"):
    """The confidence of a model without a regression: the parse's share of the beam's softmax mass.

    The trees outside the beam count as `doubt` further copies of its last sequence.
    """

    temperature: float
    doubt: float

    def chance(self, evidence: ConfidenceEvidence) -> float:
        agreeing, others, last = _masses(evidence, self.temperature)
        return (agreeing or last) / (
            agreeing + others + self.doubt * last * (len(evidence.score_gaps) > 1)
        )


class Estimators(Record, frozen=True):
    """A model's two confidence estimators: for sentences with given tags, and with
    predicted ones.
    """

    given: Regression | Softmax  # for sentences that come with their tags
    tagged: Regression | Softmax

    def __post_init__(self) -> None:
        sample = ConfidenceEvidence([0, 1], [True, False], 1, 0, 0, False)
        for estimator in (self.given, self.tagged):
            if not (estimator.temperature > 0 and 0 <= estimator.chance(sample) <= 1):
                raise ValueError("impossible confidences")


UNCALIBRATED = Estimators(Softmax(1, 0), Softmax(1, 0))
