"""Named arrays and numbers that kernels pass around as one pointer.

Numba passes a tuple of thirty arrays as two hundred words, which is slow to compile and to call. A struct's arrays
are indexed as in C: there are no negative indices or slices, and no two fields may share memory. Integers of any width
are read as int64. NUMBA_BOUNDSCHECK=1 checks every index.
"""

import operator
from functools import cache
from typing import Any, dataclass_transform

import numba
import numpy as np
from llvmlite import ir
from numba.core import cgutils, types
from numba.core.typing.templates import AbstractTemplate, AttributeTemplate, infer_getattr, infer_global, signature
from numba.extending import NativeValue, lower_builtin, lower_getattr_generic, lower_setattr_generic, models, unbox

# A field takes three words of a struct's table: an array's address, length and row length, or a number.
_WORDS = 3
_WORD = ir.IntType(64)


@dataclass_transform(kw_only_default=True)
class Struct:
    """Subclasses annotate their fields. Arrays have one or two axes, and both Python and kernels can set numbers."""

    def __init__(self, **values: Any) -> None:
        names, words, kinds = tuple(self.__annotations__), [], []
        for name in names:
            if isinstance(value := values[name], np.ndarray):
                value = self.__dict__[name] = np.ascontiguousarray(value)
                words += [value.ctypes.data, len(value), value.shape[-1]]
                kinds.append((value.dtype.char, value.ndim))
            else:
                words += [0] * _WORDS
                kinds.append(("d" if self.__annotations__[name] is float else "q", 0))
        table = np.array(words, np.int64)
        numbers = {n: table[_WORDS * i :].view(kinds[i][0]) for i, n in enumerate(names) if not kinds[i][1]}
        kind = _struct_type(type(self).__name__, names, tuple(kinds))
        self.__dict__.update(_table=table, _numbers=numbers, _address=table.ctypes.data, _numba_type_=kind)
        for name in numbers:
            setattr(self, name, values[name])

    def _number(self, name: str) -> Any:
        if name not in self.__dict__.get("_numbers", ()):
            raise AttributeError(name)
        return self.__dict__["_numbers"][name].item(0)

    def _set_number(self, name: str, value: float) -> None:
        self.__dict__["_numbers"][name][0] = value

    # Set in this way, they leave type checkers to find misspelt fields.
    locals().update(__getattr__=_number, __setattr__=_set_number)

    def __getstate__(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in self.__annotations__}

    def __setstate__(self, values: dict[str, Any]) -> None:
        Struct.__init__(self, **values)


class _StructType(types.Type):  # type: ignore[misc]
    def __init__(self, title: str, names: tuple[str, ...], kinds: tuple[tuple[str, int], ...]) -> None:
        self.title, self.names, self.kinds = title, names, kinds
        super().__init__(f"{title}_{''.join(f'{char}{axes}' for char, axes in kinds)}")

    def field(self, name: str) -> Any:
        char, axes = self.kinds[self.names.index(name)]
        element = numba.from_dtype(np.dtype(char))
        return ViewType(element, axes, f"{self.title}.{name}") if axes else element


class ViewType(types.Type):  # type: ignore[misc]
    def __init__(self, element: Any, axes: int, field: str) -> None:
        self.element, self.axes, self.field = element, axes, field
        super().__init__(f"{field}_{element}_{axes}")

    def item(self, index: Any) -> Any:
        if self.axes == 2 and isinstance(index, types.Integer):
            return ViewType(self.element, 1, self.field)
        return types.int64 if isinstance(self.element, types.Integer) else self.element


_struct_type = cache(_StructType)


def modelled(kind: type, llvm_type: Any) -> None:
    numba.extending.register_model(kind)(lambda manager, fe_type: models.PrimitiveModel(manager, fe_type, llvm_type))


modelled(_StructType, _WORD.as_pointer())
modelled(ViewType, _VIEW := ir.LiteralStructType([_WORD] * _WORDS))


@unbox(_StructType)  # type: ignore[untyped-decorator]
def _unbox(kind: Any, struct: Any, c: Any) -> Any:
    address = c.pyapi.object_getattr_string(struct, "_address")
    word = c.pyapi.long_as_longlong(address)
    c.pyapi.decref(address)
    return NativeValue(c.builder.inttoptr(word, _WORD.as_pointer()))


@infer_getattr
class _Fields(AttributeTemplate):  # type: ignore[misc]
    key = _StructType

    def generic_resolve(self, struct: _StructType, name: str) -> Any:
        return struct.field(name) if name in struct.names else None


