"""Ids in order, read off a bitmap in which they are marked.

A search marks what it finds anyway, so this costs less than any sort by comparison. A second bitmap
says which words of the first are in use, so that only those are read.
"""

from typing import NamedTuple

import numpy as np

from nx_direach.graph.adjacency import Array
from nx_direach.runtime.kernels import compiled_helper
from nx_direach.runtime.primitives import (
    ONE,
    lowest_bit,
    population,
    signed,
    store_widened,
    unsigned,
)

# Up to this many ids are sorted by insertion, which is three times as fast on a large graph.
_FEW = 8
# A word with up to this many bits is listed bit by bit. As Python, that halves a search.
_FEW_BITS = 2
# Row b lists the set bits of the byte b.
_BITS_OF_BYTE = np.argsort(
    1 - (np.arange(256)[:, None] >> np.arange(8) & 1), axis=1, kind="stable"
).astype(np.uint8)


class Marks(NamedTuple):
    """Both bitmaps in one array, all zero between uses, and room to list the words in use."""

    bits: Array
    spare: Array

    @classmethod
    def for_ids(cls, n: int) -> "Marks":
        words = n // 64 + 1
        return cls(np.zeros(words + words // 64 + 1, np.uint64), np.empty(words, np.int32))


@compiled_helper
def mark(bits: Array, vertex: int) -> bool:
    """Mark `vertex`, and say whether it is new."""
    word, bit = unsigned(vertex) >> unsigned(6), ONE << (unsigned(vertex) & unsigned(63))
    old = bits[word]
    bits[word] = old | bit
    return not old & bit


@compiled_helper
def list_word(word: int, base: int, out: Array, size: int, room: int) -> int:
    """Append ``base + i`` for each set bit i, and return the new size.

    Entries after that, below `room`, may be overwritten. That spares a mispredicted branch for
    each bit, and halves the time of an export.
    """
    count, bits = population(word), unsigned(word)
    if count <= _FEW_BITS or size + count + 8 > room:
        for place in range(size, size + count):
            out[place] = base + lowest_bit(bits)
            bits &= bits - ONE
    else:
        place = size
        for shift in range(0, 64, 8):
            byte = bits >> unsigned(shift) & unsigned(255)
            store_widened(out, place, _BITS_OF_BYTE, byte, base + shift)
            place += population(byte)
    return size + count


@compiled_helper
def sort_marked(ids: Array, start: int, stop: int, n: int, bits: Array, spare: Array) -> None:
    """Sort ``ids[start:stop]``, which are the marked ids below `n`, and clear their marks.

    Up to eight entries after `stop` may be overwritten.
    """
    if stop - start <= _FEW:
        for entry in range(unsigned(start), unsigned(stop)):
            vertex, place = ids[entry], unsigned(entry)
            bits[unsigned(vertex) >> unsigned(6)] = 0
            while place > unsigned(start) and ids[place - ONE] > vertex:
                ids[place] = ids[place - ONE]
                place -= ONE
            ids[place] = vertex
        return
    second = unsigned(n // 64 + 1)
    for entry in range(unsigned(start), unsigned(stop)):
        word = unsigned(ids[entry]) >> unsigned(6)
        bits[second + (word >> unsigned(6))] |= ONE << (word & unsigned(63))
    words = signed(0)
    for place in range(second, unsigned(len(bits))):
        if bits[place]:
            words = list_word(bits[place], 64 * signed(place - second), spare, words, len(spare))
            bits[place] = 0
    for entry in range(unsigned(words)):
        word = unsigned(spare[entry])
        start = list_word(bits[word], 64 * signed(word), ids, start, len(ids))
        bits[word] = 0
