"""What kernels use beyond plain Python: casts, bit tricks and SIMD rows.

These are the forms for a kernel that runs as Python. It sees each array as a memoryview, so its
numbers are Python's own, which are as wide as numba's and never wrap. In compiled code, the
namesakes in `intrinsics` take their places.

A *tile* is a C-ordered array with a row for each vertex and at most 64 bytes, one cache line, in
a row. The dtype says what a row means, and so what `join` does:

uint64  a bit for each source; joined by OR
other   a position on each path, 0 for none, or a count for each source; joined by MAX

numba can't see an array's width in its type, so kernels take a *shape*: a tuple of zeros as long
as a row.
"""

from typing import Any

import numpy as np

__all__ = [
    "ONE",
    "add_masked",
    "decrement",
    "exchange",
    "join",
    "load",
    "lowest_bit",
    "negate",
    "overlap",
    "population",
    "prefetch",
    "row_of",
    "signed",
    "store",
    "store_widened",
    "unsigned",
    "unsigned32",
    "zeros",
]

# In compiled code, to add a plain 1 would make an unsigned number signed again.
ONE = 1


def unsigned(number: int) -> int:
    """As 64 bits without a sign. Such an index spares numba's test for a negative one."""
    return number & 0xFFFF_FFFF_FFFF_FFFF


def unsigned32(number: int) -> int:
    return number & 0xFFFF_FFFF


def signed(number: int) -> int:
    return int(number)


def lowest_bit(word: int) -> int:
    """The position of the lowest set bit, or 64 if there is none."""
    return (word & -word).bit_length() - 1 if word else 64


def population(word: int) -> int:
    """The number of set bits."""
    return word.bit_count()


def prefetch(array: Any, row: int) -> None:
    """Ask for the cache line of ``array[row]``, which need not exist."""


def row_of(array: Any, row: int) -> Any:
    """One row of a two-dimensional array, in place."""
    return memoryview(array.obj[row])


def zeros(tile: Any, shape: tuple[int, ...]) -> Any:
    return np.zeros(len(shape), f"u{tile.itemsize}")


def load(tile: Any, row: int, shape: tuple[int, ...]) -> Any:
    """A copy of a row, with unsigned lanes."""
    return tile.obj[row].astype(f"u{tile.itemsize}")


def store(tile: Any, row: int, lanes: Any) -> None:
    tile.obj[row] = lanes


def join(left: Any, right: Any) -> Any:
    return left | right if left.itemsize == 8 else np.maximum(left, right)


def overlap(left: Any, right: Any) -> bool:
    """Whether two rows have a bit in common."""
    return bool((left & right).any())


def decrement(lanes: Any) -> Any:
    """Subtract one from each lane that is not zero."""
    return lanes - (lanes != 0)


def negate(lanes: Any) -> Any:
    """Subtract each lane from zero, wrapping round."""
    return -lanes


def add_masked(counters: Any, bits: Any, shift: int, mask: int) -> Any:
    return counters + (bits >> shift & mask)


def exchange(upper: Any, lower: Any, shift: int, mask: int) -> tuple[Any, Any]:
    """Swap the bits ``mask << shift`` of `upper` with the bits `mask` of `lower`, in each lane."""
    flips = (upper >> shift ^ lower) & mask
    return upper ^ flips << shift, lower ^ flips


def store_widened(out: Any, place: int, table: Any, row: int, base: int) -> None:
    """Write `base` plus each of the eight bytes of ``table[row]`` into 32-bit ids."""
    out.obj[place : place + 8] = table[row] + np.int32(base)
