"""The prepared graph: arrays for our queries, and a frozen NetworkX graph for everything else.

`dicts` gives it NetworkX's three private dicts. Some habits of NetworkX take more than that:

- It starts a copy or a view with ``G.__class__()``. So that call gives an ordinary graph.
- It refuses a call with graphs of two backends. So in such a call, a prepared graph passes for
  NetworkX's own.
- It sends a prepared graph to this backend alone. So `backend.interface` answers for every
  function, and `backend.fallback` runs NetworkX's code on a plain view of the same dicts.
- A few functions change their input for a moment. `backend.fallback` gives those a copy.
- A function may copy a graph before it reads an attribute. So `backend.fallback` checks a call's
  arguments for dropped names, as `read_only` checks each look-up.
"""

from __future__ import annotations

import sys
from functools import cached_property
from typing import TYPE_CHECKING, Any

import networkx as nx
from networkx.classes.function import frozen as refuse_change
from networkx.utils import backends

from nx_direach.graph.attributes import NO_ATTRIBUTES, Attributes
from nx_direach.graph.dicts import FillingRows, GraphDicts, Rows
from nx_direach.graph.edge_views import Edges, EdgeView, OutEdgeView
from nx_direach.graph.read_only import EMPTY_DICT, refuse_write
from nx_direach.runtime.caching import Caching, cached_function
from nx_direach.runtime.loading import load

if TYPE_CHECKING:
    from nx_direach.graph.digraph import Digraph
    from nx_direach.graph.labels import Labels

    # Checkers must let a prepared graph pass for a DiGraph, as most are.
    _Graph = Any
else:
    _Graph = nx.Graph

_EDGE_TABLE = "nx_direach.results.edge_table"


class ReachGraph(_Graph, Caching):
    """A frozen NetworkX graph, held in arrays, that keeps what queries derive from it.

    Make one with `prepare`, `from_edges` or `without_edges`. It is an ``nx.DiGraph``, or an
    ``nx.Graph`` if it is undirected, and parallel edges count once. Every method and NetworkX
    function that only reads a graph works on it. A change raises ``nx.NetworkXError``, and so does
    a write to an attribute. ``copy()`` gives an ordinary graph. Threads may share it.

    Notes
    -----
    **Attributes.** It has only the numbers on edges that ``edge_attr`` named. To read any other
    attribute that the nodes or edges of its source had gives a warning. A copy gives none, and
    neither does a function that copies a view before it reads.

    **Memory.** NetworkX's code reads dicts, so a node's row is built when it is first read. All
    rows are built, and kept, once much of the graph has been read. If they would exceed the setting
    ``max_memory``, a function that goes through all rows raises MemoryError. `nodes`, `edges`,
    `adj` and the functions that the backend has never raise it for that reason.

    **Order.** Nodes and neighbours keep the order of the source. Predecessors are listed in node
    order, as after ``G.copy()``. Of several lowest common ancestors,
    ``nx.lowest_common_ancestor`` gives the last in topological order.

    **Fallback.** NetworkX's code answers whatever the backend can't, even with
    ``backend="direach"``. A function that changes its input for a moment, such as
    ``nx.negative_edge_cycle``, gets a copy.

    A pickle can be read only by the same version of nx-direach.

    Examples
    --------
    >>> import networkx as nx, nx_direach as nxd
    >>> graph = nxd.from_edges([("top", "a"), ("a", "b"), ("b", "a")])
    >>> list(graph.predecessors("a")), nx.shortest_path(graph, "top", "b"), nx.find_cycle(graph)
    (['top', 'b'], ['top', 'a', 'b'], [('a', 'b'), ('b', 'a')])
    """

    labels: Labels
    digraph: Digraph
    attributes: Attributes
    dicts: GraphDicts
    # What it was prepared from: "numpy", "numpy.matrix", "scipy", "scipy.matrix" or "graphblas".
    matrix_kind: str | None
    # A part has its nodes in the order in which a search found them, and not in their graph's.
    is_part = False

    # As `nx.freeze` leaves a graph.
    frozen = True
    add_node = add_nodes_from = remove_node = remove_nodes_from = refuse_change
    add_edge = add_edges_from = add_weighted_edges_from = refuse_change
    remove_edge = remove_edges_from = clear = clear_edges = refuse_change
    graph = property(lambda self: EMPTY_DICT, refuse_write)
    # The dispatcher would keep a converted copy here, and warn at each use of it.
    __networkx_cache__ = None

    def __new__(cls, *args: Any, **kwargs: Any) -> Any:
        """NetworkX starts each copy and view with ``G.__class__()``: that is an ordinary graph."""
        if cls is ReachGraph:
            raise TypeError(
                "to make a ReachGraph, call nx_direach.prepare or nx_direach.from_edges"
            )
        return (nx.DiGraph if issubclass(cls, nx.DiGraph) else nx.Graph)(*args, **kwargs)

    @property
    def __networkx_backend__(self) -> str:
        """Beside a NetworkX graph, a prepared one passes for NetworkX's own."""
        return "networkx" if _is_in_a_mixed_call() else "direach"

    @property
    def directed(self) -> bool:
        return self.dicts.directed

    def __len__(self) -> int:
        return self.digraph.n

    def __contains__(self, node: object) -> bool:
        return self.labels.find(node) >= 0

    def size(self, weight: Any = None) -> Any:
        """The number of edges, or the sum of their attribute `weight`."""
        return self.dicts.number_of_edges() if weight is None else super().size(weight)

    @cached_property
    def adj(self) -> Any:
        """Each node's neighbours. ``nx.DiGraph(graph)`` reads these, whatever the budget."""
        return networkx_view(self, Rows).adj

    @cached_property
    def edges(self) -> Edges:
        """The edges, as in NetworkX."""
        kind = OutEdgeView if self.directed else EdgeView
        return kind(networkx_view(self, Rows), Rows(self.dicts, reverse=False))

    def to_pandas(self) -> Any:
        """A ``pandas.DataFrame`` with a row for each edge: source, target and the attributes kept.

        Nodes have the type of any table that the graph came from. An attribute that an edge lacks
        is an empty cell. A node without edges is in no row.

        Examples
        --------
        >>> import networkx as nx, nx_direach as nxd
        >>> nxd.prepare(nx.DiGraph([("a", "b", {"km": 5})]), edge_attr="km").to_pandas()
          source target  km
        0      a      b   5
        """
        return load(_EDGE_TABLE).to_pandas(self)

    def to_polars(self) -> Any:
        """Like `to_pandas`, but a ``polars.DataFrame``. Mixed types and tuples raise TypeError."""
        return load(_EDGE_TABLE).to_polars(self)

    def to_arrow(self) -> Any:
        """Like `to_pandas`, but a ``pyarrow.Table``. Mixed types and tuples raise TypeError."""
        return load(_EDGE_TABLE).to_arrow(self)

    def __reduce__(self) -> tuple[Any, ...]:
        parts = self.labels, self.digraph, self.directed, self.matrix_kind, self.attributes
        return reach_graph, parts

    def __repr__(self) -> str:
        return f"<ReachGraph with {len(self):,} nodes and {self.number_of_edges():,} edges>"

    __str__ = __repr__


