"""The main job: what 1,024 random sources reach

Each peer loops over the sources on a graph that is already in its own format: NetworkX's and
rustworkx's `descendants`, SciPy's `breadth_first_order` on float64 CSR, and the faster of igraph's
`subcomponent` and `neighborhood`. A loop that outlasts 0.4 s is scaled up from the sources that it
finished, by the number of pairs where answers are dense. We run `auto`, which computes the whole
answer as packed bits or sparse rows. A prepared graph has served one query and keeps its
condensation, but no answer; the other two starts keep nothing. Nodes are the integers from 0.
"""

import math
import tracemalloc
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import networkx as nx
import numpy as np

import nx_direach as nxd
from benchmarks import graphs
from benchmarks.reference import Reference, check_rows, confirm
from benchmarks.report import Page, duration, rounded, size, times
from benchmarks.timing import Timing, fastest, loop

PREPARED, MATRIX, DIGRAPH = "from a prepared graph", "from a matrix", "from a DiGraph"


def igraph_loops(A: graphs.Matrix) -> Iterator[Callable[..., Any]]:
    import igraph

    graph = igraph.Graph(A.shape[0], np.transpose(A.nonzero()), directed=True)
    yield partial(map, partial(graph.subcomponent, mode="out"))
    yield partial(graph.neighborhood, order=A.shape[0], mode="out")


def rustworkx_loops(A: graphs.Matrix) -> Iterator[Callable[..., Any]]:
    import rustworkx

    yield partial(map, partial(rustworkx.descendants, graphs.to_rustworkx(A)))


OPTIONAL_PEERS = {"igraph": igraph_loops, "rustworkx": rustworkx_loops}


def run(workload: graphs.Workload, page: Page) -> None:
    peers = [peer for peer in OPTIONAL_PEERS if page.has(peer)]
    ours, theirs, stages, sizes = {}, {}, [], {}
    for name in workload.names:
        ours[name], theirs[name], stage, sizes[name] = measure(name, peers)
        stages.append({"graph": name} | stage)

    gains: dict[str, dict[str, float]] = defaultdict(dict)
    for name, peer in theirs.items():
        best = min(peer.values(), key=lambda timing: timing.seconds)
        for start, rival in (PREPARED, best), (MATRIX, peer["SciPy"]), (DIGRAPH, peer["NetworkX"]):
            gains[start][name] = rival.seconds / ours[name][start].seconds

    dense, sparse = workload.pick(*graphs.DENSE_ANSWER), workload.pick(*graphs.SPARSE_ANSWER)
    marks = {
        name: {f"nx-direach {start}": timing.seconds for start, timing in ours[name].items()}
        | {peer: timing.seconds for peer, timing in theirs[name].items()}
        for name in dense + sparse or workload.names
    }
    page.chart("headline", "The times of nx-direach and its peers on each graph", marks)
    page.table("The peers", [{"graph": name} | theirs[name] for name in theirs])
    page.table(
        "nx-direach",
        [
            {"graph": name}
            | {start: f"{duration(t)}, {times(gains[start][name])}" for start, t in row.items()}
            for name, row in ours.items()
        ],
        "The speed-ups are over the fastest peer, SciPy and NetworkX in turn. Below 1x is a loss.",
    )
    page.table("Stages", stages, "`auto` leaves out the condensation where it would not pay.")
    for start, rival, each, mean, each_sparse in (
        (PREPARED, "the fastest peer", 60, 500, 2),
        (MATRIX, "SciPy", 5, 25, 1),
        (DIGRAPH, "NetworkX", 50, None, None),
    ):
        what = f"answers {start}, over {rival}"
        page.speedups(f"Dense {what}", {name: gains[start][name] for name in dense}, each, mean)
        if each_sparse:
            page.speedups(f"Sparse {what}", {n: gains[start][n] for n in sparse}, each_sparse)
    report_sizes(sizes, dense, sparse, page)
    report_rounds(workload.pick(*graphs.DEEP), page)


