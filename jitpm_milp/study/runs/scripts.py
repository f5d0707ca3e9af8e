"""Functions that are named as text: `file.py:function` or `module:function`."""

import functools
import importlib
import linecache
import os
import sys
import types
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from jitpm_milp.files.access import faults_at, quoted, read_bytes
from jitpm_milp.problem.errors import InputError
from jitpm_milp.study.problems import digest

_IS_LOADING = ContextVar("is_loading", default=False)
"""Whether a user's file is being run for its definitions."""


@dataclass(frozen=True)
class Script:
    """A function in a file. The file's text travels with it, so workers need no copy."""

    path: str
    source: bytes
    name: str

    def load(self) -> Callable[..., Any]:
        return _member(_execute(self.path, self.source), self.name)


Function = Script | Callable[..., Any]


@contextmanager
def opened(function: Function) -> Iterator[Callable[..., Any]]:
    """The function to call. Inside the block, a script can import its neighbours."""
    if isinstance(function, Script):
        with _searching(os.path.dirname(function.path)):
            yield function.load()
    else:
        yield function


def named_function(text: str) -> tuple[str, Function]:
    """The name and the function that `text` stands for."""
    home, _, name = text.rpartition(":")
    with faults_at(home):
        # A module in the working folder is sent like any file.
        path = Path(home if home.endswith(".py") else f"{home}.py")
        if home.endswith(".py") or os.path.isfile(path):
            script = Script(os.path.abspath(path), read_bytes(path), name)
            script.load()
            return name, script
        with _loading(os.getcwd()):
            module = importlib.import_module(home)
        return name, _member(module, name)


def ensure_no_script_is_loading() -> None:
    """Refuse to start a study from the file of an algorithm that another study is loading."""
    if _IS_LOADING.get():
        raise InputError('it starts a study of its own; put that under if __name__ == "__main__":')


def described(error: BaseException) -> str:
    """The message of an error from a user's code, behind its type unless it is an `InputError`."""
    return str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}"


@functools.cache
def _execute(path: str, source: bytes) -> types.ModuleType:
    module = types.ModuleType(f"jitpm_script_{digest(repr((path, source)))}")
    module.__file__ = path
    sys.modules[module.__name__] = module  # dataclasses and pickle look for it there
    lines = source.decode("utf-8-sig", "replace").splitlines(keepends=True)
    linecache.cache[path] = (len(source), None, lines, path)
    with _loading(os.path.dirname(path)):
        exec(compile(source, path, "exec"), module.__dict__)
    return module


@contextmanager
def _loading(folder: str) -> Iterator[None]:
    token = _IS_LOADING.set(True)
    try:
        with _searching(folder):
            yield
    except (Exception, SystemExit) as error:
        raise InputError(f"cannot be loaded: {described(error)}") from None
    finally:
        _IS_LOADING.reset(token)


@contextmanager
def _searching(folder: str) -> Iterator[None]:
    sys.path.insert(0, folder)
    try:
        yield
    finally:
        sys.path.remove(folder)


def _member(module: types.ModuleType, name: str) -> Callable[..., Any]:
    function: Callable[..., Any] | None = getattr(module, name, None)
    if not callable(function):
        raise InputError(f"has no function {quoted(name)}")
    return function
