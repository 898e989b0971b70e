"""The fast path changes no decision of NetworkX's dispatcher, and comes out again."""

import itertools
import logging
import types

import networkx as nx
import pytest
import support
from networkx.utils import backends

import nx_direach as nxd
from _nx_direach import FUNCTIONS
from nx_direach.backend import fast_dispatch, interface

DISPATCHABLE = backends._dispatchable
NETWORKX_S_OWN = DISPATCHABLE.__call__


class Foreign(nx.DiGraph):
    __networkx_backend__ = "other"


class Unreadable(nx.DiGraph):
    def neighbors(self, node):
        return super().neighbors(node)


class Imitation:
    def __getattr__(self, name):
        return getattr(nx.path_graph(3, nx.DiGraph), name)

    def __len__(self):
        return 3


def relabelled():
    G = nx.path_graph(3, nx.DiGraph)
    G.__networkx_backend__ = "other"
    return G


def is_patched():
    return DISPATCHABLE.__call__ is not NETWORKX_S_OWN


@pytest.fixture
def other_backend(monkeypatch):
    """A second backend, which answers "other" to two functions."""
    backend = types.SimpleNamespace(
        has_path=lambda *args, **kwargs: "other",
        is_tree=lambda *args, **kwargs: "other",
        convert_from_nx=lambda G, **kwargs: G,
        convert_to_nx=lambda G, **kwargs: G,
        can_run=lambda *args: True,
        should_run=lambda *args: True,
    )
    monkeypatch.setitem(backends.backends, "other", None)
    monkeypatch.setitem(backends.backend_info, "other", {})
    monkeypatch.setitem(backends._loaded_backends, "other", backend)


@pytest.fixture
def dispatched(monkeypatch):
    """Turn the backend on, and list the calls that the fast path hands to the dispatcher."""
    names = []

    def dispatcher(self, /, *args, **kwargs):
        names.append(self.name)
        return NETWORKX_S_OWN(self, *args, **kwargs)

    nxd.enable(patch=False)
    monkeypatch.setattr(DISPATCHABLE, "__call__", fast_dispatch._in_front_of(dispatcher, interface))
    return names


@pytest.fixture
def served(monkeypatch):
    """The names of our functions, as they are called."""
    names = []

    def noting(name, function):
        return lambda *args, **kwargs: names.append(name) or function(*args, **kwargs)

    for name in FUNCTIONS:
        monkeypatch.setattr(interface, name, noting(name, getattr(interface, name)))
    return names


GRAPHS = [
    lambda: nx.path_graph(3, nx.DiGraph),
    lambda: nx.path_graph(3, nx.MultiGraph),
    lambda: nx.path_graph(4, nx.DiGraph).subgraph(range(3)),
    lambda: nx.path_graph(3, Unreadable),
    lambda: nx.path_graph(3, Foreign),
    lambda: nxd.prepare(nx.path_graph(3, nx.DiGraph)),
    *(relabelled, Imitation, lambda: None, lambda: {0: [1]}),
]
CALLS = [
    lambda G: nx.has_path(G, 0, 2),
    lambda G: nx.has_path(target=2, G=G, source=0),
    lambda G: nx.has_path(G, 0, 2, backend="networkx"),
    lambda G: nx.has_path(G, 0, 2, backend="other"),
    lambda G: nx.has_path(G, 0, 2, backend="missing"),
    lambda G: nx.has_path(G, 0, 2, unknown=1),
    lambda G: nx.has_path(G, 0, 99),
    lambda G: list(nx.bfs_edges(G, 0)),
    lambda G: nx.shortest_path_length(G, 0, 2, weight="weight"),
    lambda G: nx.find_cycle(G, orientation="ignore"),
    lambda G: nx.number_strongly_connected_components(G, backend="direach"),
    lambda G: list(nx.transitive_closure(G).edges),
    lambda G: nx.multi_source_reachability(G, [0]).to_dict(),
    nx.number_strongly_connected_components,
    nx.is_tree,
    lambda G: list(nx.compose(nx.DiGraph(), G).edges),
    lambda G: list(nx.compose_all(iter([nx.DiGraph(), G])).edges),
    lambda G: nx.set_node_attributes(G, 1, "size"),
    lambda G: list(nx.path_graph(2).edges),
]
PRIORITIES = [
    {},
    {"algos": []},
    {"generators": []},
    {"algos": ["other", "direach"]},
    {"algos": ["direach", "other"]},
    {"algos": ["networkx", "direach"]},
    {"has_path": ["other"], "is_tree": ["other"], "transitive_closure": []},
]


