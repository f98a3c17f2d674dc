"""Set up the networks beside the linear models, and train them.

One reads words with their tags. The other reads words alone, and learns to tag them while it
learns to parse, so it serves wherever the tags are not given. A converter has only the second,
which then reads the source tree too.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from random import Random
from typing import NamedTuple

from msgspec import UNSET
from msgspec.structs import replace

from treeconv.parsers.core.random_state import RandomState
from treeconv.parsers.core.records import Tables
from treeconv.parsers.core.threads import thread_pool
from treeconv.parsers.features.models import with_source
from treeconv.parsers.model.description import ModelSpec
from treeconv.parsers.model.engine import Engine
from treeconv.parsers.passes.classifier import Choices
from treeconv.parsers.passes.description import ClassifierSpec, PassData, Plan, Stage
from treeconv.parsers.scorers.description import (
    NETWORK_TABLES,
    NetworkSpec,
    ReadoutSpec,
    RecurrentSpec,
    ScorerSpec,
)
from treeconv.parsers.scorers.recurrent.learning import LearningLstm, LearningReadout
from treeconv.parsers.scorers.recurrent.network import Network
from treeconv.parsers.scorers.recurrent.optimizer import Optimizer
from treeconv.parsers.search.guide import Guide
from treeconv.parsers.training.batches import Mixture
from treeconv.parsers.training.classifiers import ReadoutClassifier
from treeconv.parsers.training.continued_learners import continued_rate
from treeconv.parsers.training.network_trainer import NetworkTrainer, count_inputs
from treeconv.parsers.training.passes import pass_for


class Shape(NamedTuple):
    number: int  # its place in NETWORK_TABLES
    inputs: tuple[str, ...]
    size: int  # of an embedding
    hidden: int
    rows: int  # of a readout's table
    dropout: float
    light_dropout: float  # for a large treebank


_AFFIXES = (*(f"suffix{i}" for i in range(1, 6)), *(f"prefix{i}" for i in range(1, 5)))
WITH_TAGS = Shape(
    0, ("w", "p", "cp", "sm", "shape", "suffix3", "prefix3"), 64, 48, 2048, 0.15, 0.15
)
WORDS_ALONE = Shape(1, ("w", "shape", *_AFFIXES), 64, 64, 2048, 0.25, 0.12)
_OF_SOURCE = (
    *("tag", "coarse_tag", "morph", "part", "function", "category", "spine", "parent", "distance"),
    *("dependents", "opens", "closes", "boundary", "empties", "link"),
)
WITH_SOURCE = WORDS_ALONE._replace(
    inputs=("w", "shape", "suffix2", "suffix3", "prefix3", *(f"src_{name}" for name in _OF_SOURCE))
)
LAYERS = 2
TINY_TREEBANK = 10_000  # words; it gets smaller networks
LIGHT_DROPOUT_FROM = 250_000  # words
RATE, EMBEDDING_RATE, BATCH_WORDS = 0.004, 0.05, 400
_WORDS_PER_OCCURRENCE = 500_000  # that an input needs for an embedding, with a teacher's parses
_PAIR_WEIGHTS = 0.7, 0.8  # of the two networks' scores of moves, where tags are predicted
_MOVES = "moves"
# For a trained network: a factor for the rate, and the embeddings' sum of squared gradients.
_CONTINUED_RATE, _CONTINUED_SQUARES = 0.1, 10


def trained_networks(engine: Engine) -> dict[int, Network]:
    """Return a model's LSTMs, by their places in NETWORK_TABLES."""
    return {
        number: Network(spec, engine.tables[NETWORK_TABLES[number]])
        for number, spec in enumerate((engine.spec.network, engine.spec.word_network))
        if spec is not None
    }


def _extended(old: NetworkSpec, new: NetworkSpec, columns: dict[str, int]) -> NetworkSpec:
    """Return the `old` shape, with the `new` words and with these numbers of columns."""
    readouts = tuple(replace(each, columns=columns[each.name]) for each in old.readouts)
    vocabulary = tuple(dict.fromkeys(old.vocabulary + new.vocabulary))
    return replace(old, vocabulary=vocabulary, readouts=readouts, rounded=False, in_bytes=UNSET)


