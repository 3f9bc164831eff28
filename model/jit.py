"""Compiles kernels with Numba, into a cache that is keyed on the kernels' sources.

Numba notices a change only in a function's own file, so an edited kernel would leave its callers stale.
"""

import hashlib
import os
import tempfile
from collections.abc import Callable
from functools import cache
from importlib.resources import files
from pathlib import Path
from typing import Any, TypeVar, cast

import platformdirs

Function = TypeVar("Function", bound=Callable[..., Any])


@cache
def cache_folder() -> Path | None:
    """Return the first usable folder for compiled code. With none, every process compiles anew."""
    digest = hashlib.sha256()
    for package in ("cellwright.model.kernels", "cellwright.ga.kernels"):
        folder = Path(str(files(package)))
        digest.update(bytes(folder))
        for source in sorted(folder.glob("*.py")):
            digest.update(source.read_bytes())
    for root in (os.environ.get("NUMBA_CACHE_DIR"), platformdirs.user_cache_dir("cellwright")):
        if root and _is_writable(folder := Path(root) / f"kernels-{digest.hexdigest()[:16]}"):
            return folder
    return None


def _is_writable(folder: Path) -> bool:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return False
    return True


def _compile(function: Function, **options: object) -> Function:
    import numba

    folder = cache_folder()
    # The setting is global and is read here, so restoring it leaves the host program's own kernels alone.
    before, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder or "")
    try:
        cached = folder is not None and not options.get("no_cpython_wrapper")
        return cast(Function, numba.njit(function, cache=cached, error_model="numpy", no_cfunc_wrapper=True, **options))
    finally:
        numba.config.CACHE_DIR = before


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It releases the GIL, and may not allocate arrays.

    Without Numba's runtime no array is reference-counted, which would cost more than most moves do.
    """
    return _compile(function, nogil=True, _nrt=False)


def inner(function: Function) -> Function:
    """Compile a function that only kernels call. It needs no Python wrapper, which shortens the compile."""
    return _compile(function, no_cpython_wrapper=True, _nrt=False)


def hot(function: Function) -> Function:
    """Compile a small function into its callers, which spares passing it tuples of arrays."""
    return _compile(function, no_cpython_wrapper=True, _nrt=False, forceinline=True)