def apart(builder: Any, access: Any, field: str) -> Any:
    """Tell LLVM that a load or store touches only this field, so that it can keep the others in registers."""
    describe = builder.module.add_metadata
    kind = describe([field, describe(["cellwright"]), _WORD(0)])
    access.set_metadata("tbaa", describe([kind, kind, _WORD(0)]))
    return access


def _word(context: Any, builder: Any, kind: _StructType, struct: Any, name: str, offset: int = 0) -> Any:
    pointer = builder.gep(struct, [_WORD(_WORDS * kind.names.index(name) + offset)], inbounds=True)
    is_number = not isinstance(field := kind.field(name), ViewType)
    return builder.bitcast(pointer, context.get_data_type(field).as_pointer()) if is_number else pointer


@lower_getattr_generic(_StructType)  # type: ignore[untyped-decorator]
def _get_field(context: Any, builder: Any, kind: _StructType, struct: Any, name: str) -> Any:
    if not isinstance(kind.field(name), ViewType):
        return apart(builder, builder.load(_word(context, builder, kind, struct, name)), f"{kind.title}.{name}")
    words = [builder.load(_word(context, builder, kind, struct, name, offset)) for offset in range(_WORDS)]
    return cgutils.pack_struct(builder, [apart(builder, word, "table") for word in words])


@lower_setattr_generic(_StructType)  # type: ignore[untyped-decorator]
def _set_field(context: Any, builder: Any, sig: Any, arguments: Any, name: str) -> None:
    kind, value = sig.args[0], context.cast(builder, arguments[1], sig.args[1], sig.args[0].field(name))
    apart(builder, builder.store(value, _word(context, builder, kind, arguments[0], name)), f"{kind.title}.{name}")


def _typed(function: Any, result: Any) -> None:
    def generic(self: Any, arguments: Any, keywords: Any) -> Any:
        return signature(result(*arguments), *arguments) if isinstance(arguments[0], ViewType) else None

    infer_global(function)(type("_Template", (AbstractTemplate,), {"generic": generic}))


_typed(len, lambda view: types.int64)
_typed(operator.getitem, ViewType.item)
_typed(operator.setitem, lambda view, index, value: types.none)


def element_pointer(context: Any, builder: Any, kind: ViewType, view: Any, index_type: Any, index: Any) -> Any:
    """Point at an element, or with one index too few at the start of a row."""
    is_tuple = isinstance(index_type, types.BaseTuple)
    given = zip(cgutils.unpack_tuple(builder, index), index_type, strict=True) if is_tuple else [(index, index_type)]
    indices = [context.cast(builder, value, value_type, types.int64) for value, value_type in given]
    address, *sizes = cgutils.unpack_tuple(builder, view, _WORDS)
    for value, size in zip(indices, sizes, strict=False) if numba.config.BOUNDSCHECK else ():
        with builder.if_then(builder.icmp_unsigned(">=", value, size)):
            context.call_conv.return_user_exc(builder, IndexError, (kind.field,))
    pointer = builder.inttoptr(address, context.get_data_type(kind.element).as_pointer())
    if kind.axes == 2:
        pointer = builder.gep(pointer, [builder.mul(indices.pop(0), sizes[1])], inbounds=True)
    return builder.gep(pointer, indices, inbounds=True) if indices else pointer


@lower_builtin(len, ViewType)  # type: ignore[untyped-decorator]
def _length(context: Any, builder: Any, sig: Any, arguments: Any) -> Any:
    return builder.extract_value(arguments[0], 1)


@lower_builtin(operator.getitem, ViewType, types.Any)  # type: ignore[untyped-decorator]
def _get_item(context: Any, builder: Any, sig: Any, arguments: Any) -> Any:
    kind, view = sig.args[0], arguments[0]
    pointer = element_pointer(context, builder, kind, view, sig.args[1], arguments[1])
    if isinstance(sig.return_type, ViewType):
        length = builder.extract_value(view, 2)
        return cgutils.pack_struct(builder, [builder.ptrtoint(pointer, _WORD), length, length])
    stored = apart(builder, builder.load(pointer), kind.field)
    value = context.data_model_manager[kind.element].from_data(builder, stored)
    return context.cast(builder, value, kind.element, sig.return_type)


@lower_builtin(operator.setitem, ViewType, types.Any, types.Any)  # type: ignore[untyped-decorator]
def _set_item(context: Any, builder: Any, sig: Any, arguments: Any) -> Any:
    kind = sig.args[0]
    pointer = element_pointer(context, builder, kind, arguments[0], sig.args[1], arguments[1])
    value = context.cast(builder, arguments[2], sig.args[2], kind.element)
    apart(builder, builder.store(context.data_model_manager[kind.element].as_data(builder, value), pointer), kind.field)
    return context.get_dummy_value()
