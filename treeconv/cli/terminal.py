"""Messages and progress on standard error, results on standard output."""

import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import islice
from typing import TypeVar

from treeconv.formats.io.protection import Content
from treeconv.notes import Notes, Progress, printable

_T = TypeVar("_T")
_LINES_AT_ONCE = 100


def _say(line: str) -> None:
    clear = "\r\x1b[K" if sys.stderr.isatty() else ""  # a progress bar may be in the way
    print(clear + printable(line), file=sys.stderr, flush=True)


def report_message(message: str) -> None:
    _say(f"treeconv: {message}")


@contextmanager
def reporting_notes() -> Iterator[Notes]:
    """Give a job Notes whose notices are printed at once, and whose counts when the job is done."""
    notes = Notes(report_message)
    yield notes
    for line in notes.summary():
        report_message(line)


def show(text: str, output: str = "-", content: Content = Content.RESULTS) -> None:
    from treeconv.formats.io.output import write_text

    write_text(text + "\n", output, content)


def show_lines(lines: Iterable[str], output: str) -> None:
    from treeconv.formats.io.output import open_output

    rest = iter(lines)
    with open_output(output, Content.RESULTS) as sink:
        while some := [f"{line}\n" for line in islice(rest, _LINES_AT_ONCE)]:
            sink("".join(some).encode(errors="replace"))


def show_json(value: object) -> None:
    import json

    show(json.dumps(value, indent=2))


class TerminalProgress(Progress):
    """Draws bars only on a terminal, and only for what takes more than a moment."""

    is_shown = True

    def track(self, title: str, steps: Sequence[_T]) -> Iterable[_T]:
        if not sys.stderr.isatty():
            return steps
        from tqdm import tqdm

        tqdm.monitor_interval = 0  # its thread would keep a parser from forking workers
        return tqdm(steps, title, leave=False, delay=0.5, bar_format="{l_bar}{bar}| {remaining}")

    def count(self, sentences: Iterable[_T]) -> Iterable[_T]:
        if not sys.stderr.isatty():
            return sentences
        from tqdm import tqdm

        tqdm.monitor_interval = 0
        return tqdm(sentences, unit=" sentences", leave=False, delay=1)

    def say(self, message: str) -> None:
        _say(message)
