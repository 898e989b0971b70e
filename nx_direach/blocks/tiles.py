"""Tiles (see `simd`): their allocation, their seeds, and their conversion to rows."""

import numpy as np

from nx_direach.blocks.simd import exchange, load, lowest_bit, store, tally, zeros
from nx_direach.blocks.sorting import list_word
from nx_direach.graph.adjacency import Adjacency, Array
from nx_direach.runtime.compiler import (
    compiled,
    compiled_helper,
    compiled_pass,
    prefetch,
    signed,
)

ROW_BYTES = (8, 16, 32, 64)

# A tile is turned round in strips that stay in the processor's cache. An odd number of cache lines
# in each packed row keeps the rows from competing for the same few places there.
_STRIP_WORDS = 17 * 8
_AHEAD = 32

_ONE = np.uint64(1)
_LOW_BITS = 0x1111111111111111
_LOW_NIBBLES = 0x0F0F0F0F0F0F0F0F


def capacity(row_bytes: int, ranked: bool) -> int:
    """How many searches a tile holds: positions take 32 bits each, plain reachability one."""
    return row_bytes // 4 if ranked else row_bytes * 8


def row_bytes_for(searches: int, ranked: bool) -> int:
    return next((size for size in ROW_BYTES if capacity(size, ranked) >= searches), ROW_BYTES[-1])


def empty_tile(n: int, searches: int, ranked: bool) -> Array:
    """An uninitialised tile whose rows do not straddle cache lines."""
    row_bytes = row_bytes_for(searches, ranked)
    raw = np.empty(n * row_bytes + 64, np.uint8)
    start = -raw.__array_interface__["data"][0] % 64
    rows = raw[start : start + n * row_bytes].reshape(n, row_bytes)
    return rows.view(np.int32 if ranked else np.uint64)


