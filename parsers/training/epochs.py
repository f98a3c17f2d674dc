"""Train the parts of a model on one treebank, and yield the model after each epoch of
the parser.
"""

from collections.abc import Iterable, Iterator
from itertools import count
from random import Random
from typing import NamedTuple, cast

from msgspec.structs import replace

from treeconv.encoding.streams import only_phrases
from treeconv.eval.evaluation import Options, score
from treeconv.formats.registry import DEFAULT_FOR_DEPENDENCIES, DEFAULT_FOR_PHRASES
from treeconv.notes import Notes, Progress
from treeconv.parsers.core.random_state import RandomState
from treeconv.parsers.core.records import Tables
from treeconv.parsers.features.examples import Example
from treeconv.parsers.features.extraction import Features
from treeconv.parsers.model.description import ModelSpec, ParserSpec
from treeconv.parsers.model.engine import Engine, Request
from treeconv.parsers.passes.catalogue import AnyPassSpec
from treeconv.parsers.passes.tagger import TaggerSpec
from treeconv.parsers.scorers.catalogue import ScorerFactory
from treeconv.parsers.scorers.description import ScorerSpec
from treeconv.parsers.scorers.linear.learner import Learner
from treeconv.parsers.search.guide import Guide
from treeconv.parsers.search.selectional import Selectional
from treeconv.parsers.systems.catalogue import make_system
from treeconv.parsers.training import trainers
from treeconv.parsers.training.data import TrainingData
from treeconv.parsers.training.network import (
    WITH_SOURCE,
    WITH_TAGS,
    WORDS_ALONE,
    NetworkTraining,
    beside,
    with_networks,
)
from treeconv.parsers.training.oracle import Oracle
from treeconv.parsers.training.passes import PassTraining, shuffled_batches, table_bits
from treeconv.parsers.training.restoring.training import train_restorer
from treeconv.parsers.training.settings import LARGE_TREEBANK
from treeconv.parsers.training.tokenizer.training import train_tokenizer
from treeconv.trees.phrases import Tree

_EXPLORATION = 0.9  # from the second epoch on


class Epoch(NamedTuple):
    round: int  # of bootstrapping; 0 is the training on the oracle's sequences
    number: int
    engine: Engine
    score: float  # on dev, if there is any

    def __str__(self) -> str:
        prefix = f"bootstrap {self.round}, " if self.round else ""
        return f"{prefix}epoch {self.number}"


