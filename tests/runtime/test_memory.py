import gc
import os
import threading

import pytest

from nx_direach.runtime.memory import collector_paused, container_limits


@pytest.mark.parametrize(
    ("files", "limits"),
    [
        ({}, []),
        ({"proc/self/cgroup": "0::/\n", "sys/fs/cgroup/memory.max": "max\n"}, []),
        (
            {
                "proc/self/cgroup": "0::/pod/box\n",
                "sys/fs/cgroup/pod/box/memory.max": "900\n",
                "sys/fs/cgroup/pod/memory.max": "500\n",
            },
            [900, 500],
        ),
        (
            {
                "proc/self/cgroup": "3:cpu:/box\n2:memory:/hidden/box\n",
                "sys/fs/cgroup/memory/memory.limit_in_bytes": "700\n",
            },
            [700],
        ),
    ],
)
def test_container_limits_of_both_cgroup_versions(tmp_path, files, limits):
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    assert list(container_limits(tmp_path)) == limits


def paused_thread():
    """Start a thread that stays in a pause. Return what ends it."""
    entered, released = threading.Event(), threading.Event()

    def work():
        with collector_paused():
            entered.set()
            released.wait()

    thread = threading.Thread(target=work, daemon=True)
    thread.start()
    entered.wait()
    return lambda: (released.set(), thread.join())


@pytest.mark.parametrize("order", [(0, 1), (1, 0)])
def test_pauses_that_overlap_leave_the_collector_on(order):
    ends = paused_thread(), paused_thread()
    assert not gc.isenabled()
    for place in order:
        ends[place]()
    assert gc.isenabled()


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
@pytest.mark.filterwarnings("ignore:.*multi-threaded:DeprecationWarning")
@pytest.mark.parametrize("was_on", [True, False])
def test_a_fork_during_a_pause_has_the_collector_as_the_user_set_it(was_on):
    (gc.enable if was_on else gc.disable)()
    end = paused_thread()
    try:
        if (child := os.fork()) == 0:
            os._exit(gc.isenabled() != was_on)
        assert os.waitpid(child, 0)[1] == 0
    finally:
        end()
        is_on = gc.isenabled()
        gc.enable()
    assert is_on == was_on
