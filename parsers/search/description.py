"""The part of a model file that describes its search."""

from typing import Literal, TypeAlias

from msgspec import UNSET, UnsetType, field

from treeconv.parsers.core.records import Record

Kind: TypeAlias = Literal["greedy", "beam", "selectional"]
MAX_WIDTH = 4096


class SearchSpec(Record, frozen=True):
    """Describes a model's search."""

    kind: Kind  # what the weights were trained for
    width: int = 1
    # A sequence that scores more than this below the best is pruned from the model's own beam.
    beam_margin: float | None = field(default=None, name="reach")
    # The width and the margin where the model's tagger gave the tags.
    with_predicted_tags: tuple[int, float] | None = field(default=None, name="own_tags")
    recombines: bool | UnsetType = UNSET  # with the tagger's tags; see Beam

    def __post_init__(self) -> None:
        if not all(
            1 <= width <= MAX_WIDTH for width in (self.width, *(self.with_predicted_tags or ())[:1])
        ):
            raise ValueError("impossible beam")
