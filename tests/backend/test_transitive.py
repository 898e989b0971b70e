"""A closure or reduction is the same graph, whether live searches or kernels made it."""

import networkx as nx
import pytest
import support
from hypothesis import given

import nx_direach as nxd

CALLS = [
    *(("transitive_closure", reflexive) for reflexive in (False, True, None)),
    ("transitive_closure_dag",),
    ("transitive_reduction",),
]


def outcome(G, name, *args):
    try:
        H = getattr(nx, name)(G, *args, backend="direach")
    except nx.NetworkXException as error:
        return type(error), str(error)
    return type(H), repr((H._node, H._adj, getattr(H, "_pred", None)))


@given(support.graphs())
def test_edges_come_in_one_order(G):
    for view in G, nx.restricted_view(G, list(G)[:1], []):
        for call in CALLS:
            expected = outcome(view, *call)
            with nx.config.backends.direach(method="sweep"):
                assert outcome(view, *call) == expected


def test_small_ones_load_no_compiled_code():
    support.run_python("""
        import sys
        import networkx as nx, nx_direach as nxd

        G = nx.gn_graph(1000, seed=1)
        for function in nx.transitive_closure, nx.transitive_closure_dag, nx.transitive_reduction:
            expected = function(G).edges
            with nxd.enable():
                assert all(function(G).edges == expected for _ in range(5))
            assert function(G, backend="direach").edges == expected
        assert "numba" not in sys.modules
    """)


def test_a_small_budget_refuses_only_a_call_that_asks_for_us(config):
    config.max_memory = 10_000
    G = nx.path_graph(20, nx.DiGraph)
    with nxd.enable():
        assert len(nx.transitive_closure_dag(G).edges) == 190
    with pytest.raises(MemoryError, match="190 edges"):
        nx.transitive_closure_dag(G, backend="direach")


@pytest.mark.parametrize("budget", [None, 10**9])
@pytest.mark.parametrize("function", [nx.transitive_reduction, nx.transitive_closure_dag])
def test_a_cycle_is_refused_before_any_search_or_conversion(monkeypatch, config, function, budget):
    config.max_memory = budget
    for name in "live.searches.spread", "inputs.convert.from_networkx":
        monkeypatch.setattr(f"nx_direach.{name}", None)
    with nxd.enable(), pytest.raises(nx.NetworkXException, match=r"Acyclic|cycle"):
        function(nx.cycle_graph(5000, nx.DiGraph))
