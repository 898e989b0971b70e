"""Reachability on Dask, for answers that are too big or too slow for one machine.

Each task answers a block of sources on one thread, by the methods of the local calls and with the
settings in force when the job was described. Each worker receives the graph once, and must have
room for all of it.
"""

from dataclasses import replace
from typing import Any

import numpy as np

from nx_direach.algorithms.counting import component_counts
from nx_direach.blocks.block import Block
from nx_direach.blocks.options import Options
from nx_direach.blocks.tiles import ROW_BYTES, capacity
from nx_direach.graph.adjacency import Adjacency, Array
from nx_direach.graph.digraph import Digraph
from nx_direach.inputs.convert import as_reach_graph
from nx_direach.planner.driver import visit_blocks
from nx_direach.queries.arguments import check_options, distinct, node_ids
from nx_direach.runtime.memory import require

try:
    import dask.array
    import distributed  # noqa: F401
except ImportError as error:
    raise ImportError(
        'nx_direach.dask needs dask and distributed: pip install "nx-direach[dask]"'
    ) from error

from nx_direach.dask import tasks

__all__ = ["descendant_counts", "pairs", "reachability"]

_CHUNK_BYTES = 64 << 20
# Rows share a sweep. One row to a task takes three times as long, on 34 million nodes.
_FEWEST_ROWS = 8
# Enough to balance uneven tasks over a cluster, and too few to burden its scheduler.
_COUNTING_TASKS = 256


