"""From a DiGraph to a dict of sets

The loop calls `nx.descendants` for each source, with no backend installed. The other columns are
speed-ups over it, for `multi_source_reachability(G, sources).to_dict()` under `nxd.` and `nx.`.
A first call has sources of its own, and is compared with the loop for those. Our code is already
loaded; the [main page](main.md#from-a-digraph-to-a-dict-of-sets) times a new process.
"""

import random
from collections.abc import Callable
from time import perf_counter
from typing import Any

import networkx as nx

import nx_direach as nxd
from benchmarks import graphs
from benchmarks.formats import duration, times
from benchmarks.reference import confirm
from benchmarks.report import Page
from benchmarks.suites.dropin.functions import no_backend

COUNTS = 1, 16, 256
LATER_CALLS, TURNS = 24, 3
# A loop that takes longer is scaled up, by the number of pairs, from the sources that it has done.
LOOP_SECONDS = 0.3
# Fewer calls, and one turn, are enough where each gives so many pairs.
MANY_PAIRS = 100_000


def run(workload: graphs.Workload, page: Page) -> None:
    rows, gains, excesses, prepared_gains = [], {}, {}, {}
    for name in workload.pick(*graphs.REAL):
        G = graphs.to_networkx(graphs.load(name), as_text=True)
        prepared = nxd.prepare(G)
        for count in COUNTS:
            spent, sample = measure(G, prepared, count)
            loop, first_loop, job = spent.pop("loop"), spent.pop("first loop"), f"{name}, {count}"
            row = {"graph": name, "sources": count, "the loop": "~" * sample + duration(loop)}
            for way, seconds in spent.items():
                row[way] = times((first_loop if way.endswith("first") else loop) / seconds)
            rows.append(row)
            if count >= 16:
                gains[job] = loop / spent["`nxd.`, later"]
                excesses[job] = spent["`nx.`, later"] / (loop + spent["`nx.`, prepared"])
            if count == 256:
                prepared_gains[name] = loop / spent["`nx.`, prepared"]
    page.section(__doc__, rows)
    page.speedups("`nxd.`, later, over the loop", gains, 1)
    worst = max(excesses, key=excesses.__getitem__)
    page.at_most(
        f"`nx.`, later, over the loop plus prepared (worst: {worst})", excesses[worst], 1.5
    )
    page.speedups("`nx.`, prepared, over the loop, 256 sources", prepared_gains, 1)


def measure(G: nx.DiGraph, prepared: nxd.ReachGraph, count: int) -> tuple[dict[str, float], bool]:
    """The mean seconds of a call for each way, and whether the loop's is from a sample."""
    nodes, rng = list(G), random.Random(count)
    draws = [rng.sample(nodes, count) for _ in range(LATER_CALLS + 1)]
    counts = [nxd.multi_source_reachability(prepared, draw).counts() for draw in draws]
    is_large = sum(sum(each.values()) for each in counts) > MANY_PAIRS * len(draws)
    first, *later = draws[: 2 if is_large else None]
    first_sizes = [counts[0][source] for source in first]
    sizes = [each[source] for each, draw in zip(counts[1:], later, strict=False) for source in draw]
    ways = {
        "`nxd.`": (nxd.multi_source_reachability, G),
        "`nx.`": (nx.multi_source_reachability, G),
        "`nx.`, prepared": (nx.multi_source_reachability, prepared),
    }
    turns = []
    for _ in range(1 if is_large else TURNS):
        seconds, done, _ = time_loop(G, [first])
        spent = {"first loop": seconds * sum(first_sizes) / sum(first_sizes[:done])}
        seconds, done, expected = time_loop(G, later)
        spent["loop"] = seconds * sum(sizes) / sum(sizes[:done]) / len(later)
        for way, (function, graph) in ways.items():
            graphs.uncached(G)
            at_first = time_calls(function, graph, [first])[0]
            afterwards, answer = time_calls(function, graph, later)
            confirm(all(answer[source] == expected[source] for source in expected), "sets")
            del answer
            if graph is G:
                spent |= {f"{way}, first": at_first, f"{way}, later": afterwards}
            else:
                spent[way] = afterwards
        turns.append(spent)
    return {way: min(turn[way] for turn in turns) for way in turns[0]}, done < len(sizes)


def time_calls(function: Callable[..., Any], G: Any, draws: list[list[str]]) -> tuple[float, Any]:
    """The mean seconds, and the first answer."""
    seconds, answers = 0.0, []
    for sources in draws:
        started = perf_counter()
        answer = function(G, sources).to_dict()
        seconds += perf_counter() - started
        answers = answers or [answer]
        del answer
    return seconds / len(draws), answers[0]


def time_loop(G: nx.DiGraph, draws: list[list[str]]) -> tuple[float, int, dict[str, set[str]]]:
    """The seconds, how many sources were done in them, and the sets of the first draw."""
    seconds, done, answers = 0.0, 0, []
    with no_backend():
        for sources in draws:
            answer, started = {}, perf_counter()
            for source in sources:
                answer[source] = nx.descendants(G, source) | {source}
                if len(answer[source]) > 1000 and perf_counter() - started > LOOP_SECONDS:
                    break
            seconds, done = seconds + perf_counter() - started, done + len(answer)
            answers = answers or [answer]
            if seconds > LOOP_SECONDS:
                break
    return seconds, done, answers[0]
