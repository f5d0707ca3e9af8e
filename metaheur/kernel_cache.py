"""Keeps the machine code of kernels on disk, so that stale or damaged code never runs.

numba's own cache looks only at the file that defines a kernel, though the machine code also holds
every function that the kernel calls and the value of every constant that they read. Here a file's
name carries a digest of all of that, taken from the objects in memory. There is no index that
could disagree with the files, and each file starts with a checksum of its content.

This leans on private attributes of numba. `tests/metaheur/test_jit.py` fails if they go away.
"""

import contextlib
import hashlib
import inspect
import os
import pickle
import sys
from collections.abc import Iterator
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numba
import numpy as np
from numba.core import caching, compiler, serialize
from numba.core.typing.templates import builtin_registry

_LIBRARIES = {"numba", "numpy", "llvmlite", *sys.stdlib_module_names}
_PYTHON = "py{}{}".format(*sys.version_info)


class KernelFiles(caching.NullCache):  # type: ignore[misc]
    """Stands in for numba's cache: one file for each signature of the compiled function `kernel`.

    Attributes
    ----------
    folder
        Where files are written, or None if there is no such place. They are also read from the
        folder of first choice, which may have been filled and then made read-only.
    contents
        The files that were saved or delivered in this process, by name.
    """

    def __init__(self, kernel: Any) -> None:
        source = Path(inspect.getfile(kernel.py_func))
        self._kernel, self._name = kernel, f"{source.stem}.{kernel.__name__}"
        self.contents: dict[str, bytes] = {}
        self.folder: Path | None = None
        with contextlib.suppress(RuntimeError, OSError):
            self.folder = Path(caching.FunctionCache(kernel.py_func).cache_path)
        self._first_choice = source.with_name("__pycache__")
        if numba.config.CACHE_DIR:
            subfolder = caching.UserProvidedCacheLocator.get_suitable_cache_subpath(str(source))
            self._first_choice = Path(numba.config.CACHE_DIR, subfolder)

    def name(self, signature: Any) -> str:
        """The name of the file for these argument types, on this processor."""
        processor = self._kernel.targetctx.codegen().magic_tuple()
        code = _digest((self._kernel, numba.__version__, np.__version__))
        variant = _digest((signature, processor, numba.config.BOUNDSCHECK))
        return f"{self._name}-{code}.{_PYTHON}.{variant}.nbc"

    def read(self, signature: Any) -> bytes | None:
        """The content of the file for `signature`, or None if it is missing or damaged."""
        if (name := self.name(signature)) in self.contents:
            return self.contents[name]
        for folder in filter(None, (self._first_choice, self.folder)):
            with contextlib.suppress(OSError):
                content = (folder / name).read_bytes()
                if hashlib.sha256(content[32:]).digest() == content[:32]:
                    return content[32:]
        return None

    def load_overload(self, signature: Any, context: Any) -> Any:
        """For numba: the compiled function, or None if it has to be compiled."""
        if (content := self.read(signature)) is None:
            return None
        context.refresh()
        return compiler.CompileResult._rebuild(context, *pickle.loads(content))

    def save_overload(self, signature: Any, compiled: Any) -> None:
        """For numba: keep the compiled function, unless it holds addresses of this process."""
        if not compiled.library.has_dynamic_globals:
            name = self.name(signature)
            self.contents[name] = serialize.dumps(compiled._reduce())
            if self.folder:
                with contextlib.suppress(OSError):
                    self._write(self.folder / name, self.contents[name])

    def _write(self, path: Path, content: bytes) -> None:
        """Write the file in one step, and delete those of the kernel's earlier versions."""
        path.parent.mkdir(parents=True, exist_ok=True)
        draft = path.with_suffix(f".{os.getpid()}.tmp")
        try:
            draft.write_bytes(hashlib.sha256(content).digest() + content)
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
        for other in path.parent.glob(f"{self._name}-*.{_PYTHON}*"):
            if not other.name.startswith(path.name.partition(f".{_PYTHON}")[0]):
                other.unlink()


def _digest(root: object) -> str:
    """A digest of `root` and of everything that compiled code can reach from it."""
    overloads: dict[object, list[object]] = {}
    for function, kind in builtin_registry.globals:
        if isinstance(function, FunctionType):
            overloads.setdefault(function, []).extend(
                (getattr(template, "_overload_func", None), getattr(template, "_jit_options", None))
                for template in getattr(kind, "templates", ())
            )
    return hashlib.sha256("\0".join(_describe(root, overloads)).encode()).hexdigest()[:16]


def _describe(value: Any, overloads: dict[object, list[object]]) -> Iterator[str]:
    """Texts that together determine how `value` compiles. Libraries are known by name alone.

    `overloads` holds the compiled forms that are registered for each Python function. A function
    that has been described is marked there by an empty list, which ends recursion.
    """
    parts: Any = ()
    if isinstance(value, FunctionType):
        yield f"{value.__module__}.{value.__qualname__}"
        if _is_ours(value.__module__) and (forms := overloads.get(value, [None])):
            overloads[value] = []
            cells = [cell.cell_contents for cell in value.__closure__ or ()]
            parts = value.__code__, value.__defaults__, cells, forms, _globals_read(value)
    elif isinstance(value, CodeType):
        yield repr((value.co_code, value.co_names, value.co_varnames, value.co_exceptiontable))
        parts = value.co_consts
    elif hasattr(value, "__wrapped__"):  # a kernel or an intrinsic
        parts = value.__wrapped__, getattr(value, "targetoptions", None)
    elif isinstance(value, numba.types.BaseTuple):
        parts = getattr(value, "instance_class", None), value.types
    elif isinstance(value, tuple | list | dict):
        yield str(len(value))
        parts = type(value), *(value.items() if isinstance(value, dict) else value)
    elif isinstance(value, np.ndarray):
        yield repr((value.dtype, value.shape, value.tobytes()))
    else:
        yield value.__name__ if isinstance(value, ModuleType) else repr(value)
        parts = [getattr(value, n) for n in ("_fields", "_field_defaults") if hasattr(value, n)]
    for part in parts:
        yield from _describe(part, overloads)


def _globals_read(function: FunctionType) -> dict[str, object]:
    """The values of the global names in `function`, and of those that it reads from our modules."""
    codes = [function.__code__]
    for code in codes:
        codes += [inner for inner in code.co_consts if isinstance(inner, CodeType)]
    names = sorted({name for code in codes for name in code.co_names})
    found, scopes = {}, [function.__globals__]
    for scope in scopes:
        for name in filter(scope.__contains__, names):
            value = found[f"{scope['__name__']}.{name}"] = scope[name]
            ours = isinstance(value, ModuleType) and _is_ours(value.__name__)
            scopes += [vars(value)] if ours and vars(value) not in scopes else []
    return found


def _is_ours(module: str | None) -> bool:
    return (module or "").partition(".")[0] not in _LIBRARIES
