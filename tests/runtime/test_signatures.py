from typing import Annotated, NamedTuple

import numpy as np
import pytest

from nx_direach.runtime import compiler, kernels
from nx_direach.runtime.compiler import declared
from nx_direach.runtime.signatures import Int32s, Int64s, Tile, arrays, widths


class Window(NamedTuple):
    values: Int64s
    start: int


@pytest.fixture(autouse=True)
def _own_records(monkeypatch, tmp_path):
    monkeypatch.setattr(kernels, "KERNELS", [])
    monkeypatch.setattr(compiler, "undeclared_calls", [])
    monkeypatch.setattr("numba.config.CACHE_DIR", str(tmp_path))


def compilations(kernel):
    return sum(kernel.dispatcher().stats.cache_misses.values())


def test_read_only_arrays_and_any_integers_share_the_declared_code():
    @kernels.compiled
    def entry(window: Window, place: int, scale: float):
        return window.values[window.start + place] * scale

    compiler.compile_declared(entry)
    values = np.arange(5, 9, dtype=np.int64)
    frozen = np.frombuffer(values.tobytes(), np.int64)
    for _ in range(2):
        assert entry(Window(frozen, 1), np.int32(0), 2) == 12
        assert entry(Window(values, np.uint8(2)), True, 0.5) == 4
    assert (compilations(entry), compiler.undeclared_calls) == (1, [])


def test_an_array_of_any_layout_is_read_by_its_strides():
    @kernels.compiled
    def corner(rows: Annotated[np.ndarray, arrays(np.int64, ndim=2, layout="A")]):
        return rows[0, 1]

    rows = np.arange(9, dtype=np.int64).reshape(3, 3)
    assert [corner(rows), corner(rows.T), corner(rows[:, ::2])] == [1, 3, 2]
    assert compilations(corner) == 1


def test_a_call_that_was_not_declared_is_answered_and_noted():
    @kernels.compiled
    def second(values: Int32s):
        return values[1]

    assert second(np.arange(4, dtype=np.int32)[::2]) == 2
    assert second(np.array([0, 2**40])) == 2**40
    assert len(compiler.undeclared_calls) == 2


def test_a_tile_has_the_lanes_of_its_shape():
    def both(tile: Tile, shape: Annotated[tuple, widths(np.uint64, 8) + widths(np.int32, 64)]):
        pass

    def vague(tile: np.ndarray, size: int):
        pass

    pairs = [(str(tile.dtype), len(shape)) for tile, shape in declared(both)]
    assert pairs == [("uint64", 1), ("int32", 16)]
    assert declared(vague) == []
