"""A Dask DataFrame of pairs, cut into partitions by how many pairs each source has."""

import uuid
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np

from nx_direach.algorithms.counting import component_counts, reach_counts
from nx_direach.blocks.block import TILE_BYTES_PER_PAIR
from nx_direach.blocks.distance_block import CELLS_PER_PAIR
from nx_direach.blocks.options import Options
from nx_direach.dask.tasks import send
from nx_direach.graph.adjacency import Adjacency, Array
from nx_direach.graph.digraph import Digraph
from nx_direach.graph.labels import Labels
from nx_direach.graph.reach_graph import ReachGraph
from nx_direach.planner.driver import solve
from nx_direach.results import node_columns, tables
from nx_direach.results.node_arrays import are_all, is_text, lengths, numbers
from nx_direach.results.pair_list import DISTANCE_BYTES, PairList
from nx_direach.runtime.caching import cached_function
from nx_direach.runtime.loading import load
from nx_direach.runtime.memory import require
from nx_direach.searches.breadth_first import Measure

try:
    import dask.dataframe
    from dask.dataframe.dispatch import meta_nonempty
    from dask.dataframe.utils import pyarrow_strings_enabled

    pd, pa = load("pandas"), load("pyarrow")
except ImportError as error:
    raise ImportError(
        'nx_direach.dask.pairs needs pandas and PyArrow: pip install "nx-direach[dask]"'
    ) from error

_PARTITION_BYTES = 100_000_000
# The share of a task's budget that is not for tiles in progress.
_PAIRS_SHARE = 0.75
# The share of a worker's memory for our tasks. It also holds the graph, and what is being written.
_WORKER_SHARE = 0.25
_ENDS = ("source", "target")


@dataclass(frozen=True)
class PairQuery:
    """What all partitions share."""

    graph: ReachGraph
    options: Options
    include_source: bool
    distances: bool
    # Dask's own frames hold text in a type of their own, unless a setting says otherwise.
    converts_text: bool = field(default_factory=pyarrow_strings_enabled)
    token: str = field(default_factory=lambda: uuid.uuid4().hex)

    def __dask_tokenize__(self) -> str:
        """Dask would pickle and hash the whole graph."""
        return self.token


class _UuidMeta(pd.DataFrame):  # type: ignore[name-defined]
    """Describes a frame of UUIDs to Dask, and any frame derived from it. No partition is one.

    Dask takes a Parquet file's schema from made-up rows, and can't make up an object.
    """

    _example: object = uuid.UUID(int=0)

    @property
    def _constructor(self) -> type:
        return type(self)


class _TextMeta(_UuidMeta):
    """The same for text in a column of objects."""

    _example = ""


@meta_nonempty.register(_UuidMeta)
def _made_up_rows(meta: _UuidMeta) -> _UuidMeta:
    rows = type(meta)(meta_nonempty(pd.DataFrame(meta)))
    for place, cell in enumerate(rows.to_numpy(object)[0]):
        if type(cell) is object:
            rows.isetitem(place, pd.Series(meta._example, rows.index, dtype=object))
    return rows


def pair_frame(query: PairQuery, ids: Array, client: Any) -> Any:
    budget = min([query.options.max_memory, *_worker_budgets(client)])
    blocks = [ids[start:stop] for start, stop in pairwise(_bounds(query, ids, budget))]
    query = replace(query, options=replace(query.options, threads=1, max_memory=budget))
    meta, has_uuids = _partition(ids[:0], query), _keeps_uuids(query.graph.labels)
    if is_text(query.graph.labels) and meta.source.dtype == object:
        meta = _TextMeta(meta)
    # Dask would turn any column of objects, such as tuples, into text.
    with dask.config.set({"dataframe.convert-string": False}):
        frame = dask.dataframe.from_map(
            _partition,
            blocks,
            args=[query if client is None else send(query, "table", client)],
            meta=_UuidMeta(meta) if has_uuids else meta,
            label="pairs",
            enforce_metadata=False,
        )
    if has_uuids and pd.__version__.startswith("2."):  # there, Dask takes all objects for text
        frame.to_parquet = partial(frame.to_parquet, schema=dict.fromkeys(_ENDS, pa.uuid()))
    return frame


