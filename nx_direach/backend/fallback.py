"""NetworkX's own code, run on a prepared graph for any call that the backend has no code for."""

import functools
import inspect
from typing import Any

from nx_direach.graph.dicts import FillingRows, Rows
from nx_direach.graph.reach_graph import ReachGraph, networkx_view
from nx_direach.runtime.originals import dispatchable, original

# These only ask a question, but for a moment they change their input, or a deep copy of it.
_NEED_A_COPY = frozenset(
    {"negative_edge_cycle", "recursive_simple_cycles", "incremental_closeness_centrality"}
    | {"is_kl_connected", "kl_connected_subgraph", "lukes_partitioning"}
    | {"minimum_branching", "minimal_branching"}
    | {"minimum_spanning_arborescence", "maximum_spanning_arborescence"}
    | {"asadpour_atsp", "held_karp_ascent", "spanning_tree_distribution"}
)
# Functions that ask the dispatcher for all attributes don't declare which parameters name one.
_UNDECLARED = {"weight", "distance", "capacity", "attr", "matching_weight"}


def run_networkx(name: str, /, *args: Any, **kwargs: Any) -> Any:
    """A function that the backend does not have. The dispatcher sends a prepared graph to us."""
    return _run(name, args, kwargs, FillingRows)


def leave_to_networkx(name: str, G: Any, *args: Any, because: str) -> Any:
    """Refuse a call. No other backend could take a prepared graph, so there we call NetworkX."""
    if not isinstance(G, ReachGraph):
        raise NotImplementedError(because)
    return _run(name, (G, *args), {}, Rows)


def _run(name: str, args: tuple[Any, ...], kwargs: dict[str, Any], rows: type[Rows]) -> Any:
    """On a view, the calls that NetworkX makes within don't come back here one by one."""

    def for_networkx(given: Any) -> Any:
        if not isinstance(given, ReachGraph):
            return given
        if given.attributes.dropped or given.attributes.dropped_from_nodes:
            _warn_of_dropped(given, name, args, kwargs)
        return given.copy() if name in _NEED_A_COPY else networkx_view(given, rows)

    keywords = {key: for_networkx(value) for key, value in kwargs.items()}
    return original(name)(*map(for_networkx, args), **keywords)


def _warn_of_dropped(
    graph: ReachGraph, name: str, args: tuple[Any, ...], kwargs: dict[str, Any]
) -> None:
    """The dicts warn when they are read. But a function may copy the graph, and read the copy."""
    graph.dicts.start_call()
    both = graph.dicts.dropped_from_edges, graph.dicts.dropped_from_nodes
    for dropped, parameters in zip(both, _attribute_parameters(name), strict=True):
        for place, parameter in parameters:
            value = args[place] if place < len(args) else parameter.default
            value = kwargs.get(parameter.name, value)
            for attribute in value if isinstance(value, list) else [value]:
                if type(attribute) in (str, int) and attribute in dropped.names:
                    dropped.note_read(attribute)


@functools.cache
def _attribute_parameters(name: str) -> list[list[tuple[int, inspect.Parameter]]]:
    """The parameters that name attributes of edges, and of nodes, each with its position."""
    function = dispatchable(name)
    parameters = list(enumerate(inspect.signature(function.orig_func).parameters.values()))
    of_edges, of_nodes = (
        {declared.strip("[]")} if isinstance(declared, str) else set(declared or ())
        for declared in (function.edge_attrs, function.node_attrs)
    )
    if function.preserve_edge_attrs:
        of_edges |= _UNDECLARED
    return [
        [each for each in parameters if each[1].name in names] for names in (of_edges, of_nodes)
    ]
