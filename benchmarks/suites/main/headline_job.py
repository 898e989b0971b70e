"""The README's headline, as a script: `python headline_job.py MODE GRAPH.json SOURCES CALLS`.

MODE is "bare" for the loop, or "nx" or "nxd" for the namespace of our function. It prints the
seconds of each call, and the size of each set. The first call imports nx_direach.
"""

import gc
import json
import random
import sys
from pathlib import Path
from time import perf_counter
from typing import Any

import networkx as nx


def bare(G: nx.DiGraph, sources: list[str]) -> Any:
    return {source: nx.descendants(G, source) | {source} for source in sources}


def under_nx(G: nx.DiGraph, sources: list[str]) -> Any:
    import nx_direach  # noqa: F401

    return nx.multi_source_reachability(G, sources, backend="direach").to_dict()


def under_nxd(G: nx.DiGraph, sources: list[str]) -> Any:
    import nx_direach as nxd

    return nxd.multi_source_reachability(G, sources).to_dict()


def main(mode: str, path: str, count: str, calls: str) -> None:
    n, edges = json.loads(Path(path).read_bytes())
    G, nodes = nx.DiGraph(), [f"node {v}" for v in range(n)]
    G.add_nodes_from(nodes)
    G.add_edges_from((nodes[u], nodes[v]) for u, v in edges)
    del edges
    gc.collect()  # or the first call would pay for it
    job, rng = {"bare": bare, "nx": under_nx, "nxd": under_nxd}[mode], random.Random(0)
    seconds, sizes = [], []
    for _ in range(int(calls)):
        sources = rng.sample(nodes, int(count))
        started = perf_counter()
        reached = job(G, sources)
        seconds.append(perf_counter() - started)
        sizes += map(len, reached.values())
        del reached
    print(json.dumps({"seconds": seconds, "sizes": sizes}))


if __name__ == "__main__":
    main(*sys.argv[1:])
