"""Counting the descendants of every node

`descendant_counts` runs once from a SciPy matrix, in a new process. SciPy's loop is scaled up by
the number of pairs.
"""

import nx_direach as nxd
from benchmarks import graphs
from benchmarks.formats import duration, size, times
from benchmarks.processes import in_fresh_process
from benchmarks.reference import Reference, confirm
from benchmarks.report import Page
from benchmarks.timing import Timing, fastest

CLOSURE_EDGES = {"commits_git": 14_865_804_683, "epfl_hyp": 13_269_801_616}


def run(workload: graphs.Workload, page: Page) -> None:
    rows = []
    for name in workload.pick(*graphs.DEEP):
        A = graphs.load(name)
        ours, peak = in_fresh_process(count, A)
        counts, sources = ours.answer, graphs.random_sources(A, A.shape[0])
        scipy = Reference(A).time_loop(sources, [counts[s] + 1 for s in sources], budget=1)
        for index, nodes in scipy.answer.items():
            confirm(counts[sources[index]] == len(nodes) - 1, f"count for {sources[index]}")
        total, gain = sum(counts.values()), scipy.seconds / ours.seconds
        confirm(total == CLOSURE_EDGES.get(name, total), "total")
        rows.append(
            {"graph": name, "total": total, "ours": duration(ours), "SciPy": duration(scipy)}
            | {"speed-up": times(gain), "peak memory": size(peak)}
        )
        page.at_least(f"All counts, over SciPy's loop ({name})", gain, 300)
        page.at_most(f"Peak memory of the process ({name})", peak, 700e6, size)
    page.section(__doc__, rows)


def count(A: graphs.Matrix) -> Timing:
    nxd.descendant_counts(graphs.random_dag(5_000, degree=2, span=12))
    return fastest(lambda: nxd.descendant_counts(A), budget=0)
