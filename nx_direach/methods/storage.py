"""The blocks of a growing answer, refused as soon as it is plain that they will not fit."""

import math
import threading

from nx_direach.methods.blocks import Block
from nx_direach.runtime.memory import require

_FEWEST_TO_JUDGE = 4
_STANDARD_ERRORS = 3


class Storage:
    """Blocks must arrive in scattered order, so that the first are a fair sample of the rest."""

    def __init__(self, rows: int, max_memory: int) -> None:
        self._blocks: dict[int, Block] = {}
        self._lock = threading.Lock()
        self._max_memory = max_memory
        self._rows = self._rows_left = rows
        self._bytes = 0
        self._sum = self._sum_of_squares = 0.0

    def add(self, first_row: int, block: Block) -> None:
        with self._lock:
            self._blocks[first_row] = block
            self._rows_left -= block.size
            self._bytes += block.nbytes
            self._sum += block.nbytes / block.size
            self._sum_of_squares += (block.nbytes / block.size) ** 2
            if self._bytes + self._rows_left * self._least_row_bytes() > self._max_memory:
                needed = self._bytes + self._rows_left * self._sum / len(self._blocks)
                require(needed, self._max_memory, f"The answer to {self._rows:,} searches")

    def _least_row_bytes(self) -> float:
        """A cautious bound, so that a few heavy blocks don't get a small answer refused."""
        count = len(self._blocks)
        if count < _FEWEST_TO_JUDGE:
            return 0
        mean = self._sum / count
        variance = max(self._sum_of_squares / count - mean**2, 0)
        return max(mean - _STANDARD_ERRORS * math.sqrt(variance / (count - 1)), 0)

    def in_order(self) -> list[Block]:
        return [self._blocks[first_row] for first_row in sorted(self._blocks)]
