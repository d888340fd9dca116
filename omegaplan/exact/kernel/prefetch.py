"""Ask the processor for memory a little before it is read. Numba has no function for that."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic
from numpy.typing import NDArray

from omegaplan.compiler import inlined

_CACHE_LINE_BYTES = 64
# LLVM's codes: for reading, to be kept in every cache, as data.
_MANNER = (0, 3, 1)


@inlined
def prefetch(values: NDArray[Any], start: int, stop: int) -> None:
    """Only a hint: it changes no result, and cannot fault."""
    for place in range(start, stop, _CACHE_LINE_BYTES // values.itemsize):
        _prefetch_line(values, place)


def _type_prefetch(_: Any, values: Any, place: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        data = context.make_array(values)(context, builder, arguments[0]).data
        address = builder.bitcast(builder.gep(data, [arguments[1]]), cgutils.voidptr_t)
        operands = [address, *map(cgutils.int32_t, _MANNER)]
        kind = ir.FunctionType(ir.VoidType(), [operand.type for operand in operands])
        builder.call(builder.module.declare_intrinsic("llvm.prefetch.p0", fnty=kind), operands)
        return context.get_dummy_value()

    return types.none(values, place), generate


_prefetch_line: Any = intrinsic(_type_prefetch)
