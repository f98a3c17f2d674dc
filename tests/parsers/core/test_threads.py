import threading
import time

import pytest

from treeconv.parsers.core.threads import in_threads


def test_results_keep_their_order_and_each_worker_serves_one_thread_at_a_time():
    busy, threads = [threading.Lock() for _ in range(3)], set()

    def worker(lock):
        def work(item):
            assert lock.acquire(blocking=False)
            threads.add(threading.get_ident())
            time.sleep(0.001 * (item % 3))
            lock.release()
            return -item

        return work

    assert [*in_threads([*map(worker, busy)], range(99), [])] == [-item for item in range(99)]
    assert threading.get_ident() in threads
    assert 1 < len(threads) <= 3


@pytest.mark.parametrize("failing", range(8))
def test_an_error_on_any_thread_ends_the_work(failing):
    with pytest.raises(ZeroDivisionError):
        [*in_threads([lambda item: 1 / (item - failing)] * 2, range(99), [])]
