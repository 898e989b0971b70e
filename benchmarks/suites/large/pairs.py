"""A million random pairs

`has_paths` from a SciPy matrix, and PyReachability's indexes from arrays, each building its graph
and index. A peer is stopped after 4 s, or about 1.5 times the best peer's time.
"""

from collections.abc import Callable, Iterator
from functools import partial
from math import inf
from time import perf_counter
from typing import Any

import numpy as np

import nx_direach as nxd
from benchmarks import graphs
from benchmarks.formats import duration, rounded, times
from benchmarks.processes import limited
from benchmarks.reference import Reference, confirm
from benchmarks.report import Page
from benchmarks.timing import Timing, fastest

PEERS = ("PReaCH", "BFL", "OReach", "PLL")
LIMIT = 4
CHUNK = 25_000
OF_EACH_KIND = 100_000


def run(workload: graphs.Workload, page: Page) -> None:
    has_peers = page.has("pyreachability")
    small = graphs.random_dag(5_000, degree=3, span=500)
    nxd.has_paths(small, *graphs.random_pairs(small, 100_000).T)
    rows, kind_rows, gains = [], [], {}
    for name in workload.pick(*graphs.REAL):
        A = graphs.load(name)
        pairs = graphs.random_pairs(A, 1_000_000)
        ours = fastest(partial(nxd.has_paths, A, *pairs.T.copy()))
        check_some(Reference(A), pairs, ours.answer)
        row, index = {"graph": name, "ours": duration(ours)}, None
        if has_peers:
            theirs, index = time_peers(A, pairs, ours.answer)
            # A peer that was stopped at the limit may have been about to finish.
            gains[name] = min(LIMIT, *(each.seconds for each in theirs.values())) / ours.seconds
            row |= theirs | {"over the best": times(gains[name])}
        rows.append(row)
        kind_rows.append({"graph": name} | by_kind(A, pairs, ours.answer, index))
    page.section(__doc__, rows)
    note = (
        "Nanoseconds a pair with the index built: ours, and the best peer's. Where few random "
        "pairs have a path, the reachable ones are the ends of random walks."
    )
    page.table("Reachable and unreachable pairs", kind_rows, note)
    page.speedups("`has_paths` over PyReachability's best", gains, 1, 1.5)


def check_some(reference: Reference, pairs: np.ndarray, found: np.ndarray) -> None:
    for tail in pairs[:8, 0]:
        asked = pairs[:, 0] == tail
        expected = np.isin(pairs[asked, 1], reference.search(tail))
        confirm(np.array_equal(found[asked], expected), f"pairs from {tail}")


def time_peers(
    A: graphs.Matrix, pairs: np.ndarray, found: np.ndarray
) -> tuple[dict[str, Timing], Any]:
    """Each peer's time, and the index of the best if it is within the limit."""
    import pyreachability
    import pyreachability.static

    tails, heads = A.nonzero()

    def build(peer: str) -> Any:
        index = getattr(pyreachability.static, peer)()
        index.build(pyreachability.Graph.from_edges(tails, heads, A.shape[0]))
        return index

    def whole_job(peer: str) -> Any:
        index = build(peer)
        index.query_batch(pairs)
        return index

    theirs, limit = {}, LIMIT
    for peer in PEERS:
        theirs[peer] = trial(partial(build, peer), pairs, found, limit)
        limit = min(limit, 1.5 * theirs[peer].seconds + 0.1)
    best = min(theirs, key=lambda peer: theirs[peer].seconds)
    if theirs[best].seconds > LIMIT:
        return theirs, None
    again = fastest(partial(whole_job, best))
    return theirs | {best: Timing(min(again.seconds, theirs[best].seconds))}, again.answer


def trial(build: Callable[[], Any], pairs: np.ndarray, found: np.ndarray, limit: float) -> Timing:
    def steps() -> Iterator[Any]:
        started = perf_counter()
        index = build()
        yield perf_counter() - started
        for start in range(0, len(pairs), CHUNK):
            started = perf_counter()
            answers = index.query_batch(pairs[start : start + CHUNK])
            yield perf_counter() - started, answers

    building, *chunks = limited(steps(), limit) or [inf]
    if not chunks:
        return Timing(inf)
    seconds, answers = zip(*chunks, strict=True)
    done = sum(map(len, answers))
    confirm(np.array_equal(np.concatenate(answers), found[:done]), "pairs, or the peer's are")
    sample = done if done < len(pairs) else None
    return Timing(building + sum(seconds) * len(pairs) / done, sample=sample)


def by_kind(A: graphs.Matrix, pairs: np.ndarray, found: np.ndarray, index: Any) -> dict[str, str]:
    prepared, row = nxd.prepare(A), {"share reachable": f"{found.mean():.2%}"}
    nxd.has_paths(prepared, *pairs.T)
    for kind, truth in ("reachable", True), ("unreachable", False):
        some = pairs[found == truth][:OF_EACH_KIND]
        if truth and len(some) < OF_EACH_KIND:
            some = graphs.random_walks(A, OF_EACH_KIND, 8)[:, [0, -1]].copy()
        calls = [partial(nxd.has_paths, prepared, *some.T.copy())]
        if index is not None:
            calls.append(partial(index.query_batch, some))
        each = []
        for call in calls:
            call()  # these pairs may need a kernel that no others did
            timing = fastest(call, budget=0.05)
            confirm((timing.answer == truth).all(), f"{kind} pairs")
            each.append(rounded(timing.seconds / len(some) * 1e9))
        row[kind] = ", ".join(each)
    return row
