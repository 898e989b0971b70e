"""The method "bfs", the paper's naiveReach: a search for each source."""

from collections.abc import Iterator
from itertools import chain

from nx_direach.blocks.block import TILE_BYTES_PER_PAIR, GroupedBlock
from nx_direach.blocks.options import Plan
from nx_direach.blocks.sparse_block import RowBlock
from nx_direach.blocks.tile_block import TileBlock
from nx_direach.blocks.tiles import row_bytes_for, set_bits, zero_tile
from nx_direach.graph.adjacency import Adjacency
from nx_direach.graph.digraph import Digraph, Grouping
from nx_direach.runtime.threads import checkpoint
from nx_direach.searches.breadth_first import MOST_STEPS, Piece, search_piece
from nx_direach.searches.runner import Blocks, Query, Runner


def bfs_runner(query: Query, plan: Plan) -> Runner:
    graph, groups = query.walked(condense=False)

    def run(seeds: Adjacency) -> Blocks:
        for block in search_blocks(
            query, graph, groups, groups.renamed(seeds), query.options.cutoff
        ):
            yield block, plan

    return Runner(graph.n, 1, run, is_divisible=True)


def search_blocks(
    query: Query, graph: Digraph, groups: Grouping, seeds: Adjacency, cutoff: int | None
) -> list[GroupedBlock]:
    """Sparse blocks, or one tile from the moment that there are too many pairs for those."""
    pieces = in_pieces(query, graph, seeds, cutoff)
    room = graph.n * row_bytes_for(seeds.n, query.has_numbers) // TILE_BYTES_PER_PAIR
    held = []
    for piece in pieces:
        held.append(piece)
        room -= piece.found.m
        if room < 0:
            return [_in_a_tile(chain(held, pieces), seeds.n, groups, query.has_numbers)]
    return [RowBlock(piece.found, piece.entries, groups) for piece in held]


def in_pieces(
    query: Query, graph: Digraph, seeds: Adjacency, cutoff: int | None, steps: int = MOST_STEPS
) -> Iterator[Piece]:
    """A search from every row of `seeds`, in pieces of about so many `steps`."""
    while seeds.n:
        checkpoint()
        piece = search_piece(graph, seeds, cutoff, query.options.reverse, query.measure, steps)
        yield piece
        seeds = seeds.rows(piece.found.n, seeds.n)


def _in_a_tile(
    pieces: Iterator[Piece], size: int, groups: Grouping, has_numbers: bool
) -> TileBlock:
    tile, first = zero_tile(groups.members.n, size, has_numbers), 0
    for found, numbers, *_ in pieces:
        if numbers is None:
            set_bits(found.indptr, found.indices, first, tile)
        else:
            tile[found.indices, first + found.tails()] = numbers
        first += found.n
    return TileBlock(tile, size, groups)
