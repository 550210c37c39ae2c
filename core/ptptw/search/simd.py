"""What numba does not offer: SIMD arithmetic on four floats at once, reading by address, and prefetching.

numba's own vectoriser gives up on loops as short as the search's, which this makes several times faster.
LLVM lowers the vectors to whatever the processor has, with the same results everywhere.
"""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import extending, from_dtype, types
from numba.core import cgutils
from numba.extending import lower_builtin, models, register_model, type_callable

# An intrinsic is called without its first parameter, which its declared type does not know.
intrinsic: Callable[[Any], Any] = extending.intrinsic
WIDTH = 4
_VECTOR = ir.VectorType(ir.DoubleType(), WIDTH)


class Quad(types.Type):
    def __init__(self) -> None:
        super().__init__(name="ptptw.Quad")


QUAD = Quad()


@register_model(Quad)
class _QuadModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any):
        super().__init__(manager, kind, _VECTOR)


def _define(operation: Any, instruction: str) -> None:
    type_callable(operation)(lambda _: lambda a, b: QUAD if a == b == QUAD else None)
    lower_builtin(operation, Quad, Quad)(lambda _, builder, __, args: getattr(builder, instruction)(*args))


_define(operator.add, "fadd")
_define(operator.sub, "fsub")
_define(operator.mul, "fmul")


def _pointer(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    row = context.make_array(signature.args[0])(context, builder, args[0])
    cell = cgutils.get_item_pointer(context, builder, signature.args[0], row, [args[1]])
    return builder.bitcast(cell, _VECTOR.as_pointer())


@intrinsic
def load(_: Any, row: Any, column: Any) -> Any:
    """`row[column : column + 4]`."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.load(_pointer(context, builder, signature, args), align=8)

    return QUAD(row, types.intp), emit


@intrinsic
def store(_: Any, row: Any, column: Any, quad: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        builder.store(args[2], _pointer(context, builder, signature, args), align=8)

    return types.void(row, types.intp, QUAD), emit


@intrinsic
def spread(_: Any, number: Any) -> Any:
    """Four copies of a number."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        quad = _VECTOR(ir.Undefined)
        for lane in range(WIDTH):
            quad = builder.insert_element(quad, args[0], ir.IntType(32)(lane))
        return quad

    return QUAD(types.float64), emit


@intrinsic
def total(_: Any, quad: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        a, b, c, d = (builder.extract_element(args[0], ir.IntType(32)(lane)) for lane in range(WIDTH))
        return builder.fadd(builder.fadd(a, c), builder.fadd(b, d))

    return types.float64(QUAD), emit


def _chooser(comparison: str) -> Any:
    """One instruction on floats or quads, where Python's `min` and `max` pay for handling NaN."""

    def choose(_: Any, a: Any, b: Any) -> Any:
        kind = QUAD if a == QUAD else types.float64
        return kind(kind, kind), lambda _, builder, __, args: builder.select(
            builder.fcmp_ordered(comparison, *args), *args
        )

    return intrinsic(choose)


lesser, greater = _chooser("<"), _chooser(">")


@intrinsic
def widened(_: Any, number: Any) -> Any:
    """An unsigned number as a signed index, which the compiler then knows needs no test for wrapping round."""
    return types.intp(number), lambda context, builder, __, args: context.cast(builder, args[0], number, types.intp)


@intrinsic
def unsigned(_: Any, number: Any) -> Any:
    """A signed index that is known not to be negative."""
    return types.uintp(types.intp), lambda _, __, ___, args: args[0]


def reader(dtype: np.dtype, result: Any = None) -> Any:
    """A function of (address, index) that reads an element of an array. A record is not copied."""
    kind = from_dtype(dtype)

    def read(_: Any, address: Any, index: Any) -> Any:
        def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
            first = builder.inttoptr(args[0], context.get_data_type(kind).as_pointer())
            element = builder.gep(first, [args[1]])
            if isinstance(kind, types.Record):
                return element
            return context.cast(builder, builder.load(element), kind, signature.return_type)

        return (result or kind)(types.intp, types.intp), emit

    return intrinsic(read)


@intrinsic
def prefetch(_: Any, address: Any) -> Any:
    """Have the processor begin to load this address into its cache."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        word = ir.IntType(32)
        kind = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, word, word, word])
        function = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        builder.call(function, [builder.inttoptr(args[0], cgutils.voidptr_t), word(0), word(3), word(1)])

    return types.void(types.intp), emit


def constant(name: str) -> Any:
    """A function that reads a record's field which no kernel changes, so that the compiler need read it only once."""

    def read(_: Any, record: Any) -> Any:
        def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
            kind = context.get_data_type(signature.return_type)
            value = builder.load(cgutils.get_record_member(builder, args[0], record.offset(name), kind), align=1)
            value.set_metadata("invariant.load", builder.module.add_metadata([]))
            return value

        return record.typeof(name)(record), emit

    return intrinsic(read)


@intrinsic
def rarely(_: Any, flag: Any) -> Any:
    """Whether it is set. The compiler keeps its registers for the case that it is not."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        bit = ir.IntType(1)
        expect = cgutils.get_or_insert_function(builder.module, ir.FunctionType(bit, [bit, bit]), "llvm.expect.i1")
        return builder.call(expect, [context.is_true(builder, flag, args[0]), bit(0)])

    return types.boolean(flag), emit


@intrinsic
def lowest_bit(_: Any, mask: Any) -> Any:
    """The number of the lowest bit that is set."""
    return types.intp(types.intp), lambda _, builder, __, args: builder.cttz(args[0], ir.IntType(1)(1))


read_integer = reader(np.dtype(np.int64))
read_double, read_single = reader(np.dtype(np.float64)), reader(np.dtype(np.float32), types.float64)
