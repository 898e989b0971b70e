"""The smallest calls

"Off" has the backend installed but not enabled. "Direct" is `nx_direach.descendants` or `has_path`.
"""

from collections import defaultdict
from math import inf

from benchmarks.formats import rounded
from benchmarks.graphs import Workload
from benchmarks.report import Page
from benchmarks.suites.dropin.interpreters import run_job

_COLUMNS = {
    "bare": "no backend",
    "off": "off",
    "unpatched": "no patch",
    "on": "on",
    "direct": "direct",
}


def run(workload: Workload, page: Page) -> None:
    best: dict[str, dict[str, float]] = defaultdict(dict)
    for mode in list(_COLUMNS) * (1 if workload.quick else 4):
        for call, seconds in run_job(mode, "time_small_calls", 4).items():
            best[call][mode] = min(best[call].get(mode, inf), seconds)
    rows = []
    for call, seconds in best.items():
        row = {_COLUMNS[mode]: f"{rounded(each * 1e6)} µs" for mode, each in seconds.items()}
        rows.append({"call": call} | row)
        if "direct" in seconds:
            page.at_least(f"{call}, direct", seconds["bare"] / seconds["direct"], 2)
    page.section(__doc__, rows)
