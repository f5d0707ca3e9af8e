"""Helpers for the innermost loops, beside those of `metaheur.jit`.

They may not allocate. In return numba counts no references to their arrays, which would otherwise
cost more than the work itself.
"""

from typing import Any, cast

from numba.extending import register_jitable

from metaheur.jit import F, kernel

_OPTIONS = {
    "_nrt": False,
    "no_cpython_wrapper": True,
    "no_cfunc_wrapper": True,
    "error_model": "numpy",
}


def lean_kernel(function: F) -> F:
    """A `kernel` that allocates nothing, and so shares its compiled helpers with `lean` ones."""
    compiled: Any = kernel(function)
    getattr(compiled, "targetoptions", {}).update(_nrt=False, no_rewrites=True)
    return cast(F, compiled)


def lean(function: F) -> F:
    """Compile a function that only kernels call, and that allocates nothing."""
    return cast(F, register_jitable(**_OPTIONS)(function))


def inlined(function: F) -> F:
    """Like `lean`, for a function whose call would cost as much as its body."""
    return cast(F, register_jitable(**_OPTIONS, forceinline=True)(function))
