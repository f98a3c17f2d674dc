"""The settings of a training: the user's choices, checked, and completed from a preset and the
data.
"""

import os
from collections.abc import Iterable
from dataclasses import dataclass, replace
from operator import index
from typing import TYPE_CHECKING, SupportsIndex, TypeAlias, TypedDict, Union, cast

from msgspec.structs import replace as replace_fields

from treeconv.encoding.rule_sets import Heads
from treeconv.errors import TreeconvError, UsageError
from treeconv.formats.io.arguments import Treebank
from treeconv.keywords import check_seed, check_types, optional_annotations
from treeconv.names import TRAINING
from treeconv.parsers.features.language import reads_source
from treeconv.parsers.features.models import built_in, feature_model
from treeconv.parsers.scorers.classic.options import MblOptions, SvmOptions, read_learner_options
from treeconv.parsers.search.description import Kind, SearchSpec
from treeconv.parsers.systems import catalogue
from treeconv.parsers.systems.description import SystemSpec, Traits

if TYPE_CHECKING:
    from treeconv.parsers.model import Model
    from treeconv.parsers.training.starting_model import StartingModel

Start: TypeAlias = Union[str, os.PathLike[str], "Model", "StartingModel"]
CLASSIC = ("svm", "mbl")
MAX_BEAM = 256
LARGE_TREEBANK = 400_000  # words; a smaller one gets up to twice the epochs
_PROJECTIVE, _GREEDY = SystemSpec(catalogue.FOR_PROJECTIVE), SearchSpec("greedy")
# The settings that a starting model has made already.
_OF_STARTING_MODEL = (
    *("system", "capacity", "distance", "search", "beam", "learner", "learner_options", "update"),
    *("features", "labels", "scheme", "heads", "encoder", "without"),
)


@dataclass(frozen=True, kw_only=True)
class Settings:
    """The options of `train`. What is None is chosen by the preset, from the data."""

    preset: str = ""  # which becomes "fast", or that of `start`
    system: str | os.PathLike[str] | None = None
    capacity: int | None = None
    distance: int | None = None
    search: str | None = None
    beam: int | None = None
    learner: str | None = None
    learner_options: str | None = None
    update: str | None = None
    features: str | os.PathLike[str] | None = None
    labels: str = "split"
    scheme: str | None = None
    heads: Heads = "auto"
    epochs: int | None = None
    seed: int = 1
    text: Treebank | None = None
    encoder: str | os.PathLike[str] | None = None
    device: str | None = None
    resume: bool = False
    start: Start | None = None  # which becomes a StartingModel
    without: Iterable[str] = ()  # which becomes a tuple of OPTIONAL_ANNOTATIONS

    def __post_init__(self) -> None:
        check_types(vars(self))
        check_seed(self.seed)
        if self.preset is None:
            raise UsageError(f"preset must be one of {', '.join(TRAINING['preset'])}, not None")
        for name in ("capacity", "distance", "beam", "epochs", "seed"):  # NumPy has its own ints
            if (value := getattr(self, name)) is not None:
                object.__setattr__(self, name, index(value))
        object.__setattr__(self, "without", tuple(sorted(optional_annotations(self.without))))
        if self.start is not None:
            self._load_start(self.start)
        if not self.preset:
            object.__setattr__(self, "preset", "fast")

    def _load_start(self, given: Start) -> None:
        from treeconv.parsers.training.starting_model import StartingModel

        for name in _OF_STARTING_MODEL:
            if getattr(self, name) != getattr(Settings, name):
                flag = f"--{name.replace('_', '-')}"
                raise TreeconvError(
                    f"with --start, the model's own setting holds: leave out {flag}"
                )
        start = given if isinstance(given, StartingModel) else StartingModel.of(given)
        if self.preset not in ("", start.preset):
            raise TreeconvError(
                f"{start.name} has the preset {start.preset}, and --start cannot change that"
            )
        object.__setattr__(self, "start", start)
        object.__setattr__(self, "preset", start.preset)

    @property
    def starting_model(self) -> "StartingModel | None":
        return cast("StartingModel | None", self.start)

    @classmethod
    def of(cls, keywords: "SettingsArguments") -> "Settings":
        """Make the settings from a caller's keyword arguments, which may be misspelt."""
        if unknown := sorted(keywords.keys() - cls.__annotations__.keys()):
            choices = ", ".join(cls.__annotations__)
            raise UsageError(f"unknown setting {unknown[0]}; choose from {choices}")
        return cls(**keywords)

    def on_record(self) -> dict[str, str | int | None]:
        """Return the settings that shape the model, for its record.

        Of paths, only the file names are kept.
        """

        def plain(value: object) -> str | int | None:
            if isinstance(value, str | os.PathLike):
                path = os.fspath(value)
                return os.path.basename(os.path.abspath(path)) if os.path.exists(path) else path
            if isinstance(value, SupportsIndex):
                return value.__index__()
            return None if value is None else "given in Python"

        others = "device", "resume", "start", "without"
        names = (name for name in vars(self) if name not in others)
        without = {"without": ",".join(self.without)} if self.without else {}
        start = {"start": model.name} if (model := self.starting_model) else {}
        return {name: plain(getattr(self, name)) for name in names} | start | without


