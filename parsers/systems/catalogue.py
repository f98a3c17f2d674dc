"""Transition systems by name."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from treeconv.parsers.systems.base import System

# name: module and class
SYSTEMS = {
    "arc-eager": ("arc_eager", "ArcEager"),
    "arc-standard": ("general", "General"),
    "arc-hybrid": ("general", "ArcHybrid"),
    "swap": ("swap", "Swap"),
    "covington": ("covington", "Covington"),
    "covington-projective": ("covington", "Covington"),
    "attardi": ("general", "General"),
    "easy-first": ("general", "General"),
    "dag": ("dag", "Dag"),
    "spine": ("spine", "Spine"),
    "top-down": ("top_down", "TopDown"),
    "list-hybrid": ("list_hybrid", "ListHybrid"),
}
GENERAL = "general"  # the name of a system that comes from a TOML file


def make_system(name: str, single_root: bool, options: dict[str, Any]) -> "System":
    """`options` holds the table of "controls" for a generalized system, or top-down's "first"."""
    module, class_name = SYSTEMS["arc-standard" if name == GENERAL else name]
    arguments: list[object] = []
    if module == "general":
        from treeconv.parsers.systems.controls import INSTANCES, controls_from

        given = options.get("controls") if name != "arc-hybrid" else None
        arguments = [controls_from(given) if given else INSTANCES[name]]
    elif module == "covington":
        arguments = [name.endswith("projective")]
    elif module == "top_down":
        arguments = [options.get("first", ())]
    make = getattr(import_module(f"{__package__}.{module}"), class_name)
    system: System = make(single_root, *arguments)
    return system
