"""The numbers that ``edge_attr`` names, from a column, a matrix or a graph's own dicts."""

from collections.abc import Hashable, Iterable, Mapping
from datetime import timedelta
from decimal import Decimal
from numbers import Integral, Real
from reprlib import repr as abridged
from typing import Any

import numpy as np

from nx_direach.graph.adjacency import Adjacency, Array, as_ids
from nx_direach.graph.attributes import EdgeNumbers
from nx_direach.graph.labels import Labels
from nx_direach.inputs.tables.missing import is_missing


def attribute_names(edge_attr: Any, available: Iterable[Hashable]) -> list[Hashable]:
    """As in NetworkX: a name, a list of names, or True for all that are `available`."""
    if edge_attr is None or isinstance(edge_attr, bool):
        return list(available) if edge_attr else []
    is_name = isinstance(edge_attr, str | bytes) or not isinstance(edge_attr, Iterable)
    names = [edge_attr] if is_name else list(edge_attr)
    if not all(isinstance(name, Hashable) for name in names):
        raise TypeError(f"edge_attr must be a name or a list of names; got {abridged(edge_attr)}")
    return list(dict.fromkeys(names))


def as_numbers(values: Array, what: str, converting: str) -> EdgeNumbers:
    """A copy in 64 bits. `what` names the values, and `converting` says how to convert text."""
    if values.dtype == object:
        return _from_objects(values, what, converting)
    if values.dtype.kind == "f":
        return EdgeNumbers(values.astype(np.float64), ~np.isnan(values))
    if values.dtype.kind not in "biu" or values.max(initial=0) >= np.uint64(2**63):
        return _from_objects(values.astype(object), what, converting)
    return EdgeNumbers(values.astype(np.int64), np.ones(len(values), bool))


def _from_objects(values: Array, what: str, converting: str) -> EdgeNumbers:
    is_present, kinds = np.ones(len(values), bool), set(map(type, values))
    if not kinds <= {int, float}:
        is_present = ~np.fromiter(map(is_missing, values), bool, len(values))
        values, kinds = np.where(is_present, values, 0), set(map(type, values[is_present]))
    if odd := {kind for kind in kinds if not _is_number(kind)}:
        example = next(value for value in values if type(value) in odd)
        is_text = isinstance(example, str | bytes)
        how = f" with {converting}" if is_text else ""
        if isinstance(example, timedelta | np.timedelta64):
            how = " by dividing by your unit, such as timedelta(hours=1)"
        raise TypeError(
            f"expected only integers and floats, but {what} holds "
            f"{'text' if is_text else type(example).__name__}, such as {abridged(example)}. "
            f"To use it, convert it to numbers{how}"
        )
    are_whole = all(issubclass(kind, Integral | np.bool_) for kind in kinds)
    try:
        numbers = values.astype(np.int64 if are_whole else np.float64)
    except OverflowError:
        raise OverflowError(
            f"{what} holds a number too large for a signed 64-bit integer. "
            "Convert the values to floats, or use a larger unit"
        ) from None
    return EdgeNumbers(numbers, is_present & (numbers == numbers))


def _is_number(kind: type) -> bool:
    """NumPy's durations count themselves among the integers."""
    return issubclass(kind, Real | Decimal | np.bool_) and not issubclass(kind, np.timedelta64)


def numbered_edges(
    labels: Labels, tails: Array, heads: Array, columns: Mapping[Hashable, EdgeNumbers], remedy: str
) -> tuple[Adjacency, dict[Hashable, EdgeNumbers]]:
    """The edges by tail, and their numbers in that order. A repeated pair is refused."""
    places = Adjacency.from_edges(labels.n, tails, np.arange(len(tails)))
    edges = places.renamed(as_ids(heads))
    if edges.without_repeats().m < edges.m:
        keys = tails.astype(np.int64) * labels.n + heads
        _, firsts, counts = np.unique(keys, return_index=True, return_counts=True)
        row = firsts[counts > 1].min()
        pair = tuple(labels.take(np.array([tails[row], heads[row]])))
        raise repeated_pair(pair, int((counts > 1).sum()), remedy)
    return edges, {name: numbers.take(places.indices) for name, numbers in columns.items()}


def repeated_pair(pair: tuple[Any, ...], count: int, remedy: str) -> ValueError:
    """`count` pairs are repeated, of which this is the first."""
    others = f", as {count - 1:,} more {'is' if count == 2 else 'are'}" if count > 1 else ""
    return ValueError(
        f"the pair {pair!r} is repeated{others}, so it is not clear which number to keep. "
        f"Quantities add up; of lags the greatest counts, and of distances the least. {remedy}"
    )
