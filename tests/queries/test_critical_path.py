import json
import pickle
from datetime import timedelta
from decimal import Decimal
from itertools import pairwise

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import support
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse

import nx_direach as nxd

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

HOUSE = nx.DiGraph([("dig", "build"), ("order", "build"), ("build", "paint")])
DAYS = {"dig": 5, "order": 2, "build": 10, "paint": 1}


@st.composite
def projects(draw, numbers):
    """A DAG with self-loops, some durations, and some lags, of which some are negative."""
    drawn = draw(support.graphs())
    place_of = {node: place for place, node in enumerate(draw(st.permutations(list(drawn))))}
    G = nx.empty_graph(drawn, nx.DiGraph)
    for edge in drawn.edges():
        lag = draw(st.none() | numbers | numbers.map(lambda number: -number))
        G.add_edge(*sorted(edge, key=place_of.get), **{} if lag is None else {"lag": lag})
    for data in [data for *_, data in G.edges(data=True)][:1]:
        data.setdefault("lag", 0)
    return G, {node: draw(numbers) for node in G if draw(st.integers(0, 4))}


def without_loops(G):
    return nx.restricted_view(G, [], list(nx.selfloop_edges(G)))


def by_the_textbook(G, durations):
    """The length, the earliest starts, and the latest starts less those."""
    G, start, latest = without_loops(G), {}, {}
    order, days = list(nx.topological_sort(G)), {node: durations.get(node, 0) for node in G}
    for task in order:
        waits = (start[u] + days[u] + lag for u, _, lag in G.in_edges(task, "lag", default=0))
        start[task] = max([0, *waits])
    length = max((start[task] + days[task] for task in G), default=0)
    for task in order[::-1]:
        limits = (latest[v] - lag for _, v, lag in G.out_edges(task, "lag", default=0))
        latest[task] = min([length, *limits]) - days[task]
    return length, {v: start[v] for v in G}, {v: latest[v] - start[v] for v in G}


def length_along(G, durations, path):
    lags = (G[u][v].get("lag", 0) for u, v in pairwise(path))
    return sum(durations.get(task, 0) for task in path) + sum(lags)


def ask(G, durations, reverse, is_prepared):
    given = G.reverse() if reverse else G
    given = nxd.prepare(given, edge_attr="lag") if is_prepared else given
    return nxd.critical_path(given, durations, lag="lag", reverse=reverse)


@given(projects(st.integers(0, 9) | st.just(2**58 + 1)), st.booleans(), st.booleans())
def test_integers_give_the_textbooks_schedule_exactly(project, reverse, is_prepared):
    G, durations = project
    S, (length, start, slack) = ask(*project, reverse, is_prepared), by_the_textbook(*project)
    assert S.length == length == length_along(G, durations, S.path)
    assert list(S.start.items()) == list(start.items())
    assert list(S.slack.items()) == list(slack.items())
    assert {type(time) for time in [S.length, *S.start.values(), *S.slack.values()]} == {int}
    assert len(set(S.path)) == len(S.path) and bool(S.path) == bool(G)
    assert all(slack[task] == 0 for task in S.path)
    finish = [start[task] + durations.get(task, 0) for task in G]
    columns = {"node": [*G], "start": [*start.values()], "finish": finish}
    assert S.to_pandas().to_dict("list") == columns | {"slack": [*slack.values()]}


@given(projects(st.integers(0, 999).map(lambda tenths: tenths / 10)), st.booleans())
def test_with_floats_slack_is_zero_on_the_path_and_never_negative(project, reverse):
    S, (length, start, slack) = ask(*project, reverse, False), by_the_textbook(*project)
    assert S.length == pytest.approx(length) == length_along(*project, S.path)
    assert S.start == pytest.approx(start) and S.slack == pytest.approx(slack, abs=1e-9)
    assert all(S.slack[task] == 0 for task in S.path)
    assert min(S.slack.values(), default=0) >= 0


@given(support.graphs(), st.booleans())
def test_a_cycle_is_listed_unless_it_is_a_self_loop(G, reverse):
    simple = without_loops(nx.DiGraph(G))
    if nx.is_directed_acyclic_graph(simple):
        S = nxd.critical_path(G, dict.fromkeys(G, 1), reverse=reverse)
        assert S.length == len(S.path) == len(nx.dag_longest_path(simple))
        return
    with pytest.raises(nx.NetworkXUnfeasible, match="no schedule") as caught:
        nxd.critical_path(G, dict.fromkeys(G, 1), reverse=reverse)
    assert len(support.cycle_named(caught.value, G)) > 2


