"""An ordinary script about a DAG, which imports only NetworkX and pandas at first."""

import json
import sys
from hashlib import sha256
from time import perf_counter
from typing import Any

import networkx as nx
import pandas as pd


def answers(G: nx.DiGraph, asked: list[Any]) -> dict[str, Any]:
    """Each edge leads to a dependency. A tenth of the nodes that are `asked` about are targets."""
    if not nx.is_directed_acyclic_graph(G):
        raise ValueError(f"a cycle: {nx.find_cycle(G)}")
    order = list(nx.topological_sort(G))
    dependants = [len(nx.ancestors(G, node)) for node in asked]
    reduced = nx.transitive_reduction(G)
    build_orders, paths = [], []
    for target in asked[::10]:
        needed = G.subgraph(sorted(nx.descendants(G, target) | {target}))
        build_orders.append(list(nx.topological_sort(needed))[::-1])
        paths.append(nx.shortest_path(G, target, build_orders[-1][0]))
    return {
        "order": order,
        "dependants": dependants,
        "reduction": sorted(reduced.edges),
        "build orders": build_orders,
        # Which of several shortest paths NetworkX finds depends on the order of predecessors.
        "paths": [(path[0], path[-1], len(path), nx.is_path(G, path)) for path in paths],
    }


def time_script(mode: str, file: str, count: str) -> dict[str, Any]:
    """`mode` is "bare", "on", or "table" for `from_edges` in place of NetworkX's graph."""
    table = pd.read_parquet(file)
    asked = table.source.drop_duplicates().sample(int(count), random_state=0).tolist()
    started = perf_counter()
    if mode != "bare":
        import nx_direach as nxd

        nxd.enable()
    if mode == "table":
        G = nxd.from_edges(table)
    else:
        G = nx.from_pandas_edgelist(table, create_using=nx.DiGraph)
    found = answers(G, asked)
    seconds = perf_counter() - started
    return {"seconds": seconds, "answer": sha256(repr(found).encode()).hexdigest()}


if __name__ == "__main__":
    print(json.dumps(time_script(*sys.argv[1:])))
