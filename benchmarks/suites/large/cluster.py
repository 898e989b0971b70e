"""Two Dask workers against one

Each worker is a process with one thread and a memory limit of 2 GB. On a generated DAG, one job
counts the entries of `dask.reachability`'s rows on the workers, and the other has them write
`dask.pairs`, with distances, to Parquet. Each time is the best of two, and includes sending the
graph.
"""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
from scipy.sparse import csgraph

import nx_direach as nxd
from benchmarks import graphs
from benchmarks.formats import duration, size, times
from benchmarks.reference import Reference, confirm, sizes_of_some
from benchmarks.report import Page
from benchmarks.timing import Timing, fastest

MEMORY_LIMIT = 2_000_000_000


def run(workload: graphs.Workload, page: Page) -> None:
    if not all(map(page.has, ("distributed", "pandas", "pyarrow"))):
        return
    n, wanted = (50_000, 1) if workload.quick else (400_000, 10)
    A = graphs.random_dag(n, degree=5, span=n // 100)
    listed = graphs.random_sources(A, 256 if workload.quick else 512)
    with cluster(1) as client:
        count = 4_096
        while True:
            sources = graphs.random_sources(A, count)
            one = time_rows(client, A, sources)
            if one.seconds >= wanted or count >= n:
                break
            count = int(count * 1.5 * wanted / one.seconds)
        one_writing = time_writing(client, A, listed)
    with cluster(2) as client:
        two, two_writing = time_rows(client, A, sources), time_writing(client, A, listed)
        counts = fastest(partial(nxd.dask.descendant_counts, A, client=client), budget=0)
    for source, reached in sizes_of_some(Reference(A), sources).items():
        confirm(counts.answer[source] == reached - 1, f"count for {source}")
    for timing in one, two:
        confirm(timing.answer.tolist() == [counts.answer[s] + 1 for s in sources], "row counts")
    pairs = sum(counts.answer[s] + 1 for s in listed)
    confirm(one_writing.answer == two_writing.answer == pairs, "number of rows written")
    rows = [
        {"job": job, "sources": len(asked), "one worker": alone, "two workers": together}
        | {"speed-up": times(alone.seconds / together.seconds)}
        for job, asked, alone, together in (
            ("`dask.reachability`", sources, one, two),
            (f"`dask.pairs`, {pairs:,} rows", listed, one_writing, two_writing),
        )
    ]
    rows.append({"job": "`dask.descendant_counts`", "sources": n, "two workers": counts})
    page.section(__doc__, rows)
    page.note(f"The DAG has {n:,} nodes and {A.nnz:,} edges.")
    page.at_least("Two workers over one", one.seconds / two.seconds, 1.6)
    page.at_least("The same, writing pairs", one_writing.seconds / two_writing.seconds, 1.6)
    page.at_least("The job's time on one worker", one.seconds, 10, duration)
    page.at_least("Its full answer, against both limits", n * len(sources), 2 * MEMORY_LIMIT, size)


@contextmanager
def cluster(workers: int) -> Iterator[Any]:
    from distributed import Client, LocalCluster

    with (
        LocalCluster(
            n_workers=workers,
            threads_per_worker=1,
            memory_limit=MEMORY_LIMIT,
            host="127.0.0.1",
            dashboard_address=None,
            silence_logs=logging.ERROR,
        ) as local,
        Client(local) as client,
    ):
        client.run(load_kernels)
        yield client


def load_kernels() -> None:
    small = graphs.random_dag(5_000, degree=5, span=50)
    nxd.multi_source_reachability(small, range(1_024)).to_numpy()
    nxd.descendant_counts(small)
    nxd.multi_source_distances(small, range(256)).to_pandas()


def time_rows(client: Any, A: graphs.Matrix, sources: list[int]) -> Timing:
    runs = [fastest(partial(count_rows, client, A, sources), budget=0) for _ in range(2)]
    return min(runs, key=lambda timing: timing.seconds)


def count_rows(client: Any, A: graphs.Matrix, sources: list[int]) -> np.ndarray:
    array = nxd.dask.reachability(A, sources, client=client)
    return client.compute(array.map_blocks(count_block, drop_axis=1, dtype=np.int64)).result()


def count_block(block: np.ndarray) -> np.ndarray:
    return np.array([np.count_nonzero(row) for row in block], np.int64)


def time_writing(client: Any, A: graphs.Matrix, sources: list[int]) -> Timing:
    """The answer is the number of rows in the files. One source's are compared with SciPy's."""
    import pyarrow.dataset as ds

    def write(folder: str) -> None:
        nxd.dask.pairs(A, sources, distances=True, client=client).to_parquet(
            folder, write_index=False
        )

    with TemporaryDirectory() as folder:
        seconds = min(fastest(partial(write, folder), budget=0).seconds for _ in range(2))
        files = ds.dataset(folder)
        row = files.to_table(filter=ds.field("source") == sources[-1])
        expected = csgraph.dijkstra(Reference(A).matrix, indices=sources[-1])
        confirm(np.array_equal(row["target"], np.flatnonzero(np.isfinite(expected))), "targets")
        confirm(np.array_equal(row["distance"], expected[np.isfinite(expected)]), "distances")
        return Timing(seconds, files.count_rows())
