"""Distances from 256 sources

Ours is `multi_source_distances` and `to_numpy()` on a prepared graph. SciPy's
`dijkstra(unweighted=True)` and igraph's `distances` each have the graph in their own format, and
igraph's lists are not turned into an array. The speed-up is over the faster of the two.
"""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np
from scipy.sparse import csgraph

import nx_direach as nxd
from benchmarks import graphs
from benchmarks.formats import times
from benchmarks.reference import Reference, confirm
from benchmarks.report import Page
from benchmarks.suites.main.peers import igraph_graph
from benchmarks.suites.tables import edge_table, fingerprint
from benchmarks.timing import Timing, fastest, side_by_side

SOURCES = 256
LEVELS = """
WITH RECURSIVE reach(source, target, distance) AS (
    SELECT node, node, 0 FROM (SELECT source AS node FROM edges UNION SELECT target FROM edges)
    UNION
    SELECT reach.source, edges.target, distance + 1
    FROM reach JOIN edges ON reach.target = edges.source
)
SELECT source, target, min(distance)::BIGINT AS distance, max(distance)::BIGINT AS most
FROM reach GROUP BY source, target
"""
# A peer that would take longer than this for all the sources gets a sample of them.
_PEER_SECONDS = 1.5
_SAMPLE = 32


def run(workload: graphs.Workload, page: Page) -> None:
    for A in graphs.load("gen_small"), graphs.with_cycles(graphs.load("gen_small"), 30):
        nxd.multi_source_distances(A).to_numpy()  # loads the kernels
    arrays(workload, page)
    if all(map(page.has, ("duckdb", "pandas"))):
        closure_table(workload, page)


def arrays(workload: graphs.Workload, page: Page) -> None:
    rows, gains = [], {}
    for name in workload.pick(*graphs.DENSE_ANSWER):
        A = graphs.load(name)
        sources = graphs.random_sources(A, SOURCES)
        job = partial(to_array, nxd.prepare(A), sources)
        job()
        ours = fastest(job, budget=1)
        peers = {"SciPy": partial(in_scipy, Reference(A).matrix)}
        if page.has("igraph"):
            peers["igraph"] = partial(igraph_graph(A).distances, mode="out")
        theirs = {peer: time_peer(call, sources, ours.answer) for peer, call in peers.items()}
        gains[name] = min(timing.seconds for timing in theirs.values()) / ours.seconds
        row = {"graph": name, "ours": Timing(ours.seconds), **theirs}
        rows.append(row | {"speed-up": times(gains[name])})
    page.section(__doc__, rows)
    page.speedups("Distances as an array, over the faster peer", gains, 5, 12)


def to_array(graph: nxd.ReachGraph, sources: Sequence[int]) -> np.ndarray:
    return nxd.multi_source_distances(graph, sources).to_numpy()


def in_scipy(matrix: graphs.Matrix, sources: Sequence[int]) -> np.ndarray:
    return csgraph.dijkstra(matrix, indices=sources, unweighted=True)


def time_peer(call: Callable[[Any], Any], sources: Sequence[int], ours: np.ndarray) -> Timing:
    timing, scale = fastest(partial(call, sources[:_SAMPLE]), budget=0), len(sources) / _SAMPLE
    confirm(np.array_equal(timing.answer, ours[:_SAMPLE]), "distances")
    if timing.seconds * scale > _PEER_SECONDS:
        return Timing(timing.seconds * scale, sample=_SAMPLE)
    timing = fastest(partial(call, sources), budget=1)
    confirm(np.array_equal(timing.answer, ours), "distances")
    return Timing(timing.seconds)


def closure_table(workload: graphs.Workload, page: Page) -> None:
    import duckdb

    rows = []
    for name in workload.pick("gene_ontology"):
        edges = edge_table(graphs.load(name))
        with duckdb.connect() as database:
            database.from_df(edges).create("edges")
            ours, theirs = side_by_side(
                partial(least_and_most, edges), lambda: database.execute(LEVELS).df()
            )
        confirm(fingerprint(ours.answer) == fingerprint(theirs.answer), "levels")
        gain = theirs.seconds / ours.seconds
        rows.append(
            {"graph": name, "edges": len(edges), "pairs": len(ours.answer)}
            | {"ours": ours, "DuckDB": theirs, "speed-up": times(gain)}
        )
        page.at_least(f"A closure table with levels, over DuckDB ({name})", gain, 3)
    page.table(
        "A closure table with the least and the most levels",
        rows,
        "Ours goes from a pandas table of edges with text ids, through `from_edges` and two calls "
        "of `multi_source_distances`, to a pandas table of plain text. DuckDB starts from a table "
        "of its own, and runs `WITH RECURSIVE ... UNION`, `min`, `max` and `df()`.",
    )


def least_and_most(edges: Any) -> Any:
    graph = nxd.from_edges(edges)
    table = nxd.multi_source_distances(graph).to_pandas(categorical=False)
    table["most"] = nxd.multi_source_distances(graph, longest=True).to_pandas().distance
    return table
