"""An answer as a pandas, Polars or Arrow table, with a row for each pair.

A column's type follows from all the graph's nodes, so every answer about a graph has one schema.
Text is stored once, in a dictionary that both columns share. The dictionary of all nodes is kept
with the graph; an answer with fewer cells than the graph has nodes gets its own instead.
"""

from collections.abc import Callable, Hashable
from contextlib import suppress
from typing import Any

import numpy as np

from nx_direach.graph.adjacency import Array
from nx_direach.graph.labels import Labels, RangeLabels
from nx_direach.inputs.tables.encoding import encode, objects
from nx_direach.results.pair_list import PairList
from nx_direach.runtime.keeper import kept_function
from nx_direach.runtime.loading import load

_NAMES = ("source", "target")
# Polars copies what it gathers: a code for text, and at most this much for anything else.
_CODE_BYTES, _VALUE_BYTES = 4, 16
_NUMBERS_BYTES = 16

# Makes a library's dictionary of some of a graph's nodes.
_Builder = Callable[[Labels, list[Hashable]], Any]


def most_bytes_per_pair(labels: Labels) -> int:
    """What the dearest of the three exports takes."""
    is_gathered = not _is_text(labels) and _numbers(labels) is None
    return 2 * (_CODE_BYTES + _VALUE_BYTES) if is_gathered else _NUMBERS_BYTES


def to_pandas(pairs: PairList, labels: Labels, is_block: bool, categorical: bool) -> Any:
    pd = load("pandas")
    if not (categorical and _is_text(labels)):
        values = _numbers(labels)
        ends = pairs.columns(_objects(labels) if values is None else values)
        return _frame(pd.Series(end, dtype=end.dtype, copy=False) for end in ends)
    # In pandas the categories are part of the type, on which the blocks of a stream must agree.
    if is_block or not _is_small(pairs, labels):
        dtype, code_of = _whole(labels, _categories)
        ends = pairs.columns(code_of)
    else:
        (dtype, code_of), places = _own_dictionary(pairs, labels, _categories)
        ends = code_of[places[0]], code_of[places[1]]
    return _frame(pd.Categorical.from_codes(end, dtype=dtype, validate=False) for end in ends)


def to_arrow(pairs: PairList, labels: Labels, categorical: bool) -> Any:
    pa = load("pyarrow")
    if (numbers := _numbers(labels)) is not None:
        return pa.table(list(pairs.columns(numbers)), names=_NAMES)
    dictionary, ends = _coded(pairs, labels, _arrow_values)
    if not categorical:
        return pa.table([dictionary.take(end) for end in ends], names=_NAMES)
    columns = [pa.DictionaryArray.from_arrays(end, dictionary, safe=False) for end in ends]
    return pa.table(columns, names=_NAMES)


def to_polars(pairs: PairList, labels: Labels, categorical: bool) -> Any:
    pl = load("polars")
    if (numbers := _numbers(labels)) is not None:
        return pl.DataFrame(dict(zip(_NAMES, pairs.columns(numbers), strict=True)))
    copies = 2 * (_CODE_BYTES if _is_text(labels) else _VALUE_BYTES)
    values, ends = _coded(pairs, labels, _polars_values, copies)
    if not categorical and _is_text(labels):
        values = values.cast(pl.String)
    columns = (values.gather(pl.Series(end.view(np.uint32))) for end in ends)
    return pl.DataFrame(dict(zip(_NAMES, columns, strict=True)))


def _frame(columns: Any) -> Any:
    return load("pandas").DataFrame(dict(zip(_NAMES, columns, strict=True)), copy=False)


def _coded(
    pairs: PairList, labels: Labels, build: _Builder, spare_bytes: int = 0
) -> tuple[Any, tuple[Array, Array]]:
    """A dictionary, and the places in it of both ends of each pair."""
    # A library infers any other type from the values, so it must see them all.
    if _is_text(labels) and _is_small(pairs, labels):
        return _own_dictionary(pairs, labels, build)
    return _whole(labels, build), pairs.columns(np.int32, spare_bytes)


def _is_small(pairs: PairList, labels: Labels) -> bool:
    return 2 * pairs.counts().sum() < labels.n


def _own_dictionary(
    pairs: PairList, labels: Labels, build: _Builder
) -> tuple[Any, tuple[Array, Array]]:
    codes, ids = encode(*pairs.columns(np.int32))
    tails, heads = np.split(codes, 2)
    return build(labels, labels.take(ids)), (tails, heads)


@kept_function
def _whole(labels: Labels, build: _Builder) -> Any:
    return build(labels, labels.all())


@kept_function
def _types(labels: Labels) -> set[type]:
    return {int} if isinstance(labels, RangeLabels) else set(map(type, labels.all()))


def _is_text(labels: Labels) -> bool:
    return all(issubclass(kind, str) for kind in _types(labels))


@kept_function
def _numbers(labels: Labels) -> Array | type | None:
    """The nodes in 64 bits each, if they are numbers that fit; only the type, if they are ids."""
    if isinstance(labels, RangeLabels):
        return np.int64
    if _is_text(labels):
        return None
    if all(issubclass(kind, float | np.floating) for kind in _types(labels)):
        return np.array(labels.all(), np.float64)
    if all(issubclass(kind, int | np.integer) and kind is not bool for kind in _types(labels)):
        for width in np.int64, np.uint64:
            with suppress(OverflowError):
                return np.fromiter(map(int, labels.all()), width, labels.n)  # type: ignore[arg-type]
    return None


@kept_function
def _objects(labels: Labels) -> Array:
    return objects(labels.all())


def _categories(labels: Labels, nodes: list[Hashable]) -> tuple[Any, Array]:
    """A categorical type, and the code of each node. pandas sorts by code, so these are sorted."""
    pd = load("pandas")
    try:
        names = pd.Index(nodes, dtype=str if _types(labels) == {str} else object)
    except UnicodeError:  # as in a file name that is not UTF-8
        names = pd.Index(nodes, dtype=object)
    order = names.argsort()
    dtype = pd.CategoricalDtype(names.take(order))
    code_of = np.empty(len(nodes), pd.Categorical.from_codes([], dtype=dtype).codes.dtype)
    code_of[order] = np.arange(len(nodes))
    return dtype, code_of


def _arrow_values(labels: Labels, nodes: list[Hashable]) -> Any:
    pa = load("pyarrow")
    with suppress(NotImplementedError, OverflowError, TypeError, ValueError):
        if _is_text(labels):
            return pa.array(nodes, pa.string())
        if (values := pa.array(nodes)).to_pylist() == nodes:
            return values
    raise _unfit(labels, "Arrow")


def _polars_values(labels: Labels, nodes: list[Hashable]) -> Any:
    pl = load("polars")
    with suppress(pl.exceptions.PolarsError, OverflowError, TypeError, ValueError):
        if _is_text(labels):
            return pl.Series(nodes, dtype=pl.String).cast(pl.Categorical)
        # Polars may panic at a mixture of types, or at tuples that hold one.
        if len(_types(labels)) == 1 and not isinstance(nodes[0], tuple | frozenset):
            values = pl.Series(nodes)
            if values.dtype != pl.Object and values.to_list() == nodes:
                return values
    raise _unfit(labels, "Polars")


def _unfit(labels: Labels, library: str) -> TypeError:
    kinds = " and ".join(sorted({kind.__name__ for kind in _types(labels)}))
    limit = " but not all valid Unicode" if _is_text(labels) else ""
    return TypeError(
        f"no {library} column can hold this graph's nodes, which are of type {kinds}{limit}. "
        "Call to_pandas(), or name the nodes all by strings or all by 64-bit integers"
    )
