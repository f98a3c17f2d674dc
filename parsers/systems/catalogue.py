"""The transition systems by name. The command line loads this at its start, so imports are late."""

import os
from importlib import import_module
from typing import TYPE_CHECKING

from treeconv.errors import TreeconvError

if TYPE_CHECKING:
    from treeconv.parsers.systems.base import System
    from treeconv.parsers.systems.description import SystemSpec

_GENERAL = ("general", "General")
# name: module and class
SYSTEMS = {
    "arc-eager": ("arc_eager", "ArcEager"),
    "arc-standard": _GENERAL,
    "arc-hybrid": ("general", "ArcHybrid"),
    "swap": ("swap", "Swap"),
    "covington": ("covington", "Covington"),
    "covington-projective": ("covington", "ProjectiveCovington"),
    "attardi": _GENERAL,
    "easy-first": _GENERAL,
    "dag": ("dag", "Dag"),
    "spine": ("spine", "Sartorio"),
    "top-down": ("top_down", "TopDown"),
    "list-hybrid": ("list_hybrid", "ListHybrid"),
}
FROM_FILE = "general"  # the name of a system that comes from a TOML file
# The defaults: for treebanks with few and with many crossing arcs, and for the user's bounds.
FOR_PROJECTIVE, FOR_CROSSING, FOR_BOUNDS = "arc-eager", "list-hybrid", "easy-first"
# Those that can build a tree around given arcs and phrases.
SYSTEMS_WITH_CONSTRAINTS = (FOR_PROJECTIVE, FOR_CROSSING)


def make_system(spec: "SystemSpec") -> "System":
    module, name = _GENERAL if spec.name == FROM_FILE else SYSTEMS[spec.name]
    system: System = getattr(import_module(f"{__package__}.{module}"), name)(spec)
    return system


def chosen_system(
    name: str | os.PathLike[str], capacity: int | None = None, distance: int | None = None
) -> "SystemSpec":
    """Return the system that the flags --system, --capacity and --distance describe."""
    from treeconv.parsers.systems.controls import INSTANCES, bounded, read_controls
    from treeconv.parsers.systems.description import SystemSpec

    name = os.fspath(name)
    if name in SYSTEMS:
        controls = INSTANCES[name] if SYSTEMS[name] is _GENERAL else None
    elif os.path.isfile(name):
        name, controls = FROM_FILE, read_controls(name)
    else:
        raise TreeconvError(
            f"the system {name!r} is neither a TOML file nor one of {', '.join(SYSTEMS)}"
        )
    if capacity is None and distance is None:
        return SystemSpec(name, controls=controls)
    if controls is None:
        others = ", ".join(other for other, home in SYSTEMS.items() if home is _GENERAL)
        raise TreeconvError(
            f"{name} has no capacity or distance to set; they belong to {others} and systems from "
            "a TOML file"
        )
    return SystemSpec(name, controls=bounded(controls, capacity, distance))
