"""The ways in: enable(), the priority variables, prepared graphs and our own two functions."""

import itertools
import os
import pickle
from functools import partial

import networkx as nx
import pytest
import support
from hypothesis import given

import nx_direach as nxd
from _nx_direach import FUNCTIONS
from nx_direach.planner import driver


def switches():
    priority = nx.config.backend_priority
    return list(priority.algos), list(priority.generators), set(nx.config.warnings_to_ignore)


def test_enable_takes_effect_at_once():
    nx.config.backend_priority.algos = ["networkx", "direach"]
    nxd.enable()
    algos, generators, ignored = switches()
    assert algos == ["direach", "networkx"]
    assert generators[0] == "direach"
    assert "cache" in ignored


def test_enable_restores_all_three_settings_even_after_an_error():
    before = switches()
    with pytest.raises(KeyError), nxd.enable():
        inside = switches()
        with nxd.enable():
            assert switches() == inside
        assert switches() == inside != before
        raise KeyError
    assert switches() == before


def test_blocks_that_overlap_leave_the_backend_on_until_the_last_ends():
    before = switches(), nx._dispatchable.__call__
    first = nxd.enable().__enter__()
    with nxd.enable():
        inside = switches(), nx._dispatchable.__call__
        first.__exit__(None, None, None)
        assert (switches(), nx._dispatchable.__call__) == inside
    assert (switches(), nx._dispatchable.__call__) == before


def test_blocks_may_be_made_entered_and_left_in_any_order():
    def state():
        return switches(), nx._dispatchable.__call__

    before = state()
    for order in sorted(set(itertools.permutations("aaabbbccc"))):
        blocks, is_open = {}, set()
        for name in order:
            if name not in blocks:
                blocks[name] = nxd.enable(patch=name != "b")
            elif name not in is_open:
                is_open.add(name)
                blocks[name].__enter__()
            else:
                is_open.remove(name)
                blocks[name].__exit__(None, None, None)
            assert not is_open or switches()[0] == switches()[1] == ["direach"], order
            assert is_open <= {"b"} or state()[1] is not before[1], order
        assert state() == before, order


def test_a_block_may_be_entered_twice_and_undoes_a_bare_call_inside_it():
    before, block = (switches(), nx._dispatchable.__call__), nxd.enable(patch=False)
    for _ in range(2):
        with block:
            with block:
                nxd.enable()
            assert switches()[0] == ["direach"]
        assert (switches(), nx._dispatchable.__call__) == before


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
def test_a_fork_while_another_thread_leaves_a_block():
    code = """
        import os, signal, threading
        import networkx as nx, nx_direach as nxd
        from nx_direach.backend import fast_dispatch

        leaving, forked, uninstall = threading.Event(), threading.Event(), fast_dispatch.uninstall

        def pause():
            fast_dispatch.uninstall = uninstall
            leaving.set()
            forked.wait()

        fast_dispatch.uninstall = pause
        threading.Thread(target=nxd.enable().__enter__().__exit__).start()
        leaving.wait()
        if (child := os.fork()) == 0:
            signal.alarm(20)
            with nxd.enable():
                pass
            os._exit(len(nx.config.backend_priority.algos))
        forked.set()
        print(os.waitpid(child, 0)[1])
    """
    assert support.run_python(code) == "0\n"


def test_priority_variables_need_no_import():
    code = """
        import sys
        import networkx as nx

        G = nx.path_graph(3000, nx.DiGraph)
        print(nx.transitive_reduction(G).edges == G.edges, "numba" in sys.modules)
    """
    output = support.run_python(code, NETWORKX_BACKEND_PRIORITY_GENERATORS="direach")
    assert output.split() == ["True", "True"]


@pytest.mark.parametrize("name", FUNCTIONS)
def test_help_shows_our_entry(name):
    assert "direach : " in getattr(nx, name).__doc__