@pytest.mark.usefixtures("other_backend")
@pytest.mark.filterwarnings("ignore:weight='weight' names an attribute")
@pytest.mark.parametrize("fallback", [False, True])
@pytest.mark.parametrize("priorities", PRIORITIES, ids=str)
def test_decisions_equal_the_dispatcher_s(served, monkeypatch, priorities, fallback):
    def decision(call, make, patch):
        G = make()
        served.clear()
        with nxd.enable(patch=patch), monkeypatch.context() as change:
            for name, priority in priorities.items():
                change.setattr(nx.config.backend_priority, name, priority, raising=False)
            try:
                return call(G), served[:]
            except Exception as error:
                # The dispatcher refuses an unknown keyword before it calls anything.
                return type(error), isinstance(error, TypeError) or served[:]

    nx.config.fallback_to_nx = fallback
    for (i, call), (j, make) in itertools.product(enumerate(CALLS), enumerate(GRAPHS)):
        assert decision(call, make, True) == decision(call, make, False), (i, j)


def test_plain_calls_pass_the_dispatcher_by(dispatched, served):
    G = nx.DiGraph(nx.path_graph(3, nx.DiGraph))
    nx.set_node_attributes(G, 1, "size")
    assert nx.has_path(G, 0, 2) and nx.is_tree(G) and len(nx.transitive_closure(G).edges) == 3
    assert len(nx.compose(G, G)) == nx.number_strongly_connected_components(G) == 3
    assert served == ["has_path", "transitive_closure"]
    assert set(dispatched) <= {"compose_all"}  # whose graphs come in a list


@pytest.mark.usefixtures("other_backend")
@pytest.mark.parametrize(
    ("name", "call"),
    [
        ("has_path", lambda G: nx.has_path(G, 0, 1, backend="direach")),
        ("is_tree", lambda G: nx.is_tree(G, backend="networkx")),
        ("is_tree", lambda G: nx.is_tree(Foreign(G))),
        ("has_path", lambda G: nx.has_path(nxd.prepare(G), 0, 1)),
        ("is_isomorphic", lambda G: nx.is_isomorphic(G, Foreign(G))),
    ],
)
def test_dispatcher_gets_named_backends_and_their_graphs(dispatched, name, call):
    nx.config.fallback_to_nx = True
    call(nx.path_graph(2, nx.DiGraph))
    assert name in dispatched


@pytest.mark.usefixtures("other_backend")
@pytest.mark.parametrize("priorities", [row for row in PRIORITIES if row.keys() - {"generators"}])
def test_dispatcher_gets_calls_whose_priorities_have_changed(dispatched, monkeypatch, priorities):
    for name, priority in priorities.items():
        monkeypatch.setattr(nx.config.backend_priority, name, priority, raising=False)
    nx.has_path(nx.path_graph(2), 0, 1)
    assert "has_path" in dispatched


@pytest.mark.usefixtures("other_backend")
def test_priorities_may_be_replaced_whole_or_changed_in_place():
    G = nx.path_graph(2)
    with nxd.enable():
        nx.config.backend_priority = ["other"]
        assert nx.has_path(G, 0, 1) == "other"
        nx.config.backend_priority.algos[0] = "direach"
        assert nx.is_tree(G) is True
        nx.config.backend_priority.algos.insert(0, "other")
        assert nx.is_tree(G) == "other"
    assert nx.config.backend_priority.algos == nx.config.backend_priority.generators == []


def test_dispatcher_gets_every_call_in_test_mode(dispatched, monkeypatch):
    G = nx.path_graph(2)
    monkeypatch.setattr(DISPATCHABLE, "_is_testing", True)
    monkeypatch.setattr(DISPATCHABLE, "_convert_and_call_for_tests", lambda *_, **__: "tested")
    assert nx.has_path(G, 0, 1) == nx.is_tree(G) == "tested"


