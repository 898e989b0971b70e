"""The prepared graph."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NoReturn

from nx_direach.graph.networkx_view import Edges, edge_view, networkx_view
from nx_direach.runtime.loading import load

if TYPE_CHECKING:
    from nx_direach.graph.digraph import Digraph
    from nx_direach.graph.labels import Labels
    from nx_direach.graph.node_dict import NodeDict

    # NetworkX's stubs ask for its own classes, so checkers must let this one pass for them.
    _AnyGraph = Any
else:
    _AnyGraph = object


class _NoViewError(TypeError, AttributeError):
    """It is an AttributeError too, so that ``hasattr(graph, "subgraph")`` is False."""


def _refuse_view(graph: object = None) -> NoReturn:
    raise _NoViewError(
        "NetworkX can't make a view or a subgraph of a prepared graph. "
        "Use nx.DiGraph(prepared), or nx.Graph(prepared) if it is undirected"
    )


@dataclass(frozen=True, eq=False, repr=False)
class ReachGraph(_AnyGraph):
    """An immutable copy of a graph's nodes and edges that keeps what queries derive from them.

    Make one with `prepare`, `from_edges` or `without_edges`. It holds no attributes, and parallel
    edges count once. It supports ``len``, ``in``, iteration over nodes and pickling. Threads may
    share it. Its `nodes` and `edges` work as in NetworkX. Every NetworkX function that the backend
    has accepts it.

    Notes
    -----
    An argument that names an attribute, such as ``weight="km"`` or ``data="km"``, gets a warning.
    A function as the weight gets an empty dict for each edge, and a warning if the graph's source
    had edge data. A default such as ``weight="weight"`` gets one if the source had data of that
    name, and always in the functions for shortest paths and spanning trees. Such data is sought in
    a table's other columns, and on the first few edges of a NetworkX graph.

    If a function of the backend can't take an argument, NetworkX answers on a copy. That holds even
    with ``backend="direach"``.

    Predecessors are listed in node order, as after ``G.copy()``. Of several lowest common
    ancestors, ``nx.lowest_common_ancestor`` gives the last in topological order.

    A pickle can be read only by the same version of nx-direach.

    Examples
    --------
    >>> import networkx as nx, nx_direach as nxd
    >>> graph = nxd.from_edges([("top", "a"), ("a", "b"), ("b", "a")])
    >>> len(graph.nodes), ("top", "a") in graph.edges, nx.find_cycle(graph)
    (3, True, [('a', 'b'), ('b', 'a')])
    """

    # NetworkX starts a view by calling its graph's class with no arguments.
    labels: Labels = field(default_factory=_refuse_view)
    digraph: Digraph = field(default_factory=_refuse_view)
    directed: bool = field(default_factory=_refuse_view)
    # What it was prepared from: "numpy", "numpy.matrix", "scipy", "scipy.matrix" or "graphblas".
    matrix_kind: str | None = None
    # The other columns of its table, or the attributes seen on the edges of its NetworkX graph.
    dropped: frozenset[str] = frozenset()

    __networkx_backend__ = "direach"

    # NetworkX's other ways to a view start from one of these.
    subgraph = edge_subgraph = reverse = to_directed = to_undirected = property(_refuse_view)
    nbunch_iter = _node = property(_refuse_view)

    def is_directed(self) -> bool:
        return self.directed

    def is_multigraph(self) -> bool:
        return False

    def number_of_nodes(self) -> int:
        return self.digraph.n

    def number_of_edges(self) -> int:
        if self.directed:
            return self.digraph.m
        return (self.digraph.m + len(self.digraph.self_loops)) // 2

    @property
    def edges(self) -> Edges:
        return edge_view(self)

    # NetworkX's constructors copy an object that has these three. Any other collection they take
    # for a list of edges, which would turn nodes that are pairs into edges.

    @property
    def adj(self) -> Mapping[Any, dict[Any, Any]]:
        return _PlainRows(self)

    @property
    def nodes(self) -> NodeDict:
        return load("nx_direach.graph.node_dict").UnfilledNodeDict(self)

    @property
    def graph(self) -> dict[str, Any]:
        return {}

    def __len__(self) -> int:
        return self.digraph.n

    def __iter__(self) -> Iterator[Any]:
        return iter(self.labels.all())

    def __contains__(self, node: object) -> bool:
        return self.labels.find(node) >= 0

    def __repr__(self) -> str:
        return f"<ReachGraph with {len(self):,} nodes and {self.number_of_edges():,} edges>"


class _PlainRows(Mapping[Any, dict[Any, Any]]):
    def __init__(self, graph: ReachGraph) -> None:
        self._graph, self._rows = graph, networkx_view(graph)._adj

    def __getitem__(self, node: Any) -> dict[Any, Any]:
        if node not in self._graph:
            raise KeyError(node)
        return {head: {} for head in self._rows[node]}

    def __iter__(self) -> Iterator[Any]:
        return iter(self._graph)

    def __len__(self) -> int:
        return len(self._graph)
