"""What is the sum, least, greatest or number of distinct values over all that each node reaches?"""

from decimal import Decimal
from numbers import Integral, Number
from reprlib import repr as abridged
from typing import Any

import numpy as np

from nx_direach.algorithms.distinct import distinct_counts
from nx_direach.algorithms.exact_sums import exact_sums
from nx_direach.algorithms.extremes import NO_RANK, highest_ranks
from nx_direach.algorithms.quantities import sums_over_paths
from nx_direach.blocks.options import Options
from nx_direach.graph.adjacency import Array
from nx_direach.graph.digraph import Digraph
from nx_direach.inputs.convert import as_reach_graph
from nx_direach.inputs.tables.encoding import objects
from nx_direach.inputs.tables.numerals import TO_NUMBERS, warn_of_miscount, warn_of_text_order
from nx_direach.inputs.tables.times import comparable, has_doubtful_times
from nx_direach.queries.arguments import check_options
from nx_direach.queries.cycle_errors import require_order
from nx_direach.queries.edge_weights import graph_and_quantities
from nx_direach.queries.roll_up_values import NodeValues, read_values
from nx_direach.runtime.progress import progress_bar
from nx_direach.runtime.settings import one_of

_WAYS = ("sum", "min", "max", "distinct")
_INTEGERS = (Integral, np.bool_)


