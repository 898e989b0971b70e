"""Sums over reachable sets, with no rounding on the way.

Each number is cut into digits so short that the sum of all of them fits in 64 bits. The digits of
each place are added up as integers, and only the total is rounded. So a float sum is the one that
``math.fsum`` gives, in whatever order the threads and blocks add it.
"""

from collections.abc import Iterator
from itertools import count

import numpy as np

from nx_direach.algorithms.counting import reach_sums
from nx_direach.blocks.options import Options
from nx_direach.graph.adjacency import Array
from nx_direach.graph.digraph import Digraph
from nx_direach.runtime.memory import require
from nx_direach.runtime.progress import Advance

# Ordinary numbers have no more places than this. The arrays for others count against the budget.
_ORDINARY_PLACES = 4
# Two totals of places so many bits apart make up two floats, neither of them rounded.
_FLOAT_DIGIT, _FLOAT_BITS = 43, 53

# A power of two, and each number's digit there.
Place = tuple[int, Array]


def exact_sums(
    graph: Digraph,
    ids: Array,
    numbers: Array,
    include_source: bool,
    options: Options,
    advance: Advance,
) -> Array:
    """For each id, the sum of ``numbers[i]`` over every ``ids[i]`` that it reaches.

    The numbers are float64 without NaN, int64, or Python's integers.
    """
    bits = 62 - len(numbers).bit_length()
    is_float = numbers.dtype == np.float64
    is_infinite = np.isinf(numbers) if is_float else np.False_
    if is_float:
        places = _float_places(np.where(is_infinite, 0, numbers), min(bits, _FLOAT_DIGIT))
    else:
        places = _integer_places(numbers, bits)
    shifts, digits = [], []
    for shift, row in places:
        shifts.append(shift)
        digits.append(row)
        size = 8 * (len(shifts) - _ORDINARY_PLACES) * (len(ids) + 4 * graph.n)
        require(size, options.max_memory, "Adding numbers of such different sizes", "Round them")
    infinities = (np.inf, -np.inf) if is_infinite.any() else ()
    digits += [(numbers == infinity).astype(np.int64) for infinity in infinities]

    totals = _digit_sums(graph, ids, digits, include_source, options, advance)
    if not is_float:
        return _joined(totals, shifts)
    sums = _rounded(totals[: len(shifts)], shifts)
    with np.errstate(invalid="ignore"):  # the two infinities together give NaN
        for infinity, reached in zip(infinities, totals[len(shifts) :], strict=True):
            sums[reached > 0] += infinity
    return sums


def _digit_sums(
    graph: Digraph,
    ids: Array,
    digits: list[Array],
    include_source: bool,
    options: Options,
    advance: Advance,
) -> Array:
    dag, component_of = graph.condensation.dag, graph.condensation.components.group_of
    weights, holders = np.zeros((len(digits), dag.n), np.int64), component_of[ids]
    for out, row in zip(weights, digits, strict=True):
        np.add.at(out, holders, row)
    totals = reach_sums(dag, weights, options, advance).take(component_of, axis=1)
    if not include_source:  # these are integers, so no digit of another number is lost
        for out, row in zip(totals, digits, strict=True):
            np.subtract.at(out, ids, row)
    return totals


def _integer_places(numbers: Array, bits: int) -> Iterator[Place]:
    """The highest place has the sign."""
    for shift in count(0, bits):
        if max(-int(numbers.min(initial=0)), int(numbers.max(initial=0))) <= 1 << bits:
            yield shift, numbers.astype(np.int64, copy=False)
            return
        yield shift, (numbers & (1 << bits) - 1).astype(np.int64, copy=False)
        numbers = numbers >> bits


def _float_places(numbers: Array, bits: int) -> Iterator[Place]:
    """Take the leading bits off all numbers at once, until none are left. Each step is exact."""
    while True:
        shift = int(np.frexp(np.abs(numbers).max(initial=0))[1]) - bits
        with np.errstate(under="ignore"):
            digits = np.trunc(np.ldexp(numbers, -shift))
            numbers = numbers - np.ldexp(digits, shift)
        yield shift, digits.astype(np.int64)
        if not numbers.any():
            return


def _joined(totals: Array, shifts: list[int]) -> Array:
    """The integers that these digits spell, in units of the lowest place."""
    lowest = min(shifts)
    rows = (row.astype(object) << shift - lowest for row, shift in zip(totals, shifts, strict=True))
    return sum(rows, next(rows))


def _rounded(totals: Array, shifts: list[int]) -> Array:
    lowest = min(shifts)
    try:
        with np.errstate(over="raise", under="ignore"):
            # Most sums have one place or two, and take about twice as long in Python's integers.
            if len(shifts) == 1:
                return np.ldexp(totals[0].astype(np.float64), lowest)
            if len(shifts) == 2 and (gap := shifts[0] - lowest) <= _FLOAT_DIGIT:
                return np.ldexp(_rounded_pair(totals[0], totals[1], gap), lowest)
            whole = _joined(totals, shifts)
            # Python divides integers of any size with one rounding.
            return (whole / (1 << -lowest) if lowest < 0 else whole << lowest).astype(np.float64)
    except (FloatingPointError, OverflowError):
        raise OverflowError("a sum is too large for a float") from None


def _rounded_pair(high: Array, low: Array, gap: int) -> Array:
    """``high * 2**gap + low``, rounded once."""
    high, low, moved = high + (low >> gap), low & (1 << gap) - 1, _FLOAT_BITS - gap
    low |= (high & (1 << moved) - 1) << gap
    return np.ldexp(high >> moved, _FLOAT_BITS) + low
