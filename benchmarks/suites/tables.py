"""My graph is in a table: is this faster than a recursive query?

Each job starts from shuffled edges with text ids. Both sides may use every core.
"""

import tempfile
import threading
from collections.abc import Callable
from functools import partial
from itertools import pairwise, product
from math import inf
from pathlib import Path
from typing import Any

import networkx as nx
import numpy as np

import nx_direach as nxd
from benchmarks import graphs
from benchmarks.formats import duration, times
from benchmarks.reference import confirm
from benchmarks.report import Page
from benchmarks.suites.main.startup import python
from benchmarks.timing import Timing, fastest, loop

# The graphs, how many sources (None is all), and the speed-up aimed at.
JOBS = (
    (("gene_ontology",), None, 3),
    (("cit_hepph",), 1, None),
    (("cit_hepph",), 256, 50),
    (graphs.DEEP, 64, 200),
)
QUERY = """
WITH RECURSIVE reach(source, target) AS (
    SELECT node, node FROM starts
    UNION
    SELECT reach.source, edges.target FROM reach JOIN edges ON reach.target = edges.source
)
SELECT * FROM reach
"""
_DUCKDB_SECONDS = 20

# Each program writes the closure of edges.parquet to a file of its own name.
PROGRAMS = {
    "with Polars": """
import polars as pl, nx_direach as nxd
R = nxd.multi_source_reachability(nxd.from_edges(pl.read_parquet("edges.parquet")))
R.to_polars(include_source=False, categorical=False).write_parquet("with Polars")
""",
    "with PyArrow": """
import pyarrow.parquet as pq, nx_direach as nxd
R = nxd.multi_source_reachability(nxd.from_edges(pq.read_table("edges.parquet")))
pq.write_table(R.to_arrow(include_source=False, categorical=False), "with PyArrow")
""",
    "DuckDB": """
import duckdb
duckdb.execute('''
CREATE TABLE edges AS FROM 'edges.parquet';
COPY (
    WITH RECURSIVE reach AS (
        SELECT source, target FROM edges
        UNION
        SELECT reach.source, edges.target FROM reach JOIN edges ON reach.target = edges.source
    )
    FROM reach
) TO 'DuckDB' (FORMAT parquet)
''')
""",
}
TERMS = (20_000, 200_000, 1_000_000)


def run(workload: graphs.Workload, page: Page) -> None:
    if all(map(page.has, ("duckdb", "pandas", "polars", "pyarrow"))):
        whole_job(graphs.random_dag(2_000, 3, 10), 64)  # loads the kernels
        against_duckdb(workload, page)
        whole_processes(workload, page)
        reading(workload, page)
        paths(workload, page)


def names_of(ids: Any) -> Any:
    import pandas as pd

    distinct, places = np.unique(ids, return_inverse=True)
    return pd.Series([f"node_{i:07}" for i in distinct.tolist()]).array.take(places)


def edge_table(A: graphs.Matrix) -> Any:
    import pandas as pd

    tails, heads = np.random.default_rng(5).permutation(np.array(A.nonzero()), axis=1)
    return pd.DataFrame({"source": names_of(tails), "target": names_of(heads)})


def whole_job(A: graphs.Matrix, count: int | None) -> tuple[Any, Any, Timing]:
    import pandas as pd

    edges = edge_table(A)
    linked = np.random.default_rng(2).permutation(np.unique(A.nonzero()))
    starts = pd.DataFrame({"node": names_of(linked[:count])})
    sources = None if count is None else starts.node

    def job() -> Any:
        reached = nxd.multi_source_reachability(nxd.from_edges(edges), sources)
        return reached.to_pandas(categorical=False)

    return edges, starts, fastest(job, budget=1)


