"""Digests of the package's source, by which compiled code of another version is told from ours."""

import functools
import hashlib
import os
from contextlib import suppress
from pathlib import Path

_PACKAGE = Path(__file__).parents[1]


def digest(*facts: object) -> str:
    return hashlib.sha256(repr(facts).encode()).hexdigest()[:32]


@functools.cache
def source_digest(*patterns: str) -> str:
    """Of the files that match any of `patterns`."""
    files = [file for file in _STAMPS if any(map(file.match, patterns))]
    if not files:
        raise OSError("without its source, a kernel can't be told from another version's")
    texts = {file.relative_to(_PACKAGE).parts: file.read_bytes() for file in files}
    check_unchanged()
    return digest({name: hashlib.sha256(text).digest() for name, text in texts.items()})


def check_unchanged() -> None:
    """After an upgrade under a running process, its code may be of either version."""
    if any(_stamp(file) != stamp for file, stamp in _STAMPS.items()):
        raise OSError("the package has changed under this process")


def _stamp(file: Path) -> tuple[int, int]:
    stat = os.stat(file)
    return stat.st_mtime_ns, stat.st_size


def _read_source() -> dict[Path, tuple[int, int]]:
    with suppress(OSError):
        return {file: _stamp(file) for file in sorted(_PACKAGE.rglob("*.py"))}
    return {}


_STAMPS = _read_source()
