"""Control parameters of the generalized system: its named instances, and TOML files."""

import os
from typing import Any

from treeconv.errors import InputError, TreeconvError
from treeconv.formats.io.source import read_text
from treeconv.parsers.systems.description import MAX_BOUND, Controls, Transition

_ANYWHERE = (Transition("left"), Transition("right"))
_LEFT_AT_TOP = Transition("left", periphery="right")
INSTANCES = {
    "arc-standard": Controls(2, 1, _ANYWHERE),
    "arc-hybrid": Controls(3, 1, (_LEFT_AT_TOP, Transition("right", periphery="left"))),
    "attardi": Controls(4, 3, (_LEFT_AT_TOP, Transition("right", periphery="right"))),
    "easy-first": Controls(0, 1, _ANYWHERE),
}


def _bound(table: dict[str, Any], key: str, default: int, lowest: int) -> int:
    value = table.get(key, default)
    if value in ("inf", float("inf"), 0):
        return 0
    if type(value) is not int or not lowest <= value <= MAX_BOUND:
        raise ValueError(f"{key} must be a whole number from {lowest} on, or inf")
    return value


def _transition(table: dict[str, Any]) -> Transition:
    if unknown := table.keys() - Transition.__struct_fields__:
        raise ValueError(f"a transition has no parameter {min(unknown)!r}")
    transition = Transition(**{"base": "", **table})
    if transition.base not in ("left", "right", "reduce"):
        raise ValueError("a transition's base must be left, right or reduce")
    if transition.periphery not in ("any", "left", "right"):
        raise ValueError("a transition's periphery must be any, left or right")
    if not (isinstance(transition.bottom_up, bool) and isinstance(transition.shift, bool)):
        raise ValueError("bottom_up and shift must be true or false")
    return transition


def controls_from(table: dict[str, Any]) -> Controls:
    """Check the content of a TOML file; raises ValueError."""
    if unknown := table.keys() - {"capacity", "distance", "transition"}:
        raise ValueError(f"unknown key {min(unknown)!r}")
    tables = table.get("transition", [])
    if not (isinstance(tables, list) and all(isinstance(entry, dict) for entry in tables)):
        raise ValueError("each transition needs a [[transition]] table")
    transitions = tuple(_transition(entry) for entry in tables if entry != {"base": "shift"})
    return Controls(_bound(table, "capacity", 2, 2), _bound(table, "distance", 1, 1), transitions)


def bounded(controls: Controls, capacity: int | None, distance: int | None) -> Controls:
    """Return `controls` with the user's bounds.

    Where arcs may reach across all active words, one bound implies the other.
    """
    across = controls.distance == controls.capacity - 1 > 1
    if capacity is None:
        capacity = distance + 1 if across and distance else controls.capacity
    if distance is None:
        distance = capacity - 1 if across and capacity else controls.distance
    if not (0 <= capacity <= MAX_BOUND and capacity != 1 and 0 <= distance <= MAX_BOUND):
        raise TreeconvError("the capacity must be at least 2 and the distance 1; 0 is unbounded")
    if capacity and distance >= capacity:
        raise TreeconvError(f"a distance of {distance} needs a capacity of at least {distance + 1}")
    return Controls(capacity, distance, controls.transition)


def read_controls(path: str | os.PathLike[str]) -> Controls:
    import tomllib

    try:
        return controls_from(tomllib.loads(read_text(path)))
    except ValueError as error:
        raise InputError(str(error), os.fspath(path)) from None
