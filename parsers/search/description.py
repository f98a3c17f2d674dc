"""A search as a model describes it."""

from typing import Literal, TypeAlias

from treeconv.parsers.core.records import Record

Kind: TypeAlias = Literal["greedy", "beam", "selectional"]
MAX_WIDTH = 4096


class SearchSpec(Record, frozen=True):
    kind: Kind  # what the weights were trained for
    width: int = 1
    reach: float | None = None  # how far a sequence in the model's own beam may lag behind the best
    own_tags: tuple[int, float] | None = None  # that width and reach where the tagger gave the tags

    def __post_init__(self) -> None:
        if not all(1 <= width <= MAX_WIDTH for width in (self.width, *(self.own_tags or ())[:1])):
            raise ValueError("impossible beam")