class SettingsArguments(TypedDict, total=False):
    """The fields of Settings, as keyword arguments."""

    preset: str
    system: str | os.PathLike[str] | None
    capacity: int | None
    distance: int | None
    search: str | None
    beam: int | None
    learner: str | None
    learner_options: str | None
    update: str | None
    features: str | os.PathLike[str] | None
    labels: str
    scheme: str | None
    heads: Heads
    epochs: int | None
    seed: int
    text: Treebank | None
    encoder: str | os.PathLike[str] | None
    device: str | None
    resume: bool
    start: Start | None
    without: Iterable[str]


@dataclass(frozen=True, kw_only=True)
class TrainingConfig:
    """The hyperparameters of a training, after the preset and the user's choices have
    been merged.
    """

    system: SystemSpec = _PROJECTIVE
    search: SearchSpec = _GREEDY
    learner: str = "perceptron"
    learner_options: SvmOptions | MblOptions | None = None
    early: bool = False
    templates: str = ""
    joint: bool = False
    scheme: str = ""  # of the labels that the moves learn
    epochs: int = 12  # more for small treebanks
    pass_epochs: int = 3
    network_epochs: int = 0  # in each epoch of the linear model
    label_beam: int = 1
    keeps_coarse: bool = True  # whether the labeller of dependencies keeps the coarse labels
    cascade_margin: float = 3.5  # in nats; see ShortcutSpec
    columns: int = 32  # the most that the moves with their coarse labels may fill
    weights_per_word: int = 9  # see passes.table_bits
    rate: float = 0.05
    margin: float = 3.5
    dropout: float = 0.1
    prune_threshold: float = (
        0.002  # restoring passes over sites and links that are right less often
    )
    predicted_tag_rate: float = 0.3  # the share of sentences that are seen with the tagger's tags
    # From a trained model: 1 for a small treebank, and less the more a larger one may change it.
    caution: float = 1
    neural: bool = False  # whether the finished model then gets the neural network


