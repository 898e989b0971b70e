"""The running cost of separate searches, which stops them where a tile would be cheaper."""

import numpy as np

from nx_direach.graph.adjacency import Array
from nx_direach.runtime.compiler import compiled_helper

# Queueing, sorting and copying a vertex take as long as this many steps.
STEPS_TO_FIND = 3
NO_LIMIT = 1 << 62

# Searches may waste one part in so many of a tile's price on finding out that it is cheaper.
_TRIAL_PARTS = 32
# The price of a tile, of one of its rows and of a trial. Then the searches that have finished,
# what they cost beyond their rows' price (but for the longest), and the cost of the longest.
_PRICE, _ROW_PRICE, _TRIAL, _FINISHED, _EXCESS, _LONGEST = range(6)


class Meter:
    """Compares searches with a tile, which does `rows` of them for the `price` of so many steps."""

    def __init__(self, price: int, rows: int) -> None:
        trial = price // min(_TRIAL_PARTS, rows)
        self.readings = np.array((price, price // rows, trial, 0, 0, 0), np.int64)

    def go_on_from(self, earlier: "Meter") -> None:
        """Count in earlier searches of the same query."""
        self.readings[_FINISHED:] = earlier.readings[_FINISHED:]


# This one records nothing, so threads may share it.
NO_METER = Meter(NO_LIMIT, 1)


@compiled_helper
def allowance(readings: Array, rows_left: int) -> int:
    """The steps that the next search may take. Each finished one shows that a long one is rare."""
    price = readings[_PRICE]
    if readings[_EXCESS] > price // _TRIAL_PARTS and readings[_LONGEST] * rows_left > price:
        return 0
    return min((readings[_FINISHED] + 1) * readings[_TRIAL], price)


@compiled_helper
def record(readings: Array, steps: int, found: int) -> None:
    """Count a search that has finished."""
    price, longest, cost = readings[_PRICE], readings[_LONGEST], steps + found * STEPS_TO_FIND
    if price < NO_LIMIT:
        excess = min(cost, longest) - readings[_ROW_PRICE]
        readings[_EXCESS] = max(readings[_EXCESS] + excess, -price)
        readings[_LONGEST] = max(cost, longest)
        readings[_FINISHED] += 1
