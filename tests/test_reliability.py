"""Threads, processes, interrupts and odd installations."""

import multiprocessing
import os
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from support import METHODS, last_to_reach, random_dag, reach, run_python

import nx_direach as nxd

G = random_dag(600, 1500, seed=0, span=15)
G.add_edges_from([(v, u) for u, v in list(G.edges)[::150]])
REACHED = np.array([[v in row for v in G] for row in (reach(G, u) for u in G)])
PATHS = [[1, 2, 3], [500, 4]]
LAST = [last_to_reach(G, path) for path in PATHS]
TAILS, HEADS = np.random.default_rng(0).integers(len(G), size=(2, 5000))

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX processes and signals")


def check(prepared, method):
    assert (nxd.multi_source_reachability(prepared, method=method).to_numpy() == REACHED).all()
    assert nxd.path_reachability(prepared, PATHS, method=method) == LAST
    assert (nxd.has_paths(prepared, TAILS, HEADS) == REACHED[TAILS, HEADS]).all()
    assert list(nxd.ancestor_counts(prepared).values()) == (REACHED.sum(axis=0) - 1).tolist()
    return method


def test_eight_threads_share_a_prepared_graph_from_its_first_use():
    meeting = threading.Barrier(8, timeout=120)

    def work(prepared, method):
        meeting.wait()
        return check(prepared, method)

    with ThreadPoolExecutor(8) as pool:
        for methods in (
            [*METHODS, "shortcut", "bfs", "products"][:8],
            ["shortcut"] * 8,
            ["auto"] * 8,
        ):
            assert list(pool.map(work, [nxd.prepare(G.copy())] * 8, methods)) == methods


@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
@pytest.mark.parametrize("start", [pytest.param("fork", marks=posix_only), "spawn"])
def test_workers_after_the_parent_has_run_every_method(config, start):
    config.threads = 2
    jobs = [(nxd.prepare(G), method) for method in METHODS]
    assert [check(*job) for job in jobs] == list(METHODS)
    with multiprocessing.get_context(start).Pool(2) as pool:
        assert pool.starmap_async(check, jobs).get(timeout=300) == list(METHODS)


def test_thousands_of_calls_keep_no_memory():
    """In a new process, since the resident size of one that has run other tests drifts."""
    pytest.importorskip("psutil")
    output = run_python(
        """
        import gc, tracemalloc, psutil, pytest, nx_direach as nxd
        from support import METHODS, random_dag, use_form

        use_form("compiled", pytest.MonkeyPatch())
        small = random_dag(300, 900, seed=0, span=60)
        prepared = nxd.prepare(small)

        def calls(count):
            for i in range(count):
                graph = small.subgraph(small) if i % 25 == 0 else prepared
                method = METHODS[i % 5]
                nxd.multi_source_reachability(graph, method=method, seed=i % 50 or i).to_scipy()
                nxd.path_reachability(graph, [[1, 2]], method=method)
                nxd.has_paths(graph, [1, 2], [3, 4])
            gc.collect()
            return tracemalloc.get_traced_memory()[0], psutil.Process().memory_info().rss

        calls(50)  # loads the kernels, which is slow under tracing
        tracemalloc.start()
        before, after = calls(200), calls(1000)
        print(after[0] - before[0], after[1] - before[1])
        """,
        cwd=Path(__file__).parent,
        NX_DIREACH_THREADS="1",  # a second thread may take its work arrays at any call
    )
    traced, resident = map(int, output.split())
    assert traced < 200_000
    assert resident < 8_000_000


@pytest.mark.parametrize("method", ["auto", "shortcut", "products", "sweep", "bfs"])
@pytest.mark.parametrize("failure", [KeyboardInterrupt, MemoryError])
def test_a_failure_at_any_step_leaves_nothing_half_built(config, method, failure):
    config.threads = 1
    home, prepared = str(Path(nxd.__file__).parent), nxd.prepare(G.copy())
    check(nxd.prepare(G.copy()), method)  # compiles and imports

    def fail_at(step):
        def hook(frame, event, _):
            nonlocal step
            code = frame.f_code
            is_resumed = code.co_flags & 0x20  # a generator: it may be cleaning up
            if event == "call" and code.co_filename.startswith(home) and not is_resumed:
                step -= 1
                if step == 0:
                    raise failure

        return hook

    # What one attempt finishes is kept, so the next gets further.
    for step in range(1, 10_000):
        sys.setprofile(fail_at(step + step * step // 200))
        try:
            nxd.multi_source_reachability(prepared, method=method)
            nxd.has_paths(prepared, TAILS, HEADS)
            break
        except failure:
            continue
        finally:
            sys.setprofile(None)
    assert step > 10
    check(prepared, method)


@posix_only
def test_ctrl_c_stops_a_call_that_would_take_minutes_and_the_graph_still_works():
    output = run_python(
        """
        import os, signal, threading
        import networkx as nx, scipy.sparse as sp, nx_direach as nxd
        signal.signal(signal.SIGINT, signal.default_int_handler)
        n = 2_000_000
        G = nxd.prepare(sp.eye_array(n, k=1, format="csr"))
        for method in "sweep", "bfs", "products":
            nx.config.backends.direach.method = method
            nxd.descendant_counts(nx.complete_graph(3))
            threading.Timer(0.5, os.kill, (os.getpid(), signal.SIGINT)).start()
            try:
                nxd.descendant_counts(G)
            except KeyboardInterrupt:
                print(len(nxd.reachable_from(G, n - 5)))
        """
    )
    assert output.split() == ["5"] * 3


def test_networkx_alone_loads_nothing_heavy_on_our_account():
    output = run_python(
        """
        import sys, networkx as nx
        G = nx.path_graph(5)
        nx.shortest_path(G, 0, 4), nx.has_path(G, 0, 4), nx.transitive_closure(G)
        import nx_direach
        print([name for name in ("graphblas", "numba", "scipy") if name in sys.modules])
        """,
        NETWORKX_BACKEND_PRIORITY="direach",
    )
    assert output == "[]\n"


def test_every_public_name_loads():
    assert all(getattr(nxd, name).__doc__ for name in nxd.__all__)
    assert not hasattr(nxd, "transitive_closure")
    assert nx.multi_source_reachability(G, 0, backend="direach") == {0: reach(G, 0)}
