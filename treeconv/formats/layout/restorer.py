"""What a format has to provide so that its changed sentences keep their layout."""

from abc import ABC, abstractmethod

TAB_WIDTH = 8


class LayoutRestorer(ABC):
    """Gives a writer's text for one sentence the white space of a source file.

    The result must say exactly what the writer's text says. All texts are in UTF-8, have line feeds
    as their line ends, and lack the last of them.
    """

    @abstractmethod
    def restored(self, old: bytes, new: bytes) -> bytes:
        """Return `new` so that it differs from `old`, its earlier version, only where it must."""

    @abstractmethod
    def like(self, model: bytes, new: bytes) -> bytes:
        """Return `new` in the style of `model`, which is another sentence or is empty."""


def width(line: bytes) -> int:
    """Return how many columns a line takes on the screen."""
    return len(line.decode(errors="replace").expandtabs(TAB_WIDTH))
