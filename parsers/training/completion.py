"""Guess the missing parts of partial trees, with a parser that has learnt from the given parts."""

from collections.abc import Sequence
from functools import partial
from itertools import combinations
from math import ceil

from treeconv.notes import Notes, Progress
from treeconv.parsers.model.engine import Engine
from treeconv.parsers.model.given import takes_constraints
from treeconv.parsers.model.requests import Request
from treeconv.parsers.systems.catalogue import FOR_CROSSING, FOR_PROJECTIVE
from treeconv.parsers.training.data import Guess, TrainingData
from treeconv.parsers.training.epochs import Training
from treeconv.parsers.training.settings import CROSSING, Settings
from treeconv.trees.dependencies import DependencyTree
from treeconv.trees.phrases import Tree
from treeconv.trees.sentence import Sentence
from treeconv.trees.unfinished import is_partial

# The rounds if all trees are partial, and the epochs of each. Phrases are found a few at a time.
_FOR_ARCS, _FOR_PHRASES = (1, 6), (6, 2)
_SAMPLE = 1000  # sentences


def _has_crossing_parts(sentence: Sentence) -> bool:
    if isinstance(sentence, Tree):
        return not sentence.is_continuous
    assert isinstance(sentence, DependencyTree)
    arcs = sorted(
        (min(word, head), max(word, head))
        for word, head in enumerate(sentence.heads, 1)
        if head is not None
    )
    return any(a < c < b < d for (a, b), (c, d) in combinations(arcs, 2))


def _completed(sentences: Sequence[Sentence], engine: Engine) -> list[Sentence]:
    request = Request(keep_arcs=True, is_training=True)
    parses = engine.parsed(filter(is_partial, sentences), request, Notes())
    return [_with_structure(each, next(parses)) if is_partial(each) else each for each in sentences]


def _with_structure(given: Sentence, parse: Sentence) -> Sentence:
    """Return the whole tree. In dependencies, it gets none of the parse's other columns."""
    if isinstance(given, DependencyTree) and isinstance(parse, DependencyTree):
        whole = given.copy()
        for number, (head, label) in enumerate(zip(parse.heads, parse.labels, strict=True), 1):
            whole._set_head(number, head or 0)
            whole._set_cell(number, "label", label)
        return whole
    return parse


def _draft(sentences: list[Sentence], settings: Settings, guess: Guess | None) -> Engine:
    data = TrainingData(sentences, [], settings, Notes(), Progress(), needs_dev=False, guess=guess)
    *_, last = Training(data, Notes(), Progress(), is_draft=True).run(data.config.templates)
    return last.engine


def guesser_for(settings: Settings, progress: Progress) -> Guess:
    """Return the function that completes the partial trees of a training with these settings."""

    def guess(sentences: list[Sentence]) -> list[Sentence]:
        if (start := settings.starting_model) and takes_constraints(start.spec):
            return _completed(sentences, start.engine)
        progress.say("training a first parser, to guess what is missing")
        sample = sentences[:: len(sentences) // _SAMPLE + 1]
        # Most crossings involve a part that is missing.
        is_crossing = sum(map(_has_crossing_parts, sample)) > CROSSING / 2 * len(sample)
        rounds, epochs = _FOR_PHRASES if isinstance(sentences[0], Tree) else _FOR_ARCS
        draft = Settings(
            system=FOR_CROSSING if is_crossing else FOR_PROJECTIVE,
            heads=settings.heads,
            epochs=epochs,
            seed=settings.seed,
        )
        engine = _draft(sentences, draft, None)
        for _ in range(1, ceil(rounds * sum(map(is_partial, sentences)) / len(sentences))):
            engine = _draft(sentences, draft, partial(_completed, engine=engine))
        return _completed(sentences, engine)

    return guess
