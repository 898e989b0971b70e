"""Path reachability, for 64 paths

The paths are random walks of up to 32 nodes, on a prepared graph. NetworkX searches from each
path's last node first, and revisits none. It gives a dict for each path, and so does `auto` here.

The last three columns leave their answers in matrices. GraphBLAS's built-in `max_min` runs on the
condensation and multiplies only what changed, but not in bands. Each speed-up is over the baseline
to its left.
"""

from functools import partial
from time import perf_counter
from typing import Any

import numpy as np

import nx_direach as nxd
from benchmarks import graphs
from benchmarks.formats import duration, times
from benchmarks.reference import confirm
from benchmarks.report import Page
from benchmarks.timing import fastest, loop

LITERAL_LIMIT = 3


def run(workload: graphs.Workload, page: Page) -> None:
    rows, loop_gains, literal_gains = [], {}, {}
    has_literal = page.has("graphblas")
    for name in workload.pick(*graphs.DENSE_ANSWER):
        A = graphs.load(name)
        paths = [list(dict.fromkeys(walk)) for walk in graphs.random_walks(A, 64, 32).tolist()]
        prepared = nxd.prepare(A)
        query, ours = partial(nxd.path_reachability, prepared, paths, seed=0), {}
        for method in "shortcut", "products":
            query(method=method)
            ours[method] = fastest(partial(query, method=method))
        ours["auto"] = fastest(partial(as_dicts, prepared, paths), budget=1)

        search = partial(last_reaching, dict(graphs.to_networkx(A).adjacency()))
        sizes = list(map(len, ours["auto"].answer))
        theirs = loop(partial(map, search), paths, weights=sizes)
        path, expected = max(theirs.answer.items(), key=lambda item: len(item[1]))
        for timing in ours.values():
            confirm(list(map(len, timing.answer)) == sizes, "sizes of the paths' answers")
            confirm(dict(timing.answer[path].items()) == expected, "last nodes of a path")
        loop_gains[name] = theirs.seconds / ours["auto"].seconds
        row = {"graph": name, "NetworkX": duration(theirs)}
        row["`auto`"] = f"{duration(ours['auto'])}, {times(loop_gains[name])}"

        if has_literal:
            seconds, found = time_literal(prepared, paths, LITERAL_LIMIT)
            confirm(found is None or found == sizes, "sizes by max_min")
            literal_gains[name], over = seconds / ours["products"].seconds, "over " * (not found)
            row["literal `max_min`"] = over + duration(seconds)
            for method in "products", "shortcut":
                gain = times(seconds / ours[method].seconds)
                row[f"`{method}`"] = f"{duration(ours[method])}, {over}{gain}"
        rows.append(row)
    page.section(__doc__, rows)
    page.speedups("`auto` over the NetworkX loop", loop_gains, 50)
    page.speedups("`products` over the literal `max_min`", literal_gains, 4)


def as_dicts(prepared: nxd.ReachGraph, paths: list[list[int]]) -> list[dict[int, int]]:
    return [row.copy() for row in nxd.path_reachability(prepared, paths)]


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
    import graphblas as gb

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
