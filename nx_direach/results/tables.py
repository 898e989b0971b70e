"""An answer as a pandas, Polars or Arrow table, with a row for each pair.

A column's type follows from all the graph's nodes, so every answer about a graph has one schema.
Categorical text is stored once, in a dictionary that both columns share. The dictionary of all
nodes is kept with the graph; an answer with fewer cells than the graph has nodes gets its own,
since Parquet writes a dictionary whole.
"""

from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import Any

import numpy as np

from nx_direach.graph.adjacency import Array
from nx_direach.graph.labels import Labels
from nx_direach.inputs.tables.arrow_arrays import as_arrow
from nx_direach.inputs.tables.encoding import encode
from nx_direach.results import node_columns
from nx_direach.results.node_arrays import is_text, lengths, numbers
from nx_direach.results.pair_list import DISTANCE_BYTES, PairList
from nx_direach.runtime.caching import cached_function
from nx_direach.runtime.loading import load

_NAMES = ("source", "target")
# For a pair: its codes; two numbers, or the offsets of two texts; and two values of any other type.
_CODES_BYTES, NUMBERS_BYTES, _VALUES_BYTES = 8, 16, 32
# Arrow's strings have offsets of 32 bits.
_CHUNK_BYTES = 2**31 - 2

# Makes a library's dictionary of the nodes with some ids, or of all.
_Builder = Callable[[Labels, Array | None], Any]


def most_bytes(labels: Labels, sources: Array, counts: Array | int) -> Array:
    """The most that any table takes for each source's pairs, of which it has `counts`."""
    counts = np.broadcast_to(counts, sources.shape).astype(np.int64)
    if numbers(labels) is not None:
        return counts * (NUMBERS_BYTES + _CODES_BYTES * (labels.column_types is not None))
    size = counts * _VALUES_BYTES
    if (sizes := lengths(labels)) is not None:
        # A source's name stands in each of its pairs, and a target's in one at most.
        text = counts * sizes[sources] + np.minimum(counts * _longest(labels), _all_text(labels))
        size = np.maximum(size, counts * NUMBERS_BYTES + text)
    return size + counts * _CODES_BYTES


def to_pandas(pairs: PairList, labels: Labels, is_block: bool, categorical: bool) -> Any:
    pd = load("pandas")
    if categorical and is_text(labels):
        # In pandas the categories are part of the type, on which the blocks of a stream must agree.
        if is_block or not _is_small(pairs, labels):
            dtype, code_of = _whole(labels, _categories)
            ends = pairs.columns(code_of)
        else:
            (dtype, code_of), places = _own_dictionary(pairs, labels, _categories)
            ends = code_of[places[0]], code_of[places[1]]
        return _frame(pd.Categorical.from_codes(end, dtype=dtype, validate=False) for end in ends)
    if (values := _wide_numbers(labels, "pandas", categorical)) is None:
        column = node_columns.pandas_column(labels, not categorical)
        if not isinstance(column.dtype, np.dtype):
            return _frame(_gathered(pairs, labels, column.array))
        values = column.to_numpy()
    return _frame(pd.Series(end, dtype=end.dtype, copy=False) for end in pairs.columns(values))


def to_arrow(pairs: PairList, labels: Labels, categorical: bool) -> Any:
    pa = load("pyarrow")
    if categorical and is_text(labels):
        names, ends = _dictionary(pairs, labels, node_columns.arrow_values)
        columns = [pa.DictionaryArray.from_arrays(as_arrow(end), names, safe=False) for end in ends]
    elif (values := _wide_numbers(labels, "pyarrow", categorical)) is not None:
        columns = list(map(as_arrow, pairs.columns(values)))
    else:
        column = node_columns.arrow_column(labels, not categorical)
        columns = [_take(column, end, labels) for end in _codes(pairs, labels, copies_text=True)]
    return pa.table(columns, names=_NAMES)


def to_polars(pairs: PairList, labels: Labels, categorical: bool) -> Any:
    pl = load("polars")
    if (values := _wide_numbers(labels, "polars", categorical)) is not None:
        return pl.DataFrame(dict(zip(_NAMES, pairs.columns(values), strict=True)))
    if categorical and is_text(labels):
        column, ends = _dictionary(pairs, labels, _polars_categories, _CODES_BYTES)
    else:
        column = node_columns.polars_column(labels, not categorical)
        ends = _codes(pairs, labels, copies_text=False)
    columns = (column.gather(pl.Series(end.view(np.uint32))) for end in ends)
    return pl.DataFrame(dict(zip(_NAMES, columns, strict=True)))


def _frame(columns: Iterable[Any]) -> Any:
    return load("pandas").DataFrame(dict(zip(_NAMES, columns, strict=True)), copy=False)


