"""Tells whether a user's function is still the one that a study was begun with.

It sees the function's own code, and the values bound to it. It does not see what that code calls,
except in a file named as `file.py:function`, which counts whole.
"""

import functools
import inspect
import types
from collections.abc import Mapping
from typing import Any

from jitpm_milp.study.problems import digest
from jitpm_milp.study.runs.scripts import Script

_DEPTH = 6
"""How deep values within values are followed. A limit is needed, since they may form a cycle."""


def fingerprint(function: Any) -> str:
    """The same in every process, for the same code."""
    return digest(_described(function, _DEPTH))


def _described(value: Any, depth: int) -> str:
    if value is None or isinstance(value, str | bytes | int | float):
        return repr(value)
    parts = [_described(part, depth - 1) for part in _parts(value)] if depth else []
    ordered = sorted(parts) if isinstance(value, set | frozenset) else parts
    return f"{type(value).__name__}({', '.join(ordered)})"


def _parts(value: Any) -> list[Any]:
    match value:
        case Script():
            return [value.source, value.name]
        case functools.partial():
            return [value.func, value.args, value.keywords]
        case types.MethodType():
            return [value.__func__, value.__self__]
        case types.FunctionType():
            bound = inspect.getclosurevars(value).nonlocals
            return [value.__code__, value.__defaults__, value.__kwdefaults__, bound]
        case types.CodeType():
            return [value.co_code, value.co_names, *value.co_consts]
        case Mapping():
            return [part for item in value.items() for part in item]
        case list() | tuple() | set() | frozenset():
            return list(value)
        case type() | types.ModuleType():
            return [value.__name__]
    if hasattr(value, "py_func"):  # numba's wrapper, whose other attributes change as it runs
        return [value.py_func]
    call = inspect.getattr_static(type(value), "__call__", None)
    return [call, getattr(value, "__dict__", None)] if inspect.isfunction(call) else []
