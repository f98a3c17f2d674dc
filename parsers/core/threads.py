"""Run work on other threads, in such a way that Ctrl-C, an error or a lack of memory ends it at
once.
"""

from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, TypeVar

from treeconv.parsers.core.analysis import Analysis

if TYPE_CHECKING:
    from concurrent.futures import Future

_A = TypeVar("_A")
_T = TypeVar("_T")
_WAITING = 3  # items for each worker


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
    """Yield a function that submits an item to a pool of `size` threads.

    If the block is left by an exception, the work on `analyses` is cancelled.
    """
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
    """Yield the result for each item, in order, using one thread for each worker.

    The first worker belongs to the calling thread, which takes an item itself whenever it would
    otherwise have to wait.
    """
    from concurrent.futures import Future

    local_worker, *free = workers

    def work(item: _A) -> _T:
        worker = free.pop()
        try:
            return worker(item)
        finally:
            free.append(worker)

    pending: deque[tuple[_A, Future[_T]]] = deque()

    def next_result() -> _T:
        for place in range(len(pending)):
            item, future = pending[place]
            if not pending[0][1].done() and future.cancel():
                pending[place] = item, (future := Future())
                future.set_result(local_worker(item))
        return pending.popleft()[1].result()

    with thread_pool(len(free), work, analyses) as submit:
        for item in items:
            pending.append((item, submit(item)))
            if len(pending) > _WAITING * len(workers):
                yield next_result()
        while pending:
            yield next_result()


def run_interruptibly(work: Callable[[], _T]) -> _T:
    """Run `work` on a daemon thread and return its result.

    This is for other libraries' compiled code, which ignores signals: Ctrl-C abandons the thread.
    """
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
