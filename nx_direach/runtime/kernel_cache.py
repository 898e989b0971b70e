"""Compiled kernels on disk.

numba's own cache numbers its files without a lock, notices changes only to a kernel's own file,
writes into the installed package and lets I/O errors through. Here each entry is one file, which
is named after everything that its code depends on, appears at once, and carries a checksum of that
name and its contents. Whatever goes wrong costs a compilation and no more.

The path of an entry is ``build/kernel-signature-version``. A *build* stands for the libraries, the
processor and our own compiler. A *version* stands for the kernel's `dependencies`.
"""

import hashlib
import os
import pickle
import re
import shutil
import sys
from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any

import llvmlite
import numba
import numpy as np
from numba.core import caching, compiler, serialize
from numba.core.registry import cpu_target

from nx_direach.runtime.dependencies import describe
from nx_direach.runtime.source_digest import check_unchanged, digest, source_digest

# So many builds stay, and in each so many versions of an entry: those that were used last.
KEPT_BUILDS = 8

# What turns a function into an entry.
_COMPILER = [f"runtime/{name}.py" for name in ("compiler", "intrinsics", "kernel_cache")]
_CODE_OPTIONS = ("BOUNDSCHECK", "DEBUGINFO_DEFAULT", "LOOP_VECTORIZE", "OPT", "SLP_VECTORIZE")
_BUILD_NAME = re.compile("[0-9a-f]{32}")
_CHECKSUM_BYTES = hashlib.sha256().digest_size

# Why each kernel that this process has compiled and could not store was lost.
failed_writes: list[str] = []


class KernelCache(caching.NullCache):
    """The entries of one function, as numba gets it. They are used under numba's compiler lock."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._function = function

    def has(self, signature: Any) -> bool:
        with suppress(Exception):
            return self._path(signature, cpu_target.target_context.codegen()).exists()
        return False

    def load_overload(self, signature: Any, context: Any) -> Any:
        with suppress(Exception):
            path = self._path(signature, context.codegen())
            stored = path.read_bytes()
            checksum, payload = stored[:_CHECKSUM_BYTES], stored[_CHECKSUM_BYTES:]
            if checksum == _checksum(path, payload):
                with suppress(OSError):
                    os.utime(path.parent)
                    os.utime(path)
                # A refresh imports all of numba's compiler. Only code that calls its runtime,
                # which ours should not, needs that in order to link.
                if b"NRT_" in payload:
                    context.refresh()
                return compiler.CompileResult._rebuild(context, *pickle.loads(payload))
        return None

    def save_overload(self, signature: Any, result: Any) -> None:
        try:
            if result.library.has_dynamic_globals:
                raise ValueError(f"{self._function.__name__} holds an address of this process")
            check_unchanged()
            _write(self._path(signature, result.codegen), serialize.dumps(result._reduce()))
        except Exception as error:
            failed_writes.append(str(error))

    def _path(self, signature: Any, codegen: Any) -> Path:
        versions = sys.version, numba.__version__, llvmlite.__version__, np.__version__
        options = [getattr(numba.config, name, None) for name in _CODE_OPTIONS]
        # Code for a debugger also holds line numbers, which any edit may move.
        files = ["*.py"] if numba.config.DEBUGINFO_DEFAULT else _COMPILER
        build = digest(source_digest(*files), versions, options, codegen.magic_tuple())
        types = list(map(str, signature))
        module, name = self._function.__module__, self._function.__name__
        entry = f"{module.rpartition('.')[2]}.{name}-{digest(module, name, types)[:8]}"
        version = digest(module, name, describe(self._function, tuple(signature)))
        return cache_folder() / build / f"{entry}-{version}"


def cache_folder() -> Path:
    if numba.config.CACHE_DIR:
        return Path(numba.config.CACHE_DIR, "nx-direach")
    variable, usual = {
        "win32": ("LOCALAPPDATA", "AppData/Local"),
        "darwin": ("XDG_CACHE_HOME", "Library/Caches"),
    }.get(sys.platform, ("XDG_CACHE_HOME", ".cache"))
    chosen = Path(os.environ.get(variable, ""))
    return (chosen if chosen.is_absolute() else Path.home() / usual) / "nx-direach"


def _checksum(path: Path, payload: bytes) -> bytes:
    return hashlib.sha256(f"{path.parent.name}/{path.name}".encode() + payload).digest()


def _write(path: Path, payload: bytes) -> None:
    if not path.parent.exists():
        path.parent.mkdir(parents=True, exist_ok=True)
        with suppress(OSError):  # another process may be at it too
            folders = path.parents[1].iterdir()
            for build in _old(each for each in folders if _BUILD_NAME.fullmatch(each.name)):
                shutil.rmtree(build, ignore_errors=True)
    draft = path.with_name(f"draft-{os.urandom(8).hex()}")
    try:
        draft.write_bytes(_checksum(path, payload) + payload)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
    with suppress(OSError):
        for version in _old(path.parent.glob(f"{path.name.rpartition('-')[0]}-*")):
            version.unlink()


def _old(paths: Iterable[Path]) -> list[Path]:
    return sorted(paths, key=lambda path: path.stat().st_mtime)[:-KEPT_BUILDS]
