"""The loop of Algorithm 1, compiled: B <- B * (A + I), for a tile B.

GraphBLAS sees the tile as a vector with an entry for each vertex, whose value is a whole row. Only
a vertex that has changed can change others, so no product needs all of B or A:

- A product that *pushes* has the changed vertices, with their rows, as its vector.
- A product that *pulls* has all of B as its vector, and their successors as its mask.

Either way, a vertex *waits* for its product in the list of its band, a range of the topological
order. Each turn of the loop takes the earliest list that has any, multiplies, and adds the result
to B, which is the identity's share. The vertices that this changes make others wait. When none
wait, B is the fixed point. With a single band, k products leave just what is within k hops.

Without bands, a vertex of a deep graph would be multiplied dozens of times. With them there are
thousands of small products, and the calls alone take a third of their time. Fewer calls would mean
more visits to each vertex, and the present sizes are where the two balance.

The arrays:

lists       a column for each band: the link to its first vertex, its size, and its products so far
links       for each vertex, the link to the next in its list
places      each vertex's place in the order; ``place >> shift`` is its band
is_reached  whether a vertex has ever changed, so that the caller need not read every row
cells       C variables for GraphBLAS to read and write, and the band at which the next call starts

A sparse vector is two C arrays, `vertices` and `values`. GraphBLAS takes them over ("pack"), and
hands over those of the product ("unpack"), so they come from its `malloc` and go to its `free`.
The semiring's own operators copy and add the rows, so one kernel serves every type of tile.
"""

from typing import NamedTuple

import numpy as np

from nx_direach.graph.adjacency import Array
from nx_direach.paper.c_calls import call, call_for_address, call_for_status, prefetch_at, words_at
from nx_direach.runtime.kernels import compiled, compiled_helper
from nx_direach.runtime.primitives import unsigned, unsigned32
from nx_direach.runtime.signatures import Bools, Int32s, Int64Rows, Int64s

# A small product may take the lists of so many bands.
_BANDS_AHEAD = 32
# Rows of the tile are fetched so far ahead of their use.
_ROWS_AHEAD = 16

# The rows of `lists`.
_FIRST, _SIZE, PRODUCTS = range(3)
# A link is one of the first two, or a vertex plus _ID. So in a new array of zeros, none waits.
_NOT_WAITING, _END, _ID = range(3)
# The entries of `cells`. No vertex waits before FIRST_BAND.
_VERTICES, _VALUES, _VERTEX_BYTES, _VALUE_BYTES, _COUNT, _IS_JUMBLED, FIRST_BAND, CELLS = range(8)
# No status of GraphBLAS's own is this.
NO_MEMORY = 1 << 30


class Product(NamedTuple):
    """The addresses of C functions and their arguments. Only a product that pulls has a `mask`.

    `taken` gets the waiting vertices. It is the `mask` if there is one, or else the `vector`.
    """

    malloc: int
    free: int
    pack: int
    vxm: int
    unpack: int
    copy: int
    add: int
    result: int
    mask: int
    semiring: int
    vector: int
    matrix: int
    descriptor: int
    taken: int
    tile: int
    row_bytes: int


class Waiting(NamedTuple):
    """The arrays above. `indptr` and `successors` are the graph, which only a pull needs."""

    lists: Int64Rows
    links: Int32s
    is_reached: Bools
    places: Int32s
    shift: int
    indptr: Int64s
    successors: Int32s


def empty_lists(bands: int) -> Array:
    lists = np.zeros((3, bands), np.int64)
    lists[_FIRST] = _END
    return lists


