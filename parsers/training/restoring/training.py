"""From gold trees, and a parser's versions of them, to the restorer's description and tables."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from random import Random
from typing import TypeAlias

from msgspec.structs import replace

from treeconv.heads.finder import HeadRules
from treeconv.notes import Notes, Progress
from treeconv.parsers.core.noise import Noise
from treeconv.parsers.core.records import Tables
from treeconv.parsers.passes.classifier import Choices
from treeconv.parsers.passes.description import ClassifierSpec
from treeconv.parsers.passes.restoring.clues import templates
from treeconv.parsers.passes.restoring.description import (
    NEVER,
    Inventory,
    JudgeSpec,
    RestorerSpec,
    plain_label,
)
from treeconv.parsers.passes.restoring.walk import Walk
from treeconv.parsers.scorers.linear.learner import Learner
from treeconv.parsers.training.classifiers import CountingClassifier, LinearClassifier
from treeconv.parsers.training.passes import shuffled_batches, table_bits
from treeconv.parsers.training.restoring.annotation import (
    Annotation,
    annotation_of,
    inventory_of,
)
from treeconv.parsers.training.restoring.judges import Census, Student
from treeconv.parsers.training.restoring.lessons import Lesson, linked_labels, teach
from treeconv.trees.phrases import Tree
from treeconv.trees.transforms import strip

Parser: TypeAlias = Callable[[Sequence[Tree]], Iterable[Tree]]

_NO_TARGET, _UNKNOWN_TARGET = 0, -1
_EPOCHS = 4
_RATE, _DROPOUT = 0.07, 0.1
_ROOM, _MOST_BITS = 2, 20
_CLOSED_FROM = 100  # how often a key must be seen before it can count as hopeless
_FILLER_FROM, _FILLER_ABOVE = 3, 0.6  # how often a label was an antecedent, and in what share
_BARE = 0.5  # the share of sentences that are also taught without functions
_LEAST_CHANCE = 0.4  # F1 gains from a guess whose chance is above half of F1


class _Course:
    """The lessons for one treebank."""

    def __init__(self, trees: Sequence[Tree], rules: HeadRules) -> None:
        self.annotations = [*map(annotation_of, trees)]
        self.inventory, shapes = inventory_of(self.annotations)
        self.shapes = {shape: number for number, shape in enumerate(shapes)}
        self.functions = {name: number for number, name in enumerate(self.inventory.functions)}
        self.walk = Walk(self.inventory, rules)

    def lessons(self, trees: Sequence[Tree], parse: Parser, random: Random) -> Iterator[Lesson]:
        outliner = self.walk.outliner
        for tree, parsed, annotation in zip(trees, parse(trees), self.annotations, strict=True):
            gold = Lesson(outliner, tree)
            views = [gold, Lesson(outliner, parsed)]
            if random.random() < _BARE:
                bare = strip(random.choice((tree, parsed)), ["functions"], Notes())
                views.append(Lesson(outliner, bare))
            for lesson in views:
                self._answer(lesson, gold, annotation)
                yield lesson

    def _answer(self, lesson: Lesson, gold: Lesson, annotation: Annotation) -> None:
        """What belongs to a phrase that the lesson's tree lacks is left out."""
        tops = {own.top: len(lesson) + i for i, own in enumerate(annotation.fragments)}

        def identity(node: int | None) -> int:
            if node is None:
                return _NO_TARGET
            return tops.get(node) or lesson.counterpart(gold, node) or _UNKNOWN_TARGET

        for own in annotation.fragments:
            if own.shape in self.shapes and (phrase := lesson.counterpart(gold, own.parent)):
                nodes = self.inventory.fragments[kind := self.shapes[own.shape]]
                places = [i for i, node in enumerate(nodes) if node.bearer != NEVER]
                targets = [identity(own.antecedents.get(place)) for place in places]
                # With the antecedent's index on its own label, it can stand in for that.
                chain = [own.antecedents[i] for i, at in own.bearers.items() if at == 0]
                name = identity(chain[0]) if chain else _UNKNOWN_TARGET
                name = tops[own.top] if name == _UNKNOWN_TARGET else name
                lesson.add_fragment(phrase, own.position, kind, name, targets)
        known = (edge for edge in annotation.edges if edge[1] in self.functions)
        for child, function, parent in sorted(known, key=lambda edge: self.functions[edge[1]]):
            if phrase := lesson.counterpart(gold, parent):
                lesson.add_edge(phrase, self.functions[function], identity(child))


