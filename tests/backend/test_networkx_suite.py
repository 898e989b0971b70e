"""NetworkX's own tests pass on the backend, and really reach each of our functions.

This file is also a pytest plugin for those runs, which counts the calls that each function takes.
"""

import json
import os
import subprocess
import sys
from collections import Counter
from pathlib import Path

import networkx as nx

import nx_direach as nxd
from _nx_direach import FUNCTIONS
from nx_direach.backend import fast_dispatch, interface

OF_OUR_FUNCTIONS = [
    f"algorithms.{module}"
    for module in (
        "tests.test_dag",
        "tests.test_lowest_common_ancestors",
        "components.tests.test_attracting",
        "components.tests.test_semiconnected",
        "components.tests.test_strongly_connected",
        "centrality.tests.test_reaching",
        "shortest_paths.tests.test_generic",
        "shortest_paths.tests.test_unweighted",
        "traversal.tests.test_bfs",
        "tests.test_cycles",
        "tests.test_d_separation",
        "tests.test_dominance",
        "tests.test_simple_paths",
    )
]
OF_THE_DISPATCHER = ["utils.tests.test_backends", "utils.tests.test_config"]
SERVED = FUNCTIONS.keys() - {"multi_source_reachability", "path_reachability"}


def pytest_configure(config):
    answered = Counter()

    def noting(name, function):
        def call(*args, **kwargs):
            answered[name] += 1
            try:
                return function(*args, **kwargs)
            except NotImplementedError:
                answered[name] -= 1
                raise

        return call

    for name in FUNCTIONS:
        setattr(interface, name, noting(name, getattr(interface, name)))
    config.add_cleanup(lambda: Path("answered").write_text(json.dumps(+answered)))


def pytest_collection_finish():
    """By now NetworkX's own plugin has set up its test mode, if that was asked for."""
    if "NETWORKX_TEST_BACKEND" in os.environ:
        fast_dispatch.install(interface)
    else:
        nxd.enable()
    assert nx._dispatchable.__call__.__module__ == fast_dispatch.__name__


def calls_answered(folder, modules, **variables):
    search_path = [str(Path(__file__).parent), *filter(None, [os.environ.get("PYTHONPATH")])]
    command = [sys.executable, "-m", "pytest", "-q", "-p", Path(__file__).stem, "--pyargs"]
    run = subprocess.run(
        command + [f"networkx.{module}" for module in modules],
        cwd=folder,
        env=os.environ | variables | {"PYTHONPATH": os.pathsep.join(search_path)},
        capture_output=True,
        text=True,
        timeout=600,
    )
    assert run.returncode == 0, run.stdout + run.stderr
    return json.loads((folder / "answered").read_text())


def test_networkx_tests_pass_and_reach_every_function(tmp_path):
    mode = {"NETWORKX_TEST_BACKEND": "direach", "NETWORKX_FALLBACK_TO_NX": "True"}
    assert calls_answered(tmp_path, OF_OUR_FUNCTIONS, **mode).keys() == SERVED


def test_they_pass_under_enable_and_reach_the_live_searches(tmp_path):
    answered = calls_answered(tmp_path, OF_OUR_FUNCTIONS + OF_THE_DISPATCHER)
    rules = "live", "unweighted", "closure", "reduction"
    assert answered.keys() >= {name for name in SERVED if FUNCTIONS[name].rule in rules}


def test_they_pass_under_enable_and_reach_the_kernels(tmp_path):
    answered = calls_answered(tmp_path, OF_OUR_FUNCTIONS, NX_DIREACH_METHOD="sweep")
    assert answered.keys() >= {name for name in SERVED if FUNCTIONS[name].rule != "if_filtered"}


def test_the_dispatcher_s_tests_of_a_second_backend_pass_behind_the_fast_path(tmp_path):
    modules = [*OF_THE_DISPATCHER, "algorithms.traversal.tests.test_bfs"]
    assert not calls_answered(tmp_path, modules, NETWORKX_TEST_BACKEND="nx_loopback")
