"""Set up the network beside the linear models, and train it."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from random import Random

from msgspec.structs import replace

from treeconv.parsers.core.noise import Noise
from treeconv.parsers.core.records import Tables
from treeconv.parsers.core.threads import thread_pool
from treeconv.parsers.features.models import built_in
from treeconv.parsers.model.description import ModelSpec
from treeconv.parsers.passes.classifier import Choices
from treeconv.parsers.passes.description import ClassifierSpec, Material, Plan
from treeconv.parsers.scorers.description import (
    NETWORK_TABLE,
    NetworkSpec,
    ReadoutSpec,
    RecurrentSpec,
)
from treeconv.parsers.scorers.recurrent.learning import LearningLstm, LearningReadout
from treeconv.parsers.scorers.recurrent.network import Network
from treeconv.parsers.scorers.recurrent.optimizer import Optimizer
from treeconv.parsers.search.guide import Guide
from treeconv.parsers.training.classifiers import ReadoutClassifier
from treeconv.parsers.training.network_trainer import NetworkTrainer, count_inputs
from treeconv.parsers.training.passes import pass_for, shuffled_batches

INPUTS = ("w", "p", "cp", "sm", "shape", "suffix3", "prefix3")
LAYERS = 2
# Sizes of embeddings, hidden layers and the readouts' tables; smaller for a tiny treebank.
SIZES, SMALL_SIZES, TINY_TREEBANK = (64, 48, 2048), (32, 16, 256), 10_000
RATE, EMBEDDING_RATE, DROPOUT, BATCH_WORDS = 0.004, 0.05, 0.15, 400
_MOVES = "moves"


class NetworkTraining:
    """It sees the examples `times` times in each of `epochs`."""

    def __init__(
        self,
        material: Material,
        plans: list[Plan],
        actions: tuple[tuple[int, ...], ...],
        times: int,
        epochs: int,
        seed: int,
    ) -> None:
        words = sum(len(example.tree) for example in material.examples)
        size, hidden, rows = SIZES if words >= TINY_TREEBANK else SMALL_SIZES
        tasks = {task.name: task for plan in plans for task in plan.tasks if task.readout}
        shapes = [(_MOVES, "read-moves", sum(map(len, actions)))]
        shapes += [(name, str(task.readout), task.classes) for name, task in tasks.items()]
        readouts = tuple(ReadoutSpec(n, built_in(t), c, hidden, rows) for n, t, c in shapes)
        noise = Noise(seed)
        counts = count_inputs(material.examples, material.lexicon, INPUTS, noise)
        vocabulary = tuple(sorted(key for key, seen in counts.items() if seen > 1))
        self.network = Network(NetworkSpec(INPUTS, vocabulary, size, hidden, LAYERS, readouts))
        lstm = LearningLstm(Optimizer(self.network, noise, EMBEDDING_RATE), noise, DROPOUT)

        def classifier(spec: ClassifierSpec) -> ReadoutClassifier:
            readout = LearningReadout(lstm, spec.name) if spec.name in tasks else None
            return ReadoutClassifier(Choices(spec.classes, spec.choices), readout)

        passes = [
            pass_for(plan, material, {own.name: classifier(own) for own in plan.spec.classifiers})
            for plan in plans
            if any(task.readout for task in plan.tasks)
        ]
        guide = Guide(material.system, actions, LearningReadout(lstm, _MOVES))
        self.examples, self.times, self.random = material.derivable, times, Random(seed)
        sentences = len(self.examples) * times * epochs
        self.trainer = NetworkTrainer(
            guide, material.lexicon, noise, passes, RATE, sentences, BATCH_WORDS
        )

    @contextmanager
    def epoch(self, guessed: float) -> Iterator[None]:
        """Train on a second thread while the caller trains the linear model. They share nothing."""
        train = partial(self.trainer.train, guessed=guessed)
        with thread_pool(1, train, [self.trainer.analysis]) as submit:
            batches = [*map(submit, shuffled_batches(self.examples, self.times, self.random))]
            yield
            for batch in batches:
                batch.result()

    def added_to(self, spec: ModelSpec, tables: Tables) -> tuple[ModelSpec, Tables]:
        """The network as it is now. Its log probabilities are added to the moves' scores, and
        averaged with those of a classifier.
        """
        names = {readout.name for readout in self.network.spec.readouts}

        def with_readout(own: ClassifierSpec) -> ClassifierSpec:
            if own.name not in names:
                return own
            both = (*own.scorers, RecurrentSpec(own.name))
            return replace(own, scorers=tuple(replace(one, weight=1 / len(both)) for one in both))

        passes = tuple(
            replace(own, classifiers=tuple(map(with_readout, own.classifiers)))
            for own in spec.passes
        )
        scorers = (*spec.parser.scorers, RecurrentSpec(_MOVES, normalized=True))
        parser = replace(spec.parser, scorers=scorers)
        network = replace(self.network.spec, rounded=True)
        spec = replace(spec, parser=parser, passes=passes, network=network)
        return spec, tables | {NETWORK_TABLE: self.network.to_bytes()}