def _parts(inventory: Inventory) -> tuple[tuple[int, ...], ...]:
    """Fragments share a column for their words, and one for those with their category."""
    columns: dict[object, int] = {}
    found = []
    for nodes in inventory.fragments:
        words = tuple(node.word for node in nodes if node.word)
        keys = words, (words, plain_label(nodes[0])[0]), nodes
        found.append(tuple(columns.setdefault(key, len(columns)) for key in keys))
    return tuple(found)


class _Layer:
    """One judge in training."""

    def __init__(self, name: str, classes: int, parts: tuple[tuple[int, ...], ...] = ()) -> None:
        self.name, self.classes, self.parts = name, classes, parts
        self.counter = CountingClassifier(classes)
        self.census = Census(self.counter)

    def student(self, words: int, hopeless: float, noise: Noise) -> Student:
        """Once the census is complete."""
        self.keys = self.census.keys(_CLOSED_FROM, hopeless)
        self.choices = self.counter.common(1, 0)
        choices = Choices(self.classes, self.choices, self.parts)
        bits = min(table_bits(words, _ROOM), _MOST_BITS)
        self.learners = [
            Learner(
                *(templates(name), columns, bits, noise),
                method="adagrad",
                logistic=True,
                rate=_RATE,
                dropout=_DROPOUT,
            )
            for name, columns in (("sites", 1), ("sites", choices.columns), ("links", 1))
        ]
        sites, kinds, links = self.learners
        return Student(sites, LinearClassifier(choices, kinds), links, *self.keys)

    def finished(self, tables: Tables) -> JudgeSpec:
        scorers = []
        for learner, part in zip(self.learners, ("sites", "kinds", "links"), strict=True):
            scorer, tables[f"{part} of {self.name}"] = learner.averaged(f"{part} of {self.name}")
            scorers.append(scorer)
        sites, kinds, links = scorers
        classifier = ClassifierSpec(
            kinds.table, self.classes, self.choices, (kinds,), parts=self.parts
        )
        return JudgeSpec(sites, classifier, links, *self.keys, _LEAST_CHANCE)


def _layers(course: _Course) -> list[_Layer | None]:
    return [
        _Layer("empties", len(course.shapes), _parts(course.inventory)) if course.shapes else None,
        _Layer("edges", len(course.functions)) if course.functions else None,
    ]


def _fillers(course: _Course, lessons: list[Lesson]) -> tuple[int, ...]:
    """The keys of the labels that are mostly antecedents."""
    empties, edges = (layer.census if layer else None for layer in _layers(course))
    counts = linked_labels(course.walk, lessons, empties, edges)
    return tuple(
        key
        for key, (seen, linked) in sorted(counts.items())
        if linked >= max(_FILLER_FROM, _FILLER_ABOVE * seen)
    )


def train_restorer(
    trees: Sequence[Tree],
    parse: Parser,
    rules: HeadRules,
    hopeless: float,
    seed: int,
    progress: Progress,
) -> tuple[RestorerSpec | None, Tables]:
    """None if there is nothing to restore. `parse` should err as the finished parser will."""
    course, random, noise = _Course(trees, rules), Random(seed), Noise(seed)
    inventory = course.inventory
    if not (inventory.fragments or inventory.functions):
        return None, {}
    lessons = [*course.lessons(trees, parse, random)]
    inventory = replace(inventory, fillers=_fillers(course, lessons))
    walk, words, layers = Walk(inventory, rules), sum(map(len, trees)), _layers(course)
    empties, edges = (layer.census if layer else None for layer in layers)
    teach(walk, lessons, empties, edges, Noise(seed))  # only now, as some keys name the fillers
    first, second = (layer.student(words, hopeless, noise) if layer else None for layer in layers)
    for batch in progress.track("restoring", shuffled_batches(lessons, _EPOCHS, random)):
        teach(walk, batch, first, second, noise)
    tables: Tables = {}
    judges = (layer.finished(tables) if layer else None for layer in layers)
    return RestorerSpec(inventory, *judges), tables
