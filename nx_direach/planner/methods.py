"""Where each named method lives."""

from nx_direach.blocks.options import NAMED, Plan
from nx_direach.runtime.loading import load, load_graphblas
from nx_direach.searches.bfs_runner import bfs_runner
from nx_direach.searches.runner import Query, Runner
from nx_direach.searches.sweep import sweep_runner


def named_runner(query: Query, method: str, reason: str = NAMED) -> Runner:
    plan = Plan(method, reason)
    if method == "sweep":
        return sweep_runner(query, plan)
    if method == "bfs":
        return bfs_runner(query, plan)
    if method == "square":
        return load("nx_direach.paper.square").square_runner(query, plan)
    load_graphblas()  # it takes a while, and only these methods need it
    paper = load("nx_direach.paper.runners")
    return (paper.shortcut_runner if method == "shortcut" else paper.products_runner)(query, plan)
