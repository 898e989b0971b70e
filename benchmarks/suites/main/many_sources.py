"""The main job, from a prepared graph, from a matrix and from a DiGraph."""

from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

import nx_direach as nxd
from benchmarks import graphs
from benchmarks.formats import duration, rounded, times
from benchmarks.processes import without_backends
from benchmarks.reference import check_rows, confirm
from benchmarks.report import Page
from benchmarks.suites.main import peers
from benchmarks.timing import Timing, fastest, side_by_side

PREPARED = """\
A prepared graph has served a query, and keeps no answer. Speed-ups are over the fastest of three
loops, each on its library's own graph: SciPy's `breadth_first_order`, igraph's `subcomponent` or
`neighborhood`, and rustworkx's `descendants`. In `even` graphs each source reaches about so many
nodes; in `skewed` ones a few reach far more than the rest."""
UNPREPARED = """\
Nothing is kept from earlier calls. A matrix is compared with SciPy's loop, and a DiGraph with a
loop of `nx.descendants` where no backend is installed."""
# Jobs this short fit in one of the machine's slow spells, so they run again, taking turns.
BRIEF = 0.02


@dataclass
class Job:
    """The times for one graph. `theirs` has a peer's for each name."""

    size: dict[str, Any]
    theirs: dict[str, Timing]
    delivered: float
    packed: float

    @property
    def best_peer(self) -> float:
        return min(timing.seconds for timing in self.theirs.values())


def run(workload: graphs.Workload, page: Page) -> None:
    libraries = ["SciPy", *filter(page.has, ("igraph", "rustworkx"))]
    dense, sparse = workload.pick(*graphs.DENSE_ANSWER), workload.pick(*graphs.SPARSE_ANSWER)
    others = [name + graphs.REVERSED for name in workload.pick("gene_ontology")]
    others += list(graphs.BY_REACH)[:: 4 if workload.quick else 1]
    jobs = {name: measure(name, libraries) for name in dense + sparse + others}

    marks = {
        name: {"nx-direach, delivered": job.delivered, "nx-direach, packed": job.packed}
        | {peer: timing.seconds for peer, timing in job.theirs.items()}
        for name, job in jobs.items()
    }
    page.chart("headline", "The times of nx-direach and its peers on each graph", marks)
    rows = [
        {"graph": name}
        | job.size
        | {"delivered": gain(job.delivered, job.best_peer)}
        | {"packed": gain(job.packed, job.best_peer)}
        | job.theirs
        for name, job in jobs.items()
    ]
    page.table("From a prepared graph", rows, PREPARED)
    gains = {name: job.best_peer / job.delivered for name, job in jobs.items()}
    page.speedups("Delivered, over the fastest peer", gains, 3)
    page.speedups("The same, on dense answers", {name: gains[name] for name in dense}, 3, 20)

    starts = {name: measure_unprepared(name, jobs[name].theirs["SciPy"]) for name in dense + sparse}
    rows = [
        {"graph": name} | {start: gain(*pair) for start, pair in row.items()}
        for name, row in starts.items()
    ]
    page.table("From a matrix or a DiGraph", rows, UNPREPARED)
    for start, least in ("matrix, delivered", 1), ("DiGraph, delivered", 0.5):
        gains = {name: row[start][1] / row[start][0] for name, row in starts.items()}
        page.speedups(f"From a {start}", gains, least)


def gain(ours: float, theirs: float) -> str:
    return f"{duration(ours)}, {times(theirs / ours)}"


def measure(name: str, libraries: list[str]) -> Job:
    A = graphs.load(name)
    sources, prepared = graphs.random_sources(A), nxd.prepare(A)
    query = partial(nxd.multi_source_reachability, prepared, sources)
    counts = list(query().counts().values())
    packed, delivered = fastest(query), fastest(lambda: query().to_scipy(), budget=1)
    theirs, calls = {}, {"packed": query, "delivered": lambda: query().to_scipy()}
    for library in libraries:
        timed = {loop: peers.time_loop(loop, sources, counts) for loop in peers.LOOPS[library](A)}
        loop = min(timed, key=lambda loop: timed[loop].seconds)
        check_rows(packed.answer, sources, timed[loop].answer)
        check_matrix(delivered.answer, sources, timed[loop].answer)
        theirs[library] = replace(timed[loop], answer=None)
        if timed[loop].seconds < BRIEF:
            calls[library] = partial(lambda loop: list(loop(sources)), loop)
    if len(calls) > 2:
        again = dict(zip(calls, side_by_side(*calls.values()), strict=True))
        packed, delivered = faster(packed, again["packed"]), faster(delivered, again["delivered"])
        theirs = {name: faster(each, again.get(name, each)) for name, each in theirs.items()}
    size = {"nodes": A.shape[0], "edges": A.nnz, "nodes reached": rounded(float(np.mean(counts)))}
    return Job(size, theirs, delivered.seconds, packed.seconds)


def faster(first: Timing, second: Timing) -> Timing:
    return replace(first, seconds=min(first.seconds, second.seconds))


def measure_unprepared(name: str, scipy: Timing) -> dict[str, tuple[float, float]]:
    """Our time and the peer's, for each start and each form of the answer."""
    A = graphs.load(name)
    sources, G = graphs.random_sources(A), graphs.to_networkx(A)
    counts = list(nxd.multi_source_reachability(A, sources).counts().values())
    networkx = without_backends(peers.time_networkx, A, sources, counts)
    query, seconds = partial(nxd.multi_source_reachability, sources=sources), {}
    for start, setup, peer in (
        ("matrix", lambda: A, scipy),
        ("DiGraph", partial(graphs.uncached, G), networkx),
    ):
        delivered = fastest(lambda graph: query(graph).to_scipy(), setup, budget=1)
        check_matrix(delivered.answer, sources, networkx.answer)
        seconds[f"{start}, delivered"] = delivered.seconds, peer.seconds
        seconds[f"{start}, packed"] = fastest(query, setup, budget=0.5).seconds, peer.seconds
    return seconds


def check_matrix(matrix: graphs.Matrix, sources: list[int], found: dict[int, Any]) -> None:
    for row, nodes in found.items():
        listed = matrix.indices[matrix.indptr[row] : matrix.indptr[row + 1]]
        confirm(listed.tolist() == sorted({sources[row], *map(int, nodes)}), "row of the matrix")
