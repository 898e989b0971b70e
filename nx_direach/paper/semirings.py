"""Wide GraphBLAS types, whose one entry is a whole tile row, and their semirings.

The SuiteSparse wheel has no JIT, so outside a few built-in semirings it calls a function for each
edge. A wide type spreads that call over 512 sources or 16 paths.

Every stored entry of an adjacency matrix is true (for LOR.LAND) or +infinity (for MAX.MIN), so
both LAND and MIN return their other operand: the multiplication is FIRST.

The two operators are a few instructions each, written for LLVM. Through numba each would cost a
second call at every edge, and a tenth of a second to compile for each type of tile.
"""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from llvmlite import ir
from numba.core.compiler_lock import global_compiler_lock
from numba.core.registry import cpu_target
from suitesparse_graphblas import ffi, lib

from nx_direach.graph.adjacency import Array
from nx_direach.runtime.caching import Caching, cached_function
from nx_direach.runtime.suitesparse import check

_process = Caching()
_STATUS = ir.IntType(32)


class Operators(NamedTuple):
    """The addresses of C functions of (result, left, right), valid while `library` lives.

    `add` also returns whether the sum differs from `left`, which GraphBLAS ignores.
    """

    add: int
    first: int
    library: Any


@dataclass(frozen=True)
class WideSemiring:
    """GraphBLAS handles that live as long as the process."""

    type: Any
    semiring: Any
    operators: Operators


def semiring_for(tile: Array) -> WideSemiring:
    """LOR.LAND or MAX.MIN, lane by lane, on the rows of `tile`."""
    return _semiring(_process, tile.dtype, tile.shape[1])


@cached_function
def _semiring(process: Caching, lane: np.dtype[Any], width: int) -> WideSemiring:
    code = _operators(lane, width)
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


def _operators(lane: np.dtype[Any], width: int) -> Operators:
    """Rows of `width` lanes are added as in `primitives`: bits by OR, and positions by MAX."""
    row, name = ir.VectorType(ir.IntType(8 * lane.itemsize), width), f"direach_{lane}_{width}"
    with global_compiler_lock:
        library = cpu_target.target_context.codegen().create_library(name)
        module = library.create_ir_module(name)
        _define_add(module, f"{name}_add", row, is_bitwise=lane == np.uint64)
        _define_first(module, f"{name}_first", row)
        library.add_ir_module(module)
        add, first = (library.get_pointer_to_function(f"{name}_{op}") for op in ("add", "first"))
    return Operators(add, first, library)


def _define_add(module: Any, name: str, row: Any, is_bitwise: bool) -> None:
    code, (result, *operands) = _function(module, name, row, _STATUS)
    old, other = (code.load(operand, align=1, typ=row) for operand in operands)
    if is_bitwise:
        new = code.or_(old, other)
    else:
        new = code.select(code.icmp_unsigned(">", old, other), old, other)
    code.store(new, result, align=1)
    changed = code.bitcast(code.icmp_unsigned("!=", old, new), ir.IntType(row.count))
    code.ret(code.zext(code.icmp_unsigned("!=", changed, changed.type(0)), _STATUS))


def _define_first(module: Any, name: str, row: Any) -> None:
    code, (result, left, _) = _function(module, name, row, ir.VoidType())
    code.store(code.load(left, align=1, typ=row), result, align=1)
    code.ret_void()


def _function(module: Any, name: str, row: Any, returns: Any) -> tuple[Any, Any]:
    function = ir.Function(module, ir.FunctionType(returns, [row.as_pointer()] * 3), name)
    return ir.IRBuilder(function.append_basic_block()), function.args
