"""Each function in NetworkX's registry that reads one graph takes a prepared graph for its copy.

With a new NetworkX, a failure here shows which function `backend/fallback.py` must give a copy.
"""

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

SIDES = {0: 0, 1: 1, 2: 0, 3: 1, 4: 0, 5: 1}
# What to pass for each parameter that has no default.
ARGUMENTS = {
    name: value
    for names, value in [
        ("source s u v1 node n node1 nodeA start root _s orig start_with x", 0),
        ("target t v v2 node2 nodeB _t dest y", 4),
        ("nodes nbunch nbunch1 S C sources top_nodes terminal_nodes path", [0, 1, 2]),
        ("targets T center_nodes", [3, 4]),
        ("k distance radius stretch threshold l d walk_length sample_size", 2),
        ("number_of_sets time_delta", 2),
        ("max_size num_colors", 5),
        ("weight attr attribute name capacity", "weight"),
        ("communities partition grouped_nodes", [{0, 1, 2}, {3, 4, 5}]),
        ("matching cover", {(0, 1)}),
        ("avail", [(0, 3), (0, 5)]),
        ("coloring", SIDES),
        ("mapping", {0: "zero"}),
        ("z", {2}),
        ("edge", (0, 1)),
        ("alpha", 0.5),
        ("minimum", True),
        ("value", abs),
        ("node_attributes", ()),
        ("init_cycle", "greedy"),
        ("row_order", [0, 2, 4]),
        ("flowDict", {u: dict.fromkeys(range(6), 1) for u in range(6)}),
    ]
    for name in names.split()
}
# Without these, a call would take seconds, or give another answer each time.
OPTIONS = {
    "sigma": {"niter": 1, "nrand": 1},
    "omega": {"niter": 1, "nrand": 1},
    "hits": {"nstart": dict.fromkeys(range(6), 1)},
    "forceatlas2_layout": {"max_iter": 2},
    "traveling_salesman_problem": {"method": nx.approximation.greedy_tsp},
}
# Their results come in an order that is not fixed.
UNORDERED = {"k_edge_subgraphs", "general_k_edge_subgraphs"}
# Its answer depends on that order, so NetworkX itself does not repeat it.
UNSTEADY = {"partial_k_edge_augmentation"}
# These are meant to change the graph.
CHANGING = {
    *("set_node_attributes", "set_edge_attributes", "pad_graph"),
    *("remove_node_attributes", "remove_edge_attributes"),
    *("double_edge_swap", "directed_edge_swap", "connected_double_edge_swap"),
}


def weighted(kind, edges):
    rng, G = random.Random(1), nx.empty_graph(max(map(max, edges)) + 1, kind)
    G.add_weighted_edges_from((u, v, rng.randint(2, 30)) for u, v in edges)
    return G.copy()  # which has the order of neighbours that any further copy has


PATH = [(v, v + 1) for v in range(5)]
GRAPHS = {
    "dag": weighted(nx.DiGraph, [(0, 4), *PATH, (0, 2), (1, 3), (2, 5)]),
    "cyclic": weighted(nx.DiGraph, [*PATH, (5, 0), (3, 1), (0, 4), (4, 2), (1, 0)]),
    "looped": weighted(nx.DiGraph, [(2, 2), (0, 1), (1, 0), (3, 4)]),
    "undirected": weighted(nx.Graph, [*PATH, (5, 0), (0, 2), (1, 4), (2, 4)]),
    "tree": weighted(nx.DiGraph, [(0, 1), (0, 2), (1, 3), (1, 4), (2, 5)]),
    "path": weighted(nx.Graph, PATH),
    "complete": weighted(nx.Graph, nx.complete_graph(5).edges),
}


def keywords(function):
    _, *parameters = inspect.signature(function.orig_func).parameters.values()
    needed = [p.name for p in parameters if p.default is p.empty and "VAR" not in p.kind.name]
    seed = {"seed": 1} if any(p.name == "seed" for p in parameters) else {}
    return {name: ARGUMENTS[name] for name in needed} | seed | OPTIONS.get(function.name, {})


READERS = {
    name: function
    for name, function in sorted(_registered_algorithms.items())
    if function.__module__.startswith("networkx")
    and len(function.graphs.keys() - function.optional_graphs) == 1
    and not function.list_graphs
    and name not in CHANGING | UNSTEADY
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
            found = sorted(plain(found), key=repr) if name in UNORDERED else plain(found)
        except Exception as error:
            found = type(error)
    return found, [each for each in caught if "prepared graph" in str(each.message)]


def variants(name):
    """The defaults, and each parameter that can name the weights."""
    parameters = inspect.signature(READERS[name].orig_func).parameters
    named = {"weight", "capacity", "attr", "edge_attr", "distance"} - set(keywords(READERS[name]))
    if isinstance(writes_to := READERS[name].mutates_input, dict):
        named -= writes_to.keys()
    return [{}, *({each: "weight"} for each in named & set(parameters))]


def test_the_comparisons_are_of_answers_and_not_just_of_errors():
    def has_an_answer(name):
        return any(not isinstance(outcome(name, G.copy())[0], type) for G in GRAPHS.values())

    assert sum(map(has_an_answer, READERS)) > 0.9 * len(READERS) > 400


@pytest.mark.parametrize("name", READERS)
def test_the_answer_is_that_of_a_frozen_copy(name):
    for kind, G in GRAPHS.items():
        for more in variants(name):
            for edge_attr in None, "weight":
                graph = nxd.prepare(
                    G if edge_attr else type(G)(G.edges).copy(), edge_attr=edge_attr
                )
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
