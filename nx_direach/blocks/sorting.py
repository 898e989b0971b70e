"""Ids in order, read off a bitmap in which they are marked.

A search marks what it finds anyway, so this costs less than any sort by comparison. Two smaller
bitmaps say which words of the one below are in use, so the time follows the number of ids.
"""

from typing import NamedTuple

import numpy as np

from nx_direach.blocks.simd import lowest_bit, population, store_widened
from nx_direach.graph.adjacency import Array
from nx_direach.runtime.compiler import compiled_helper, signed, unsigned

_ONE = np.uint64(1)
_SIX = np.uint64(6)
_LOW_SIX = np.uint64(63)
# Up to this many ids are sorted by insertion.
_FEW = 8
# Row b lists the set bits of the byte b.
_BITS_OF_BYTE = np.argsort(
    1 - (np.arange(256)[:, None] >> np.arange(8) & 1), axis=1, kind="stable"
).astype(np.uint8)


class Marks(NamedTuple):
    """The three bitmaps in one array, all zero between uses, and room to list their words."""

    bits: Array
    spare: Array

    @classmethod
    def for_ids(cls, n: int) -> "Marks":
        words = n // 64 + 1
        spare = np.empty(words + words // 64 + 1, np.int32)
        return cls(np.zeros(len(spare) + words // 4096 + 1, np.uint64), spare)


@compiled_helper
def mark(bits: Array, vertex: int) -> bool:
    """Mark `vertex`, and say whether it is new."""
    word, bit = unsigned(vertex) >> _SIX, _ONE << (unsigned(vertex) & _LOW_SIX)
    old = bits[word]
    bits[word] = old | bit
    return not old & bit


@compiled_helper
def list_word(word: int, base: int, out: Array, size: int, room: int) -> int:
    """Append ``base + i`` for each set bit i, and return the new size.

    A branch for each bit would be mispredicted, so entries after that, below `room`, may be
    overwritten.
    """
    count, bits = population(word), unsigned(word)
    if size + count + 8 > room:
        for place in range(size, size + count):
            out[place] = base + lowest_bit(bits)
            bits &= bits - _ONE
    elif count <= 4:
        for step in range(4):
            out[unsigned(size + step)] = base + lowest_bit(bits)
            bits &= bits - _ONE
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
            bits[unsigned(vertex) >> _SIX] = 0
            while place > unsigned(start) and ids[place - _ONE] > vertex:
                ids[place] = ids[place - _ONE]
                place -= _ONE
            ids[place] = vertex
        return
    middle, top = unsigned(n // 64 + 1), unsigned(len(spare))
    for entry in range(unsigned(start), unsigned(stop)):
        word = unsigned(ids[entry]) >> _SIX
        bits[middle + (word >> _SIX)] |= _ONE << (word & _LOW_SIX)
    groups = signed(middle)
    if stop - start > top - middle:
        for group in range(top - middle):
            spare[unsigned(groups)] = group
            groups += bits[middle + group] != 0
    else:
        for entry in range(unsigned(start), unsigned(stop)):
            group = unsigned(ids[entry]) >> _SIX >> _SIX
            bits[top + (group >> _SIX)] |= _ONE << (group & _LOW_SIX)
        for word in range(top, unsigned(len(bits))):
            groups = list_word(bits[word], 64 * signed(word - top), spare, groups, len(spare))
            bits[word] = 0
    words = signed(0)
    for entry in range(middle, unsigned(groups)):
        group = unsigned(spare[entry])
        words = list_word(bits[middle + group], 64 * signed(group), spare, words, signed(middle))
        bits[middle + group] = 0
    for entry in range(unsigned(words)):
        word = unsigned(spare[entry])
        start = list_word(bits[word], 64 * signed(word), ids, start, len(ids))
        bits[word] = 0
