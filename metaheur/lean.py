"""Decorators for compiled functions that allocate no arrays.

In return numba counts no references to the arrays that they are given, which in an innermost loop
would cost more than the work itself.
"""

from typing import Any, cast

from numba.extending import register_jitable

from metaheur.jit import F, kernel

_NO_WRAPPERS = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}
_OPTIONS = {"_nrt": False, "error_model": "numpy", **_NO_WRAPPERS}


def lean_kernel(function: F) -> F:
    """A `kernel` that allocates nothing, and so shares its compiled helpers with `lean` ones."""
    compiled: Any = kernel(function)
    getattr(compiled, "targetoptions", {}).update(_nrt=False, no_rewrites=True)
    return cast(F, compiled)


def lean(function: F) -> F:
    """Compile a function that kernels call. Python may call it too, and then runs it uncompiled."""
    return cast(F, register_jitable(**_OPTIONS)(function))


def inlined(function: F) -> F:
    """Like `lean`, for a function whose call would cost as much as its body."""
    return cast(F, register_jitable(**_OPTIONS, forceinline=True)(function))
