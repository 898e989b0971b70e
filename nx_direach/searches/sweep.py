"""The semiring product done in place, in topological order, so that one pass is the fixed point.

Each vertex joins the finished rows of its predecessors in a register, and writes its own row
once. The cost is one cache line an edge, for up to 512 sources or 16 paths.
"""

from typing import Annotated

import numpy as np

from nx_direach.blocks.options import Plan
from nx_direach.blocks.tile_block import TileBlock
from nx_direach.blocks.tiles import ROW_BYTES, empty_tile, plant, shape_of
from nx_direach.graph.adjacency import Adjacency, Array
from nx_direach.graph.digraph import Dag
from nx_direach.runtime.kernels import compiled_pass
from nx_direach.runtime.memory import ANOTHER_METHOD, require
from nx_direach.runtime.primitives import ONE, join, load, store, unsigned, zeros
from nx_direach.runtime.signatures import Bools, Int32s, Int64s, Tile, widths
from nx_direach.searches.runner import Blocks, Query, Runner

_Shape = Annotated[tuple[int, ...], widths(np.uint64, *ROW_BYTES) + widths(np.int32, *ROW_BYTES)]


def sweep_runner(query: Query, plan: Plan) -> Runner:
    dag, groups = query.graph.condensation.dag, query.graph.condensation.components
    what = "Method 'sweep' on this graph"
    require(dag.n * ROW_BYTES[0], query.options.max_memory, what, ANOTHER_METHOD)

    def run(seeds: Adjacency) -> Blocks:
        has_positions, reverse = query.has_numbers, query.options.reverse
        tile = sweep(dag, groups.renamed(seeds), has_positions=has_positions, reverse=reverse)
        yield TileBlock(tile, seeds.n, groups), plan

    return Runner(dag.n, 1, run)


def sweep(dag: Dag, seeds: Adjacency, *, has_positions: bool, reverse: bool) -> Array:
    """The tile of what each row of `seeds` reaches."""
    tile = empty_tile(dag.n, seeds.n, has_positions)
    # Nothing is reached before the first seed.
    if reverse:
        start = int(seeds.indices.max(initial=-1))
        tile[start + 1 :] = 0
        order = start, -1, -1
    else:
        start = int(seeds.indices.min(initial=dag.n))
        tile[:start] = 0
        order = start, dag.n, 1
    is_seed = np.zeros(dag.n, bool)
    is_seed[seeds.indices] = True
    tile[seeds.indices] = 0
    plant(tile, seeds)
    incoming = dag.edges(not reverse)
    _sweep_reach(incoming.indptr, incoming.indices, is_seed, tile, shape_of(tile), *order)
    return tile


@compiled_pass
def _sweep_reach(
    indptr: Int64s,
    indices: Int32s,
    is_seed: Bools,
    tile: Tile,
    shape: _Shape,
    start: int,
    stop: int,
    step: int,
) -> None:
    for vertex in range(start, stop, step):
        at = unsigned(vertex)  # unsigned indices spare numba's test for negative ones
        row = load(tile, at, shape) if is_seed[at] else zeros(tile, shape)
        for edge in range(unsigned(indptr[at]), unsigned(indptr[at + ONE])):
            row = join(row, load(tile, indices[edge], shape))
        store(tile, at, row)
