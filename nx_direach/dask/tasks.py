"""Tasks that share one copy of a graph on each worker."""

import uuid
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import dask.array
import distributed
import numpy as np

from nx_direach.blocks.options import Options
from nx_direach.graph.adjacency import Array
from nx_direach.graph.digraph import Digraph


def current_client() -> Any:
    try:
        return distributed.Client.current()
    except ValueError:
        return None


def in_blocks(
    answer: Callable[..., Array],
    graph: Digraph,
    ids: Array,
    rows: int,
    options: Options,
    client: Any,
    dtype: type,
    row_shape: tuple[int, ...] = (),
) -> dask.array.Array:
    """A lazy array with a task, ``answer(graph, block, options)``, for each block of `ids`."""
    token = uuid.uuid4().hex
    # Dask shares an array among tasks, whether or not it plans queries; not so a `delayed`.
    boxed = np.empty((), object)
    boxed[()] = graph
    if client is None:
        shared = dask.array.from_array(boxed, name=f"prepared-{token}")
    else:
        shared = send(boxed, "array", client)
    blocks = dask.array.from_array(ids, chunks=rows)
    return dask.array.map_blocks(
        partial(_answer_block, answer, replace(options, threads=1)),
        blocks,
        shared,
        name=f"direach-{token}",
        chunks=(*blocks.chunks, *((size,) for size in row_shape)),
        new_axis=[1] if row_shape else None,
        meta=np.empty((0,) * (1 + len(row_shape)), dtype),
    )


def _answer_block(
    answer: Callable[..., Array], options: Options, ids: Array, boxed: Array
) -> Array:
    return answer(boxed.item(), ids, options)


def send(held: Any, result: str, client: Any) -> Any:
    """A future that workers copy from each other.

    Scattered data dies with its workers. A task stays with the scheduler, which can run it again,
    so Dask's advice against large tasks does not apply.
    """
    # Dask quotes this key when the result is evaluated without the client that holds it.
    key = f"graph_held_by_the_client_that_made_this_{result}-{uuid.uuid4().hex}"
    with dask.config.set({"distributed.admin.large-graph-warning-threshold": 1 << 62}):
        return client.submit(_identity, held, key=key)


def _identity(held: Any) -> Any:
    return held
