"""Train the passes that a treebank calls for, each by its own plan."""

from collections.abc import Mapping, Sequence
from math import log2
from random import Random
from typing import Any

from msgspec.structs import replace

from treeconv.notes import Progress
from treeconv.parsers.core.random_state import RandomState
from treeconv.parsers.features.examples import Example
from treeconv.parsers.features.models import with_source
from treeconv.parsers.model.assembly import make_classifier
from treeconv.parsers.passes.base import Pass
from treeconv.parsers.passes.catalogue import PASSES
from treeconv.parsers.passes.classifier import Choices, Classifier
from treeconv.parsers.passes.description import (
    ClassifierSpec,
    PassContext,
    PassData,
    PassSpec,
    Plan,
    Stage,
)
from treeconv.parsers.scorers.catalogue import ScorerFactory, SharedTables
from treeconv.parsers.scorers.description import CascadeSpec, LinearSpec
from treeconv.parsers.scorers.linear.learner import Learner
from treeconv.parsers.training.batches import Mixture
from treeconv.parsers.training.classifiers import (
    CountingClassifier,
    LinearClassifier,
    learn_from,
    store_predictions,
)
from treeconv.parsers.training.continued_learners import (
    columns_of,
    continued_learner,
    extended_choices,
)
from treeconv.parsers.training.settings import TrainingConfig
from treeconv.parsers.training.starting_model import linear_part

_FOLDS, _CONTINUED_FOLDS = 4, 2
_RATE, _DROPOUT = 0.1, 0.1
# Factors for a trained classifier's rate. A tagger forgets soonest; a labeller has most to learn.
_CONTINUED_RATES = {"tags": 0.5, "relations": 2}
_QUICK_RATE, _QUICK_BITS = 0.2, 18  # of a cascade's small model, which fits a core's cache
_SMALL_TREEBANK = 200_000  # words; below this, passes train twice as long
_CACHED_WORDS = 500_000  # the tables of a treebank up to this size fit a cache
_BITS = range(12, 26)


def table_bits(words: int, weights_per_word: float) -> int:
    """Return log2 of the size of a table with `weights_per_word` weights for each word.

    A small treebank gets up to four times as many, while the table still fits a cache.
    """
    bits = round(log2(weights_per_word * max(words, min(4 * words, _CACHED_WORDS))))
    return max(_BITS[0], min(_BITS[-1], bits))


def sizing_words(pass_data: PassData) -> int:
    """Return the number of words by which tables are sized.

    However much a teacher has parsed, the model stays as small and as fast as a large treebank's.
    """
    sizes = [len(example.tree) for example in pass_data.examples]
    gold_words = sum(sizes[: len(sizes) - pass_data.taught])
    return max(gold_words, min(sum(sizes), _CACHED_WORDS))


def pass_for(plan: Plan, pass_data: PassData, classifiers: Mapping[str, Classifier]) -> Pass:
    new_pass = plan.spec.make(
        PassContext(
            pass_data.lexicon,
            pass_data.system,
            classifiers,
            {**pass_data.start_tables, **(plan.tables or {})},
        )
    )
    new_pass.answers = plan.answers
    return new_pass


def plans_for(pass_data: PassData, kinds: Sequence[type[PassSpec]] = PASSES) -> list[Plan]:
    """Return the plans of the passes. One that only the starting model has stays as it is."""
    plans = []
    for kind in kinds:
        if plan := kind.plan(pass_data):
            plans.append(plan)
        elif old := pass_data.start_pass(kind):
            plans.append(Plan(old))
    return plans


