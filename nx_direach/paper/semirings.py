"""Wide GraphBLAS types, whose one entry is a whole tile row, and their semirings.

The SuiteSparse wheel has no JIT, so outside a few built-in semirings it calls a function for each
edge. A wide type spreads that call over 512 sources or 16 paths.

Every stored entry of an adjacency matrix is true (for LOR.LAND) or +infinity (for MAX.MIN), so
both LAND and MIN return their other operand: the multiplication is FIRST.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from suitesparse_graphblas import ffi, lib

from nx_direach.graph.adjacency import Array
from nx_direach.paper.operators import Operators, operators_for
from nx_direach.runtime.keeper import Keeper, kept_function
from nx_direach.runtime.suitesparse import check

_process = Keeper()


@dataclass(frozen=True)
class WideSemiring:
    """GraphBLAS handles that live as long as the process."""

    type: Any
    semiring: Any
    operators: Operators


def semiring_for(tile: Array) -> WideSemiring:
    """LOR.LAND or MAX.MIN, lane by lane, on the rows of `tile`."""
    return _semiring(_process, tile.dtype, tile.shape[1])


@kept_function
def _semiring(process: Keeper, lane: np.dtype[Any], width: int) -> WideSemiring:
    code = operators_for(lane, width)
    add_code, first_code = (ffi.cast("GxB_binary_function", at) for at in (code.add, code.first))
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
