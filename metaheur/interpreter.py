"""Runs a kernel's source as plain Python, with the results of its machine code.

The kernel does not see its NumPy arrays, but views of them that differ in three ways.

- Entries are read as Python numbers. As in compiled code, narrow integers then do not overflow, and
  truth values add up as 0 and 1. Fields of records are attributes.
- Every write is logged, and a call that raises is undone. So a call can be given up at any moment,
  and made again in machine code.
- Only indexing, iteration, `len` and `shape` work. Anything else raises, as does a division by zero
  or a value too large for its array, rather than give another result than the machine code.
"""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

STEPS_A_CHECK = 2_000
"""A step is one read from an array, and takes about a microsecond."""

_PYTHON_TYPES: dict[type, type] = {np.bool_: bool, np.float64: float} | {
    np.dtype(code).type: int for code in np.typecodes["AllInteger"]
}


def interpret(kernel: Any, arguments: tuple[Any, ...], check: Callable[[], None]) -> Any:
    """The value of `kernel(*arguments)`. `check` is called every `STEPS_A_CHECK` steps.

    If it or the kernel raises, all arrays are left as they were before the call.
    """
    call = _Call(check)
    try:
        # Random numbers and bit sets are worked out in NumPy's integers, which are meant to wrap.
        with np.errstate(over="ignore"):
            return kernel.py_func(*call.view(arguments))
    except BaseException:
        for array, index, old in reversed(call.writes):
            array[index] = old
        raise


class _Call:
    """The log of one call's writes, and the steps that are left until its next check."""

    def __init__(self, check: Callable[[], None]) -> None:
        self.check, self.steps = check, STEPS_A_CHECK
        self.writes: list[tuple[Any, Any, Any]] = []

    def view(self, value: Any) -> Any:
        """`value` as the kernel is to see it."""
        if isinstance(value, np.void):
            return _RecordView(value, self)
        if isinstance(value, np.ndarray):
            return _ArrayView(value, self)
        if isinstance(value, tuple):
            return getattr(value, "_make", tuple)(map(self.view, value))
        return value.item() if isinstance(value, np.generic) else value


class _View:
    """Reads and writes the entries of an array, or the fields of a record."""

    _data: Any
    _call: _Call

    def __init__(self, data: Any, call: _Call) -> None:
        self.__dict__.update(_data=data, _call=call)

    def __getitem__(self, index: Any) -> Any:
        call, value = self._call, self._data[index]
        call.steps -= 1
        if not call.steps:
            call.steps = STEPS_A_CHECK
            call.check()
        return _PYTHON_TYPES.get(type(value), call.view)(value)

    def __setitem__(self, index: Any, value: Any) -> None:
        old = self._data[index]
        self._call.writes.append(
            (self._data, index, old if type(old) in _PYTHON_TYPES else old.copy())
        )
        self._data[index] = value._data if isinstance(value, _View) else value


class _RecordView(_View):
    __getattr__ = _View.__getitem__
    __setattr__ = _View.__setitem__


class _ArrayView(_View):
    def __len__(self) -> int:
        return len(self._data)

    def __iter__(self) -> Iterator[Any]:
        return map(self.__getitem__, range(len(self)))

    def __array__(self, *_: Any, **__: Any) -> None:
        raise TypeError("an interpreted kernel cannot pass an array to NumPy")

    @property
    def shape(self) -> Any:
        return self._data.shape
