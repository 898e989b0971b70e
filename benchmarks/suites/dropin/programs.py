"""Whole programs

Each has the shape of a real package's calls, and runs in a new process. The clock covers importing
the backend, converting and loading compiled code, but not building the graph. nx-rustworkx, another
backend, runs in the Python that `NX_RUSTWORKX_PYTHON` names.
"""

import os
import subprocess
import sys
from math import inf
from typing import Any

from benchmarks.formats import times
from benchmarks.graphs import Workload
from benchmarks.reference import confirm
from benchmarks.report import Page
from benchmarks.suites.dropin import jobs
from benchmarks.suites.dropin.interpreters import PEER_VARIABLE, run_job
from benchmarks.timing import Timing

# The least speed-up over NetworkX with no backend.
GOALS = {
    jobs.filtered_traversals: 3,
    jobs.one_relation: 3,
    jobs.changing_graph: 1.7,
    jobs.subclass: 2,
    jobs.skewed_answers: 4,
    jobs.cycle_check: 50,
    jobs.dead_ends: 200,
    jobs.no_dead_ends: 0.9,
    jobs.separations: 20,
    jobs.all_relatives: 1.7,
    jobs.all_depths: 1.3,
    jobs.implied_terms: 1.7,
    jobs.edges_that_keep_a_dag: 1.5,
    jobs.repeated_closure: 1.2,
    jobs.build_orders: 10,
    jobs.other_functions: 0.9,
}
# A loop is stopped after this many seconds, and scaled up. Ours always runs in full.
_CAP = 2.5
_SHORT = 2  # seconds


def run(workload: Workload, page: Page) -> None:
    rows = []
    for program, goal in GOALS.items():
        timed = compare(program.__name__, workload.quick)
        rows.append({"program": program.__doc__} | columns(timed))
        if PEER_VARIABLE in os.environ:
            rows[-1]["nx-rustworkx"] = peer_speed_up(program.__name__, workload.quick, timed)
        page.at_least(str(program.__doc__), timed["bare"].seconds / timed["on"].seconds, goal)
    page.section(__doc__, rows)


def compare(name: str, quick: bool, python: str = sys.executable) -> dict[str, Timing]:
    """A program's time in each mode. A short one gets the best of several turns."""
    timed = {mode: measure(mode, name, quick, python) for mode in ("bare", "on", "unpatched")}
    if not quick and timed["bare"].seconds < _SHORT:
        for mode in list(timed) * 2:
            again = measure(mode, name, quick, python)
            timed[mode] = min(timed[mode], again, key=lambda timing: timing.seconds)
    for mode, timing in timed.items():
        confirm(agrees(timing, timed["on"]), f"answer of {name} ({mode})")
    return timed


def peer_speed_up(name: str, quick: bool, timed: dict[str, Timing]) -> str:
    try:
        peer = measure("rustworkx", name, quick)
    except subprocess.CalledProcessError:
        return "raises"
    confirm(agrees(peer, timed["on"]), f"answer of {name} (rustworkx)")
    return "stopped" if peer.seconds == inf else times(timed["bare"].seconds / peer.seconds)


def agrees(timing: Timing, whole: Timing) -> bool:
    return timing.answer == whole.answer[: len(timing.answer)]


def columns(timed: dict[str, Timing]) -> dict[str, Any]:
    bare, on, unpatched = timed["bare"], timed["on"], timed["unpatched"]
    return {
        "no backend": bare,
        "speed-up": times(bare.seconds / on.seconds),
        "no patch": times(bare.seconds / unpatched.seconds),
    }


def measure(mode: str, name: str, quick: bool, python: str = sys.executable) -> Timing:
    cap = inf if mode in ("on", "unpatched") else _CAP
    report = run_job(mode, "time_program", name, 0.1 if quick else 1, cap, python=python)
    if report is None:
        return Timing(inf, [])
    answers, (first, last), items = report["answers"], report["seconds"], report["items"]
    if len(answers) in (1, items):
        return Timing(last if len(answers) == items else inf, answers)
    # The first call may have paid for a conversion, which the rest would not repeat.
    return Timing(first + (last - first) * (items - 1) / (len(answers) - 1), answers, len(answers))