def pairs(
    G: Any,
    sources: Any = None,
    *,
    reverse: bool = False,
    include_source: bool = True,
    distances: bool = False,
    client: Any = None,
) -> Any:
    """Return a lazy table with a row for each source and each node that it reaches.

    The call counts each source's pairs, without listing any, to cut the sources into partitions
    of about 100 MB. They are smaller if the setting ``max_memory`` or a worker's memory limit
    calls for it. Its ``to_parquet`` has the workers write them, so no row visits the client.

    Parameters
    ----------
    G : NetworkX graph, prepared graph, or square SciPy, NumPy or GraphBLAS matrix
    sources : node or iterable of nodes, optional
        All nodes by default. Repeats count once.
    reverse : bool
        Follow edges backwards.
    include_source : bool
        Whether a source is paired with itself.
    distances : bool
        Add the column ``distance``, the fewest edges on a path.
    client : distributed.Client, optional
        As for `reachability`.

    Returns
    -------
    dask.dataframe.DataFrame
        The rows of ``multi_source_reachability(...).to_pandas()``, in the same order. The columns
        ``source`` and ``target`` are plain, not categorical, and alike in every partition.
        Text has the type of Dask's own frames, which follows ``dataframe.convert-string``.

    Raises
    ------
    networkx.NodeNotFound
        If a source is not in `G`.
    MemoryError
        If the pairs of a single source are too many for a partition.

    See Also
    --------
    nx_direach.iter_reachability : Blocks of the same pairs, in one process and without Dask.

    Notes
    -----
    The result is an ordinary Dask frame. To optimize a frame derived from it, call
    ``frame.optimize()``. ``dask.optimize`` can drop steps from any Dask frame.

    Dask turns a pandas column of UUIDs, dates, tuples, decimals or bytes into text. A merge with
    the pairs then finds no rows, or fails. The second example shows how to prevent that. To merge
    two Dask frames on tuples, also pass ``shuffle_method="tasks"``.

    Before PyArrow 26, the pairs may hold UUIDs as their 16 bytes. With pandas 2, a frame derived
    from one of UUIDs needs
    ``to_parquet(..., schema={"source": pyarrow.uuid(), "target": pyarrow.uuid()})``. After a step
    through a Series, such as ``groupby(...).size()``, convert the UUIDs to text before writing.
    ``dask.dataframe.from_delayed`` needs ``verify_meta=False`` for the partitions of such a frame.

    Examples
    --------
    >>> import networkx as nx, nx_direach.dask
    >>> nx_direach.dask.pairs(nx.DiGraph(["ab", "bc"]), "a", distances=True).compute()
      source target  distance
    0      a      a         0
    1      a      b         1
    2      a      c         2

    To merge on dates, give your column the type of the pairs, and turn off Dask's conversion:

    >>> import dask, datetime, pandas as pd
    >>> days = [datetime.date(2025, 1, day) for day in (1, 2, 3)]
    >>> table = nx_direach.dask.pairs(nx.path_graph(days, nx.DiGraph))
    >>> sales = pd.DataFrame({"target": days, "sold": [5, 7, 9]})
    >>> sales = sales.astype({"target": table.target.dtype})
    >>> with dask.config.set({"dataframe.convert-string": False}):
    ...     len(table.merge(sales, on="target").compute())
    6
    """
    from nx_direach.dask.frames import PairQuery, pair_frame  # only this call needs pandas

    options = check_options(reverse=reverse)
    graph = as_reach_graph(G)
    ids = distinct(node_ids(graph, sources, "source"))
    query = PairQuery(graph, options, bool(include_source), bool(distances))
    return pair_frame(query, ids, client or tasks.current_client())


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

    See Also
    --------
    pairs : A table, which is smaller if each source reaches little.

    Examples
    --------
    >>> import networkx as nx, nx_direach.dask
    >>> R = nx_direach.dask.reachability(nx.path_graph(4, nx.DiGraph), [0, 2])
    >>> R.sum(axis=0).compute()
    array([1, 1, 2, 2])
    """
    options = check_options()
    graph = as_reach_graph(G)
    ids, n = node_ids(graph, sources, "source"), len(graph)
    if len(ids) == 0:
        return dask.array.zeros((0, n), dtype=bool, chunks=-1)
    require(2 * n, options.max_memory, "One row with its search")
    rows = min(max(_CHUNK_BYTES // n, _FEWEST_ROWS), options.max_memory // (2 * n))
    options = replace(options, max_memory=options.max_memory - min(rows, len(ids)) * n)
    client = client or tasks.current_client()
    return tasks.in_blocks(_dense_rows, graph.digraph, ids, rows, options, client, bool, (n,))


def descendant_counts(G: Any, *, client: Any = None) -> dict[Any, int]:
    """Return ``{node: len(nx.descendants(G, node))}``, computed by Dask's workers.

    Parameters
    ----------
    G : NetworkX graph, prepared graph, or square SciPy, NumPy or GraphBLAS matrix
    client : distributed.Client, optional
        By default the current client, or without one Dask's local scheduler.

    See Also
    --------
    nx_direach.descendant_counts : The same, on the threads of one process.

    Examples
    --------
    >>> import networkx as nx, nx_direach.dask
    >>> nx_direach.dask.descendant_counts(nx.DiGraph(["ab", "ba", "bc"]))
    {'a': 2, 'b': 2, 'c': 0}
    """
    options = check_options()
    graph = as_reach_graph(G)
    if len(graph) == 0:
        return {}
    # Workers condense the graph again, and number the components alike.
    condensation = graph.digraph.condensation
    components = np.arange(condensation.dag.n, dtype=np.int32)
    tile = capacity(ROW_BYTES[-1], has_numbers=False)
    rows = tile * -(-len(components) // (tile * _COUNTING_TASKS))
    client = client or tasks.current_client()
    job = tasks.in_blocks(
        component_counts, graph.digraph, components, rows, options, client, np.int64
    )
    counts = job.compute(scheduler=client)[condensation.components.group_of]
    return dict(zip(graph, (counts - 1).tolist(), strict=True))


def _dense_rows(graph: Digraph, ids: Array, options: Options) -> Array:
    rows = np.zeros((len(ids), graph.n), bool)

    def write(first_row: int, block: Block) -> None:
        block.write_dense(rows[first_row : first_row + block.size])

    visit_blocks(graph, Adjacency.singletons(ids), options, write)
    return rows
