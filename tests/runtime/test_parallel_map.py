import gc
import threading
import time
import weakref
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import numpy as np
import pytest

from nx_direach.runtime import threads
from nx_direach.runtime.threads import interruptible, parallel_map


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


@pytest.fixture
def no_collector():
    gc.disable()
    yield
    gc.enable()


@pytest.mark.parametrize("error", [MemoryError, KeyboardInterrupt, ValueError])
@pytest.mark.parametrize("failing", ["caller", "helper", "both", "interruptible"])
def test_a_failure_frees_its_arrays_without_the_cycle_collector(no_collector, failing, error):
    arrays, meeting = [], threading.Barrier(1 if failing == "interruptible" else 2, timeout=60)

    def task(item):
        array = np.arange(4)
        arrays.append(weakref.ref(array))
        meeting.wait()
        role = "caller" if threading.current_thread() is threading.main_thread() else "helper"
        if failing in (role, "both", "interruptible"):
            raise error
        while role == "helper":
            threads.checkpoint()
        return array

    with suppress(error):
        interruptible(task, 0) if failing == "interruptible" else parallel_map(task, [0, 1], 2)
    deadline = time.monotonic() + 10  # a helper may still be on its way out
    while any(array() is not None for array in arrays) and time.monotonic() < deadline:
        time.sleep(0.01)
    assert arrays and all(array() is None for array in arrays)
