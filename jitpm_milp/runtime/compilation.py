"""Compiles kernels in other processes, while the run goes on without them.

A call of a kernel that is not in the cache is interpreted. Once the machine code has arrived, the
call is undone and made again with it, so a run's course does not depend on when that happens. A
call that is too long to interpret, or that cannot be, is undone and waits. The processes end with
the run.
"""

import contextlib
import gc
import itertools
import math
import pickle
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from contextvars import ContextVar
from importlib import import_module
from typing import Any

from jitpm_milp.problem.errors import InputError
from jitpm_milp.runtime.executor import core_count
from jitpm_milp.runtime.processes import ProcessExecutor
from jitpm_milp.runtime.progress import COMPILING, COMPILING_EACH_TIME, Notify
from jitpm_milp.runtime.stopping import POLL_SECONDS, Stop
from metaheur.interpreter import STEPS_A_CHECK, interpret
from metaheur.jit import KernelStopped, Specialisation, when_uncompiled

STEPS_BEFORE_COMPILING = 1_000_000
"""A run that takes fewer steps of the interpreter starts no process."""

MOST_STEPS_A_CALL, MOST_STEPS_AFTER_STOP = 2_000_000, 100_000
"""A step takes about a microsecond. Past two seconds a call does better to wait for machine code,
and a stopped run should end within a tenth of one."""

STEPS_TO_HEED_STOP = 10_000
"""What a long call gets after the stop: enough to see its flag, as it will hardly end otherwise."""

MOST_UNCOMPILED_RUNS = 3
"""After so many runs have left kernels uncompiled, the next stays until they are in the cache."""

_MOST_PROCESSES = 8
"""Each process loads numba, and a run lacks too few kernels to keep more of them busy."""
_STEPS_TO_BEGIN = 200
"""What the start of an interpreted call counts as."""


class _GivenUp(Exception):
    """Ends an interpreted call."""


class BackgroundCompiler:
    """The kernels that a run has found missing, and the processes that compile them.

    Any thread may use it. `steps` counts what the run has interpreted.
    """

    def __init__(self, notify: Notify | None) -> None:
        self._futures: dict[Specialisation, Future[dict[str, bytes]] | None] = {}
        self._processes = ProcessExecutor(min(core_count(), _MOST_PROCESSES))
        self._lock, self._notify, self.steps = threading.Lock(), notify, 0

    @property
    def missing(self) -> list[Specialisation]:
        """The kernels that were called and were not in the cache."""
        return list(self._futures)

    def lacks(self, wanted: Specialisation) -> bool:
        """Whether `wanted` is among the `missing`. It joins them if it is not in the cache."""
        if wanted not in self._futures and wanted.files.read(wanted.signature) is None:
            with self._lock:
                self._futures.setdefault(wanted, None)
        return wanted in self._futures

    def is_done(self, wanted: Specialisation) -> bool:
        """Whether a process has compiled `wanted`, or has failed and left it to this one."""
        return (future := self._futures[wanted]) is not None and future.done()

    def submit(self) -> None:
        """Hand the missing kernels to the processes, unless they have them already."""
        with self._lock:
            for wanted, future in self._futures.items():
                if future is None:
                    place = wanted.kernel.py_func.__module__, wanted.kernel.__name__
                    signature = pickle.dumps(wanted.signature)
                    self._futures[wanted] = self._processes.submit(_compile, *place, signature)

    def receive(self, wanted: Specialisation) -> None:
        """Take over the machine code, if it is there. It may have found no place on disk."""
        future = self._futures[wanted]
        if future and future.done() and not future.cancelled() and not future.exception():
            wanted.files.contents.update(future.result())

    def announce(self) -> None:
        """Give the notice, once, if compiling has begun. This is for the caller's own thread."""
        if self._notify and any(map(self._futures.get, self.missing)):
            notify, self._notify = self._notify, None
            notify(COMPILING if self.missing[0].files.folder else COMPILING_EACH_TIME)

    def finish(self, deadline: float = math.inf) -> bool:
        """Wait until `deadline` for all missing kernels, and return whether they are done."""
        while not all(map(self.is_done, self.missing)):
            if time.monotonic() >= deadline:
                return False
            self.submit()
            self.announce()
            time.sleep(POLL_SECONDS)
        return True

    def finish_if_overdue(self, deadline: float) -> None:
        """Count a run that leaves kernels uncompiled, so that short runs fill the cache in the end.

        The count is the size of a file. Ctrl-C ends the wait, and the run's result stands.
        """
        if self.finish(deadline=0) or (folder := self.missing[0].files.folder) is None:
            return
        with contextlib.suppress(OSError, KeyboardInterrupt):
            with (tally := folder / "uncompiled-runs").open("ab") as file:
                file.write(b".")
            if tally.stat().st_size > MOST_UNCOMPILED_RUNS and self.finish(deadline):
                tally.unlink()

    def close(self) -> None:
        """End the processes, and keep what they have delivered for later runs in this process."""
        self._processes.shutdown(wait=False, cancel_futures=True)
        for wanted in self.missing:
            self.receive(wanted)