def _worker_budgets(client: Any) -> list[int]:
    """What one task may take on each worker that has a limit."""
    workers = client.scheduler_info(n_workers=-1)["workers"].values() if client else ()
    limits = ((worker["memory_limit"], worker["nthreads"]) for worker in workers)
    return [int(limit * _WORKER_SHARE / threads) for limit, threads in limits if limit]


def _bounds(query: PairQuery, ids: Array, budget: int) -> list[int]:
    """Where each partition starts among `ids`, and their number."""
    graph = query.graph
    answer_bytes = 4 * CELLS_PER_PAIR if query.distances else TILE_BYTES_PER_PAIR
    names = lengths(graph.labels) if len(graph) else None
    usual_bytes = 8 * (2 + query.distances) + (0 if names is None else 2 * names.mean())

    def table_bytes(counts: Array | int) -> Array:
        distance_bytes = counts * DISTANCE_BYTES * query.distances
        return tables.most_bytes(graph.labels, ids, counts) + distance_bytes

    def shares(counts: Array | int) -> Array:
        """How much of a partition each source fills."""
        of_budget = (table_bytes(counts) + counts * answer_bytes) / (budget * _PAIRS_SHARE)
        return np.maximum(of_budget, counts * usual_bytes / _PARTITION_BYTES)

    if shares(len(graph)).sum() <= 1:  # any answer fits, and counting may take 1.7x as long
        return [0, len(ids)]
    counts = _pair_counts(graph.digraph, ids, query.options)
    sizes = table_bytes(counts)
    what = f"A partition for one source's {counts[sizes.argmax()]:,} pairs"
    require(sizes.max(), budget, what, "Give each thread of a worker more memory")
    starts, bounds = np.append(0, shares(counts).cumsum()), [0]
    while (first := bounds[-1]) < len(ids):
        fitting = int(starts.searchsorted(starts[first] + 1, "right")) - 1
        bounds.append(max(fitting, first + 1))
    return bounds


def _pair_counts(graph: Digraph, ids: Array, options: Options) -> Array:
    if len(ids) == graph.n:  # on a tree, this halves the whole job
        return reach_counts(graph, options)[ids]
    components, places = np.unique(graph.condensation.components.group_of[ids], return_inverse=True)
    return component_counts(graph, components, options)[places]


def _partition(ids: Array, query: PairQuery) -> Any:
    graph, options, labels = query.graph, query.options, query.graph.labels
    measure = Measure.FEWEST_EDGES if query.distances else Measure.NOTHING
    answer = solve(graph.digraph, Adjacency.singletons(ids), options, measure)
    pairs = PairList(answer, ids, None, query.include_source, options.max_memory, threads=1)
    if _needs_arrow_types(labels, query.converts_text):
        table = tables.to_arrow(pairs, labels, categorical=False).to_pandas(types_mapper=_dtype_for)
    else:
        table = tables.to_pandas(pairs, labels, is_block=True, categorical=False)
    if query.distances:
        table["distance"] = pd.Series(pairs.distances(), copy=False)
    return table


@cached_function
def _needs_arrow_types(labels: Labels, converts_text: bool) -> bool:
    """For text that Dask would convert; and for other objects, which it can't write to Parquet."""
    if numbers(labels) is not None and not node_columns.given_types(labels, "pandas"):
        return False
    dtype = node_columns.pandas_column(labels, True).dtype
    if is_text(labels):
        if not converts_text or dtype == pd.ArrowDtype(pa.string()):
            return False
    elif dtype != np.dtype(object) or _keeps_uuids(labels):
        return False
    try:
        node_columns.arrow_column(labels, True)
    except TypeError:
        return False
    return True


def _keeps_uuids(labels: Labels) -> bool:
    """pandas matches Arrow's UUIDs to nothing, so they stay objects if PyArrow can write those."""
    try:
        return labels.n > 0 and are_all(labels, uuid.UUID) and bool(pa.array([uuid.UUID(int=0)]))
    except pa.ArrowInvalid:
        return False


def _dtype_for(kind: Any) -> Any:
    """Text gets the type that Dask gives it."""
    is_string = pa.types.is_string(kind) or pa.types.is_large_string(kind)
    return pd.StringDtype("pyarrow") if is_string else pd.ArrowDtype(kind)
