import threading
import weakref
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from nx_direach.runtime import threads
from nx_direach.runtime.threads import parallel_map


def test_results_keep_their_order_and_threads_run_together():
    meeting = threading.Barrier(3, timeout=60)

    def square(item):
        meeting.wait()
        return item * item

    assert parallel_map(square, range(6), threads=3) == [0, 1, 4, 9, 16, 25]


@pytest.mark.parametrize("bad", [0, 1, 7])
def test_a_failure_on_any_thread_reaches_the_caller(bad):
    with pytest.raises(ZeroDivisionError):
        parallel_map(lambda item: 1 / (item - bad), range(8), threads=3)


def test_a_thread_that_wakes_late_keeps_no_array_alive(monkeypatch):
    awake = threading.Event()
    with ThreadPoolExecutor(1) as pool:
        monkeypatch.setattr(threads, "_pool", pool)
        pool.submit(awake.wait)
        try:
            given = np.arange(4)
            results = parallel_map(given.repeat, [1, 2], threads=2)
            arrays = list(map(weakref.ref, [given, *results]))
            del given, results
            assert all(array() is None for array in arrays)
        finally:
            awake.set()
