"""Ten million nodes

Each node of a generated DAG has 5 edges into the next hundredth of the nodes, so a source reaches
about half of the graph. Each side counts what each of 1,024 sources reaches. Ours is
`nxd.multi_source_reachability(A, S).counts()`, run once from the matrix in a new process.
"""

import tempfile
from pathlib import Path

from scipy import sparse

import nx_direach as nxd
from benchmarks import graphs
from benchmarks.formats import size, times
from benchmarks.processes import in_fresh_process
from benchmarks.reference import Reference, confirm
from benchmarks.report import Page
from benchmarks.timing import Timing, fastest


def run(workload: graphs.Workload, page: Page) -> None:
    n = 200_000 if workload.quick else 10_000_000
    small, large = measure(n // 10), measure(n)
    rows = [
        {"nodes": nodes, "edges": edges, "ours": ours, "SciPy": scipy}
        | {"speed-up": times(scipy.seconds / ours.seconds), "peak memory": size(peak)}
        for nodes, edges, ours, scipy, peak in (small, large)
    ]
    (_, _, ours, scipy, peak), (_, _, ours_large, scipy_large, peak_large) = small, large
    rows.append(
        {"nodes": "growth", "ours": times(ours_large.seconds / ours.seconds)}
        | {"SciPy": times(scipy_large.seconds / scipy.seconds)}
        | {"peak memory": times(peak_large / peak)}
    )
    page.section(__doc__, rows)
    page.at_most(f"Peak memory at {n:,} nodes", peak_large, 4e9, size)
    page.at_most("Its growth from a tenth of the size", peak_large / peak, 11)


def measure(n: int) -> tuple[int, int, Timing, Timing, int]:
    A = graphs.random_dag(n, degree=5, span=n // 100)
    sources = graphs.random_sources(A)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "graph.npz")
        sparse.save_npz(path, A, compressed=False)
        ours, peak = in_fresh_process(solve, path, sources)
    scipy = Reference(A).time_loop(sources, ours.answer, budget=1.5)
    for index, nodes in scipy.answer.items():
        confirm(ours.answer[index] == len(nodes), f"count for {sources[index]}")
    return n, A.nnz, ours, scipy, peak


def solve(path: Path, sources: list[int]) -> Timing:
    nxd.multi_source_reachability(graphs.random_dag(5_000, degree=5, span=50), range(1_024))
    A = sparse.load_npz(path)
    timing = fastest(lambda: nxd.multi_source_reachability(A, sources).counts(), budget=0)
    return Timing(timing.seconds, list(timing.answer.values()))
