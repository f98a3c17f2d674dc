"""The part of a model file that describes its transition system, and the traits of systems."""

from typing import Literal, NamedTuple

from treeconv.parsers.core.records import Record

MAX_BOUND = 10_000  # of a capacity or a distance
_MAX_TRANSITIONS = 5


class Transition(Record, frozen=True):
    """One transition of a generalized system, as a TOML file states it."""

    base: Literal["left", "right", "reduce"]  # there is always a shift
    bottom_up: bool = True
    shift: bool = False
    periphery: Literal["any", "left", "right"] = "any"


class Controls(Record, frozen=True):
    """The control parameters of a generalized system. A bound of 0 means that there is none."""

    capacity: int
    distance: int
    transition: tuple[Transition, ...]

    def __post_init__(self) -> None:
        if not {"left", "right"} <= {transition.base for transition in self.transition}:
            raise ValueError("a system needs a left and a right transition")
        if len(self.transition) > _MAX_TRANSITIONS:
            raise ValueError(
                f"a system has at most {_MAX_TRANSITIONS} transitions beside the shift"
            )
        bounds = self.capacity, self.distance
        if self.capacity == 1 or min(bounds) < 0 or max(bounds) > MAX_BOUND:
            raise ValueError("impossible capacity or distance")


class SystemSpec(Record, frozen=True):
    """Describes a transition system."""

    name: str
    single_root: bool = False
    controls: Controls | None = None
    learnt: tuple[int, ...] = ()  # from the training trees


class Traits(NamedTuple):
    """All that training needs to know to choose features, a search and passes for a system."""

    keeps_attached_words: bool = False  # a word can stay on the stack after it has got its head
    gaps: bool = False  # an arc can join words that are not neighbours in the list
    several_sites: bool = False  # in one state
    needs_beam: bool = False
    templates: str = "fast"  # its default feature model
    more_templates: tuple[str, ...] = ()  # files that are added to `fast` and `rich`
    extra_arcs: tuple[int, ...] = ()  # the kinds of move that add a leftward and a rightward one