def in_duckdb(edges: Any, starts: Any, copy_first: bool, limit: float) -> Timing:
    import duckdb

    def job(connection: Any) -> Any:
        connection.register("starts", starts)
        connection.register("frame" if copy_first else "edges", edges)
        alarm = threading.Timer(limit, connection.interrupt)
        alarm.start()
        try:
            if copy_first:
                connection.execute("CREATE TABLE edges AS SELECT * FROM frame")
            return connection.execute(QUERY).df()
        finally:
            alarm.cancel()

    try:
        return fastest(job, duckdb.connect, budget=1)
    except duckdb.InterruptException:
        return Timing(inf)


def fingerprint(pairs: Any) -> tuple[int, int]:
    import pandas as pd

    return len(pairs), int(pd.util.hash_pandas_object(pairs, index=False).sum())


def against_duckdb(workload: graphs.Workload, page: Page) -> None:
    rows, limit = [], _DUCKDB_SECONDS / (5 if workload.quick else 1)
    for real, count, goal in JOBS:
        count = count and (min(count, 16) if workload.quick else count)
        for name in workload.pick(*real):
            edges, starts, ours = whole_job(graphs.load(name), count)
            direct, copied = (in_duckdb(edges, starts, copy, limit) for copy in (False, True))
            for theirs in direct, copied:
                if theirs.answer is not None:
                    confirm(fingerprint(theirs.answer) == fingerprint(ours.answer), "pairs")
            best = min(direct.seconds, copied.seconds, limit)
            gain = best / ours.seconds
            rows.append(
                {"graph": name, "sources": len(starts)}
                | {"pairs": len(ours.answer), "ours": ours, "DuckDB": Timing(best)}
                | {"speed-up": times(gain) + "+" * (best == limit)}
            )
            if goal:
                page.at_least(f"Table to table, over DuckDB ({name})", gain, goal)
    page.table(
        "From edges to pairs",
        rows,
        "From pandas to pandas, with columns of plain text. Ours is `from_edges`, "
        "`multi_source_reachability` and `to_pandas(categorical=False)`. DuckDB runs "
        f"`WITH RECURSIVE` on the frame or a copy, whichever is faster, for at most {limit:g} s.",
    )


def hierarchy(terms: int) -> Any:
    """Edges from each term to a random earlier one, and from one in ten to a second."""
    import pandas as pd

    rng = np.random.default_rng(8)
    children = rng.permutation(np.r_[1:terms, 1:terms:10])
    return pd.DataFrame({"source": names_of(children), "target": names_of(rng.integers(children))})


def whole_processes(workload: graphs.Workload, page: Page) -> None:
    import duckdb

    def process(program: str, folder: str) -> None:
        python(f"import os; os.chdir({folder!r}){program}")

    def summary(file: Path) -> tuple[int, int]:
        query = "SELECT count(*), sum(hash(source, target)) FROM read_parquet(?)"
        return duckdb.execute(query, [str(file)]).fetchall()[0]

    rows = []
    for terms in TERMS[:1] if workload.quick else TERMS:
        with tempfile.TemporaryDirectory() as folder:
            hierarchy(terms).to_parquet(Path(folder, "edges.parquet"))
            if not rows:
                process(PROGRAMS["with Polars"], folder)  # fills the kernel cache
            timings = {
                name: fastest(partial(process, program, folder), budget=0 if workload.quick else 3)
                for name, program in PROGRAMS.items()
            }
            summaries = {summary(Path(folder, name)) for name in PROGRAMS}
        confirm(len(summaries) == 1, "closure in Parquet")
        gain = timings["DuckDB"].seconds / timings["with Polars"].seconds
        rows.append(
            {"terms": terms, "pairs": summaries.pop()[0]}
            | timings
            | {"speed-up with Polars": times(gain)}
        )
    page.table(
        "Whole processes, Parquet to Parquet",
        rows,
        "The closure of a generated hierarchy, imports included, with the kernels cached.",
    )