@compiled
def multiply(
    P: Product,
    waiting: Waiting,
    cells: Int64s,
    seeds: int,
    count: int,
    least: int,
    cutoff: int,
    entries: int,
) -> int:
    """Note `count` new seeds, from a C array, and multiply for a while. Return GraphBLAS's status.

    A product of fewer than `least` vertices takes those of the next few bands too. A band has at
    most `cutoff` products, and the call ends when they have had so many `entries`.
    """
    lists, first = waiting.lists, cells[FIRST_BAND]
    vertices, values, status, bands = seeds, cells[_VALUES], 0, lists.shape[1]
    while True:
        _add(P, waiting, count, vertices, values)  # first the seeds, and then each product
        call(P.free, (cells[_VERTICES],))
        call(P.free, (cells[_VALUES],))

        # Choose the bands from `first` to `stop`, or end.
        while first < bands and (lists[_SIZE, first] == 0 or lists[PRODUCTS, first] == cutoff):
            first += 1
        if status != 0 or first == bands or entries <= 0:
            cells[_VERTICES], cells[_VALUES], cells[FIRST_BAND] = 0, 0, first
            return status
        size, stop = lists[_SIZE, first], first + 1
        while size < least and stop < first + _BANDS_AHEAD and stop < bands:
            size, stop = size + lists[_SIZE, stop], stop + 1

        # Multiply. After a failure, the next turn only frees what `cells` still holds.
        value_bytes = P.row_bytes if P.mask else P.row_bytes * size  # a mask needs one value
        vertices = cells[_VERTICES] = call_for_address(P.malloc, (8 * size,))
        values = cells[_VALUES] = call_for_address(P.malloc, (value_bytes,))
        status = NO_MEMORY
        if vertices and values:
            _take(P, lists, waiting.links, first, stop, vertices, values)
            status = _product(P, cells.ctypes.data, size, value_bytes)
        vertices, values = cells[_VERTICES], cells[_VALUES]
        count = cells[_COUNT] if status == 0 else 0
        entries -= size + count


@compiled_helper
def _take(
    P: Product, lists: Array, links: Array, first: int, stop: int, vertices: int, values: int
) -> None:
    """Empty these bands' lists into the C arrays of a sparse vector."""
    entry = 0
    for band in range(first, stop):
        link = lists[_FIRST, band]
        lists[PRODUCTS, band] += link != _END
        lists[_FIRST, band], lists[_SIZE, band] = _END, 0
        while link != _END:
            vertex = words_at(vertices)[entry] = link - _ID
            link, links[unsigned(vertex)] = links[unsigned(vertex)], _NOT_WAITING
            row = P.tile + vertex * P.row_bytes
            if P.mask:
                prefetch_at(row)
            else:
                call(P.copy, (values + entry * P.row_bytes, row, 0))
            entry += 1


@compiled_helper
def _product(P: Product, cells: int, size: int, value_bytes: int) -> int:
    """Hand GraphBLAS the arrays in `cells`, and take those of the product in their place."""
    vertices, values, null = cells + 8 * _VERTICES, cells + 8 * _VALUES, 0
    is_iso, is_jumbled = P.mask != 0, True
    given = P.taken, vertices, values, 8 * size, value_bytes, is_iso, size, is_jumbled, null
    status = call_for_status(P.pack, given)
    if status == 0:
        operands = P.result, P.mask, null, P.semiring, P.vector, P.matrix, P.descriptor
        status = call_for_status(P.vxm, operands)
    if status == 0:
        # With nowhere to say that it is iso, the product has a value for each entry.
        vertex_room, value_room = cells + 8 * _VERTEX_BYTES, cells + 8 * _VALUE_BYTES
        count, order = cells + 8 * _COUNT, cells + 8 * _IS_JUMBLED
        wanted = P.result, vertices, values, vertex_room, value_room, null, count, order, null
        status = call_for_status(P.unpack, wanted)
    return status


@compiled_helper
def _add(P: Product, waiting: Waiting, count: int, vertices: int, values: int) -> None:
    """Add a product to the tile. Without `values`, these vertices have already changed there."""
    lists, links, is_reached, places, shift, indptr, successors = waiting
    for entry in range(count):
        if entry + _ROWS_AHEAD < count:
            prefetch_at(P.tile + words_at(vertices)[entry + _ROWS_AHEAD] * P.row_bytes)
        vertex = words_at(vertices)[entry]
        row = P.tile + vertex * P.row_bytes
        if values and not call_for_status(P.add, (row, row, values + entry * P.row_bytes)):
            continue  # our operator returns whether it has changed the row
        is_reached[vertex] = True
        if P.mask:
            for edge in range(unsigned(indptr[vertex]), unsigned(indptr[vertex + 1])):
                _make_wait(unsigned32(successors[edge]), lists, links, places, shift)
        else:
            _make_wait(unsigned32(vertex), lists, links, places, shift)


@compiled_helper
def _make_wait(vertex: int, lists: Array, links: Array, places: Array, shift: int) -> None:
    """Put `vertex` at the front of its band's list, unless it is waiting already."""
    if links[vertex] == _NOT_WAITING:
        band = unsigned(places[vertex] >> shift)
        links[vertex], lists[_FIRST, band] = lists[_FIRST, band], vertex + _ID
        lists[_SIZE, band] += 1
