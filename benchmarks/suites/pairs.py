"""A million random pairs

Each time covers building the graph and its index from arrays, and answering every pair. We start
from a SciPy matrix, and PyReachability's indexes from its edge arrays. Each of those runs in a
forked process, for at most 4 s or one and a half times the best of them so far. One that has built
its index by then is scaled up from the pairs that it finished; one that has not is "stopped".
Every answer of every peer is compared with ours, and a sample with SciPy's.
"""

from collections.abc import Iterator
from functools import partial
from math import inf
from time import perf_counter
from typing import Any

import numpy as np

import nx_direach as nxd
from benchmarks import graphs
from benchmarks.processes import limited
from benchmarks.reference import Reference, confirm
from benchmarks.report import Page, duration, rounded, times
from benchmarks.timing import Timing, fastest

PEERS = ("PReaCH", "BFL", "OReach", "PLL")
LIMIT = 4
CHUNK = 25_000
OF_EACH_KIND = 100_000


def run(workload: graphs.Workload, page: Page) -> None:
    peers = PEERS if page.has("pyreachability") else ()
    small = graphs.random_dag(5_000, degree=3, span=500)
    nxd.has_paths(small, *graphs.random_pairs(small, 100_000).T)
    rows, kind_rows, gains = [], [], {}
    for name in workload.names:
        A = graphs.load(name)
        pairs = graphs.random_pairs(A, 1_000_000)
        ours = fastest(partial(nxd.has_paths, A, *pairs.T.copy()), budget=0.5)
        check_some(Reference(A), pairs, ours.answer)
        theirs: dict[str, Timing] = {}
        best = None
        for peer in peers:
            limit = min(LIMIT, 1.5 * theirs[best].seconds + 0.1) if best else LIMIT
            build, queries = time_peer(peer, A, pairs, ours.answer, limit)
            theirs[peer] = Timing(build + queries.seconds, sample=queries.sample)
            best = min(theirs, key=lambda peer: theirs[peer].seconds)
        rows.append({"graph": name, "ours": duration(ours)} | theirs)
        if best:
            gains[name] = (
                LIMIT if theirs[best].seconds == inf else theirs[best].seconds
            ) / ours.seconds
            rows[-1]["over the best"] = times(gains[name])
        kind_rows.append({"graph": name} | by_kind(A, pairs, ours.answer, best))
    page.table("Index and queries together", rows)
    note = (
        f"Nanoseconds per pair, for {OF_EACH_KIND:,} pairs with the index built. Where few random "
        "pairs have a path, the reachable ones are the ends of random walks."
    )
    page.table("Reachable and unreachable pairs", kind_rows, note)
    judged = {name: gains[name] for name in workload.pick(*graphs.REAL) if name in gains}
    page.speedups("`has_paths` over PyReachability's best", judged, 1, 1.5)


def check_some(reference: Reference, pairs: np.ndarray, found: np.ndarray) -> None:
    for tail in pairs[:8, 0]:
        asked = pairs[:, 0] == tail
        expected = np.isin(pairs[asked, 1], reference.search(tail))
        confirm(np.array_equal(found[asked], expected), f"pairs from {tail}")


def time_peer(
    peer: str, A: graphs.Matrix, pairs: np.ndarray, expected: np.ndarray, limit: float
) -> tuple[float, Timing]:
    """The times of the peer's build and of its queries."""
    import pyreachability
    import pyreachability.static

    tails, heads = A.nonzero()

    def steps() -> Iterator[Any]:
        started = perf_counter()
        index = getattr(pyreachability.static, peer)()
        index.build(pyreachability.Graph.from_edges(tails, heads, A.shape[0]))
        yield perf_counter() - started
        for start in range(0, len(pairs), CHUNK):
            started = perf_counter()
            found = index.query_batch(pairs[start : start + CHUNK])
            yield perf_counter() - started, found

    build, *chunks = limited(steps(), limit) or [inf]
    if not chunks:
        return build, Timing(inf)
    seconds, answers = zip(*chunks, strict=True)
    done = sum(map(len, answers))
    confirm(np.array_equal(np.concatenate(answers), expected[:done]), f"pairs, or {peer}'s are")
    sample = done if done < len(pairs) else None
    return build, Timing(sum(seconds) * len(pairs) / done, sample=sample)


def by_kind(
    A: graphs.Matrix, pairs: np.ndarray, found: np.ndarray, peer: str | None
) -> dict[str, str]:
    prepared, row = nxd.prepare(A), {"share reachable": f"{found.mean():.2%}"}
    nxd.has_paths(prepared, *pairs.T)
    for kind, truth in ("reachable", True), ("unreachable", False):
        some = pairs[found == truth][:OF_EACH_KIND]
        if truth and len(some) < OF_EACH_KIND:
            some = graphs.random_walks(A, OF_EACH_KIND, 8)[:, [0, -1]].copy()
        ours = fastest(partial(nxd.has_paths, prepared, *some.T.copy()), budget=0.1)
        confirm((ours.answer == truth).all(), f"{kind} pairs")
        row[f"{kind}: ours"] = rounded(ours.seconds / len(some) * 1e9)
        if peer:
            _, queries = time_peer(peer, A, some, ours.answer, LIMIT)
            row[f"{kind}: best peer"] = rounded(queries.seconds / len(some) * 1e9)
    return row
