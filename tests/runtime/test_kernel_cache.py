"""Nothing on disk may change an answer. Each test runs a small copy of the package."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from support import run_python

import nx_direach
from nx_direach.runtime import kernel_cache

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX processes and limits")

KERNELS = """
from typing import Annotated
from nx_direach.helper import STEP
from nx_direach.runtime import kernels
from nx_direach.runtime.kernels import compiled, compiled_helper
from nx_direach.runtime.signatures import widths

kernels.SMALL_INPUT = 0
Shape = Annotated[tuple, widths("u1", 1, 2)]

@compiled
def length(shape: Shape):
    return len(shape) * STEP

@compiled_helper
def size(shape):
    return len(shape)

@compiled
def again(shape: Shape):
    return size(shape)
"""
USE = """
from nx_direach.kernels import again, length
print([length((0,) * n) for n in (1, 2)], [again((0,) * n) for n in (1, 2)])
print("compiled", sum(length.dispatcher().stats.cache_misses.values()))
"""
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
PRECOMPILE = """
import runpy
try:
    runpy.run_module("nx_direach.precompile", run_name="__main__")
except SystemExit as failure:
    print("failed:", failure.code)
"""
IS_COMPILER_LOADED = "\nimport sys; print('numba.np.linalg' in sys.modules)"
RIGHT = "[1, 2] [1, 2]\n"


@pytest.fixture
def site(tmp_path):
    package = tmp_path / "site" / "nx_direach"
    runtime = Path(nx_direach.__file__).parent / "runtime"
    shutil.copytree(runtime, package / "runtime", ignore=shutil.ignore_patterns("__pycache__"))
    shutil.copy(runtime.with_name("precompile.py"), package)
    (package / "__init__.py").touch()
    (package / "helper.py").write_text("STEP = 1\n")
    (package / "kernels.py").write_text(KERNELS)
    return package.parent


@pytest.fixture
def run(site, tmp_path):
    def run(code=USE, **variables):
        variables = {"NUMBA_CACHE_DIR": str(tmp_path / "cache"), **variables}
        return run_python(code, cwd=site, PYTHONDONTWRITEBYTECODE="1", **variables)

    return run


def entries(folder):
    return sorted(path for path in folder.rglob("*") if path.is_file())


def test_processes_that_start_together_leave_a_sound_cache(site, run, tmp_path):
    # Each compiles another width first, and so gives it the number that the others give theirs.
    code = (
        "import sys; from nx_direach.kernels import again, length; n = int(sys.argv[1]); "
        "print(flush=True); input(); [f((0,) * k) for k in (n, 3) for f in (again, length)]"
    )
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    children = [
        subprocess.Popen([sys.executable, "-c", code, n], cwd=site, env=environment, **pipes)
        for n in "1212"
    ]
    for child in children:
        child.stdout.readline()
    for child in children:
        child.stdin.write(b"\n")
        child.stdin.flush()
    for child in children:
        child.communicate(timeout=120)
        assert child.returncode == 0
    assert run() == RIGHT + "compiled 0\n"
    assert len(entries(tmp_path / "cache")) == 6


def test_a_damaged_or_misplaced_entry_is_compiled_again(run, tmp_path):
    run()
    files = entries(tmp_path / "cache")
    whole = [file.read_bytes() for file in files]
    flipped = whole[3][:2000] + bytes([whole[3][2000] ^ 1]) + whole[3][2001:]
    for file, contents in zip(files, [whole[1], b"", whole[2][:-9], flipped], strict=True):
        file.write_bytes(contents)
    assert run() == RIGHT + "compiled 2\n"
    assert run() == RIGHT + "compiled 0\n"


def test_code_for_other_source_or_another_processor_is_not_used(site, run):
    run()
    assert run(NUMBA_CPU_NAME="generic") == RIGHT + "compiled 2\n"
    (site / "nx_direach" / "helper.py").write_text("STEP = 5\n")
    assert run().startswith("[5, 10]")


@pytest.fixture
def answer(site, run):
    """What `uses.total` gives in a new process, and whether it had to be compiled."""
    for name, text in USERS.items():
        (site / "nx_direach" / f"{name}.py").write_text(text)
    return lambda before="", **variables: run(before + ASK, **variables).split()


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


def test_a_helper_that_has_lost_its_mark_is_not_hidden_by_the_cache(site, answer, run):
    answer()
    edit(site, "parts.py", "@compiled_helper\ndef inner", "def inner")
    with pytest.raises(AssertionError, match="can't use its compiled code"):
        answer()
    with pytest.raises(AssertionError, match="a kernel uses <function inner"):
        run(PRECOMPILE)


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


def test_an_upgrade_under_a_running_process_stores_nothing(run, tmp_path):
    upgrade = (
        "import nx_direach.runtime.kernels; open('nx_direach/helper.py', 'a').write('STEP = 5')"
    )
    assert run(upgrade + USE).startswith("[5, 10]")
    assert entries(tmp_path / "cache") == []


@posix_only
def test_the_cache_is_the_users_own_and_old_builds_go(site, run, tmp_path):
    root = tmp_path / "home" / "nx-direach"
    for age in range(20):
        (root / f"{age:032x}").mkdir(parents=True)
        os.utime(root / f"{age:032x}", (1000 - age, 1000 - age))
    (root / "notes").mkdir()
    before = entries(site)
    run(NUMBA_CACHE_DIR="", XDG_CACHE_HOME=str(root.parent))
    assert entries(site) == before
    assert len(entries(root)) == 4
    assert len(list(root.iterdir())) == kernel_cache.KEPT_BUILDS + 1
    assert (root / "notes").exists() and (root / f"{0:032x}").exists()


@posix_only
def test_a_full_disk_or_a_blocked_folder_costs_only_a_compilation(run, tmp_path):
    full = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (512, 512))"
    assert run(full + USE).startswith(RIGHT)
    assert entries(tmp_path / "cache") == []
    (tmp_path / "blocked").touch()
    assert run(NUMBA_CACHE_DIR=str(tmp_path / "blocked" / "folder")).startswith(RIGHT)


@posix_only
@pytest.mark.parametrize("busy", ["load('slow')", "with global_compiler_lock: import slow"])
def test_a_fork_waits_for_another_threads_import_or_compilation(site, run, busy):
    (site / "slow.py").write_text("import time, __main__; __main__.started.set(); time.sleep(0.3)")
    code = f"""
        import os, signal, threading
        from numba.core.compiler_lock import global_compiler_lock
        from nx_direach.kernels import length
        from nx_direach.runtime.loading import load
        started = threading.Event()
        def work():
            {busy}
        threading.Thread(target=work).start()
        started.wait()
        if not os.fork():
            signal.alarm(60)
            load("slow")
            os._exit(length((0, 0, 0)))
        print(os.waitstatus_to_exitcode(os.wait()[1]))
        """
    assert run(code) == "3\n"


def test_stored_kernels_load_without_numbas_compiler(run):
    run()
    assert run(USE + IS_COMPILER_LOADED) == RIGHT + "compiled 0\nFalse\n"


def test_a_stored_kernel_that_needs_numbas_runtime_gets_it(run):
    code = """
        import numpy as np
        from nx_direach.runtime import compiler, kernels
        kernels.SMALL_INPUT = 0
        compiler._OPTIONS["_nrt"] = True
        @kernels.compiled
        def total(size: int):
            return np.ones(size).sum()
        print(total(3), len(total.dispatcher().stats.cache_misses))
        """
    assert [run(code), run(code)] == ["3.0 1\n", "3.0 0\n"]


def test_precompile_shows_each_kernel_and_leaves_nothing_to_compile(run, tmp_path):
    folder = re.escape(str(tmp_path / "cache" / "nx-direach"))
    lines = rf"\[1/2\] kernels.length: TIME\n\[2/2\] kernels.again: TIME\nAll 2 .* {folder}\n"
    assert re.fullmatch(lines.replace("TIME", r"[\d.]+ s"), run(PRECOMPILE))
    assert run() == RIGHT + "compiled 0\n"
    assert re.fullmatch(lines.replace("TIME", "cached"), run(PRECOMPILE))


def test_precompile_fails_at_once_if_it_can_store_or_compile_nothing(run, tmp_path):
    (tmp_path / "blocked").touch()
    said = run(PRECOMPILE, NUMBA_CACHE_DIR=str(tmp_path / "blocked"))
    assert re.fullmatch(r"failed: .*can't write .*blocked.*NUMBA_CACHE_DIR.*\n", said)
    assert re.fullmatch(r"failed: .*NUMBA_DISABLE_JIT.*\n", run(PRECOMPILE, NUMBA_DISABLE_JIT="1"))
