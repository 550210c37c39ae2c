"""The decorators for compiled kernels."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

from ptptw.compiling.store import KernelStore

Function = TypeVar("Function", bound=Callable[..., Any])


def _compiled(function: Function, **options: Any) -> Function:
    options |= {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
    dispatcher: Any = numba.njit(**options)(function)
    dispatcher._cache = KernelStore(function)
    # numba would compile a callee once more for each constant that it is called with.
    template = dispatcher.get_call_template
    dispatcher.get_call_template = lambda args, named: template(tuple(map(numba.types.unliteral, args)), named)
    return cast(Function, dispatcher)


def kernel(function: Function) -> Function:
    """Compile a function that allocates no arrays. It runs without reference counting."""
    return _compiled(function, _nrt=False)


def allocating_kernel(function: Function) -> Function:
    """Compile a function that creates or returns arrays."""
    return _compiled(function, _nrt=True)


def inline_kernel(function: Function) -> Function:
    """A small kernel of an inner loop, always compiled into its callers and never called from Python."""
    return _compiled(function, _nrt=False, forceinline=True, no_cpython_wrapper=True)
