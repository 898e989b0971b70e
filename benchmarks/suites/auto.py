"""How well `auto` chooses

`auto` and every named method answer the same query, for 1 to 16,384 sources (or all nodes, if
fewer), without a cutoff and with a cutoff of 3, which only `bfs` and `products` can run. A cold
graph is newly converted and keeps nothing; a prepared one keeps its condensation and shortcut.
Each named method is first tried in a forked process, and marked "stopped" if it takes 40 ms more
than 1.5 times the best so far, or is refused for lack of memory. A query is judged if its best
time is over a millisecond. Long queries are noisy, so before a miss counts, both sides run twice
more.
"""

import itertools
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import nx_direach as nxd
from benchmarks import graphs
from benchmarks.formats import duration, times
from benchmarks.reference import Reference, check_sizes, sizes_of_some
from benchmarks.report import Page
from benchmarks.timing import CUTOFF_METHODS, METHODS, race

GOAL = 1.5


def run(workload: graphs.Workload, page: Page) -> None:
    counts = (1, 1_024) if workload.quick else (1, 16, 1_024, 16_384)
    results = {name: list(measure(name, counts)) for name in workload.names}
    judged = [
        (ratio, name, row)
        for name, rows in results.items()
        for ratio, row in rows
        if ratio is not None
    ]
    misses = [{"graph": name} | row for ratio, name, row in judged if ratio > GOAL]
    page.note(f"`auto` is within {GOAL}x in {len(judged) - len(misses)} of {len(judged)} queries.")
    page.table("Where it is not", misses)
    for name, rows in results.items():
        page.table(name, [row for _, row in rows])
    for start, cutoff in itertools.product(("cold", "prepared"), ("none", 3)):
        group = [
            each for each in judged if (each[2]["start"], each[2]["cutoff"]) == (start, cutoff)
        ]
        if group:
            ratio, name, row = max(group, key=lambda each: each[0])
            worst = f"highest of {len(group)}: {name}, {row['sources']:,} sources"
            what = f"`auto` over the best method, {start}, cutoff {cutoff} ({worst})"
            page.at_most(what, ratio, GOAL)


def measure(name: str, counts: tuple[int, ...]) -> Iterator[tuple[float | None, dict[str, Any]]]:
    A = graphs.load(name)
    reference, prepared = Reference(A), nxd.prepare(A)
    for method in "sweep", "products", "shortcut":
        nxd.multi_source_reachability(prepared, 0, method=method, seed=0)
    starts = {"cold": partial(nxd.prepare, A), "prepared": lambda: prepared}
    counts = tuple(dict.fromkeys(min(count, A.shape[0]) for count in counts))
    for cutoff, count in itertools.product((None, 3), counts):
        sources = graphs.random_sources(A, count)
        query = partial(nxd.multi_source_reachability, sources=sources, cutoff=cutoff, seed=0)
        check = partial(check_sizes, sizes=sizes_of_some(reference, sources, cutoff))
        methods = CUTOFF_METHODS if cutoff else METHODS
        for start, setup in starts.items():
            choice = query(setup()).plan.method
            seconds = time_methods(partial(race, query, setup, check=check), methods, choice)
            best = min(seconds[method] for method in methods)
            ratio = seconds["auto"] / best if best > 1e-3 else None
            row = {"start": start, "cutoff": cutoff or "none", "sources": count, "choice": choice}
            row["over the best"] = times(ratio) if ratio else "not judged"
            yield ratio, row | {f"`{method}`": duration(time) for method, time in seconds.items()}


def time_methods(
    compare: Callable[..., dict[str, float]], methods: tuple[str, ...], choice: str
) -> dict[str, float]:
    order = ["auto", *sorted(methods, key=lambda method: method != choice)]
    seconds = compare(order, hopeful=order[:2])
    for _ in range(2):
        leaders = [min(methods, key=seconds.__getitem__), "auto"]
        if seconds["auto"] > GOAL * seconds[leaders[0]]:
            again = compare(leaders, hopeful=leaders)
            seconds |= {method: min(seconds[method], again[method]) for method in leaders}
    return {method: seconds[method] for method in ("auto", *methods)}
