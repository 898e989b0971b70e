"""Whatever goes wrong with compiled code, a plain call gets its answer, with one warning."""

import json
import sys

import networkx as nx
import pytest
import support

import nx_direach as nxd
from nx_direach.runtime.loading import kernels_work

PROGRAM = """
import json, sys, warnings
import networkx as nx, nx_direach as nxd
from nx_direach.runtime import loading
loading._LOADING_COST = 0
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
ALWAYS = "from nx_direach.runtime import kernels; kernels.SMALL_INPUT = 0; "
NO_COMPILER = ALWAYS + "import numba.core.compiler as compiler; del compiler.compile_extra"
LITTLE_MEMORY = "import resource; resource.setrlimit(resource.RLIMIT_AS, (400 << 20, 400 << 20))"


@pytest.mark.parametrize(
    ("damage", "variables", "cause"),
    [
        ("", {"NUMBA_NUM_THREADS": "0"}, "Number of threads"),
        ("sys.modules['numba'] = None", {}, "numba"),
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


def test_turning_the_compiler_off_is_no_failure():
    code = PROGRAM.format(damage="", calls=CALLS, patch=True)
    code += 'print(len(nx.condensation(nx.path_graph(3, nx.DiGraph), backend="direach")))'
    assert support.run_python(code, NUMBA_DISABLE_JIT="1").split() == ["[]", "3"]


def ladder():
    return nx.DiGraph((u, v) for u in range(200) for v in range(u + 1, min(u + 5, 200)))


@pytest.fixture
def G():
    G = ladder()
    nxd.prepare(G)
    return G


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
    assert kernels_work()
