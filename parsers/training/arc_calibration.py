"""Fit a model's confidence in single arcs and phrases to how often they are right on dev data."""

from treeconv.encoding.codec import Encoder
from treeconv.eval.brackets import BracketScorer
from treeconv.eval.conventions import preset_conventions
from treeconv.heads.finder import HeadRules
from treeconv.notes import Notes
from treeconv.parsers.features.normalizing import normalize_forms
from treeconv.parsers.model.arc_confidence import Cases, evidence_of, word_cases
from treeconv.parsers.model.arc_estimators import ArcEstimators, ArcRegression, RegressionPair
from treeconv.parsers.model.engine import Engine
from treeconv.parsers.model.evidence import INPUT_COUNT
from treeconv.parsers.model.finishing import finisher
from treeconv.parsers.model.inputs import copy_for_parsing, forget_annotation
from treeconv.parsers.model.requests import PipelineOptions
from treeconv.parsers.training.calibration import fit_logistic
from treeconv.trees.dependencies import DependencyTree
from treeconv.trees.phrases import Tree
from treeconv.trees.sentence import Sentence
from treeconv.trees.unfinished import is_partial

_WORDS = 30_000  # of dev data, at most
_BIAS_PULL, _WEIGHT_PULL = 0.5, 50  # how strongly each is pulled towards the prior


class _Sample:
    """The cases for one regression, with whether each is right."""

    def __init__(self) -> None:
        self.inputs = bytearray()
        self.right: list[bool | None] = []  # None where the gold tree does not say

    def add(self, cases: Cases, right: list[bool | None]) -> None:
        self.inputs += cases.inputs
        self.right += right

    def fitted(self, prior: ArcRegression) -> ArcRegression:
        import numpy

        known = [i for i, is_right in enumerate(self.right) if is_right is not None]
        if not known:
            return prior
        rows = numpy.frombuffer(self.inputs, numpy.float32).reshape(-1, INPUT_COUNT)[known]
        _, (bias, *weights) = fit_logistic(
            numpy.column_stack([numpy.ones(len(known)), rows]),
            numpy.array([self.right[i] for i in known], float),
            [prior.bias, *prior.weights],
            [_BIAS_PULL, *[_WEIGHT_PULL] * INPUT_COUNT],
        )
        return ArcRegression(bias, tuple(weights))


def right_arcs(gold: DependencyTree, parse: DependencyTree) -> list[bool | None]:
    """Return whether each word has the gold head and label, as far as those are known."""
    columns = zip(gold.heads, gold.labels, parse.heads, parse.labels, strict=True)
    return [
        None if gold_head is None else head == gold_head and gold_label in ("_", label)
        for gold_head, gold_label, head, label in columns
    ]


def _right_words(gold: Sentence, parse: Sentence, rules: HeadRules | None) -> list[bool | None]:
    if isinstance(gold, DependencyTree) and isinstance(parse, DependencyTree):
        return right_arcs(gold, parse)
    assert rules and isinstance(gold, Tree) and isinstance(parse, Tree)
    if is_partial(gold):
        return [None] * len(gold)
    return right_arcs(*map(Encoder(rules, "spine", bare=True).encode, (gold, parse)))


def arc_calibration(engine: Engine, dev: list[Sentence], prior: ArcEstimators) -> ArcEstimators:
    """Fit the estimators on evenly spread dev sentences. The fewer, the closer to `prior`."""
    gold = dev[:: max(round(sum(map(len, dev)) / _WORDS), 1)]
    pipeline = engine.assembly.pipeline(options=PipelineOptions(gathers_evidence=True))
    rules = engine.head_rules()
    finish, scorer = (
        finisher(engine.spec, Notes(), None),
        BracketScorer(preset_conventions("default")),
    )
    outputs = pipeline.network_outputs([normalize_forms(copy_for_parsing(each)) for each in gold])

    def samples(is_tagged: bool) -> tuple[_Sample, _Sample]:
        words, phrases = _Sample(), _Sample()
        parses = [normalize_forms(copy_for_parsing(sentence)) for sentence in gold]
        for parsed in parses if is_tagged else ():
            forget_annotation(parsed, False)
        pipeline.parse(parses, outputs)
        for sentence, parsed in zip(gold, parses, strict=True):
            evidence, parse = evidence_of(parsed), finish(parsed)
            words.add(word_cases(evidence, parse), _right_words(sentence, parse, rules))
            if isinstance(sentence, Tree) and isinstance(parse, Tree):
                scorer.add(sentence, parse)
                cases, right = Cases(*evidence.phrase_inputs(parse)), scorer.predicted_matches()
                phrases.add(cases, [*map(right.get, cases.places)])
        return words, phrases

    return ArcEstimators(
        *(
            RegressionPair(given.fitted(usual.given), tagged.fitted(usual.tagged))
            for given, tagged, usual in zip(
                samples(False), samples(True), (prior.words, prior.phrases), strict=True
            )
        )
    )
