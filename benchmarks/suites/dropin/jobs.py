"""Programs and small calls, as a script that imports only NetworkX at first, for any interpreter.

A program builds its graph, and returns the items of its loop and the work for one of them. That
returns a small digest of its answer.
"""

import io
import json
import random
import sys
from collections.abc import Callable, Sequence
from functools import partial
from itertools import product
from math import inf
from time import perf_counter
from typing import Any

import networkx as nx

Program = tuple[Sequence[Any], Callable[[Any], Any]]

rng = random.Random(0)


def steps(n: int, kind: type = nx.DiGraph, span: int = 80) -> nx.DiGraph:
    """A pipeline, in which each step needs one to three of the `span` before it."""
    names = [f"step.{i}" for i in range(n)]
    G = nx.empty_graph(names, kind)
    for i in range(1, n):
        needs = rng.choices(names[max(i - span, 0) : i], k=rng.randint(1, 3))
        G.add_edges_from((need, names[i], {"soft": rng.random() < 0.15}) for need in needs)
    return G


def terms(n: int) -> nx.MultiDiGraph:
    """An ontology, whose edges lead to broader terms and have their relation as the key."""
    G = nx.empty_graph([f"T:{i}" for i in range(n)], nx.MultiDiGraph)
    for i in range(1, n):
        for relation in ["is_a", "part_of"][: 1 + (rng.random() < 0.2)]:
            G.add_edge(f"T:{i}", f"T:{rng.randint(i // 8, i // 3)}", relation)
    return G


def hierarchy(n: int) -> nx.DiGraph:
    """The same terms, with plain edges that lead to narrower ones."""
    return nx.DiGraph((broader, term) for term, broader in terms(n).edges())


def batches(items: list[Any]) -> list[list[Any]]:
    """Work on one item is so short that reading the clock would show."""
    return [items[start : start + 100] for start in range(0, len(items), 100)]


def some(G: nx.Graph, count: int) -> list[Any]:
    return rng.choices(list(G), k=count)


def filtered_traversals() -> Program:
    """`bfs_edges` on a new filtered view for each node"""
    G = steps(2_500)

    def upstream(node: str) -> int:
        view = nx.subgraph_view(G, filter_edge=lambda u, v: not G.get_edge_data(u, v)["soft"])
        return len(list(nx.bfs_edges(view, node, reverse=True)))

    return some(G, 400), upstream


def one_relation() -> Program:
    """`ancestors` in a multigraph, filtered by key"""
    view = nx.subgraph_view(terms(6_000), filter_edge=lambda u, v, key: key == "is_a")
    return some(view, 800), lambda term: len(nx.ancestors(view, term))


def changing_graph() -> Program:
    """six `descendants` between changes to the graph"""
    G = steps(2_000)
    names = list(G)

    def search_and_link(places: list[int]) -> int:
        G.add_edge(names[min(places)], names[max(places)])
        return sum(len(nx.descendants(G, names[place])) for place in places)

    return [rng.sample(range(len(G)), 6) for _ in range(400)], search_and_link


def subclass() -> Program:
    """`ancestors` in a subclass with its own `add_edge`"""

    class Model(nx.DiGraph):
        def add_edge(self, cause: Any, effect: Any) -> None:
            super().add_edge(cause, effect, weight=None)

    G = steps(2_500, Model)
    return some(G, 2_000), lambda node: len(nx.ancestors(G, node))


def skewed_answers() -> Program:
    """`ancestors`, mostly empty and now and then huge"""
    n, core = 50_000, 800
    G = nx.empty_graph(n, nx.DiGraph)
    G.add_edges_from((v, u) for v in range(1, n) for u in rng.choices(range(min(v, core)), k=5))
    return some(G, 12_000), lambda package: len(nx.ancestors(G, package))


def cycle_check() -> Program:
    """`find_cycle` in a DAG with many roots"""
    G = steps(1_200)
    G.add_edges_from((f"input.{i}", step) for i, step in enumerate(some(G, 400)))

    def has_cycle(G: nx.DiGraph) -> bool:
        try:
            return bool(nx.find_cycle(G))
        except nx.NetworkXNoCycle:
            return False

    return [G], has_cycle


def dead_ends() -> Program:
    """`all_simple_paths` among dead ends"""
    G = steps(56, span=5)
    return list(G)[2:8], lambda end: sum(map(len, nx.all_simple_paths(G, "step.0", end)))


def no_dead_ends() -> Program:
    """`all_simple_paths` with no dead end"""
    G = nx.DiGraph((u, v) for v in range(17) for u in range(v))
    return [0, 1], lambda start: sum(map(len, nx.all_simple_paths(G, start, 16)))


def separations() -> Program:
    """`is_d_separator` on one DAG"""
    G = steps(1_500)
    tests = [rng.sample(list(G), 4) for _ in range(60)]
    return tests, lambda nodes: nx.is_d_separator(G, nodes[0], nodes[1], set(nodes[2:]))


def all_relatives() -> Program:
    """`descendants` and `ancestors` of each term"""
    G = hierarchy(30_000)

    def count(part: list[str]) -> int:
        return sum(len(nx.descendants(G, term)) + len(nx.ancestors(G, term)) for term in part)

    return batches(list(G)), count


def all_depths() -> Program:
    """`shortest_path_length` from the root to each term"""
    G = hierarchy(50_000)
    return batches(list(G)), lambda part: [nx.shortest_path_length(G, "T:0", v) for v in part]


def implied_terms() -> Program:
    """`has_path` among each record's terms"""
    G = hierarchy(20_000)
    records = [some(G, 25) for _ in range(150)]
    return records, lambda record: sum(nx.has_path(G, u, v) for u in record for v in record)


