"""Make n-best lists. A longer list begins with the shorter one, and has the same
confidences there.
"""

from collections.abc import Callable, Sequence
from heapq import heappop, heappush
from math import exp

from treeconv.parsers.core.layout import MAX_LENGTH
from treeconv.parsers.model.candidates import Candidates
from treeconv.parsers.model.confidence import RIVALS, UNCALIBRATED, ConfidenceEvidence
from treeconv.parsers.model.description import ModelSpec
from treeconv.parsers.model.pipeline import CONSTRAINTS, Pipeline
from treeconv.parsers.scorers.neural.interface import NetworkOutput
from treeconv.parsers.search.catalogue import make_beam
from treeconv.trees.dependencies import DependencyTree
from treeconv.trees.sentence import Sentence

# The last rank that a beam of each width fills. A wider beam never reorders a narrower one's ranks.
_BEAMS = {2: RIVALS, 5: 32, 21: 160, 51: 400, 101: 800, 200: 1600}
MAX_NBEST = max(_BEAMS)
_NONE_OVERRULED = -1  # no decision is overruled
_MODEL_SEARCH, _NARROWEST = 0, 1  # the places of the model's own search, and of the first beam

Ranked = list[tuple[DependencyTree, float]]


class Ranker:
    """Makes n-best lists on one thread.

    Two parses count as the same if `finish` turns them into the same sentence.
    """

    def __init__(
        self,
        spec: ModelSpec,
        pipeline: Pipeline,
        k: int,
        finish: Callable[[DependencyTree], Sentence],
    ) -> None:
        self.pipeline, self.k, self.finish = pipeline, k, finish
        self.estimators = spec.confidence or UNCALIBRATED
        self.searches, search_spec = [pipeline.search], spec.parser.search
        for last_rank, width in _BEAMS.items():
            self.searches.append(
                make_beam(search_spec, pipeline.search.guide, max(width, search_spec.width))
            )
            if last_rank >= k:
                break

    def parse_with_evidence(
        self, sentence: DependencyTree, network_outputs: Sequence[NetworkOutput]
    ) -> tuple[DependencyTree, ConfidenceEvidence, Candidates]:
        """Return the model's best parse, the evidence for its confidence, and all candidates."""
        searches = self.searches
        if self.pipeline.constrained_search and CONSTRAINTS in sentence._meta:
            searches = [self.pipeline.constrained_search, *searches[1:]]
        found = Candidates(self.pipeline, searches, sentence, network_outputs)
        parse, labelling = found.parse(_MODEL_SEARCH, 0)
        heads, scores = parse.heads, found.scores[_NARROWEST]
        evidence = ConfidenceEvidence(
            [scores[0] - score for score in scores],
            [found.heads(_NARROWEST, rank) == heads for rank in range(len(scores))],
            len(parse),
            -labelling.log_probability,
            -found.tagging.log_probability,
            2 * found.words_tagged > len(parse),
        )
        return parse, evidence, found

    def ranked(self, sentences: list[DependencyTree]) -> list[Ranked]:
        return [*map(self._ranked, sentences, self.pipeline.network_outputs(sentences))]

    def _ranked(self, sentence: DependencyTree, network_outputs: Sequence[NetworkOutput]) -> Ranked:
        if not 0 < len(sentence) <= MAX_LENGTH:
            self.pipeline.parse([sentence], [network_outputs])
            return [(sentence, float(not len(sentence)))]
        parse, evidence, searches = self.parse_with_evidence(sentence, network_outputs)
        estimator = self.estimators.tagged if evidence.tagged else self.estimators.given
        first = last = estimator.chance(evidence)
        found, rest = [(parse, first)], 0.999 * (1 - first)  # some is for unlisted parses
        for other, score_gap in (
            self._rank_by_gap(searches, estimator.temperature)[1:] if self.k > 1 else ()
        ):
            weight = first * exp(-score_gap)
            last = min(last, weight * rest / (weight + rest) if weight else 0)  # under both
            found.append((other, last))
            rest -= last
        return found

    def _rank_by_gap(self, searches: Candidates, temperature: float) -> Ranked:
        """Return distinct parses, each with its distance from the best in log probability.

        They come from the searches' sequences, and from each of those with one labelling decision
        changed to its second choice.
        """
        found: dict[str, tuple[DependencyTree, float]] = {}
        waiting = [(0.0, _MODEL_SEARCH, 0, _NONE_OVERRULED)]
        for number, last_rank in zip(range(_NARROWEST, len(self.searches)), _BEAMS, strict=False):
            scores = searches.scores[number]
            for rank, score in enumerate(scores):
                heappush(
                    waiting, ((scores[0] - score) / temperature, number, rank, _NONE_OVERRULED)
                )
            while waiting and len(found) < min(last_rank, self.k):
                score_gap, search, rank, overruled = heappop(waiting)
                parse, labelling = searches.parse(search, rank, overruled)
                if (key := str(self.finish(parse))) in found:
                    continue
                found[key] = parse, score_gap
                for decision, margin in enumerate(
                    labelling.margins * (overruled == _NONE_OVERRULED)
                ):
                    heappush(waiting, (score_gap + margin, search, rank, decision))
        return [*found.values()]
