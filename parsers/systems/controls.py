"""Control parameters of the generalized system: its named instances, and TOML files."""

import os
import tomllib
from typing import Any, NamedTuple

from treeconv.errors import InputError
from treeconv.formats.source import read_text


class Transition(NamedTuple):
    base: str  # "left", "right" or "reduce"; there is always a shift
    bottom_up: bool = True
    shift: bool = False
    periphery: str = "any"


class Controls(NamedTuple):
    capacity: int  # 0 for no bound
    distance: int
    transitions: tuple[Transition, ...]


_ANYWHERE = (Transition("left"), Transition("right"))
_LEFT_AT_TOP = Transition("left", periphery="right")
INSTANCES = {
    "arc-standard": Controls(2, 1, _ANYWHERE),
    "arc-hybrid": Controls(3, 1, (_LEFT_AT_TOP, Transition("right", periphery="left"))),
    "attardi": Controls(4, 3, (_LEFT_AT_TOP, Transition("right", periphery="right"))),
    "easy-first": Controls(0, 1, _ANYWHERE),
}
_MAX_TRANSITIONS = 5


def _bound(table: dict[str, Any], key: str, default: int, lowest: int) -> int:
    value = table.get(key, default)
    if value in ("inf", float("inf"), 0):
        return 0
    if type(value) is not int or not lowest <= value <= 10_000:
        raise ValueError(f"{key} must be a whole number from {lowest} on, or inf")
    return value


def _transition(table: dict[str, Any]) -> Transition:
    if unknown := table.keys() - Transition._fields:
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
    """Check a table of the form that `as_table` gives; raises ValueError."""
    if unknown := table.keys() - {"capacity", "distance", "transition"}:
        raise ValueError(f"unknown key {min(unknown)!r}")
    tables = table.get("transition", [])
    if not (isinstance(tables, list) and all(isinstance(entry, dict) for entry in tables)):
        raise ValueError("each transition needs a [[transition]] table")
    transitions = tuple(_transition(entry) for entry in tables if entry != {"base": "shift"})
    if not {"left", "right"} <= {transition.base for transition in transitions}:
        raise ValueError("a system needs a left and a right transition")
    if len(transitions) > _MAX_TRANSITIONS:
        raise ValueError(f"a system has at most {_MAX_TRANSITIONS} transitions beside the shift")
    return Controls(_bound(table, "capacity", 2, 2), _bound(table, "distance", 1, 1), transitions)


def as_table(controls: Controls) -> dict[str, Any]:
    transitions = [transition._asdict() for transition in controls.transitions]
    return {"capacity": controls.capacity, "distance": controls.distance, "transition": transitions}


def read_controls(path: str | os.PathLike[str]) -> Controls:
    try:
        return controls_from(tomllib.loads(read_text(path)))
    except ValueError as error:
        raise InputError(str(error), os.fspath(path)) from None
