"""The method "sweep": one pass over the condensation for each tile of sources."""

from nx_direach.graph.adjacency import Adjacency
from nx_direach.kernels.sweep import sweep
from nx_direach.methods.blocks import TileBlock
from nx_direach.methods.runner import Blocks, Query, Runner


def sweep_runner(query: Query) -> Runner:
    condensation = query.graph.condensation

    def run(seeds: Adjacency) -> Blocks:
        tile = sweep(condensation.dag, seeds, ranked=query.ranked, reverse=query.options.reverse)
        yield TileBlock(tile, seeds.n, condensation.components), 0

    return Runner(condensation.components, run, tiles=1)
