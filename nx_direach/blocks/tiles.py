"""Tiles (see `runtime.primitives`): their allocation, their seeds, and their conversion to rows."""

from bisect import bisect_left
from collections.abc import Iterator
from typing import Annotated

import numpy as np

from nx_direach.blocks.sorting import list_word
from nx_direach.graph.adjacency import Adjacency, Array
from nx_direach.runtime.kernels import compiled, compiled_pass
from nx_direach.runtime.primitives import (
    ONE,
    add_masked,
    exchange,
    load,
    lowest_bit,
    signed,
    store,
    unsigned,
    zeros,
)
from nx_direach.runtime.signatures import Bytes, Int32s, Int64s, WordRows, arrays, widths

ROW_BYTES = (8, 16, 32, 64)
_Shape = Annotated[tuple[int, ...], widths(np.uint64, *ROW_BYTES)]

# A tile is turned round in strips of 64 times so many cache lines, so an export needs no copy.
_STRIP_LINES = 128

_Positions = Annotated[Array, arrays(np.int32, np.uint16, np.uint8, ndim=2)]

_LOW_BITS = 0x1111111111111111
_LOW_NIBBLES = 0x0F0F0F0F0F0F0F0F


def capacity(row_bytes: int, has_numbers: bool) -> int:
    """How many searches a tile holds: numbers take 32 bits each, plain reachability one."""
    return row_bytes // 4 if has_numbers else row_bytes * 8


def row_bytes_for(searches: int, has_numbers: bool) -> int:
    needed = searches * 4 if has_numbers else searches / 8
    return ROW_BYTES[bisect_left(ROW_BYTES, needed, hi=len(ROW_BYTES) - 1)]


def empty_tile(n: int, searches: int, has_numbers: bool) -> Array:
    """An uninitialised tile whose rows do not straddle cache lines."""
    row_bytes = row_bytes_for(searches, has_numbers)
    raw = np.empty(n * row_bytes + 64, np.uint8)
    start = -raw.__array_interface__["data"][0] % 64
    rows = raw[start : start + n * row_bytes].reshape(n, row_bytes)
    return rows.view(np.int32 if has_numbers else np.uint64)


def zero_tile(n: int, searches: int, has_numbers: bool) -> Array:
    tile = empty_tile(n, searches, has_numbers)
    tile.fill(0)
    return tile


def shape_of(tile: Array) -> tuple[int, ...]:
    return (0,) * tile.shape[1]


def plant(tile: Array, seeds: Adjacency) -> None:
    """Mark where each search starts: by a bit, or by the position in its row of `seeds`."""
    if tile.dtype == np.uint64:
        set_bits(seeds.indptr, seeds.indices, 0, tile)
    else:
        _set_positions(seeds.indptr, seeds.indices, tile)


