"""The paper's chain cover: a min-cost flow that maximises covered vertices - slack x chains.

Vertex v is split into 2v and 2v + 1. The first unit to pass between them wins a *prize*, a cost
of -1; later ones, and those on the graph's edges, pass free. The source feeds any 2v at cost
`slack`, and any 2v + 1 drains to the sink. Neither is stored, nor are their arcs.

The flow is found by the primal-dual method: as many units as possible go along *tight* arcs, those
of reduced cost zero, by Dinic's algorithm; then a shortest-path search updates the potentials.
Costs are small integers, so that search sorts in buckets. Paths of equal gain share a phase, and
the gains add up to at most n, so there are about sqrt(2n) phases at most.
"""

import numpy as np

from nx_direach.graph.adjacency import MAX_NODES, Adjacency, Array
from nx_direach.graph.digraph import Dag
from nx_direach.paper.shortcuts.greedy_cover import chains_from
from nx_direach.runtime.kernels import compiled_pass
from nx_direach.runtime.memory import require
from nx_direach.runtime.primitives import unsigned32
from nx_direach.runtime.signatures import Int32Rows, Int32s

_UNBOUNDED = 2**31 - 1
_BYTES_PER_ARC = 50

# The residual network is two tables, so that a search finds what it needs in one cache line.
# An arc has its head, the cost of one more unit, and that cost on its mate, which leads back.
_HEAD, _COST, _COST_BACK = range(3)
# A node has its first arc, its potential, its distance in a search, and the last search to find
# it. A last row ends the arcs. The source's potential is 0, and the sink's is minus the gain.
_FIRST, _POTENTIAL, _DISTANCE, _SEARCH = range(4)


def flow_cover(dag: Dag, slack: int, max_memory: int) -> Adjacency:
    """The best chains. Like the greedy ones, they miss at most `slack` vertices of any path."""
    arc_count = 3 * dag.n + 2 * dag.m
    if arc_count > MAX_NODES:
        raise ValueError(f'cover="flow" can\'t index {arc_count:,} arcs; use cover="greedy"')
    what, remedy = 'The network of cover="flow"', 'Pass cover="greedy"'
    require(arc_count * _BYTES_PER_ARC, max_memory, what, remedy)
    if slack > dag.depth or dag.n == 0:
        return chains_from(np.zeros(0, np.int32), 0)
    chain_of, gain = np.full(dag.n, -1, np.int32), dag.depth + 1 - slack
    nodes, arcs, mates = _build_network(dag, slack)
    flow, fed = np.zeros(len(arcs), np.int32), np.zeros(dag.n, np.int32)
    cursor, found, path = np.empty((3, len(nodes)), np.int32)
    entries, links = np.empty((2, len(arcs) + dag.n), np.int32)
    while gain > 0:
        nodes[:, _SEARCH] = search = 0
        while size := _measure_from_sink(nodes, arcs, gain, search := search + 1, cursor, found):
            if not _push_units(nodes, arcs, mates, flow, fed, slack, found[:size], cursor, path):
                break
        buckets = np.full(gain, -1, np.int32)
        gain -= _raise_potentials(nodes, arcs, slack, buckets, entries, links, found)
    count = _decompose(nodes, arcs, flow, fed, nodes[:, _FIRST].copy(), chain_of)
    return chains_from(chain_of, count)


def _build_network(dag: Dag, slack: int) -> tuple[Array, Array, Array]:
    """The nodes, the arcs, and each arc's mate. Those that lead back start with no room."""
    n, edges = dag.n, dag.successors
    way_in = 2 * np.arange(n, dtype=np.int32)
    tails = np.concatenate([way_in, 2 * edges.tails() + 1])
    heads = np.concatenate([way_in + 1, 2 * edges.indices])
    ids = np.arange(2 * len(tails), dtype=np.int32)
    arcs = np.zeros((2, len(tails), 3), np.int32)
    own, back = arcs
    own[:, _HEAD], own[:n, _COST], own[:, _COST_BACK] = heads, -1, _UNBOUNDED
    back[:, _HEAD], back[:, _COST], back[:n, _COST_BACK] = tails, _UNBOUNDED, -1
    rows = Adjacency.from_edges(2 * n, np.append(tails, heads), ids)
    order, place = rows.indices, np.empty_like(ids)
    place[order] = ids

    nodes = np.zeros((2 * n + 1, 4), np.int32)
    nodes[:, _FIRST] = rows.indptr
    # With no flow yet, the cheapest way to a vertex takes the prizes of a longest path.
    nodes[:-1:2, _POTENTIAL], nodes[1::2, _POTENTIAL] = slack - dag.levels, slack - dag.levels - 1
    return nodes, arcs.reshape(-1, 3).take(order, axis=0), np.roll(place, len(tails))[order]


