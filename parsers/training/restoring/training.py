"""Train the restorer on gold trees and on a parser's versions of them."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from random import Random
from typing import TypeAlias

from msgspec.structs import replace

from treeconv.heads.finder import HeadRules
from treeconv.notes import Notes, Progress
from treeconv.parsers.core.random_state import RandomState
from treeconv.parsers.core.records import Tables
from treeconv.parsers.passes.classifier import Choices
from treeconv.parsers.passes.description import ClassifierSpec
from treeconv.parsers.passes.restoring.description import (
    NEVER,
    Inventory,
    RestorerSpec,
    TraceClassifierSpec,
    plain_label,
)
from treeconv.parsers.passes.restoring.site_features import templates
from treeconv.parsers.passes.restoring.walk import Walk
from treeconv.parsers.scorers.linear.learner import Learner
from treeconv.parsers.training.batches import shuffled_batches
from treeconv.parsers.training.classifiers import CountingClassifier, LinearClassifier
from treeconv.parsers.training.passes import table_bits
from treeconv.parsers.training.restoring.annotation import (
    Annotation,
    annotation_of,
    inventory_of,
)
from treeconv.parsers.training.restoring.examples import RestoringExample, learn_from, linked_labels
from treeconv.parsers.training.restoring.trainers import CandidateCounts, TraceClassifierTrainer
from treeconv.trees.phrases import Tree
from treeconv.trees.transforms import strip

Parser: TypeAlias = Callable[[Sequence[Tree]], Iterable[Tree]]

_NO_TARGET, _UNKNOWN_TARGET = 0, -1
_EPOCHS = 4
_RATE, _DROPOUT = 0.07, 0.1
_WEIGHTS_PER_WORD, _MOST_BITS = 2, 20
_CLOSED_FROM = 100  # how often a key must be seen before it can be pruned
_FILLER_FROM, _FILLER_ABOVE = 3, 0.6  # how often a label was an antecedent, and in what share
_BARE = 0.5  # the share of sentences that are also taught without functions
_LEAST_CHANCE = 0.4  # F1 gains from a guess whose chance is above half of F1


class _ExampleMaker:
    """Makes the training examples of one treebank."""

    def __init__(self, trees: Sequence[Tree], rules: HeadRules) -> None:
        self.annotations = [*map(annotation_of, trees)]
        self.inventory, shapes = inventory_of(self.annotations)
        self.shapes = {shape: number for number, shape in enumerate(shapes)}
        self.functions = {name: number for number, name in enumerate(self.inventory.functions)}
        self.walk = Walk(self.inventory, rules)

    def examples(
        self, trees: Sequence[Tree], parse: Parser, random: Random
    ) -> Iterator[RestoringExample]:
        tree_builder = self.walk.tree_builder
        for tree, parsed, annotation in zip(trees, parse(trees), self.annotations, strict=True):
            gold = RestoringExample(tree_builder, tree)
            views = [gold, RestoringExample(tree_builder, parsed)]
            if random.random() < _BARE:
                bare = strip(random.choice((tree, parsed)), ["functions"], Notes())
                views.append(RestoringExample(tree_builder, bare))
            for example in views:
                self._answer(example, gold, annotation)
                yield example

    def _answer(
        self, example: RestoringExample, gold: RestoringExample, annotation: Annotation
    ) -> None:
        """Give an example its gold additions, but none that belong to a phrase which its tree
        lacks.
        """
        tops = {fragment.top: len(example) + i for i, fragment in enumerate(annotation.fragments)}

        def identity(node: int | None) -> int:
            if node is None:
                return _NO_TARGET
            return tops.get(node) or example.counterpart(gold, node) or _UNKNOWN_TARGET

        for fragment in annotation.fragments:
            if fragment.shape in self.shapes and (
                phrase := example.counterpart(gold, fragment.parent)
            ):
                nodes = self.inventory.fragments[kind := self.shapes[fragment.shape]]
                places = [i for i, node in enumerate(nodes) if node.indexed_node != NEVER]
                targets = [identity(fragment.antecedents.get(place)) for place in places]
                # With the antecedent's index on its own label, it can stand in for that.
                chain = [fragment.antecedents[i] for i, at in fragment.bearers.items() if at == 0]
                name = identity(chain[0]) if chain else _UNKNOWN_TARGET
                name = tops[fragment.top] if name == _UNKNOWN_TARGET else name
                example.add_fragment(phrase, fragment.position, kind, name, targets)
        known = (edge for edge in annotation.edges if edge[1] in self.functions)
        for child, function, parent in sorted(known, key=lambda edge: self.functions[edge[1]]):
            if phrase := example.counterpart(gold, parent):
                example.add_edge(phrase, self.functions[function], identity(child))


def _parts(inventory: Inventory) -> tuple[tuple[int, ...], ...]:
    """Return the score columns of each fragment.

    Fragments with the same words share one, and those that also have the same category another.
    """
    columns: dict[object, int] = {}
    found = []
    for nodes in inventory.fragments:
        words = tuple(node.word for node in nodes if node.word)
        keys = words, (words, plain_label(nodes[0])[0]), nodes
        found.append(tuple(columns.setdefault(key, len(columns)) for key in keys))
    return tuple(found)


class _Layer:
    """Trains the classifiers for empty elements, or those for secondary edges."""

    def __init__(self, name: str, classes: int, parts: tuple[tuple[int, ...], ...] = ()) -> None:
        self.name, self.classes, self.parts = name, classes, parts
        self.counter = CountingClassifier(classes)
        self.candidate_counts = CandidateCounts(self.counter)

    def make_trainer(
        self, words: int, prune_threshold: float, random_state: RandomState
    ) -> TraceClassifierTrainer:
        """Return the trainer. Call this once the candidates have been counted."""
        self.keys = self.candidate_counts.keys(_CLOSED_FROM, prune_threshold)
        self.choices = self.counter.common(1, 0)
        choices = Choices(self.classes, self.choices, self.parts)
        bits = min(table_bits(words, _WEIGHTS_PER_WORD), _MOST_BITS)
        self.learners = [
            Learner(
                *(templates(name), columns, bits, random_state),
                method="adagrad",
                logistic=True,
                rate=_RATE,
                dropout=_DROPOUT,
            )
            for name, columns in (("sites", 1), ("sites", choices.columns), ("links", 1))
        ]
        sites, kinds, links = self.learners
        return TraceClassifierTrainer(sites, LinearClassifier(choices, kinds), links, *self.keys)

    def finished(self, tables: Tables) -> TraceClassifierSpec:
        scorers = []
        for learner, part in zip(self.learners, ("sites", "kinds", "links"), strict=True):
            scorer, tables[f"{part} of {self.name}"] = learner.averaged(f"{part} of {self.name}")
            scorers.append(scorer)
        sites, kinds, links = scorers
        classifier = ClassifierSpec(
            kinds.table, self.classes, self.choices, (kinds,), parts=self.parts
        )
        return TraceClassifierSpec(sites, classifier, links, *self.keys, _LEAST_CHANCE)


def _layers(maker: _ExampleMaker) -> list[_Layer | None]:
    return [
        _Layer("empties", len(maker.shapes), _parts(maker.inventory)) if maker.shapes else None,
        _Layer("edges", len(maker.functions)) if maker.functions else None,
    ]


def _fillers(maker: _ExampleMaker, examples: list[RestoringExample]) -> tuple[int, ...]:
    """Return the keys of the labels that are mostly antecedents."""
    empties, edges = (layer.candidate_counts if layer else None for layer in _layers(maker))
    counts = linked_labels(maker.walk, examples, empties, edges)
    return tuple(
        key
        for key, (seen, linked) in sorted(counts.items())
        if linked >= max(_FILLER_FROM, _FILLER_ABOVE * seen)
    )


def train_restorer(
    trees: Sequence[Tree],
    parse: Parser,
    rules: HeadRules,
    prune_threshold: float,
    seed: int,
    progress: Progress,
) -> tuple[RestorerSpec | None, Tables]:
    """Return the restorer's description and tables; the description is None if there is nothing to
    restore.

    `parse` should make errors like those of the finished parser.
    """
    maker, random, random_state = _ExampleMaker(trees, rules), Random(seed), RandomState(seed)
    inventory = maker.inventory
    if not (inventory.fragments or inventory.functions):
        return None, {}
    examples = [*maker.examples(trees, parse, random)]
    inventory = replace(inventory, fillers=_fillers(maker, examples))
    walk, words, layers = Walk(inventory, rules), sum(map(len, trees)), _layers(maker)
    empties, edges = (layer.candidate_counts if layer else None for layer in layers)
    learn_from(
        walk, examples, empties, edges, RandomState(seed)
    )  # only now, as some keys name the fillers
    first, second = (
        layer.make_trainer(words, prune_threshold, random_state) if layer else None
        for layer in layers
    )
    for batch in progress.track("restoring", shuffled_batches(examples, _EPOCHS, random)):
        learn_from(walk, batch, first, second, random_state)
    tables: Tables = {}
    judges = (layer.finished(tables) if layer else None for layer in layers)
    return RestorerSpec(inventory, *judges), tables
