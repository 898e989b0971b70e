"""When kernels are compiled, what the user is told, and what happens if numba fails."""

import os
import subprocess
import sys
import textwrap

import pytest
from support import run_python

from nx_direach.runtime.loading import load

LARGE_CALL = """
import scipy.sparse as sp, nx_direach as nxd
def large_call():
    return nxd.has_paths(sp.eye_array(70_000, k=1), [69_990, 69_999], [69_999, 0]).tolist()
"""
CALL_TWICE = f"""{LARGE_CALL}
import warnings
with warnings.catch_warnings(record=True) as caught:
    warnings.simplefilter("always")
    assert large_call() == large_call() == [True, False]
print(*(each.message for each in caught), sep="\\n")
"""
ADDING = """
import numpy as np
from nx_direach.runtime import kernels
from nx_direach.runtime.signatures import Int64s

@kernels.compiled
def first(values: Int64s):
    return values[0]

@kernels.compiled
def last(values: Int64s):
    return values[len(values) - 1]

def is_compiled(kernel):
    return kernel._dispatcher is not None and bool(kernel._dispatcher.overloads)

small, large = np.arange(4), np.arange(kernels.SMALL_INPUT)
"""


@pytest.mark.parametrize(
    ("damage", "variables", "cause"),
    [
        ("", {"NUMBA_NUM_THREADS": "0"}, "Number of threads"),
        ("import sys; sys.modules['numba'] = None", {}, "numba"),
        ("import numba; del numba.njit", {}, "njit"),
        ("import numba.core.compiler as c; del c.compile_extra", {}, "compile_extra"),
    ],
)
def test_if_numba_fails_calls_are_answered_with_one_warning(tmp_path, damage, variables, cause):
    [line] = run_python(
        damage + CALL_TWICE, NUMBA_CACHE_DIR=str(tmp_path), **variables
    ).splitlines()
    assert cause in line


def test_with_the_compiler_off_calls_are_answered_in_silence():
    assert run_python(CALL_TWICE, NUMBA_DISABLE_JIT="1") == "\n"


def test_the_compiler_may_be_turned_off_and_on(tmp_path):
    code = """
        import numba
        numba.config.DISABLE_JIT = True
        print(last(large) == large[-1], is_compiled(last))
        numba.config.DISABLE_JIT = False
        print(last(large) == large[-1], is_compiled(last))
        """
    said = run_python(ADDING + textwrap.dedent(code), NUMBA_CACHE_DIR=str(tmp_path))
    assert said.split() == ["True", "False", "True", "True"]


def test_a_small_input_compiles_only_once_python_has_cost_as_much(tmp_path):
    code = """
        import sys
        print(last(small), "numba" in sys.modules)
        print(first(large), is_compiled(first), last(small), is_compiled(last))
        last.not_compiling.add(kernels.COMPILING_COST)
        print(last(small), is_compiled(last))
        """
    said = run_python(ADDING + textwrap.dedent(code), NUMBA_CACHE_DIR=str(tmp_path))
    assert said.splitlines() == ["3 False", "0 True 3 False", "3 True"]
    stored = ADDING + "first(large), last(small); print(is_compiled(last))"
    assert run_python(stored, NUMBA_CACHE_DIR=str(tmp_path)) == "True\n"


@pytest.mark.skipif(os.name != "posix", reason="needs a pseudo-terminal")
def test_a_terminal_is_told_once_of_compiling_and_a_pipe_never(tmp_path):
    def run(folder, stderr):
        command = [sys.executable, "-c", ADDING + "first(large), last(large)"]
        variables = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / folder)}
        return subprocess.run(command, env=variables, stderr=stderr, check=True).stderr

    screen, terminal = os.openpty()
    run("shown", terminal), run("shown", terminal)
    [line] = os.read(screen, 4096).decode().splitlines()
    os.close(screen), os.close(terminal)
    assert "compiling" in line and "once" in line
    assert run("piped", subprocess.PIPE) == b""


def test_a_notebook_is_told_of_compiling(tmp_path):
    code = """
        import io, sys
        sys.stderr = type("OutStream", (io.StringIO,), {"__module__": "ipykernel.iostream"})()
        first(large)
        print(sys.stderr.getvalue())
        """
    assert "compiling" in run_python(ADDING + textwrap.dedent(code), NUMBA_CACHE_DIR=str(tmp_path))


def test_a_missing_extra_keeps_its_error():
    with pytest.raises(ModuleNotFoundError):
        load("no_such_extra")


def test_one_question_about_a_modest_graph_loads_no_compiler():
    code = """
        import sys, nx_direach as nxd
        graph = nxd.from_edges([(v // k, v) for v in range(3, 9000) for k in (2, 3)])
        print(max(nxd.levels(graph).values()), max(nxd.levels(graph, longest=True).values()))
        print("numba" in sys.modules)
    """
    # The clock stands still, so that a slow machine does not bring the compiler forward.
    still = "import nx_direach.runtime.kernels as k; k.perf_counter_ns = int\n"
    assert run_python(still + textwrap.dedent(code)).split() == ["8", "12", "False"]
