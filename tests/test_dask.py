import datetime
import decimal
import gc
import importlib
import os
import pickle
import signal
import sys
import uuid

import dask
import dask.dataframe as dd
import networkx as nx
import numpy as np
import pandas as pd
import pyarrow.parquet as pq
import pytest
import support
from distributed import Client, Future, LocalCluster, futures_of, wait
from scipy import sparse

import nx_direach as nxd
import nx_direach.dask as nxd_dask
from nx_direach.dask import frames

G = support.random_digraph(1300, 1600, seed=0)
CLOSURE = np.zeros((len(G), len(G)), bool)
for _source in G:
    CLOSURE[_source, list(support.reach(G, _source))] = True
WORKER_BYTES = 4_000_000_000
COUNTS = dict(enumerate((CLOSURE.sum(axis=1) - 1).tolist()))


@pytest.fixture(autouse=True)
def _small_chunks(monkeypatch):
    monkeypatch.setattr(nxd_dask, "_CHUNK_BYTES", 40 * len(G))


@pytest.fixture(scope="module")
def cluster():
    """Two worker processes on loopback."""
    with LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        memory_limit=WORKER_BYTES,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
    ) as cluster:
        yield cluster


@pytest.fixture
def client(cluster):
    with Client(cluster) as client:
        client.wait_for_workers(2, timeout=60)
        yield client


@pytest.mark.parametrize("method", ["auto", "shortcut", "bfs"])
def test_the_local_scheduler_serves_without_a_client(config, method):
    config.method = method
    R = nxd_dask.reachability(G)
    assert (R.dtype, R.shape, R.numblocks) == (bool, CLOSURE.shape, (33, 1))
    assert np.array_equal(R.compute(), CLOSURE)
    assert nxd_dask.descendant_counts(G) == COUNTS


def test_rows_follow_the_sources_and_columns_the_nodes():
    R = nxd_dask.reachability(nx.DiGraph(["cb", "ba"]), ["a", "b", "a"])
    assert R.compute().astype(int).tolist() == [[0, 0, 1], [0, 1, 1], [0, 0, 1]]


def test_empty_questions_have_empty_answers():
    assert nxd_dask.reachability(G, []).compute().shape == (0, len(G))
    assert nxd_dask.reachability(nx.DiGraph()).compute().shape == (0, 0)
    assert nxd_dask.descendant_counts(nx.DiGraph()) == {}


def test_the_graph_and_settings_are_those_at_the_call(config):
    path = nx.path_graph(3, nx.DiGraph)
    R = nxd_dask.reachability(path)
    path.add_edge(2, 0)
    config.method = "no such method"
    assert np.array_equal(R.compute(), np.tri(3, dtype=bool).T)


def test_chunks_fit_the_budget(config):
    config.max_memory = 30 * len(G)
    R = nxd_dask.reachability(G)
    assert R.chunksize == (15, len(G))
    assert np.array_equal(R.compute(), CLOSURE)
    config.max_memory = len(G)
    with pytest.raises(MemoryError, match="One row"):
        nxd_dask.reachability(G)


def test_an_unknown_source_is_refused_before_any_task_runs():
    with pytest.raises(nx.NodeNotFound, match="source -1"):
        nxd_dask.reachability(G, [0, -1])


@pytest.mark.parametrize("missing", ["dask.array", "distributed"])
def test_the_error_without_the_extra_says_what_to_install(monkeypatch, missing):
    monkeypatch.setitem(sys.modules, missing, None)
    monkeypatch.delitem(sys.modules, "nx_direach.dask")
    with pytest.raises(ImportError, match=r"pip install .nx-direach\[dask\]"):
        importlib.import_module("nx_direach.dask")


def test_workers_share_the_job_and_hold_one_graph_each(client):
    R = nxd_dask.reachability(nxd.prepare(G)).persist(optimize_graph=False)
    assert np.array_equal(R.compute(), CLOSURE)
    holders = client.who_has(futures_of(R)).values()
    assert len({worker for workers in holders for worker in workers}) == 2

    def graphs_held(dask_worker):
        return sum(
            getattr(value, "dtype", None) == np.dtype(object) for value in dask_worker.data.values()
        )

    lazy = nxd_dask.reachability(G)
    assert np.array_equal(lazy.sum(axis=0).compute(), CLOSURE.sum(axis=0))
    assert max(client.run(graphs_held).values()) == 1
    assert nxd_dask.descendant_counts(G) == COUNTS


def test_a_client_need_not_be_the_default(cluster):
    with Client(cluster, set_as_default=False) as client:
        R = nxd_dask.reachability(G, client=client)
        assert np.array_equal(client.compute(R).result(), CLOSURE)
        assert nxd_dask.descendant_counts(G, client=client) == COUNTS


