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

# Without Numba's runtime nothing can be allocated, but no array is reference-counted, which costs more than a move.
_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


@cache
def cache_folder() -> Path | None:
    """Return the first usable folder for compiled code. With none, every process compiles anew."""
    digest = hashlib.sha256(Path(__file__).read_bytes())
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


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It releases the GIL."""
    import numba

    folder = cache_folder()
    # The setting is global and is read here, so restoring it leaves the host program's own kernels alone.
    before, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder or "")
    try:
        return cast(Function, numba.njit(function, cache=folder is not None, nogil=True, **_OPTIONS))
    finally:
        numba.config.CACHE_DIR = before


def inner(function: Function) -> Function:
    """Compile a function that only kernels call. Unlike njit, this compiles it once and not for each constant."""
    from numba.extending import register_jitable

    return cast(Function, register_jitable(**_OPTIONS)(function))


def hot(function: Function) -> Function:
    """Compile a small function into its callers, which spares passing it tuples of arrays."""
    from numba.extending import register_jitable

    return cast(Function, register_jitable(forceinline=True, **_OPTIONS)(function))
