"""The README's examples in a fresh install

A new process runs them all with an empty kernel cache. Another only imports NetworkX and pandas.
"""

import doctest
import re
import tempfile
from functools import partial
from pathlib import Path

from benchmarks.formats import duration, times
from benchmarks.graphs import Workload
from benchmarks.report import Page
from benchmarks.suites.main.startup import python
from benchmarks.timing import fastest

IMPORTS = "import networkx, pandas"
TURNS = 7


def run(workload: Workload, page: Page) -> None:
    if not page.has("pandas"):
        return
    readme = Path(__file__).parents[3].joinpath("README.md").read_text("utf-8")
    tour = doctest.script_from_examples(re.sub(r"^```.*$", "", readme, flags=re.MULTILINE))
    imports, tours = [], []
    for _ in range(2 if workload.quick else TURNS):
        imports.append(fastest(partial(python, IMPORTS), budget=0).seconds)
        with tempfile.TemporaryDirectory() as cache:
            tours.append(fastest(partial(python, tour, NUMBA_CACHE_DIR=cache), budget=0).seconds)
    ratio = min(tours) / min(imports)
    row = {"the imports": duration(min(imports)), "the examples": duration(min(tours))}
    page.section(__doc__, [row | {"ratio": times(ratio)}])
    page.at_most("The README's examples with an empty cache, over the imports", ratio, 2.5)