def test_the_48_published_lengths(real_table):
    tasks, links, lengths = (
        pd.read_csv(real_table(f"psplib_{name}")) for name in ("tasks", "links", "lengths")
    )
    assert len(lengths) == 48
    for project, length in zip(lengths.project, lengths.length, strict=True):
        graph = nxd.from_edges(links[links.project == project], "task", "successor")
        S = nxd.critical_path(graph, tasks.loc[tasks.project == project, ["task", "days"]])
        assert S.length == length
        assert (S.path[0], S.path[-1]) == (1, 32)  # the first and the last task take no time


@pytest.mark.parametrize("name", ["commits_git", "gene_ontology"])
def test_a_real_graph_has_the_longest_path_of_networkx(real_graph, name):
    A = real_graph(name).astype(np.int64)
    A.data = np.random.default_rng(0).integers(1, 100, A.nnz)
    G = nx.from_scipy_sparse_array(A, create_using=nx.DiGraph)
    S = nxd.critical_path(A, lag="weight")
    assert S.length == nx.dag_longest_path_length(G) == nx.path_weight(G, S.path, "weight")


@pytest.mark.parametrize(
    "durations",
    [
        "days",
        pd.Series(DAYS),
        pd.DataFrame(DAYS.items()),
        pl.DataFrame({"task": list(DAYS), "days": list(DAYS.values())}),
        pa.table({"task": [*DAYS, "dig"], "days": [*DAYS.values(), None]}),
        {task: Decimal(days) for task, days in DAYS.items()},
        {task: np.uint8(days) for task, days in DAYS.items()},
    ],
)
def test_durations_come_in_the_forms_of_a_roll_up(durations):
    G = HOUSE.copy()
    nx.set_node_attributes(G, DAYS, "days")
    S = nxd.critical_path(G, durations)
    assert (S.length, S.path, S.slack["order"]) == (16, ["dig", "build", "paint"], 3)


def test_attributes_are_read_at_every_call():
    G = nx.path_graph(2000, nx.DiGraph)
    for days in 1, 2:
        G.nodes[7]["days"] = G[3][4]["wait"] = days
        assert nxd.critical_path(G, "days", lag="wait").length == 2 * days


def test_a_view_and_a_matrix_have_lags_too():
    A = np.array([[0, 2, 9], [0, 0, 3], [0, 0, 0]])
    for G in A, sparse.csc_array(A), nx.DiGraph(A), nxd.prepare(A, edge_attr="weight"):
        assert nxd.critical_path(G, {1: 1}, lag="weight").path == [0, 2]
    view = nx.restricted_view(G, [], [(0, 2)])
    assert nxd.critical_path(view, {1: 1}, lag="weight").length == 6


def test_no_task_starts_before_zero_and_an_early_one_may_finish_last():
    G = nx.DiGraph([("a", "b", {"lag": -50})])
    S = nxd.critical_path(G, {"a": 10, "b": 3}, lag="lag")
    assert (S.length, S.path, S.start, S.slack) == (10, ["a"], {"a": 0, "b": 0}, {"a": 0, "b": 7})


@pytest.mark.parametrize(
    ("durations", "error", "cause"),
    [
        ({"dig": -1}, ValueError, "not negative, but 'dig' has -1"),
        ({"dig": np.inf}, ValueError, "finite"),
        (pd.Series([1, 1], ["dig", "dig"]), ValueError, "several durations for 'dig'"),
        ({"dig": "5"}, TypeError, "durations holds text"),
        ({"dig": timedelta(1)}, TypeError, "holds timedelta.*dividing by your unit"),
        (pd.Series({"dig": timedelta(1)}), TypeError, "dividing by your unit"),
        (5, TypeError, "durations must be a mapping"),
        ({"roof": 1}, nx.NodeNotFound, "'roof'"),
        ({"dig": 2**63}, OverflowError, "too large"),
        (dict.fromkeys(HOUSE, 2**62), OverflowError, "too long for int64"),
        (dict.fromkeys(HOUSE, 1e308), OverflowError, "too long for float64"),
    ],
)
def test_bad_durations_are_refused(durations, error, cause):
    with pytest.raises(error, match=cause):
        nxd.critical_path(HOUSE, durations)


