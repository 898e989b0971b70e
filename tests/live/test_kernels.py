"""Whatever goes wrong with compiled code, a plain call gets its answer, with one warning."""

import json
import sys
import threading

import networkx as nx
import pytest
import support

import nx_direach as nxd
from nx_direach.backend import interface
from nx_direach.live import kernels
from nx_direach.runtime.loading import KernelError

PROGRAM = """
import json, sys, warnings
import networkx as nx, nx_direach as nxd
from nx_direach.live import account
account._LOADING_STEPS = 0
{damage}

def answers():
    G = nx.path_graph(300, nx.DiGraph)
    return [{calls} for _ in range(30)]

expected = answers()
with nxd.enable(patch={patch}), warnings.catch_warnings(record=True) as caught:
    warnings.simplefilter("always")
    assert answers() == expected
print(json.dumps([str(each.message) for each in caught]))
"""
CALLS = """(
    nx.descendants(G, 0), nx.has_path(G, 0, 299), list(nx.strongly_connected_components(G)),
    nx.lowest_common_ancestor(G, 200, 250), nx.single_source_shortest_path_length(G, 0),
)"""
NO_COMPILER = "import numba.core.compiler as compiler; del compiler.compile_extra"
LITTLE_MEMORY = "import resource; resource.setrlimit(resource.RLIMIT_AS, (400 << 20, 400 << 20))"


@pytest.mark.parametrize(
    ("damage", "variables", "cause"),
    [
        ("", {"NUMBA_NUM_THREADS": "0"}, "Number of threads"),
        ("sys.modules['numba'] = None", {}, "numba"),
        ("sys.modules['nx_direach.graph.components'] = None", {}, "components"),
        ("import numba; del numba.njit", {}, "njit"),
        (NO_COMPILER, {}, "compile_extra"),
        pytest.param(
            *(LITTLE_MEMORY, {}, "ulimit"),
            marks=pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's limits"),
        ),
    ],
)
def test_one_warning_names_the_cause(tmp_path, damage, variables, cause):
    code = PROGRAM.format(damage=damage, calls=CALLS, patch=not variables)
    [warning] = json.loads(support.run_python(code, NUMBA_CACHE_DIR=str(tmp_path), **variables))
    assert cause in warning


def test_turning_the_compiler_off_is_no_failure_but_asking_for_it_is():
    code = PROGRAM.format(damage="", calls=CALLS, patch=True)
    code += """
try:
    nx.condensation(nx.path_graph(3, nx.DiGraph), backend="direach")
except RuntimeError as error:
    print("NUMBA_DISABLE_JIT" in str(error))
"""
    assert support.run_python(code, NUMBA_DISABLE_JIT="1").split() == ["[]", "True"]


def ladder():
    return nx.DiGraph((u, v) for u in range(200) for v in range(u + 1, min(u + 5, 200)))


@pytest.fixture
def G(monkeypatch):
    """A graph that has paid for its conversion. A failure is forgotten after the test."""
    monkeypatch.setattr(kernels, "_failed", threading.Lock())
    G = ladder()
    nxd.prepare(G)
    return G


def fail(*args, **kwargs):
    raise KernelError("no code") from OSError("the disk is gone")


@pytest.fixture
def broken(G, monkeypatch):
    """Whatever reads a conversion fails."""
    monkeypatch.setattr(type(nxd.prepare(G)), "digraph", property(fail), raising=False)


@pytest.mark.usefixtures("broken")
@pytest.mark.parametrize(
    "call",
    [
        lambda G: nx.descendants(G, 0),
        lambda G: nx.ancestors(G, 199),
        lambda G: nx.has_path(G, 0, 199),
        lambda G: nx.descendants_at_distance(G, 0, 45),
        lambda G: nx.local_reaching_centrality(G, 0),
        lambda G: nx.shortest_path_length(G, 0),
        lambda G: dict(nx.all_pairs_shortest_path_length(G)),
        lambda G: dict(nx.all_pairs_lowest_common_ancestor(G, ((v, 199) for v in range(200)))),
        lambda G: list(nx.strongly_connected_components(G)),
        lambda G: list(nx.attracting_components(G=G)),
        lambda G: nx.condensation(G).edges,
        lambda G: nx.transitive_closure_dag(G).edges,
        lambda G: nx.transitive_reduction(G).edges,
        lambda G: nx.is_d_separator(G, 0, 2, 1),
        *(nx.is_directed_acyclic_graph, nx.is_semiconnected, nx.global_reaching_centrality),
    ],
)
def test_any_call_may_be_the_first_to_meet_the_failure(G, call):
    expected = call(ladder())
    with nxd.enable(), pytest.warns(UserWarning, match="the disk is gone") as caught:
        assert call(G) == call(G) == expected
    assert [each.category for each in caught].count(UserWarning) == 1


@pytest.mark.usefixtures("broken")
def test_our_own_searches_of_a_networkx_graph_do_without_too(G):
    with pytest.warns(UserWarning, match="the disk is gone"):
        assert nxd.reachable_from(G, [0, 5]) == set(G)


def test_a_generator_goes_on_from_where_its_kernel_failed(G, monkeypatch):
    def two_and_no_more(G):
        yield from ({199}, {198})
        fail()

    monkeypatch.setattr(interface, "implementation", lambda name: two_and_no_more)
    with nxd.enable(), pytest.warns(UserWarning, match="the disk is gone"):
        assert list(nx.strongly_connected_components(G)) == [{v} for v in range(199, -1, -1)]


@pytest.mark.usefixtures("broken")
def test_a_call_that_asks_for_kernels_gets_the_error(G, config):
    with pytest.raises(KernelError):
        nx.descendants(nxd.prepare(G), 0)
    config.method = "sweep"
    with nxd.enable(), pytest.raises(KernelError):
        nx.condensation(G)


@pytest.mark.parametrize("kind", [RuntimeError, ImportError, MemoryError, OSError])
def test_a_user_s_own_error_is_not_taken_for_a_failure(G, kind):
    def show(u, v):
        if u == 150:
            raise kind("mine")
        return True

    view = nx.subgraph_view(G, filter_edge=show)
    for call in nx.condensation, nx.transitive_closure, lambda G: nx.descendants(G, 0):
        with nxd.enable(), pytest.raises(kind, match="mine"):
            call(view)
    assert kernels.kernels_work()
