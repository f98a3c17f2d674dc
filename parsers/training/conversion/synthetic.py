"""Make source trees for the target sentences that the source treebank lacks.

A parser's trees would do, but a converter that learns from them learns to distrust its source. So
they only start a back-translation (Sennrich, Haddow and Birch 2016): a first converter turns the
source treebank into the target's scheme, and from those pairs a second one learns the way back. Its
source trees agree with the target trees that they are made from.
"""

from collections.abc import Iterable, Sequence
from typing import TypeVar

from treeconv.notes import Notes, Progress
from treeconv.parsers.model.converter import Converter
from treeconv.parsers.model.engine import Engine
from treeconv.parsers.model.requests import Request
from treeconv.parsers.training.conversion.pairs import Pair, distinct_words, pair_of
from treeconv.parsers.training.conversion.source_parts import train_source_parts
from treeconv.parsers.training.conversion.source_words import SourceWords
from treeconv.parsers.training.settings import Settings
from treeconv.parsers.training.train import train_model
from treeconv.trees.sentence import Sentence

_S = TypeVar("_S", bound=Sentence)
_ENOUGH_WORDS = 20_000  # of pairs, from which the way back is learnt from those alone
_PARSER_WORDS = 500_000  # the most words of the source that its parser learns from
_CONVERTED_WORDS = 150_000  # and that the first converter converts


def _sample(sentences: Sequence[_S], most_words: int) -> list[_S]:
    """Return evenly spread sentences with at most about this many words."""
    count = min(len(sentences), len(sentences) * most_words // (sum(map(len, sentences)) or 1) + 1)
    return [sentences[i * len(sentences) // count] for i in range(count)]


def _pairs(sources: Iterable[Sentence], targets: Iterable[Sentence]) -> list[Pair]:
    pairs = (pair_of(*both, is_synthetic=True) for both in zip(sources, targets, strict=True))
    return [*filter(None, pairs)]


def _reversed(pairs: Iterable[Pair]) -> list[Pair]:
    return [Pair(pair.target, pair.source, pair.is_synthetic) for pair in pairs]


def _request(engine: Engine) -> Request:
    return Request(restore=engine.spec.restorer is not None)


class BackTranslation:
    """Trains the models that make synthetic pairs. They are thrown away afterwards."""

    def __init__(self, settings: Settings, progress: Progress) -> None:
        self.settings = Settings(
            preset="fast", epochs=min(settings.epochs or 6, 6), seed=settings.seed
        )
        self.progress = progress

    def synthetic_pairs(
        self,
        pairs: Sequence[Pair],
        unpaired_targets: Sequence[Sentence],
        sources: Sequence[Sentence],
    ) -> list[Pair]:
        """Return a pair for each unpaired target. `sources` includes those of `pairs`."""
        backward_pairs = _reversed(pairs)
        if distinct_words(pairs) < _ENOUGH_WORDS:
            self.progress.say("training a parser of the source, to annotate the target's words")
            parsed = self._parsed(unpaired_targets, sources)
            self.progress.say("training a first converter, to convert the source")
            paired = {id(pair.source.sentence) for pair in pairs}
            others = _sample([s for s in sources if id(s) not in paired], _CONVERTED_WORDS)
            converted = self._converted(others, [*pairs, *parsed])
            backward_pairs += _pairs(converted, others)
        self.progress.say("training a converter for the way back, to give the target its sources")
        return _pairs(self._converted(unpaired_targets, backward_pairs), unpaired_targets)

    def _parsed(self, targets: Sequence[Sentence], sources: Sequence[Sentence]) -> list[Pair]:
        sources = _sample(sources, _PARSER_WORDS)
        parser = train_model(sources, [], self.settings, Notes(), Progress(), needs_dev=False)
        words = map(SourceWords(sources, targets).words_of, targets)
        return _pairs(parser.parsed(words, _request(parser), Notes()), targets)

    def _converted(self, sentences: Sequence[Sentence], pairs: Sequence[Pair]) -> list[Sentence]:
        """Train a converter on the pairs, and convert the sentences with it."""
        if not (sentences and pairs):
            return []
        sources = [pair.source.sentence for pair in pairs]
        parts, targets, _ = train_source_parts(pairs, [], sources, self.settings.seed)
        engine = train_model(
            targets, [], self.settings, Notes(), Progress(), source=parts, needs_dev=False
        )
        return [*Converter(engine, _request(engine), Notes()).converted(sentences)]
