"""What does a small question cost?

*Later* calls follow the first on an unchanged graph, each with new sources. Nodes are text.
"""

from benchmarks.graphs import Workload
from benchmarks.report import Page
from benchmarks.suites.small import against_the_loop, first_run, ordinary_loops, tiny_answers


def run(workload: Workload, page: Page) -> None:
    for part in against_the_loop, tiny_answers, ordinary_loops, first_run:
        part.run(workload, page)
