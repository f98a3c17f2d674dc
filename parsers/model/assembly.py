"""Build one thread's compiled parts from a model's description and tables."""

from functools import partial
from typing import TYPE_CHECKING

from treeconv.parsers.core.records import Tables
from treeconv.parsers.features.lexicon import Lexicon
from treeconv.parsers.model.description import ModelSpec
from treeconv.parsers.model.pipeline import Pipeline
from treeconv.parsers.model.requests import PipelineOptions
from treeconv.parsers.passes.base import Pass
from treeconv.parsers.passes.classifier import Choices, Classifier
from treeconv.parsers.passes.description import ClassifierSpec, PassContext, Stage
from treeconv.parsers.passes.restoring.description import RestorerSpec, TraceClassifierSpec
from treeconv.parsers.passes.tokenizer.description import TokenizerSpec
from treeconv.parsers.scorers.catalogue import ScorerFactory, SharedTables
from treeconv.parsers.scorers.neural.interface import Reader
from treeconv.parsers.scorers.neural.loading import load_reader
from treeconv.parsers.search.catalogue import make_beam, make_search
from treeconv.parsers.search.guide import Guide
from treeconv.parsers.systems.catalogue import make_system

if TYPE_CHECKING:
    from regex import Pattern

    from treeconv.heads.finder import HeadRules
    from treeconv.parsers.passes.restoring.restorer import Restorer
    from treeconv.parsers.passes.tokenizer.sentences import Tokenizer

_USUAL = PipelineOptions()
_CONSTRAINED_BEAM = 16  # wide enough to revise an earlier move for the sake of a given arc
_RIVAL_MARGIN, _GREEDY_RIVAL_MARGIN = 9, 4.5  # nats; a fast model should stay fast


def make_classifier(spec: ClassifierSpec, scorers: ScorerFactory) -> Classifier:
    make_choices = partial(Choices, spec.classes, spec.choices, spec.parts)
    choices = scorers.shared.once((Choices, spec.name), make_choices)
    scorer = scorers.make(spec.scorers, choices.columns)
    return Classifier(choices, scorers.with_cascade(spec.cascade, scorer))


class Assembly:
    """Builds parsers, tokenizers and restorers from a model, and keeps what all threads share.

    A neural model's `reader` is loaded from the tables, unless it is given.
    """

    def __init__(self, spec: ModelSpec, tables: Tables, reader: Reader | None = None) -> None:
        networks = spec.network, spec.word_network, spec.neural.heads if spec.neural else None
        self.spec, self.shared, self.reader = spec, SharedTables(tables, networks), reader
        self.lexicon = Lexicon(spec.lexicon)
        if spec.neural and reader is None:
            self.reader = load_reader(spec.neural, tables)

    def pipeline(self, beam: int | None = None, options: PipelineOptions = _USUAL) -> Pipeline:
        valid, keeps_arcs, gathers_evidence, without = options
        spec, parser, scorers = self.spec, self.spec.parser, ScorerFactory(self.shared)
        system = make_system(parser.system)
        scorer = scorers.make(parser.scorers, sum(map(len, parser.actions)))
        search = make_search(parser.search, Guide(system, parser.actions, scorer), beam)
        passes: list[Pass] = []
        pass_specs = [kept for each in spec.passes if (kept := each.without(without))]
        for pass_spec in pass_specs:
            classifiers = {
                part.name: make_classifier(part, scorers) for part in pass_spec.classifiers
            }
            passes.append(
                pass_spec.make(PassContext(self.lexicon, system, classifiers, self.shared.tables))
            )
        place = sum(each.stage < Stage.LABELS for each in pass_specs)
        labeller = passes[place]
        if valid:
            from treeconv.parsers.passes.validity.repair import UdRepair

            passes.insert(place + 1, UdRepair(labeller, passes, self.lexicon))
        if keeps_arcs:
            from treeconv.parsers.model.given import root_label_number
            from treeconv.parsers.passes.given_arcs import GivenHeads, GivenLabels

            heads = GivenHeads(system.single_root, root_label_number(spec))
            passes[place : place + 1] = heads, labeller, GivenLabels()
        joins_pieces = system.single_root and spec.phrases is None
        rest = joins_pieces, spec.predicts("DEPS"), self.reader
        pipeline = Pipeline(self.lexicon, search, passes, *rest)
        if keeps_arcs:
            width = beam or max(_CONSTRAINED_BEAM, parser.search.width)
            pipeline.constrained_search = make_beam(parser.search, search.guide, width)
        if gathers_evidence:
            from treeconv.parsers.search.rivals import RivalSearch

            margin = _RIVAL_MARGIN if spec.word_network else _GREEDY_RIVAL_MARGIN
            rivals = RivalSearch(search.guide, parser.search.kind != "beam", margin)
            pipeline.gather_evidence(rivals)
        return pipeline

    def tokenizer(self, spec: TokenizerSpec, whole: "Pattern[str] | None") -> "Tokenizer":
        from treeconv.parsers.passes.tokenizer.sentences import Tokenizer

        scorers, parts = ScorerFactory(self.shared), filter(None, (spec.boundaries, spec.splits))
        classifiers = {part.name: make_classifier(part, scorers) for part in parts}
        return Tokenizer(
            spec, classifiers, self.shared.tables, self.spec.phrases is not None, whole
        )

    def restorer(self, spec: RestorerSpec, rules: "HeadRules") -> "Restorer":
        from treeconv.parsers.passes.restoring.classifier import TraceClassifier
        from treeconv.parsers.passes.restoring.restorer import Restorer

        scorers, inventory = ScorerFactory(self.shared), spec.inventory

        def make_trace_classifier(
            classifier_spec: TraceClassifierSpec | None, kinds: int
        ) -> TraceClassifier | None:
            if classifier_spec is None:
                return None
            if classifier_spec.kinds.classes != kinds:
                raise ValueError("the restorer's classifier does not fit its classes")
            sites, links = (
                scorers.make([scorer], 1)
                for scorer in (classifier_spec.sites, classifier_spec.links)
            )
            rest = (
                classifier_spec.open_keys,
                classifier_spec.closed_keys,
                classifier_spec.least_chance,
            )
            return TraceClassifier(
                sites, make_classifier(classifier_spec.kinds, scorers), links, *rest
            )

        empties = make_trace_classifier(spec.empties, len(inventory.fragments))
        return Restorer(
            inventory, rules, empties, make_trace_classifier(spec.edges, len(inventory.functions))
        )
