"""Links from vertices to the first vertex that they reach on each chain.

That is path reachability on the reversed graph, with each chain read backwards.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from nx_direach.blocks.sparse_block import RowBlock
from nx_direach.blocks.tile_block import TileBlock
from nx_direach.blocks.tiles import ROW_BYTES, capacity
from nx_direach.graph.adjacency import Adjacency, Array
from nx_direach.graph.digraph import Dag, Grouping
from nx_direach.paper.reach_matrix import NO_SOURCES, Rows, Sources, narrowing
from nx_direach.paper.shortcuts.edges import Edges
from nx_direach.searches.breadth_first import search_paths
from nx_direach.searches.sweep import sweep

_LANES = capacity(ROW_BYTES[-1], has_numbers=True)
# A sweep for a tile of chains costs as much as a search that finds this share of the vertices.
_SWEEP_SHARE = 1 / 4


def link_by_search(dag: Dag, is_sampled: Array, chains: Adjacency) -> Iterator[Edges]:
    """A sweep for several chains, up to 4x as fast, or a search for each if they reach little."""
    paths, sampled, share = _backwards(chains), np.flatnonzero(is_sampled), 1.0
    while paths.n:
        if share * _LANES > _SWEEP_SHARE:
            batch = paths.rows(0, _LANES)
            tile = sweep(dag, batch, has_positions=True, reverse=True)
            tails, heads = _in_tile(tile, sampled, batch)
            del tile  # before the next is made
            done, share = batch.n, len(tails) / max(len(sampled), 1) / batch.n
        else:
            found, positions = search_paths(dag, paths, cutoff=None, reverse=True)
            tails, heads = _in_rows(found, positions, is_sampled, paths)
            done, share = found.n, found.m / dag.n / found.n
        yield tails, heads
        paths = paths.rows(done, paths.n)


def link_by_products(
    is_sampled: Array, chains: Adjacency, reach: Callable[[Sources], Rows]
) -> Iterator[Edges]:
    """MAX.MIN products, which `reach` runs over a shortcut of its own."""
    reach(NO_SOURCES)  # builds that shortcut now, while the stack is still low
    paths, sampled = _backwards(chains), np.flatnonzero(is_sampled)
    sources, groups = Sources(paths, True, reverse=True), Grouping.singletons(len(is_sampled))
    step = _LANES * narrowing(paths)

    def link(start: int) -> Edges:
        batch = paths.rows(start, start + step)
        block = reach(replace(sources, seeds=batch)).block(groups)
        if isinstance(block, TileBlock):
            return _in_tile(block.tile, sampled, batch)
        assert isinstance(block, RowBlock) and block.numbers is not None
        return _in_rows(block.found, block.numbers, is_sampled, batch)

    return map(link, range(0, paths.n, step))


def _in_tile(tile: Array, sampled: Array, paths: Adjacency) -> Edges:
    positions = tile[sampled]
    vertex, path = positions.nonzero()
    return sampled[vertex], _vertex_at(paths, path, positions[vertex, path])


def _in_rows(found: Adjacency, positions: Array, is_sampled: Array, paths: Adjacency) -> Edges:
    linked = is_sampled[found.indices]
    return found.indices[linked], _vertex_at(paths, found.tails()[linked], positions[linked])


def _backwards(chains: Adjacency) -> Adjacency:
    return Adjacency(chains.m - chains.indptr[::-1], chains.indices[::-1].copy())


def _vertex_at(paths: Adjacency, path: Array, position: Array) -> Array:
    return paths.indices[paths.indptr[path] + position - 1]