def zero_tile(n: int, searches: int, ranked: bool) -> Array:
    tile = empty_tile(n, searches, ranked)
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
    square, packed = _work_arrays(tile, min(-(-len(rows) // 64), _STRIP_WORDS))
    _list_searches(tile, rows, shape_of(tile), square, packed, starts, starts[:-1].copy(), columns)


def unpack_searches(tile: Array, rows: Array, out: Array) -> None:
    """Set ``out[search, j]`` to that search's bit in ``tile[rows[j]]``."""
    square, packed = _work_arrays(tile, min(-(-len(rows) // 64), _STRIP_WORDS))
    _unpack_searches(tile, rows, shape_of(tile), square, packed, out.view(np.uint8))


def transpose_bits(tile: Array, rows: Array) -> Array:
    """A packed row for each bit of `tile`, whose entry j is that bit of ``tile[rows[j]]``."""
    square, packed = _work_arrays(tile, -(-len(rows) // 64))
    _transpose_strip(tile, rows, 0, shape_of(tile), square, packed)
    return packed


def _work_arrays(tile: Array, words: int) -> tuple[Array, Array]:
    return np.empty((64, tile.shape[1]), np.uint64), np.empty(
        (64 * tile.shape[1], words), np.uint64
    )


def count_bits(tile: Array, weights: Array) -> Array:
    """For each bit of `tile`, the total weight of the rows that have it set."""
    words = tile.shape[1]
    counters = np.zeros((8, words), np.uint64)
    light, heavy = np.zeros((2, words * 64), np.int64)
    octets = counters.reshape(-1).view(np.uint8)
    _count_bits(tile, weights, shape_of(tile), counters, octets, light, heavy)
    by_byte = light.reshape(8, words, 8)[:, :, :: 1 if np.little_endian else -1]
    return heavy + by_byte.transpose(1, 2, 0).reshape(-1)


@compiled
def set_bits(indptr: Array, indices: Array, first: int, tile: Array) -> None:
    """Set bit ``first + i`` in the rows of `tile` that row i of the adjacency lists."""
    for search in range(first, first + len(indptr) - 1):
        bit = _ONE << np.uint64(search & 63)
        for entry in range(indptr[search - first], indptr[search - first + 1]):
            tile[indices[entry], search >> 6] |= bit


@compiled
def _set_positions(indptr: Array, indices: Array, tile: Array) -> None:
    for search in range(len(indptr) - 1):
        for entry in range(indptr[search], indptr[search + 1]):
            tile[indices[entry], search] = entry - indptr[search] + 1


@compiled_helper
def _transpose_strip(
    tile: Array, rows: Array, first: int, shape: tuple[int, ...], square: Array, packed: Array
) -> int:
    """Pack a row for each search, from the strip of `rows` at `first`; return its words."""
    blocks = min((len(rows) - first + 63) // 64, packed.shape[1])
    for block in range(blocks):
        for i in range(64):
            j = first + block * 64 + i
            if j + _AHEAD < len(rows):
                prefetch(tile.ctypes.data + 8 * len(shape) * np.int64(rows[j + _AHEAD]))
            store(square, i, load(tile, rows[j], shape) if j < len(rows) else zeros(tile, shape))
        # Swap the off-diagonal quarters of each 64 x 64 square, then of its quarters, and so on.
        half, mask = 32, np.uint64(0xFFFFFFFF)
        while half:
            i = 0
            while i < 64:
                upper, lower = load(square, i, shape), load(square, i + half, shape)
                upper, lower = exchange(upper, lower, half, mask)
                store(square, i, upper)
                store(square, i + half, lower)
                i = (i + half + 1) & ~half
            half >>= 1
            mask ^= mask << np.uint64(half)
        for word in range(len(shape)):
            for i in range(64):
                packed[word * 64 + i, block] = square[i, word]

    return blocks


@compiled_pass
def _list_searches(
    tile: Array,
    rows: Array,
    shape: tuple[int, ...],
    square: Array,
    packed: Array,
    starts: Array,
    cursors: Array,
    columns: Array,
) -> None:
    for first in range(0, len(rows), 64 * _STRIP_WORDS):
        blocks = _transpose_strip(tile, rows, first, shape, square, packed)
        for search in range(len(cursors)):
            cursors[search] = _list_words(
                packed, search, blocks, first, columns, cursors[search], starts[search + 1]
            )


@compiled_pass
def _unpack_searches(
    tile: Array, rows: Array, shape: tuple[int, ...], square: Array, packed: Array, out: Array
) -> None:
    for first in range(0, len(rows), 64 * _STRIP_WORDS):
        _transpose_strip(tile, rows, first, shape, square, packed)
        whole, rest = divmod(min(len(rows) - first, 64 * _STRIP_WORDS), 64)
        for search in range(len(out)):
            for block in range(whole):
                word, start = packed[search, block], np.uint64(first + block * 64)
                for bit in range(np.uint64(64)):
                    out[search, start + bit] = word >> bit & _ONE
            for bit in range(rest):
                out[search, first + whole * 64 + bit] = (
                    packed[search, whole] >> np.uint64(bit) & _ONE
                )


@compiled_pass
def list_bits(packed: Array, positions: Array) -> int:
    """Write the position of every set bit, row after row; return their number."""
    size = signed(0)
    for row in range(len(packed)):
        size = _list_words(packed, row, packed.shape[1], signed(0), positions, size, len(positions))
    return size


@compiled_helper
def _list_words(
    packed: Array, row: int, words: int, base: int, out: Array, size: int, room: int
) -> int:
    for block in range(np.uint64(words)):
        size = list_word(packed[np.uint64(row), block], base + 64 * signed(block), out, size, room)
    return size


@compiled_pass
def _count_bits(
    tile: Array,
    weights: Array,
    shape: tuple[int, ...],
    counters: Array,
    octets: Array,
    light: Array,
    heavy: Array,
) -> None:
    """Rows of weight 1 add up in nibbles, which hold 15, then in bytes, which hold 255.

    Byte j of ``counters[k, word]`` counts bit 8j + k of that word.
    """
    for start in range(0, len(tile), 255):
        for first in range(start, min(start + 255, len(tile)), 15):
            a = b = c = d = zeros(tile, shape)
            for vertex in range(np.uint64(first), np.uint64(min(first + 15, len(tile)))):
                row = load(tile, vertex, shape)
                if weights[vertex] == 1:
                    a, b = tally(a, row, 0, _LOW_BITS), tally(b, row, 1, _LOW_BITS)
                    c, d = tally(c, row, 2, _LOW_BITS), tally(d, row, 3, _LOW_BITS)
                    continue
                for word in range(len(shape)):
                    bits = tile[vertex, word]
                    while bits:
                        heavy[word * 64 + lowest_bit(bits)] += weights[vertex]
                        bits &= bits - _ONE
            for k in range(8):
                nibbles = (a, b, c, d)[k & 3]
                store(counters, k, tally(load(counters, k, shape), nibbles, k & 4, _LOW_NIBBLES))
        for place in range(len(octets)):
            light[place] += octets[place]
            octets[place] = 0
