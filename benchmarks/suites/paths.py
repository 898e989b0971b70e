"""Path reachability for 64 paths

The paths are random walks of up to 32 nodes, and the graph is prepared. The loop over NetworkX
searches the graph's own dicts from each path's last node first, and never revisits a node. The
literal products use GraphBLAS's built-in `max_min` on INT32, on every core; like ours they run on
the condensation and multiply only the entries that changed. They are stopped after a second or
four times our time, whichever is longer, and the speed-up is then a lower bound.
"""

from functools import partial
from time import perf_counter
from typing import Any

import graphblas as gb
import numpy as np

import nx_direach as nxd
from benchmarks import graphs
from benchmarks.reference import confirm
from benchmarks.report import Page, duration, times
from benchmarks.timing import fastest, loop


def run(workload: graphs.Workload, page: Page) -> None:
    for method in "sweep", "bfs", "products", "shortcut":
        nxd.path_reachability(graphs.random_dag(1_000, 3, 10), [[0, 1]] * 64, method=method)
    loop_rows, product_rows, loop_gains, product_gains = [], [], {}, {}
    for name in workload.pick(*graphs.DENSE_ANSWER):
        A = graphs.load(name)
        paths = [list(dict.fromkeys(walk)) for walk in graphs.random_walks(A, 64, 32).tolist()]
        prepared = nxd.prepare(A)
        query = partial(nxd.path_reachability, prepared, paths, seed=0)
        query(method="shortcut")
        auto = fastest(query)
        products = fastest(partial(query, method="products"))
        shortcut = fastest(partial(query, method="shortcut"))

        search = partial(last_reaching, dict(graphs.to_networkx(A).adjacency()))
        sizes = list(map(len, auto.answer))
        theirs = loop(partial(map, search), paths, weights=sizes)
        row, expected = max(theirs.answer.items(), key=lambda item: len(item[1]))
        for ours in auto, products, shortcut:
            confirm(list(map(len, ours.answer)) == sizes, "sizes of the paths' answers")
            confirm(dict(ours.answer[row].items()) == expected, "last nodes of a path")
        loop_gains[name] = theirs.seconds / auto.seconds
        loop_rows.append(
            {"graph": name, "NetworkX": duration(theirs), "`auto`": duration(auto)}
            | {"choice": auto.answer.plan.method, "speed-up": times(loop_gains[name])}
        )

        seconds, found = time_literal(prepared, paths, max(1, 4 * products.seconds))
        confirm(found is None or found == sizes, "sizes by max_min")
        product_gains[name], bound = seconds / products.seconds, "over " * (found is None)
        product_rows.append(
            {"graph": name, "`products`": duration(products), "`shortcut`": duration(shortcut)}
            | {"literal `max_min`": bound + duration(seconds)}
            | {"speed-up of `products`": bound + times(product_gains[name])}
        )
    page.table("Against a loop over NetworkX", loop_rows)
    page.table("Against the literal semiring", product_rows)
    page.speedups("`auto` over the NetworkX loop", loop_gains, 50)
    page.speedups("`products` over the literal `max_min`", product_gains, 3)


def last_reaching(successors: dict[int, Any], path: list[int]) -> dict[int, int]:
    last: dict[int, int] = {}
    for start in reversed(path):
        if start not in last:
            last[start], queue = start, [start]
            for node in queue:
                for head in successors[node]:
                    if head not in last:
                        last[head] = start
                        queue.append(head)
    return last


def time_literal(
    prepared: nxd.ReachGraph, paths: list[list[int]], limit: float
) -> tuple[float, list[int] | None]:
    """The time of the `max_min` products, and if they ended how many nodes each path reaches."""
    condensation = prepared.digraph.condensation
    edges, components, n = condensation.dag.successors, condensation.components, condensation.dag.n
    infinity = np.int32(np.iinfo(np.int32).max)
    matrix = gb.Matrix.from_coo(edges.tails(), edges.indices, infinity, nrows=n, ncols=n)
    rows, nodes, positions = np.array(
        [(row, node, i) for row, path in enumerate(paths) for i, node in enumerate(path, 1)],
        np.int32,
    ).T
    started = perf_counter()
    reached = gb.Matrix.from_coo(
        rows, components.group_of[nodes], positions, ncols=n, dup_op=gb.binary.max
    )
    frontier = reached.dup()
    # As a bitmap, the answer takes each round's changes in place.
    reached.ss.config["sparsity_control"] = "bitmap"
    while frontier.nvals:
        if perf_counter() - started > limit:
            return perf_counter() - started, None
        frontier << gb.semiring.max_min(frontier @ matrix)
        stale = frontier.ewise_mult(reached, gb.binary.le).new()
        frontier(~stale.V, replace=True) << frontier
        reached(gb.binary.max)[:, :] << frontier
    seconds = perf_counter() - started
    return seconds, (np.minimum(reached.to_dense(0), 1) @ components.sizes).tolist()