PRESETS = {
    "fast": TrainingConfig(),
    "accurate": TrainingConfig(
        search=SearchSpec("beam", 4, beam_margin=5, with_predicted_tags=(16, 7), recombines=True),
        learner="adagrad",
        epochs=8,
        pass_epochs=4,
        network_epochs=2,
        label_beam=3,
        keeps_coarse=False,
        cascade_margin=4,
        weights_per_word=16,
        prune_threshold=0.0003,
    ),
}
PRESETS["neural"] = replace(PRESETS["accurate"], neural=True)
_CONTINUED_EPOCHS, _CONTINUED_RATE = 4, 0.7  # from a trained model; the second is a factor
_ROUND_EPOCHS = 5  # for each model of a bootstrapping
CROSSING = 0.1  # from this share of sentences with a crossing arc on, lifting loses too much
_FOR_GAPS = SearchSpec("beam", 2, beam_margin=5)  # they are hard to foresee greedily
_GAPS_WITH_PREDICTED_TAGS = 12, 5  # list-hybrid has many sequences for one tree, so less will do
_FOR_CONVERTERS = SearchSpec("beam", 2, beam_margin=5)  # a source tree leaves little to search for
_LIGHT_DROPOUT = 0.05  # gains 0.1 F1 on a large treebank; small ones and dependencies lose by it
_BEAM, _BRANCHES = 8, 32  # where neither the user nor the preset says


def _system(settings: Settings, crossing: float) -> SystemSpec:
    default = catalogue.FOR_CROSSING if crossing > CROSSING else catalogue.FOR_PROJECTIVE
    if settings.capacity is not None or settings.distance is not None:
        default = catalogue.FOR_BOUNDS
    return catalogue.chosen_system(settings.system or default, settings.capacity, settings.distance)


def _search(settings: Settings, usual: int, traits: Traits) -> SearchSpec:
    """Return the search that the settings ask for. `usual` is the preset's beam width."""
    beam, search, learner = settings.beam, settings.search, settings.learner
    if beam is not None and not 1 <= beam <= MAX_BEAM:
        raise TreeconvError(f"the beam must be from 1 to {MAX_BEAM}")
    if search is None:
        wide = usual > 1 or traits.needs_beam or settings.update is not None
        search = "beam" if (beam > 1 if beam else wide and learner not in CLASSIC) else "greedy"
    if search == "greedy" and beam not in (None, 1):
        raise TreeconvError("greedy search has no beam; leave out --beam or --search")
    if learner in CLASSIC and search != "greedy":
        raise TreeconvError(f"{learner} gives no scores that {search} search could add up")
    if search == "selectional" and learner == "perceptron":
        raise TreeconvError("selectional branching needs probabilities: use --learner adagrad")
    if settings.update and search != "beam":
        raise TreeconvError(f"--update says how to train a beam, but the search is {search}")
    widths = {"greedy": 1, "beam": usual if usual > 1 else _BEAM, "selectional": _BRANCHES}
    return SearchSpec(cast(Kind, search), beam or widths[search])


def _templates(settings: Settings, learner: str, traits: Traits, has_source: bool | None) -> str:
    features = settings.features
    if features is None:
        features = "phi5" if learner in CLASSIC else traits.templates
    text = feature_model(features)
    if os.fspath(features).lower() in ("fast", "rich"):  # the others are exactly as published
        more = ["heads"] * traits.keeps_attached_words + ["gaps"] * traits.gaps
        text = f"{text}\n{built_in(*more, *traits.more_templates)}"
    if has_source and not reads_source(text):
        text += "\n" + built_in("source-classic" if learner in CLASSIC else "source-moves")
    elif has_source is False and reads_source(text):
        raise TreeconvError("the features read a source tree (src_), but there is no --source")
    # The classic learners split their instances by the first feature.
    return f"p(b0)\n{text}" if learner in CLASSIC else text


def _continued(start: "StartingModel", preset: TrainingConfig) -> TrainingConfig:
    """Return the hyperparameters with which a trained model learns further."""
    from treeconv.parsers.training.starting_model import linear_part

    parser, record = start.spec.parser, start.spec.training
    learner = record.learner if record else preset.learner
    search = preset.search if preset.neural and parser.search.beam_margin else parser.search
    return replace(
        preset,
        system=parser.system,
        search=search,
        learner=learner,
        templates=linear_part(parser.scorers).templates,
        scheme=str((record and record.settings.get("scheme")) or "ordered"),
        epochs=_CONTINUED_EPOCHS,
        rate=_CONTINUED_RATE * _rate(preset, learner, search),
        margin=_margin(preset, search),
    )


