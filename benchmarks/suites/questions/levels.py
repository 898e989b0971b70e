"""Each node's level and nearest source, and a graph without some edges."""

from functools import partial
from typing import Any

import numpy as np
from scipy.sparse import csgraph

import nx_direach as nxd
from benchmarks import graphs
from benchmarks.formats import times
from benchmarks.reference import Reference, confirm
from benchmarks.report import Page
from benchmarks.suites.tables import fingerprint, names_of
from benchmarks.timing import side_by_side

QUERY = """
WITH RECURSIVE tree(node, level, source) AS (
    SELECT id, 0::BIGINT, id FROM nodes WHERE parent IS NULL
    UNION ALL
    SELECT id, level + 1, source FROM tree JOIN nodes ON parent = node
)
FROM tree
"""
# The levels of each forest, and the speed-up aimed at.
FORESTS = (15, 2), (4, None)
ROOTS = 100
SOURCES = 256


def run(workload: graphs.Workload, page: Page) -> None:
    if all(map(page.has, ("duckdb", "pandas", "pyarrow"))):
        against_duckdb(workload, page)
        against_scipy(workload, page)
    dropping_edges(workload, page)


def forest(n: int, levels: int, has_text: bool) -> Any:
    """Shuffled rows of an id and its parent's. The forest grows by one factor at each level."""
    import pandas as pd

    rng = np.random.default_rng(9)
    ends = np.geomspace(ROOTS, n, levels).round().astype(int)
    starts, level = np.r_[0, ends], np.searchsorted(ends, np.arange(n), "right")
    above = np.maximum(level - 1, 0)
    parents, ids = rng.integers(starts[above], ends[above]), rng.permutation(n)
    names = names_of(ids) if has_text else pd.array(ids, "Int64")
    table = pd.DataFrame({"id": names, "parent": pd.Series(names.take(parents)).mask(level == 0)})
    return table.take(rng.permutation(n)).reset_index(drop=True)


def against_duckdb(workload: graphs.Workload, page: Page) -> None:
    rows, n = [], 100_000 if workload.quick else 1_000_000
    for levels, goal in FORESTS:
        for kind in "integers", "text":
            nodes = forest(n, levels, kind == "text")
            ours, *theirs = side_by_side(
                partial(level_and_root, nodes),
                *(partial(in_duckdb, nodes, copy_first) for copy_first in (False, True)),
            )
            row = {"levels": levels, "ids": kind, "ours": ours}
            for way, timing in zip(("on the frame", "on a copy"), theirs, strict=True):
                confirm(fingerprint(timing.answer) == fingerprint(ours.answer), "levels and roots")
                gain = timing.seconds / ours.seconds
                row |= {f"DuckDB {way}": timing, f"speed-up {way}": times(gain)}
                if goal:
                    page.at_least(f"Levels and roots, over DuckDB {way} ({kind})", gain, goal)
            rows.append(row)
    page.table(
        "The level and root of each node",
        rows,
        f"From pandas to pandas, for a forest of {n:,} nodes with {ROOTS} roots. Ours is "
        "`from_edges`, `levels` and `to_pandas()`. DuckDB runs `WITH RECURSIVE ... UNION ALL`, "
        "either on the frame itself or after copying it into a table, which is timed too.",
    )


def level_and_root(nodes: Any) -> Any:
    return nxd.levels(nxd.from_edges(nodes, "parent", "id")).to_pandas()


def in_duckdb(nodes: Any, copy_first: bool) -> Any:
    import duckdb

    with duckdb.connect() as database:
        database.register("frame" if copy_first else "nodes", nodes)
        if copy_first:
            database.execute("CREATE TABLE nodes AS FROM frame")
        return database.execute(QUERY).df()


def against_scipy(workload: graphs.Workload, page: Page) -> None:
    rows, gains = [], {}
    for name in workload.pick(*graphs.REAL):
        A = graphs.load(name)
        sources = graphs.random_sources(A, SOURCES)
        ours, theirs = side_by_side(
            partial(to_arrow, nxd.prepare(A), sources),
            partial(in_scipy, Reference(A).matrix, sources),
        )
        distances = theirs.answer[0]
        reached = np.flatnonzero(np.isfinite(distances))
        confirm(np.array_equal(ours.answer["node"], reached), "nodes with a level")
        confirm(np.array_equal(ours.answer["level"], distances[reached]), "levels")
        gains[name] = theirs.seconds / ours.seconds
        rows.append(
            {"graph": name, "nodes reached": len(reached), "ours": ours, "SciPy": theirs}
            | {"speed-up": times(gains[name])}
        )
    page.table(
        f"The nearest of {SOURCES} sources",
        rows,
        "Ours is `levels` and `to_arrow()` on a prepared graph. SciPy runs "
        "`dijkstra(unweighted=True, min_only=True)`, and returns the sources too.",
    )
    page.speedups("Levels as a table, over SciPy", gains, 1)


def to_arrow(graph: nxd.ReachGraph, sources: list[int]) -> Any:
    return nxd.levels(graph, sources).to_arrow()


def in_scipy(matrix: graphs.Matrix, sources: list[int]) -> tuple[np.ndarray, ...]:
    return csgraph.dijkstra(
        matrix, indices=sources, unweighted=True, min_only=True, return_predecessors=True
    )


def dropping_edges(workload: graphs.Workload, page: Page) -> None:
    rows, gains = [], {}
    for name in workload.pick(*graphs.REAL):
        A = graphs.load(name)
        avoided, edges = graphs.random_sources(A, SOURCES), np.column_stack(A.nonzero())
        ours, anew = side_by_side(
            partial(nxd.without_edges, nxd.prepare(A), leaving=avoided, entering=avoided),
            partial(nxd.from_edges, edges[~np.isin(edges, avoided).any(axis=1)]),
        )
        confirm(ours.answer.number_of_edges() == anew.answer.number_of_edges(), "number of edges")
        gains[name] = anew.seconds / ours.seconds
        rows.append(
            {"graph": name, "`without_edges`": ours, "`from_edges`": anew}
            | {"speed-up": times(gains[name])}
        )
    page.table(
        f"A graph that avoids {SOURCES} nodes",
        rows,
        "`without_edges` starts from a prepared graph, and `from_edges` from an array of the "
        "remaining edges as integers.",
    )
    page.speedups("without_edges, over from_edges", gains, 2)
