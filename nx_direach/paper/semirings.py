"""Wide GraphBLAS types, whose one entry is a whole tile row, and their semirings.

The SuiteSparse wheel has no JIT, so outside a few built-in semirings it calls a function for each
edge. A wide type spreads that call over 512 sources or 16 paths.

Every stored entry of an adjacency matrix is true (for LOR.LAND) or +infinity (for MAX.MIN), so
both LAND and MIN return their other operand: the multiplication is FIRST.
"""

from dataclasses import dataclass
from typing import Any

import numba
import numpy as np
from suitesparse_graphblas import ffi, lib

from nx_direach.blocks.simd import join, load, store
from nx_direach.graph.adjacency import Array
from nx_direach.runtime.compiler import compiled_callback
from nx_direach.runtime.keeper import Keeper, kept_function
from nx_direach.runtime.suitesparse import check

_process = Keeper()


@dataclass(frozen=True)
class WideSemiring:
    """GraphBLAS handles that live as long as the process."""

    type: Any
    semiring: Any
    machine_code: tuple[Any, ...]


def semiring_for(tile: Array) -> WideSemiring:
    """LOR.LAND or MAX.MIN, lane by lane, on the rows of `tile`."""
    return _semiring(_process, tile.dtype, tile.shape[1])


@kept_function
def _semiring(process: Keeper, lane: np.dtype[Any], width: int) -> WideSemiring:
    shape = (0,) * width

    def add(result: Any, left: Any, right: Any) -> None:
        store(result, 0, join(load(left, 0, shape), load(right, 0, shape)))

    def first(result: Any, left: Any, edge: Any) -> None:
        store(result, 0, load(left, 0, shape))

    pointer = numba.types.CPointer(numba.from_dtype(lane))
    signature = numba.void(pointer, pointer, pointer)
    code = tuple(compiled_callback(signature, function) for function in (add, first))
    add_code, first_code = (ffi.cast("GxB_binary_function", each.address) for each in code)

    identity = np.zeros(width, lane)
    wide = _new("Type", lib.GrB_Type_new, identity.nbytes)
    add_op = _new("BinaryOp", lib.GrB_BinaryOp_new, add_code, wide, wide, wide)
    first_op = _new("BinaryOp", lib.GrB_BinaryOp_new, first_code, wide, wide, lib.GrB_BOOL)
    monoid = _new("Monoid", lib.GrB_Monoid_new_UDT, add_op, ffi.from_buffer(identity))
    return WideSemiring(wide, _new("Semiring", lib.GrB_Semiring_new, monoid, first_op), code)


def _new(kind: str, constructor: Any, *args: Any) -> Any:
    handle = ffi.new(f"GrB_{kind}*")
    check(constructor(handle, *args))
    return handle[0]
