"""Compile every kernel into the cache, so that no later call has to.

Run ``python -m nx_direach.precompile`` while you build an image, or before a CI job saves its
cache. NUMBA_CACHE_DIR chooses the folder. The code is for this kind of processor, unless
NUMBA_CPU_NAME and NUMBA_CPU_FEATURES choose another; later processes need the same variables.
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
    return list(load("nx_direach.runtime.compiler").KERNELS)


def _compile_all() -> None:
    compiler, cache = (load(f"nx_direach.runtime.{name}") for name in ("compiler", "kernel_cache"))
    compiler.require_jit()
    kernels, folder = _kernels(), cache.cache_folder()
    for done, kernel in enumerate(kernels, 1):
        name, started = compiler.name_of(kernel), perf_counter()
        compiler.compile_declared(kernel)
        if cache.failed_writes:
            sys.exit(
                f"nx-direach: can't write to the kernel cache in {folder} "
                f"({cache.failed_writes[0]}). Set NUMBA_CACHE_DIR to a writable folder."
            )
        spent = f"{perf_counter() - started:.1f} s" if kernel.stats.cache_misses else "cached"
        print(f"[{done}/{len(kernels)}] {name}: {spent}", flush=True)
    print(f"All {len(kernels)} kernels are in {folder}")


if __name__ == "__main__":
    argparse.ArgumentParser("python -m nx_direach.precompile", description=__doc__).parse_args()
    try:
        _compile_all()
    except RuntimeError as error:
        sys.exit(f"nx-direach: {error}")
