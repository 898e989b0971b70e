"""The two operators of a wide semiring, as machine code for GraphBLAS to call at each edge.

Each is a few instructions. Through numba it would cost a second call, and a tenth of a second to
compile for each type of tile.
"""

from typing import Any, NamedTuple

import numpy as np
from llvmlite import ir
from numba.core.compiler_lock import global_compiler_lock
from numba.core.registry import cpu_target

from nx_direach.runtime.loading import as_kernel_error

_STATUS = ir.IntType(32)


class Operators(NamedTuple):
    """The addresses of C functions of (result, left, right), valid while `library` lives.

    `add` also returns whether the sum differs from `left`, which GraphBLAS ignores.
    """

    add: int
    first: int
    library: Any


def operators_for(lane: np.dtype[Any], width: int) -> Operators:
    """Rows of `width` lanes are added as in `blocks.simd`: bits by OR, and positions by MAX."""
    row, name = ir.VectorType(ir.IntType(8 * lane.itemsize), width), f"direach_{lane}_{width}"
    with as_kernel_error(), global_compiler_lock:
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
