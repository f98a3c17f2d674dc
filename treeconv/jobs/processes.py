"""Fork worker processes that share this one's memory, and end them however the job ends."""

import os
import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from multiprocessing.connection import Connection, Pipe


def can_fork() -> bool:
    """Return whether forking is safe. Another thread might hold a lock that the child needs."""
    return hasattr(os, "fork") and threading.active_count() == 1


@contextmanager
def _signals_held() -> Iterator[None]:
    """Put off the signals that raise exceptions, so that none comes amid a fork."""
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT, signal.SIGTERM})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


@contextmanager
def forked(count: int, serve: Callable[[Connection], None]) -> Iterator[list[Connection]]:
    """Yield the connections to `count` children, each of which runs `serve` on its end of one.

    A child that fails says nothing: its connection is simply closed. Children ignore Ctrl-C, and
    run none of the parent's clean-up.
    """
    connections: list[Connection] = []
    children = []
    try:
        for _ in range(count):
            parents_end, childs_end = Pipe()
            connections.append(parents_end)
            with childs_end, _signals_held():
                if child := os.fork():
                    children.append(child)
                    continue
                try:
                    signal.signal(signal.SIGINT, signal.SIG_IGN)
                    signal.pthread_sigmask(signal.SIG_UNBLOCK, {signal.SIGTERM})
                    for connection in connections:  # so that it notices if the parent is killed
                        connection.close()
                    serve(childs_end)
                finally:
                    os._exit(0)
        yield connections
    finally:
        for connection in connections:
            connection.close()
        for child in children:
            with suppress(ProcessLookupError):
                os.kill(child, signal.SIGKILL)
        for child in children:
            with suppress(ChildProcessError):
                os.waitpid(child, 0)
