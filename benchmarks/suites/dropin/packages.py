"""Real packages

Their code runs unchanged on generated input: 2,500 dbt models, or 15,000 terms. Importing the
package and reading its graph are outside the clock. `NX_PACKAGES_PYTHON` names a Python with
dbt-core 1.10, nxontology, obonet and nx-direach.
"""

import os

from benchmarks.graphs import Workload
from benchmarks.report import Page
from benchmarks.suites.dropin import jobs
from benchmarks.suites.dropin.programs import columns, compare

JOBS = (
    *(jobs.dbt_lineage, jobs.dbt_cycle_check, jobs.obonet_superterms),
    *(jobs.nxontology_similarity, jobs.nxontology_depth),
)


def run(workload: Workload, page: Page) -> None:
    if not (python := os.environ.get("NX_PACKAGES_PYTHON")):
        page.note("The real packages were skipped: `NX_PACKAGES_PYTHON` is not set.")
        return
    rows = []
    for job in JOBS:
        timed = compare(job.__name__, workload.quick, python)
        rows.append({"job": job.__doc__} | columns(timed))
        page.at_least(str(job.__doc__), timed["bare"].seconds / timed["on"].seconds, 1)
    page.section(__doc__, rows)
