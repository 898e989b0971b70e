"""Calls of every NetworkX function that we serve, with every kind of argument."""

import itertools
from collections.abc import Iterator

import networkx as nx

from _nx_direach import FUNCTIONS

SERVED = [name for name, function in FUNCTIONS.items() if function.rule != "always"]


def arguments(name, G):
    """Keyword arguments for calls of `name` on `G`, a NetworkX graph."""
    nodes = [*list(G)[:2], *list(G)[-1:], "unknown"]
    groups = nx.strongly_connected_components(G.to_directed(), backend="networkx")
    choices = {
        **dict.fromkeys(["source", "start", "v", "node1", "x"], nodes),
        **dict.fromkeys(["target", "node2", "y"], nodes[1:]),
        "z": [set(), set(list(G)[2:4])],
        "default": ["none"],
        "pairs": [list(zip(G, reversed(list(G)), strict=True)), [(nodes[0], "unknown")]],
        "cutoff": [3] if "simple" in name and len(G) > 9 else [None, 2],
        "depth_limit": [None, 1],
        "distance": [0, 2],
        "reverse": [False, True],
        "sort_neighbors": [None, lambda heads: sorted(heads, key=repr)],
        "orientation": [None, "original", "reverse", "ignore"],
        "reflexive": [False, True, None, 1],
        "topo_order": [None, list(G)],
        "scc": [None, list(groups)[::-1]],
        "weight": [None, "weight"],
        "paths": [None, {node: [node] for node in G}],
        "normalized": [True],
        "method": ["dijkstra"],
    }
    if name in ("find_cycle", "shortest_path_length"):
        choices["source"], choices["target"] = [None, *nodes], [None, *nodes[1:]]
    code = getattr(nx, name).orig_func.__code__
    names = code.co_varnames[1 : code.co_argcount]
    combinations = itertools.product(*(choices[each] for each in names))
    return [dict(zip(names, values, strict=True)) for values in combinations]


def outcome(name, G, **kwargs):
    """The result in a form that shows the order of all but sets, or the class of the error."""
    try:
        return _plain(getattr(nx, name)(G, **kwargs))
    except (nx.NetworkXException, LookupError, TypeError, ZeroDivisionError) as error:
        return type(error)


def _plain(result):
    if isinstance(result, nx.Graph):
        return type(result), result.graph, list(result.nodes(data=True)), list(result.edges)
    if isinstance(result, dict):
        return dict, list(result.items())
    if isinstance(result, Iterator | tuple):
        return isinstance(result, tuple), [_plain(item) for item in result]
    return result