def _gathered(pairs: PairList, labels: Labels, nodes: Any) -> Iterable[Any]:
    """Both columns, from one of pandas's extension arrays."""
    if not isinstance(nodes, load("pandas").arrays.ArrowExtensionArray):
        return map(nodes.take, _codes(pairs, labels, copies_text=False))
    column, ends = load("pyarrow").array(nodes), _codes(pairs, labels, copies_text=True)
    return (nodes.dtype.__from_arrow__(_take(column, end, labels)) for end in ends)


@cached_function
def _wide_numbers(labels: Labels, library: str, categorical: bool) -> Array | type | None:
    """Numbers need no column of the library's, unless they are to have its table's type."""
    values, given = numbers(labels), node_columns.given_types(labels, library)
    if not (given and isinstance(values, np.ndarray)):
        return values
    # pandas joins signed to unsigned integers as floats, which confuse the large ones.
    is_unsigned = "uint64" in str(given[0]).lower() and values.dtype == np.int64
    if is_unsigned and values.min() >= 0 and values.max() >= 2**53:
        values = values.view(np.uint64)
    return values if categorical else None


def _codes(pairs: PairList, labels: Labels, copies_text: bool) -> tuple[Array, Array]:
    """The ids of both ends of each pair, if the budget has room to gather their nodes."""
    sizes = lengths(labels) if copies_text else None
    spare = _VALUES_BYTES if sizes is None and numbers(labels) is None else NUMBERS_BYTES
    ends = pairs.columns(np.int32, spare)
    count, budget = len(ends[0]), pairs.max_memory
    fixed = _CODES_BYTES + spare + DISTANCE_BYTES * pairs.has_distances
    if sizes is not None and count * (fixed + 2 * _longest(labels)) > budget:
        text = sum(int(sizes.take(end).sum()) for end in ends)
        pairs.answer.require_pairs(count, fixed + text / count, budget)
    return ends


def _take(column: Any, places: Array, labels: Labels) -> Any:
    """From an Arrow array, in chunks that its offsets can span."""
    step = max(1, _CHUNK_BYTES // max(_longest(labels), 1))
    pieces = (as_arrow(places[start : start + step]) for start in range(0, len(places), step))
    chunks = list(map(column.take, pieces))
    return load("pyarrow").chunked_array(chunks or [column[:0]])


@cached_function
def _longest(labels: Labels) -> int:
    return 0 if (sizes := lengths(labels)) is None else int(sizes.max(initial=0))


@cached_function
def _all_text(labels: Labels) -> int:
    return 0 if (sizes := lengths(labels)) is None else int(sizes.sum())


def _dictionary(
    pairs: PairList, labels: Labels, build: _Builder, spare_bytes: int = 0
) -> tuple[Any, tuple[Array, Array]]:
    """A dictionary of text, and the places in it of both ends of each pair."""
    if _is_small(pairs, labels):
        return _own_dictionary(pairs, labels, build)
    return _whole(labels, build), pairs.columns(np.int32, spare_bytes)


def _is_small(pairs: PairList, labels: Labels) -> bool:
    return 2 * pairs.counts().sum() < labels.n


def _own_dictionary(
    pairs: PairList, labels: Labels, build: _Builder
) -> tuple[Any, tuple[Array, Array]]:
    codes, ids = encode(*pairs.columns(np.int32))
    tails, heads = np.split(codes, 2)
    return build(labels, ids), (tails, heads)


@cached_function
def _whole(labels: Labels, build: _Builder) -> Any:
    return build(labels, None)


def _categories(labels: Labels, ids: Array | None) -> tuple[Any, Array]:
    """A categorical type, and the code of each node. pandas sorts by code, so these are sorted."""
    pd = load("pandas")
    texts = node_columns.pandas_text(labels, ids)
    names = pd.Index(texts, dtype=texts.dtype if labels.n else object)
    order = names.argsort()
    dtype = pd.CategoricalDtype(names.take(order))
    code_of = np.empty(len(names), pd.Categorical.from_codes([], dtype=dtype).codes.dtype)
    code_of[order] = np.arange(len(names))
    return dtype, code_of


def _polars_categories(labels: Labels, ids: Array | None) -> Any:
    return node_columns.polars_values(labels, ids).cast(_polars_category_type(labels))


@cached_function
def _polars_category_type(labels: Labels) -> Any:
    """That of the graph's table if it holds all the nodes, since Polars joins it to no other."""
    pl = load("polars")
    for kind in node_columns.given_types(labels, "polars"):
        if kind in (pl.Categorical, pl.Enum):
            with suppress(pl.exceptions.PolarsError):
                return node_columns.polars_values(labels).cast(kind).dtype
    return pl.Categorical
