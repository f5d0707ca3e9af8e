"""Kernels: functions that numba compiles, and whose machine code is kept on disk.

The first call with some argument types loads the machine code, or else compiles it on the spot,
unless `when_uncompiled` has named a substitute.
"""

import contextlib
import functools
from collections.abc import Callable, Iterator
from contextvars import ContextVar
from types import SimpleNamespace
from typing import Any, NamedTuple, TypeVar, cast

import numba
import numpy as np
from numba.extending import intrinsic
from numpy.typing import NDArray

from metaheur.interpreter import interpret
from metaheur.kernel_cache import KernelFiles

F = TypeVar("F", bound=Callable[..., Any])

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]


class KernelStopped(Exception):
    """A kernel was not compiled before its run had to end. The call has changed nothing."""


class Specialisation(NamedTuple):
    """A kernel, and the numba types of the arguments for which it is wanted."""

    kernel: Any
    signature: tuple[Any, ...]

    @property
    def files(self) -> KernelFiles:
        """The kernel's cache."""
        return cast(KernelFiles, self.kernel._cache)

    def compiled(self) -> Any:
        """The function in machine code: from the cache, or else compiled here and now."""
        return self.kernel.compile(self.signature)


Substitute = Callable[[Specialisation, tuple[Any, ...]], Any]
"""Makes a call with the given arguments in place of a kernel, and returns its value."""

_substitute: ContextVar[Substitute | None] = ContextVar("substitute", default=None)


@contextlib.contextmanager
def when_uncompiled(substitute: Substitute) -> Iterator[None]:
    """Within the block, `substitute` gets the calls of kernels that are not loaded.

    Other threads take part if they run in a copy of this one's `contextvars` context.
    """
    token = _substitute.set(substitute)
    try:
        yield
    finally:
        _substitute.reset(token)


def kernel(function: F) -> F:
    """Compile a function that Python calls. It runs without the GIL and is cached."""
    if numba.config.DISABLE_JIT:
        source = SimpleNamespace(py_func=function)
        return cast(F, lambda *arguments: interpret(source, arguments, lambda: None))
    compiled = numba.njit(nogil=True, error_model="numpy", no_cfunc_wrapper=True)(function)
    compiled._cache = KernelFiles(compiled)
    # numba asks this for a function to call only if it has none, so loaded kernels pay nothing.
    compiled._compile_for_args = functools.partial(_function_for, compiled)
    return cast(F, compiled)


def _function_for(compiled: Any, *arguments: Any) -> Any:
    if (substitute := _substitute.get()) is None:
        return type(compiled)._compile_for_args(compiled, *arguments)
    wanted = Specialisation(compiled, tuple(map(compiled.typeof_pyval, arguments)))
    return lambda *arguments: substitute(wanted, arguments)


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
