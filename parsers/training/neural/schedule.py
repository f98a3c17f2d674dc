"""Choose the network's size, the number of epochs, the batches and the learning rate."""

from collections.abc import Sequence
from random import Random
from typing import NamedTuple

from treeconv.parsers.scorers.description import NeuralSpec
from treeconv.parsers.scorers.neural.inputs import groups
from treeconv.parsers.scorers.neural.network import Dropout
from treeconv.parsers.training.continued_learners import continued_rate
from treeconv.parsers.training.network import LIGHT_DROPOUT_FROM, TINY_TREEBANK
from treeconv.parsers.training.neural.learner import Shape

_LARGE = 500_000  # words
_MAX_EPOCHS, _CONTINUED_EPOCHS = 40, 8
_CONTINUED_RATE = 0.25  # of the usual ones
_WARM_UP = 0.05  # the share of the steps in which the rates rise
_JITTER = 0.15  # of a sentence's length, so that it meets other sentences in each epoch


class Plan(NamedTuple):
    shape: Shape
    epochs: int  # for a large treebank; a smaller one gets more
    batch: int  # tokens for a large treebank; a smaller one gets fewer


WITH_ENCODER = Plan(Shape(256, 2, Dropout(0.2, 0.4), 2e-3, 2e-4), 6, 1200)
FROM_SCRATCH = Plan(Shape(192, 3, Dropout(0.3, 0.33), 3e-3), 12, 1200)


def plan_for(words: int, has_encoder: bool, epochs: int | None) -> Plan:
    usual, scale = WITH_ENCODER if has_encoder else FROM_SCRATCH, _LARGE / words
    shape = usual.shape._replace(hidden=64) if words < TINY_TREEBANK else usual.shape
    if words >= LIGHT_DROPOUT_FROM:
        shape = shape._replace(dropout=shape.dropout._replace(vectors=0.6 * shape.dropout.vectors))
    epochs = epochs or min(max(round(usual.epochs * scale**0.4), 3), _MAX_EPOCHS)
    return Plan(shape, epochs, round(usual.batch / max(scale, 1) ** 0.3))


def continued_plan(words: int, old: NeuralSpec, epochs: int | None, caution: float) -> Plan:
    """Return the plan for a trained network, which learns more briefly and more slowly."""
    plan = plan_for(words, old.encoder is not None, epochs)
    rates = (
        continued_rate(_CONTINUED_RATE * rate, caution)
        for rate in (plan.shape.rate, plan.shape.encoder_rate)
    )
    shape = Shape(old.heads.hidden, old.layers, plan.shape.dropout, *rates)
    return Plan(shape, epochs or min(plan.epochs, _CONTINUED_EPOCHS), plan.batch)


def batches(sizes: Sequence[int], batch_tokens: int, random: Random) -> list[list[int]]:
    """Return the batches of one epoch. Each has the numbers of sentences of similar size."""
    order = sorted(range(len(sizes)), key=lambda i: sizes[i] * (1 + _JITTER * random.random()))
    found = [*groups(order, sizes, batch_tokens)]
    random.shuffle(found)
    return found


def rate_share(step: int, steps: int) -> float:
    """Return the share of the full learning rate at a step: a linear warm-up, then a
    linear decay.
    """
    done = (step + 0.5) / steps
    return min(done / _WARM_UP, (1 - done) / (1 - _WARM_UP))
