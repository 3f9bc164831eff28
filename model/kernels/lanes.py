"""Eight numbers that kernels work on at once, in one of the processor's vectors.

Numba vectorises only long loops, and a plant has few cells. Lanes hold 32-bit integers or floats. They add, subtract
and multiply, with each other or with a number. Floats also divide, and integers have `&`, `|` and `>>`. The results are
the same on every processor.
"""

import operator
from typing import Any

from llvmlite import ir
from numba.core import types
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.extending import intrinsic, lower_builtin

from cellwright.model.kernels.structs import apart, element_pointer, modelled

WIDTH = 8
Lanes = Any


class _Integers(types.Type):  # type: ignore[misc]
    element, vector = types.int32, ir.VectorType(ir.IntType(32), WIDTH)


class _Floats(types.Type):  # type: ignore[misc]
    element, vector = types.float32, ir.VectorType(ir.FloatType(), WIDTH)


_INTEGERS, _FLOATS = _Integers("integer_lanes"), _Floats("float_lanes")
modelled(_Integers, _Integers.vector)
modelled(_Floats, _Floats.vector)


def _kind_of(element: Any) -> Any:
    return _FLOATS if isinstance(element, types.Float) else _INTEGERS


def _packed(builder: Any, kind: Any, values: list[Any]) -> Any:
    vector = kind.vector(ir.Undefined)
    for lane, value in enumerate(values):
        vector = builder.insert_element(vector, value, ir.IntType(32)(lane))
    return vector


def _as_lanes(context: Any, builder: Any, kind: Any, value: Any, given: Any) -> Any:
    if given == kind:
        return value
    first = _packed(builder, kind, [context.cast(builder, value, given, kind.element)])
    return builder.shuffle_vector(first, first, _Integers.vector(None))


@intrinsic  # type: ignore[untyped-decorator]
def lanes_of(typing: Any, number: Any) -> Any:
    """Repeat a number."""
    kind = _kind_of(number)
    return kind(number), lambda context, builder, _, given: _as_lanes(context, builder, kind, given[0], number)


@intrinsic  # type: ignore[untyped-decorator]
def lanes_at(typing: Any, row: Any, start: Any) -> Any:
    """Read from a row of a struct's array."""
    kind = _kind_of(row.element)

    def generate(context: Any, builder: Any, _: Any, given: Any) -> Any:
        pointer = builder.bitcast(
            element_pointer(context, builder, row, given[0], start, given[1]), kind.vector.as_pointer()
        )
        return apart(builder, builder.load(pointer, align=4), row.field)

    return kind(row, start), generate


@intrinsic  # type: ignore[untyped-decorator]
def lanes_down(typing: Any, table: Any, place: Any) -> Any:
    """Read down a column of a struct's array, from a (row, column)."""
    kind = _kind_of(table.element)

    def generate(context: Any, builder: Any, _: Any, given: Any) -> Any:
        first, step = (
            element_pointer(context, builder, table, given[0], place, given[1]),
            builder.extract_value(given[0], 2),
        )
        pointers = [builder.gep(first, [builder.mul(step, step.type(lane))]) for lane in range(WIDTH)]
        return _packed(builder, kind, [apart(builder, builder.load(pointer), table.field) for pointer in pointers])

    return kind(table, place), generate


@intrinsic  # type: ignore[untyped-decorator]
def store_lanes(typing: Any, row: Any, start: Any, lanes: Any) -> Any:
    def generate(context: Any, builder: Any, _: Any, given: Any) -> Any:
        pointer = builder.bitcast(
            element_pointer(context, builder, row, given[0], start, given[1]), lanes.vector.as_pointer()
        )
        apart(builder, builder.store(given[2], pointer, align=4), row.field)
        return context.get_dummy_value()

    return (types.none(row, start, lanes), generate) if row.element == lanes.element else None


@intrinsic  # type: ignore[untyped-decorator]
def as_floats(typing: Any, lanes: Any) -> Any:
    return _FLOATS(_INTEGERS), lambda context, builder, _, given: builder.sitofp(given[0], _Floats.vector)


@intrinsic  # type: ignore[untyped-decorator]
def at_most(typing: Any, lanes: Any, most: Any) -> Any:
    def generate(context: Any, builder: Any, _: Any, given: Any) -> Any:
        limit = _as_lanes(context, builder, lanes, given[1], most)
        compare = builder.fcmp_ordered if lanes == _FLOATS else builder.icmp_signed
        return builder.select(compare("<", given[0], limit), given[0], limit)

    return lanes(lanes, most), generate


@intrinsic  # type: ignore[untyped-decorator]
def bits_under(typing: Any, lanes: Any, ceiling: Any) -> Any:
    """Return a number with a bit set for each float that is less than the ceiling."""

    def generate(context: Any, builder: Any, _: Any, given: Any) -> Any:
        under = builder.fcmp_ordered("<", given[0], _as_lanes(context, builder, lanes, given[1], ceiling))
        return builder.zext(builder.bitcast(under, ir.IntType(WIDTH)), ir.IntType(64))

    return types.int64(lanes, ceiling), generate


@intrinsic  # type: ignore[untyped-decorator]
def one_lane(typing: Any, lane: Any) -> Any:
    """Return integers with all bits set in the given lane, if there is such a lane, and none in the others."""

    def generate(context: Any, builder: Any, _: Any, given: Any) -> Any:
        wanted = _as_lanes(context, builder, _INTEGERS, given[0], lane)
        return builder.sext(builder.icmp_signed("==", wanted, _Integers.vector(list(range(WIDTH)))), _Integers.vector)

    return _INTEGERS(lane), generate


def _define(operations: tuple[Any, ...], kind: Any, instruction: str) -> None:
    """The lanes must come first in the expression."""

    def generate(context: Any, builder: Any, sig: Any, given: Any) -> Any:
        return getattr(builder, instruction)(given[0], _as_lanes(context, builder, kind, given[1], sig.args[1]))

    def generic(self: Any, given: Any, keywords: Any) -> Any:
        return kind(*given) if given[0] == kind else None

    for operation in operations:
        infer_global(operation)(type("_Template", (AbstractTemplate,), {"generic": generic}))
        lower_builtin(operation, type(kind), types.Any)(generate)


for _kind, _prefix in ((_INTEGERS, ""), (_FLOATS, "f")):
    _define((operator.add, operator.iadd), _kind, f"{_prefix}add")
    _define((operator.sub,), _kind, f"{_prefix}sub")
    _define((operator.mul,), _kind, f"{_prefix}mul")
_define((operator.truediv,), _FLOATS, "fdiv")
_define((operator.and_,), _INTEGERS, "and_")
_define((operator.or_,), _INTEGERS, "or_")
_define((operator.rshift,), _INTEGERS, "ashr")