class Training:
    """Trains the tokenizer and the passes when it is made. `run` then trains the parser's moves."""

    def __init__(self, training_data: TrainingData, notes: Notes, progress: Progress) -> None:
        settings, config, self.pass_data = (
            training_data.settings,
            training_data.config,
            training_data.pass_data,
        )
        self.config, self.words, self.progress = config, training_data.words, progress
        self.seed, self.sentences, self.dev = (
            settings.seed,
            training_data.sentences,
            training_data.dev,
        )
        scale = min(2, max(1, (LARGE_TREEBANK / training_data.words) ** 0.3))
        usual = round(config.epochs * scale)
        self.epochs = settings.epochs or usual
        if config.neural:  # the flag is meant for the network
            self.epochs = min(self.epochs, usual)
        tokenizer, source = None, training_data.source
        if source is None:
            tokenizer, tables = train_tokenizer(
                self.pass_data, training_data.text, self.seed, notes, progress
            )
        else:
            tables = source.tables
        passes = PassTraining(self.pass_data, config, self.seed, progress)
        self.plans, self.tables = passes.run(), passes.tables | tables
        self.spec = ModelSpec(
            self.sentences[0].format
            or (DEFAULT_FOR_PHRASES if training_data.phrases else DEFAULT_FOR_DEPENDENCIES),
            self.pass_data.lexicon.spec,
            ParserSpec(training_data.system, training_data.actions, (), config.search),
            tuple(cast(AnyPassSpec, plan.spec) for plan in self.plans),
            training_data.phrases,
            trained_on=len(self.sentences),
            tokenizer=tokenizer,
            source=source.spec if source else None,
        )

    def run(self, templates: str) -> Iterator[Epoch]:
        self.random, self.random_state = Random(self.seed), RandomState(self.seed)
        if options := self.config.learner_options:
            from treeconv.parsers.scorers.classic.fitting import fit_classic

            self.epochs = 1
            guide = Guide(self.pass_data.system, self.spec.parser.actions)
            oracle = Oracle(guide, self.pass_data.lexicon)
            instances = oracle.instances(self.pass_data.derivable, Features(templates))
            yield self._scored(0, 1, *self._with(*fit_classic(options, templates, *instances)))
            return
        networks = self._networks() if self.config.network_epochs else []
        earlier = None
        for round in count():  # algorithm 1 of Choi and McCallum (2013)
            best = None
            for epoch in self._one_model(round, templates, networks, earlier):
                best = epoch if best is None or epoch.score >= best.score else best
                yield epoch
            assert best is not None
            if self.config.search.kind != "selectional" or (
                earlier and best.score <= earlier.score
            ):
                return
            earlier = best

    def with_restorer(self, first: Epoch) -> Epoch:
        """Train the restorer that this epoch's model and all later ones get.

        After one epoch a parser errs on its training data much as the finished one does elsewhere.
        """
        engine, rules = first.engine, first.engine.head_rules()
        if rules is None:
            return first

        def parse(trees: Iterable[Tree]) -> Iterator[Tree]:
            return only_phrases(engine.parsed(trees, Request(), Notes()))

        trees = [*only_phrases(self.sentences)]
        restorer, tables = train_restorer(
            trees, parse, rules, self.config.prune_threshold, self.seed, self.progress
        )
        self.spec, self.tables = replace(self.spec, restorer=restorer), self.tables | tables
        spec = replace(engine.spec, restorer=restorer)
        return first._replace(engine=Engine(spec, engine.tables | tables))

    def _networks(self) -> list[NetworkTraining]:
        has_tagger = any(isinstance(pass_spec, TaggerSpec) for pass_spec in self.spec.passes)
        rest = self.plans, self.spec.parser.actions, self.config.network_epochs, self.epochs
        networks = []
        shapes = [WITH_TAGS, WORDS_ALONE] if has_tagger else [WORDS_ALONE]
        for shape in [WITH_SOURCE] if self.spec.source else shapes:
            # A system has scratch memory, and a network may train on a thread of its own.
            pass_data = self.pass_data._replace(system=make_system(self.spec.parser.system))
            networks.append(NetworkTraining(shape, pass_data, *rest, self.seed))
        return networks

    def _with(self, scorer: ScorerSpec, tables: Tables) -> tuple[ModelSpec, Tables]:
        """Return the model's description and tables, with this scorer of moves."""
        parser = replace(self.spec.parser, scorers=(scorer,))
        return replace(self.spec, parser=parser), self.tables | tables

    def _scored(self, round: int, number: int, spec: ModelSpec, tables: Tables) -> Epoch:
        engine = Engine(spec, tables)
        if not self.dev:
            return Epoch(round, number, engine, 0)
        scores = score(self.dev, engine.parsed(self.dev, Request(), Notes()), Options(), Notes())
        return Epoch(round, number, engine, scores["f1" if spec.phrases else "las"] or 0)

    def _shuffled(self, title: str) -> Iterable[list[Example]]:
        return self.progress.track(
            title, shuffled_batches(self.pass_data.derivable, 1, self.random)
        )

    def _one_model(
        self, round: int, templates: str, networks: list[NetworkTraining], earlier: Epoch | None
    ) -> Iterator[Epoch]:
        """Train new weights for the moves. The networks learn only beside the first ones."""
        config, actions = self.config, self.spec.parser.actions
        learner = Learner(
            *(
                templates,
                sum(map(len, actions)),
                table_bits(self.words, config.weights_per_word),
                self.random_state,
            ),
            method=config.learner,
            logistic=config.learner == "adagrad" and config.search.kind != "beam",
            rate=config.rate,
            dropout=config.dropout,
            margin=config.margin,
        )
        trainer = self._trainer(Guide(self.pass_data.system, actions, learner), earlier)
        for number in range(1, self.epochs + 1):
            if isinstance(trainer, trainers.LocalTrainer) and config.search.kind == "greedy":
                trainer.exploration = _EXPLORATION if number > 1 else 0
            batches = self._shuffled(f"epoch {number}/{self.epochs}")
            with beside([] if round else networks, config.predicted_tag_rate):
                for batch in batches:
                    trainer.train(batch, config.predicted_tag_rate)
            scorer, table = learner.averaged("moves")
            model = self._with(scorer, {scorer.table: table})
            yield self._scored(round, number, *with_networks(networks, *model))

    def _trainer(self, guide: Guide, earlier: Epoch | None) -> trainers.Trainer:
        shared, search = (guide, self.pass_data.lexicon, self.random_state), self.config.search
        if search.kind == "beam":
            return trainers.GlobalTrainer(*shared, search.width, self.config.early)
        if earlier is None:
            return trainers.LocalTrainer(*shared)
        trainer, parser = trainers.BootstrapTrainer(*shared), earlier.engine.spec.parser
        linear = ScorerFactory(earlier.engine.assembly.shared).make(
            parser.scorers[:1], guide.columns
        )
        followed = Selectional(Guide(guide.system, parser.actions, linear), search.width)
        for batch in self._shuffled("bootstrapping"):
            trainer.follow(followed, batch)
        return trainer
