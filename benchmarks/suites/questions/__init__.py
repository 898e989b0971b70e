"""How far, how much, and which is lowest?"""

from benchmarks.graphs import Workload
from benchmarks.report import Page
from benchmarks.suites.questions import distances, levels, lowest, totals


def run(workload: Workload, page: Page) -> None:
    for part in distances, levels, totals, lowest:
        part.run(workload, page)
