"""Hand out the parts of a file to worker processes, and write their outputs in order.

A worker reads its part and sends a `Summary`. Once all earlier parts have been read, it gets the
part's `Position` in the file. It then parses the part, and sends its `PartOutput`. The bytes go
through shared memory, so that this process has little to do but write them.
"""

import mmap
from collections.abc import Generator
from contextlib import ExitStack
from multiprocessing.connection import Connection, wait
from typing import NamedTuple, Protocol, cast

from treeconv.formats.io.parts import NotDivisibleError
from treeconv.jobs.processes import forked
from treeconv.notes import Notes

_SLOT_BYTES = 1 << 23  # a larger output is sent through the connection
_SLOTS_PER_WORKER = 3


class Summary(NamedTuple):
    """What the parts behind one need to know of it."""

    start: object  # this and the next are those of its Part
    end: object
    sentences: int
    characters: int
    newdoc: str | None  # the `_meta` field of the last document that it opens
    ids: list[str | None]  # if the output numbers its sentences


class Position(NamedTuple):
    """What comes before a part, and the numbers that the output gives its sentences."""

    sentences: int
    characters: int
    newdoc: str | None
    ids: list[str]


class PartOutput(NamedTuple):
    """The result for one part."""

    data: bytes | memoryview
    sentences: int
    notes: Notes
    tally: dict[str, int]  # see InputTally


class PartJob(Protocol):
    """The work on the `count` parts of a file. `position_of` alone runs in the parent."""

    count: int

    def read(self, number: int) -> Summary: ...
    def position_of(self, summary: Summary) -> Position: ...
    def finish(self, position: Position) -> PartOutput: ...


class _Slots:
    """Shared memory for the outputs of `count` consecutive parts."""

    def __init__(self, count: int) -> None:
        self.count, self.memory = count, memoryview(mmap.mmap(-1, count * _SLOT_BYTES))

    def view(self, number: int, size: int) -> memoryview:
        return self.memory[number % self.count * _SLOT_BYTES :][:size]


def _serve(job: PartJob, slots: _Slots, connection: Connection) -> None:
    while True:
        connection.send(job.read(number := connection.recv()))
        output = job.finish(connection.recv())
        if (size := len(output.data)) <= _SLOT_BYTES:
            slots.view(number, size)[:] = output.data
        data = b"" if size <= _SLOT_BYTES else bytes(output.data)
        connection.send((size, output._replace(data=data)))


def outputs_in_order(job: PartJob, workers: int) -> Generator[PartOutput, None, None]:
    """Yield each part's output, whose data is valid until the next is asked for.

    A failure of any kind in a worker raises NotDivisibleError. An output waits until the next part
    has been read, since only that shows that the two were cut apart at the right place.
    """
    with ExitStack() as stack:
        try:
            slots = _Slots(_SLOTS_PER_WORKER * workers)
            idle = [*stack.enter_context(forked(workers, lambda end: _serve(job, slots, end)))]
        except OSError:  # the system allows no more processes or memory
            raise NotDivisibleError from None
        busy: dict[Connection, int] = {}
        summaries: dict[int, tuple[Connection, Summary]] = {}
        outputs: dict[int, PartOutput] = {}
        started = positioned = written = 0
        while written < job.count:
            try:
                while idle and started < min(job.count, written + slots.count):
                    idle[-1].send(started)
                    busy[idle.pop()], started = started, started + 1
                for connection in cast(list[Connection], wait([*busy])):
                    if isinstance(message := connection.recv(), Summary):
                        summaries[busy[connection]] = connection, message
                        continue
                    number, (size, output) = busy.pop(connection), message
                    outputs[number] = output._replace(data=output.data or slots.view(number, size))
                    idle.append(connection)
                while positioned in summaries:
                    connection, summary = summaries.pop(positioned)
                    connection.send(job.position_of(summary))
                    positioned += 1
            except (EOFError, OSError):
                raise NotDivisibleError from None
            while written in outputs and (written + 1 < positioned or positioned == job.count):
                yield outputs.pop(written)
                written += 1
