"""Reachability on Dask, for answers that are too big or too slow for one machine.

Each task answers a block of sources on one thread, by the methods of the local calls and with the
settings in force when the job was described. The graph itself must fit in each worker.
"""

import uuid
from collections.abc import Callable, Hashable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from nx_direach.algorithms.counting import component_counts
from nx_direach.blocks.block import Block
from nx_direach.blocks.options import Options
from nx_direach.blocks.tiles import ROW_BYTES, capacity
from nx_direach.graph.adjacency import Adjacency, Array
from nx_direach.graph.digraph import Digraph
from nx_direach.inputs.convert import prepare
from nx_direach.planner.driver import visit_blocks
from nx_direach.queries.arguments import check_options, node_ids
from nx_direach.runtime.memory import require

try:
    import dask.array
    import distributed
except ImportError as error:
    raise ImportError(
        'nx_direach.dask needs dask and distributed: pip install "nx-direach[dask]"'
    ) from error

__all__ = ["descendant_counts", "reachability"]

_CHUNK_BYTES = 64 << 20
# With fewer rows, a sweep would cost far more than writing them out.
_FEWEST_ROWS = 8
# Enough to balance uneven tasks over a cluster, and too few to burden its scheduler.
_COUNTING_TASKS = 256


def reachability(G: Any, sources: Any = None, *, client: Any = None) -> dask.array.Array:
    """Return a lazy Boolean array whose entry i, j says whether source i reaches node j.

    Parameters
    ----------
    G : NetworkX graph, prepared graph, or square SciPy, NumPy or GraphBLAS matrix
    sources : node, iterable of nodes, or None for all
        There is a row for each, repeats included. Columns follow the order of `G`'s nodes.
    client : distributed.Client, optional
        Where the graph is sent. By default the current client, or without one Dask's local
        scheduler. If it is not the default client, evaluate the array by ``client.compute``.
        The array can be evaluated only by this client, while it is open.

    Returns
    -------
    dask.array.Array
        Chunks are whole rows, and take about 64 MB.

    Examples
    --------
    >>> import networkx as nx, nx_direach.dask
    >>> R = nx_direach.dask.reachability(nx.path_graph(4, nx.DiGraph), [0, 2])
    >>> R.sum(axis=0).compute()
    array([1, 1, 2, 2])
    """
    options = check_options()
    graph = prepare(G)
    ids, n = node_ids(graph, sources, "source"), len(graph)
    if len(ids) == 0:
        return dask.array.zeros((0, n), dtype=bool, chunks=-1)
    require(2 * n, options.max_memory, "One row with its search")
    rows = min(max(_CHUNK_BYTES // n, _FEWEST_ROWS), options.max_memory // (2 * n))
    options = replace(options, max_memory=options.max_memory - min(rows, len(ids)) * n)
    client = client or _current_client()
    return _in_blocks(_dense_rows, graph.digraph, ids, rows, options, client, bool, (n,))


def descendant_counts(G: Any, *, client: Any = None) -> dict[Hashable, int]:
    """Return ``{node: len(nx.descendants(G, node))}``, computed by Dask's workers.

    Parameters
    ----------
    G : NetworkX graph, prepared graph, or square SciPy, NumPy or GraphBLAS matrix
    client : distributed.Client, optional
        By default the current client, or without one Dask's local scheduler.

    Examples
    --------
    >>> import networkx as nx, nx_direach.dask
    >>> nx_direach.dask.descendant_counts(nx.DiGraph(["ab", "ba", "bc"]))
    {'a': 2, 'b': 2, 'c': 0}
    """
    options = check_options()
    graph = prepare(G)
    if len(graph) == 0:
        return {}
    # Workers condense the graph again, and number the components alike.
    condensation = graph.digraph.condensation
    components = np.arange(condensation.dag.n, dtype=np.int32)
    tile = capacity(ROW_BYTES[-1], ranked=False)
    rows = tile * -(-len(components) // (tile * _COUNTING_TASKS))
    client = client or _current_client()
    job = _in_blocks(component_counts, graph.digraph, components, rows, options, client, np.int64)
    counts = job.compute(scheduler=client)[condensation.components.group_of]
    return dict(zip(graph, (counts - 1).tolist(), strict=True))


def _current_client() -> Any:
    try:
        return distributed.Client.current()
    except ValueError:
        return None


def _in_blocks(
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
        # Dask quotes this key when an array is evaluated without the client that holds it.
        shared = _send(boxed, f"graph_held_by_the_client_that_made_this_array-{token}", client)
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


def _send(boxed: Array, key: str, client: Any) -> Any:
    """A future that workers copy from each other.

    Scattered data dies with its workers. A task stays with the scheduler, which can run it again,
    so Dask's advice against large tasks does not apply.
    """
    with dask.config.set({"distributed.admin.large-graph-warning-threshold": 1 << 62}):
        return client.submit(_identity, boxed, key=key)


def _identity(boxed: Array) -> Array:
    return boxed


def _dense_rows(graph: Digraph, ids: Array, options: Options) -> Array:
    rows = np.zeros((len(ids), graph.n), bool)

    def write(first_row: int, block: Block) -> None:
        block.write_dense(rows[first_row : first_row + block.size])

    visit_blocks(graph, Adjacency.singletons(ids), options, write)
    return rows
