"""What to train: the user's choices, checked, and completed from a preset and the data."""

import os
from dataclasses import dataclass, field, replace
from typing import Any, TypedDict

from treeconv.encoding.rule_sets import Heads
from treeconv.errors import TreeconvError
from treeconv.names import TRAINING
from treeconv.parsers import templates
from treeconv.parsers.learner_options import MblOptions, SvmOptions, read_learner_options
from treeconv.parsers.systems.catalogue import GENERAL, SYSTEMS
from treeconv.parsers.systems.controls import INSTANCES, as_table, read_controls

CLASSIC = ("svm", "mbl")
MAX_BEAM = 256
# A word can have a head while it is in play; an arc can join words that are not neighbours.
_WITH_HEADS = ("arc-eager", "covington", "covington-projective", "list-hybrid", "spine", "dag")
_WITH_GAPS = ("covington", "list-hybrid", "attardi")


@dataclass(frozen=True, kw_only=True)
class Settings:
    """The options of `train`. What is None is chosen by the preset, from the data."""

    preset: str = "fast"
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


@dataclass(frozen=True, kw_only=True)
class Recipe:
    """Everything about a training that does not come from the data itself."""

    system: str = ""
    system_options: dict[str, Any] = field(default_factory=dict)
    search: str = "greedy"
    beam: int = 1
    learner: str = "perceptron"
    learner_options: SvmOptions | MblOptions | None = None
    early: bool = False
    templates: str = ""
    joint: bool = False
    scheme: str = ""  # of the labels that the moves learn
    epochs: int = 12  # more for small treebanks
    stage_epochs: int = 3
    network_passes: int = 0  # in each epoch
    label_beam: int = 1
    trusting: bool = True  # whether the labelling pass keeps the coarse labels
    columns: int = 32  # the most that the moves with their coarse labels may fill
    room: int = 9  # see stages.table_bits
    rate: float = 0.05
    margin: float = 3.5
    dropout: float = 0.1
    noise: float = 0.3  # the share of sentences that are seen with the tagger's tags


PRESETS = {
    "fast": Recipe(),
    "accurate": Recipe(
        beam=4,
        learner="adagrad",
        epochs=8,
        stage_epochs=4,
        network_passes=2,
        label_beam=3,
        trusting=False,
        room=16,
    ),
}
_ROUND_EPOCHS = 5  # for each model of a bootstrapping
_CROSSING = 0.1  # from this share of sentences with a crossing arc on, lifting loses too much


def _system(settings: Settings, default: str) -> tuple[str, dict[str, Any]]:
    bounded = settings.capacity is not None or settings.distance is not None
    name = os.fspath(settings.system or ("easy-first" if bounded else default))
    if name in SYSTEMS:
        controls = INSTANCES.get(name)
    elif os.path.isfile(name):
        name, controls = GENERAL, read_controls(name)
    else:
        raise TreeconvError(f"the system {name!r} is no TOML file, nor one of {', '.join(SYSTEMS)}")
    if controls is None or (name == "arc-hybrid" and bounded):
        if bounded:
            raise TreeconvError(
                f"{name} has no capacity or distance to set; they belong to easy-first, attardi, "
                "arc-standard and systems from a TOML file"
            )
        return name, {}
    capacity, distance = settings.capacity, settings.distance
    if capacity is None:
        capacity = distance + 1 if name == "attardi" and distance else controls.capacity
    if distance is None:
        distance = capacity - 1 if name == "attardi" and capacity else controls.distance
    if not (0 <= capacity <= 10_000 and capacity != 1 and 0 <= distance <= 10_000):
        raise TreeconvError("the capacity must be at least 2 and the distance 1; 0 is unbounded")
    if bounded and capacity and distance >= capacity:
        raise TreeconvError(f"a distance of {distance} needs a capacity of at least {distance + 1}")
    return name, {"controls": as_table(controls._replace(capacity=capacity, distance=distance))}


