"""A search as a model describes it."""

from typing import Literal, TypeAlias

from treeconv.parsers.core.records import Record

Kind: TypeAlias = Literal["greedy", "beam", "selectional"]
MAX_WIDTH = 4096


class SearchSpec(Record, frozen=True):
    kind: Kind  # what the weights were trained for
    width: int = 1
    reach: float | None = None  # how far a sequence in the model's own beam may lag behind the best

    def __post_init__(self) -> None:
        if not 1 <= self.width <= MAX_WIDTH:
            raise ValueError("impossible beam")
