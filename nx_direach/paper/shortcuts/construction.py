"""The D-shortcut: cover, hops along chains, sampling and linking.

Every edge added is a true reachability, so luck decides the diameter but never an answer.
"""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import chain

import numpy as np

from nx_direach.graph.adjacency import Adjacency, Array
from nx_direach.graph.digraph import Dag
from nx_direach.paper.shortcuts.edges import Edges, with_edges
from nx_direach.paper.shortcuts.flow_cover import flow_cover
from nx_direach.paper.shortcuts.greedy_cover import greedy_cover
from nx_direach.paper.shortcuts.hops import chain_hops, crossing_for, midpoint_hops
from nx_direach.paper.shortcuts.links import link_by_search
from nx_direach.paper.shortcuts.verification import is_within
from nx_direach.runtime.seeds import Seed, generator
from nx_direach.searches.breadth_first import PIECE_ROWS, search


@dataclass(frozen=True)
class Recipe:
    """How to build a shortcut, and in how much memory.

    `link` takes the paper's V', as a mask, and its P', and finds the links between them. Without
    it they are found by search. The caller who names a D gets a recipe that `follows_paper`.
    """

    cover: str
    seed: Seed
    max_memory: int
    verify: bool = False
    link: Callable[[Array, Adjacency], Iterator[Edges]] | None = None
    follows_paper: bool = True


def add_shortcut(dag: Dag, D: int, recipe: Recipe) -> Dag:
    """`dag`, which has a path longer than D, with a shortcut's edges after its own in each row."""
    own, link = dag.successors, recipe.link or partial(link_by_search, dag)
    if D == 1:
        return Dag(with_edges(own, _closure_edges(dag), recipe.max_memory))
    # A path may have `slack` vertices off the chains, and cross each chain in `crossing` hops.
    slack, crossing = D // 8, crossing_for(D // 8)

    def spare_hops(count: int) -> int:
        """What is left of D for the vertices off the chains, on a path that crosses them all."""
        return D - count * (crossing + 1)

    # To stop as soon as D is certain halves the time of the greedy cover.
    may_miss = None if recipe.follows_paper else spare_hops
    chains = cover_with_chains(dag, slack, recipe.cover, recipe.max_memory, may_miss)  # step 1
    hops = chain_hops(chains, crossing)  # step 2
    if D == 2:
        links = _on_to_midpoints(link(np.ones(dag.n, bool), chains), dag.n, chains, recipe)
        return Dag(with_edges(own, chain(hops, links), recipe.max_memory))
    # A shortest path can't be long if there are few chains for it to cross.
    is_certain = slack <= spare_hops(chains.n)
    probability, rng = math.log(dag.n) / D, generator(recipe.seed)
    while True:
        links = link(*_sample(dag.n, chains, probability, rng))  # steps 3 and 4
        shortened = Dag(with_edges(own, chain(hops, links), recipe.max_memory))
        # With everything sampled, one link, one crossing and the slack lead anywhere.
        if not recipe.verify or is_certain or probability >= 1:
            return shortened
        longest = chains.take(chains.degrees().argmax(0, keepdims=True)).indices
        if is_within(shortened, longest, crossing, D):
            return shortened
        probability *= 2


def cover_with_chains(
    dag: Dag, slack: int, cover: str, max_memory: int, may_miss: Callable[[int], int] | None = None
) -> Adjacency:
    slack = min(slack, dag.n)
    if cover == "flow":
        return flow_cover(dag, slack, max_memory)
    return greedy_cover(dag, slack, may_miss)


def _sample(
    n: int, chains: Adjacency, probability: float, rng: np.random.Generator
) -> tuple[Array, Adjacency]:
    """The paper's V' as a mask, and its P'."""
    is_chosen = rng.random(chains.n) < probability
    is_chosen[chains.degrees().argmax()] = True  # more paths meet the longest than any other
    return rng.random(n) < probability, chains.take(np.flatnonzero(is_chosen))


def _on_to_midpoints(
    links: Iterable[Edges], n: int, chains: Adjacency, recipe: Recipe
) -> Iterator[Edges]:
    """Each link, and more to the midpoints after its head, from which one hop is enough."""
    loops = Adjacency.singletons(np.arange(n))
    inward = with_edges(loops, midpoint_hops(chains, inward=True), recipe.max_memory)
    for tails, heads in links:
        onward = inward.take(heads)
        yield tails[onward.tails()], onward.indices


def _closure_edges(dag: Dag) -> Iterator[Edges]:
    done = 0
    while done < dag.n:
        sources = np.arange(done, min(done + PIECE_ROWS, dag.n), dtype=np.int32)
        found = search(dag, Adjacency.singletons(sources), cutoff=None, reverse=False)
        yield sources[found.tails()], found.indices
        done += found.n