def test_the_answer_survives_losing_the_graph_and_then_a_worker_in_mid_job(client, tmp_path):
    def die_once(block, block_id=None):
        if block_id[0] == 16 and not (tmp_path / "died").exists():
            (tmp_path / "died").touch()
            os._exit(1)
        return block

    R = nxd_dask.reachability(G)
    gc.collect()  # the array alone must hold on to the graph
    (key,) = client.futures
    wait(graph := Future(key, client))
    (holder,) = client.who_has(graph)[key]
    del graph
    os.kill(client.run(os.getpid)[holder], signal.SIGTERM)
    answer = R.map_blocks(die_once, meta=R).compute()
    assert (tmp_path / "died").exists()
    assert np.array_equal(answer, CLOSURE)


def test_an_array_used_without_its_client_says_so(cluster):
    with Client(cluster):
        R = nxd_dask.reachability(G)
    with pytest.raises(Exception, match="client_that_made_this_array"):
        R.sum().compute(scheduler="threads")


def test_with_query_planning():
    output = support.run_python(
        """
        import networkx as nx, nx_direach as nxd
        G = nx.path_graph(3, nx.DiGraph)
        print(nxd.dask.reachability(G).sum(axis=1).compute(), nxd.dask.descendant_counts(G))
        """,
        DASK_ARRAY__QUERY_PLANNING="True",
    )
    assert output == "[3 2 1] {0: 2, 1: 1, 2: 0}\n"


def rows_of(table):
    return list(table.itertuples(index=False, name=None))


def closure_table(G, sources, include_source=True):
    place = {node: index for index, node in enumerate(G)}
    found = {s: nx.single_source_shortest_path_length(G, s, backend="networkx") for s in sources}
    return [
        (source, target, far[target])
        for source, far in found.items()
        for target in sorted(far, key=place.get)
        if include_source or target != source
    ]


@pytest.mark.parametrize("distances", [False, True])
@pytest.mark.parametrize("include_source", [False, True])
@pytest.mark.parametrize("reverse", [False, True])
def test_pairs_are_the_closure_in_order(config, distances, include_source, reverse):
    config.max_memory, sources = 1_000_000, [*range(400, 0, -1), 7]
    table = nxd_dask.pairs(
        G, sources, reverse=reverse, include_source=include_source, distances=distances
    )
    assert list(table.columns) == ["source", "target", "distance"][: 2 + distances]
    assert table.npartitions > 2
    expected = closure_table(G.reverse() if reverse else G, sources, include_source)
    assert rows_of(table.compute()) == [row[: 2 + distances] for row in expected]
    assert len(table) == len(expected)


@pytest.mark.parametrize(
    "name",
    [
        int,
        "n{}".format,
        lambda i: i + 0.5,
        lambda i: b"%d" % i,
        lambda i: datetime.date.fromordinal(730_000 + i),
        lambda i: pd.Timestamp(i, tz="UTC"),
        lambda i: decimal.Decimal(i) / 4,
        lambda i: uuid.UUID(int=i),
    ],
)
def test_partitions_have_one_schema_in_parquet_even_if_empty(config, tmp_path, name):
    named = nx.path_graph(map(name, range(30)), nx.DiGraph)
    named.add_nodes_from(map(name, range(30, 400)))
    config.max_memory = 20_000
    table = nxd_dask.pairs(named, include_source=False, distances=True)
    assert all(part.compute().dtypes.equals(table.dtypes) for part in table.partitions)
    table.to_parquet(tmp_path, write_index=False)
    files = [pq.read_table(tmp_path / f"part.{i}.parquet") for i in range(table.npartitions)]
    assert len(files[-1]) == 0 and all(file.schema == files[0].schema for file in files)
    config.max_memory = None
    whole = nxd.multi_source_distances(named).to_arrow(include_source=False, categorical=False)
    assert [row for file in files for row in file.to_pylist()] == whole.to_pylist()


@pytest.mark.parametrize(
    "name", [int, lambda i: 2**63 + i, lambda i: uuid.UUID(int=i)], ids=["int", "uint", "UUID"]
)
def test_pairs_of_objects_join_to_their_table_and_come_back_from_parquet(tmp_path, name):
    ids = list(map(name, range(3)))
    if isinstance(ids[0], uuid.UUID):
        pytest.importorskip("pyarrow", "26", reason="an early PyArrow writes no UUID objects")
    edges = pd.DataFrame({"source": ids[:2], "target": ids[1:]}, dtype=object)
    graph = nxd.from_edges(edges)
    table = nxd_dask.pairs(graph, include_source=False)
    table.to_parquet(tmp_path / "parts", write_index=False)
    plain = nxd.multi_source_reachability(graph).to_pandas(include_source=False, categorical=False)
    plain.to_parquet(tmp_path / "whole")
    expected = [{"source": ids[u], "target": ids[v]} for u, v in [(0, 1), (0, 2), (1, 2)]]
    for pairs, file in (table.compute(), "parts"), (plain, "whole"):
        assert len(pairs.merge(edges)) == 2
        assert pq.read_table(tmp_path / file).to_pylist() == expected
        assert len(pd.read_parquet(tmp_path / file)) == 3


