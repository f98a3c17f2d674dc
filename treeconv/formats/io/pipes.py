"""Read from a program that waits for the answer before it writes more.

When such a pipe has nothing to read, its source gives an empty chunk, and its reader the sentence
PAUSE. Whoever holds sentences back then passes them on, so that all are written by the time that
the reader is asked for more and the pipe is waited for.
"""

import os
import select
import stat
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, suppress
from io import BufferedReader
from itertools import chain, dropwhile, takewhile
from typing import IO, TypeVar, cast

from treeconv.errors import InputError
from treeconv.formats.io.source import HEAD, Input, Resumed, is_compressed, name_of, raw_chunks
from treeconv.trees.dependencies import DependencyTree

_T = TypeVar("_T")

PAUSE = DependencyTree()
_LONGEST_SIGNATURE = 6  # bytes that show a compression or an encoding


def is_pipe(source: Input) -> bool:
    """Return whether an input is a pipe, a socket or a terminal that gives bytes."""
    with suppress(OSError, ValueError, AttributeError):
        stream = sys.stdin.buffer if source == "-" else source
        if isinstance(stream, str | os.PathLike | BufferedReader):
            mode = os.stat(
                stream.fileno() if isinstance(stream, BufferedReader) else stream
            ).st_mode
            return stat.S_ISFIFO(mode) or stat.S_ISSOCK(mode) or stat.S_ISCHR(mode)
    return False


def _is_ready(stream: IO[bytes]) -> bool:
    try:
        return bool(select.select([stream], [], [], 0)[0])
    except (OSError, ValueError):  # Windows can tell that only of sockets
        return False


class Pipes:
    """Opens the pipes among one job's inputs. The job's writer sets `before_waiting`."""

    def __init__(self) -> None:
        self.before_waiting: Callable[[], object] = lambda: None

    def chunks_of(self, source: Input) -> Iterator[bytes] | None:
        """Return a pipe's bytes as they come, with an empty chunk before each wait; else None."""
        return self._chunks(source) if is_pipe(source) else None

    def _chunks(self, source: Input) -> Iterator[bytes]:
        with ExitStack() as stack:
            stream = cast(BufferedReader, sys.stdin.buffer if source == "-" else source)
            if isinstance(stream, str | os.PathLike):
                try:
                    stream = stack.enter_context(open(stream, "rb"))
                except OSError as error:
                    raise InputError(error.strerror or str(error), name_of(source)) from None
            chunk = stream.read1(HEAD)
            while 0 < len(chunk) < _LONGEST_SIGNATURE and not chunk.endswith(b"\n"):
                if not (more := stream.read1(HEAD)):
                    break
                chunk += more
            if is_compressed(chunk):
                yield from raw_chunks(cast(IO[bytes], Resumed(chunk, stream, name_of(source))))
                return
            while chunk:
                yield chunk
                if not _is_ready(stream):
                    yield b""
                    self.before_waiting()
                chunk = stream.read1(HEAD)


def without_first_pauses(sentences: Iterable[_T]) -> Iterator[_T]:
    return dropwhile(lambda sentence: sentence is PAUSE, sentences)


def between_pauses(sentences: Iterable[_T]) -> Iterator[Iterator[_T]]:
    """Yield the sentences up to each pause. Each group must be used up before the next."""
    rest = iter(sentences)
    for first in rest:
        if first is not PAUSE:
            yield takewhile(lambda sentence: sentence is not PAUSE, chain([first], rest))