def reading(workload: graphs.Workload, page: Page) -> None:
    import pandas as pd
    import polars as pl
    import pyarrow as pa

    def in_polars(column: Any) -> Any:
        if column.dtype == pl.String:
            return column.cast(pl.Categorical)
        return column.rank("dense")

    size = 200_000 if workload.quick else 5_000_000
    ends = np.random.default_rng(6).integers(size // 10, size=(2, size))
    rows = []
    for kind, name in ("text", names_of), ("integers", lambda ids: ids * 7919):
        frame = pd.DataFrame({"source": name(ends[0]), "target": name(ends[1])})
        tables: dict[str, tuple[Any, Callable[[Any], Any]]] = {
            "pandas": (frame, pd.factorize),
            "Polars": (pl.from_pandas(frame), in_polars),
            "PyArrow": (pa.table(frame), pa.ChunkedArray.dictionary_encode),
        }
        edges = len(pd.unique(ends[0] * size + ends[1]))
        for library, (table, encode) in tables.items():
            ours = fastest(partial(nxd.from_edges, table))
            confirm(ours.answer.number_of_edges() == edges, "number of edges")
            theirs = fastest(partial(encode_both, encode, table))
            ratio = ours.seconds / theirs.seconds
            rows.append(
                {"library": library, "ids": kind, "`from_edges`": ours}
                | {"encoding alone": theirs, "ratio": times(ratio)}
            )
            page.at_most(f"from_edges, over encoding alone ({library}, {kind})", ratio, 2)
    page.table(
        "Reading a large table",
        rows,
        f"{size:,} random edges among {size // 10:,} nodes. Encoding alone is the library's own "
        "way to turn both columns into codes.",
    )


def encode_both(encode: Callable[[Any], Any], table: Any) -> None:
    encode(table["source"]), encode(table["target"])


def paths(workload: graphs.Workload, page: Page) -> None:
    rows, side = [], 20 if workload.quick else 100
    for name in workload.pick("cit_hepph", "commits_git"):
        edges = edge_table(graphs.load(name))
        G = nx.from_pandas_edgelist(edges, create_using=nx.DiGraph)
        rng = np.random.default_rng(7)
        grid = list(product(*rng.choice(list(G), (2, side), replace=False).tolist()))
        for pairs in [grid[i] for i in rng.permutation(len(grid))], grid[:: side + 1]:
            job = partial(find_paths, *zip(*pairs, strict=True))
            ours = fastest(job, partial(nxd.from_edges, edges), budget=1)
            theirs = loop(partial(map, partial(path_in_networkx, G)), pairs, budget=4, repeats=1)
            for index, path in theirs.answer.items():
                check_path(G, ours.answer[index], path)
            gain = theirs.seconds / ours.seconds
            is_grid = len(pairs) == len(grid)
            rows.append(
                {"graph": name, "pairs": f"{side} x {side}" if is_grid else f"{side} unrelated"}
                | {"paths": sum(map(bool, ours.answer)), "ours": ours}
                | {"NetworkX": duration(theirs), "speed-up": times(gain)}
            )
            if is_grid:
                page.at_least(f"find_paths, over NetworkX's loop ({name})", gain, 20)
    page.table(
        "The path for each pair",
        rows,
        "`find_paths` on a fresh graph, against a loop of `nx.shortest_path`. Pairs that share an "
        "end share a search.",
    )


def find_paths(sources: Any, targets: Any, graph: nxd.ReachGraph) -> Any:
    return nxd.find_paths(graph, sources, targets)


def path_in_networkx(G: nx.DiGraph, pair: tuple[str, str]) -> list[str] | None:
    try:
        return nx.shortest_path(G, *pair)
    except nx.NetworkXNoPath:
        return None


def check_path(G: nx.DiGraph, ours: list[str] | None, theirs: list[str] | None) -> None:
    outlines = [path and (path[0], path[-1], len(path)) for path in (ours, theirs)]
    confirm(outlines[0] == outlines[1], "length or end of a path")
    confirm(all(G.has_edge(*edge) for edge in pairwise(ours or ())), "edge on a path")
