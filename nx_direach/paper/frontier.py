"""The loop of Algorithm 1, compiled: B <- B * (A + I), for a tile B.

Only a vertex that has changed can change others, so no product needs all of A. One that *pushes*
has just those vertices in its vector. One that *pulls* has all of B there, and their successors
as its mask. Either kind of vertex waits in a list for its band. A product takes the first band that
has any, and its result is added to B, which is the identity's share. When none wait, B is the fixed
point. With a single band, k products leave exactly what is reached within k hops.

The semiring's own operators copy and add the rows, so one kernel serves every type of tile.
"""

from typing import NamedTuple

import numpy as np

from nx_direach.graph.adjacency import Array
from nx_direach.paper.c_calls import call, call_for_address, call_for_status, prefetch_at, words_at
from nx_direach.runtime.kernels import compiled, compiled_helper
from nx_direach.runtime.primitives import unsigned, unsigned32
from nx_direach.runtime.signatures import Bools, Int32s, Int64Rows, Int64s

_BANDS_AHEAD = 32
_ROWS_AHEAD = 16

# The rows of `lists`: a band's first link, its waiting vertices, and its products so far.
_FIRST, _SIZE, PRODUCTS = range(3)
# A vertex's link is one of these, or the id of the next in its list plus _ID.
_NOT_WAITING, _END, _ID = range(3)
# The entries of `cells`, which GraphBLAS reads and writes by reference; but FIRST_BAND is ours, and
# no vertex waits before it.
_VERTICES, _VALUES, _VERTEX_BYTES, _VALUE_BYTES, _COUNT, _IS_JUMBLED, FIRST_BAND, CELLS = range(8)
# No status of GraphBLAS's own is this.
NO_MEMORY = 1 << 30


class Product(NamedTuple):
    """The addresses of C functions and their arguments. `taken` is the `mask` or the `vector`."""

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
    """Who waits, who has ever changed, and the `matrices.Bands`. Only a pull needs successors."""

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
        while first < bands and (lists[_SIZE, first] == 0 or lists[PRODUCTS, first] == cutoff):
            first += 1
        if status != 0 or first == bands or entries <= 0:
            cells[_VERTICES], cells[_VALUES], cells[FIRST_BAND] = 0, 0, first
            return status
        size, stop = lists[_SIZE, first], first + 1
        while size < least and stop < first + _BANDS_AHEAD and stop < bands:
            size, stop = size + lists[_SIZE, stop], stop + 1

        value_bytes = P.row_bytes if P.mask else P.row_bytes * size  # a mask's are all one
        vertices = cells[_VERTICES] = call_for_address(P.malloc, (8 * size,))
        values = cells[_VALUES] = call_for_address(P.malloc, (value_bytes,))
        status = NO_MEMORY
        if vertices and values:
            _take(P, lists, waiting.links, first, stop, vertices, values)
            status = _product(P, cells.ctypes.data, size, value_bytes)
        vertices, values, count = cells[_VERTICES], cells[_VALUES], cells[_COUNT] * (status == 0)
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
            continue
        is_reached[vertex] = True
        # The vertex waits to push, or each of its successors to pull.
        edge, end = (indptr[vertex], indptr[vertex + 1]) if P.mask else (0, 1)
        while edge < end:
            waiter = unsigned32(successors[unsigned(edge)] if P.mask else vertex)
            edge += 1
            if links[waiter] == _NOT_WAITING:
                band = unsigned(places[waiter] >> shift)
                links[waiter], lists[_FIRST, band] = lists[_FIRST, band], waiter + _ID
                lists[_SIZE, band] += 1