def list_searches(tile: Array, rows: Array, starts: Array, columns: Array) -> None:
    """For each search, list from its start each j for which ``tile[rows[j]]`` has its bit set."""
    cursors = starts[:-1].copy()
    for first, packed, count in _strips(tile, rows):
        _list_words(packed, -(-count // 64), first, cursors, starts[1:], columns)


def unpack_searches(tile: Array, rows: Array, out: Array) -> None:
    """Set ``out[search, j]`` to that search's bit in ``tile[rows[j]]``."""
    for first, packed, count in _strips(tile, rows):
        octets = packed[: len(out)].astype("<u8", copy=False).view(np.uint8)
        bits = np.unpackbits(octets, axis=1, count=count, bitorder="little")
        out[:, first : first + count] = bits.view(bool)


def transpose_bits(tile: Array, rows: Array) -> Array:
    """A packed row for each bit of `tile`, whose entry j is that bit of ``tile[rows[j]]``."""
    square, packed = _work_arrays(tile, -(-len(rows) // 64))
    _transpose(tile, rows, shape_of(tile), square, packed)
    return packed


def _strips(tile: Array, rows: Array) -> Iterator[tuple[int, Array, int]]:
    """`transpose_bits` in parts: the first entry of each, its words, and how many it holds."""
    # An odd number of lines in each packed row keeps the rows from competing for places in a cache.
    words = 8 * (_STRIP_LINES // tile.shape[1] + 1)
    square, packed = _work_arrays(tile, min(-(-len(rows) // 64), words))
    for first in range(0, len(rows), 64 * words):
        strip = rows[first : first + 64 * words]
        _transpose(tile, strip, shape_of(tile), square, packed)
        yield first, packed, len(strip)


def _work_arrays(tile: Array, words: int) -> tuple[Array, Array]:
    lanes = tile.shape[1]
    return np.empty((64, lanes), np.uint64), np.empty((64 * lanes, words), np.uint64)


def count_bits(tile: Array, weights: Array) -> Array:
    """For each bit of `tile`, the total weight of the rows that have it set.

    Where most weights are 1, this is over twice as fast as `sums`.
    """
    words = tile.shape[1]
    counters = np.zeros((8, words), np.uint64)
    light, heavy = np.zeros((2, words * 64), np.int64)
    octets = counters.reshape(-1).view(np.uint8)
    _count_bits(tile, weights, shape_of(tile), counters, octets, light, heavy)
    by_byte = light.reshape(8, words, 8)[:, :, :: 1 if np.little_endian else -1]
    return heavy + by_byte.transpose(1, 2, 0).reshape(-1)


@compiled
def set_bits(indptr: Int64s, indices: Int32s, first: int, tile: WordRows) -> None:
    """Set bit ``first + i`` in the rows of `tile` that row i of the adjacency lists."""
    for search in range(first, first + len(indptr) - 1):
        bit = ONE << unsigned(search & 63)
        for entry in range(indptr[search - first], indptr[search - first + 1]):
            tile[indices[entry], search >> 6] |= bit


@compiled
def _set_positions(indptr: Int64s, indices: Int32s, tile: _Positions) -> None:
    for search in range(len(indptr) - 1):
        for entry in range(indptr[search], indptr[search + 1]):
            tile[indices[entry], search] = entry - indptr[search] + 1


@compiled
def _transpose(
    tile: WordRows, rows: Int32s, shape: _Shape, square: WordRows, packed: WordRows
) -> None:
    for block in range((len(rows) + 63) >> 6):
        for i in range(64):
            j = block * 64 + i
            store(square, i, load(tile, rows[j], shape) if j < len(rows) else zeros(tile, shape))
        # Swap the off-diagonal quarters of each 64 x 64 square, then of its quarters, and so on.
        half, mask = 32, unsigned(0xFFFFFFFF)
        while half:
            i = 0
            while i < 64:
                upper, lower = load(square, i, shape), load(square, i + half, shape)
                upper, lower = exchange(upper, lower, half, mask)
                store(square, i, upper)
                store(square, i + half, lower)
                i = (i + half + 1) & ~half
            half >>= 1
            mask ^= unsigned(mask << unsigned(half))
        for word in range(len(shape)):
            for i in range(64):
                packed[word * 64 + i, block] = square[i, word]


@compiled
def _list_words(
    packed: WordRows, words: int, base: int, cursors: Int64s, limits: Int64s, out: Int32s
) -> None:
    """List each row's bits, counted from `base`, from its cursor on, and advance that."""
    for row in range(unsigned(len(cursors))):
        size, room = cursors[row], limits[row]
        for block in range(unsigned(words)):
            size = list_word(packed[row, block], base + 64 * signed(block), out, size, room)
        cursors[row] = size


@compiled_pass
def list_bits(packed: WordRows, out: Int32s) -> int:
    """Write the position of every set bit, row after row; return their number."""
    size = 0
    for row in range(unsigned(len(packed))):
        for block in range(unsigned(packed.shape[1])):
            size = list_word(packed[row, block], 64 * signed(block), out, size, len(out))
    return size


@compiled_pass
def _count_bits(
    tile: WordRows,
    weights: Int32s,
    shape: _Shape,
    counters: WordRows,
    octets: Bytes,
    light: Int64s,
    heavy: Int64s,
) -> None:
    """Rows of weight 1 add up in nibbles, which hold 15, then in bytes, which hold 255.

    Byte j of ``counters[k, word]`` counts bit 8j + k of that word.
    """
    for start in range(0, len(tile), 255):
        for first in range(start, min(start + 255, len(tile)), 15):
            a = b = c = d = zeros(tile, shape)
            for vertex in range(unsigned(first), unsigned(min(first + 15, len(tile)))):
                row = load(tile, vertex, shape)
                if weights[vertex] == 1:
                    a, b = add_masked(a, row, 0, _LOW_BITS), add_masked(b, row, 1, _LOW_BITS)
                    c, d = add_masked(c, row, 2, _LOW_BITS), add_masked(d, row, 3, _LOW_BITS)
                    continue
                for word in range(len(shape)):
                    bits = tile[vertex, word]
                    while bits:
                        heavy[word * 64 + lowest_bit(bits)] += weights[vertex]
                        bits &= bits - ONE
            for k in range(8):
                nibbles = (a, b, c, d)[k & 3]
                store(
                    counters, k, add_masked(load(counters, k, shape), nibbles, k & 4, _LOW_NIBBLES)
                )
        for place in range(len(octets)):
            light[place] += octets[place]
            octets[place] = 0
