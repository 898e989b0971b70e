"""Will my NetworkX program get faster?

The same code runs with no backend installed, and after `nx_direach.enable()`. "No patch" is the
speed-up with `enable(patch=False)`. Nothing is subtracted, and answers are compared.
"""

from benchmarks.graphs import Workload
from benchmarks.report import Page
from benchmarks.suites.dropin import (
    functions,
    packages,
    prepared,
    programs,
    small_calls,
    whole_script,
)


def run(workload: Workload, page: Page) -> None:
    for part in whole_script, programs, packages, functions, small_calls, prepared:
        part.run(workload, page)
