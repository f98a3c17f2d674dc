"""The description of a model: everything in a model file except its tables of weights."""

from msgspec import UNSET, UnsetType

from treeconv.parsers.conversion.description import SourceSpec
from treeconv.parsers.core.records import Record
from treeconv.parsers.features.description import LexiconSpec
from treeconv.parsers.model.arc_estimators import ArcEstimators
from treeconv.parsers.model.confidence import Estimators
from treeconv.parsers.passes.catalogue import AnyPassSpec
from treeconv.parsers.passes.restoring.description import RestorerSpec
from treeconv.parsers.passes.root_attacher import RootAttacherSpec
from treeconv.parsers.passes.tokenizer.description import TokenizerSpec
from treeconv.parsers.scorers.description import NetworkSpec, NeuralSpec, ScorerSpec
from treeconv.parsers.search.description import SearchSpec
from treeconv.parsers.systems.description import SystemSpec


class ParserSpec(Record, frozen=True):
    """Describes a parser: its transition system, its search and its scorers."""

    system: SystemSpec
    actions: tuple[tuple[int, ...], ...]  # the coarse labels of each kind of move
    scorers: tuple[ScorerSpec, ...]
    search: SearchSpec


class PhraseSpec(Record, frozen=True):
    """What makes a parse look like a tree of the training treebank: its root, dialect and head
    rules.
    """

    root: str
    meta: tuple[tuple[str, str], ...]
    continuous: bool
    head_rules: str
    scheme: str  # in which parses are written as CoNLL
    whole_tags: bool = False  # whether it reads `NN-HD` as one tag, not as a tag and a function
    keeps_morphology: bool = False  # whether its trees keep lemmas and features under `retag`


class Origin(Record, frozen=True):
    """The record of a model from which a training has gone on."""

    name: str  # of its file
    sha256: str
    train_sentences: int | None
    treeconv_version: str | None


class TeachingSpec(Record, frozen=True):
    """The record of the parses of unlabelled text from which a model has learnt."""

    name: str | None  # of the teacher's file; None if its parses were kept from an earlier training
    sentences: int
    words: int


class TrainingSpec(Record, frozen=True):
    """The record of a model's training, which `treeconv info` prints. Parsing does not use it."""

    treeconv: str  # the version
    settings: dict[str, str | int | None]  # as they were given; of files, only the names
    learner: str
    words: int
    dev_sentences: int
    dev_score: float | None  # LAS or F1 of the finished model, with the dev data's tags
    epochs: int
    epoch: int  # that was kept
    started_from: tuple[Origin, ...] | UnsetType = UNSET  # the latest first
    teacher: TeachingSpec | UnsetType = UNSET


class ModelSpec(Record, frozen=True):
    """The whole description of a model. Its field names are the keys in model files."""

    format: str  # of the treebank
    lexicon: LexiconSpec
    parser: ParserSpec
    passes: tuple[AnyPassSpec, ...]
    phrases: PhraseSpec | None = None
    network: NetworkSpec | None = None
    confidence: Estimators | None = None  # None until it is calibrated
    trained_on: int | None = None  # sentences
    word_network: NetworkSpec | None = None  # reads no tags
    tokenizer: TokenizerSpec | None = None
    restorer: RestorerSpec | None = None
    neural: NeuralSpec | None = None
    training: TrainingSpec | None = None  # None until it is finished
    source: SourceSpec | None = None  # of a model that converts between annotation schemes
    arc_confidence: ArcEstimators | UnsetType = UNSET  # unset until it is calibrated

    def __post_init__(self) -> None:
        stages = [pass_spec.stage for pass_spec in self.passes]
        after_search = (
            pass_spec for pass_spec in self.passes if pass_spec.stage >= RootAttacherSpec.stage
        )
        if stages != sorted(stages) or not isinstance(next(after_search, None), RootAttacherSpec):
            raise ValueError("the passes are out of order")

    def predicts(self, column: str) -> bool:
        return any(column in pass_spec.predicts for pass_spec in self.passes)
