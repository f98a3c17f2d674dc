"""Train a model's parts on one treebank, and offer the model after each epoch of its moves."""

from collections.abc import Iterable, Iterator
from itertools import count
from random import Random
from typing import NamedTuple, cast

from msgspec.structs import replace

from treeconv.encoding.streams import only_phrases
from treeconv.eval.evaluation import Options, score
from treeconv.formats.registry import DEFAULT_FOR_DEPENDENCIES, DEFAULT_FOR_PHRASES
from treeconv.notes import Notes, Progress
from treeconv.parsers.core.noise import Noise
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
from treeconv.parsers.training.groundwork import Groundwork
from treeconv.parsers.training.network import (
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
        return f"bootstrap {self.round}, " * (self.round > 0) + f"epoch {self.number}"


class Training:
    """A treebank that is ready for training the moves: its passes are trained already."""

    def __init__(self, ground: Groundwork, notes: Notes, progress: Progress) -> None:
        settings, recipe, self.material = ground.settings, ground.recipe, ground.material
        self.recipe, self.words, self.progress = recipe, ground.words, progress
        self.seed, self.sentences, self.dev = settings.seed, ground.sentences, ground.dev
        scale = min(2, max(1, (LARGE_TREEBANK / ground.words) ** 0.3))
        usual = round(recipe.epochs * scale)
        self.epochs = settings.epochs or usual
        if recipe.neural:  # the flag is meant for the network
            self.epochs = min(self.epochs, usual)
        tokenizer, tables = train_tokenizer(self.material, ground.text, self.seed, notes, progress)
        passes = PassTraining(self.material, recipe, self.seed, progress)
        self.plans, self.tables = passes.run(), passes.tables | tables
        self.spec = ModelSpec(
            self.sentences[0].format
            or (DEFAULT_FOR_PHRASES if ground.phrases else DEFAULT_FOR_DEPENDENCIES),
            self.material.lexicon.spec,
            ParserSpec(ground.system, ground.actions, (), recipe.search),
            tuple(cast(AnyPassSpec, plan.spec) for plan in self.plans),
            ground.phrases,
            trained_on=len(self.sentences),
            tokenizer=tokenizer,
        )

    def run(self, templates: str) -> Iterator[Epoch]:
        self.random, self.noise = Random(self.seed), Noise(self.seed)
        if options := self.recipe.learner_options:
            from treeconv.parsers.scorers.classic.fitting import fit_classic

            self.epochs = 1
            guide = Guide(self.material.system, self.spec.parser.actions)
            oracle = Oracle(guide, self.material.lexicon)
            instances = oracle.instances(self.material.derivable, Features(templates))
            yield self._scored(0, 1, *self._with(*fit_classic(options, templates, *instances)))
            return
        networks = self._networks() if self.recipe.network_epochs else []
        earlier = None
        for round in count():  # algorithm 1 of Choi and McCallum (2013)
            best = None
            for epoch in self._one_model(round, templates, networks, earlier):
                best = epoch if best is None or epoch.score >= best.score else best
                yield epoch
            assert best is not None
            if self.recipe.search.kind != "selectional" or (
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
            trees, parse, rules, self.recipe.hopeless, self.seed, self.progress
        )
        self.spec, self.tables = replace(self.spec, restorer=restorer), self.tables | tables
        spec = replace(engine.spec, restorer=restorer)
        return first._replace(engine=Engine(spec, engine.tables | tables))

    def _networks(self) -> list[NetworkTraining]:
        has_tagger = any(isinstance(own, TaggerSpec) for own in self.spec.passes)
        rest = self.plans, self.spec.parser.actions, self.recipe.network_epochs, self.epochs
        networks = []
        for shape in (WITH_TAGS, WORDS_ALONE) if has_tagger else (WORDS_ALONE,):
            # A system has scratch memory, and a network may train on a thread of its own.
            material = self.material._replace(system=make_system(self.spec.parser.system))
            networks.append(NetworkTraining(shape, material, *rest, self.seed))
        return networks

    def _with(self, scorer: ScorerSpec, tables: Tables) -> tuple[ModelSpec, Tables]:
        """The model with this scorer of moves."""
        parser = replace(self.spec.parser, scorers=(scorer,))
        return replace(self.spec, parser=parser), self.tables | tables

    def _scored(self, round: int, number: int, spec: ModelSpec, tables: Tables) -> Epoch:
        engine = Engine(spec, tables)
        if not self.dev:
            return Epoch(round, number, engine, 0)
        scores = score(self.dev, engine.parsed(self.dev, Request(), Notes()), Options(), Notes())
        return Epoch(round, number, engine, scores["f1" if spec.phrases else "las"] or 0)

    def _shuffled(self, title: str) -> Iterable[list[Example]]:
        return self.progress.track(title, shuffled_batches(self.material.derivable, 1, self.random))

    def _one_model(
        self, round: int, templates: str, networks: list[NetworkTraining], earlier: Epoch | None
    ) -> Iterator[Epoch]:
        """Train new weights for the moves. The networks learn only beside the first ones."""
        recipe, actions = self.recipe, self.spec.parser.actions
        learner = Learner(
            *(templates, sum(map(len, actions)), table_bits(self.words, recipe.room), self.noise),
            method=recipe.learner,
            logistic=recipe.learner == "adagrad" and recipe.search.kind != "beam",
            rate=recipe.rate,
            dropout=recipe.dropout,
            margin=recipe.margin,
        )
        trainer = self._trainer(Guide(self.material.system, actions, learner), earlier)
        for number in range(1, self.epochs + 1):
            if isinstance(trainer, trainers.LocalTrainer) and recipe.search.kind == "greedy":
                trainer.exploration = _EXPLORATION if number > 1 else 0
            batches = self._shuffled(f"epoch {number}/{self.epochs}")
            with beside([] if round else networks, recipe.guessed):
                for batch in batches:
                    trainer.train(batch, recipe.guessed)
            scorer, table = learner.averaged("moves")
            model = self._with(scorer, {scorer.table: table})
            yield self._scored(round, number, *with_networks(networks, *model))

    def _trainer(self, guide: Guide, earlier: Epoch | None) -> trainers.Trainer:
        shared, search = (guide, self.material.lexicon, self.noise), self.recipe.search
        if search.kind == "beam":
            return trainers.GlobalTrainer(*shared, search.width, self.recipe.early)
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
