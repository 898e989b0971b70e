"""Where the backend can't win: what it costs to have it on

Each job runs with the backend off, on, and on but declining every call at once. The last shows the
fixed cost of NetworkX's dispatcher, which no backend avoids. The ratio is the time with the backend
on, less that cost, over the time with it off. The three take turns, every run starts with an empty
cache, and the kernels are already loaded.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from functools import partial
from math import inf
from typing import Any
from unittest import mock

import networkx as nx

import nx_direach as nxd
from benchmarks import graphs
from benchmarks.reference import confirm
from benchmarks.report import Page, duration, times
from benchmarks.timing import fastest
from nx_direach.backend import interface

Job = Callable[[], Any]


def run(workload: graphs.Workload, page: Page) -> None:
    rows = []
    for label, job in jobs(workload):
        seconds = time_modes(job)
        fixed = max(seconds["declining"] - seconds["off"], 0)
        ratio = (seconds["on"] - fixed) / seconds["off"]
        rows.append(
            {"job": label, "off": duration(seconds["off"]), "on": duration(seconds["on"])}
            | {"dispatcher's cost": duration(fixed), "ratio": times(ratio)}
            | {"with that cost": times(seconds["on"] / seconds["off"])}
        )
        page.at_most(label, ratio, 1.5)
    page.table("Worst cases", rows)


@contextmanager
def declining() -> Iterator[None]:
    with (
        nxd.enable(),
        mock.patch.object(interface, "can_run", lambda *_: True),
        mock.patch.object(interface, "should_run", lambda *_: False),
    ):
        yield


def time_modes(job: Job) -> dict[str, float]:
    modes = {"off": nullcontext, "declining": declining, "on": nxd.enable}
    seconds, expected = dict.fromkeys(modes, inf), job()
    for mode in [*modes] * 5:
        with modes[mode]():
            timing = fastest(job, budget=0.02)
        confirm(timing.answer == expected, "result with the backend on")
        seconds[mode] = min(seconds[mode], timing.seconds)
    return seconds


def jobs(workload: graphs.Workload) -> Iterator[tuple[str, Job]]:
    for n in 8, 40:
        tiny = [graphs.to_networkx(graphs.random_dag(n, degree=2, span=4))] * 50
        for function, *nodes in (
            ("descendants", 0),
            ("has_path", 0, 1),
            ("is_directed_acyclic_graph",),
            ("transitive_reduction",),
        ):
            label = f"`{function}` on each of 50 graphs of {n} nodes"
            yield label, partial(once_each, function, tiny, *nodes)
    for name in workload.pick("cit_hepph") + workload.pick("gene_ontology"):
        A = graphs.load(name)
        G, (tail, head) = graphs.to_networkx(A), graphs.random_walks(A, 1, 3)[0, ::2].tolist()
        for what, function, *nodes in (
            ("from a random node", "descendants", tail),
            ("from a hub", "descendants", max(G, key=G.out_degree)),
            ("to a near node", "has_path", tail, head),
        ):
            label = f"A single `{function}` {what} ({name})"
            yield label, partial(once_each, function, [G], *nodes)
    for name in workload.pick("grail_arxiv"):
        A = graphs.load(name)
        G, pairs = graphs.to_networkx(A), graphs.random_pairs(A, 200).tolist()
        yield f"`has_path` and `add_edge` in turn, 200 times ({name})", partial(grow, G, pairs)
        yield f"`has_path` on a fresh view, 50 times ({name})", partial(on_views, G, pairs[:50])


def once_each(function: str, some_graphs: list[nx.DiGraph], *nodes: int) -> Any:
    for G in some_graphs:
        result = getattr(nx, function)(graphs.uncached(G), *nodes)
    return set(result.edges) if isinstance(result, nx.Graph) else result


def grow(G: nx.DiGraph, pairs: list[list[int]]) -> list[tuple[int, int]]:
    """Add each edge that closes no cycle, then put `G` back as it was."""
    added = []
    for tail, head in pairs:
        if not nx.has_path(G, head, tail) and not G.has_edge(tail, head):
            G.add_edge(tail, head)
            added.append((tail, head))
    G.remove_edges_from(added)
    return added


def on_views(G: nx.DiGraph, pairs: list[list[int]]) -> list[bool]:
    return [nx.has_path(nx.restricted_view(G, [], [(u, v)]), u, v) for u, v in pairs]
