"""Compiles kernels with numba, and keeps them on disk where that is possible."""

import contextlib
import functools
from collections.abc import Callable, Iterator
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import event
from numba.extending import intrinsic
from numpy.typing import NDArray

from metaheur.kernel_cache import KernelFiles

F = TypeVar("F", bound=Callable[..., Any])

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]

uncached: set[str] = set()
"""The kernels for which no cache folder can be written."""


def kernel(function: F) -> F:
    """Compile a function that Python calls. It runs without the GIL and is cached."""
    compiled = numba.njit(nogil=True, error_model="numpy", no_cfunc_wrapper=True)(function)
    # numba raises where no folder can hold a cache; then each process compiles for itself.
    try:
        if not numba.config.DISABLE_JIT:
            KernelFiles(compiled)
    except (RuntimeError, OSError):
        uncached.add(function.__name__)
    return cast(F, compiled)


def _type_raised(context: Any, flag: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        array = context.make_array(signature.args[0])(context, builder, arguments[0])
        value = builder.load_atomic(array.data, "monotonic", 8)
        return builder.icmp_signed("!=", value, value.type(0))

    return numba.types.boolean(flag), generate


_load_flag = intrinsic(_type_raised)


def raised(flag: Ints) -> bool:
    """Whether another thread has set `flag[0]`. Compiled, the load stays inside its loop."""
    return bool(flag[0])


numba.extending.overload(raised)(lambda flag: lambda flag: _load_flag(flag))


@contextlib.contextmanager
def on_compile(callback: Callable[[], None]) -> Iterator[None]:
    """Call `callback` once, if anything inside the block has to be compiled rather than loaded."""
    once = functools.cache(callback)
    members = {"on_start": lambda *_: once(), "on_end": lambda *_: None}
    with event.install_listener("numba:compile", type("Listener", (event.Listener,), members)()):
        yield