def roll_up(
    G: Any,
    values: Any,
    how: str = "sum",
    *,
    quantity: Any = None,
    reverse: bool = False,
    include_source: bool = True,
    progress: bool = False,
) -> dict[Any, Any]:
    """What is the total of a value over all that each node reaches?

    Each reached node counts once, however many paths lead to it. That is the size of a package
    with its dependencies. With `quantity`, it counts once for each path, as in a bill of materials.

    Parameters
    ----------
    G : NetworkX graph, prepared graph, or square SciPy, NumPy or GraphBLAS matrix
    values : mapping, pandas Series, table, array or str
        A mapping from node to value; a Series indexed by node, or a pandas, Polars or PyArrow table
        with the two columns node and value, where a node may have many rows; a NumPy array, or a
        GraphBLAS or SciPy vector, in the order of the graph's nodes; or the name of a node
        attribute. An absent, None or NaN value adds nothing, and nor does a wholly empty row.
    how : {"sum", "min", "max", "distinct"}
        A sum takes integers, floats or decimals; a minimum or maximum any values that can be
        ordered, ordered categories in their own order. ``"distinct"`` counts distinct values, and
        takes a set, list or array for its items.
    quantity : name of an edge attribute, or one number for every edge, optional
        A node's sum is then its own value plus, for each of its edges, the quantity times the sum
        at the other end. The parts' costs give each assembly's cost. Orders, with `reverse`, give
        how many of each part are needed. ``quantity=1`` counts paths. A prepared graph must have
        kept the attribute with ``edge_attr``. For a matrix, any name means its values.
    reverse : bool
        Follow edges backwards.
    include_source : bool
        If False, leave out each node's own value, even on a cycle.
    progress : bool
        Show a progress bar for a sum or count without `quantity`. It needs tqdm.

    Returns
    -------
    dict
        A total for every node. With nothing to add, a sum or count is 0, and a minimum or maximum
        None. Sums of integers and decimals are exact, and those of floats are rounded only once,
        as by ``math.fsum``. Under `quantity`, floats are rounded at each edge, and one quantity
        that is a float or a decimal makes all the sums floats.

    Raises
    ------
    networkx.NodeNotFound
        If `values` names a node that is not in `G`.
    TypeError
        If the values can't be added, ordered or told apart, as `how` requires.
    ValueError
        If `quantity` comes with another `how`, or meets parallel edges; or if an edge lacks it.
    networkx.NetworkXUnfeasible
        If `quantity` meets a cycle, even a self-loop. The message lists it.
    OverflowError
        If a sum of floats is too large for a float; under `quantity`, any sum.

    Warns
    -----
    UserWarning
        If a minimum or maximum compares a blank, or text with digits, unless all of it is known to
        sort rightly: ISO dates, ISO times of one offset, or digits of one width, as in ``"A07"``.
        If an array's positions could be taken for the graph's nodes, which are in another order.
        If ``"distinct"`` counts values that look alike, as `from_edges` does for ids, or among
        such numbers counts ``"n/a"``, or both ``"1,800"`` and ``"1800"``.
        If `quantity` is a number that also names an attribute, or meets a multigraph's parallel
        edges, which count once.

    See Also
    --------
    descendant_counts : The number of nodes that each reaches.
    dominator_tree : A sum on that tree counts only what nothing else brings in.
    critical_path : The greatest sum along any one path.

    Notes
    -----
    Text is never converted to numbers. A Polars ``Enum`` compares in its own order. Times with a
    zone compare as moments. Times with nanoseconds come back in pandas's types, or without pandas
    in NumPy's, in UTC. Such a time of day comes back as the duration since midnight.

    A sum needs about 64 bytes for each strongly connected component and thread. A minimum or
    maximum needs only one value for each node. Under `quantity`, integers beyond 2**62 are added
    at Python's speed.

    On a forest, ``"distinct"`` needs no search, by the method of [1]_.

    References
    ----------
    .. [1] L. C. K. Hui, "Color Set Size Problem with Applications to String Matching",
       Combinatorial Pattern Matching, 1992. https://doi.org/10.1007/3-540-56024-6_19

    Examples
    --------
    >>> import networkx as nx, nx_direach as nxd
    >>> G = nx.DiGraph([("app", "web"), ("app", "db"), ("web", "tls"), ("db", "tls")])
    >>> nxd.roll_up(G, {"web": 20, "db": 300, "tls": 1})
    {'app': 321, 'web': 21, 'db': 301, 'tls': 1}
    >>> nxd.roll_up(G, {"web": "MIT", "db": ["MIT", "GPL"]}, "distinct")
    {'app': 2, 'web': 1, 'db': 2, 'tls': 0}
    >>> bike = nx.DiGraph([("bike", "wheel", {"qty": 2}), ("wheel", "spoke", {"qty": 36})])
    >>> nxd.roll_up(bike, {"bike": 10}, quantity="qty", reverse=True)
    {'bike': 10, 'wheel': 20, 'spoke': 720}
    """
    how, options = one_of(how, _WAYS, "how"), check_options(reverse=reverse)
    if quantity is None:
        graph, quantities = as_reach_graph(G), None
    elif how == "sum":
        graph, quantities = graph_and_quantities(G, quantity)
        require_order(graph, "Quantities have no total", counts_loops=True)
    else:
        raise ValueError(f'quantity multiplies what is added, so it needs how="sum"; got {how!r}')
    given = read_values(G, graph, values, how, "values")
    edges, include_source = graph.digraph, bool(include_source)
    if how == "sum":
        totals = _sums(edges, given, quantities, include_source, options, progress)
    elif how == "distinct":
        totals = distinct_counts(edges, given.ids, given.codes, include_source, options, progress)
    else:
        totals = _extremes(edges, given, how, include_source, options.reverse)
    if how != "sum":
        _warn_of_text(given, how)
    return dict(zip(graph, totals.tolist(), strict=True))


def _sums(
    graph: Digraph,
    given: NodeValues,
    quantities: Array | None,
    include_source: bool,
    options: Options,
    progress: bool,
) -> Array:
    numbers, exponent = _addends(given)
    if quantities is not None and quantities.dtype.kind == "f":
        numbers, exponent = given.values.astype(np.float64), None
    addends = graph, given.ids, numbers[given.codes]
    if quantities is not None:
        sums = sums_over_paths(*addends, quantities, include_source, options.reverse)
    else:
        with progress_bar(progress, graph.condensation.dag.n) as advance:
            sums = exact_sums(*addends, include_source, options, advance)
    if exponent is None:
        return sums
    return objects([Decimal(f"{total}e{exponent}") for total in sums.tolist()])


