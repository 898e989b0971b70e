"""A prepared graph's edges come out as a table, from which the same graph can be made."""

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from hypothesis import given
from support import graphs

import nx_direach as nxd

EXPORTS = ["to_pandas", "to_polars", "to_arrow"]
COLUMNS = {
    "source": ["b", "a", "a"],
    "target": ["c", "b", "c"],
    "km": [2**60 + 1, None, 3],
    "toll": [0.5, 1.5, None],
    "lanes": [1, 2, 3],
}


def columns(table):
    if isinstance(table, pl.DataFrame):
        return table.to_dict(as_series=False)
    return pa.table(table).to_pydict()


@pytest.mark.parametrize("export", EXPORTS)
def test_a_table_comes_back_with_its_empty_cells_and_exact_integers(export):
    table = getattr(nxd.from_edges(pa.table(COLUMNS), edge_attr=True), export)()
    assert list(columns(table).items()) == list(COLUMNS.items())
    assert columns(nxd.from_edges(table, edge_attr=True).to_arrow()) == COLUMNS


@given(graphs())
def test_the_rows_are_the_edges_in_order(G):
    graph = nxd.prepare(G)
    table = graph.to_pandas()
    assert list(zip(table.source, table.target, strict=True)) == list(graph.edges)
    assert list(table) == ["source", "target"]


@pytest.mark.parametrize("export", EXPORTS)
def test_an_undirected_edge_has_one_row(export):
    G = nx.Graph([(2, 1, {"km": 5}), (1, 0, {"km": 7}), (0, 0, {"km": 9})])
    table = getattr(nxd.prepare(G, edge_attr="km"), export)()
    assert list(zip(*columns(table).values(), strict=True)) == list(G.edges(data="km"))
    assert columns(getattr(nxd.prepare(nx.DiGraph()), export)()) == {"source": [], "target": []}


def test_ids_keep_their_type_and_the_table_is_the_caller_s_own():
    given = pd.DataFrame({"source": np.int32([1]), "target": np.int32([2]), "km": [1.5]})
    graph = nxd.from_edges(given, edge_attr="km")
    pd.testing.assert_frame_equal(table := graph.to_pandas(), given)
    table.iloc[0] = given.iloc[0] = 0
    assert list(graph.edges(data="km")) == [(1, 2, 1.5)]


@pytest.mark.parametrize("export", EXPORTS)
def test_refusals(export, config):
    graph = nxd.prepare(nx.DiGraph([(0, 1, {"source": 7})]), edge_attr=True)
    with pytest.raises(ValueError, match="attribute 'source' has the name"):
        getattr(graph, export)()
    config.max_memory = 10_000
    with pytest.raises(MemoryError, match="999 pairs"):
        getattr(nxd.prepare(nx.path_graph(1000, nx.DiGraph)), export)()
