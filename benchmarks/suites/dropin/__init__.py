"""Will my NetworkX program get faster?

The same code runs with no backend installed, and after `nx_direach.enable()`. "No patch" is the
speed-up with `enable(patch=False)`. Nothing is subtracted, and answers are compared.
"""

from benchmarks.graphs import Workload
from benchmarks.report import Page
from benchmarks.suites.dropin import functions, packages, programs, small_calls


def run(workload: Workload, page: Page) -> None:
    for part in programs, packages, functions, small_calls:
        part.run(workload, page)