@compiled_pass
def _measure_from_sink(
    nodes: Int32Rows, arcs: Int32Rows, gain: int, search: int, cursor: Int32s, found: Int32s
) -> int:
    """List the nodes from which tight arcs lead to the sink, count those, and return the length.

    A node that the last search of this phase did not find has no such way.
    """
    done = size = 0
    for way_out in range(1, len(nodes), 2):
        if nodes[way_out, _POTENTIAL] == -gain:
            nodes[way_out, _SEARCH], nodes[way_out, _DISTANCE], found[size] = search, 0, way_out
            size += 1
    while done < size:
        node = unsigned32(found[done])  # unsigned: no test for a negative index
        cursor[node], done = nodes[node, _FIRST], done + 1
        for arc in range(unsigned32(nodes[node, _FIRST]), unsigned32(nodes[node + 1, _FIRST])):
            other = unsigned32(arcs[arc, _HEAD])
            if (
                nodes[other, _POTENTIAL] + arcs[arc, _COST_BACK] == nodes[node, _POTENTIAL]
                and nodes[other, _SEARCH] == search - 1
            ):
                nodes[other, _SEARCH], nodes[other, _DISTANCE] = search, nodes[node, _DISTANCE] + 1
                found[size] = other
                size += 1
    return size


@compiled_pass
def _push_units(
    nodes: Int32Rows,
    arcs: Int32Rows,
    mates: Int32s,
    flow: Int32s,
    fed: Int32s,
    slack: int,
    found: Int32s,
    cursor: Int32s,
    path: Int32s,
) -> int:
    """Send units along tight arcs, depth first towards the sink. Return their number."""
    units, search = 0, nodes[found[0], _SEARCH]
    for start in found:
        top, path[0] = (0 if start % 2 == 0 and nodes[start, _POTENTIAL] == slack else -1), start
        while top >= 0:
            node = path[top]
            if nodes[node, _DISTANCE] == 0:
                for step in range(top):
                    arc = cursor[path[step]]
                    is_own = path[step] < path[step + 1]
                    own, back = (arc, mates[arc]) if is_own else (mates[arc], arc)
                    flow[own] += 1 if is_own else -1
                    prize = arcs[own, _HEAD] % 2
                    arcs[own, _COST] = arcs[back, _COST_BACK] = -prize * (flow[own] == 0)
                    refund = prize * (flow[own] == 1) if flow[own] else _UNBOUNDED
                    arcs[back, _COST] = arcs[own, _COST_BACK] = refund
                fed[start // 2] += 1
                top, units = 0, units + 1
                continue
            arc, end = cursor[node], nodes[node + 1, _FIRST]
            while arc < end and (
                nodes[arcs[arc, _HEAD], _POTENTIAL] != nodes[node, _POTENTIAL] + arcs[arc, _COST]
                or nodes[arcs[arc, _HEAD], _SEARCH] != search
                or nodes[arcs[arc, _HEAD], _DISTANCE] >= nodes[node, _DISTANCE]
            ):
                arc += 1
            cursor[node] = arc
            if arc == end:
                nodes[node, _DISTANCE], top = _UNBOUNDED, top - 1  # a dead end stays one
            else:
                top += 1
                path[top] = arcs[arc, _HEAD]
    return units


@compiled_pass
def _raise_potentials(
    nodes: Int32Rows,
    arcs: Int32Rows,
    slack: int,
    buckets: Int32s,
    entries: Int32s,
    links: Int32s,
    queue: Int32s,
) -> int:
    """Dial's search in reduced costs, with a bucket for each unit of gain. Return the sink's."""
    gain = to_sink = len(buckets)
    size = level = 0
    # Buckets are stacks, so this takes the nodes of each in the order in which they lie.
    for each in range(len(nodes) - 2, -1, -1):
        reach = gain if each % 2 else min(slack - nodes[each, _POTENTIAL], gain)
        nodes[each, _DISTANCE] = reach
        if reach < gain:
            entries[size], links[size], buckets[reach] = each, buckets[reach], size
            size += 1
    while level < to_sink:
        entry, done, queued = buckets[level], 0, 0
        while entry >= 0:
            queue[queued] = entries[entry]
            queued += nodes[entries[entry], _DISTANCE] == level
            entry = links[entry]
        while done < queued and level < to_sink:
            node, done = unsigned32(queue[done]), done + 1
            base = level + nodes[node, _POTENTIAL]
            if node % 2:
                to_sink = min(to_sink, base + gain)
            for arc in range(unsigned32(nodes[node, _FIRST]), unsigned32(nodes[node + 1, _FIRST])):
                other = unsigned32(arcs[arc, _HEAD])
                reach = base + arcs[arc, _COST] - nodes[other, _POTENTIAL]
                if reach < nodes[other, _DISTANCE]:
                    nodes[other, _DISTANCE] = reach
                    if reach == level:
                        queue[queued] = other
                        queued += 1
                    else:
                        entries[size], links[size], buckets[reach] = other, buckets[reach], size
                        size += 1
        level += 1
    for each in range(len(nodes) - 1):
        nodes[each, _POTENTIAL] += min(nodes[each, _DISTANCE], to_sink)
    return to_sink


@compiled_pass
def _decompose(
    nodes: Int32Rows, arcs: Int32Rows, flow: Int32s, fed: Int32s, cursor: Int32s, chain_of: Int32s
) -> int:
    """Follow each unit of flow. Its chain is the vertices that it is the first to pass."""
    count = 0
    for start in range(len(fed)):
        for _ in range(fed[start]):
            node = 2 * start
            while True:
                if chain_of[node // 2] < 0:
                    chain_of[node // 2] = count
                while cursor[node] < nodes[node + 1, _FIRST] and flow[cursor[node]] == 0:
                    cursor[node] += 1
                if cursor[node] == nodes[node + 1, _FIRST]:
                    break
                flow[cursor[node]] -= 1
                node = arcs[cursor[node], _HEAD]
            count += 1
    return count