def test_dispatcher_logs_its_decisions_at_debug(dispatched, caplog):
    G = nx.path_graph(2)
    nx.has_path(G, 0, 1)
    with caplog.at_level(logging.DEBUG, "networkx"):
        nx.has_path(G, 0, 1), nx.is_tree(G)
    assert dispatched[:2] == ["has_path", "is_tree"]
    assert "Using backend 'direach'" in caplog.text


def test_fast_path_and_dispatcher_agree_on_what_we_implement():
    call = (nx.DiGraph(),), {}
    taken = {name for name in backends._registered_algorithms if interface.can_run(name, *call)}
    assert taken == set(FUNCTIONS)
    assert not any(getattr(nx, name).mutates_input for name in FUNCTIONS)


def test_a_function_that_only_backends_implement_stays_refused(monkeypatch):
    if "networkx" not in nx.has_path.backends:
        pytest.skip("NetworkX 3.4 has no such functions")
    monkeypatch.setattr(backends, "_registered_algorithms", {})
    function = nx._dispatchable(lambda G: "ran", name="only_declared", implemented_by_nx=False)
    with nxd.enable(), pytest.raises(NotImplementedError, match="only_declared"):
        function(nx.Graph())


def test_a_callback_s_error_comes_back_as_it_was_raised():
    calls = []

    def weight(*edge):
        calls.append(edge)
        raise NotImplementedError("mine")

    with nxd.enable(), pytest.raises(NotImplementedError, match="mine"):
        nx.dijkstra_path(nx.path_graph(2), 0, 1, weight)
    assert len(calls) == 1


@pytest.mark.parametrize("name", ["has_path", "shortest_path_length"])
def test_an_unknown_keyword_is_blamed_on_the_function_that_was_called(name):
    with nxd.enable(), pytest.raises(TypeError, match=rf"{name}\(\) got .* 'cutoff'"):
        getattr(nx, name)(nx.path_graph(2), 0, 1, cutoff=1)


def test_with_blocks_take_the_fast_path_out_even_when_nested():
    with pytest.raises(KeyError), nxd.enable():
        outer = DISPATCHABLE.__call__
        for patch in True, False:
            with nxd.enable(patch=patch):
                assert DISPATCHABLE.__call__ is outer
            assert DISPATCHABLE.__call__ is outer and is_patched()
        raise KeyError
    assert not is_patched()
    with nxd.enable(patch=False):
        assert not is_patched()
        with nxd.enable():
            assert is_patched()
        assert not is_patched()


def test_a_later_patch_by_someone_else_stays():
    with nxd.enable():
        beneath = DISPATCHABLE.__call__
        theirs = DISPATCHABLE.__call__ = lambda *args, **kwargs: beneath(*args, **kwargs)
    assert DISPATCHABLE.__call__ is theirs
    assert nx.has_path(nx.path_graph(2), 0, 1)


@pytest.mark.parametrize(
    "change",
    [
        lambda patch: patch.setattr(nx, "__version__", "3.8"),
        lambda patch: patch.setattr(nx, "__version__", "3.40.1"),
        lambda patch: patch.setattr(DISPATCHABLE, "__call__", lambda *args, **kwargs: None),
        lambda patch: patch.delattr(DISPATCHABLE, "_is_testing"),
        lambda patch: patch.delattr(backends, "_logger"),
        lambda patch: patch.delattr(nx.has_path, "list_graphs"),
    ],
)
def test_an_unexpected_dispatcher_is_left_alone(monkeypatch, change):
    change(monkeypatch)
    before = DISPATCHABLE.__call__
    with nxd.enable():
        assert DISPATCHABLE.__call__ is before
        assert nx.config.backend_priority.algos == ["direach"]
    assert DISPATCHABLE.__call__ is before


@pytest.mark.parametrize(("value", "expected"), [("1", "True"), ("0", "False")])
def test_variable_patches_a_program_that_never_imports_us(value, expected):
    code = """
        import networkx as nx
        assert nx.descendants(nx.path_graph(3, nx.DiGraph), 1) == {2}
        print(nx._dispatchable.__call__.__module__ == "nx_direach.backend.fast_dispatch")
    """
    output = support.run_python(code, NETWORKX_BACKEND_PRIORITY="direach", NX_DIREACH_PATCH=value)
    assert output.strip() == expected