class PassTraining:
    """Trains the tagger, the labellers and the other passes. `tables` collects their weights."""

    def __init__(
        self, pass_data: PassData, config: TrainingConfig, seed: int, progress: Progress
    ) -> None:
        self.pass_data, self.config, self.progress = pass_data, config, progress
        self.random, self.random_state = Random(seed), RandomState(seed)
        self.words = sizing_words(pass_data)
        self.tables = {**pass_data.start_tables}

    def run(self, kinds: Sequence[type[PassSpec]] = PASSES) -> list[Plan]:
        """Train these passes, and return their plans, each with a finished description."""
        plans = plans_for(self.pass_data, kinds)
        for plan in plans:
            self.tables |= plan.tables or {}
        return [self._finished(plan) if plan.tasks else plan for plan in plans]

    def _finished(self, plan: Plan) -> Plan:
        examples, title, epochs = [*plan.examples], plan.spec.title, self.config.pass_epochs
        folds = _CONTINUED_FOLDS if self.pass_data.start_passes else _FOLDS
        for fold in range(folds if plan.jackknife and len(examples) >= 2 * folds else 0):
            start, end = (len(examples) * part // folds for part in (fold, fold + 1))
            others = examples[:start] + examples[end:]
            specs = self._train(plan, f"{title}, part {fold + 1} of {folds}", others, epochs - 1)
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
        start = self.pass_data.start_pass(type(plan.spec))
        known = {classifier.name: classifier for classifier in start.classifiers} if start else {}
        for task in plan.tasks:
            name, bits = task.name, table_bits(self.words, task.weights_per_word)
            choices[name] = counters[name].common(task.least, task.rarest)
            if old := known.get(name):
                all_seen = counters[name].common(1, task.rarest)
                choices[name] = extended_choices(old.choices, all_seen, choices[name])
            seen, beside = Choices(task.classes, choices[name], task.parts), None
            if small := (old.cascade and old.cascade.scorer) if old else task.cascade:
                shape = seen.columns, min(bits, _QUICK_BITS)
                quick[name] = self._learner(small, old, *shape, _QUICK_RATE, 0)
                beside = LinearClassifier(seen, quick[name])
            basis = linear_part(old.scorers) if old else task.templates
            learners[name] = self._learner(basis, old, seen.columns, bits, _RATE, _DROPOUT)
            classifiers[name] = LinearClassifier(seen, learners[name], beside)
        trained_pass = pass_for(plan, self.pass_data, classifiers)
        predicted_tag_rate = 0 if plan.spec.stage == Stage.WORDS else self.config.predicted_tag_rate
        epochs *= (
            2 if self.words < _SMALL_TREEBANK and (not start or self.config.caution < 0.25) else 1
        )
        batches = Mixture(examples, self.pass_data).batches(epochs, self.random)
        for batch in self.progress.track(title, batches):
            learn_from(trained_pass, batch, lexicon, self.random_state, predicted_tag_rate)
        specs = []
        for task in plan.tasks:
            name, cascade = task.name, None
            scorers = (self._kept(learners[name], name),)
            if name in quick:
                first_stage = self._kept(quick[name], f"quick {name}")
                cascade = CascadeSpec(first_stage, self.config.cascade_margin)
            specs.append(
                ClassifierSpec(name, task.classes, choices[name], scorers, cascade, task.parts)
            )
        return tuple(specs)

    def _learner(
        self,
        basis: str | LinearSpec,
        old: ClassifierSpec | None,
        columns: int,
        bits: int,
        rate: float,
        dropout: float,
    ) -> Learner:
        """Return a learner for the named templates, or for weights of the classifier `old`."""
        options: dict[str, Any] = {"method": "adagrad", "logistic": True}
        options |= {"rate": rate, "dropout": dropout}
        shape = columns, bits, self.random_state
        if isinstance(basis, str):
            return Learner(with_source(basis, self.pass_data.has_source), *shape, **options)
        assert old is not None
        tables, caution = self.pass_data.start_tables, self.config.caution
        options["rate"] = rate * _CONTINUED_RATES.get(old.name, 1) ** caution
        return continued_learner(basis, columns_of(old), tables, *shape, caution, **options)

    def _kept(self, learner: Learner, table: str) -> LinearSpec:
        scorer, self.tables[table] = learner.averaged(table)
        return scorer
