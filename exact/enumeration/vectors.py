"""Operations on short vectors of 16-bit numbers, for kernels. A loop in their place is several times slower."""

from collections.abc import Callable
from typing import Any, cast

import numba
import numpy as np
from llvmlite import ir
from numba.extending import intrinsic
from numpy.typing import NDArray

from cellwright.model.jit import hot

LANES = 64
TOP = 2**16 - 1
Vectors = NDArray[np.uint16]  # contiguous, with LANES numbers along the last axis

_VECTOR = ir.VectorType(ir.IntType(16), LANES)


def _addresses(context: Any, builder: Any, signature: Any, arrays: Any) -> list[Any]:
    data = [context.make_array(kind)(context, builder, a).data for kind, a in zip(signature.args, arrays, strict=True)]
    return [builder.bitcast(start, _VECTOR.as_pointer()) for start in data]


def _elementwise(operation: Callable[[Any, Any, Any], Any]) -> Callable[[Vectors, Vectors, Vectors], None]:
    def emit(context: Any, builder: Any, signature: Any, arrays: Any) -> Any:
        result, *operands = _addresses(context, builder, signature, arrays)
        builder.store(operation(builder, *(builder.load(address, align=2) for address in operands)), result, align=2)
        return context.get_dummy_value()

    def typed(_: Any, result: Any, a: Any, b: Any) -> Any:
        return numba.void(result, a, b), emit

    return cast(Callable[[Vectors, Vectors, Vectors], None], intrinsic(typed))


def _minimum(builder: Any, a: Any, b: Any) -> Any:
    return builder.select(builder.icmp_unsigned("<", a, b), a, b)


def _emit_within(context: Any, builder: Any, signature: Any, arrays: Any) -> Any:
    a, b = (builder.load(address, align=2) for address in _addresses(context, builder, signature, arrays))
    above = builder.bitcast(builder.icmp_unsigned(">", a, b), ir.IntType(LANES))
    return builder.icmp_unsigned("==", above, ir.IntType(LANES)(0))


# Each of these three writes to its first argument. A sum stops at TOP.
minimum = _elementwise(_minimum)
maximum = _elementwise(lambda builder, a, b: builder.select(builder.icmp_unsigned(">", a, b), a, b))
add = _elementwise(lambda builder, a, b: builder.add(a, _minimum(builder, b, builder.not_(a))))


@hot
def copy(result: Vectors, a: Vectors) -> None:
    minimum(result, a, a)


# Says whether no lane of the first is above that of the second.
within: Callable[[Vectors, Vectors], bool] = intrinsic(lambda _, a, b: (numba.boolean(a, b), _emit_within))