def measure(name: str, peers: list[str]) -> tuple[dict[str, Any], ...]:
    """Our times from each start, the peers' times, our stages, and the sizes of the answer."""
    A = graphs.load(name)
    sources, reference, prepared = graphs.random_sources(A), Reference(A), nxd.prepare(A)
    query = partial(nxd.multi_source_reachability, sources=sources)
    result = query(prepared)
    counts = result.counts()
    weights = None if graphs.has_sparse_answers(name) else list(counts.values())
    ours = {PREPARED: fastest(partial(query, prepared)), MATRIX: fastest(partial(query, A))}
    scipy = reference.time_loop(sources, weights)
    stages = {
        "method": result.plan.method,
        "matrix conversion": fastest(partial(nxd.prepare, A), budget=0.05),
        "condensation": fastest(lambda g: g.digraph.condensation, partial(nxd.prepare, A), 0.1),
        "query": ours[PREPARED],
        "`to_scipy`": time_export(partial(query, prepared), scipy.answer),
    }

    G = graphs.to_networkx(A)
    fresh = partial(graphs.uncached, G)
    ours[DIGRAPH] = fastest(partial(nx.multi_source_reachability, sources=sources), fresh)
    stages["DiGraph conversion"] = fastest(nxd.prepare, fresh)
    networkx = loop(partial(map, partial(nx.descendants, G)), sources, weights=weights)
    theirs = {"NetworkX": networkx, "SciPy": scipy}
    for peer in peers:
        forms = [loop(form, sources, weights=weights) for form in OPTIONAL_PEERS[peer](A)]
        theirs[peer] = min(forms, key=lambda timing: timing.seconds)

    for timing in theirs.values():
        check_rows(result, sources, timing.answer)
    for start, timing in ours.items():
        confirm(timing.answer.counts() == counts, f"counts {start}")
    sizes = {
        "nodes": A.shape[0],
        "edges": A.nnz,
        "components": prepared.digraph.condensation.dag.n,
        "sources": len(sources),
        "pairs": sum(counts.values()),
        "bytes": bytes_held(partial(query, prepared)),
    }
    return *({k: _dropped(v) for k, v in row.items()} for row in (ours, theirs, stages)), sizes


def _dropped(value: Any) -> Any:
    return Timing(value.seconds, sample=value.sample) if isinstance(value, Timing) else value


def time_export(query: Callable[[], Any], searches: dict[int, np.ndarray]) -> Timing:
    export = fastest(lambda result: result.to_scipy(), query)
    indptr, indices = export.answer.indptr, export.answer.indices
    for row, nodes in searches.items():
        confirm(np.array_equal(indices[indptr[row] : indptr[row + 1]], np.sort(nodes)), "export")
    return Timing(export.seconds)


def bytes_held(query: Callable[[], Any]) -> int:
    tracemalloc.start()
    result = query()
    before, _ = tracemalloc.get_traced_memory()
    del result
    after, _ = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return before - after


def report_sizes(sizes: dict[str, Any], dense: list[str], sparse: list[str], page: Page) -> None:
    bits = {n: 8 * s["bytes"] / s["sources"] / s["components"] for n, s in sizes.items()}
    per_pair = {name: row["bytes"] / row["pairs"] for name, row in sizes.items()}
    rows = [
        {"graph": name, **row, "bytes": size(row["bytes"])}
        | {"bits per source and component": rounded(bits[name])}
        | {"bytes per pair": rounded(per_pair[name])}
        for name, row in sizes.items()
    ]
    note = "The bytes are those that dropping the result frees, as `tracemalloc` counts them."
    page.table("Size of the result", rows, note)
    if dense:
        most = max(bits[name] for name in dense)
        page.at_most("Dense result, bits per source and component (highest)", most, 1.1, rounded)
    if sparse:
        most = max(per_pair[name] for name in sparse)
        page.at_most("Sparse result, bytes per pair (highest)", most, 32, rounded)


def report_rounds(names: list[str], page: Page) -> None:
    rows, ratios = [], {}
    for name in names:
        A = graphs.load(name)
        sources, D = graphs.random_sources(A), math.isqrt(A.shape[0])
        query = partial(nxd.multi_source_reachability, nxd.prepare(A), sources)
        plain, short = query(method="products"), query(method="shortcut", diameter=D, seed=0)
        check_rows(short, sources, {0: Reference(A).search(sources[0])})
        confirm(plain.counts() == short.counts(), "counts by products")
        ratios[name] = plain.plan.products / short.plan.products
        rounds = {"`products`": plain.plan.products, "`shortcut`": short.plan.products}
        rows.append({"graph": name, "D": D, "shortcut edges": short.plan.shortcut_edges} | rounds)
    page.table("Rounds of products, at D = sqrt(n)", rows)
    page.speedups("Rounds of `products` over those of `shortcut`", ratios, 10)
