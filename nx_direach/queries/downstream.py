"""What does any of these sources reach?"""

from typing import Any

from nx_direach.live import searches as live
from nx_direach.live.kernels import do_without_kernels
from nx_direach.queries.nodes import distinct_nodes
from nx_direach.queries.relatives import compiled
from nx_direach.runtime.loading import KernelError
from nx_direach.runtime.settings import hop_limit


def reachable_from(
    G: Any, sources: Any, *, cutoff: int | None = None, reverse: bool = False
) -> set[Any]:
    """What does any of these sources reach? Return one set, which includes the sources.

    The arguments are those of `multi_source_reachability`.

    Examples
    --------
    >>> import networkx as nx, nx_direach as nxd
    >>> nxd.reachable_from(nx.DiGraph([(0, 1), (2, 3), (4, 0)]), [0, 2])
    {0, 1, 2, 3}
    """
    if live.may_search(G):
        hops = hop_limit(cutoff)
        sources = list(G) if sources is None else distinct_nodes(G, sources, "source")
        if hops is None or not sources:
            if (seen := live.reach(G, sources, bool(reverse))) is not None:
                return seen
        elif live.within(G, near := dict.fromkeys(sources, 0), hops, bool(reverse)) is not None:
            return set(near)
    try:
        return compiled().reach_from_any(G, sources, cutoff, reverse)
    except KernelError as error:
        do_without_kernels(G, error)
        return reachable_from(G, sources, cutoff=cutoff, reverse=reverse)
