"""How many distinct values each id reaches.

A value that only one component holds can't be met twice, so those values are a sum of ones. Each
other value is one search, backwards from all its holders, and counts wherever that arrives.
Where all values differ, the sum is three to thirteen times as fast as those searches.
A forest needs no search at all: see `distinct_in_trees`.
"""

import threading
from dataclasses import replace

import numpy as np

from nx_direach.algorithms.counting import reach_sums
from nx_direach.algorithms.distinct_in_trees import tree_weights
from nx_direach.blocks.block import GroupedBlock
from nx_direach.blocks.options import Options
from nx_direach.graph.adjacency import Adjacency, Array, as_ids, check_node_count, offsets
from nx_direach.graph.digraph import Dag, Digraph
from nx_direach.planner.driver import visit_blocks
from nx_direach.runtime.progress import Advance, progress_bar


def distinct_counts(
    graph: Digraph, ids: Array, codes: Array, include_source: bool, options: Options, progress: bool
) -> Array:
    """For each id, the number of distinct ``codes[i]`` over every ``ids[i]`` that it reaches."""
    dag, component_of = graph.condensation.dag, graph.condensation.components.group_of
    # A holding is a value in a component. They are in order of value.
    keys = codes.astype(np.int64) << 32 | component_of[ids]
    holdings, holding_of = np.unique(keys, return_inverse=True)
    values, holders = holdings >> 32, as_ids(holdings & 0xFFFFFFFF)
    is_auto = options.method == "auto"
    if is_auto and (found := tree_weights(dag, values, holders, options.reverse)):
        weights, is_also_below = found
        with progress_bar(progress, dag.n) as advance:
            counts = reach_sums(dag, weights[None], options, advance)[0]
    else:
        counts, is_also_below = _by_searches(
            dag, values, holders, include_source, options, progress
        )
    if include_source:
        return counts[component_of]

    # An id loses a value if no other id of its component, and none below, holds that too.
    holder = np.empty(len(holders), np.int32)
    holder[holding_of] = ids
    is_lost = ~is_also_below
    is_lost[holding_of[holder[holding_of] != ids]] = False
    return counts[component_of] - np.bincount(holder[is_lost], minlength=graph.n)


def _by_searches(
    dag: Dag, values: Array, holders: Array, include_source: bool, options: Options, progress: bool
) -> tuple[Array, Array]:
    """Each vertex's count; and without `include_source`, whether each holder reaches another."""
    spread = np.bincount(values)
    is_shared = spread[values] > 1
    seeds = Adjacency(offsets(spread[spread > 1]), holders[is_shared])
    is_also_below = np.zeros(len(holders), bool)
    with progress_bar(progress, dag.n + seeds.n) as advance:
        ones = np.bincount(holders[~is_shared], minlength=dag.n).astype(np.int64, copy=False)
        if ones.any():
            counts = reach_sums(dag, ones[None], options, advance)[0]
        else:
            counts = ones
            advance(dag.n)
        if include_source:
            return counts + _arrivals(dag, seeds, None, options, advance)[0], is_also_below
        # A search that has come from another holder passes a component's far half first.
        near, far = (1, 0) if options.reverse else (0, 1)
        starts, ends = (2 * seeds.indices + half for half in (near, far))
        halves = _halved(dag), Adjacency(seeds.indptr, starts), ends
        arrivals, is_also_below[is_shared] = _arrivals(*halves, options, advance)
    return counts + arrivals[near::2], is_also_below


def _arrivals(
    dag: Dag, seeds: Adjacency, ends: Array | None, options: Options, advance: Advance
) -> tuple[Array, Array]:
    """How many backward searches reach each vertex; and whether each seed's reaches its end."""
    counts, lock = np.zeros(dag.n, np.int64), threading.Lock()
    arrives = np.zeros(seeds.m, bool)

    def visit(first_row: int, block: GroupedBlock) -> None:
        if ends is not None:
            rows = seeds.rows(first_row, first_row + block.size)
            part = slice(seeds.indptr[first_row], seeds.indptr[first_row + block.size])
            arrives[part] = block.lookup(rows.tails(), ends[part])
        found = block.column_counts()
        with lock:
            np.add(counts, found, out=counts)

    visit_blocks(dag, seeds, replace(options, reverse=not options.reverse), visit, advance=advance)
    return counts, arrives


def _halved(dag: Dag) -> Dag:
    """Each vertex v as an edge from 2v, where its edges arrive, to 2v + 1, where they leave."""
    check_node_count(2 * dag.n)
    firsts, edges = np.arange(0, 2 * dag.n, 2), dag.successors
    tails = np.concatenate([firsts, 2 * edges.tails() + 1])
    heads = np.concatenate([firsts + 1, 2 * edges.indices])
    return Dag(Adjacency.from_edges(2 * dag.n, tails, heads))
