"""Whether there is a path between given pairs of ids.

Plain searches answer until they have cost about as much as the index. From then on its labels
settle most pairs; a few open ones are searched, and many are swept together.
"""

import numpy as np

from nx_direach.algorithms.pair_index import LABEL_BYTES, MOST_STEPS, OPEN, YES, PairIndex
from nx_direach.algorithms.pair_sweep import sweep_pairs
from nx_direach.blocks.block import GroupedBlock
from nx_direach.blocks.options import Options
from nx_direach.graph.adjacency import Adjacency, Array
from nx_direach.graph.digraph import Digraph
from nx_direach.planner.driver import reach_from, visit_blocks
from nx_direach.runtime.keeper import kept_function
from nx_direach.runtime.tally import Tally

# Costs are in vertices that a search reaches: the index for each vertex, and a call from Python.
_INDEX_COST = 2
_CALL_COST = 256
# Batches bound the work arrays and the wait for Ctrl-C, and let 32 bits number their pairs.
_BATCH = 1 << 23


class _KeptIndex:
    """`index` is None until the plain searches have paid for it."""

    def __init__(self) -> None:
        self.searched = Tally()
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
    """`have_paths` for one pair, with little overhead."""
    if options.method != "auto" or not _is_worth_indexing(graph, 1):
        return _search_plainly(graph, tail, head, options)
    if index := _index(graph, options):
        component_of = graph.condensation.components.group_of.item
        verdict = index.search(component_of(tail), component_of(head), MOST_STEPS)
        if verdict != OPEN:
            return verdict == YES
    return _search_plainly(graph, tail, head, options)


@kept_function
def _kept_index(graph: Digraph) -> _KeptIndex:
    return _KeptIndex()


def _is_worth_indexing(graph: Digraph, pairs: int) -> bool:
    kept = _kept_index(graph)
    price = _INDEX_COST * graph.n
    return kept.index is not None or kept.searched.shortfall(price) < pairs * _CALL_COST


def _search_plainly(graph: Digraph, tail: int, head: int, options: Options) -> bool:
    reached = reach_from(graph, np.array([tail], np.int32), options)
    _kept_index(graph).searched.pay(_CALL_COST + len(reached))
    return head in reached


def _index(graph: Digraph, options: Options) -> PairIndex | None:
    """The kept index, with the longest labels that fit in half of the budget, if any do."""
    components, dag = graph.condensation.components, graph.condensation.dag
    kept = _kept_index(graph)
    with graph.lock(_kept_index):
        for label_bytes in LABEL_BYTES:
            if kept.index is None and dag.n * label_bytes <= options.max_memory // 2:
                kept.index = PairIndex(dag, components.sizes, label_bytes)
    return kept.index


def _look_up(graph: Digraph, tails: Array, heads: Array, options: Options) -> Array:
    index = _index(graph, options)
    if index is None:
        return _search_from_tails(graph, tails, heads, options)
    component_of, dag = graph.condensation.components.group_of, index.dag
    tails, heads = component_of.take(tails), component_of.take(heads)
    verdicts = index.judge(tails, heads)
    rest = np.flatnonzero(verdicts == OPEN)
    # Together the searches may cost what it takes to set a sweep up.
    if len(rest) * _CALL_COST < dag.n:
        for pair in rest.tolist():
            steps = min(dag.n // len(rest), MOST_STEPS)
            verdicts[pair] = index.search(tails.item(pair), heads.item(pair), steps)
        rest = rest[verdicts[rest] == OPEN]
    found = verdicts == YES
    if len(rest):
        budget = options.max_memory // 2
        found[rest] = sweep_pairs(dag, tails[rest], heads[rest], options.threads, budget)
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
