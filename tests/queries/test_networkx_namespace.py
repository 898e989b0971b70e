"""The two functions under ``nx.`` run the paper's method, and answer even where it can't run."""

import inspect
import pydoc

import networkx as nx
import numpy as np
import pytest
import support

import nx_direach as nxd

NAMES = "multi_source_reachability", "path_reachability"
DEEP = support.random_dag(1500, 4000, 1, span=12)


def plans(G, **options):
    """Both functions' plans, once their answers have been checked."""
    cutoff, nodes = options.get("cutoff"), list(G)[:3]
    R = nx.multi_source_reachability(G, iter(nodes), iter(G), **options)
    assert {source: support.reach(G, source, cutoff) for source in nodes} == R
    last = nx.path_reachability(G, (iter(nodes) for _ in range(2)), **options)
    assert last == [support.last_to_reach(G, nodes, cutoff)] * 2
    return R.plan, last.plan


@pytest.mark.parametrize("backend", [None, "direach", "networkx"])
@pytest.mark.parametrize("enabled", [False, True])
@pytest.mark.parametrize(("cutoff", "method"), [(None, "shortcut"), (2, "products")])
def test_the_default_is_the_papers_method_at_every_size(cutoff, method, enabled, backend):
    for G in nx.empty_graph(1), nx.path_graph(3, nx.DiGraph), DEEP.copy():
        with nxd.enable() if enabled else nx.config():
            for plan in plans(G, cutoff=cutoff, backend=backend):
                assert plan.method == method
                assert plan.reason.startswith("the default") and "named" not in plan.reason


@pytest.mark.parametrize("sources", [1, 16, 1000])
def test_a_deep_graph_gets_a_shortcut(sources):
    plan = nx.multi_source_reachability(nx.path_graph(5000, nx.DiGraph), range(sources)).plan
    assert plan.shortcut_edges > 0 and plan.products <= plan.diameter


def test_an_argument_or_a_setting_wins(config):
    assert {plan.method for plan in plans(DEEP, method="auto")} <= {"bfs", "sweep"}
    assert {plan.method for plan in plans(DEEP, method="sweep")} == {"sweep"}
    config.method = "sweep"
    assert {plan.method for plan in plans(DEEP)} == {"sweep"}
    assert {plan.method for plan in plans(DEEP, cutoff=1)} == {"bfs"}


def test_our_own_namespace_still_chooses():
    assert nxd.multi_source_reachability(DEEP, [0]).plan.method == "bfs"
    assert nxd.path_reachability(DEEP, [[0]]).plan.method == "bfs"


def test_the_default_leaves_numpys_generator_alone():
    before = np.random.get_state()[1:3]  # noqa: NPY002
    assert nx.multi_source_reachability(DEEP.copy()).plan.shortcut_edges > 0
    np.testing.assert_equal(np.random.get_state()[1:3], before)  # noqa: NPY002


def test_auto_answers_under_a_small_budget_but_a_named_method_raises(config):
    G = nx.path_graph(2000, nx.DiGraph)
    config.max_memory = 70_000
    for plan in plans(G):
        assert plan.method in ("bfs", "sweep")
        assert "'shortcut', could not run" in plan.reason and "max_memory" in plan.reason
    for options in {"method": "shortcut"}, {"diameter": 64}:
        with pytest.raises(MemoryError):
            nx.multi_source_reachability(G, 0, **options)


def test_a_conversion_that_the_default_left_behind_costs_no_answer(config):
    G = nx.path_graph(300, nx.DiGraph)
    nx.multi_source_reachability(G, 0)
    config.max_memory = 1
    assert len(nx.multi_source_reachability(G, iter([0]))[0]) == 300
    with pytest.raises(MemoryError):
        nx.multi_source_reachability(G, G)


def test_auto_answers_without_graphblas():
    code = """
        import sys, networkx as nx, nx_direach
        sys.modules['suitesparse_graphblas'] = None
        G = nx.path_graph(100, nx.DiGraph)
        for cutoff in None, None, 2:
            R = nx.multi_source_reachability(G, iter([0, 98]), cutoff=cutoff)
            print(R.counts(), R.plan.method, "suitesparse_graphblas" in R.plan.reason)
        try:
            nx.multi_source_reachability(G, 0, method="shortcut")
        except RuntimeError:
            print("refused")
    """
    assert support.run_python(code).splitlines() == [
        *["{0: 100, 98: 2} bfs True"] * 2,
        "{0: 3, 98: 2} bfs True",
        "refused",
    ]


@pytest.mark.parametrize("disabled", ["0", "1"])
def test_the_papers_method_needs_no_compiler_on_a_small_graph(disabled):
    code = """
        import sys, networkx as nx, nx_direach
        G = nx.path_graph(100, nx.DiGraph)
        for options in {}, {"cutoff": 2}, {"diameter": 8, "depth": 1}:
            R = nx.multi_source_reachability(G, [0, 98], **options)
            last = nx.path_reachability(G, [[0, 98]], **options)
            print(R.counts(), R.plan.method, R.plan.products > 0, last[0][99])
        print("numba" in sys.modules)
    """
    assert support.run_python(code, NUMBA_DISABLE_JIT=disabled).splitlines() == [
        "{0: 100, 98: 2} shortcut True 98",
        "{0: 3, 98: 2} products True 98",
        "{0: 100, 98: 2} shortcut True 98",
        "False",
    ]


def test_with_the_compiler_off_a_large_graph_gets_sparse_products():
    code = """
        import networkx as nx, scipy.sparse as sp, nx_direach
        R = nx.multi_source_reachability(sp.eye_array(70_000, k=100), [0, 69_850])
        print(R.counts(), R.plan.method)
    """
    assert support.run_python(code, NUMBA_DISABLE_JIT="1") == "{0: 700, 69850: 2} shortcut\n"


@pytest.mark.parametrize("name", NAMES)
def test_help_shows_the_parameters_of_our_own_function(name):
    ours, theirs = (inspect.signature(getattr(home, name)).parameters for home in (nxd, nx))
    assert list(theirs.values())[: len(ours)] == list(ours.values())
    text = pydoc.render_doc(getattr(nx, name), renderer=pydoc.plaintext)
    assert "*args" not in text and "cutoff: int | None = None" in text
    assert all(parameter in getattr(nx, name).__doc__ for parameter in ours)


@pytest.mark.parametrize("home", [nx, nxd])
@pytest.mark.parametrize(("name", "nodes"), list(zip(NAMES, ([0], [[0]]), strict=True)))
def test_a_depth_on_its_own_warns_once_at_the_callers_line(home, name, nodes, recwarn):
    function, G = getattr(home, name), nx.path_graph(4, nx.DiGraph)
    expected = function(G, nodes, depth=1, method="shortcut")
    assert function(G, nodes, depth=1, diameter=2) == expected and not recwarn
    assert function(G, nodes, depth=1) == expected
    (warning,) = recwarn
    assert "cutoff=1" in str(warning.message) and warning.filename == __file__
