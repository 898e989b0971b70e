"""The D-shortcut: cover, hops along chains, sampling and linking.

Every edge added is a true reachability, so luck decides the diameter but never an answer.
"""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import chain

import numpy as np

from nx_direach import theory
from nx_direach.graph.adjacency import Adjacency
from nx_direach.graph.digraph import Dag
from nx_direach.kernels.diameter import hop_diameter
from nx_direach.kernels.search import PIECE_ROWS, search
from nx_direach.shortcuts.edges import Edges, with_edges
from nx_direach.shortcuts.flow_cover import flow_cover
from nx_direach.shortcuts.greedy_cover import greedy_cover
from nx_direach.shortcuts.hops import chain_hops, midpoint_hops
from nx_direach.shortcuts.links import link_by_products, link_by_search

COVERS = ("greedy", "flow")

_MAX_STRIDE = 8


@dataclass(frozen=True)
class Recipe:
    """How to build a shortcut, and with what resources."""

    diameter: int
    depth: int
    cover: str
    threads: int
    max_memory: int


def add_shortcut(dag: Dag, recipe: Recipe, rng: np.random.Generator, verify: bool = False) -> Dag:
    """`dag` with a shortcut's edges after its own in each row."""
    D = recipe.diameter
    if dag.depth <= D:
        return dag
    if D == 1:
        return _with_edges(dag, _closure_edges(dag), recipe)
    slack, stride = D // 8, max(1, min(D // 16, _MAX_STRIDE))
    chains = cover_with_chains(dag, slack, recipe.cover, recipe.max_memory)
    hops = chain_hops(chains, stride)
    if D == 2:
        return _with_edges(dag, chain(hops, _two_hop_links(dag, chains, recipe, rng)), recipe)
    # A shortest path can't be long if there are few chains for it to cross.
    is_certain = slack + chains.n * (2 * stride + 1) <= D
    probability = math.log(dag.n) / D
    while True:
        links = _sampled_links(dag, chains, probability, recipe, rng)
        augmented = _with_edges(dag, chain(hops, links), recipe)
        # With everything sampled, one link, one crossing and the slack lead anywhere.
        if not verify or is_certain or probability >= 1:
            return augmented
        if hop_diameter(augmented, D, recipe.threads) <= D:
            return augmented
        probability *= 2


def cover_with_chains(dag: Dag, slack: int, cover: str, max_memory: int) -> Adjacency:
    slack = min(slack, dag.n)
    return flow_cover(dag, slack, max_memory) if cover == "flow" else greedy_cover(dag, slack)


def _sampled_links(
    dag: Dag, chains: Adjacency, probability: float, recipe: Recipe, rng: np.random.Generator
) -> Iterator[Edges]:
    """The step that Algorithm 2 does by recursion, with the sampled chains as its sources."""
    is_sampled = rng.random(dag.n) < probability
    is_chosen = rng.random(chains.n) < probability
    is_chosen[chains.degrees().argmax()] = True  # more paths meet the longest than any other
    chosen = chains.take(np.flatnonzero(is_chosen))
    if recipe.depth == 0:
        return link_by_search(dag, is_sampled, chosen)
    inner = replace(
        recipe, depth=recipe.depth - 1, diameter=inner_diameter(dag.n, chosen.n, recipe.depth - 1)
    )
    return link_by_products(add_shortcut(dag, inner, rng), is_sampled, chosen, recipe.threads)


def inner_diameter(n: int, paths: int, depth: int) -> int:
    """D' for a recursive call at `depth` on that many paths.

    This is the recurrence for general graphs. The one for sparse graphs still prices a product
    at n^omega, so it would ask for D' near 1: the whole closure.
    """
    return max(1, round(n ** theory.diameter_exponent(math.log(paths, n), depth=depth)))


def _two_hop_links(
    dag: Dag, chains: Adjacency, recipe: Recipe, rng: np.random.Generator
) -> Iterator[Edges]:
    """Link each vertex to each chain, and on to the midpoints, from which one hop is enough."""
    edgeless = Dag(Adjacency(np.zeros(dag.n + 1, np.int64), np.empty(0, np.int32)))
    inward = _with_edges(edgeless, midpoint_hops(chains, 1, inward=True), recipe).successors
    for tails, heads in _sampled_links(dag, chains, 1.0, recipe, rng):
        yield tails, heads
        onward = inward.take(heads)
        yield tails[onward.tails()], onward.indices


def _closure_edges(dag: Dag) -> Iterator[Edges]:
    done = 0
    while done < dag.n:
        sources = np.arange(done, min(done + PIECE_ROWS, dag.n), dtype=np.int32)
        found = search(dag, Adjacency.singletons(sources), cutoff=None, reverse=False)
        yield sources[found.tails()], found.indices
        done += found.n


def _with_edges(dag: Dag, edges: Iterable[Edges], recipe: Recipe) -> Dag:
    return Dag(with_edges(dag.successors, edges, recipe.max_memory))
