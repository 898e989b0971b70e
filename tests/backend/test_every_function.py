"""Each function in NetworkX's registry that reads one graph takes a prepared graph for its copy."""

import copy
import inspect
import random
import sys
import warnings
from collections.abc import Iterator, Mapping, Set
from itertools import islice

import networkx as nx
import numpy as np
import pytest
import scipy.sparse
from networkx.utils.backends import _registered_algorithms

import nx_direach as nxd

pytestmark = pytest.mark.filterwarnings("ignore")

# What to pass for each parameter that has no default.
ARGUMENTS = {
    **dict.fromkeys(
        [
            "source",
            "s",
            "u",
            "v1",
            "node",
            "n",
            "node1",
            "start",
            "root",
            "_s",
            "orig",
            "start_with",
            "x",
        ],
        0,
    ),
    **dict.fromkeys(["target", "t", "v", "v2", "node2", "_t", "dest", "y", "nodeB"], 4),
    **dict.fromkeys(
        ["nodes", "nbunch", "nbunch1", "S", "C", "sources", "top_nodes", "terminal_nodes"],
        [0, 1, 2],
    ),
    **dict.fromkeys(["targets", "T", "center_nodes"], [3, 4]),
    **dict.fromkeys(
        ["k", "distance", "radius", "stretch", "threshold", "l", "d", "walk_length", "sample_size"],
        2,
    ),
    **dict.fromkeys(["weight", "attr", "attribute", "name"], "weight"),
    **dict.fromkeys(["communities", "partition"], [{0, 1, 2}, {3, 4, 5}]),
    **dict.fromkeys(["mapping"], {0: "zero"}),
    **dict.fromkeys(["z"], {2}),
    **dict.fromkeys(["matching", "cover"], {(0, 1)}),
    **dict.fromkeys(["edge"], (0, 1)),
    "nodeA": 0,
    "path": [0, 1, 2],
    "max_size": 3,
    "init_cycle": "greedy",
    "row_order": [0, 2, 4],
}
# Their answers depend on the clock or on an unseeded solver, or take long.
UNSTEADY = {"sigma", "omega", "traveling_salesman_problem", "prominent_group"}
# These are meant to change the graph.
CHANGING = {
    *("set_node_attributes", "set_edge_attributes", "pad_graph"),
    *("remove_node_attributes", "remove_edge_attributes"),
    *("double_edge_swap", "directed_edge_swap", "connected_double_edge_swap"),
}


def weighted(kind, edges):
    rng, G = random.Random(1), nx.empty_graph(6, kind)
    G.add_weighted_edges_from((u, v, rng.randint(2, 30)) for u, v in edges)
    return G.copy()  # which has the order of neighbours that any further copy has


PATH = [(v, v + 1) for v in range(5)]
GRAPHS = {
    "dag": weighted(nx.DiGraph, [(0, 4), *PATH, (0, 2), (1, 3), (2, 5)]),
    "cyclic": weighted(nx.DiGraph, [*PATH, (5, 0), (3, 1), (0, 4), (4, 2), (1, 0)]),
    "looped": weighted(nx.DiGraph, [(2, 2), (0, 1), (1, 0), (3, 4)]),
    "undirected": weighted(nx.Graph, [*PATH, (5, 0), (0, 2), (1, 4), (2, 4)]),
    "tree": weighted(nx.Graph, PATH),
}


def keywords(function):
    """None if there is a parameter for which we have no value."""
    _, *parameters = inspect.signature(function.orig_func).parameters.values()
    needed = [p.name for p in parameters if p.default is p.empty and "VAR" not in p.kind.name]
    if not ARGUMENTS.keys() >= set(needed):
        return None
    seed = {"seed": 1} if any(p.name == "seed" for p in parameters) else {}
    return {name: ARGUMENTS[name] for name in needed} | seed


READERS = {
    name: function
    for name, function in sorted(_registered_algorithms.items())
    if function.__module__.startswith("networkx")
    and list(function.graphs.values()) == [0]
    and not function.list_graphs
    and name not in UNSTEADY | CHANGING
    and keywords(function) is not None
}


def plain(result):
    """A form that can be compared, and that shows the order of all but sets."""
    if isinstance(result, nx.Graph):
        parts = result.graph, result.nodes(data=True), result.edges(data=True)
        return result.is_directed(), result.is_multigraph(), [plain(list(each)) for each in parts]
    if scipy.sparse.issparse(result):
        return plain(result.toarray())
    if hasattr(result, "to_numpy"):
        return plain(result.to_numpy()), list(result)
    if isinstance(result, np.ndarray):
        return plain(result.tolist())
    if isinstance(result, float | complex | np.inexact):
        return repr(np.round(result, 5) + 0)
    if isinstance(result, Mapping):
        return [(plain(key), plain(value)) for key, value in result.items()]
    if isinstance(result, Iterator | list | tuple):
        return [plain(item) for item in islice(result, 200)]
    if isinstance(result, Set | str | int | np.generic | None):
        return result
    return type(result)


def outcome(name, G, **more):
    """The result or the class of the error, and our warnings."""
    function = READERS[name]
    public = getattr(sys.modules[function.__module__], function.__name__)  # with its decorators
    random.seed(0)
    np.random.seed(0)  # noqa: NPY002
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            found = public(G, **copy.deepcopy(keywords(function)) | more)
            if name.startswith("transitive"):  # whose edges may come in another order
                found = sorted(found.edges(data=True))
            found = plain(found)
        except Exception as error:
            found = type(error)
    return found, [each for each in caught if "prepared graph" in str(each.message)]


def variants(name):
    """The defaults, and each parameter that can name the weights."""
    parameters = inspect.signature(READERS[name].orig_func).parameters
    named = {"weight", "capacity", "attr", "edge_attr", "distance"} - set(keywords(READERS[name]))
    return [{}, *({each: "weight"} for each in named & set(parameters))]


def test_most_of_the_registry_is_compared():
    single = [each for each in _registered_algorithms.values() if len(each.graphs) == 1]
    assert len(READERS) > 0.85 * len(single) > 400


@pytest.mark.parametrize("name", READERS)
def test_the_answer_is_that_of_a_frozen_copy(name):
    for kind, G in GRAPHS.items():
        for more in variants(name):
            for edge_attr in None, "weight":
                graph = nxd.prepare(G if edge_attr else type(G)(G.edges).copy(), edge_attr=edge_attr)
                frozen = nx.freeze(type(G)(graph))
                expected, _ = outcome(name, frozen, **more)
                if expected is nx.NetworkXError:  # perhaps it changes its input for a moment
                    expected, _ = outcome(name, type(G)(graph), **more)
                before = plain(graph)
                assert outcome(name, graph, **more) == (expected, []), (kind, more, edge_attr)
                assert plain(graph) == before


@pytest.mark.parametrize("name", READERS)
def test_an_answer_that_dropped_weights_would_change_has_a_warning(name):
    for kind, G in GRAPHS.items():
        for more in variants(name):
            found, caught = outcome(name, nxd.prepare(G), **more)
            assert all(each.filename == __file__ for each in caught)
            assert len({each.lineno for each in caught}) == len(caught)
            if not caught and "'weight'" not in repr(
                expected := outcome(name, G.copy(), **more)[0]
            ):
                assert found == expected, (kind, more)
