"""Calls into GraphBLAS from compiled code.

A product takes a few microseconds, and a query thousands of them. From Python, the threads would
spend longer waiting for the GIL than multiplying.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from nx_direach.runtime.intrinsics import hint_at

_WORD = ir.IntType(64)


def _calling(result: Any, llvm_result: Any) -> Any:
    def call(_: Any, function: Any, arguments: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
            values = zip(cgutils.unpack_tuple(builder, args[1]), arguments, strict=True)
            words = [context.cast(builder, value, kind, types.int64) for value, kind in values]
            kind = ir.FunctionType(llvm_result, [_WORD] * len(words))
            value = builder.call(builder.inttoptr(args[0], kind.as_pointer()), words)
            return context.get_dummy_value() if result is types.none else value

        return result(types.int64, arguments), generate

    return intrinsic(call)


# Each calls the C function at an address with a tuple of pointers, sizes and flags. A flag is
# widened to a word, so it must be among the first eight, which no platform packs on the stack.
call_for_status = _calling(types.int32, ir.IntType(32))
call_for_address = _calling(types.int64, _WORD)
call = _calling(types.none, ir.VoidType())


@intrinsic
def words_at(_: Any, address: Any) -> Any:
    """The C array of 64-bit integers at `address`."""
    pointer = types.CPointer(types.int64)

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.inttoptr(args[0], context.get_value_type(pointer))

    return pointer(types.int64), generate


@intrinsic
def prefetch_at(_: Any, address: Any) -> Any:
    return types.none(types.int64), lambda context, builder, _, args: hint_at(builder, args[0])
