"""Ordinary jobs with little to gain

Each side gets the best of five new processes, taken in turns. NetworkX has no backend installed.
Our clock covers `enable()`, importing NumPy and our modules, and loading compiled code.
"""

from pathlib import Path

from benchmarks.formats import duration, times
from benchmarks.graphs import Workload
from benchmarks.reference import confirm
from benchmarks.report import Page
from benchmarks.suites.dropin.interpreters import run_job
from benchmarks.suites.small import ordinary_jobs as jobs

# The least speed-up over NetworkX.
GOALS = {
    jobs.guard_by_path: 0.5,
    jobs.guard_by_reach: 0.2,
    jobs.single_paths: 0.7,
    jobs.labelled_components: 0.8,
    jobs.deep_in_the_stack: 0.9,
    jobs.refused_reduction: 0.5,
    jobs.overlaps: 0.7,
    jobs.every_distance: 0.7,
    jobs.modest_table: 0.8,
}
TURNS = 5


def run(workload: Workload, page: Page) -> None:
    rows, script = [], str(Path(jobs.__file__))
    for job, goal in GOALS.items():
        if job is jobs.modest_table and not page.has("pandas"):
            continue
        reports = [
            run_job(mode, job.__name__, script=script, timeout=300)
            for mode in ("bare", "on") * (1 if workload.quick else TURNS)
        ]
        confirm(all(answer == reports[0][1] for _, answer in reports), f"answer of {job.__name__}")
        theirs, ours = (min(seconds for seconds, _ in reports[side::2]) for side in (0, 1))
        rows.append(
            {"job": job.__doc__, "NetworkX": duration(theirs), "speed-up": times(theirs / ours)}
        )
        page.at_least(str(job.__doc__), theirs / ours, goal)
    page.section(__doc__, rows)