class KernelCalls:
    """Makes the calls of kernels that are not loaded. Raises `KernelStopped` soon after `stop`."""

    def __init__(self, compiler: BackgroundCompiler, stop: Stop) -> None:
        self._compiler, self._stop, self._steps_after_stop = compiler, stop, 0

    def __call__(self, wanted: Specialisation, arguments: tuple[Any, ...]) -> Any:
        if self._compiler.lacks(wanted):
            steps = itertools.count(0, STEPS_A_CHECK)
            with contextlib.suppress(Exception):
                self._check(wanted, next(steps))
                return interpret(wanted.kernel, arguments, lambda: self._check(wanted, next(steps)))
            self._wait_for(wanted)
        return wanted.compiled()(*arguments)

    def _check(self, wanted: Specialisation, steps: int) -> None:
        """Raise if the interpreted call of `wanted`, which has taken `steps`, should not go on."""
        taken = STEPS_A_CHECK if steps else _STEPS_TO_BEGIN
        self._compiler.steps += taken
        if self._stop():
            self._steps_after_stop += taken
        elif self._compiler.steps > STEPS_BEFORE_COMPILING:
            self._compiler.submit()
        grace = STEPS_TO_HEED_STOP if steps > MOST_STEPS_AFTER_STOP else MOST_STEPS_AFTER_STOP
        is_late = steps > MOST_STEPS_A_CALL or self._steps_after_stop > grace
        if is_late or self._compiler.is_done(wanted):
            raise _GivenUp

    def _wait_for(self, wanted: Specialisation) -> None:
        while not self._stop():
            if self._compiler.is_done(wanted):
                return self._compiler.receive(wanted)
            self._compiler.submit()
            time.sleep(POLL_SECONDS)
        raise KernelStopped


_current: ContextVar[BackgroundCompiler | None] = ContextVar("compiler", default=None)


@contextlib.contextmanager
def compiling_in_background(stop: Stop, notify: Notify | None) -> Iterator[BackgroundCompiler]:
    """Within the block, no kernel keeps a run past `stop` by waiting for the compiler.

    A block within another shares its processes and its `notify`.
    """
    outer = _current.get()
    compiler = outer or BackgroundCompiler(notify)
    token = _current.set(compiler)
    try:
        with when_uncompiled(KernelCalls(compiler, stop)):
            yield compiler
        if not outer and not stop.interrupted:
            compiler.finish_if_overdue(stop.deadline)
    finally:
        _current.reset(token)
        if not outer:
            compiler.close()


def without_compiler() -> contextlib.AbstractContextManager[None]:
    """Within the block, kernels that are not loaded are interpreted, however long that takes."""
    return when_uncompiled(lambda wanted, given: interpret(wanted.kernel, given, lambda: None))


def compile_for(warm_up: Callable[[], None], notify: Notify | None) -> None:
    """Compile in parallel the kernels that `warm_up` calls and the cache lacks."""
    with compiling_in_background(Stop(), notify) as compiler:
        warm_up()
        compiler.finish()


def fill_cache(warm_up: Callable[[], None], notify: Notify) -> int:
    """Like `compile_for`, but it counts them, and raises `InputError` unless they are on disk."""
    with compiling_in_background(Stop(), None) as compiler:
        warm_up()
        if (missing := compiler.missing) and all(wanted.files.folder for wanted in missing):
            notify(f"compiling {len(missing)} kernels, which can take a minute")
            compiler.finish()
            for wanted in missing:
                wanted.compiled()
    for wanted in missing:
        wanted.files.contents.clear()
    if any(wanted.files.read(wanted.signature) is None for wanted in missing):
        raise InputError("the cache cannot be written; set NUMBA_CACHE_DIR to a folder of yours")
    return len(missing)


def _compile(module: str, name: str, signature: bytes) -> dict[str, bytes]:
    """In a worker: compile a kernel, and return the content of its cache files by name."""
    wanted = Specialisation(getattr(import_module(module), name), pickle.loads(signature))
    gc.disable()  # numba makes millions of objects that live on, and searching them takes a tenth
    try:
        wanted.compiled()
    finally:
        gc.enable()
    return wanted.files.contents
