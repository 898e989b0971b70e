"""The first answer of a process

A whole new interpreter builds a deep DiGraph of 2,000 nodes and gets sets for 100 sources. The
first ever starts with an empty kernel cache. A ratio is to `python -c "import networkx, numba"`.
"""

import os
import subprocess
import sys
import tempfile
from functools import partial

import networkx as nx

from benchmarks.formats import duration, times
from benchmarks.graphs import Workload
from benchmarks.reference import confirm
from benchmarks.report import Page
from benchmarks.timing import fastest

IMPORTS = "import networkx, numba"
DEEP_GRAPH = """
import random, networkx as nx
step = random.Random(0).randint
G = nx.DiGraph((v, min(v + step(1, 12), 1999)) for v in range(1999) for _ in range(3))
sources = range(0, 2000, 20)
"""
FIRST_ANSWER = """
import nx_direach
R = nx.multi_source_reachability(G, sources, method={!r}, backend="direach")
print(sum(map(len, R.to_dict().values())))
"""
UNRELATED_CALL = """
import sys, networkx as nx
nx.config.backend_priority.algos = ["direach"]
nx.shortest_path(nx.path_graph(100), 0, 99)
print(sum(name in sys.modules for name in ("graphblas", "numba", "scipy")))
"""
GOALS = {"the first ever": 10, "a later process": 1.5}
TURNS = 5


def run(workload: Workload, page: Page) -> None:
    rows, pairs = [], count_pairs()
    for method in ("shortcut",) if workload.quick else ("shortcut", "auto"):
        imports, seconds = measure(DEEP_GRAPH + FIRST_ANSWER.format(method), pairs, workload.quick)
        rows.append({"method": f"`{method}`", "the imports": duration(imports)})
        for (process, goal), each in zip(GOALS.items(), seconds, strict=True):
            rows[-1][process] = f"{duration(each)}, {times(each / imports)}"
            page.at_most(f"`{method}`, {process}, over the imports", each / imports, goal)
    page.section(__doc__, rows)
    loaded = int(python(UNRELATED_CALL))
    page.at_most("Of GraphBLAS, numba and SciPy, loaded by an unrelated call", loaded, 0, str)


def count_pairs() -> int:
    exec(DEEP_GRAPH, names := {})
    return sum(len(nx.descendants(names["G"], source)) + 1 for source in names["sources"])


def measure(program: str, pairs: int, quick: bool) -> tuple[float, list[float]]:
    """The best time of the imports, and of `program` without and with its kernels, in turns."""
    imports, first, later = [], [], []
    for _ in range(1 if quick else 2):
        with tempfile.TemporaryDirectory() as cache:
            answer = partial(python, program, NUMBA_CACHE_DIR=cache)
            first.append(fastest(answer, budget=0))
            for _ in range(TURNS):
                imports.append(fastest(partial(python, IMPORTS), budget=0))
                later.append(fastest(answer, budget=0))
    confirm({each.answer for each in first + later} == {str(pairs)}, "first answer")
    best = [min(each.seconds for each in runs) for runs in (imports, first, later)]
    return best[0], best[1:]


def python(code: str, **variables: str) -> str:
    # An installed package has its bytecode, so a checkout may write its own.
    variables = os.environ | {"PYTHONDONTWRITEBYTECODE": ""} | variables
    return subprocess.check_output([sys.executable, "-c", code], env=variables, text=True).strip()
