"""The forms of `primitives` for compiled code. LLVM lowers a row to whatever SIMD there is."""

import operator
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, register_model

ONE, unsigned, unsigned32, signed = np.uint64(1), np.uint64, np.uint32, np.int64
row_of = operator.getitem


class VectorType(types.Type):
    def __init__(self, lane: Any, count: int) -> None:
        self.lane, self.count = lane, count
        super().__init__(f"Vector({lane}, {count})")


@register_model(VectorType)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, vector: VectorType) -> None:
        super().__init__(manager, vector, _llvm_type(vector))


def _llvm_type(vector: VectorType) -> Any:
    return ir.VectorType(ir.IntType(vector.lane.bitwidth), vector.count)


def _address(context: Any, builder: Any, signature: Any, args: Any, vector: VectorType) -> Any:
    """Where row ``args[1]`` of the tile, or of the C array, ``args[0]`` starts."""
    data = args[0]
    row = context.cast(builder, args[1], signature.args[1], types.intp)
    if isinstance(signature.args[0], types.Array):
        array = context.make_array(signature.args[0])(context, builder, data)
        data = array.data
        if context.enable_boundscheck:
            rows = builder.sdiv(array.nitems, row.type(vector.count))
            cgutils.do_boundscheck(context, builder, row, rows)
    first_lane = builder.gep(data, [builder.mul(row, row.type(vector.count))])
    return builder.bitcast(first_lane, _llvm_type(vector).as_pointer())


def _broadcast(builder: Any, scalar: Any, vector: VectorType) -> Any:
    result = ir.Constant(_llvm_type(vector), None)
    for lane in range(vector.count):
        result = builder.insert_element(result, scalar, ir.IntType(32)(lane))
    return result


@intrinsic
def zeros(_: Any, tile: Any, shape: Any) -> Any:
    vector = VectorType(tile.dtype, len(shape))
    return vector(tile, shape), lambda *_: ir.Constant(_llvm_type(vector), None)


@intrinsic
def load(_: Any, tile: Any, row: Any, shape: Any) -> Any:
    vector = VectorType(tile.dtype, len(shape))

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        address = _address(context, builder, signature, args, vector)
        return builder.load(address, align=1, typ=_llvm_type(vector))

    return vector(tile, row, shape), generate


@intrinsic
def store(_: Any, tile: Any, row: Any, vector: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> None:
        builder.store(args[2], _address(context, builder, signature, args, vector), align=1)

    return types.none(tile, row, vector), generate


@intrinsic
def join(_: Any, left: Any, right: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        if left.lane == types.uint64:
            return builder.or_(*args)
        return builder.select(builder.icmp_unsigned(">", *args), *args)

    return left(left, right), generate


@intrinsic
def overlap(_: Any, left: Any, right: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        both = builder.bitcast(builder.and_(*args), ir.IntType(left.count * left.lane.bitwidth))
        return builder.icmp_unsigned("!=", both, both.type(0))

    return types.boolean(left, right), generate


@intrinsic
def decrement(_: Any, vector: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        is_positive = builder.icmp_unsigned("!=", args[0], ir.Constant(args[0].type, None))
        return builder.add(args[0], builder.sext(is_positive, args[0].type))

    return vector(vector), generate


@intrinsic
def negate(_: Any, vector: Any) -> Any:
    return vector(vector), lambda context, builder, _, args: builder.neg(args[0])


@intrinsic
def add_masked(_: Any, counters: Any, bits: Any, shift: Any, mask: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        shifts, masks = (_broadcast(builder, scalar, bits) for scalar in args[2:])
        return builder.add(args[0], builder.and_(builder.lshr(args[1], shifts), masks))

    return counters(counters, bits, types.int64, types.int64), generate


@intrinsic
def exchange(_: Any, upper: Any, lower: Any, shift: Any, mask: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        shifts, masks = (_broadcast(builder, scalar, upper) for scalar in args[2:])
        flips = builder.and_(builder.xor(builder.lshr(args[0], shifts), args[1]), masks)
        swapped = builder.xor(args[0], builder.shl(flips, shifts)), builder.xor(args[1], flips)
        return context.make_tuple(builder, signature.return_type, swapped)

    return types.UniTuple(upper, 2)(upper, lower, types.int64, types.uint64), generate


@intrinsic
def lowest_bit(_: Any, word: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.cttz(args[0], ir.IntType(1)(0))

    return types.int64(types.uint64), generate


@intrinsic
def population(_: Any, word: Any) -> Any:
    return types.int64(types.uint64), lambda context, builder, _, args: builder.ctpop(args[0])


@intrinsic
def store_widened(_: Any, out: Any, place: Any, table: Any, row: Any, base: Any) -> Any:
    narrow, wide = VectorType(types.uint8, 8), VectorType(types.int32, 8)

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> None:
        ids = context.make_array(out)(context, builder, args[0])
        rows = context.make_array(table)(context, builder, args[2])
        if context.enable_boundscheck:
            cgutils.do_boundscheck(
                context, builder, builder.add(args[1], args[1].type(7)), ids.nitems
            )
        source = builder.gep(rows.data, [builder.mul(args[3], args[3].type(8))])
        source = builder.bitcast(source, _llvm_type(narrow).as_pointer())
        loaded = builder.load(source, align=1, typ=_llvm_type(narrow))
        bases = _broadcast(builder, builder.trunc(args[4], ir.IntType(32)), wide)
        target = builder.bitcast(builder.gep(ids.data, [args[1]]), _llvm_type(wide).as_pointer())
        builder.store(builder.add(builder.zext(loaded, bases.type), bases), target, align=1)

    return types.none(out, types.int64, table, types.int64, types.int64), generate


@intrinsic
def prefetch(_: Any, array: Any, row: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> None:
        rows = context.make_array(array)(context, builder, args[0])
        first = args[1]
        if array.ndim == 2:
            first = builder.mul(first, builder.extract_value(rows.shape, 1))
        hint_at(builder, builder.ptrtoint(builder.gep(rows.data, [first]), ir.IntType(64)))

    return types.none(array, types.intp), generate


def hint_at(builder: Any, address: Any) -> None:
    """Emit a prefetch of the cache line at `address`."""
    pointer, flag = ir.IntType(8).as_pointer(), ir.IntType(32)
    kind = ir.FunctionType(ir.VoidType(), [pointer, flag, flag, flag])
    hint = builder.module.declare_intrinsic("llvm.prefetch", [pointer], kind)
    read, keep_close, data = flag(0), flag(3), flag(1)
    builder.call(hint, [builder.inttoptr(address, pointer), read, keep_close, data])
