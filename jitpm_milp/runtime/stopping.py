"""Stopping a run on time or on Ctrl-C, without a signal handler."""

import contextvars
import math
import threading
import time
from collections.abc import Callable
from typing import TypeVar

import numpy as np

from jitpm_milp.problem.errors import InputError
from jitpm_milp.problem.numbers import exact, show
from jitpm_milp.runtime import launch

T = TypeVar("T")

POLL_SECONDS = 0.05
"""How often a waiting thread looks up: too short a delay for a user to notice."""


class Stopped(Exception):
    """Raised to leave deeply nested work once its `Stop` is set. It never reaches a user."""


class Stop:
    """A stopping criterion: a time limit in seconds from now, Ctrl-C, or a call of `halt`.

    Python code calls it, and gets True once work must end;
    compiled code polls `flag` with `metaheur.jit.raised`. Nothing raises the
    flag by itself: whoever waits for the work keeps calling, as `supervise` does.
    """

    def __init__(self, time_limit: float | None = None) -> None:
        self.started = time.monotonic()
        self.deadline = self.started + (math.inf if time_limit is None else time_limit)
        self.flag = np.zeros(1, np.int64)
        self.interrupted = False

    @classmethod
    def for_run(cls, time_limit: float | None) -> "Stop":
        """Like `Stop`, but on the command line the limit counts from launch."""
        stop = cls(time_limit)
        stop.deadline -= 0 if launch.launched is None else stop.started - launch.launched
        return stop

    def restart_clock(self) -> None:
        """Count `elapsed` from now. The deadline stays."""
        self.started = time.monotonic()

    def __call__(self) -> bool:
        if time.monotonic() >= self.deadline:
            self.halt()
        return bool(self.flag[0])

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self.started

    @property
    def remaining(self) -> float:
        """Seconds left, which may be infinite."""
        return 0.0 if self() else max(0.0, self.deadline - time.monotonic())

    def halt(self) -> None:
        self.flag[0] = 1

    def interrupt(self) -> None:
        """Stop because of Ctrl-C."""
        self.interrupted = True
        self.halt()


def checked_time_limit(time_limit: float | None) -> float | None:
    """Seconds as a float above 0, or None for no limit."""
    if time_limit is None or time_limit == math.inf:
        return None
    if (seconds := exact(time_limit, "the time limit")) <= 0:
        raise InputError(f"the time limit must be above 0 seconds, not {show(seconds)}")
    return float(seconds)


def run_within(work: Callable[[Stop], T], seconds: float | None, stop: Stop) -> T:
    """Run `work` in a new thread, with a `Stop` that is set after `seconds`, or with `stop`."""
    own = Stop(0 if stop() else seconds)
    own()  # raises the flag at once if no time is left
    value = supervise(lambda: work(own), own, lambda: own.halt() if stop() else None)
    if own.interrupted:
        stop.interrupt()
    return value


def supervise(work: Callable[[], T], stop: Stop, on_tick: Callable[[], None] | None = None) -> T:
    """Run `work` in a thread, and wait here for it, the time limit or Ctrl-C.

    Python handles signals only in the main thread and only between bytecodes, so a main thread
    inside a kernel or a solver would hear of neither. `work` must return soon after `stop`.
    """
    values: list[T] = []
    errors: list[BaseException] = []
    done = threading.Event()

    def run() -> None:
        try:
            values.append(work())
        except BaseException as error:
            errors.append(error)
        finally:
            done.set()

    context = contextvars.copy_context()
    threading.Thread(target=context.run, args=[run], name="jitpm-work", daemon=True).start()
    while not done.is_set():
        try:
            if not done.wait(min(POLL_SECONDS, stop.remaining or POLL_SECONDS)) and on_tick:
                on_tick()
            stop()
        except KeyboardInterrupt:
            stop.interrupt()
        except BaseException:
            stop.halt()
            raise
    if errors:
        raise errors[0]
    return values[0]
