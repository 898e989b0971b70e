"""Compile every kernel into the cache, so that no later call has to.

Run ``python -m nx_direach.precompile`` while you build an image, or before a CI job saves its
cache. NUMBA_CACHE_DIR chooses the folder. The code is for this kind of processor, unless
NUMBA_CPU_NAME and NUMBA_CPU_FEATURES choose another; later processes need the same variables.
These variables affect all numba code in a process. A processor that the code does not fit compiles
its own, in every process if the folder is read-only.

This command fails if it can't write the folder. Other users need only read it. For any other call,
a folder that is damaged or can't be written costs only the time to compile again. The folder keeps
each kernel for the eight installations that were used last.
"""

import argparse
import sys
from pathlib import Path
from time import perf_counter
from typing import Any

from nx_direach.runtime.loading import load

__all__: list[str] = []


def _kernels() -> list[Any]:
    """Every kernel of the package. Modules without any stay unloaded, as some need extras."""
    package = Path(__file__).parent
    for file in sorted(package.rglob("*.py")):
        if b"\n@compiled" in file.read_bytes():
            load(".".join(file.relative_to(package.parent).with_suffix("").parts))
    return list(load("nx_direach.runtime.kernels").KERNELS)


def _compile_all() -> None:
    compiler, cache = (load(f"nx_direach.runtime.{name}") for name in ("compiler", "kernel_cache"))
    if load("numba").config.DISABLE_JIT:
        sys.exit("nx-direach: NUMBA_DISABLE_JIT has turned the compiler off; unset it")
    describe = load("nx_direach.runtime.dependencies").describe
    kernels, folder = _kernels(), cache.cache_folder()
    for done, kernel in enumerate(kernels, 1):
        started = perf_counter()
        describe(kernel.dispatcher().py_func)  # raises if no folder could ever keep it
        compiler.compile_declared(kernel)
        if cache.failed_writes:
            sys.exit(
                f"nx-direach: can't write to the kernel cache in {folder} "
                f"({cache.failed_writes[0]}). Set NUMBA_CACHE_DIR to a writable folder."
            )
        is_new = kernel.dispatcher().stats.cache_misses
        spent = f"{perf_counter() - started:.1f} s" if is_new else "cached"
        print(f"[{done}/{len(kernels)}] {kernel.name}: {spent}", flush=True)
    print(f"All {len(kernels)} kernels are in {folder}")


if __name__ == "__main__":
    argparse.ArgumentParser("python -m nx_direach.precompile", description=__doc__).parse_args()
    _compile_all()
