"""Answers for a NetworkX graph that is not converted, since the sources reach little of it.

``method="auto"`` searches the graph where it lies. The paper's methods convert what is reached.
"""

from collections.abc import Hashable
from dataclasses import replace
from itertools import chain
from typing import Any

import numpy as np

from nx_direach.blocks.answer import Answer
from nx_direach.blocks.block import Targets
from nx_direach.blocks.options import Options, Plan
from nx_direach.blocks.sparse_block import RowBlock
from nx_direach.blocks.widened import widened
from nx_direach.graph.adjacency import Adjacency, Array, offsets
from nx_direach.graph.digraph import Grouping
from nx_direach.graph.labels import Labels, PartialLabels
from nx_direach.inputs.reached_part import Part, explore, reached_part
from nx_direach.live import searches as live
from nx_direach.live.account import Account
from nx_direach.live.rows import is_readable, rows_of
from nx_direach.planner.driver import solve
from nx_direach.queries.nodes import distinct_nodes
from nx_direach.results.rows import Axis
from nx_direach.results.views import Reachability
from nx_direach.runtime.memory import ASK_FOR_LESS, STREAM_IT

Nodes = list[Hashable]

_LIVE = Plan("bfs", "the searches cost less than converting the graph")
_NO_KERNELS = Plan("bfs", "the graph was searched where it lies")
# What a part costs, in steps of a live search: to set the products up, and for each node and edge.
_PART_STEPS, _PART_STEPS_EACH = 15_000, 15
# To check a kept conversion takes so much longer, for each node, than to list the nodes anew.
_CHECKING_STEPS = 2 / 3
# Python's sets take this much for each pair. The fewest pairs are allowed whatever the budget.
_PAIR_BYTES, _FEWEST_PAIRS = 128, 4096


def may_stay_unconverted(G: Any, options: Options) -> bool:
    if options.method == "auto":
        return live.may_search(G) and Account(G).shortfall() > 0
    # Whoever shapes the shortcut means that of the whole graph.
    is_plain = options.diameter is None and options.depth == 0
    is_paper = options.method in ("shortcut", "products")
    return is_paper and is_plain and is_readable(G) and Account(G).shortfall() > 0


def unconverted_reachability(
    G: Any, sources: Nodes, targets: Nodes | None, options: Options
) -> Reachability | None:
    """None if converting `G` is cheaper after all."""
    if options.method == "auto":
        rows = live.reach_each(G, sources, options.reverse, options.cutoff)
        return None if rows is None else _from_sets(G, sources, targets, rows, options, _LIVE)
    if (part := small_part(G, sources, targets or [], options)) is None:
        return None
    labels = part.labels
    source_ids = labels.find_all(sources)
    target_ids = None if targets is None else labels.find_all(targets)
    answer = _solve(part, Adjacency.singletons(source_ids), target_ids, options, ranked=False)
    answer.plan = options.explained(answer.plan)
    return Reachability(answer, Axis(labels, source_ids), Axis(labels, target_ids))


def solve_paths_on_part(
    G: Any, paths: list[Any], options: Options
) -> tuple[Labels, Adjacency, Answer] | None:
    """The labels, the paths' ids and the answer; or None if `G` is better converted."""
    if options.method == "auto" or not may_stay_unconverted(G, options):
        return None
    nodes = list(chain.from_iterable(paths))
    if (part := small_part(G, distinct_nodes(G, nodes, "path node"), [], options)) is None:
        return None
    seeds = Adjacency(offsets(np.fromiter(map(len, paths), np.int64)), part.labels.find_all(nodes))
    return part.labels, seeds, _solve(part, seeds, None, options, ranked=True)


def reachability_without_kernels(
    G: Any, sources: Any, targets: Any, options: Options
) -> Reachability | None:
    """Search `G` where it lies, whatever that costs. None if the answer is too large for sets."""
    if sources is None or not is_readable(G):
        return None
    sources = distinct_nodes(G, sources, "source")
    targets = None if targets is None else distinct_nodes(G, targets, "target")
    room = max(options.max_memory // _PAIR_BYTES, _FEWEST_PAIRS + Account(G).whole_search)
    edges, rows = rows_of(G, options.reverse), []
    for source in sources:
        if (found := explore(edges, [source], options.cutoff, room)) is None:
            return None
        rows.append(found[0])
        room -= len(found[0])
    return _from_sets(G, sources, targets, rows, options, _NO_KERNELS)


def small_part(G: Any, starts: Nodes, others: Nodes, options: Options) -> Part | None:
    """What `starts` reach, with the `others`; or None if that is much of `G`."""
    part = reached_part(G, starts, others, options.reverse, options.cutoff)
    if part is not None:  # once such calls have cost as much as converting all of it, we do
        steps = _PART_STEPS + _PART_STEPS_EACH * (part.digraph.n + part.digraph.m)
        Account(G).pay(max(steps - _CHECKING_STEPS * part.labels.n, 0))
    return part


def _solve(
    part: Part, seeds: Adjacency, targets: Array | None, options: Options, ranked: bool
) -> Answer:
    """`solve` in the whole graph's ids. The part's edges already point the way of the searches."""
    answer = solve(
        part.digraph,
        Adjacency(seeds.indptr, part.vertices(seeds.indices)),
        replace(options, reverse=False),
        ranked=ranked,
        targets=None if targets is None else Targets(part.vertices(targets)),
        remedy=STREAM_IT if seeds.n > 1 and not ranked else ASK_FOR_LESS,
    )
    reason = f"{answer.plan.reason}; only {part.digraph.n:,} of the nodes were converted"
    answer.plan = replace(answer.plan, reason=reason)
    return widened(answer, part.ids, part.labels.n) if targets is None else answer


def _from_sets(
    G: Any,
    sources: Nodes,
    targets: Nodes | None,
    rows: list[set[Hashable]],
    options: Options,
    plan: Plan,
) -> Reachability:
    if targets is not None:
        wanted = set(targets)
        rows = [row & wanted for row in rows]
    labels = PartialLabels(list(G), set().union(sources, targets or (), *rows))
    columns = labels.find_all(list(chain.from_iterable(rows)))
    target_ids, width = None, labels.n
    if targets is not None:
        target_ids, width = labels.find_all(targets), len(targets)
        order = target_ids.argsort()
        columns = order[target_ids.searchsorted(columns, sorter=order)]
    block = RowBlock(_sorted(list(map(len, rows)), columns), None, Grouping.singletons(width))
    answer = Answer([block], width, False, options.explained(plan), STREAM_IT)
    return Reachability(answer, Axis(labels, labels.find_all(sources)), Axis(labels, target_ids))


def _sorted(lengths: list[int], columns: Array) -> Adjacency:
    rows = np.arange(len(lengths), dtype=np.int64).repeat(lengths)
    return Adjacency(
        offsets(np.array(lengths, np.int64)), np.sort(rows << 32 | columns).astype(np.int32)
    )
