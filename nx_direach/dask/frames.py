"""A Dask DataFrame of pairs, cut into partitions by how many pairs each source has."""

import uuid
from dataclasses import dataclass, replace
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np

from nx_direach.algorithms.counting import component_counts, reach_counts
from nx_direach.blocks.block import TILE_BYTES_PER_PAIR
from nx_direach.blocks.levels import CELLS_PER_PAIR
from nx_direach.blocks.options import Options
from nx_direach.dask.tasks import send
from nx_direach.graph.adjacency import Adjacency, Array
from nx_direach.graph.digraph import Digraph
from nx_direach.graph.labels import Labels
from nx_direach.graph.reach_graph import ReachGraph
from nx_direach.planner.distances import solve_distances
from nx_direach.planner.driver import solve
from nx_direach.results import node_columns, tables
from nx_direach.results.node_values import are_all, lengths, numbers
from nx_direach.results.pair_list import DISTANCE_BYTES, PairList
from nx_direach.runtime.keeper import kept_function
from nx_direach.runtime.loading import load
from nx_direach.runtime.memory import require

try:
    import dask.dataframe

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


@dataclass(frozen=True)
class Question:
    options: Options
    include_source: bool
    distances: bool


def pair_frame(graph: ReachGraph, ids: Array, question: Question, client: Any) -> Any:
    budget = min([question.options.max_memory, *_worker_budgets(client)])
    bounds = _bounds(graph, ids, question, budget)
    question = replace(question, options=replace(question.options, threads=1, max_memory=budget))
    token = uuid.uuid4().hex
    if client is None:
        shared = dask.delayed(graph, name=f"prepared-{token}", traverse=False)
    else:
        shared = send(graph, "table", client)
    task, asked = dask.delayed(_partition), dask.delayed(question, traverse=False)
    partitions = [
        task(shared, ids[start:stop], asked, dask_key_name=(f"direach-{token}", index))
        for index, (start, stop) in enumerate(pairwise(bounds))
    ]
    # Dask would turn any column of objects, such as tuples, into text.
    with dask.config.set({"dataframe.convert-string": False}):
        empty = _partition(graph, ids[:0], question)
        frame = dask.dataframe.from_delayed(partitions, empty, prefix="pairs", verify_meta=False)
    if _keeps_uuids(graph.labels):  # Dask can't tell the type of objects
        types = {name: pa.int64() if name == "distance" else pa.uuid() for name in empty}
        frame.to_parquet = partial(frame.to_parquet, schema=pa.schema(types))
    return frame


def _worker_budgets(client: Any) -> list[int]:
    """What one task may take on each worker that has a limit."""
    workers = client.scheduler_info(n_workers=-1)["workers"].values() if client else ()
    limits = ((worker["memory_limit"], worker["nthreads"]) for worker in workers)
    return [int(limit * _WORKER_SHARE / threads) for limit, threads in limits if limit]


def _bounds(graph: ReachGraph, ids: Array, question: Question, budget: int) -> list[int]:
    """Where each partition starts among `ids`, and their number."""
    answer_bytes = 4 * CELLS_PER_PAIR if question.distances else TILE_BYTES_PER_PAIR
    names = lengths(graph.labels) if len(graph) else None
    usual_bytes = 8 * (2 + question.distances) + (0 if names is None else 2 * names.mean())

    def table_bytes(counts: Array | int) -> Array:
        distance_bytes = counts * DISTANCE_BYTES * question.distances
        return tables.most_bytes(graph.labels, ids, counts) + distance_bytes

    def shares(counts: Array | int) -> Array:
        """How much of a partition each source fills."""
        of_budget = (table_bytes(counts) + counts * answer_bytes) / (budget * _PAIRS_SHARE)
        return np.maximum(of_budget, counts * usual_bytes / _PARTITION_BYTES)

    if shares(len(graph)).sum() <= 1:
        return [0, len(ids)]
    counts = _pair_counts(graph.digraph, ids, question.options)
    sizes = table_bytes(counts)
    what = f"A partition for one source's {counts[sizes.argmax()]:,} pairs"
    require(sizes.max(), budget, what, "Give each thread of a worker more memory")
    starts, bounds = np.append(0, shares(counts).cumsum()), [0]
    while (first := bounds[-1]) < len(ids):
        fitting = int(starts.searchsorted(starts[first] + 1, "right")) - 1
        bounds.append(max(fitting, first + 1))
    return bounds


def _pair_counts(graph: Digraph, ids: Array, options: Options) -> Array:
    if len(ids) == graph.n:
        return reach_counts(graph, options)[ids]
    components, places = np.unique(graph.condensation.components.group_of[ids], return_inverse=True)
    return component_counts(graph, components, options)[places]


def _partition(graph: ReachGraph, ids: Array, question: Question) -> Any:
    options, labels = question.options, graph.labels
    answer = (
        solve_distances(graph.digraph, ids, options)
        if question.distances
        else solve(graph.digraph, Adjacency.singletons(ids), options)
    )
    pairs = PairList(answer, ids, None, question.include_source, options.max_memory, threads=1)
    if _needs_arrow_types(labels):
        table = tables.to_arrow(pairs, labels, categorical=False).to_pandas(types_mapper=_dtype_for)
    else:
        table = tables.to_pandas(pairs, labels, is_block=True, categorical=False)
    if question.distances:
        table["distance"] = pd.Series(pairs.distances(), copy=False)
    return table


@kept_function
def _needs_arrow_types(labels: Labels) -> bool:
    """Dask writes a column of objects to Parquet only if they are text."""
    if numbers(labels) is not None and not node_columns.given_types(labels, "pandas"):
        return False
    if node_columns.pandas_column(labels, True).dtype != object or _keeps_uuids(labels):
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
    is_text = pa.types.is_string(kind) or pa.types.is_large_string(kind)
    return pd.StringDtype("pyarrow") if is_text else pd.ArrowDtype(kind)
