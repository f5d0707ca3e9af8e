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
from metaheur.quick_compiler import HelperCompiler

_NO_WRAPPERS = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}
_OPTIONS = {"_nrt": False, "error_model": "numpy", "pipeline_class": HelperCompiler, **_NO_WRAPPERS}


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
    """Like `lean` or `inlined`, but kernels call `general` instead where jobs need `rules`.

    That is so unless `rules` is None, which is the second argument or else a field of the first.
    The choice is made at compile time, so an instance compiles and runs only the form it needs.
    """

    def register(plain: F) -> F:
        is_argument = "rules" in plain.__annotations__

        def choose(*types: Any) -> Any:
            rules = types[1] if is_argument else types[0].types[types[0].fields.index("rules")]
            return plain if rules == numba.types.none else general

        @functools.wraps(plain)
        def either(*arguments: Any) -> Any:
            rules = arguments[1] if is_argument else arguments[0].rules
            return (plain if rules is None else general)(*arguments)

        overload(either, strict=False, jit_options=_OPTIONS | {"forceinline": inline})(choose)
        return cast(F, either)

    return register
