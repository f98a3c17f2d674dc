"""Work on other threads that Ctrl-C, an error or a lack of memory still ends at once."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, TypeVar

from treeconv.parsers.core.analysis import Analysis

if TYPE_CHECKING:
    from concurrent.futures import Future

_A = TypeVar("_A")
_T = TypeVar("_T")


@contextmanager
def _starting() -> Iterator[None]:
    try:
        yield
    except RuntimeError as error:  # there is no room for its stack
        raise MemoryError from error


@contextmanager
def thread_pool(
    size: int, work: Callable[[_A], _T], analyses: Iterable[Analysis]
) -> "Iterator[Callable[[_A], Future[_T]]]":
    """Gives a function that submits work. On the way out, what uses `analyses` is cancelled."""
    from concurrent.futures import ThreadPoolExecutor

    pool = ThreadPoolExecutor(size)

    def submit(item: _A) -> "Future[_T]":
        with _starting():
            return pool.submit(work, item)

    try:
        yield submit
    except BaseException:
        for analysis in analyses:
            analysis.cancelled = True
        raise
    finally:
        pool.shutdown(cancel_futures=True)


def in_threads(
    workers: Sequence[Callable[[_A], _T]], items: Iterable[_A], analyses: Iterable[Analysis]
) -> Iterator[_T]:
    """The result for each item, in order, from whichever worker is free."""
    free = list(workers)

    def work(item: _A) -> _T:
        worker = free.pop()
        try:
            return worker(item)
        finally:
            free.append(worker)

    pending: deque[Future[_T]] = deque()
    with thread_pool(len(workers), work, analyses) as submit:
        for item in items:
            pending.append(submit(item))
            if len(pending) > 3 * len(workers):
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()


def abandonable(work: Callable[[], _T]) -> _T:
    """For other libraries' compiled code, which answers no signal: Ctrl-C leaves it behind."""
    from concurrent.futures import Future
    from threading import Thread

    outcome: Future[_T] = Future()

    def run() -> None:
        try:
            outcome.set_result(work())
        except BaseException as error:
            outcome.set_exception(error)

    with _starting():
        Thread(target=run, daemon=True).start()
    return outcome.result()
