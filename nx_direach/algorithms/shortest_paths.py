"""A path with the fewest edges for each of many pairs of ids.

Pairs without a path are weeded out first, so every search can stop at the last of its goals.
There is one breadth-first tree for each distinct id on the side that has fewer. Each goal that it
has not reached yet grows a small tree towards it, which is a hundred times as fast where paths
are short and goals are few.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from nx_direach.algorithms.pair_reachability import have_paths
from nx_direach.blocks.options import Options
from nx_direach.graph.adjacency import Adjacency, Array, offsets
from nx_direach.graph.digraph import Digraph
from nx_direach.runtime.caching import cached_function
from nx_direach.runtime.kernels import compiled, compiled_helper, work_follows
from nx_direach.runtime.memory import require
from nx_direach.runtime.primitives import signed, unsigned, unsigned32
from nx_direach.runtime.signatures import Int32Rows, Int32s, Int64s
from nx_direach.runtime.threads import checkpoint, parallel_map
from nx_direach.runtime.work_arrays import WorkArrays

# A kernel hands back after about this many steps, so that Ctrl-C and the budget are heeded.
_STEPS_PER_CALL = 1 << 22
# It also hands back when it has this many ids more than the graph.
_ROOM = 1 << 13
# A second thread halves the time of many long searches. Fewer than this may end before it wakes.
_WORTH_THREADS = 16
_TASKS_PER_THREAD = 16
# The rows of a tree. A depth counts the ids from the root, and is 0 for an id outside the tree.
_DEPTH, _PARENT, _QUEUE = _ROWS = range(3)
# For each vertex, a thread has a place in two trees and two places for the ids of paths.
_WORK_BYTES = (2 * len(_ROWS) + 2) * 4
_NOWHERE = -1


class Paths(NamedTuple):
    """Row `i` of `ids` is the path of the pair at ``places[i]``."""

    places: Array
    ids: Adjacency


class Allowance:
    """The memory that the paths of `pairs` pairs may take, at the sizes that the caller needs."""

    def __init__(self, budget: int, pairs: int, bytes_per_path: int, bytes_per_id: int) -> None:
        self._budget, self._pairs = budget, pairs
        self._bytes_per_path, self._bytes_per_id = bytes_per_path, bytes_per_id
        # A list, since threads may append to one at once.
        self._spent: list[int] = []

    def ids_left(self) -> int:
        return (self._budget - sum(self._spent)) // self._bytes_per_id

    def spend(self, *, paths: int = 0, ids: int = 0) -> None:
        self._spent.append(paths * self._bytes_per_path + ids * self._bytes_per_id)
        what = f"Even a part of the paths for {self._pairs:,} pairs"
        require(sum(self._spent), self._budget, what, "Ask for fewer pairs at a time")


def shortest_paths(
    graph: Digraph, tails: Array, heads: Array, options: Options, allowance: Allowance
) -> list[Paths]:
    """The paths of the pairs that have one."""
    joined = np.flatnonzero(have_paths(graph, tails, heads, options))
    if len(joined) == 0:
        return []
    allowance.spend(paths=len(joined))
    reverse = _count_distinct(heads[joined]) < _count_distinct(tails[joined])
    starts, goals = (heads, tails) if reverse else (tails, heads)
    places = joined[np.argsort(starts[joined], kind="stable")]
    starts, goals = starts[places], goals[places]
    onward, back = graph.edges(reverse), graph.edges(not reverse)
    edges = onward.indptr, onward.indices, back.indptr, back.indices
    firsts = np.flatnonzero(np.diff(starts, prepend=-1))
    pool = _work_arrays(graph)

    def run(span: tuple[int, int]) -> list[Paths]:
        ids, ahead, behind = arrays = pool.take()
        found, (first, stop) = [], span
        lengths = np.empty(stop - first, np.int64)
        while first < stop:
            checkpoint()
            room = max(min(len(ids) - graph.n, allowance.ids_left()), 0)
            task = starts[first:stop], goals[first:stop], reverse, room
            done = _search_from_both_ends(*edges, *task, lengths, ids, ahead, behind)
            indptr = offsets(lengths[:done])
            size = indptr.item(-1)
            allowance.spend(ids=size)
            found.append(Paths(places[first : first + done], Adjacency(indptr, ids[:size].copy())))
            first += done
        pool.put_back(arrays)
        return found

    threads = min(options.threads, options.max_memory // 4 // (_WORK_BYTES * graph.n))
    if threads <= 1 or len(firsts) < _WORTH_THREADS:
        return run((0, len(places)))
    cuts = firsts[:: -(-len(firsts) // (threads * _TASKS_PER_THREAD))].tolist()
    spans = list(pairwise([*cuts, len(places)]))
    return [paths for found in parallel_map(run, spans, threads) for paths in found]


@cached_function
def _work_arrays(graph: Digraph) -> WorkArrays[tuple[Array, ...]]:
    n = graph.n
    return WorkArrays(
        lambda: (np.empty(2 * n + _ROOM, np.int32), *np.zeros((2, len(_ROWS), n), np.int32))
    )


def _count_distinct(ids: Array) -> int:
    return 1 + int(np.count_nonzero(np.diff(np.sort(ids))))


@work_follows("indptr", "indices", "goals")
@compiled
def _search_from_both_ends(
    indptr: Int64s,
    indices: Int32s,
    back_indptr: Int64s,
    back_indices: Int32s,
    starts: Int32s,
    goals: Int32s,
    reverse: bool,
    room: int,
    lengths: Int64s,
    ids: Int32s,
    ahead: Int32Rows,
    behind: Int32Rows,
) -> int:
    """Write the paths of the first pairs end to end, until they pass `room`; return how many.

    Pairs with one start are adjacent, and each has a path.
    """
    pair = size = steps = 0
    while pair < len(starts) and steps < _STEPS_PER_CALL and size <= room:
        start, stop = starts[pair], pair + 1
        while stop < len(starts) and starts[stop] == start:
            stop += 1
        ahead[_QUEUE, 0], ahead[_DEPTH, start] = start, 1
        level, seen = 0, 1

        while pair < stop and size <= room:
            goal = goals[pair]
            behind[_QUEUE, 0], behind[_DEPTH, goal] = goal, 1
            back_level, back_seen = 0, 1
            meeting = signed(goal if ahead[_DEPTH, goal] else _NOWHERE)
            while meeting == _NOWHERE and level < seen and back_level < back_seen:
                # The start's tree serves every pair that is left, and the goal's only this one.
                limit = back_seen * (stop - pair)
                if seen <= limit:
                    level, seen, meeting, work = _grow(
                        indptr, indices, ahead, behind, level, seen, limit
                    )
                else:
                    limit = seen // (stop - pair)
                    back_level, back_seen, meeting, work = _grow(
                        back_indptr, back_indices, behind, ahead, back_level, back_seen, limit
                    )
                steps += work

            before = ahead[_DEPTH, meeting] - 1
            length = lengths[pair] = before + behind[_DEPTH, meeting]
            place, onward = (size + length - 1 - before, -1) if reverse else (size + before, 1)
            _trace(ahead, meeting, ids, place, -onward)
            _trace(behind, meeting, ids, place, onward)
            pair, size, steps = pair + 1, size + length, steps + length
            for place in range(back_seen):
                behind[_DEPTH, behind[_QUEUE, place]] = 0

        for place in range(seen):
            ahead[_DEPTH, ahead[_QUEUE, place]] = 0
    return pair


@compiled_helper
def _grow(
    indptr: Array, indices: Array, tree: Array, other: Array, level: int, seen: int, limit: int
) -> tuple[int, int, int, int]:
    """Add whole levels to `tree` until it meets `other` or has more than `limit` ids.

    Its last level is the queue from `level` to `seen`. Return the new bounds, an id in both trees
    if there is one, and the steps taken. Trees of whole levels first meet on a shortest path.
    """
    meeting, steps = _NOWHERE, 0
    while meeting == _NOWHERE and level < seen <= limit:
        level, places = seen, range(level, seen)
        for place in places:
            tail = unsigned32(tree[_QUEUE, unsigned(place)])
            steps += 1 + indptr[tail + 1] - indptr[tail]
            for edge in range(indptr[tail], indptr[tail + 1]):
                head = unsigned32(indices[unsigned(edge)])
                if tree[_DEPTH, head] == 0:
                    tree[_DEPTH, head], tree[_PARENT, head] = tree[_DEPTH, tail] + 1, tail
                    tree[_QUEUE, unsigned(seen)] = head
                    seen += 1
                    if other[_DEPTH, head] != 0:
                        meeting = signed(head)
    return level, seen, meeting, steps


@compiled_helper
def _trace(tree: Array, node: int, ids: Array, place: int, step: int) -> None:
    """Write the ids from `node` to the root of `tree`."""
    for _ in range(tree[_DEPTH, node]):
        ids[place] = node
        node = tree[_PARENT, node]
        place += step
