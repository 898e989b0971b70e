"""The benchmark harness must catch wrong answers, and report samples and misses as such."""

import contextlib
import sys
import time
from functools import partial
from math import inf
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

import nx_direach as nxd

if sys.platform == "win32":
    pytest.skip("the harness forks", allow_module_level=True)
sys.path.append(str(Path(__file__).parents[1]))

from benchmarks import graphs, timing
from benchmarks.formats import duration
from benchmarks.processes import limited
from benchmarks.reference import Reference, WrongAnswerError, check_rows
from benchmarks.report import Page
from benchmarks.suites.dropin import dag_script, functions, whole_script
from benchmarks.suites.paper import paths

pytestmark = pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")


@pytest.mark.parametrize("spoil", [lambda row: row - {2}, lambda row: row - {2} | {0}])
def test_a_wrong_row_is_caught(spoil):
    A = nx.to_scipy_sparse_array(nx.path_graph(4, nx.DiGraph))
    found = {0: Reference(A).search(1)}
    check_rows({1: {1, 2, 3}}, [1], found)
    with pytest.raises(WrongAnswerError):
        check_rows({1: spoil({1, 2, 3})}, [1], found)


def test_a_wrong_dispatched_result_is_caught(monkeypatch):
    monkeypatch.setattr(nx, "is_semiconnected", lambda G: bool(nx.config.backend_priority.algos))
    monkeypatch.setattr(nx.config.backend_priority, "algos", [])
    with pytest.raises(WrongAnswerError, match="is_semiconnected"):
        functions.compare([functions.Job("is_semiconnected", "gen_small")])


def test_only_a_lowest_common_ancestor_counts_as_a_tie():
    G = nx.DiGraph(["ra", "rb", "ax", "ay", "bx", "by"])
    is_a_tie = partial(functions.is_a_tie, functions.Job("lowest_common_ancestor", ""), G, "xy")
    assert [node for node in [*G, None] if is_a_tie(node)] == ["a", "b"]


def test_the_rival_path_loop_answers_the_same_question():
    A = graphs.with_cycles(graphs.random_dag(200, degree=2, span=30), 5)
    walks = graphs.random_walks(A, 5, 6).tolist()
    search = partial(paths.last_reaching, graphs.to_networkx(A).adj)
    assert nxd.path_reachability(A, walks, method="bfs") == list(map(search, walks))


@pytest.mark.parametrize(
    ("budget", "weights", "seconds", "sample"),
    [(100, None, 10, None), (2, None, 10, 2), (2, [1, 1] + [2] * 8, 18, 2)],
)
def test_a_slow_loop_is_scaled_up_and_marked(monkeypatch, budget, weights, seconds, sample):
    done = []
    monkeypatch.setattr(timing, "perf_counter", lambda: len(done))
    result = timing.loop(partial(map, done.append), range(10), budget, weights)
    assert (result.seconds, result.sample) == (pytest.approx(seconds), sample)
    assert duration(result).startswith("~") == (sample is not None)


def test_a_hopeless_method_is_stopped():
    def call(_, method):
        time.sleep(600 * (method == "slow"))
        return method

    checked = []
    seconds = timing.race(call, list, ["fast", "slow"], checked.append)
    assert seconds["fast"] < seconds["slow"] == inf
    assert set(checked) == {"fast"}


def test_an_error_in_a_limited_job_is_not_taken_for_slowness():
    with pytest.raises(ZeroDivisionError):
        limited((1 / each for each in (1, 0)), seconds=60)


def test_generated_graphs_stand_in_only_for_absent_real_ones():
    assert graphs.Workload(("epfl_hyp", "gen_deep"), False).pick(*graphs.DEEP) == ["epfl_hyp"]
    assert graphs.Workload(("gen_small", "gen_deep"), False).pick(*graphs.DEEP) == ["gen_deep"]


@pytest.mark.parametrize("build", [partial(graphs.layered_dag, layers=8), graphs.banded_dag])
def test_generated_dags_have_the_edges_asked_for_and_shuffled_ids(build):
    A = build(300, 9_000)
    assert A.nnz == pytest.approx(9_000, rel=0.1)
    assert nx.is_directed_acyclic_graph(graphs.to_networkx(A))
    assert np.greater(*A.nonzero()).any()


def test_targets_are_reported_but_kept_off_the_page(tmp_path):
    page = Page(tmp_path / "one.md", "A suite\n\nIts method.", "one")
    page.speedups("Speed", {"a": 4, "b": 100}, each=5, mean=10)
    assert "1 of 2 targets met" in page.score()
    assert "| Speed (lowest of 2: a) | 4x | at least 5x | MISSED |" in page.score()
    assert "| Speed (geometric mean) | 20x | at least 10x | met |" in page.score()
    assert "Speed" not in page.text()


@pytest.mark.parametrize("switch", [nxd.enable, contextlib.nullcontext])
def test_the_whole_script_runs_on_a_real_table_with_networkx_s_answers(real_graph, switch):
    table = whole_script.edge_table(real_graph("gene_ontology"))
    asked = table.source[::200].tolist()
    expected = dag_script.answers(nx.from_pandas_edgelist(table, create_using=nx.DiGraph), asked)
    with switch():
        assert dag_script.answers(nxd.from_edges(table), asked) == expected
    assert max(map(len, expected["build orders"])) > 10
