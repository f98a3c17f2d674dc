"""Train the passes that a treebank calls for, each by its own plan."""

from collections.abc import Mapping, Sequence
from math import log2
from random import Random
from typing import TypeVar

from msgspec.structs import replace

from treeconv.notes import Progress
from treeconv.parsers.core.noise import Noise
from treeconv.parsers.core.records import Tables
from treeconv.parsers.features.examples import Example
from treeconv.parsers.features.models import built_in
from treeconv.parsers.model.assembly import make_classifier
from treeconv.parsers.passes.base import Pass
from treeconv.parsers.passes.catalogue import PASSES
from treeconv.parsers.passes.classifier import Choices, Classifier
from treeconv.parsers.passes.description import ClassifierSpec, Context, Material, Plan, Stage
from treeconv.parsers.scorers.catalogue import ScorerFactory, Shared
from treeconv.parsers.scorers.description import LinearSpec, ShortcutSpec
from treeconv.parsers.scorers.linear.learner import Learner
from treeconv.parsers.training.classifiers import CountingClassifier, LinearClassifier, guess, teach
from treeconv.parsers.training.settings import Recipe

_T = TypeVar("_T")
_FOLDS = 4
_RATE, _DROPOUT = 0.1, 0.1
_QUICK_RATE, _QUICK_BITS = 0.2, 18  # of a shortcut, whose weights stay in a core's own cache
_BATCH = 100  # sentences; so that Ctrl-C is answered soon
_SMALL_TREEBANK = 200_000  # words; below this, passes train twice as long
_CACHED_WORDS = 500_000  # the tables of a treebank up to this size fit a cache
_BITS = range(12, 26)


def table_bits(words: int, room: float) -> int:
    """`room` weights for each word; up to four times that while the table still fits a cache."""
    bits = round(log2(room * max(words, min(4 * words, _CACHED_WORDS))))
    return max(_BITS[0], min(_BITS[-1], bits))


def shuffled_batches(examples: Sequence[_T], times: int, random: Random) -> list[list[_T]]:
    orders = [random.sample(examples, len(examples)) for _ in range(times)]
    return [order[i : i + _BATCH] for order in orders for i in range(0, len(order), _BATCH)]


def pass_for(plan: Plan, material: Material, classifiers: Mapping[str, Classifier]) -> Pass:
    own = plan.spec.make(Context(material.lexicon, material.system, classifiers, plan.tables or {}))
    own.answers = plan.answers
    return own


class PassTraining:
    """`tables` collects the weights."""

    def __init__(self, material: Material, recipe: Recipe, seed: int, progress: Progress) -> None:
        self.material, self.recipe, self.progress = material, recipe, progress
        self.random, self.noise = Random(seed), Noise(seed)
        self.words = sum(len(example.tree) for example in material.examples)
        self.tables: Tables = {}

    def run(self) -> list[Plan]:
        """The plans, each with a finished description."""
        plans = [plan for kind in PASSES if (plan := kind.plan(self.material))]
        for plan in plans:
            self.tables |= plan.tables or {}
        return [self._finished(plan) if plan.tasks else plan for plan in plans]

    def _finished(self, plan: Plan) -> Plan:
        examples, title, epochs = [*plan.examples], plan.spec.title, self.recipe.pass_epochs
        for fold in range(_FOLDS if plan.jackknife and len(examples) >= 2 * _FOLDS else 0):
            start, end = (len(examples) * part // _FOLDS for part in (fold, fold + 1))
            others = examples[:start] + examples[end:]
            specs = self._train(plan, f"{title}, part {fold + 1} of {_FOLDS}", others, epochs - 1)
            scorers = ScorerFactory(Shared(self.tables))
            classifiers = {spec.name: make_classifier(spec, scorers) for spec in specs}
            own = pass_for(plan, self.material, classifiers)
            guess(own, examples[start:end], self.material.lexicon, self.noise)
        specs = self._train(plan, title, examples, epochs)
        return plan._replace(spec=replace(plan.spec, classifiers=specs))

    def _train(
        self, plan: Plan, title: str, examples: list[Example], epochs: int
    ) -> tuple[ClassifierSpec, ...]:
        lexicon = self.material.lexicon
        # Counting sees the true tags: guessed ones would widen each choice.
        counters = {task.name: CountingClassifier(task.classes) for task in plan.tasks}
        teach(pass_for(plan, self.material, counters), examples, lexicon, self.noise, 0)
        choices, learners, quick, classifiers = {}, {}, {}, {}
        for task in plan.tasks:
            name, bits = task.name, table_bits(self.words, task.room)
            choices[name] = counters[name].common(task.least, task.rarest)
            seen, beside = Choices(task.classes, choices[name], task.parts), None
            if task.shortcut:
                bits_quick = min(bits, _QUICK_BITS)
                quick[name] = self._learner(task.shortcut, seen.columns, bits_quick, _QUICK_RATE, 0)
                beside = LinearClassifier(seen, quick[name])
            learners[name] = self._learner(task.templates, seen.columns, bits, _RATE, _DROPOUT)
            classifiers[name] = LinearClassifier(seen, learners[name], beside)
        own = pass_for(plan, self.material, classifiers)
        guessed = 0 if plan.spec.stage == Stage.WORDS else self.recipe.guessed
        epochs *= 2 if self.words < _SMALL_TREEBANK else 1
        for batch in self.progress.track(title, shuffled_batches(examples, epochs, self.random)):
            teach(own, batch, lexicon, self.noise, guessed)
        specs = []
        for task in plan.tasks:
            name, shortcut = task.name, None
            scorers = (self._kept(learners[name], name),)
            if name in quick:
                small = self._kept(quick[name], f"quick {name}")
                shortcut = ShortcutSpec(small, self.recipe.shortcut_lead)
            specs.append(
                ClassifierSpec(name, task.classes, choices[name], scorers, shortcut, task.parts)
            )
        return tuple(specs)

    def _learner(
        self, templates: str, classes: int, bits: int, rate: float, dropout: float
    ) -> Learner:
        shape = built_in(templates), classes, bits, self.noise
        return Learner(*shape, method="adagrad", logistic=True, rate=rate, dropout=dropout)

    def _kept(self, learner: Learner, table: str) -> LinearSpec:
        scorer, self.tables[table] = learner.averaged(table)
        return scorer
