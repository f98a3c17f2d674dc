"""Give each word and each phrase of a parse the probability that it is right."""

from typing import NamedTuple

from treeconv.parsers.model.arc_estimators import ArcEstimators, RegressionPair
from treeconv.parsers.model.evidence import Evidence, probabilities
from treeconv.parsers.model.given import GIVEN_PHRASES
from treeconv.parsers.model.pipeline import CONSTRAINTS, EVIDENCE
from treeconv.trees.confidences import set_confidences
from treeconv.trees.dependencies import DependencyTree
from treeconv.trees.phrases import Tree
from treeconv.trees.sentence import Sentence


class Cases(NamedTuple):
    """The words or the phrases of one parse, as a regression takes them."""

    places: list[int]  # as `set_confidences` names them
    inputs: bytes


def evidence_of(parsed: DependencyTree) -> Evidence:
    evidence = parsed._meta[EVIDENCE]
    assert isinstance(evidence, Evidence)
    return evidence


def word_cases(evidence: Evidence, finished: Sentence) -> Cases:
    if isinstance(finished, Tree):
        return Cases(evidence.word_entries(finished), evidence.word_inputs())
    return Cases([*range(len(finished))], evidence.word_inputs())


def add_confidences(parsed: DependencyTree, finished: Sentence, estimators: ArcEstimators) -> None:
    """Write the confidences into the `finished` form of a parse. What was given gets 1."""

    def write(cases: Cases, pair: RegressionPair, sure: set[int]) -> None:
        regression = pair.tagged if evidence.has_predicted_tags else pair.given
        found = probabilities(regression, cases.inputs)
        if sure:
            found = [1 if at in sure else p for at, p in zip(cases.places, found, strict=True)]
        set_confidences(finished, cases.places, found)

    evidence, carried = evidence_of(parsed), parsed._meta
    constraints, phrases = carried.get(CONSTRAINTS), carried.get(GIVEN_PHRASES)
    sure = constraints.given_arcs() if constraints else set()
    write(word_cases(evidence, finished), estimators.words, sure)
    if isinstance(finished, Tree):
        sure = phrases.given_entries() if phrases else set()
        write(Cases(*evidence.phrase_inputs(finished)), estimators.phrases, sure)
