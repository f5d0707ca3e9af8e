"""Decorators for compiled functions that allocate no arrays.

In return numba counts no references to the arrays that they are given, which in an innermost loop
would cost more than the work itself.
"""

import functools
from collections.abc import Callable
from typing import Any, cast

import numba
from numba.extending import overload, register_jitable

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


def unless_rules(general: Callable[..., Any], inline: bool = False) -> Callable[[F], F]:
    """Like `lean` or `inlined`, but kernels call `general` instead if the shop has rules.

    That is so unless the field `rules` of the first argument is None. The choice is made at compile
    time, so an instance without rules neither compiles nor runs the general form.
    """

    def register(plain: F) -> F:
        def choose(*types: Any) -> Any:
            rules = types[0].types[types[0].fields.index("rules")]
            return plain if rules == numba.types.none else general

        @functools.wraps(plain)
        def either(first: Any, *rest: Any) -> Any:
            return (plain if first.rules is None else general)(first, *rest)

        overload(either, strict=False, jit_options=_OPTIONS | {"forceinline": inline})(choose)
        return cast(F, either)

    return register
