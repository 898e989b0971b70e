"""One function at a time, on real graphs

Each run includes any conversion of the `nx.DiGraph`, but not loading compiled code.
"""

import gc
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial
from math import inf
from typing import Any
from unittest import mock

import networkx as nx
from networkx.utils import backends

import nx_direach as nxd
from benchmarks import graphs
from benchmarks.formats import duration, size
from benchmarks.processes import in_fresh_process
from benchmarks.reference import Reference, confirm
from benchmarks.report import Page
from benchmarks.suites.dropin.programs import columns
from benchmarks.timing import Timing, fastest, loop


@dataclass(frozen=True)
class Job:
    """One call of a NetworkX function, or a loop of `calls`, each with `nodes` random nodes."""

    function: str
    graph: str
    goal: float | None = None
    calls: int = 1
    nodes: int = 0
    extra: tuple[Any, ...] = ()


LCA_PAIRS = 100_000
JOBS = (
    Job("descendants", "cit_hepph", 30, calls=1_000, nodes=1),
    Job("descendants", "grail_arxiv", 10, calls=1_000, nodes=1),
    Job("ancestors", "cit_hepph", calls=1_000, nodes=1),
    Job("descendants_at_distance", "cit_hepph", calls=1_000, nodes=1, extra=(4,)),
    Job("bfs_edges", "grail_arxiv", calls=200, nodes=1),
    Job("bfs_tree", "grail_arxiv", calls=200, nodes=1),
    Job("has_path", "commits_git", 20, calls=2_000, nodes=2),
    Job("single_source_shortest_path_length", "grail_arxiv", calls=1_000, nodes=1),
    Job("transitive_closure", "gene_ontology"),
    Job("transitive_closure_dag", "grail_arxiv", 2),
    Job("transitive_reduction", "grail_arxiv", 100),
    Job("lowest_common_ancestor", "gene_ontology", calls=1_000, nodes=2),
    Job("all_pairs_lowest_common_ancestor", "gene_ontology", 5),
    Job("strongly_connected_components", "cit_hepph"),
    Job("is_strongly_connected", "cit_hepph"),
    Job("condensation", "web_cnr2000", 2),
    Job("is_directed_acyclic_graph", "commits_git"),
    Job("is_semiconnected", "cit_hepph"),
    Job("attracting_components", "cit_hepph"),
    Job("local_reaching_centrality", "grail_arxiv", calls=1_000, nodes=1),
    Job("global_reaching_centrality", "grail_arxiv", 500),
)


def run(workload: graphs.Workload, page: Page) -> None:
    small = graphs.random_dag(300, degree=3, span=30)
    for job in JOBS:
        with nxd.enable():
            time_job(job, small, graphs.to_networkx(small), budget=0)
    jobs = [replace(job, graph=name) for job in JOBS for name in workload.pick(job.graph)]
    results = {}
    for name in workload.names:
        results |= compare([job for job in jobs if job.graph == name])
    rows = []
    for job in jobs:
        timed = results[job]
        gain, what = timed["bare"].seconds / timed["on"].seconds, f"`{job.function}`"
        what += f", {job.calls:,} calls" if job.calls > 1 else ""
        what += f", {LCA_PAIRS:,} pairs" if job.function.startswith("all_pairs") else ""
        rows.append({"job": what, "graph": job.graph} | columns(timed))
        if job.goal:
            page.at_least(f"{what} ({job.graph})", gain, job.goal)
    page.section(__doc__, rows)
    for name in workload.pick("commits_git"):
        reduction_memory(name, page)


def compare(jobs: list[Job]) -> dict[Job, dict[str, Timing]]:
    """The time in each mode, for jobs that share a graph."""
    if not jobs:
        return {}
    A = graphs.load(jobs[0].graph)
    G, results = graphs.to_networkx(A), {}
    for job in jobs:
        with no_backend():
            timed = {"bare": time_job(job, A, G, budget=1.5 if job.goal else 0.5)}
        for mode in "on", "unpatched":
            with nxd.enable(patch=mode == "on"):
                timed[mode] = time_job(job, A, G, budget=inf)
            for key, expected in timed["bare"].answer.items():
                found = timed[mode].answer[key]
                is_right = found == expected or is_a_tie(job, G, key, found)
                confirm(is_right, f"{job.function} for {key}")
        results[job] = {mode: replace(timing, answer=None) for mode, timing in timed.items()}
    return results


@contextmanager
def no_backend() -> Iterator[None]:
    """Dispatch as NetworkX does when it finds none. Version 3.4 looks at each call."""
    kind = backends._dispatchable
    call = getattr(kind, "_call_if_no_backends_installed", kind.__call__)
    with mock.patch.object(kind, "__call__", call), mock.patch.dict(backends.backends, clear=True):
        yield


def time_job(job: Job, A: graphs.Matrix, G: nx.DiGraph, budget: float) -> Timing:
    """The answer is a dict, from the nodes asked about to what is needed to compare results."""
    function, fresh = getattr(nx, job.function), partial(graphs.uncached, G)
    if budget:
        gc.collect()  # or this job might pay for the garbage of the last
    if job.calls > 1:
        asked = graphs.random_pairs(A, job.calls)[:, : job.nodes].tolist()

        def answer_each(chunk: list[list[int]]) -> Iterator[Any]:
            return (exhausted(function, G, *nodes, *job.extra) for nodes in chunk)

        fresh()
        timing = loop(answer_each, asked, budget, repeats=1)
        return replace(
            timing, answer={tuple(asked[i]): digest(each) for i, each in timing.answer.items()}
        )
    if job.function.startswith("all_pairs"):
        pairs = list(map(tuple, graphs.random_pairs(A, LCA_PAIRS if budget else 1_000).tolist()))
        timing = fastest(lambda G: dict(function(G, pairs)), fresh)
        return replace(timing, answer={pair: timing.answer.get(pair) for pair in pairs})
    timing = fastest(partial(exhausted, function), fresh)
    return replace(timing, answer={"the graph": digest(timing.answer)})


def exhausted(function: Callable[..., Any], *arguments: Any) -> Any:
    result = function(*arguments)
    return list(result) if isinstance(result, Iterator) else result


def digest(result: Any) -> Any:
    if isinstance(result, nx.Graph):
        return {node: hash(frozenset(heads)) for node, heads in result.adjacency()}
    return round(result, 9) if isinstance(result, float) else result


def is_a_tie(job: Job, G: nx.DiGraph, pair: Any, found: Any) -> bool:
    """Whether `found` is a lowest common ancestor too, though NetworkX chose another."""
    if not job.function.endswith("lowest_common_ancestor"):
        return False
    common = set.intersection(*(nx.ancestors(G, node) | {node} for node in pair))
    return found in common and common.isdisjoint(G[found])


def reduction_memory(name: str, page: Page) -> None:
    A = graphs.load(name)
    timing, peak = in_fresh_process(reduce_graph, A)
    original, reduced = Reference(A), Reference(timing.answer)
    for source in graphs.random_sources(A, 20):
        confirm(len(original.search(source)) == len(reduced.search(source)), "reduction")
    page.note(f"In a new process, reducing {name} takes {duration(timing)}, loading included.")
    page.at_most(f"`transitive_reduction`, peak memory of the process ({name})", peak, 1e9, size)


def reduce_graph(A: graphs.Matrix) -> Timing:
    nxd.enable()
    timing = fastest(partial(nx.transitive_reduction, graphs.to_networkx(A)), budget=0)
    return replace(timing, answer=nx.to_scipy_sparse_array(timing.answer, range(A.shape[0])))