def _search(settings: Settings, preset: Recipe, system: str) -> tuple[str, int, str]:
    """Search, beam and learner."""
    beam, search, learner = settings.beam, settings.search, settings.learner
    if beam is not None and not 1 <= beam <= MAX_BEAM:
        raise TreeconvError(f"the beam must be from 1 to {MAX_BEAM}")
    if search is None:
        wide = preset.beam > 1 or system == "top-down" or settings.update is not None
        search = "beam" if (beam > 1 if beam else wide and learner not in CLASSIC) else "greedy"
    if search == "greedy" and beam not in (None, 1):
        raise TreeconvError("greedy search has no beam; leave out --beam or --search")
    if learner in CLASSIC and search != "greedy":
        raise TreeconvError(f"{learner} gives votes, which {search} search cannot add up")
    if learner in CLASSIC and (system in ("spine", "top-down", "easy-first", "attardi", GENERAL)):
        raise TreeconvError(f"{learner} chooses a move at one site, but {system} compares sites")
    if search == "selectional" and learner == "perceptron":
        raise TreeconvError("selectional branching needs probabilities: use --learner adagrad")
    if settings.update and search != "beam":
        raise TreeconvError(f"--update says how to train a beam, but the search is {search}")
    default = preset.beam if search == "beam" and preset.beam > 1 else 8
    width = 1 if search == "greedy" else beam or (32 if search == "selectional" else default)
    return search, width, learner or ("adagrad" if search == "selectional" else preset.learner)


def _templates(settings: Settings, recipe: Recipe) -> str:
    features = settings.features
    if features is None:
        own = "top-down" if recipe.system == "top-down" else "fast"
        features = "phi5" if recipe.learner in CLASSIC else own
    text = templates.feature_model(features)
    if os.fspath(features).lower() in ("fast", "rich"):  # the others are exactly as published
        controls = recipe.system_options.get("controls", {"distance": 1, "transition": []})
        heads = not all(transition["bottom_up"] for transition in controls["transition"])
        extra = ["heads"] if heads or recipe.system in _WITH_HEADS else []
        extra += ["gaps"] if controls["distance"] != 1 or recipe.system in _WITH_GAPS else []
        extra += ["sartorio"] if recipe.system == "spine" else []
        text = f"{text}\n{templates.built_in(*extra)}"
    # The classic learners split their instances by the first feature.
    return f"p(b0)\n{text}" if recipe.learner in CLASSIC else text


def recipe_for(settings: Settings, phrases: bool = True, crossing: float = 0) -> Recipe:
    """`crossing` is the share of the training sentences that have a crossing arc."""
    for name, choices in TRAINING.items():
        if getattr(settings, name) not in (None, *choices):
            chosen = getattr(settings, name)
            raise TreeconvError(f"unknown {name} {chosen!r}; choose from {', '.join(choices)}")
    if settings.epochs is not None and settings.epochs < 1:
        raise TreeconvError("training needs at least one epoch")
    if not phrases and (settings.scheme or settings.heads != "auto"):
        raise TreeconvError("a scheme and head rules encode phrase structure, not dependencies")
    preset = PRESETS[settings.preset]
    system, options = _system(settings, "list-hybrid" if crossing > _CROSSING else "arc-eager")
    if system == "list-hybrid" and not (settings.system or settings.search or settings.learner):
        preset = replace(preset, beam=max(preset.beam, 2))  # gaps are hard to foresee greedily
    search, beam, learner = _search(settings, preset, system)
    if learner in CLASSIC and system == "arc-standard" and options["controls"]["capacity"] != 2:
        raise TreeconvError(f"{learner} chooses a move at one site, so the capacity must be 2")
    if system == "dag" and settings.labels == "joint":
        raise TreeconvError("dag labels its extra arcs in the labelling pass: use --labels split")
    recipe = replace(
        preset,
        system=system,
        system_options=options,
        search=search,
        beam=beam,
        learner=learner,
        early=settings.update == "early",
        joint=settings.labels == "joint",
        scheme=settings.scheme or ("spine" if settings.labels == "joint" else "ordered"),
        learner_options=read_learner_options(learner, settings.learner_options),
        epochs=_ROUND_EPOCHS if search == "selectional" else preset.epochs,
        rate=0.08 if learner == "adagrad" and search != "beam" else preset.rate,
        margin=3 if search == "beam" else preset.margin,
        network_passes=0 if learner in CLASSIC else preset.network_passes,
    )
    return replace(recipe, templates=_templates(settings, recipe))
