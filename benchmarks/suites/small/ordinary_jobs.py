"""Ordinary jobs on which a backend can easily lose. Each runs in a new interpreter.

A function builds its input, and returns the job without us and the job with us. Where those are
one, the code is unchanged and runs under `enable()`.
"""

import json
import random
import sys
from collections.abc import Callable
from itertools import product
from time import perf_counter
from typing import Any

import networkx as nx

import nx_direach as nxd

Job = Callable[[], Any]
Jobs = tuple[Job, Job]

generator = random.Random(7)


def towards_the_root(n: int, degree: int, name: Callable[[int], Any] = int) -> nx.DiGraph:
    G = nx.DiGraph()
    for node in range(1, n):
        G.add_edges_from((name(node), name(generator.randrange(node))) for _ in range(degree))
    return G


def tangle(n: int, degree: int) -> nx.DiGraph:
    G = nx.DiGraph()
    G.add_edges_from(
        zip(sorted([*range(n)] * degree), generator.choices(range(n), k=n * degree), strict=True)
    )
    return G


def with_a_guard(would_close: Callable[[nx.DiGraph, str, str], Any]) -> Jobs:
    G = towards_the_root(40_000, 1, "n{}".format)
    candidates = [
        [f"n{each}" for each in generator.choices(range(40_000), k=2)] for _ in range(8000)
    ]

    def by_shortest_path(G: nx.DiGraph, tail: str, head: str) -> Any:
        try:
            return nx.shortest_path(G, head, tail)
        except nx.NetworkXNoPath:
            return None

    def add_all(guard: Callable[[nx.DiGraph, str, str], Any]) -> int:
        for tail, head in candidates:
            if not guard(G, tail, head):
                G.add_edge(tail, head)
        return G.number_of_edges()

    return lambda: add_all(by_shortest_path), lambda: add_all(would_close)


def guard_by_path() -> Jobs:
    """`find_paths` before each of 8,000 new edges, on 40,000 nodes"""
    return with_a_guard(lambda G, tail, head: nxd.find_paths(G, [head], [tail])[0])


def guard_by_reach() -> Jobs:
    """the same guard against cycles, by `u in multi_source_reachability(G, [v])[v]`"""
    return with_a_guard(lambda G, u, v: u in nxd.multi_source_reachability(G, [v])[v])


def single_paths() -> Jobs:
    """`find_paths` for one pair, 200 times, on 100,000 nodes"""
    G = tangle(100_000, 3)
    nx.add_cycle(G, range(100_000))
    pairs = [generator.sample(range(100_000), 2) for _ in range(200)]
    return (
        lambda: [len(nx.shortest_path(G, u, v)) for u, v in pairs],
        lambda: [len(nxd.find_paths(G, [u], [v])[0]) for u, v in pairs],
    )


def labelled_components() -> Jobs:
    """`set_node_attributes` for each of `strongly_connected_components`, three times"""
    G = tangle(100_000, 4)

    def label() -> int:
        for place, nodes in enumerate(nx.strongly_connected_components(G)):
            nx.set_node_attributes(G, dict.fromkeys(nodes, place), "group")
        return place

    return (lambda: [label(), label(), label()],) * 2


def deep_in_the_stack() -> Jobs:
    """`all_simple_paths`, 150 calls deep"""
    G = nx.complete_graph(9, nx.DiGraph)

    def count(calls: int = 150) -> int:
        if calls:
            return count(calls - 1)
        return sum(map(len, nx.all_simple_paths(G, 0, range(1, 9))))

    return count, count


def refused_reduction() -> Jobs:
    """`transitive_reduction` of 200,000 nodes with a cycle"""
    G = tangle(200_000, 4)

    def complaint() -> Any:
        try:
            return len(nx.transitive_reduction(G))
        except nx.NetworkXError as error:
            return str(error)

    return complaint, complaint


def overlaps() -> Jobs:
    """`R[s] & R[t]` for every two of 200 sources"""
    G = towards_the_root(3000, 3)
    sources = sorted(G)[::15]

    def overlap(R: Any) -> int:
        return sum(len(R[s] & R[t]) for s, t in product(sources, repeat=2))

    return (
        lambda: overlap({source: {source} | nx.descendants(G, source) for source in sources}),
        lambda: overlap(nxd.multi_source_reachability(G, sources)),
    )


def every_distance() -> Jobs:
    """`D[s][t]` for every two nodes of a 30 x 30 grid"""
    G = nx.DiGraph(nx.convert_node_labels_to_integers(nx.grid_graph([30, 30])))

    def add_up(D: Any) -> int:
        return sum(D[s][t] for s, t in product(G, repeat=2))

    return (
        lambda: add_up(dict(nx.all_pairs_shortest_path_length(G))),
        lambda: add_up(nxd.multi_source_distances(G)),
    )


def modest_table() -> Jobs:
    """`from_edges` and `levels` on a table of 22,000 edges"""
    import pandas as pd

    tails = sorted([*range(300, 4700)] * 5)
    heads = [generator.randrange(tail // 3) for tail in tails]
    table = pd.DataFrame({"source": tails, "target": heads})

    def by_generations() -> int:
        layers = nx.topological_generations(nx.from_pandas_edgelist(table, create_using=nx.DiGraph))
        return sum(depth * len(layer) for depth, layer in enumerate(layers))

    return by_generations, lambda: sum(nxd.levels(nxd.from_edges(table), longest=True).values())


if __name__ == "__main__":
    mode, name = sys.argv[1:]
    without_us, with_us = globals()[name]()
    job = without_us if mode == "bare" else with_us
    started = perf_counter()
    if mode != "bare" and with_us is without_us:
        nxd.enable()
    answer = job()
    print(json.dumps([perf_counter() - started, answer]))
