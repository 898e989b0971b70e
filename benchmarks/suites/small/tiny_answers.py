"""A tiny answer on a small and a large graph

The mean of later calls on a taxonomy, in which each term has five narrower ones. A call names two
terms, which each have five below them. On the *edited* `DiGraph`, an `add_edge` comes before each
call and is timed with it.
"""

import random
from collections.abc import Callable
from functools import partial
from time import perf_counter
from typing import Any

import networkx as nx

import nx_direach as nxd
from benchmarks.formats import duration, times
from benchmarks.graphs import Workload
from benchmarks.reference import confirm
from benchmarks.report import Page

SIZES = 2_000, 400_000
CALLS, TURNS = 100, 5
PAPER, PAIR, LOWEST = (
    "`nx.multi_source_reachability`, dict",
    "`has_paths`",
    "`lowest_common_ancestors`",
)
# Each takes the graph, two terms, and a term below the first.
QUERIES: dict[str, Callable[[Any, str, str, str], Any]] = {
    PAPER: lambda G, u, v, _: nx.multi_source_reachability(G, [u, v]).to_dict(),
    "`multi_source_reachability`, dict": lambda G, u, v, _: nxd.multi_source_reachability(
        G, [u, v]
    ).to_dict(),
    "`multi_source_reachability`, Arrow": lambda G, u, v, _: nxd.multi_source_reachability(
        G, [u, v]
    ).to_arrow(),
    "`nx.path_reachability`, dict": lambda G, u, v, _: nx.path_reachability(G, [[u, v]])[0].copy(),
    "`path_reachability`, dict": lambda G, u, v, _: nxd.path_reachability(G, [[u, v]])[0].copy(),
    "`multi_source_distances`, dict": lambda G, u, v, _: nxd.multi_source_distances(
        G, [u, v]
    ).to_dict(),
    "`multi_source_distances`, Arrow": lambda G, u, v, _: nxd.multi_source_distances(
        G, [u, v]
    ).to_arrow(),
    "`levels`, dict": lambda G, u, v, _: nxd.levels(G, [u, v]).to_dict(),
    "`reachable_from`": lambda G, u, v, _: nxd.reachable_from(G, [u, v]),
    PAIR: lambda G, u, _, below: nxd.has_paths(G, [u], [below]).tolist(),
    "`find_paths`": lambda G, u, _, below: nxd.find_paths(G, [u], [below]),
    "`lowest_among`": lambda G, u, v, below: nxd.lowest_among(G, [u, below]),
    LOWEST: lambda G, u, v, _: nxd.lowest_common_ancestors(G, [u, v]),
}


def run(workload: Workload, page: Page) -> None:
    sizes = (SIZES[0], 20_000) if workload.quick else SIZES
    graphs = {}
    for n in sizes:
        G = nx.DiGraph()
        names = [f"term {v}" for v in range(n)]
        G.add_edges_from((names[(v - 1) // 5], names[v]) for v in range(1, n))
        graphs["DiGraph", n], graphs["edited", n], graphs["prepared", n] = (
            G,
            G.copy(),
            nxd.prepare(G),
        )
    has_arrow = page.has("pyarrow")
    spent = {
        name: measure(ask, graphs)
        for name, ask in QUERIES.items()
        if has_arrow or "Arrow" not in name
    }
    rows = [
        {"query": name}
        | {f"{kind}, {n:,}": duration(each) for (kind, n), each in sorted(row.items())}
        for name, row in spent.items()
    ]
    page.section(__doc__, rows)
    for kind in "DiGraph", "edited", "prepared":
        growth = {name: row[kind, sizes[1]] / row[kind, sizes[0]] for name, row in spent.items()}
        worst = max(growth, key=growth.__getitem__)
        page.at_most(f"Growth, {kind} (worst: {worst})", growth[worst], 2)
    ratio = max(spent[LOWEST]["prepared", n] / spent[PAIR]["prepared", n] for n in sizes)
    page.at_most("Lowest common ancestors over `has_paths`, prepared", ratio, 1.5, times)


def measure(ask: Callable[..., Any], graphs: dict[tuple[str, int], Any]) -> dict[Any, float]:
    """The best mean of several turns, so that a slow spell strikes every graph."""
    best, answers = dict.fromkeys(graphs, float("inf")), {}
    for turn in range(TURNS):
        for (kind, n), G in graphs.items():
            first, *later = draws(n, turn)
            call = partial(after_an_edit, ask, G) if kind == "edited" else partial(ask, G)
            call(*first)
            started = perf_counter()
            answers[kind, n] = [call(*terms) for terms in later]
            best[kind, n] = min(best[kind, n], (perf_counter() - started) / len(later))
    confirm(all(answers[kind, n] == answers["prepared", n] for kind, n in graphs), "tiny answer")
    return best


def after_an_edit(ask: Callable[..., Any], G: nx.DiGraph, u: str, v: str, below: str) -> Any:
    G.add_edge(u, below, seen=True)
    return ask(G, u, v, below)


def draws(n: int, seed: int) -> list[tuple[str, str, str]]:
    rng, above_leaves = random.Random(seed), range(n // 25 + 1, n // 5 - 1)
    pairs = [rng.sample(above_leaves, 2) for _ in range(CALLS + 1)]
    return [(f"term {u}", f"term {v}", f"term {5 * u + 1}") for u, v in pairs]
