"""How far, how long, how much, and through which node?"""

from benchmarks.graphs import Workload
from benchmarks.report import Page
from benchmarks.suites.questions import (
    distances,
    dominators,
    growth,
    levels,
    lowest,
    quantities,
    schedules,
    totals,
)


def run(workload: Workload, page: Page) -> None:
    for part in distances, levels, totals, lowest, schedules, quantities, dominators, growth:
        part.run(workload, page)
