"""Compiles the functions that only kernels call.

Numba optimises each function, and makes its machine code, together with all that it calls. The code at the bottom of
a chain of calls is so compiled many times over, and again for each constant argument. Here each function is typed
once, and the rest is left to the kernel at the top.
"""

from types import SimpleNamespace
from typing import Any

from numba.core import types
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler
from numba.core.registry import CPUDispatcher
from numba.core.typing.templates import infer_global


class _UnbuiltLibrary(JITCodeLibrary):  # type: ignore[misc]
    @property
    def codegen(self) -> Any:
        return SimpleNamespace(set_env=lambda name, environment: None)

    def add_ir_module(self, module: Any) -> None:
        # Left to itself, LLVM copies large functions into all their callers, which only slows the compiling.
        for function in module.functions:
            if (
                not function.is_declaration
                and "alwaysinline" not in function.attributes
                and "_ZN10cellwright" in function.name
            ):
                function.attributes.add("noinline")
        super().add_ir_module(module)

    def get_pointer_to_function(self, name: str) -> int:
        return 0

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalize_dynamic_globals()
        self._finalized = True


class _LinkOnly(Compiler):  # type: ignore[misc]
    def compile_extra(self, function: Any) -> Any:
        self.state.library = _UnbuiltLibrary(self.state.targetctx.codegen(), function.__qualname__)
        return super().compile_extra(function)


class _Dispatcher(CPUDispatcher):  # type: ignore[misc]
    def get_call_template(self, arguments: Any, keywords: Any) -> Any:
        plain = {name: types.unliteral(kind) for name, kind in keywords.items()}
        return super().get_call_template(tuple(map(types.unliteral, arguments)), plain)


# Numba's type of a dispatcher does not keep it alive.
_DISPATCHERS: list[Any] = []


def register_inner(function: Any, **options: object) -> None:
    """Let kernels call a function, which Python still calls uncompiled."""
    options |= {"nopython": True, "no_cpython_wrapper": True}
    _DISPATCHERS.append(_Dispatcher(function, targetoptions=options, pipeline_class=_LinkOnly))
    infer_global(function, types.Dispatcher(_DISPATCHERS[-1]))
