"""How many distinct values each id reaches.

All ids of a component reach the same values, so we count on the condensation. A *holding* is one
value in one component, its *holder*. `values` and `holders` list the holdings, in order of value.

- A value with one holder can't be met twice. So these are a sum of ones over what a vertex reaches.
  Where all values differ, that is three to thirteen times as fast as to search for each.
- Each other value is one search, backwards from all its holders. It counts once wherever it
  arrives, however many of the holders lead there.
- A forest needs no search at all: see `distinct_in_trees`.

Without `include_source`, an id loses its own value, unless another id that it reaches has that too.
The other id may be in the same component, or in a holder below. `is_also_below` says which holdings
have the latter. A plain search could not tell, since it has reached each holder from the start. So
each vertex is cut in two halves with an edge between them. A search starts at the half by which it
leaves a holder. It reaches the other half only if it has come from another holder.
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
    keys = codes.astype(np.int64) << 32 | component_of[ids]
    holdings, holding_of = np.unique(keys, return_inverse=True)
    values, holders = holdings >> 32, as_ids(holdings & 0xFFFFFFFF)
    is_auto = options.method == "auto"
    if is_auto and (in_a_forest := tree_weights(dag, values, holders, options.reverse)):
        weights, is_also_below = in_a_forest
        with progress_bar(progress, dag.n) as advance:
            counts = reach_sums(dag, weights[None], options, advance)[0]
    else:
        counts, is_also_below = _by_searches(
            dag, values, holders, include_source, options, progress
        )
    if include_source:
        return counts[component_of]
    return counts[component_of] - _lost_values(graph.n, ids, holding_of, is_also_below)


def _lost_values(n: int, ids: Array, holding_of: Array, is_also_below: Array) -> Array:
    """For each id, how many values it has that no other id within its reach has."""
    one_owner = np.empty(len(is_also_below), np.int32)
    one_owner[holding_of] = ids
    is_another_owner = one_owner[holding_of] != ids
    is_lost = ~is_also_below
    is_lost[holding_of[is_another_owner]] = False
    return np.bincount(one_owner[is_lost], minlength=n)


def _by_searches(
    dag: Dag, values: Array, holders: Array, include_source: bool, options: Options, progress: bool
) -> tuple[Array, Array]:
    """Each vertex's count; and without `include_source`, whether each holder reaches another."""
    holder_counts = np.bincount(values)
    is_shared = holder_counts[values] > 1
    # A row of holders for each shared value.
    seeds = Adjacency(offsets(holder_counts[holder_counts > 1]), holders[is_shared])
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
        # The halves by which a backward search leaves a vertex, and enters it.
        leaving, entering = (1, 0) if options.reverse else (0, 1)
        starts = Adjacency(seeds.indptr, 2 * seeds.indices + leaving)
        ends = 2 * seeds.indices + entering
        arrivals, is_also_below[is_shared] = _arrivals(_halved(dag), starts, ends, options, advance)
    return counts + arrivals[leaving::2], is_also_below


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
