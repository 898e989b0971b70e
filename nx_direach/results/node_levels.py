"""Each node's level and nearest source, as mappings and as a table."""

from collections.abc import Mapping
from typing import Any

from nx_direach.blocks.answer import Answer
from nx_direach.blocks.distance_block import DistanceAnswer
from nx_direach.blocks.options import Plan
from nx_direach.blocks.sparse_block import RowBlock
from nx_direach.graph.adjacency import Adjacency, Array
from nx_direach.graph.digraph import Grouping
from nx_direach.graph.labels import Labels
from nx_direach.inputs.tables.arrow_arrays import as_arrow
from nx_direach.results import tables
from nx_direach.results.axis import Axis
from nx_direach.results.copies import SET_ENTRY_BYTES, Copies
from nx_direach.results.pair_list import ListedPairs, PairList
from nx_direach.results.rows import DistanceRow, LastReaching
from nx_direach.runtime import settings
from nx_direach.runtime.caching import cached_function
from nx_direach.runtime.memory import require

# A node's id, level and origin, and their copies on the way into blocks.
LEVEL_BYTES = 20

_PLAN = Plan("bfs", "one search from all the sources")


class Levels(DistanceRow):
    """A read-only mapping from each node that a source reaches to its level, in the graph's order.

    Attributes
    ----------
    nearest : read-only mapping
        From the same nodes to the source that gave the level.

    Notes
    -----
    For a table, call `to_pandas`. ``pandas.DataFrame({"level": L})`` would list the nodes instead
    of their levels, as it does for any mapping that is not a dict.

    Examples
    --------
    >>> import networkx as nx, nx_direach as nxd
    >>> L = nxd.levels(nx.DiGraph(["ab", "bc", "xy"]))
    >>> L["c"], L.nearest["c"], L.nearest["y"]
    (2, 'a', 'x')
    """

    def __init__(
        self, labels: Labels, sources: Array, reached: Array, entries: Array, places: Array
    ) -> None:
        # Each id that is `reached` has its level plus one, and the place of its source.
        groups, nodes, row = _ungrouped(labels), Axis(labels), Adjacency.one_row(reached)
        levels = RowBlock(row, entries, groups)
        copies = Copies(settings.max_memory(), len(reached) * LEVEL_BYTES)
        super().__init__(DistanceAnswer([levels], labels.n, True, _PLAN), 0, nodes, copies)
        origins = RowBlock(row, places + 1, groups)
        nearest = Answer([origins], labels.n, True, _PLAN)
        self._nearest = LastReaching(nearest, 0, nodes, copies, sources)
        self._sources, self._origins = sources, origins

    @property
    def nearest(self) -> Mapping[Any, Any]:
        """Which source gave each node its level? Of several, it is the first that was passed."""
        return self._nearest

    def to_dict(self) -> dict[Any, int]:
        """A plain dict from node to level."""
        size = len(self) * SET_ENTRY_BYTES
        require(size, settings.max_memory(), f"A dict of {len(self):,} levels")
        return self.copy()

    def to_pandas(self) -> Any:
        """A ``pandas.DataFrame`` with a row for each node, and the columns node, level and source.

        Nodes have the type of any table that the graph came from, which suits a join. Categories
        come out as plain values, so in Polars cast yours to text before a join.
        """
        pairs = self._pairs()
        table = tables.to_pandas(pairs, self._columns.labels, is_block=False, categorical=False)
        table.columns = ["node", "source"]
        table.insert(1, "level", pairs.distances())
        return table

    def to_polars(self) -> Any:
        """Like `to_pandas`, but a ``polars.DataFrame``. Mixed types and tuples raise TypeError."""
        pairs = self._pairs()
        table = tables.to_polars(pairs, self._columns.labels, categorical=False)
        table.columns = ["node", "source"]
        return table.with_columns(level=pairs.distances()).select("node", "level", "source")

    def to_arrow(self) -> Any:
        """Like `to_pandas`, but a ``pyarrow.Table``. Mixed types and tuples raise TypeError."""
        pairs = self._pairs()
        table = tables.to_arrow(pairs, self._columns.labels, categorical=False)
        table = table.rename_columns(["node", "source"])
        return table.add_column(1, "level", as_arrow(pairs.distances()))

    def _pairs(self) -> PairList:
        """A pair for each node, of itself and its nearest source."""
        nodes, places = self._origins.found.indices, self._origins.numbers
        assert places is not None
        return ListedPairs(self._answer, nodes, self._sources[places - 1], include_source=True)

    # A row is pickled as a dict, which would lose the sources.
    __reduce__ = object.__reduce__  # type: ignore[assignment]

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_copy": None}


@cached_function
def _ungrouped(labels: Labels) -> Grouping:
    return Grouping.singletons(labels.n)
