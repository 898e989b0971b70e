"""What does any of these sources reach?"""

from typing import Any

from nx_direach.live import searches as live
from nx_direach.queries.nodes import known_nodes, read_nodes
from nx_direach.queries.one_node import on_prepared
from nx_direach.runtime.settings import hop_limit


def reachable_from(
    G: Any, sources: Any, *, cutoff: int | None = None, reverse: bool = False
) -> set[Any]:
    """What does any of these sources reach? Return one set, which includes the sources.

    The arguments are those of `multi_source_reachability`.

    See Also
    --------
    multi_source_reachability : A set for each source.
    levels : The same nodes, each with its distance and its nearest source.

    Examples
    --------
    >>> import networkx as nx, nx_direach as nxd
    >>> nxd.reachable_from(nx.DiGraph([(0, 1), (2, 3), (4, 0)]), [0, 2])
    {0, 1, 2, 3}
    """
    if live.may_search(G):
        hops = hop_limit(cutoff)
        named = G if sources is None else known_nodes(G, read_nodes(G, sources, "source"), "source")
        if live.reach_each(G, [seen := set(named)], bool(reverse), hops):
            return seen
        sources = list(named)
    return on_prepared().reach_from_any(G, sources, cutoff, reverse)
