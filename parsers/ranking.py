"""N-best lists. A longer list begins with the shorter one, confidences and all."""

from collections.abc import Callable
from heapq import heappop, heappush
from math import exp

from treeconv.parsers.candidates import Candidates
from treeconv.parsers.confidence import RIVALS, Evidence, evidence_for
from treeconv.parsers.parts import Parts
from treeconv.parsers.pipeline import LONGEST
from treeconv.trees.dependencies import DependencyTree
from treeconv.trees.sentence import Sentence

# The last rank that a beam of each width fills. A wider beam never reorders a narrower one's ranks.
_BEAMS = {2: RIVALS, 5: 32, 21: 160, 51: 400, 101: 800, 200: 1600}
MAX_NBEST = max(_BEAMS)
_AS_IT_IS = -1  # no decision is overruled

Ranked = list[tuple[DependencyTree, float]]


class Ranker:
    """One thread's. Parses are the same if `finish` makes the same sentence of them."""

    def __init__(
        self, parts: Parts, beam: int | None, k: int, finish: Callable[[DependencyTree], Sentence]
    ) -> None:
        self.parts, self.k, self.finish = parts, k, finish
        self.pipelines = [parts.pipeline(beam)]  # the model's own search, and then the beams
        for last_rank, width in _BEAMS.items():
            width = max(width, parts.description["parser"]["beam"])
            self.pipelines.append(parts.pipeline(width, ranking=True))
            if last_rank >= k:
                break

    def judged(self, sentence: DependencyTree) -> tuple[DependencyTree, Evidence, list[Candidates]]:
        """The model's own parse, the evidence for it, and what each pipeline has found."""
        # The widest goes first, so that a lack of memory shows at once.
        searches = [Candidates(pipeline, sentence) for pipeline in self.pipelines[::-1]][::-1]
        parse, labelling = searches[0].parse(0)
        return parse, evidence_for(parse, labelling, searches[1]), searches

    def ranked(self, sentence: DependencyTree) -> Ranked:
        if not 0 < len(sentence) <= LONGEST:
            self.pipelines[0].parse([sentence])
            return [(sentence, float(not len(sentence)))]
        parse, evidence, searches = self.judged(sentence)
        estimator = self.parts.estimators[evidence.tagged]
        first = last = estimator.chance(evidence)
        found, rest = [(parse, first)], 0.999 * (1 - first)  # some is for unlisted parses
        for other, lag in self._by_lag(searches, estimator.temperature)[1:] if self.k > 1 else ():
            weight = first * exp(-lag)
            last = min(last, weight * rest / (weight + rest) if weight else 0)  # under both
            found.append((other, last))
            rest -= last
        return found

    def _by_lag(self, searches: list[Candidates], temperature: float) -> Ranked:
        """Different parses with their lags in log probability: the searches' sequences, and each of
        those with one decision of the labelling passes overruled.
        """
        found: dict[str, tuple[DependencyTree, float]] = {}
        waiting = [(0.0, 0, 0, _AS_IT_IS)]
        for number, last_rank in zip(range(1, len(searches)), _BEAMS, strict=False):
            scores = searches[number].scores
            for rank, score in enumerate(scores):
                heappush(waiting, ((scores[0] - score) / temperature, number, rank, _AS_IT_IS))
            while waiting and len(found) < min(last_rank, self.k):
                lag, search, rank, overruled = heappop(waiting)
                parse, labelling = searches[search].parse(rank, overruled)
                if (key := str(self.finish(parse))) in found:
                    continue
                found[key] = parse, lag
                for decision, margin in enumerate(labelling.margins * (overruled == _AS_IT_IS)):
                    heappush(waiting, (lag + margin, search, rank, decision))
        return [*found.values()]
