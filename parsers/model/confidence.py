"""The chance that a parse is right, from a beam of its rivals and from its passes' doubts."""

from math import exp, log, log1p
from typing import NamedTuple

from treeconv.parsers.core.records import Record

RIVALS = 8  # the least width of that beam; model files depend on it
_SURE = 10.0  # log odds


class Evidence(NamedTuple):
    lags: list[float]  # of the beam's sequences, behind the best
    agree: list[bool]  # whether each has the parse's heads
    words: int
    label_doubt: float  # negative log probabilities
    tag_doubt: float
    tagged: bool  # whether most tags are the tagger's


def _masses(evidence: Evidence, temperature: float) -> tuple[float, float, float]:
    """The softmax weight of the agreeing sequences, of the others, and of the last one."""
    weights = [exp(-lag / temperature) for lag in evidence.lags]
    own = sum(weight for weight, agrees in zip(weights, evidence.agree, strict=True) if agrees)
    return own, max(sum(weights) - own, 0), weights[-1]


def signs(evidence: Evidence, temperature: float) -> list[float]:
    """The inputs of the logistic regression; model files depend on them."""
    own, others, last = _masses(evidence, temperature)
    outside = last * (len(evidence.lags) >= RIVALS)
    odds = log(own + exp(-_SURE)) - log(others + outside + exp(-_SURE))
    pairs = zip(evidence.lags, evidence.agree, strict=True)
    rival = next((lag for lag, agrees in pairs if not agrees), evidence.lags[-1])
    return [
        1.0,
        odds,
        log(evidence.words),
        log1p(rival / temperature),
        log1p(evidence.lags[-1] / temperature),
        float(own == 0),
        log1p(max(evidence.label_doubt, 0)),
        log(max(evidence.label_doubt, 0) + 0.01),
        log1p(max(evidence.tag_doubt, 0)),
    ]


class Regression(Record, frozen=True, tag="regression"):
    temperature: float
    weights: tuple[float, ...]

    def chance(self, evidence: Evidence) -> float:
        pairs = zip(self.weights, signs(evidence, self.temperature), strict=True)
        return 1 / (1 + exp(-max(sum(weight * sign for weight, sign in pairs), -50)))


class Softmax(Record, frozen=True, tag="softmax"):
    """For models without a regression: the parse's share of the beam, where the trees outside it
    count as `doubt` more of its last one.
    """

    temperature: float
    doubt: float

    def chance(self, evidence: Evidence) -> float:
        own, others, last = _masses(evidence, self.temperature)
        return (own or last) / (own + others + self.doubt * last * (len(evidence.lags) > 1))


class Estimators(Record, frozen=True):
    given: Regression | Softmax  # for sentences that come with their tags
    tagged: Regression | Softmax

    def __post_init__(self) -> None:
        sample = Evidence([0, 1], [True, False], 1, 0, 0, False)
        for own in (self.given, self.tagged):
            if not (own.temperature > 0 and 0 <= own.chance(sample) <= 1):
                raise ValueError("impossible confidences")


UNCALIBRATED = Estimators(Softmax(1, 0), Softmax(1, 0))
