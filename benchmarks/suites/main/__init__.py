"""How much faster is it than a loop of searches?

The job is to find what each of many random sources reaches. Both sides of each ratio start from the
same input, and give the same kind of output.
"""

from benchmarks.graphs import Workload
from benchmarks.report import Page
from benchmarks.suites.main import headline, many_sources, stages, startup


def run(workload: Workload, page: Page) -> None:
    for part in headline, many_sources, stages, startup:
        part.run(workload, page)