def _addends(given: NodeValues) -> tuple[Array, int | None]:
    """Floats or integers; and if the integers stand for decimals, their power of ten."""
    values = given.values
    if values.dtype.kind == "f":
        return values.astype(np.float64, copy=False), None
    if values.dtype.kind in "iu":
        return values.astype(object if values.dtype == np.uint64 else np.int64, copy=False), None
    kinds = {kind for kind in set(map(type, values)) if not _is_integer(kind)}
    if not kinds:
        return objects(list(map(int, values))), None
    if all(issubclass(kind, float | np.floating) for kind in kinds):
        return values.astype(np.float64), None
    if kinds != {Decimal}:
        odd = [v for v in values if type(v) in kinds and not isinstance(v, float | Decimal)]
        found = "both floats and decimals"
        if odd:
            found = f"{abridged(odd[0])}, of type {type(odd[0]).__name__}"
            found += f". {TO_NUMBERS}" * isinstance(odd[0], str | bytes)
        raise TypeError(
            f"a sum takes integers, with either floats or decimals; {given.name} holds {found}"
        )
    decimals = [value if type(value) is Decimal else Decimal(int(value)) for value in values]
    if not all(map(Decimal.is_finite, decimals)):
        raise TypeError("a sum of decimals takes no infinity; convert the values to floats")
    ratios = [value.as_integer_ratio() for value in decimals]
    exponent = min(0, *(int(value.as_tuple().exponent) for value in decimals))
    return objects([top * 10**-exponent // bottom for top, bottom in ratios]), exponent


def _is_integer(kind: type) -> bool:
    return issubclass(kind, _INTEGERS) and kind is not np.timedelta64


def _extremes(
    graph: Digraph, given: NodeValues, how: str, include_source: bool, reverse: bool
) -> Array:
    """The pass works on ranks, so it serves values of any type."""
    order = _ascending(given, how)
    order = order if how == "max" else order[::-1]
    rank_of = np.empty(len(order), np.int64)
    rank_of[order] = np.arange(len(order))
    ranks = highest_ranks(graph, given.ids, rank_of[given.codes], include_source, reverse)
    extremes, has_one = np.full(graph.n, None), ranks != NO_RANK
    extremes[has_one] = given.values[order][ranks[has_one]]
    return extremes


def _ascending(given: NodeValues, how: str) -> Array:
    """The places of the values, from the least to the greatest."""
    values = given.values if given.ranks is None else given.ranks
    kinds = set(map(type, values)) if values.dtype == object else set()
    need = f"how={how!r} needs values that can be ordered"
    if kinds & {set, frozenset}:
        raise TypeError(f"{need}; {given.name} holds a set")
    has_text = any(issubclass(kind, str | bytes) for kind in kinds)
    if has_text and any(issubclass(kind, Number) for kind in kinds):
        text = next(value for value in values if isinstance(value, str | bytes))
        raise TypeError(
            f"{need}; {given.name} holds both numbers and text, such as {abridged(text)}. "
            + TO_NUMBERS
        )
    if kinds and has_doubtful_times(values.tolist()):
        values = objects(list(map(comparable, values)))
    try:
        return values.argsort()
    except (TypeError, ValueError) as error:
        raise TypeError(f"{need}, but in {given.name}: {error}") from None


def _warn_of_text(given: NodeValues, how: str) -> None:
    """Of numbers, dates and times written as text, where that may change an extreme or a count."""
    if given.values.dtype != object or given.ranks is not None:
        return
    kinds = set(map(type, given.values))
    others = [kind for kind in kinds if not issubclass(kind, str | bytes)]
    if len(others) == len(kinds):
        return
    if how == "distinct":
        warn_of_miscount(given.name, given.values.tolist())
    elif not others:
        warn_of_text_order(given.name, how, given.values.tolist())
