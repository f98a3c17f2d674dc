"""Train the parts of a model on one treebank, and yield the model after each epoch of
the parser.
"""

from collections.abc import Iterable, Iterator
from itertools import count
from random import Random
from typing import Any, NamedTuple, cast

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
from treeconv.parsers.model.engine import Engine
from treeconv.parsers.model.requests import Request
from treeconv.parsers.passes.catalogue import PASSES, AnyPassSpec
from treeconv.parsers.passes.phrase_labeller import PhraseLabellerSpec
from treeconv.parsers.passes.relation_labeller import RelationLabellerSpec
from treeconv.parsers.passes.root_attacher import RootAttacherSpec
from treeconv.parsers.passes.tagger import TaggerSpec
from treeconv.parsers.scorers.catalogue import ScorerFactory
from treeconv.parsers.scorers.description import ScorerSpec
from treeconv.parsers.scorers.linear.learner import Learner
from treeconv.parsers.search.guide import Guide
from treeconv.parsers.search.selectional import Selectional
from treeconv.parsers.systems.catalogue import make_system
from treeconv.parsers.training import trainers
from treeconv.parsers.training.batches import Mixture
from treeconv.parsers.training.continued_learners import continued_learner, continued_rate
from treeconv.parsers.training.data import TrainingData
from treeconv.parsers.training.network import (
    WITH_SOURCE,
    WITH_TAGS,
    WORDS_ALONE,
    NetworkTraining,
    beside,
    trained_networks,
    with_networks,
)
from treeconv.parsers.training.oracle import Oracle
from treeconv.parsers.training.partial_trees import annotated_words
from treeconv.parsers.training.passes import PassTraining, sizing_words, table_bits
from treeconv.parsers.training.restoring.training import train_restorer
from treeconv.parsers.training.settings import LARGE_TREEBANK
from treeconv.parsers.training.starting_model import linear_part
from treeconv.parsers.training.tokenizer.training import train_tokenizer
from treeconv.trees.phrases import Tree
from treeconv.trees.unfinished import is_partial

_EXPLORATION = 0.9  # from the second epoch on
_LEAST_DEV_WORDS = 3000
_OF_DRAFT = RootAttacherSpec, RelationLabellerSpec, PhraseLabellerSpec
# In the average of the weights, those of a starting model count as this share of all the others.
_START_SHARE = 0.3


class Epoch(NamedTuple):
    round: int  # of bootstrapping; 0 is the training on the oracle's sequences
    number: int
    engine: Engine
    score: float  # on dev, if there is any

    def __str__(self) -> str:
        prefix = f"bootstrap {self.round}, " if self.round else ""
        return f"{prefix}epoch {self.number}"


class Training:
    """Trains the tokenizer and the passes when it is made. `run` then trains the parser's moves.

    A draft only builds and labels arcs.
    """

    def __init__(
        self, training_data: TrainingData, notes: Notes, progress: Progress, is_draft: bool = False
    ) -> None:
        settings, config, self.pass_data = (
            training_data.settings,
            training_data.config,
            training_data.pass_data,
        )
        self.config, self.words, self.progress = config, sizing_words(self.pass_data), progress
        self.examples = Mixture(self.pass_data.derivable, self.pass_data)
        self.seed, self.sentences, self.dev = (
            settings.seed,
            training_data.sentences,
            training_data.dev,
        )
        scale = min(2, max(1, (LARGE_TREEBANK / self.words) ** 0.3))
        usual = round(config.epochs * scale)
        self.epochs, self.start = settings.epochs or usual, settings.starting_model
        # A converter or an adapted model may have so little dev data that its scores are noise.
        self.keeps_last = bool(training_data.source or self.start or is_draft) and (
            sum(map(annotated_words, self.dev)) < _LEAST_DEV_WORDS
        )
        if config.neural:  # the flag is meant for the network
            self.epochs = min(self.epochs, usual)
        tokenizer, source = None, training_data.source
        tables = source.tables if source else {}
        if not (source or is_draft):
            old = self.start and self.start.spec.tokenizer
            tokenizer, tables = train_tokenizer(
                training_data.gold_data, training_data.text, self.seed, notes, progress, old
            )
        passes = PassTraining(self.pass_data, config, self.seed, progress)
        self.plans = passes.run(_OF_DRAFT if is_draft else PASSES)
        self.tables = passes.tables | tables
        self.spec = ModelSpec(
            self.sentences[0].format
            or (DEFAULT_FOR_PHRASES if training_data.phrases else DEFAULT_FOR_DEPENDENCIES),
            self.pass_data.lexicon.spec,
            ParserSpec(training_data.system, training_data.actions, (), config.search),
            tuple(cast(AnyPassSpec, plan.spec) for plan in self.plans),
            training_data.phrases,
            trained_on=len(self.sentences),
            tokenizer=tokenizer,
            restorer=self.start and self.start.spec.restorer,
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
        if rules is None or self.spec.restorer:
            return first

        def parse(trees: Iterable[Tree]) -> Iterator[Tree]:
            return only_phrases(engine.parsed(trees, Request(), Notes()))

        trees = [*only_phrases(self.sentences)]
        if not (trees := [tree for tree in trees if not is_partial(tree)]):
            return first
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
        trained = trained_networks(self.start.engine) if self.start else {}
        if self.start:
            shapes = [shape for shape in (WITH_TAGS, WORDS_ALONE) if shape.number in trained]
        for shape in [WITH_SOURCE] if self.spec.source else shapes:
            # A system has scratch memory, and a network may train on a thread of its own.
            pass_data = self.pass_data._replace(system=make_system(self.spec.parser.system))
            old = trained.get(shape.number)
            networks.append(
                NetworkTraining(shape, pass_data, *rest, self.seed, old, self.config.caution)
            )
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
        return self.progress.track(title, self.examples.batches(1, self.random))

    def _one_model(
        self, round: int, templates: str, networks: list[NetworkTraining], earlier: Epoch | None
    ) -> Iterator[Epoch]:
        """Train new weights for the moves. The networks learn only beside the first ones."""
        config, actions = self.config, self.spec.parser.actions
        learner = self._learner(templates, sum(map(len, actions)))
        trainer = self._trainer(Guide(self.pass_data.system, actions, learner), earlier)
        for number in range(1, self.epochs + 1):
            if isinstance(trainer, trainers.LocalTrainer) and config.search.kind == "greedy":
                trainer.exploration = _EXPLORATION if number > 1 else 0
            batches = self._shuffled(f"epoch {number}/{self.epochs}")
            with beside([] if round else networks, config.predicted_tag_rate):
                for batch in batches:
                    trainer.train(batch, config.predicted_tag_rate)
            if self.keeps_last and not self.spec.source and number < self.epochs:
                continue
            scorer, table = learner.averaged("moves")
            model = self._with(scorer, {scorer.table: table})
            yield self._scored(round, number, *with_networks(networks, *model))

    def _learner(self, templates: str, columns: int) -> Learner:
        config = self.config
        shape = columns, table_bits(self.words, config.weights_per_word), self.random_state
        options: dict[str, Any] = {
            "method": config.learner,
            "logistic": config.learner == "adagrad" and config.search.kind != "beam",
            "rate": config.rate,
            "dropout": config.dropout,
            "margin": config.margin,
        }
        if self.start is None:
            return Learner(templates, *shape, **options)
        old = linear_part(self.start.spec.parser.scorers), columns, self.start.engine.tables
        time = _START_SHARE * config.caution * self.epochs * len(self.examples)
        options["rate"] = continued_rate(config.rate, config.caution)
        return continued_learner(*old, *shape, config.caution, time, **options)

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