def edges_that_keep_a_dag() -> Program:
    """`has_path` in a small, growing DAG"""
    G = nx.empty_graph(40, nx.DiGraph)

    def grow(_: int) -> int:
        allowed = [(u, v) for u, v in product(G, G) if not nx.has_path(G, v, u)]
        G.add_edge(*rng.choice(allowed))
        return len(allowed)

    return range(60), grow


def repeated_closure() -> Program:
    """`transitive_closure_dag` of 1,000 terms"""
    return [hierarchy(1_000)] * 25, lambda G: len(nx.transitive_closure_dag(G).edges)


def build_orders() -> Program:
    """`topological_sort` of what each target needs, where most need a base package"""
    G = hierarchy(30_000).reverse()
    G.add_edges_from((package, f"T:{rng.randrange(3)}") for package in list(G)[10:])

    def first_to_build(target: str) -> str:
        needed = sorted(nx.descendants(G, target))
        return list(nx.topological_sort(G.subgraph([target, *needed])))[-1]

    return some(G, 100), first_to_build


def other_functions() -> Program:
    """only other functions, on graphs of twelve nodes"""

    def inspect(edges: Any) -> list[Any]:
        G = nx.DiGraph(edges)
        order = list(nx.topological_sort(G))
        return [order[-1], nx.is_weakly_connected(G), len(nx.dfs_predecessors(G, order[0]))]

    return [steps(12) for _ in range(100)] * 60, inspect


def dbt_lineage() -> Program:
    """dbt: `Graph.ancestors` and `Graph.descendants` of 200 models"""
    from dbt.graph import Graph

    project = Graph(steps(2_500))
    models = some(project.graph, 200)
    return models, lambda model: [len(project.ancestors(model)), len(project.descendants(model))]


def dbt_cycle_check() -> Program:
    """dbt: `Linker.find_cycles`, where one model in ten reads a source of its own"""
    from dbt.compilation import Linker

    models, linker = steps(2_500), Linker()
    for model in rng.sample(list(models), len(models) // 10):
        linker.dependency(model, f"source.{model}")
    for need, model in models.edges:
        linker.dependency(model, need)
    return [linker], Linker.find_cycles


def obonet_superterms() -> Program:
    """obonet: `nx.descendants` of each term that `read_obo` gives"""
    import obonet

    made, lines = terms(15_000), ["format-version: 1.2", "ontology: made"]
    for term in made:
        lines += "", "[Term]", f"id: {term}"
        for _, broader, relation in made.out_edges(term, keys=True):
            tag = "is_a:" if relation == "is_a" else f"relationship: {relation}"
            lines.append(f"{tag} {broader}")
    ontology = obonet.read_obo(io.StringIO("\n".join(lines)))
    return list(ontology), lambda term: len(nx.descendants(ontology, term))


def nxontology_similarity() -> Program:
    """nxontology: Lin's similarity of 20,000 pairs"""
    ontology = _nxontology()
    pairs = [some(ontology.graph, 2) for _ in range(20_000)]
    return pairs, lambda pair: ontology.similarity(*pair).lin


def nxontology_depth() -> Program:
    """nxontology: the depth of each term"""
    ontology = _nxontology()
    return list(ontology.graph), lambda term: ontology.node_info(term).depth


def _nxontology() -> Any:
    from nxontology import NXOntology

    ontology = NXOntology(hierarchy(15_000))
    ontology.freeze()
    return ontology


def time_program(mode: str, name: str, share: str, seconds: str) -> dict[str, Any]:
    """Run a share of the loop, or as much as fits in `seconds`. Time its first and last item."""
    items, work = globals()[name]()
    items = items[: max(round(len(items) * float(share)), 1)]
    cap = float(seconds)
    answers, first, started = [], inf, perf_counter()
    turn_on(mode)
    for item in items:
        answers.append(work(item))
        elapsed = perf_counter() - started
        first = min(first, elapsed)
        if elapsed > cap:
            break
    return {"seconds": [first, elapsed], "answers": answers, "items": len(items)}


def time_small_calls(mode: str, rounds: str) -> dict[str, float]:
    """The least time for one call of each kind. "direct" calls nx_direach's own functions."""
    ontology, small = terms(15_000), steps(10, span=3)
    asked = some(ontology, 300)
    turn_on(mode)
    own = __import__("nx_direach") if mode == "direct" else nx

    def on_a_small_graph(function: Callable[..., Any], _: Any) -> None:
        small.__networkx_cache__.clear()
        vars(small).pop("_direach_nodes", None)
        function(small)

    calls = {
        "`descendants` of a term": lambda term: own.descendants(ontology, term),
        "`has_path` between terms": lambda term: own.has_path(ontology, term, "T:2"),
    }
    if mode != "direct":
        calls["`bfs_edges` from a term"] = lambda term: list(nx.bfs_edges(ontology, term))
        for function in nx.is_directed_acyclic_graph, nx.transitive_reduction:
            calls[f"`{function.__name__}`, ten nodes"] = partial(on_a_small_graph, function)
    best = dict.fromkeys(calls, inf)
    for label in list(calls) * int(rounds):
        call, started = calls[label], perf_counter()
        for term in asked:
            call(term)
        best[label] = min(best[label], (perf_counter() - started) / len(asked))
    return best


def turn_on(mode: str) -> None:
    if mode in ("on", "unpatched"):
        __import__("nx_direach").enable(patch=mode == "on")
    elif mode == "rustworkx":
        nx.config.backend_priority.algos = ["rustworkx"]
        nx.config.warnings_to_ignore.add("cache")


if __name__ == "__main__":
    mode, job, *arguments = sys.argv[1:]
    print(json.dumps(globals()[job](mode, *arguments)))