def assert_is_an_ordinary_frame(config, client=None):
    config.max_memory, sources = 1_000_000, range(200)
    table, expected = nxd_dask.pairs(G, sources, distances=True), closure_table(G, sources)
    assert table.npartitions > 1
    assert list(map(tuple, table.to_dask_array(lengths=True).compute().tolist())) == expected
    assert table.to_bag().compute(scheduler=client or "sync") == expected
    assert rows_of(dask.optimize(table)[0].compute()) == expected
    assert rows_of(table.persist().compute()) == expected
    assert [row for part in table.to_delayed() for row in rows_of(part.compute())] == expected


def test_pairs_are_an_ordinary_frame(config):
    assert_is_an_ordinary_frame(config)


def test_pairs_are_an_ordinary_frame_on_a_cluster(config, client):
    assert_is_an_ordinary_frame(config, client)


def test_frames_derived_from_uuids_go_to_parquet(tmp_path):
    pytest.importorskip("pyarrow", "26", reason="an early PyArrow writes no UUID objects")
    top, leaf = uuid.UUID(int=1), uuid.UUID(int=2)
    table = nxd_dask.pairs(nx.DiGraph([(top, leaf)]), include_source=False)

    def written(frame):
        frame.to_parquet(tmp_path / "out", write_index=False, overwrite=True)
        return pq.read_table(tmp_path / "out").to_pylist()

    table["run"] = 7
    assert written(table) == [{"source": top, "target": leaf, "run": 7}]
    assert written(table[["source"]].astype(str)) == [{"source": str(top)}]
    pytest.importorskip("pandas", "3", reason="Dask takes the objects of pandas 2 for text")
    derived = table[table.run > 0].assign(by="me").rename(columns={"target": "part"})
    assert written(derived) == [{"source": top, "part": leaf, "run": 7, "by": "me"}]


@pytest.mark.parametrize(
    "name",
    [
        lambda i: uuid.UUID(int=i),
        lambda i: datetime.date.fromordinal(730_000 + i),
        lambda i: (i, "a"),
        lambda i: decimal.Decimal(i) / 4,
        lambda i: b"%d" % i,
        "n{}".format,
    ],
    ids=["UUID", "date", "tuple", "decimal", "bytes", "text"],
)
@pytest.mark.filterwarnings("error:Merging dataframes")
def test_pairs_join_to_another_table_as_the_manual_says(config, name):
    ids = list(map(name, range(30)))
    if isinstance(ids[0], uuid.UUID):
        pytest.importorskip("pyarrow", "26", reason="with an early PyArrow the pairs hold bytes")
    config.max_memory = 20_000
    table = nxd_dask.pairs(nx.path_graph(ids, nx.DiGraph))
    assert table.npartitions > 1
    sizes = pd.DataFrame({"target": ids, "size": range(30)}).astype({"target": table.target.dtype})
    with dask.config.set({"dataframe.convert-string": False}):
        for other in sizes, dd.from_pandas(sizes, 3):
            joined = table.merge(other, on="target", shuffle_method="tasks").compute()
            expected = {(ids[i], ids[j], j) for j in range(30) for i in range(j + 1)}
            assert len(joined) == len(expected) and set(rows_of(joined)) == expected


TEXT = ["app", "web", "tls"]


@pytest.mark.parametrize("converts", [True, False])
@pytest.mark.parametrize(
    ("ids", "dtype"),
    [
        *((TEXT, dtype) for dtype in (None, object, "string[python]", "string[pyarrow]")),
        *((TEXT, f"{kind}[pyarrow]") for kind in ("utf8", "large_string")),
        *(([5, 3, 9], dtype) for dtype in (None, "int32", "Int64", "int64[pyarrow]")),
        ([0.5, 1.5, 2.5], None),
        *(([0, 1, 2], dtype) for dtype in ("M8[s]", "m8[ns]", "datetime64[us, Europe/Berlin]")),
    ],
)
@pytest.mark.filterwarnings("error:Merging dataframes")
def test_ids_have_the_type_of_dasks_own_frames(tmp_path, ids, dtype, converts):
    column = pd.Series(ids, dtype=dtype)
    sizes = pd.DataFrame({"target": column, "kb": [1, 2, 3]})
    edges = pd.DataFrame(
        {"source": column[:2], "target": column.shift(-1, fill_value=column[0])[:2]}
    )
    graphs = [nxd.from_edges(edges), *[nx.path_graph(ids, nx.DiGraph)] * (dtype is None)]
    with dask.config.set({"dataframe.convert-string": converts}):
        for graph in graphs:
            table, own = nxd_dask.pairs(graph), dd.from_pandas(sizes, 1)
            assert table.target.dtype == table.compute().source.dtype == own.target.dtype
            table.merge(sizes, on="target").to_parquet(tmp_path, write_index=False)
            assert sorted(pd.read_parquet(tmp_path).kb) == [1, 2, 2, 3, 3, 3]