def _rate(preset: TrainingConfig, learner: str, search: SearchSpec) -> float:
    return 0.08 if learner == "adagrad" and search.kind != "beam" else preset.rate


def _margin(preset: TrainingConfig, search: SearchSpec) -> float:
    return 3 if search.kind == "beam" else preset.margin


def resolve_config(
    settings: Settings,
    phrases: bool = True,
    crossing: float = 0,
    words: int = 0,
    has_source: bool | None = None,
) -> TrainingConfig:
    """Check the settings, and merge them with their preset.

    `crossing` is the share of the training sentences that have a crossing arc. `has_source` says
    whether a converter is trained, if that is known yet.
    """
    for name, choices in TRAINING.items():
        if getattr(settings, name) not in (None, *choices):
            chosen = getattr(settings, name)
            raise TreeconvError(f"unknown {name} {chosen!r}; choose from {', '.join(choices)}")
    if settings.epochs is not None and settings.epochs < 1:
        raise TreeconvError("training needs at least one epoch")
    if not phrases and (settings.scheme or settings.heads != "auto"):
        raise TreeconvError("a scheme and head rules encode phrase structure, not dependencies")
    preset = PRESETS[settings.preset]
    for name in () if preset.neural else ("encoder", "device", "resume"):
        if getattr(settings, name) not in (None, False):
            raise TreeconvError(f"--{name} is for --preset neural, not {settings.preset}")
    if preset.neural and settings.learner in CLASSIC:
        raise TreeconvError(
            f"{settings.learner} gives no scores that could be added to a network's"
        )
    if settings.starting_model:
        return _continued(settings.starting_model, preset)
    system = _system(settings, crossing)
    traits, usual = catalogue.make_system(system).traits, preset.search
    if has_source and usual.width > 1:
        usual = _FOR_CONVERTERS
    is_preset = not (settings.system or settings.search or settings.learner)
    if is_preset and system.name == catalogue.FOR_CROSSING and usual.width == 1:
        usual = _FOR_GAPS
    elif system.name == catalogue.FOR_CROSSING and usual.with_predicted_tags:
        usual = replace_fields(usual, with_predicted_tags=_GAPS_WITH_PREDICTED_TAGS)
    search = _search(settings, usual.width, traits)
    if is_preset and settings.beam is None and search.width == usual.width:
        search = usual  # its beam margin suits only the preset's own scores
    learner = settings.learner or ("adagrad" if search.kind == "selectional" else preset.learner)
    if learner in CLASSIC and traits.several_sites:
        raise TreeconvError(
            f"{learner} scores one pair of words, but {system.name} compares many pairs"
            + (f" with a capacity of {settings.capacity}" if settings.capacity else "")
        )
    if traits.extra_arcs and settings.labels == "joint":
        raise TreeconvError(
            f"{system.name} labels its extra arcs in the labelling pass: use --labels split"
        )
    drops_less = phrases and words >= LARGE_TREEBANK and learner == "perceptron"
    return replace(
        preset,
        system=system,
        search=search,
        learner=learner,
        early=settings.update == "early",
        joint=settings.labels == "joint",
        scheme=settings.scheme or ("spine" if settings.labels == "joint" else "ordered"),
        learner_options=read_learner_options(learner, settings.learner_options),
        templates=_templates(settings, learner, traits, has_source),
        predicted_tag_rate=1 if has_source else preset.predicted_tag_rate,
        epochs=_ROUND_EPOCHS if search.kind == "selectional" else preset.epochs,
        rate=_rate(preset, learner, search),
        margin=_margin(preset, search),
        dropout=_LIGHT_DROPOUT if drops_less else preset.dropout,
        network_epochs=0 if learner in CLASSIC else preset.network_epochs,
    )
