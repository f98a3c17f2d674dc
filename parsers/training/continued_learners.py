"""Make the learners and the choices with which a trained model's classifiers learn further."""

from collections.abc import Iterable, Mapping
from math import sqrt
from typing import Any

from treeconv.parsers.core.random_state import RandomState
from treeconv.parsers.passes.description import ChoiceEntries, ClassifierSpec
from treeconv.parsers.scorers.description import LinearSpec
from treeconv.parsers.scorers.linear.learner import Learner

# AdaGrad takes its first steps as if each weight had seen gradients with this sum of squares.
_SQUARES = 1


def continued_learner(
    old: LinearSpec,
    old_columns: int,
    tables: Mapping[str, bytes | memoryview],
    columns: int,
    bits: int,
    random_state: RandomState,
    caution: float = 1,
    time: float = 0,
    **options: Any,
) -> Learner:
    """Return a learner that starts from these weights, with a table of at least `bits` bits.

    They count for so much `time` in the average. The `options` are those of a Learner. It takes
    AdaGrad's steps, so that frequent features change least. With more `caution`, it drops fewer.
    """
    options |= {"method": "adagrad", "dropout": options["dropout"] * (1 - caution)}
    learner = Learner(old.templates, columns, max(bits, old.bits), random_state, **options)
    learner.start_from(old, old_columns, tables[old.table], _SQUARES, time)
    return learner


def continued_rate(for_few_words: float, caution: float) -> float:
    """Return a learning rate, which grows up to fourfold with the new treebank."""
    return for_few_words * min(1 / sqrt(caution), 4)


def columns_of(classifier: ClassifierSpec) -> int:
    parts = classifier.parts
    return 1 + max(max(part, default=0) for part in parts) if parts else classifier.classes


def extended_choices(
    old: ChoiceEntries, seen: Iterable[tuple[int, tuple[int, ...]]], frequent: ChoiceEntries
) -> ChoiceEntries:
    """Return the `old` choices, with the classes `seen` for their keys, and the `frequent` keys.

    A later entry replaces an earlier one. The old all stay, as the tagger reads their places.
    """
    known = dict(old)
    widened = (
        (key, tuple(sorted({*known[key], *classes})))
        for key, classes in seen
        if key in known and not {*classes} <= {*known[key]}
    )
    return *old, *widened, *(entry for entry in frequent if entry[0] not in known)