def test_nodes_that_parquet_cannot_hold_stay_as_they_are():
    odd = nx.DiGraph([((0, 1), "a"), ("a", 2)])
    assert rows_of(nxd_dask.pairs(odd, distances=True).compute()) == closure_table(odd, odd)


def test_no_partition_carries_the_names_of_all_nodes():
    names = pd.Categorical([f"node {i:06}" for i in range(20_000)])
    graph = nxd.from_edges(pd.DataFrame({"source": names[::2], "target": names[1::2]}))
    part = nxd_dask.pairs(graph, ["node 000000"]).compute()
    assert rows_of(part) == [("node 000000", "node 000000"), ("node 000000", "node 000001")]
    assert len(pickle.dumps(part)) < 3_000


def test_a_large_graph_with_small_answers_has_few_partitions():
    table = nxd_dask.pairs(sparse.eye_array(300_000, k=150_000, format="csr"))
    assert (table.npartitions, len(table)) == (1, 450_000)


def test_partitions_fit_the_budget_however_uneven_the_sources(config):
    uneven = nx.disjoint_union(nx.empty_graph(5_000, nx.DiGraph), nx.path_graph(300, nx.DiGraph))
    uneven = nx.relabel_nodes(uneven, "{:0100}".format)
    config.max_memory = 2_000_000
    parts = [part.compute() for part in nxd_dask.pairs(uneven, distances=True).partitions]
    assert sum(map(len, parts)) == 5_000 + 300 * 301 // 2 and len(parts) < 20
    assert max(part.memory_usage(deep=True).sum() for part in parts) < config.max_memory
    config.max_memory = 20_000
    with pytest.raises(MemoryError, match="one source's 300 pairs"):
        nxd_dask.pairs(uneven)


def test_pairs_are_checked_at_the_call_and_may_be_none():
    with pytest.raises(nx.NodeNotFound, match="source -1"):
        nxd_dask.pairs(G, [0, -1])
    assert nxd_dask.pairs(G, [], distances=True).compute().shape == (0, 3)
    assert nxd_dask.pairs(nx.DiGraph()).compute().shape == (0, 2)


def test_partitions_fit_the_limit_of_a_worker(client, monkeypatch):
    assert nxd_dask.pairs(G).npartitions == 1
    monkeypatch.setattr(frames, "_WORKER_SHARE", 1_000_000 / WORKER_BYTES)
    sizes = nxd_dask.pairs(G).map_partitions(len).compute()
    assert sizes.sum() == CLOSURE.sum() and sizes.max() * 16 < 1_000_000


def test_a_client_of_pairs_need_not_be_the_default(cluster):
    with Client(cluster, set_as_default=False) as client:
        table = nxd_dask.pairs(G, range(50), distances=True, client=client)
        assert rows_of(client.compute(table).result()) == closure_table(G, range(50))


def test_workers_write_parquet_and_survive_the_loss_of_one(client, config, tmp_path):
    def die_once(part):
        if (part.source == "n700").any() and not (tmp_path / "died").exists():
            (tmp_path / "died").touch()
            os._exit(1)
        return part

    named, config.max_memory = nx.relabel_nodes(G, "n{}".format), 4_000_000
    table = nxd_dask.pairs(named, distances=True)
    gc.collect()  # the table alone must hold on to the graph
    (key,) = client.futures
    wait(graph := Future(key, client))
    (holder,) = client.who_has(graph)[key]
    del graph
    os.kill(client.run(os.getpid)[holder], signal.SIGTERM)
    table.map_partitions(die_once, meta=table).to_parquet(tmp_path / "out", write_index=False)
    assert (tmp_path / "died").exists() and table.npartitions > 4
    written = dd.read_parquet(tmp_path / "out").compute(scheduler="sync")
    assert rows_of(written) == closure_table(named, named)


def test_only_pairs_need_pandas_and_the_error_says_so(monkeypatch):
    monkeypatch.setitem(sys.modules, "dask.dataframe", None)
    monkeypatch.delitem(sys.modules, "nx_direach.dask.frames")
    with pytest.raises(ImportError, match=r"^nx_direach.dask.pairs needs pandas and PyArrow"):
        nxd_dask.pairs(G)
    assert nxd_dask.descendant_counts(G) == COUNTS