class DirectedReachGraph(ReachGraph, nx.DiGraph):
    pass


class UndirectedReachGraph(ReachGraph):
    pass


def reach_graph(
    labels: Labels,
    digraph: Digraph,
    directed: bool,
    matrix_kind: str | None = None,
    attributes: Attributes = NO_ATTRIBUTES,
) -> ReachGraph:
    """A prepared graph. If it is undirected, `digraph` has each edge both ways."""
    graph = object.__new__(DirectedReachGraph if directed else UndirectedReachGraph)
    graph.labels, graph.digraph, graph.matrix_kind = labels, digraph, matrix_kind
    graph.attributes, graph.dicts = attributes, GraphDicts(labels, digraph, directed, attributes)
    graph.dicts.attach(graph, FillingRows)
    return graph


def is_live(G: Any) -> bool:
    """Whether `G` is a NetworkX graph, and not a prepared one."""
    return isinstance(G, nx.Graph) and not isinstance(G, ReachGraph)


@cached_function
def networkx_view(graph: ReachGraph, rows: type[Rows]) -> nx.Graph:
    """A frozen graph on the same dicts, of NetworkX's own class and backend."""
    view = nx.freeze(graph.__class__())
    view.graph = graph.graph
    graph.dicts.attach(view, rows)
    return view


def _is_in_a_mixed_call() -> bool:
    """Whether the dispatcher is asking for a call such as ``nx.compose(prepared, G)``.

    It refuses graphs of two backends unless one has priority, before it asks either. So nothing
    but its frame shows such a call. Should that change, its own error names the setting to use.
    """
    priority = nx.config.backend_priority
    if "direach" in priority.algos and "direach" in priority.generators:
        return False
    frame: Any = sys._getframe(2)
    if frame.f_code.co_name in ("<setcomp>", "<genexpr>"):
        frame = frame.f_back
    if frame.f_globals is not vars(backends):
        return False
    for given in frame.f_locals.get("graphs_resolved", {}).values():
        if any(map(is_live, given)) if type(given) is list else is_live(given):
            return True
    return False
