"""The answer for a few short searches of a NetworkX graph, which is not converted for them."""

from collections.abc import Hashable
from itertools import chain
from typing import Any

import numpy as np

from nx_direach.blocks.answer import Answer
from nx_direach.blocks.options import Options, Plan
from nx_direach.blocks.sparse_block import RowBlock
from nx_direach.graph.adjacency import Adjacency, Array, offsets
from nx_direach.graph.digraph import Grouping
from nx_direach.graph.labels import PartialLabels
from nx_direach.live import searches as live
from nx_direach.live.account import Account
from nx_direach.results.views import Axis, Reachability
from nx_direach.runtime.memory import STREAM_IT

_PLAN = Plan("bfs", "the searches cost less than converting the graph")


def is_worth_trying(G: Any) -> bool:
    return live.may_search(G) and Account(G).shortfall() > 0


def live_reachability(
    G: Any, sources: list[Hashable], targets: list[Hashable] | None, options: Options
) -> Reachability | None:
    """None if converting `G` is cheaper after all."""
    rows = live.reach_each(G, sources, options.reverse, options.cutoff)
    if rows is None:
        return None
    if targets is not None:
        wanted = set(targets)
        rows = [row & wanted for row in rows]
    labels = PartialLabels(list(G), set().union(sources, targets or (), *rows))
    Account(G).pay(labels.n)  # a conversion would keep its list of nodes
    columns = labels.find_all(list(chain.from_iterable(rows)))
    target_ids, width = None, labels.n
    if targets is not None:
        target_ids, width = labels.find_all(targets), len(targets)
        order = target_ids.argsort()
        columns = order[target_ids.searchsorted(columns, sorter=order)]
    block = RowBlock(_sorted(list(map(len, rows)), columns), None, Grouping.singletons(width))
    answer = Answer([block], width, False, _PLAN, STREAM_IT)
    return Reachability(answer, Axis(labels, labels.find_all(sources)), Axis(labels, target_ids))


def _sorted(lengths: list[int], columns: Array) -> Adjacency:
    rows = np.arange(len(lengths), dtype=np.int64).repeat(lengths)
    return Adjacency(
        offsets(np.array(lengths, np.int64)), np.sort(rows << 32 | columns).astype(np.int32)
    )
