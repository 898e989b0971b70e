"""An answer as a list of pairs, in two arrays."""

from dataclasses import dataclass, field

import numpy as np

from nx_direach.blocks.answer import Answer
from nx_direach.graph.adjacency import Array
from nx_direach.runtime import settings
from nx_direach.runtime.kernels import compiled_pass
from nx_direach.runtime.primitives import unsigned
from nx_direach.runtime.signatures import Int32s, Int64s

# NumPy widens the indices that it is given, so it gets a few at a time.
_PIECE = 1 << 14
# The column of distances, and the entries that it is made from.
DISTANCE_BYTES = 16


@dataclass(frozen=True)
class PairList:
    """`sources` and `targets` hold the ids of the answer's rows and columns; None is all ids."""

    answer: Answer
    sources: Array
    targets: Array | None
    include_source: bool
    max_memory: int = field(default_factory=settings.max_memory)
    threads: int = field(default_factory=settings.threads)

    @property
    def has_distances(self) -> bool:
        return self.answer.has_numbers

    def counts(self) -> Array:
        """The number of pairs of each source."""
        counts = self.answer.counts(self.threads)
        if self.include_source:
            return counts
        return counts - (1 if self.targets is None else np.isin(self.sources, self.targets))

    def columns(self, values: Array | type, spare_bytes: int = 0) -> tuple[Array, Array]:
        """Both ends of each pair: as ids of the given type, or as the `values` at their ids.

        The budget must leave the caller `spare_bytes` for each pair.
        """
        width = (values if isinstance(values, np.ndarray) else np.dtype(values)).itemsize
        size = max(2 * width, 4 + width) + spare_bytes + DISTANCE_BYTES * self.has_distances
        rows = self.answer.entries(self.max_memory, self.threads, size)[0]
        indptr, heads = rows.indptr, rows.indices
        del rows
        if self.targets is not None:
            take_into(self.targets, heads, out=heads)
        if not self.include_source:
            indptr = indptr.copy()
            heads = heads[: _drop_sources(self.sources, indptr, heads)]
        if isinstance(values, np.ndarray):
            tails = values[self.sources]
            heads = take_into(values, heads, out=np.empty(len(heads), values.dtype))
        else:
            tails, heads = self.sources.astype(values), heads.astype(values, copy=False)
        return tails.repeat(np.diff(indptr)), heads

    def distances(self) -> Array:
        """The distance of each pair, in 64 bits: Polars would let a sum of 32 wrap round."""
        distances = self.answer.entries(self.max_memory, self.threads)[1]
        assert distances is not None
        return (distances if self.include_source else distances[distances > 0]).astype(np.int64)


class ListedPairs(PairList):
    """Pairs that `sources` and `targets` list one by one. The answer only words a refusal."""

    def columns(self, values: Array | type, spare_bytes: int = 0) -> tuple[Array, Array]:
        assert self.targets is not None
        width = (values if isinstance(values, np.ndarray) else np.dtype(values)).itemsize
        size = 8 + 2 * width + spare_bytes + DISTANCE_BYTES * self.has_distances
        self.answer.require_pairs(len(self.sources), size, self.max_memory)
        if isinstance(values, np.ndarray):
            return values[self.sources], values[self.targets]
        return self.sources.astype(values), self.targets.astype(values)


def take_into(values: Array, places: Array, out: Array) -> Array:
    for start in range(0, len(places), _PIECE):
        piece = slice(start, start + _PIECE)
        values.take(places[piece], out=out[piece], mode="clip")
    return out


@compiled_pass
def _drop_sources(sources: Int32s, indptr: Int64s, heads: Int32s) -> int:
    """Take each source out of its own row, in place; return how many entries are left."""
    start = size = 0
    for row in range(len(sources)):
        source = sources[row]
        for entry in range(start, indptr[row + 1]):
            head = heads[unsigned(size)] = heads[unsigned(entry)]
            size += head != source
        start, indptr[row + 1] = indptr[row + 1], size
    return size
