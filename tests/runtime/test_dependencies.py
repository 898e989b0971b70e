"""An edit compiles a kernel again if it can change its code, and otherwise not."""

import os

import pytest
from runtime_copy import PRECOMPILE, copy_runtime, entries, run_in

from nx_direach.runtime import kernel_cache

# Each digit of `total` comes from another kind of dependency.
USERS = {
    "parts": """
from collections import namedtuple
import numpy as np
from numba import types
from numba.extending import intrinsic
from nx_direach.helper import STEP
from nx_direach.runtime.kernels import compiled_helper

HUNDRED, TABLE, Pair = 100 * STEP, np.array([0, 1000]), namedtuple("Pair", "first second")

@compiled_helper
def inner(number):
    return number * 1

@compiled_helper
def outer():
    return 10 * inner(1)

def returning(number):
    def define(_):
        return types.int64(), lambda context, *_: context.get_constant(types.int64, number)
    return intrinsic(define)

built_in = returning(10_000)
""",
    "uses": """
from nx_direach import helper
from nx_direach.parts import HUNDRED, TABLE, built_in, outer
from nx_direach.runtime.kernels import compiled

@compiled
def total(pair):
    return built_in() + TABLE[1] + HUNDRED + outer() + pair.first
""",
}
ASK = """
from nx_direach.parts import Pair
from nx_direach.runtime import kernels
from nx_direach.uses import total
kernels.SMALL_INPUT = 0
print(total(Pair(1, 2)), "compiled" if total.dispatcher().stats.cache_misses else "loaded")
"""


@pytest.fixture
def site(tmp_path):
    return copy_runtime(tmp_path, **USERS)


@pytest.fixture
def answer(site):
    """What `uses.total` gives in a new process, and whether it had to be compiled."""
    return lambda before="", **variables: run_in(site, before + ASK, **variables).split()


def edit(site, file, old, new):
    path = site / "nx_direach" / file
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))


def test_only_an_edit_to_what_a_kernel_uses_compiles_it_again(site, answer):
    assert answer() == ["11111", "compiled"]
    for file in "uses.py", "parts.py", "helper.py", "runtime/kernels.py":
        path = site / "nx_direach" / file
        path.write_text(f"# A comment.\n{path.read_text()}\nUNUSED = 1\n")
    edit(site, "parts.py", "    return number", "    # Another.\n\n    return number")
    (site / "nx_direach" / "new.py").touch()
    assert answer() == ["11111", "loaded"]


@pytest.mark.parametrize(
    ("file", "old", "new", "expected"),
    [
        pytest.param("uses.py", "+ pair.first", "- pair.first", "11109", id="kernel"),
        pytest.param("parts.py", "10 * inner(1)", "20 * inner(1)", "11121", id="helper"),
        pytest.param("parts.py", "return number *", "return number +", "11121", id="its helper"),
        pytest.param("helper.py", "STEP = 1", "STEP = 2", "11211", id="constant"),
        pytest.param("parts.py", "[0, 1000]", "[0, 2000]", "12111", id="array"),
        pytest.param("parts.py", "(10_000)", "(30_000)", "31111", id="intrinsic"),
        pytest.param("parts.py", "first second", "second first", "11112", id="field"),
    ],
)
def test_no_kernel_is_stale_after_an_edit(site, answer, file, old, new, expected):
    assert answer() == ["11111", "compiled"]
    edit(site, file, old, new)
    assert answer() == [expected, "compiled"]


def test_an_edit_to_the_compiler_or_under_a_debugger_compiles_all_again(site, answer):
    answer(), answer(NUMBA_DEBUGINFO="1")
    edit(site, "uses.py", "@compiled", "\n@compiled")
    assert answer(NUMBA_DEBUGINFO="1")[1] == "compiled"
    edit(site, "runtime/intrinsics.py", "signed = np.uint64(1)", "signed = np.uint64(2)")
    assert answer()[1] == "compiled"


def test_a_constant_that_is_read_through_its_module_is_followed_too(site, answer):
    edit(site, "uses.py", "+ HUNDRED", "+ 100 * helper.STEP")
    assert [answer(), answer()] == [["11111", "compiled"], ["11111", "loaded"]]
    edit(site, "helper.py", "STEP = 1", "STEP = 2")
    assert answer() == ["11211", "compiled"]


def test_a_constant_that_a_program_has_set_reaches_no_other_program(answer):
    assert answer("import nx_direach.uses as uses; uses.HUNDRED = 700") == ["11711", "compiled"]
    assert answer() == ["11111", "compiled"]


def test_a_kernel_that_uses_what_cannot_be_followed_is_not_stored(site, answer, tmp_path):
    (site / "outside.py").write_text("HUNDRED = 100")
    edit(site, "uses.py", "+ HUNDRED", "+ outside.HUNDRED")
    edit(site, "uses.py", "from nx_direach import helper", "import outside")
    assert answer() == ["11111", "compiled"]
    assert entries(tmp_path / "cache") == []


def test_an_import_inside_an_intrinsic_keeps_its_kernel_from_being_stored(site, answer):
    imports = "    def define(_):\n        from nx_direach.helper import STEP\n"
    edit(site, "parts.py", "    def define(_):\n", imports)
    edit(site, "parts.py", "int64, number)", "int64, number * STEP)")
    edit(site, "parts.py", "100 * STEP", "100")
    assert answer() == ["11111", "compiled"]
    edit(site, "helper.py", "STEP = 1", "STEP = 2")
    assert answer() == ["21111", "compiled"]


def test_a_constant_of_the_compilers_own_intrinsics_is_followed(site, answer):
    edit(
        site,
        "runtime/intrinsics.py",
        "import operator",
        "from nx_direach.helper import STEP\nimport operator",
    )
    edit(site, "runtime/intrinsics.py", "builder.ctpop(args[0])", "args[0].type(STEP)")
    edit(site, "uses.py", "+ HUNDRED", "+ 100 * population(0)")
    edit(
        site,
        "uses.py",
        "@compiled",
        "from nx_direach.runtime.primitives import population\n@compiled",
    )
    assert answer() == ["11111", "compiled"]
    edit(site, "helper.py", "STEP = 1", "STEP = 2")
    assert answer() == ["11211", "compiled"]


def test_a_helper_that_has_lost_its_mark_is_not_hidden_by_the_cache(site, answer):
    answer()
    edit(site, "parts.py", "@compiled_helper\ndef inner", "def inner")
    with pytest.raises(AssertionError, match="can't use its compiled code"):
        answer()
    with pytest.raises(AssertionError, match="a kernel uses <function inner"):
        run_in(site, PRECOMPILE)


def test_a_kernel_may_build_a_named_tuple(site, answer):
    edit(site, "uses.py", "pair.first", "Pair(1, 2).first")
    edit(site, "uses.py", "TABLE, built_in", "TABLE, Pair, built_in")
    assert [answer(), answer()] == [["11111", "compiled"], ["11111", "loaded"]]
    edit(site, "parts.py", "first second", "second first")
    assert answer() == ["11112", "compiled"]


def test_old_versions_of_a_kernel_go(answer, tmp_path):
    answer()
    [first] = entries(tmp_path / "cache")
    for age in range(20):
        old = first.with_name(f"{first.name[:-32]}{age:032x}")
        old.touch()
        os.utime(old, (1000 - age, 1000 - age))
    answer("import nx_direach.uses as uses; uses.HUNDRED = 700")
    assert len(entries(tmp_path / "cache")) == kernel_cache.KEPT_BUILDS
    assert answer() == ["11111", "loaded"]
