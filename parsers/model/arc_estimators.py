"""The part of a model file that turns the evidence for an arc or a phrase into a probability."""

from treeconv.parsers.core.records import Record
from treeconv.parsers.model.evidence import INPUT_COUNT


class ArcRegression(Record, frozen=True):
    """A logistic regression over the inputs of `evidence.pyx`."""

    bias: float
    weights: tuple[float, ...]

    def __post_init__(self) -> None:
        if len(self.weights) != INPUT_COUNT:
            raise ValueError("impossible confidences")


class RegressionPair(Record, frozen=True):
    """The regressions for sentences with given tags, and with predicted ones."""

    given: ArcRegression
    tagged: ArcRegression


class ArcEstimators(Record, frozen=True):
    words: RegressionPair
    phrases: RegressionPair


# Weights much like these fit any treebank.
_ARCS = ArcRegression(
    5.3, (-0.65, 0, -0.1, -0.5, -0.33, -0.1, 0, -0.03, -0.03, 0, 0, -0.2, -0.03, -2.5)
)
_ARCS_OF_NETWORKS = ArcRegression(
    3.2, (-0.42, 0.1, -0.35, -0.55, -0.1, -0.12, 0, 0, -0.07, 0, -0.04, -0.26, -0.03, -2.5)
)
_SPINES = ArcRegression(
    3.8, (-0.35, 0, -0.15, -1.4, -0.1, -0.03, 0, -0.03, 0, -0.06, -0.13, -0.25, -0.1, -1)
)
_PHRASES = ArcRegression(
    4.4, (-0.6, 0, -0.05, -1.1, -0.23, -0.08, -0.04, 0, 0, 0, -0.1, 0.15, -0.9, 0)
)


def usual_estimators(has_phrases: bool, has_networks: bool) -> ArcEstimators:
    """Return the estimators for a model that has none of its own."""
    words = _SPINES if has_phrases else _ARCS_OF_NETWORKS if has_networks else _ARCS
    return ArcEstimators(RegressionPair(words, words), RegressionPair(_PHRASES, _PHRASES))
