"""Train the passes that a treebank calls for, each by its own plan."""

from collections.abc import Mapping, Sequence
from math import log2
from random import Random
from typing import TypeVar

from msgspec.structs import replace

from treeconv.notes import Progress
from treeconv.parsers.core.random_state import RandomState
from treeconv.parsers.core.records import Tables
from treeconv.parsers.features.examples import Example
from treeconv.parsers.features.models import with_source
from treeconv.parsers.model.assembly import make_classifier
from treeconv.parsers.passes.base import Pass
from treeconv.parsers.passes.catalogue import PASSES
from treeconv.parsers.passes.classifier import Choices, Classifier
from treeconv.parsers.passes.description import ClassifierSpec, PassContext, PassData, Plan, Stage
from treeconv.parsers.scorers.catalogue import ScorerFactory, SharedTables
from treeconv.parsers.scorers.description import CascadeSpec, LinearSpec
from treeconv.parsers.scorers.linear.learner import Learner
from treeconv.parsers.training.classifiers import (
    CountingClassifier,
    LinearClassifier,
    learn_from,
    store_predictions,
)
from treeconv.parsers.training.settings import TrainingConfig

_T = TypeVar("_T")
_FOLDS = 4
_RATE, _DROPOUT = 0.1, 0.1
_QUICK_RATE, _QUICK_BITS = 0.2, 18  # of a cascade's small model, which fits a core's cache
_BATCH = 100  # sentences; so that Ctrl-C is answered soon
_SMALL_TREEBANK = 200_000  # words; below this, passes train twice as long
_CACHED_WORDS = 500_000  # the tables of a treebank up to this size fit a cache
_BITS = range(12, 26)


def table_bits(words: int, weights_per_word: float) -> int:
    """Return log2 of the size of a table with `weights_per_word` weights for each word.

    A small treebank gets up to four times as many, while the table still fits a cache.
    """
    bits = round(log2(weights_per_word * max(words, min(4 * words, _CACHED_WORDS))))
    return max(_BITS[0], min(_BITS[-1], bits))


def shuffled_batches(examples: Sequence[_T], times: int, random: Random) -> list[list[_T]]:
    orders = [random.sample(examples, len(examples)) for _ in range(times)]
    return [order[i : i + _BATCH] for order in orders for i in range(0, len(order), _BATCH)]


def pass_for(plan: Plan, pass_data: PassData, classifiers: Mapping[str, Classifier]) -> Pass:
    new_pass = plan.spec.make(
        PassContext(pass_data.lexicon, pass_data.system, classifiers, plan.tables or {})
    )
    new_pass.answers = plan.answers
    return new_pass


class PassTraining:
    """Trains the tagger, the labellers and the other passes. `tables` collects their weights."""

    def __init__(
        self, pass_data: PassData, config: TrainingConfig, seed: int, progress: Progress
    ) -> None:
        self.pass_data, self.config, self.progress = pass_data, config, progress
        self.random, self.random_state = Random(seed), RandomState(seed)
        self.words = sum(len(example.tree) for example in pass_data.examples)
        self.tables: Tables = {}

    def run(self) -> list[Plan]:
        """Train all passes, and return their plans, each with a finished description."""
        plans = [plan for kind in PASSES if (plan := kind.plan(self.pass_data))]
        for plan in plans:
            self.tables |= plan.tables or {}
        return [self._finished(plan) if plan.tasks else plan for plan in plans]

    def _finished(self, plan: Plan) -> Plan:
        examples, title, epochs = [*plan.examples], plan.spec.title, self.config.pass_epochs
        for fold in range(_FOLDS if plan.jackknife and len(examples) >= 2 * _FOLDS else 0):
            start, end = (len(examples) * part // _FOLDS for part in (fold, fold + 1))
            others = examples[:start] + examples[end:]
            specs = self._train(plan, f"{title}, part {fold + 1} of {_FOLDS}", others, epochs - 1)
            scorers = ScorerFactory(SharedTables(self.tables))
            classifiers = {spec.name: make_classifier(spec, scorers) for spec in specs}
            trained_pass = pass_for(plan, self.pass_data, classifiers)
            store_predictions(
                trained_pass, examples[start:end], self.pass_data.lexicon, self.random_state
            )
        specs = self._train(plan, title, examples, epochs)
        return plan._replace(spec=replace(plan.spec, classifiers=specs))

    def _train(
        self, plan: Plan, title: str, examples: list[Example], epochs: int
    ) -> tuple[ClassifierSpec, ...]:
        lexicon = self.pass_data.lexicon
        # Counting sees the true tags: guessed ones would widen each choice.
        counters = {task.name: CountingClassifier(task.classes) for task in plan.tasks}
        learn_from(
            pass_for(plan, self.pass_data, counters), examples, lexicon, self.random_state, 0
        )
        choices, learners, quick, classifiers = {}, {}, {}, {}
        for task in plan.tasks:
            name, bits = task.name, table_bits(self.words, task.weights_per_word)
            choices[name] = counters[name].common(task.least, task.rarest)
            seen, beside = Choices(task.classes, choices[name], task.parts), None
            if task.cascade:
                bits_quick = min(bits, _QUICK_BITS)
                quick[name] = self._learner(task.cascade, seen.columns, bits_quick, _QUICK_RATE, 0)
                beside = LinearClassifier(seen, quick[name])
            learners[name] = self._learner(task.templates, seen.columns, bits, _RATE, _DROPOUT)
            classifiers[name] = LinearClassifier(seen, learners[name], beside)
        trained_pass = pass_for(plan, self.pass_data, classifiers)
        predicted_tag_rate = 0 if plan.spec.stage == Stage.WORDS else self.config.predicted_tag_rate
        epochs *= 2 if self.words < _SMALL_TREEBANK else 1
        for batch in self.progress.track(title, shuffled_batches(examples, epochs, self.random)):
            learn_from(trained_pass, batch, lexicon, self.random_state, predicted_tag_rate)
        specs = []
        for task in plan.tasks:
            name, cascade = task.name, None
            scorers = (self._kept(learners[name], name),)
            if name in quick:
                small = self._kept(quick[name], f"quick {name}")
                cascade = CascadeSpec(small, self.config.cascade_margin)
            specs.append(
                ClassifierSpec(name, task.classes, choices[name], scorers, cascade, task.parts)
            )
        return tuple(specs)

    def _learner(
        self, templates: str, classes: int, bits: int, rate: float, dropout: float
    ) -> Learner:
        text = with_source(templates, self.pass_data.has_source)
        shape = text, classes, bits, self.random_state
        return Learner(*shape, method="adagrad", logistic=True, rate=rate, dropout=dropout)

    def _kept(self, learner: Learner, table: str) -> LinearSpec:
        scorer, self.tables[table] = learner.averaged(table)
        return scorer