class NetworkTraining:
    """Trains one LSTM. It sees the examples `times` times in each of `epochs`.

    It may go on from the `old` network.
    """

    def __init__(
        self,
        shape: Shape,
        pass_data: PassData,
        plans: list[Plan],
        actions: tuple[tuple[int, ...], ...],
        times: int,
        epochs: int,
        seed: int,
        old: Network | None = None,
        caution: float = 1,
    ) -> None:
        words = sum(len(example.tree) for example in pass_data.examples)
        if words < TINY_TREEBANK:
            shape = shape._replace(size=32, hidden=16, rows=256)
        self.number = shape.number
        choices = {
            spec.name: Choices(spec.classes, spec.choices, spec.parts)
            for plan in plans
            for spec in plan.spec.classifiers
        }
        # The passes for words come last, since they replace the tags that the others are to see.
        plans = sorted(plans, key=lambda plan: plan.spec.stage == Stage.WORDS)
        plans = [
            plan
            for plan in plans
            if any(task.readout for task in plan.tasks)
            and (plan.spec.stage != Stage.WORDS or self.number == WORDS_ALONE.number)
        ]
        readers = {task.name: task.readout for plan in plans for task in plan.tasks if task.readout}
        outputs = [(_MOVES, "read-moves", sum(map(len, actions)))]
        outputs += [(name, templates, choices[name].columns) for name, templates in readers.items()]
        readouts = tuple(
            ReadoutSpec(
                name,
                with_source(templates, pass_data.has_source),
                columns,
                shape.hidden,
                shape.rows,
            )
            for name, templates, columns in outputs
        )
        random_state = RandomState(seed + self.number)
        counts = count_inputs(pass_data.examples, pass_data.lexicon, shape.inputs, random_state)
        least = max(2, words // _WORDS_PER_OCCURRENCE) if pass_data.taught else 2
        vocabulary = tuple(sorted(key for key, seen in counts.items() if seen >= least))
        described = NetworkSpec(
            shape.inputs, vocabulary, shape.size, shape.hidden, LAYERS, readouts
        )
        if old:
            widths = {name: each.columns for name, each in choices.items()}
            described = _extended(old.spec, described, widths | {_MOVES: readouts[0].columns})
        self.network = Network(described)
        optimizer = Optimizer(self.network, random_state, EMBEDDING_RATE)
        if old:
            optimizer.start_from(old, _CONTINUED_SQUARES * caution)
        dropout = shape.dropout if words < LIGHT_DROPOUT_FROM else shape.light_dropout
        lstm = LearningLstm(optimizer, random_state, dropout)

        def classifier(name: str) -> ReadoutClassifier:
            readout = LearningReadout(lstm, name) if self.reads(name) else None
            return ReadoutClassifier(choices[name], readout)

        passes = [
            pass_for(plan, pass_data, {task.name: classifier(task.name) for task in plan.tasks})
            for plan in plans
        ]
        guide = Guide(pass_data.system, actions, LearningReadout(lstm, _MOVES))
        self.examples, self.times = Mixture(pass_data.derivable, pass_data), times
        self.random = Random(seed + self.number)
        sentences = len(self.examples) * times * epochs
        self.trainer = NetworkTrainer(
            guide,
            pass_data.lexicon,
            random_state,
            passes,
            continued_rate(RATE * _CONTINUED_RATE, caution) if old else RATE,
            sentences,
            BATCH_WORDS,
        )

    def steps(self, predicted_tag_rate: float) -> list[Callable[[], None]]:
        """Return the training steps of one epoch."""
        batches = self.examples.batches(self.times, self.random)
        return [partial(self.trainer.train, batch, predicted_tag_rate) for batch in batches]

    def reads(self, name: str) -> bool:
        return any(readout.name == name for readout in self.network.spec.readouts)


def _take(step: Callable[[], None]) -> None:
    step()


@contextmanager
def beside(networks: Sequence[NetworkTraining], predicted_tag_rate: float) -> Iterator[None]:
    """Train the networks for one epoch, while the caller trains the linear model for one.

    They share nothing. The last network gets a second thread, and the caller's thread trains the
    other afterwards.
    """
    if not networks:
        yield
        return
    *others, last = networks
    with thread_pool(1, _take, [last.trainer.analysis]) as submit:
        submitted = [*map(submit, last.steps(predicted_tag_rate))]
        yield
        for network in others:
            for step in network.steps(predicted_tag_rate):
                step()
        for future in submitted:
            future.result()


def with_networks(
    networks: Sequence[NetworkTraining], spec: ModelSpec, tables: Tables
) -> tuple[ModelSpec, Tables]:
    """Return the model with the networks as they are now.

    Their log probabilities are added to the scores of moves, and averaged with those of a
    classifier. Where tags are given, only the first network is used.
    """

    def readers(name: str) -> list[int]:
        return [network.number for network in networks if network.reads(name)]

    def readouts(
        name: str, weight: float, with_predicted_tags: Sequence[float], normalized: bool
    ) -> list[ScorerSpec]:
        return [
            RecurrentSpec(
                name,
                normalized,
                number,
                weight=weight * (not i),
                predicted_tags_weight=with_predicted_tags[i],
            )
            for i, number in enumerate(readers(name))
        ]

    def with_readouts(classifier: ClassifierSpec) -> ClassifierSpec:
        if not readers(classifier.name):
            return classifier
        share = 1 / (1 + len(readers(classifier.name)))
        linear = replace(classifier.scorers[0], weight=0.5, predicted_tags_weight=share)
        return replace(
            classifier, scorers=(linear, *readouts(classifier.name, 0.5, (share, share), False))
        )

    passes = tuple(
        replace(pass_spec, classifiers=tuple(map(with_readouts, pass_spec.classifiers)))
        for pass_spec in spec.passes
    )
    moves = readouts(_MOVES, 1, _PAIR_WEIGHTS if len(networks) > 1 else (1,), True)
    parser = replace(spec.parser, scorers=(*spec.parser.scorers, *moves))
    shapes = {
        training.number: replace(training.network.spec, in_bytes=True) for training in networks
    }
    spec = replace(spec, parser=parser, passes=passes)
    spec = replace(spec, network=shapes.get(0), word_network=shapes.get(1))
    return spec, tables | {
        NETWORK_TABLES[training.number]: training.network.to_bytes() for training in networks
    }
