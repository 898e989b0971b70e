"""How much faster is it than a loop of searches?

`nxd.multi_source_reachability` finds what each of 1,024 random sources reaches. An answer is
*packed* when the call returns, and *delivered* once it is a SciPy matrix of each source's nodes.
"""

from benchmarks.graphs import Workload
from benchmarks.report import Page
from benchmarks.suites.main import many_sources, stages, startup


def run(workload: Workload, page: Page) -> None:
    for part in many_sources, stages, startup:
        part.run(workload, page)
