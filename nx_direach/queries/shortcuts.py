"""The paper's shortcut and chain cover, for their own sake."""

from functools import partial
from itertools import pairwise
from typing import Any

import networkx as nx

from nx_direach.algorithms.counting import reach_counts
from nx_direach.graph.reach_graph import ReachGraph
from nx_direach.inputs.convert import as_reach_graph
from nx_direach.paper.direach import with_shortcut
from nx_direach.paper.shortcuts.builder import Builder
from nx_direach.paper.shortcuts.construction import cover_with_chains
from nx_direach.paper.shortcuts.edges import BYTES_PER_EDGE, FEWER_EDGES, Edges
from nx_direach.paper.shortcuts.lifting import lift_shortcut
from nx_direach.queries.arguments import check_options
from nx_direach.runtime import settings
from nx_direach.runtime.memory import collector_paused, require

_BYTES_PER_TUPLE = 160


def shortcut(
    G: Any,
    diameter: int,
    *,
    cover: str = "greedy",
    depth: int = 0,
    seed: Any = None,
    verify: bool = True,
) -> list[tuple[Any, Any]]:
    """Which extra edges bring whatever is reachable in `G` within `diameter` hops?

    This is Kogan and Parter's construction, rebuilt from its outline in [1]_. It adds about
    ``n**2 / diameter**3 + n`` edges, up to logarithmic factors, and no path between nodes that
    had none.

    Parameters
    ----------
    G : NetworkX graph, prepared graph, or square SciPy, NumPy or GraphBLAS matrix
        It may have cycles, and may be undirected.
    diameter : int
        The bound on hops, at least 1. At 1 the edges complete the transitive closure.
    cover : {"greedy", "flow"}
        How the chains are found; see `chain_cover`.
    depth : int
        At 0 the links to chains are found by search. At ``k`` they are found by MAX.MIN products
        over a shortcut of depth ``k - 1``, as in Algorithm 2 of [1]_.
    seed : int, random state or None
        Makes the sampling repeatable, as in NetworkX.
    verify : bool
        Check the bound, and sample more densely until it holds. That often takes a few passes
        over the graph, and at worst about ``n * m / 128`` steps. Without it the bound is likely
        but not certain.

    Returns
    -------
    list of (node, node)
        Each new edge once. None is a self-loop or an edge of `G`.

    Raises
    ------
    ValueError
        If `diameter` is below 1, `depth` is negative or `cover` is unknown.
    MemoryError
        If the edges do not fit in the setting ``max_memory``.

    See Also
    --------
    multi_source_reachability : With ``method="shortcut"``, it builds and uses a shortcut itself.
    nx_direach.matrix.shortcut : The same edges as a matrix.
    reachability_subgraph : The opposite: the fewest edges with the same reachability.

    References
    ----------
    .. [1] M. Elkin and C. Trehan, "Faster Multi-Source Directed Reachability via Shortcuts and
       Matrix Multiplication". https://arxiv.org/abs/2401.05628

    Examples
    --------
    >>> import networkx as nx, nx_direach as nxd
    >>> nxd.shortcut(nx.path_graph("abc", nx.DiGraph), 1)
    [('a', 'c')]
    >>> G = nx.path_graph(200, nx.DiGraph)
    >>> G.add_edges_from(nxd.shortcut(G, 4, seed=1))
    >>> nx.shortest_path_length(G, 0, 199) <= 4
    True
    """
    graph = as_reach_graph(G)
    tails, heads = shortcut_edges(
        graph, diameter, cover=cover, depth=depth, seed=seed, verify=verify
    )
    size = len(tails) * _BYTES_PER_TUPLE
    require(size, settings.max_memory(), "The list of shortcut edges", FEWER_EDGES)
    with collector_paused():
        return list(zip(graph.labels.take(tails), graph.labels.take(heads), strict=True))


def shortcut_edges(
    graph: ReachGraph, diameter: int, *, cover: str, depth: int, seed: Any, verify: bool
) -> Edges:
    """`shortcut` as ids, sorted by tail. An undirected edge has its lower id first."""
    diameter = settings.whole_number(diameter, "diameter", 1)
    options = check_options(diameter=diameter, depth=depth, cover=cover, seed=seed)
    if diameter == 1:
        pairs = int(reach_counts(graph.digraph, check_options()).sum())
        what = f"A shortcut for {pairs:,} pairs"
        require(pairs * BYTES_PER_EDGE, options.max_memory, what, FEWER_EDGES)
    shorten = partial(with_shortcut, k=options.depth, builder=Builder.of(options, verify))
    tails, heads = lift_shortcut(graph.digraph, diameter, shorten, options.max_memory)
    if graph.directed:
        return tails, heads
    return tails[tails < heads], heads[tails < heads]


def chain_cover(G: Any, slack: int, *, cover: str = "flow") -> list[list[Any]]:
    """Which disjoint chains leave at most `slack` nodes of any path of a DAG uncovered?

    Each node of a chain reaches the next, though not always by an edge. There are at most
    ``n / max(slack, 1)`` chains.

    Parameters
    ----------
    G : NetworkX graph, prepared graph, or square SciPy, NumPy or GraphBLAS matrix
        A directed acyclic graph.
    slack : int
        At least 0. At 0 every node is covered.
    cover : {"flow", "greedy"}
        "flow" is the min-cost flow of [1]_, which maximises the number of covered nodes less
        `slack` for each chain. "greedy" is faster and gives somewhat more chains.

    Raises
    ------
    NetworkXUnfeasible
        If `G` has a cycle or a self-loop.
    NetworkXNotImplemented
        If `G` is undirected.
    ValueError
        If `slack` is negative or `cover` is unknown.

    See Also
    --------
    shortcut : Adds edges along such chains.

    References
    ----------
    .. [1] M. Elkin and C. Trehan, "Faster Multi-Source Directed Reachability via Shortcuts and
       Matrix Multiplication". https://arxiv.org/abs/2401.05628

    Examples
    --------
    >>> import networkx as nx, nx_direach as nxd
    >>> G = nx.DiGraph(["ab", "bc", "cd", "xc"])
    >>> nxd.chain_cover(G, 1)
    [['a', 'b', 'c', 'd']]
    """
    slack = settings.whole_number(slack, "slack", 0)
    cover = settings.one_of(cover, settings.COVERS, "cover")
    graph = as_reach_graph(G)
    if not graph.directed:
        raise nx.NetworkXNotImplemented("chain_cover is not implemented for undirected graphs")
    if not graph.digraph.is_acyclic:
        raise nx.NetworkXUnfeasible("chain_cover needs a DAG, but the graph has a cycle")
    condensation = graph.digraph.condensation
    chains = cover_with_chains(condensation.dag, slack, cover, settings.max_memory())
    nodes = graph.labels.take(condensation.components.leaders()[chains.indices])
    with collector_paused():
        return [nodes[start:stop] for start, stop in pairwise(chains.indptr.tolist())]
