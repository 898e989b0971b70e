"""Reachability for those who hold matrices: GraphBLAS, SciPy or NumPy in, the same kind out.

The nodes of an n x n matrix are 0..n-1. In a sparse matrix every stored entry is an edge, except
a Boolean False; in a dense one every non-zero is. Sparse results are in compressed rows. In place
of a matrix, each function takes a graph that was prepared from one, and returns that one's kind.
Any other prepared graph raises TypeError.
"""

from dataclasses import replace
from typing import Any

import numpy as np

from nx_direach.blocks.answer import Answer
from nx_direach.blocks.block import Targets
from nx_direach.blocks.options import Plan
from nx_direach.blocks.sparse_block import RowBlock
from nx_direach.graph.adjacency import Adjacency
from nx_direach.graph.reach_graph import ReachGraph
from nx_direach.inputs.from_matrix import from_matrix, marked_rows, matrix_kind
from nx_direach.planner.driver import count_searches, solve
from nx_direach.queries.arguments import check_options, node_ids, path_ids
from nx_direach.queries.shortcuts import shortcut_edges
from nx_direach.results import exports
from nx_direach.runtime.loading import load
from nx_direach.runtime.progress import progress_bar
from nx_direach.searches.breadth_first import Measure

__all__ = ["path_reachability", "reachability", "shortcut", "transitive_closure"]


def reachability(
    A: Any, sources: Any = None, targets: Any = None, *, progress: bool = False, **options: Any
) -> Any:
    """What does each source, or each set of start nodes, reach?

    The answer is a Boolean matrix with a row for each source and a column for each target, as
    given. The arguments are those of `nx_direach.multi_source_reachability`, but repeats stay,
    and `sources` may be the paper's B: a sparse or Boolean matrix with a column for each node,
    whose true or non-zero entries in each row are the start nodes of that row of the answer.

    See Also
    --------
    transitive_closure : All pairs, where a node reaches itself only on a cycle.

    Examples
    --------
    >>> import numpy as np, nx_direach as nxd
    >>> nxd.matrix.reachability(np.eye(3, k=1), [2, 1]).astype(int)
    array([[0, 0, 1],
           [0, 1, 1]])
    >>> nxd.matrix.reachability(np.eye(4, k=2), np.array([[True, False, False, True]]))
    array([[ True, False,  True,  True]])
    """
    checked, graph = check_options(**options), _prepare(A)
    seeds = _start_rows(graph, sources)
    columns = None if targets is None else Targets(node_ids(graph, targets, "target"))
    searches = count_searches(graph.digraph, seeds, Measure.NOTHING, columns)
    with progress_bar(progress, searches) as advance:
        return _like(graph, solve(graph.digraph, seeds, checked, targets=columns, advance=advance))


def path_reachability(A: Any, paths: Any, **options: Any) -> Any:
    """Which is the last position, from 1, of each given sequence to reach each node?

    The answer is an int32 matrix with a row for each sequence. The options are those of
    `reachability`, apart from `progress`.

    See Also
    --------
    nx_direach.path_reachability : Gives nodes, where this gives their positions.
    nx_direach.find_paths : Finds paths, which this does not.

    Examples
    --------
    >>> import numpy as np, nx_direach as nxd
    >>> nxd.matrix.path_reachability(np.eye(4, k=1), [[1, 3]])
    array([[0, 1, 1, 2]], dtype=int32)
    """
    checked, graph = check_options(**options), _prepare(A)
    return _like(graph, solve(graph.digraph, path_ids(graph, paths), checked, Measure.LAST_SEED))


def shortcut(
    A: Any,
    diameter: int,
    *,
    cover: str = "greedy",
    depth: int = 0,
    seed: Any = None,
    verify: bool = True,
) -> Any:
    """Which edges bring all that is reachable within `diameter` hops?

    The answer is a Boolean matrix of the edges that `nx_direach.shortcut` would add.

    See Also
    --------
    nx_direach.shortcut : The same edges as pairs, and the meaning of each option.

    Examples
    --------
    >>> import numpy as np, nx_direach as nxd
    >>> np.argwhere(nxd.matrix.shortcut(np.eye(3, k=1), 1))
    array([[0, 2]])
    """
    graph = _prepare(A)
    edges = shortcut_edges(graph, diameter, cover=cover, depth=depth, seed=seed, verify=verify)
    block = RowBlock.from_entries(*edges, None, len(graph), graph.digraph.ungrouped)
    return _like(graph, Answer([block], len(graph), False, Plan("shortcut", "asked for")))


def transitive_closure(A: Any, *, progress: bool = False, **options: Any) -> Any:
    """Which pairs does a path of one or more edges join?

    The answer is a Boolean matrix. As in NetworkX, the diagonal holds only the nodes on a cycle;
    ``reachability(A)`` has all of it. The options are those of `reachability`.

    See Also
    --------
    reachability : Chosen sources, each of which reaches itself.

    Examples
    --------
    >>> import numpy as np, nx_direach as nxd
    >>> nxd.matrix.transitive_closure(np.eye(3, k=1)).astype(int)
    array([[0, 1, 1],
           [0, 0, 1],
           [0, 0, 0]])
    """
    checked, graph = check_options(**options), _prepare(A)
    first_hops = graph.digraph.edges(checked.reverse)
    if checked.cutoff == 0:
        first_hops = Adjacency(np.zeros_like(first_hops.indptr), first_hops.indices[:0])
    elif checked.cutoff is not None:
        checked = replace(checked, cutoff=checked.cutoff - 1)
    with progress_bar(progress, len(graph)) as advance:
        return _like(graph, solve(graph.digraph, first_hops, checked, advance=advance))


def _prepare(A: Any) -> ReachGraph:
    if isinstance(A, ReachGraph):
        if A.matrix_kind is None:
            raise TypeError(
                "this graph was not prepared from a matrix, so there is no kind of matrix to "
                "return; use multi_source_reachability(G, ...).to_scipy() or another export"
            )
        return A
    if matrix_kind(A) is None:
        raise TypeError(
            "expected a GraphBLAS, SciPy or NumPy matrix, or a graph prepared from one; "
            f"got {type(A).__name__}"
            + ". For a table of edges, call nx_direach.from_edges"
            * hasattr(A, "columns")
        )
    return from_matrix(A)


def _start_rows(graph: ReachGraph, sources: Any) -> Adjacency:
    kind = matrix_kind(sources)
    # A dense table of numbers is more likely to hold indices than marks.
    if kind and len(sources.shape) == 2 and (kind != "numpy" or sources.dtype == bool):
        if sources.shape[1] != len(graph):
            raise ValueError(
                f"a matrix of sources needs a column for each of the {len(graph):,} nodes; "
                f"got shape {sources.shape}"
            )
        return marked_rows(sources)
    return Adjacency.singletons(node_ids(graph, sources, "source"))


def _like(graph: ReachGraph, answer: Answer) -> Any:
    library, _, is_old_class = str(graph.matrix_kind).partition(".")
    if library == "numpy":
        dense = exports.to_numpy(answer)
        return dense.view(np.matrix) if is_old_class else dense
    if library == "graphblas":
        return exports.to_graphblas(answer)
    rows = exports.to_scipy(answer)
    return load("scipy.sparse").csr_matrix(rows) if is_old_class else rows
