"""Compiles kernels with Numba, into a cache that is keyed on the kernels' sources.

Numba notices a change only in a function's own file, so an edited kernel would leave its callers stale.
Each module with kernels has its own folder, so a change elsewhere does not recompile it.
"""

import hashlib
import os
import re
import sys
import tempfile
from collections.abc import Callable
from functools import cache, partial
from importlib.util import find_spec
from pathlib import Path
from typing import Any, TypeVar, cast

import platformdirs

Function = TypeVar("Function", bound=Callable[..., Any])

# Without Numba's runtime nothing can be allocated, but no array is reference-counted, which costs more than a move.
_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
_IMPORT = re.compile(rb"^\s*from (cellwright[\w.]*) import", re.MULTILINE)


@cache
def cache_folder(module: str) -> Path | None:
    """Return the first usable folder for a module's compiled code. With none, every process compiles anew."""
    digest = hashlib.sha256(sys.version.encode())
    for _, source in sorted(_sources(module).items()):
        digest.update(source)
    for root in (os.environ.get("NUMBA_CACHE_DIR"), platformdirs.user_cache_dir("cellwright")):
        if root and _is_writable(folder := Path(root) / f"kernels-{digest.hexdigest()[:16]}"):
            return folder
    return None


def _sources(module: str) -> dict[str, bytes]:
    """Read a module and what it imports, following the imports of its own package and of other compiled code."""
    package, waiting, sources = module.rpartition(".")[0], [module], {}
    while waiting:
        if (name := waiting.pop()) in sources or not (spec := find_spec(name)) or not spec.origin:
            continue
        sources[name] = Path(spec.origin).read_bytes()
        imports = [match.decode() for match in _IMPORT.findall(sources[name])]
        if name.rpartition(".")[0] == package or __name__ in imports:
            waiting += imports
    return sources


def _is_writable(folder: Path) -> bool:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return False
    return True


class CacheLocator:
    """Tells Numba where a kernel is cached. The place of the install does not count, so installs share a cache."""

    def __init__(self, folder: Path | None, file: str) -> None:
        self._folder, self._py_file = folder, file

    @classmethod
    def from_function(cls, function: Callable[..., Any], file: str) -> "CacheLocator":
        return cls(cache_folder(function.__module__), file)

    def get_cache_path(self) -> str:
        return str(self._folder)

    def ensure_cache_path(self) -> None:
        Path(self.get_cache_path()).mkdir(parents=True, exist_ok=True)

    def get_source_stamp(self) -> int:
        return 0

    def get_disambiguator(self) -> str:
        return "0"


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It releases the GIL."""
    import numba

    is_cached = cache_folder(function.__module__) is not None
    # The setting is global and is read here, so restoring it leaves the host program's own kernels alone.
    before, numba.config.CACHE_LOCATOR_CLASSES = numba.config.CACHE_LOCATOR_CLASSES, f"{__name__}.CacheLocator"
    try:
        dispatcher: Any = numba.njit(function, cache=is_cached, nogil=True, **_OPTIONS)
    finally:
        numba.config.CACHE_LOCATOR_CLASSES = before
    dispatcher.compile = partial(_on_a_long_stack, dispatcher.compile)
    return cast(Function, dispatcher)


def _on_a_long_stack(function: Callable[..., Any], *arguments: object) -> Any:
    """CPython maps its frames in blocks of 16 KiB, and frees each when it is left. The compiler's recursion crosses
    their edges some 300,000 times, which takes a third of its time. One large frame gets a block with room for all.
    """
    return function(*arguments)


_on_a_long_stack.__code__ = _on_a_long_stack.__code__.replace(co_stacksize=1 << 16)


def inner(function: Function, forceinline: bool = False) -> Function:
    """Compile a function that only kernels call."""
    from cellwright.model.kernels.linking import register_inner

    register_inner(function, forceinline=forceinline, **_OPTIONS)
    return function


def hot(function: Function) -> Function:
    """Compile a small function into its callers."""
    return inner(function, forceinline=True)
