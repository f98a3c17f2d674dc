"""How a pass describes itself to a model, and what it asks of training."""

from collections.abc import Mapping, Sequence
from enum import IntEnum
from types import MappingProxyType
from typing import TYPE_CHECKING, ClassVar, NamedTuple, TypeAlias, TypeVar

from msgspec import field

from treeconv.parsers.core.records import Record, Tables
from treeconv.parsers.scorers.description import CascadeSpec, ScorerSpec

if TYPE_CHECKING:
    from treeconv.parsers.features.examples import Example
    from treeconv.parsers.features.lexicon import Lexicon
    from treeconv.parsers.passes.base import Pass
    from treeconv.parsers.passes.classifier import Classifier
    from treeconv.parsers.systems.base import System

_Spec = TypeVar("_Spec", bound="PassSpec")
# Keys, each with the classes that it can have.
ChoiceEntries: TypeAlias = tuple[tuple[int, tuple[int, ...]], ...]


class Stage(IntEnum):
    """When a pass runs, and what it may change."""

    WORDS = 0  # before the search: the tokens, and the words' columns
    HEADS = 1  # on the search's final state: the arcs
    LABELS = 2  # on the finished tree: the columns


class ClassifierSpec(Record, frozen=True):
    """Describes one classifier of a pass."""

    name: str
    classes: int
    choices: ChoiceEntries
    scorers: tuple[ScorerSpec, ...]
    cascade: CascadeSpec | None = field(default=None, name="shortcut")
    parts: tuple[tuple[int, ...], ...] = ()  # the columns that add up to each class's score


class PassContext(NamedTuple):
    """What a pass is constructed from."""

    lexicon: "Lexicon"
    system: "System"
    classifiers: Mapping[str, "Classifier"]
    tables: Tables


class PassData(NamedTuple):
    """The training data of the passes, with the user's choices that concern them."""

    examples: list["Example"]
    derivable: list["Example"]  # those with a `target` that the system can derive
    lexicon: "Lexicon"
    system: "System"
    labels: Mapping[str, int]  # how often each occurs, in the order of their numbers
    coarse_labels: Sequence[str]
    phrases: bool
    joint: bool  # whether the coarse labels are the whole ones
    keeps_coarse: bool
    label_beam: int
    has_source: bool = False  # whether the examples have source trees, as a converter's do
    start_passes: Sequence["PassSpec"] = ()  # of the model from which training goes on, if any
    start_tables: Mapping[str, bytes | memoryview] = MappingProxyType({})
    taught: int = 0  # how many of the examples, at their end, are a teacher's parses

    def start_pass(self, kind: type[_Spec]) -> _Spec | None:
        return next((each for each in self.start_passes if isinstance(each, kind)), None)


class Task(NamedTuple):
    """The settings of one classifier that is to be trained. Templates are named by their files."""

    name: str
    classes: int
    templates: str
    weights_per_word: float = 1  # weights for each word of the treebank
    least: int = 10  # how often a key must occur to get choices of its own
    rarest: float = 0.0002  # the share of a key's cases that a choice needs
    readout: str | None = None  # the templates with which it reads the network, if there is one
    neural: str | None = None  # and those with which it reads the neural preset's
    cascade: str | None = None  # the few templates that settle its obvious cases
    parts: tuple[tuple[int, ...], ...] = ()


class Plan(NamedTuple):
    """How one pass is to be trained: its classifiers, their examples and the gold answers."""

    spec: "PassSpec"  # still without classifiers
    tasks: Sequence[Task] = ()
    examples: Sequence["Example"] = ()
    answers: Sequence[
        Sequence[int]
    ] = ()  # for the pass's `learn_from`, beyond what the examples hold
    jackknife: bool = False  # whether later parts are to train on its `store_predictions`es
    tables: Tables | None = None  # that the pass has beside its classifiers


class PassSpec(Record, frozen=True, kw_only=True):
    """The description of a pass in a model file.

    Each pass has a subclass with a tag and its own fields.
    """

    title: ClassVar[str]
    stage: ClassVar[Stage]
    predicts: ClassVar[tuple[str, ...]] = ()  # columns of CoNLL-U that it always overwrites

    classifiers: tuple[ClassifierSpec, ...] = ()

    @classmethod
    def plan(cls, pass_data: PassData) -> Plan | None:
        """Return how to train this pass, or None if the treebank has nothing for it to learn."""
        raise NotImplementedError

    def without(self, annotations: frozenset[str]) -> "PassSpec | None":
        """Return the pass that does not predict these OPTIONAL_ANNOTATIONS, if any is left."""
        return self

    def make(self, context: PassContext) -> "Pass":
        raise NotImplementedError
