"""How fast is the paper's method, and when does it pay?"""

import itertools

import nx_direach as nxd
from benchmarks import graphs
from benchmarks.report import Page
from benchmarks.suites.paper import default, exponents, paths, shortcuts, sources, winners


def run(workload: graphs.Workload, page: Page) -> None:
    warm_up()
    for part in default, sources, paths, shortcuts, winners, exponents:
        part.run(workload, page)


def warm_up() -> None:
    """Compile the kernels for each width of lane and of tile, and those of a shortcut."""
    A = graphs.random_dag(2_000, degree=2, span=12)
    for count, length in itertools.product((2, 4, 8, 16, 20, 40, 64, 128), (2, 300)):
        for method in "auto", "shortcut":
            nxd.path_reachability(A, [range(length)] * count, method=method)
    nxd.multi_source_reachability(graphs.random_dag(2_000, 8, 400), method="shortcut")
    nxd.chain_cover(A, 1, cover="greedy")
    for cover, depth in itertools.product(("greedy", "flow"), (0, 1)):
        nxd.matrix.shortcut(A, 32, cover=cover, depth=depth)
