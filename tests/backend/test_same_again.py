"""An unchanged graph gives the same answer, in the same order, before and after its conversion."""

import networkx as nx
import pytest
import support
from calls import SERVED, arguments, outcome

import nx_direach as nxd

pytestmark = pytest.mark.filterwarnings("ignore:\\s*single_target_shortest:FutureWarning")


def named(G):
    H = nx.empty_graph(map("v{}".format, G), type(G))
    H.add_edges_from((f"v{u}", f"v{v}") for u, v in list(G.edges)[::-1])
    return H


GRAPHS = [named(support.random_dag(90, 330, 1, span=12)), support.random_digraph(90, 150, 2)]


@pytest.mark.parametrize("name", SERVED)
def test_converting_changes_no_answer(name):
    for G in GRAPHS:
        for kwargs in arguments(name, G):
            if kwargs.get("weight"):
                continue
            nx._clear_cache(G)
            with nxd.enable():
                G.__networkx_cache__, cache = None, G.__networkx_cache__
                before = outcome(name, G, **kwargs)
                G.__networkx_cache__ = cache
                nxd.prepare(G)
                assert outcome(name, G, **kwargs) == before, kwargs
            if not name.startswith("transitive"):
                assert before == outcome(name, G, **kwargs, backend="networkx"), kwargs


@pytest.mark.parametrize("name", [name for name in SERVED if "shortest_path_length" in name])
def test_converting_changes_no_order_of_a_long_search(name):
    G = named(support.random_digraph(250, 1500, 5))
    calls = [kwargs for kwargs in arguments(name, G) if not kwargs.get("weight")]
    expected = [outcome(name, G, **kwargs) for kwargs in calls]
    nxd.prepare(G)
    assert [outcome(name, G, **kwargs, backend="direach") for kwargs in calls] == expected


@pytest.mark.parametrize("method", support.METHODS)
@pytest.mark.parametrize("max_memory", [None, 1000])
def test_ties_between_common_ancestors_go_as_in_networkx(config, method, max_memory):
    G = named(support.random_dag(140 if method == "auto" else 30, 300, 3, span=25))
    expected = list(nx.all_pairs_lowest_common_ancestor(G))
    nxd.prepare(G)
    config.method, config.max_memory = method, max_memory if method == "auto" else None
    with nxd.enable():
        assert list(nx.all_pairs_lowest_common_ancestor(G)) == expected
        for pair, ancestor in expected[::40]:
            assert nx.lowest_common_ancestor(G, *pair) == ancestor


@pytest.mark.skipif(nx.__version__ >= "3.7", reason="it fills a last component another way")
def test_components_iterate_as_networkx_s_do():
    G = named(support.random_digraph(300, 500, 4))
    ours, theirs = (nx.strongly_connected_components(G, backend=b) for b in ("direach", "networkx"))
    assert list(map(list, ours)) == list(map(list, theirs))
