"""Train the parts of a converter that come before its parser, and attach the source trees."""

from collections import Counter
from collections.abc import Sequence
from random import Random

from treeconv.encoding.rule_sets import rules_for
from treeconv.encoding.streams import only_phrases
from treeconv.heads.finder import HeadRules
from treeconv.heads.samples import look_ahead
from treeconv.names import STRIPPABLE
from treeconv.notes import Notes
from treeconv.parsers.conversion.description import HEAD_WEIGHTS, SharedColumnSpec, SourceSpec
from treeconv.parsers.conversion.head_finder import HeadFinder
from treeconv.parsers.conversion.scheme_check import inventories_of
from treeconv.parsers.conversion.shared_columns import aligned_values
from treeconv.parsers.conversion.source_builder import SourceBuilder
from treeconv.parsers.training.conversion.pairs import Pair, columns_of
from treeconv.parsers.training.conversion.retokenizing import train_retokenizer
from treeconv.parsers.training.data import SourceParts
from treeconv.trees.dependencies import DependencyTree
from treeconv.trees.phrases import Tree
from treeconv.trees.sentence import Sentence
from treeconv.trees.transforms import strip

_FOLDS, _HEAD_EPOCHS = 8, 5
_HEAD_BITS = range(12, 19)
_FLOAT_BYTES = 4
_SOURCES_OF = {
    "LEMMA": ("LEMMA",),
    "UPOS": ("UPOS", "XPOS"),
    "XPOS": ("XPOS", "UPOS"),
    "FEATS": ("FEATS",),
}
_SHARED_COLUMN = 0.8  # the least share of words with the same value in a shared column
_SHARED_VALUE = 0.98  # and of the words with one source value, for it to be copied


def _reduced(source: Sentence) -> Sentence | None:
    """Return a source without what a parser's output usually lacks, or None if it has none."""
    if isinstance(source, Tree):
        notes = Notes()
        reduced = strip(source, STRIPPABLE, notes)
        return reduced if notes.counts else None
    assert isinstance(source, DependencyTree)
    words = source.copy()
    for number in range(1, len(words) + 1):
        words._set_cell(number, "feats", "_")
        words._set_cell(number, "deps", "_")
    return None if words.rows == source.rows else words


def _depths(target: DependencyTree) -> list[int]:
    """Return how far each word is beneath the root."""
    heads, depths = [0, *(head or 0 for head in target.heads)], {0: 0}
    for word in range(1, len(heads)):
        path = []
        while word not in depths:
            path.append(word)
            word = heads[word]
        for below in reversed(path):
            depths[below] = depths[heads[below]] + 1
    return [depths[word] for word in range(1, len(heads))]


class _Example:
    """A pair, with all that several steps need of it."""

    def __init__(self, pair: Pair) -> None:
        self.source, self.target = pair.source.sentence, pair.target.sentence
        self.ranges, self.reduced = pair.ranges(), _reduced(self.source)
        self.depths: list[int] = []  # in the target's dependencies, by source word
        if isinstance(self.source, Tree) and isinstance(self.target, DependencyTree):
            self.depths = [len(self.target) + 1] * len(self.source)
            for (first, last), depth in zip(self.ranges, _depths(self.target), strict=True):
                for word in range(first, last + 1):
                    self.depths[word] = min(self.depths[word], depth)

    def attached(self, builder: SourceBuilder) -> Sentence:
        """Return a copy of the target that has its source tree."""
        target = self.target.copy()
        target._source_tree = builder.build(self.source, self.ranges)
        if self.reduced is not None:
            target._source_tree.reduced = builder.build(self.reduced, self.ranges)
        return target


def _train_heads(examples: Sequence[_Example], rules: HeadRules, seed: int) -> HeadFinder:
    words = sum(len(example.source) for example in examples)
    bits = max(_HEAD_BITS[0], min(_HEAD_BITS[-1], (8 * words).bit_length()))
    finder, random = HeadFinder(rules, bytes(_FLOAT_BYTES << bits)), Random(seed)
    for _ in range(_HEAD_EPOCHS):
        for example in random.sample(examples, len(examples)):
            for tree in only_phrases(filter(None, (example.reduced, example.source))):
                finder.learn_from(tree, example.depths)
    return finder


def _shared_columns(targets: Sequence[Sentence]) -> tuple[SharedColumnSpec, ...]:
    """Return the target's columns that mostly hold the values of a source column."""
    rows, shared = [*map(columns_of, targets)], []
    for target_column, source_columns in _SOURCES_OF.items():
        for source_column in source_columns:
            values = Counter(
                both
                for words in rows
                for both in aligned_values(words, source_column, target_column)
            )
            seen: Counter[str] = Counter()
            for (value, _), times in values.items():
                seen[value] += times
            if sum(values[value, value] for value in seen) > _SHARED_COLUMN * seen.total():
                changed = (v for v, times in seen.items() if values[v, v] < _SHARED_VALUE * times)
                shared.append(
                    SharedColumnSpec(source_column, target_column, tuple(sorted(changed)))
                )
                break
    return tuple(shared)


def train_source_parts(
    pairs: Sequence[Pair], dev: Sequence[Pair], sources: Sequence[Sentence], seed: int
) -> tuple[SourceParts, list[Sentence], list[Sentence]]:
    """Return those parts, and the targets of `pairs` and of `dev` with their source trees.

    `sources` show the source's scheme. Each training tree gets its heads from a head finder that
    has not seen it, so that the parser learns how far to trust one.
    """
    examples, tables = [*map(_Example, pairs)], {}
    rules = finder = None
    if isinstance(sources[0], Tree):
        rules = rules_for(look_ahead(sources)[0], "auto")
        finder = HeadFinder(rules)
    builders = [SourceBuilder(finder)] * _FOLDS
    if rules and examples[0].depths:
        for fold in range(_FOLDS):
            others = [example for i, example in enumerate(examples) if i % _FOLDS != fold]
            builders[fold] = SourceBuilder(_train_heads(others, rules, seed))
        finder = _train_heads(examples, rules, seed)
        tables[HEAD_WEIGHTS] = finder.to_bytes()
    targets = [example.attached(builders[i % _FOLDS]) for i, example in enumerate(examples)]
    builder = SourceBuilder(finder)
    synthetic = sum(pair.is_synthetic for pair in pairs)
    spec = SourceSpec(
        "phrases" if rules else "dependencies",
        rules.text if rules else "",
        train_retokenizer(pairs),
        _shared_columns(targets),
        inventories_of(sources),
        len(pairs) - synthetic,
        synthetic,
    )
    held_out = [_Example(pair).attached(builder) for pair in dev]
    return SourceParts(spec, {**tables}), targets, held_out
