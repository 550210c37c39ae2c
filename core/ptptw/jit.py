"""The decorator for compiled kernels, and where their machine code is cached."""

import hashlib
import inspect
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import platformdirs

Function = TypeVar("Function", bound=Callable[..., Any])
PACKAGE = Path(__file__).parent


@cache
def cache_folder(package: Path) -> Path:
    """Keyed on all sources that a package's kernels can call, since numba misses edits to a callee's file."""
    digest = hashlib.sha256(numba.__version__.encode())
    for source in sorted({Path(__file__), *package.glob("*.py"), *(PACKAGE / "schedule").glob("*.py")}):
        text = source.read_bytes()
        if b"ptptw.jit" in text or b"NamedTuple" in text or source == Path(__file__):
            digest.update(text)
    return platformdirs.user_cache_path("ptptw") / "kernels" / f"{package.name}-{digest.hexdigest()[:16]}"


def _compiled(function: Function, **options: Any) -> Function:
    # numba reads the folder while decorating, so other users of numba in this process are unaffected.
    before = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(cache_folder(Path(inspect.getfile(function)).parent))
    try:
        return cast(Function, numba.njit(nogil=True, cache=True, error_model="numpy", **options)(function))
    finally:
        numba.config.CACHE_DIR = before


def kernel(function: Function) -> Function:
    """Compile a function that allocates no arrays. It runs without reference counting."""
    return _compiled(function, _nrt=False, no_cfunc_wrapper=True)


def allocating_kernel(function: Function) -> Function:
    """Compile a function that creates or returns arrays."""
    return _compiled(function, no_cfunc_wrapper=True)
