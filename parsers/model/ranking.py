"""N-best lists. A longer list begins with the shorter one, confidences and all."""

from collections.abc import Callable, Sequence
from heapq import heappop, heappush
from math import exp

from treeconv.parsers.core.layout import MAX_LENGTH
from treeconv.parsers.model.candidates import Candidates
from treeconv.parsers.model.confidence import RIVALS, UNCALIBRATED, Evidence
from treeconv.parsers.model.description import ModelSpec
from treeconv.parsers.model.pipeline import Pipeline
from treeconv.parsers.scorers.neural.interface import Reading
from treeconv.parsers.search.catalogue import make_beam
from treeconv.trees.dependencies import DependencyTree
from treeconv.trees.sentence import Sentence

# The last rank that a beam of each width fills. A wider beam never reorders a narrower one's ranks.
_BEAMS = {2: RIVALS, 5: 32, 21: 160, 51: 400, 101: 800, 200: 1600}
MAX_NBEST = max(_BEAMS)
_AS_IT_IS = -1  # no decision is overruled
_OWN, _NARROWEST = 0, 1  # the places of the model's own search, and of the first beam

Ranked = list[tuple[DependencyTree, float]]


class Ranker:
    """One thread's. Parses are the same if `finish` makes the same sentence of them."""

    def __init__(
        self,
        spec: ModelSpec,
        pipeline: Pipeline,
        k: int,
        finish: Callable[[DependencyTree], Sentence],
    ) -> None:
        self.pipeline, self.k, self.finish = pipeline, k, finish
        self.estimators = spec.confidence or UNCALIBRATED
        self.searches, own = [pipeline.search], spec.parser.search
        for last_rank, width in _BEAMS.items():
            self.searches.append(make_beam(own, pipeline.search.guide, max(width, own.width)))
            if last_rank >= k:
                break

    def judged(
        self, sentence: DependencyTree, readings: Sequence[Reading]
    ) -> tuple[DependencyTree, Evidence, Candidates]:
        """The model's own parse, the evidence for it, and what the searches have found."""
        found = Candidates(self.pipeline, self.searches, sentence, readings)
        parse, labelling = found.parse(_OWN, 0)
        heads, scores = parse.heads, found.scores[_NARROWEST]
        evidence = Evidence(
            [scores[0] - score for score in scores],
            [found.heads(_NARROWEST, rank) == heads for rank in range(len(scores))],
            len(parse),
            -labelling.log_probability,
            -found.tagging.log_probability,
            2 * found.words_tagged > len(parse),
        )
        return parse, evidence, found

    def ranked(self, sentences: list[DependencyTree]) -> list[Ranked]:
        return [*map(self._ranked, sentences, self.pipeline.readings(sentences))]

    def _ranked(self, sentence: DependencyTree, readings: Sequence[Reading]) -> Ranked:
        if not 0 < len(sentence) <= MAX_LENGTH:
            self.pipeline.parse([sentence], [readings])
            return [(sentence, float(not len(sentence)))]
        parse, evidence, searches = self.judged(sentence, readings)
        estimator = self.estimators.tagged if evidence.tagged else self.estimators.given
        first = last = estimator.chance(evidence)
        found, rest = [(parse, first)], 0.999 * (1 - first)  # some is for unlisted parses
        for other, lag in self._by_lag(searches, estimator.temperature)[1:] if self.k > 1 else ():
            weight = first * exp(-lag)
            last = min(last, weight * rest / (weight + rest) if weight else 0)  # under both
            found.append((other, last))
            rest -= last
        return found

    def _by_lag(self, searches: Candidates, temperature: float) -> Ranked:
        """Different parses with their lags in log probability: the searches' sequences, and each of
        those with one decision of the labelling passes overruled.
        """
        found: dict[str, tuple[DependencyTree, float]] = {}
        waiting = [(0.0, _OWN, 0, _AS_IT_IS)]
        for number, last_rank in zip(range(_NARROWEST, len(self.searches)), _BEAMS, strict=False):
            scores = searches.scores[number]
            for rank, score in enumerate(scores):
                heappush(waiting, ((scores[0] - score) / temperature, number, rank, _AS_IT_IS))
            while waiting and len(found) < min(last_rank, self.k):
                lag, search, rank, overruled = heappop(waiting)
                parse, labelling = searches.parse(search, rank, overruled)
                if (key := str(self.finish(parse))) in found:
                    continue
                found[key] = parse, lag
                for decision, margin in enumerate(labelling.margins * (overruled == _AS_IT_IS)):
                    heappush(waiting, (lag + margin, search, rank, decision))
        return [*found.values()]
