"""What a job tells its caller: how far it is, and all that it dropped, repaired or assumed."""

import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import TypeVar

from treeconv.errors import UsageError

_T = TypeVar("_T")
_CONTROLS = {c: f"\\x{c:02x}" for c in (*range(9), *range(11, 32), *range(127, 160))}


def printable(text: str) -> str:
    """Return `text` without the characters that a terminal would obey."""
    return text.translate(_CONTROLS)


def counted(number: int, noun: str) -> str:
    """Return a phrase such as "1 sentence" or "2 sentences"."""
    return f"{number} {noun}" if number == 1 else f"{number} {noun}s"


class Notes:
    """Collects what a function drops, repairs or assumes. Without it, those become warnings.

    `counts` maps each kind of event to how often it happened, and `notices` lists single messages.

    Args:
        on_notice: A function that is called with each notice as it arises.

    Example:
        >>> tree = treeconv.Tree("(S (NP-SBJ (DT the) (NN dog)) (VP (VBD barked)))")
        >>> notes = treeconv.Notes()
        >>> stripped = treeconv.strip(tree, "functions", notes=notes)
        >>> notes.counts
        {'functions stripped': 1}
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

    def absorb(self, other: "Notes") -> None:
        """Add the counts and notices of another Notes to these."""
        for message in other.notices:
            self.notice(message)
        for what, times in other.counts.items():
            self.count(what, times)

    def summary(self) -> list[str]:
        """Return one line of text for each count."""
        return [f"{what}: {times}" for what, times in self.counts.items()]


class Progress:
    """Receives the progress of a long job. This base class shows nothing."""

    is_shown = False  # whether it is worth working out what to `say`

    def track(self, title: str, steps: Sequence[_T]) -> Iterable[_T]:
        return steps

    def count(self, sentences: Iterable[_T]) -> Iterable[_T]:
        return sentences

    def say(self, message: str) -> None:
        pass


@contextmanager
def noting(notes: Notes | None) -> Iterator[Notes]:
    """Use the caller's notes; without any, turn what gets noted into Python warnings."""
    if notes is not None and not hasattr(notes, "notice"):
        raise UsageError(f"notes must be a treeconv.Notes(), not {type(notes).__name__}")
    if notes is not None:
        yield notes
        return
    warning_notes = Notes(lambda message: warnings.warn(message, stacklevel=2))
    yield warning_notes
    for line in warning_notes.summary():
        warnings.warn(line, stacklevel=3)
