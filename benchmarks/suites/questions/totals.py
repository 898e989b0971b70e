"""A total for every node

From a prepared graph and a dict with a value for each node, as multiples of the time of
`descendant_counts`. The distinct values number a thousand. Peak memory is that of a new process,
which holds the floats in both cases.
"""

import math
from functools import partial

import numpy as np

import nx_direach as nxd
from benchmarks import graphs
from benchmarks.formats import duration, size, times
from benchmarks.processes import in_fresh_process
from benchmarks.reference import Reference, confirm
from benchmarks.report import Page
from benchmarks.timing import side_by_side

DEFINITIONS = {"sum": math.fsum, "max": max, "distinct": lambda values: len(set(values))}


def run(workload: graphs.Workload, page: Page) -> None:
    rows = []
    for name in workload.pick(*graphs.REAL):
        A = graphs.load(name)
        G, jobs = nxd.prepare(A), jobs_for(A.shape[0])
        calls = [partial(nxd.roll_up, G, *job) for job in jobs.values()]
        counting, *timings = side_by_side(partial(nxd.descendant_counts, G), *calls)
        row, reference = {"graph": name, "counts": duration(counting)}, Reference(A)
        for (title, (values, how)), timing in zip(jobs.items(), timings, strict=True):
            for source in graphs.random_sources(A, 4):
                right = DEFINITIONS[how](map(values.get, reference.search(source).tolist()))
                confirm(timing.answer[source] == right, f"{title} for {source}")
            row[title] = times(timing.seconds / counting.seconds)
        slower_sum = max(timing.seconds for timing in timings[:2])
        page.at_most(f"A sum, over the counts ({name})", slower_sum / counting.seconds, 5)
        if name in workload.pick(*graphs.DEEP):
            counted, summed = (in_fresh_process(total, A, adds)[1] for adds in (False, True))
            row["peak memory: counts, sum"] = f"{size(counted)}, {size(summed)}"
            page.at_most(f"Peak memory of a sum, over the counts' ({name})", summed / counted, 1.1)
        rows.append(row)
    page.section(__doc__, rows)


def jobs_for(n: int) -> dict[str, tuple[dict[int, float], str]]:
    rng = np.random.default_rng(5)
    integers, labels = (dict(enumerate(rng.integers(top, size=n).tolist())) for top in (1e6, 1e3))
    return {
        "integer sum": (integers, "sum"),
        "float sum": (floats(n), "sum"),
        "maximum": (floats(n), "max"),
        "distinct": (labels, "distinct"),
    }


def floats(n: int) -> dict[int, float]:
    return dict(enumerate(np.random.default_rng(6).lognormal(size=n).tolist()))


def total(A: graphs.Matrix, adds: bool) -> None:
    values = floats(A.shape[0])
    nxd.roll_up(A, values) if adds else nxd.descendant_counts(A)