@pytest.mark.parametrize("backend", [None, "direach"])
@pytest.mark.parametrize(
    "form",
    [
        lambda G: G,
        nxd.prepare,
        nx.to_numpy_array,
        nx.to_scipy_sparse_array,
        lambda G: pytest.importorskip("graphblas").io.from_scipy_sparse(
            nx.to_scipy_sparse_array(G)
        ),
    ],
)
def test_our_functions_take_every_kind_of_graph(form, backend):
    G = support.random_digraph(30, 40, 1)
    found = nx.multi_source_reachability(form(G), [0, 1], cutoff=3, backend=backend)
    assert found == {source: support.reach(G, source, 3) for source in (0, 1)}
    last = nx.path_reachability(G=form(G), paths=[[0, 1]], backend=backend)
    assert dict(last[0]) == support.last_to_reach(G, [0, 1])


def test_our_functions_can_be_sent_to_a_process_that_has_not_imported_us():
    functions = nx.multi_source_reachability, nx.path_reachability, nxd.descendants
    assert pickle.loads(pickle.dumps(functions)) == functions
    code = f"""
        import pickle
        reach, _, descendants = pickle.loads({pickle.dumps(functions)!r})
        import networkx as nx
        print(reach is nx.multi_source_reachability, descendants(nx.path_graph(2), 0))
    """
    assert support.run_python(code) == "True {1}\n"


@given(support.graphs())
def test_prepared_graph_stands_for_the_structure(G):
    plain = (nx.DiGraph if G.is_directed() else nx.Graph)(G)
    prepared = nxd.prepare(G)
    assert nx.utils.graphs_equal(nx.transitive_closure(prepared), nx.transitive_closure(plain))
    assert all(nx.ancestors(prepared, node) == nx.ancestors(plain, node) for node in G)


@pytest.mark.parametrize("fallback_to_nx", [False, True])
def test_a_prepared_graph_needs_no_setting_for_a_function_that_we_lack(fallback_to_nx):
    G = nx.path_graph(3, nx.DiGraph)
    nx.config.fallback_to_nx = fallback_to_nx
    for backend in None, "direach", "networkx":
        assert nx.shortest_path(nxd.prepare(G), 0, 2, backend=backend) == [0, 1, 2]
    for call in lambda **named: nx.shortest_path(G, 0, 2, **named), partial(nx.union_all, [G]):
        with pytest.raises(NotImplementedError, match="not implemented by 'direach'"):
            call(backend="direach")


@pytest.mark.parametrize(
    "call",
    [
        lambda G: nx.descendants(G, 0),
        lambda G: nx.ancestors(G, 0),
        lambda G: nx.descendants_at_distance(G, 0, 2),
        lambda G: nx.has_path(G, 0, 5),
        lambda G: nx.lowest_common_ancestor(G, 3, 5),
        lambda G: nx.local_reaching_centrality(G, 0),
        nx.global_reaching_centrality,
        nx.transitive_closure,
        nx.transitive_closure_dag,
        nx.transitive_reduction,
    ],
)
def test_pinned_shortcut_puts_each_search_on_graphblas(config, monkeypatch, call):
    plans, run = [], driver._run
    monkeypatch.setattr(driver, "_run", lambda *args: plans.append(run(*args)) or plans[-1])
    config.method = "shortcut"
    with nxd.enable():
        call(support.random_dag(8, 20, 0))
    assert {plan.method for plan in plans} in ({"shortcut"}, {"products"})


@pytest.mark.parametrize(
    "call",
    [
        *(nxd.descendants, nxd.ancestors, nx.descendants, nx.local_reaching_centrality),
        *(nx.single_source_shortest_path_length, nx.single_target_shortest_path_length),
        lambda G, node: nxd.has_path(G, 10, node),
        lambda G, node: nx.shortest_path_length(G, 10, node),
        lambda G, node: nx.descendants_at_distance(G, node, 1),
    ],
)
def test_an_unknown_node_s_odd_type_is_shown(call):
    with pytest.raises(nx.NetworkXException, match=r"not in .*\. '10' is of type str.* int"):
        call(nxd.from_edges([(10, 20)]), "10")


def test_only_our_own_calls_add_the_type_for_a_networkx_graph():
    G = nx.DiGraph([(10, 20)])
    with pytest.raises(nx.NetworkXError) as ours:
        nxd.descendants(G, "10")
    with nxd.enable(), pytest.raises(nx.NetworkXError) as plain:
        nx.descendants(G, "10")
    assert str(ours.value) == str(plain.value) == "The node 10 is not in the digraph."
    assert "of type int" in ours.value.__notes__[0] and not hasattr(plain.value, "__notes__")
