"""Whether there is a path between given pairs of ids.

Plain searches answer until they have cost about as much as the index. From then on its labels
settle most pairs, and a short pruned search most of the others. Any that are left are swept
together. The index makes a million pairs seven times as fast, and a single pair as much slower.
"""

import numpy as np

from nx_direach.algorithms.pair_index import LABEL_BYTES, MOST_STEPS, OPEN, YES, PairIndex
from nx_direach.algorithms.pair_sweep import sweep_pairs
from nx_direach.blocks.block import GroupedBlock
from nx_direach.blocks.options import Options
from nx_direach.graph.adjacency import Adjacency, Array
from nx_direach.graph.digraph import Digraph
from nx_direach.planner.driver import reach_from, visit_blocks
from nx_direach.runtime.break_even import MICROSECOND, BreakEven
from nx_direach.runtime.caching import cached_function

# When to build the index. It has a cost for any graph, and one for each vertex.
_INDEX_COST, _LABEL_COST = 400 * MICROSECOND, 100
# A plain search has a cost for the call, and one for each vertex that it reaches.
_SEARCH_COST, _REACHED_COST = 12 * MICROSECOND, 50
# Batches bound the work arrays and the wait for Ctrl-C, and let 32 bits number their pairs.
_BATCH = 1 << 23
# Shorter searches settle few pairs. To try them doubles the time of a million near pairs.
_FEWEST_STEPS = 64


class _KeptIndex:
    """`index` is None until the plain searches have cost as much."""

    def __init__(self) -> None:
        self.searched = BreakEven()
        self.index: PairIndex | None = None


def have_paths(graph: Digraph, tails: Array, heads: Array, options: Options) -> Array:
    """Whether each tail reaches its head."""
    found, done = np.empty(len(tails), bool), 0
    is_auto = options.method == "auto"
    while is_auto and done < len(tails) and not _is_worth_indexing(graph, len(tails) - done):
        found[done] = _search_plainly(graph, tails[done], heads[done], options)
        done += 1
    answer = _look_up if is_auto else _search_from_tails
    for start in range(done, len(tails), _BATCH):
        batch = slice(start, start + _BATCH)
        found[batch] = answer(graph, tails[batch], heads[batch], options)
    return found


def has_path(graph: Digraph, tail: int, head: int, options: Options) -> bool:
    """`have_paths` for one pair, in half the time."""
    wants_index = options.method == "auto" and _is_worth_indexing(graph, 1)
    if wants_index and (index := _index(graph, options)):
        component_of = graph.condensation.components.group_of
        ends = component_of[tail : tail + 1], component_of[head : head + 1]
        if (verdict := index.verdicts(*ends, MOST_STEPS).item()) != OPEN:
            return verdict == YES
    return _search_plainly(graph, tail, head, options)


@cached_function
def _kept_index(graph: Digraph) -> _KeptIndex:
    return _KeptIndex()


def _is_worth_indexing(graph: Digraph, pairs: int) -> bool:
    kept = _kept_index(graph)
    price = _INDEX_COST + _LABEL_COST * graph.n
    return kept.index is not None or kept.searched.remaining(price) < pairs * _SEARCH_COST


def _search_plainly(graph: Digraph, tail: int, head: int, options: Options) -> bool:
    reached = reach_from(graph, np.array([tail], np.int32), options)
    _kept_index(graph).searched.add(_SEARCH_COST + _REACHED_COST * len(reached))
    return head in reached


def _index(graph: Digraph, options: Options) -> PairIndex | None:
    """The kept index, if it fits in half of the budget. A sweep takes the other half."""
    kept, condensation = _kept_index(graph), graph.condensation
    if condensation.dag.n * LABEL_BYTES > options.max_memory // 2:
        return None
    if kept.index is None:
        with graph.lock(_kept_index):
            kept.index = kept.index or PairIndex(condensation.dag, condensation.components.sizes)
    return kept.index


def _look_up(graph: Digraph, tails: Array, heads: Array, options: Options) -> Array:
    index = _index(graph, options)
    if index is None:
        return _search_from_tails(graph, tails, heads, options)
    component_of, dag = graph.condensation.components.group_of, graph.condensation.dag
    tails, heads = component_of.take(tails), component_of.take(heads)
    verdicts = index.verdicts(tails, heads, steps=0)
    rest = np.flatnonzero(verdicts == OPEN)
    if 0 < len(rest) <= dag.n // _FEWEST_STEPS:
        # Together the searches may cost about what it takes to set a sweep up.
        steps = min(dag.n // len(rest), MOST_STEPS)
        verdicts[rest] = index.verdicts(tails[rest], heads[rest], steps)
        rest = rest[verdicts[rest] == OPEN]
    found = verdicts == YES
    if len(rest):
        found[rest] = sweep_pairs(dag, tails[rest], heads[rest])
    return found


def _search_from_tails(graph: Digraph, tails: Array, heads: Array, options: Options) -> Array:
    """One whole search for each distinct tail, by the method that `options` gives."""
    sources, rows = np.unique(tails, return_inverse=True)
    pairs = Adjacency.from_edges(len(sources), rows, np.arange(len(tails)))
    found = np.empty(len(tails), bool)

    def visit(first: int, block: GroupedBlock) -> None:
        asked = pairs.rows(first, first + block.size)
        found[asked.indices] = block.lookup(asked.tails(), heads[asked.indices])

    visit_blocks(graph, Adjacency.singletons(sources), options, visit)
    return found