def test_integers_are_exact_up_to_the_last_that_fits():
    G = nx.DiGraph([("a", "b", {"lag": -(2**63)}), ("a", "c", {"lag": 1})])
    S = nxd.critical_path(G, {"a": 2**62, "c": 2**62 - 2}, lag="lag")
    assert S.length == S.slack["b"] == 2**63 - 1 and S.path == ["a", "c"]


def test_bad_lags_are_refused():
    for value, error, cause in ("2", TypeError, "holds text"), (np.inf, ValueError, "infinite lag"):
        with pytest.raises(error, match=cause):
            nxd.critical_path(nx.DiGraph([(0, 1, {"lag": value})]), lag="lag")
    with pytest.raises(ValueError, match=r"pair \(0, 1\) is repeated"):
        nxd.critical_path(nx.MultiDiGraph([(0, 1), (0, 1)]), lag="lag")
    for lag in {("dig", "build"): 1}, True, len, 2:
        with pytest.raises(TypeError, match="lag must name an attribute"):
            nxd.critical_path(HOUSE, DAYS, lag=lag)


def test_what_can_only_give_zeros_gets_a_warning():
    dropped = nxd.prepare(nx.DiGraph([(0, 1, {"wait": 3})]))
    for G, arguments, cause in [
        (HOUSE, {}, "neither durations nor lag"),
        (HOUSE, {"durations": "dys"}, "no node has the attribute 'dys'"),
        (HOUSE, {"lag": "wait"}, "no edge has the attribute 'wait'$"),
        (dropped, {"lag": "wait"}, "dropped it: pass edge_attr='wait'"),
        (dropped.subgraph([0, 1]), {"lag": "wait"}, "dropped it: pass edge_attr='wait'"),
    ]:
        with pytest.warns(UserWarning, match=cause) as caught:
            assert nxd.critical_path(G, **arguments).length == 0
        assert [warning.filename for warning in caught] == [__file__]


def test_a_schedule_is_read_only_and_outlives_its_graph():
    G = HOUSE.copy()
    S = nxd.critical_path(G, DAYS)
    G.clear()
    assert isinstance(S, nxd.Schedule)
    assert repr(S) == "<Schedule of 4 tasks, with length 16 and 3 on its path>"
    with pytest.raises(TypeError, match="read-only"):
        S.slack["dig"] = 1
    table = S.to_pandas()
    table.loc[:, ["start", "finish", "slack"]] = -1
    assert json.loads(json.dumps(S.start)) == {"dig": 0, "build": 5, "order": 0, "paint": 15}
    assert pd.DataFrame({"slack": S.slack}).slack.tolist() == [0, 0, 3, 0]
    copy = pickle.loads(pickle.dumps(S))
    assert (copy.path, copy.slack, copy.to_arrow()) == (S.path, S.slack, S.to_arrow())


@pytest.mark.parametrize("edges", [[], [(5, 6)], [("x", "y")]])
@pytest.mark.parametrize("days", [2, 0.5])
def test_the_three_tables_agree(edges, days):
    G = nx.DiGraph(edges)
    S = nxd.critical_path(G, dict.fromkeys(G, days))
    columns = {"node": list(G), "start": [0, days], "finish": [days, 2 * days], "slack": [0, 0]}
    expected = [(name, column[: len(G)]) for name, column in columns.items()]
    assert list(S.to_pandas().to_dict("list").items()) == expected
    assert list(S.to_polars().to_dict(as_series=False).items()) == expected
    assert list(S.to_arrow().to_pydict().items()) == expected


@pytest.mark.parametrize("step", ["call", "start", "to_pandas", "to_polars", "to_arrow"])
def test_a_schedule_is_refused_or_keeps_to_the_budget(config, step):
    graph = nxd.from_edges([(f"task {i // 2}", f"task {i}") for i in range(50_000)])
    durations = dict.fromkeys(graph, 1000)
    schedules = [nxd.critical_path(graph, durations) for _ in range(3)]
    calls = {"call": lambda _: nxd.critical_path(graph, durations), "start": lambda S: S.start}
    call = calls.get(step) or getattr(nxd.Schedule, step)
    call(schedules[0])
    config.max_memory = int(0.9 * support.peak_bytes(lambda: call(schedules[1])))
    with pytest.raises(MemoryError, match="needs about"):
        call(schedules[2])
