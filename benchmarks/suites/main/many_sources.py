"""The main job against other libraries' loops: to a matrix and to sets."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import nx_direach as nxd
from benchmarks import graphs
from benchmarks.formats import duration, median_and_mean, times
from benchmarks.reference import Reference, confirm
from benchmarks.report import Page
from benchmarks.suites.main import peers
from benchmarks.timing import Timing, fastest, side_by_side

TO_MATRIX = """\
Ours is `nxd.multi_source_reachability(G, sources).to_scipy()`, for 1,024 sources. `G` is prepared,
and has served a query, but keeps no answer. Each peer has the graph in its own format, and its
searches are joined into a SciPy matrix too. They are SciPy's `breadth_first_order`, igraph's
`subcomponent` or `neighborhood`, and rustworkx's `descendants`. The speed-up is over the fastest.

In `even` graphs each source reaches about so many nodes. In `skewed` ones a few reach far more than
the rest."""
TO_SETS = """\
The same with `to_dict()`, for 256 sources. Each peer gives a Python set for each search. Most of
the time goes into the sets, so the lead is smaller."""
FROM_MATRIX = """\
Ours is `nxd.multi_source_reachability(A, sources).to_scipy()`, for 1,024 sources. Nothing is kept
from earlier calls. SciPy's loop is the one in the table of matrices above."""
# Jobs this short fit in one of the machine's slow spells, so they run again, taking turns.
BRIEF = 0.02


@dataclass(frozen=True)
class Output:
    """A kind of answer: how many sources it is for, how each side makes it, and how to read it."""

    sources: int
    ours: Callable[[nxd.Reachability], Any]
    theirs: Callable[[Any, int], Any]
    row: Callable[[Any, int], list[int]]


MATRIX = Output(
    1024, nxd.Reachability.to_scipy, peers.as_matrix, lambda M, i: M[[i]].indices.tolist()
)
SETS = Output(
    256, lambda R: [*R.to_dict().values()], peers.as_sets, lambda sets, i: sorted(sets[i])
)


@dataclass
class Job:
    """The times for one graph. `theirs` has a peer's for each name."""

    counts: list[int]
    ours: Timing
    theirs: dict[str, Timing]

    @property
    def gain(self) -> float:
        return min(timing.seconds for timing in self.theirs.values()) / self.ours.seconds

    def cells(self) -> dict[str, Any]:
        ours = {"median and mean reach": median_and_mean(self.counts), "ours": self.ours}
        return ours | self.theirs | {"speed-up": times(self.gain)}


def run(workload: graphs.Workload, page: Page) -> None:
    libraries = ["SciPy", *filter(page.has, ("igraph", "rustworkx"))]
    dense, sparse = workload.pick(*graphs.DENSE_ANSWER), workload.pick(*graphs.SPARSE_ANSWER)
    others = [name + graphs.REVERSED for name in workload.pick("gene_ontology")]
    others += list(graphs.BY_REACH)[:: 4 if workload.quick else 1]
    jobs = {name: measure(name, libraries, MATRIX) for name in dense + sparse + others}
    rows = [
        {"graph": name, "nodes": graphs.load(name).shape[0], "edges": graphs.load(name).nnz}
        | job.cells()
        for name, job in jobs.items()
    ]
    page.table("From a prepared graph to a matrix", rows, TO_MATRIX)
    marks = {
        name: {"nx-direach": job.ours.seconds} | {peer: t.seconds for peer, t in job.theirs.items()}
        for name, job in jobs.items()
    }
    page.chart("headline", "The times of nx-direach and its peers on each graph", marks)
    gains = {name: job.gain for name, job in jobs.items()}
    page.speedups("To a matrix, over the fastest peer", gains, 3)
    page.speedups("The same, on dense answers", {name: gains[name] for name in dense}, 3, 20)

    rows = [{"graph": name} | measure(name, libraries, SETS).cells() for name in dense + sparse]
    page.table("From a prepared graph to sets", rows, TO_SETS)

    rows, gains = [], {}
    for name in dense + sparse:
        ours, scipy = time_from_matrix(graphs.load(name)), jobs[name].theirs["SciPy"]
        gains[name] = scipy.seconds / ours
        row = {"graph": name, "ours": duration(ours), "SciPy": scipy}
        rows.append(row | {"speed-up": times(gains[name])})
    page.table("From a matrix to a matrix", rows, FROM_MATRIX)
    page.speedups("From a matrix", gains, 1)


def measure(name: str, libraries: list[str], output: Output) -> Job:
    A = graphs.load(name)
    sources, prepared = graphs.random_sources(A, output.sources), nxd.prepare(A)
    counts = list(nxd.multi_source_reachability(prepared, sources).counts().values())
    calls = {"ours": lambda: output.ours(nxd.multi_source_reachability(prepared, sources))}
    first = fastest(calls["ours"], budget=2 if sum(counts) > 1e6 else 0.5)
    checked = {i: output.row(first.answer, i) for i in some_rows(sources)}
    timings = {"ours": Timing(first.seconds)}
    del first  # or the collector would go through its sets in a peer's time
    for library in libraries:
        jobs = [partial(deliver, loop, output, A.shape[0]) for loop in peers.LOOPS[library](A)]
        timed = {job: peers.time_loop(job, sources, counts) for job in jobs}
        job = min(timed, key=lambda job: timed[job].seconds)
        for i, row in checked.items():  # rustworkx leaves out the source
            confirm(
                row == sorted({sources[i], *output.row(job([sources[i]]), 0)}), f"row by {library}"
            )
        timings[library] = timed[job]
        if timed[job].seconds < BRIEF:
            calls[library] = partial(job, sources)
    if len(calls) > 1:
        for who, again in zip(calls, side_by_side(*calls.values()), strict=True):
            timings[who] = replace(timings[who], seconds=min(timings[who].seconds, again.seconds))
    return Job(counts, timings.pop("ours"), timings)


def some_rows(sources: list[int]) -> tuple[int, ...]:
    return 0, len(sources) // 2, len(sources) - 1


def deliver(loop: peers.Loop, output: Output, n: int, sources: list[int]) -> Any:
    return output.theirs(loop(sources), n)


def time_from_matrix(A: graphs.Matrix) -> float:
    sources = graphs.random_sources(A)
    timing = fastest(lambda: nxd.multi_source_reachability(A, sources).to_scipy(), budget=1)
    search = Reference(A).search
    for i in some_rows(sources):
        confirm(MATRIX.row(timing.answer, i) == sorted(search(sources[i])), "row of the matrix")
    return timing.seconds
