"""How far, how much, and which is lowest?

These are the questions that follow "what does it reach?". Answers are checked outside the timed
region.
"""

from benchmarks.graphs import Workload
from benchmarks.report import Page
from benchmarks.suites.questions import distances


def run(workload: Workload, page: Page) -> None:
    for part in (distances,):
        part.run(workload, page)
