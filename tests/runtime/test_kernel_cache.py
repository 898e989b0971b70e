"""Nothing on disk may change an answer. Each test runs a small copy of the package."""

import os
import re
import subprocess
import sys

import pytest
from runtime_copy import PRECOMPILE, copy_runtime, entries, run_in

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
IS_COMPILER_LOADED = "\nimport sys; print('numba.np.linalg' in sys.modules)"
RIGHT = "[1, 2] [1, 2]\n"


@pytest.fixture
def site(tmp_path):
    return copy_runtime(tmp_path, kernels=KERNELS)


@pytest.fixture
def run(site):
    return lambda code=USE, **variables: run_in(site, code, **variables)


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
