"""The account of everything that a job dropped, repaired or assumed."""

import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager


class Notes:
    """Counts and notices. Pass one to a function to receive them instead of warnings.

    `on_notice` is called with each notice as it arises.
    """

    def __init__(self, on_notice: Callable[[str], None] | None = None) -> None:
        self.counts: dict[str, int] = {}
        self.notices: list[str] = []
        self._on_notice = on_notice

    def count(self, what: str, times: int = 1) -> None:
        """Record that `what` happened, `times` times."""
        if times:
            self.counts[what] = self.counts.get(what, 0) + times

    def notice(self, message: str) -> None:
        """Record a single event."""
        self.notices.append(message)
        if self._on_notice:
            self._on_notice(message)

    def summary(self) -> list[str]:
        """One line for each count."""
        return [f"{what}: {times}" for what, times in self.counts.items()]


@contextmanager
def noting(notes: Notes | None) -> Iterator[Notes]:
    """Use the caller's notes; without any, turn what gets noted into Python warnings."""
    if notes is not None:
        yield notes
        return
    own = Notes(lambda message: warnings.warn(message, stacklevel=2))
    yield own
    for line in own.summary():
        warnings.warn(line, stacklevel=3)
