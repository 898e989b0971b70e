"""A program that mocks NetworkX, overrides a method or passes an odd value works as without us."""

import functools
import inspect
from decimal import Decimal
from fractions import Fraction
from unittest import mock

import networkx as nx
import numpy as np
import pytest
import support
from calls import SERVED, arguments, outcome

import nx_direach as nxd
from nx_direach.backend import fast_dispatch

pytestmark = pytest.mark.filterwarnings("ignore:\\s*single_target_shortest:FutureWarning")


def comparable(name, G, **kwargs):
    try:
        found = outcome(name, G, **kwargs)
    except ValueError:
        return ValueError
    if name.startswith("transitive") and isinstance(found, tuple):
        return *found[:3], set(found[3])
    return found


def test_enable_patches_and_serves_while_a_function_is_mocked():
    G = nx.path_graph(4, nx.DiGraph)
    with mock.patch("networkx.has_path", lambda *args: True), nxd.enable():
        assert fast_dispatch.is_installed()
        assert list(nx.topological_sort(G)) == [0, 1, 2, 3]


@pytest.mark.parametrize("name", SERVED)
def test_a_spy_on_a_function_is_called_once_for_each_call(name):
    G, real, calls = support.random_dag(6, 9, 1), getattr(nx, name), []

    def spy(*args, **kwargs):
        calls.append(name)
        return real(*args, **kwargs)

    for kwargs in arguments(name, G):
        kwargs = {key: [] if value == set() else value for key, value in kwargs.items()}
        expected = comparable(name, G, **kwargs)
        calls.clear()
        with nxd.enable(), mock.patch.object(nx, name, spy):
            assert comparable(name, G, **kwargs) == expected
        assert len(calls) == 1


def test_networkx_s_names_may_be_bound_to_our_functions(monkeypatch):
    for name in "descendants", "has_path":
        monkeypatch.setattr(nx, name, getattr(nxd, name))
    with pytest.raises(nx.NetworkXError, match="not in the graph"):
        nx.descendants(nx.path_graph(2), 5)
    with pytest.raises(nx.NodeNotFound):
        nx.has_path(nx.path_graph(2), 0, 5)


@functools.cache
def class_that_notes_uses(attribute):
    inherited = inspect.getattr_static(nx.DiGraph, attribute)

    class Noting:
        def __get__(self, G, kind):
            kind.was_used = True
            if isinstance(inherited, functools.cached_property):
                return inherited.func(G)
            return inherited.__get__(G)

    return type("Subclass", (nx.DiGraph,), {attribute: Noting()})


# The choice of a backend reads `is_directed` and `is_multigraph` too.
METHODS = [
    name
    for name in dir(nx.DiGraph)
    if not name.startswith(("_", "is_")) and not name.endswith("_factory")
]


@pytest.mark.parametrize("method", ["auto", "sweep"])
@pytest.mark.parametrize("name", SERVED)
def test_an_overridden_method_is_used_just_where_networkx_uses_it(config, name, method):
    def is_used(kind, kwargs):
        G = nx.path_graph(4, kind)
        kind.was_used = False
        return not isinstance(comparable(name, G, **kwargs), type) and kind.was_used

    config.method = method
    calls = arguments(name, nx.path_graph(4, nx.DiGraph))
    for kwargs in calls[:: len(calls) // 3 + 1]:
        expected = [each for each in METHODS if is_used(class_that_notes_uses(each), kwargs)]
        with nxd.enable():
            found = [each for each in METHODS if is_used(class_that_notes_uses(each), kwargs)]
        assert found == expected, kwargs


def test_a_closure_gets_only_the_edges_that_a_subclass_lets_in():
    class Short(nx.DiGraph):
        def add_edges_from(self, edges):
            super().add_edges_from(edge for edge in edges if edge[1] - edge[0] != 2)

    expected = nx.transitive_closure_dag(nx.path_graph(5, Short)).edges
    with nxd.enable():
        assert nx.transitive_closure_dag(nx.path_graph(5, Short)).edges == expected


ODD_VALUES = [
    *(np.array([2]), np.array(2), np.array([1, 2]), np.array([2.5]), np.float32(2), np.uint8(2)),
    *(np.True_, Decimal("2.5"), Fraction(5, 2), 2 + 0j, True, -1, 10**400, float("nan"), "2", [2]),
]
NUMBERS_AND_FLAGS = {"cutoff", "depth_limit", "distance", "reverse", "reflexive", "normalized"}


@pytest.mark.parametrize("way", ["live", "converted", "prepared"])
@pytest.mark.parametrize("name", SERVED)
def test_odd_values_of_numbers_and_flags(config, name, way):
    G = support.random_dag(8, 14, 2).copy()
    graph = nxd.prepare(G) if way == "prepared" else G
    config.method = "sweep" if way == "converted" else "auto"
    for usual in arguments(name, G)[:1]:
        for parameter in NUMBERS_AND_FLAGS & usual.keys():
            for value in ODD_VALUES:
                kwargs = usual | {parameter: value}
                expected = comparable(name, G, **kwargs)
                with nxd.enable():
                    assert comparable(name, graph, **kwargs) == expected, kwargs
