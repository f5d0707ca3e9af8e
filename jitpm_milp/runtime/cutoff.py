"""Ending code that does not heed its time limit, such as a user's algorithm in a worker."""

import faulthandler
import os
import signal
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

EXIT_AFTER_SECONDS = 3.0
"""Time for `CutOff` to be raised and to unwind, which saves the worker."""

_LONGEST_SECONDS = 10**6  # timers overflow on some systems


class CutOff(BaseException):
    """The time of `cut_off_after` has passed. It is no `Exception`, so that little catches it."""


@contextmanager
def cut_off_after(seconds: float) -> Iterator[None]:
    """Raise `CutOff` inside the block after `seconds`. Use this in a worker process only.

    That takes a signal, which reaches only Python code in the main thread of a POSIX process. So if
    the block still runs `EXIT_AFTER_SECONDS` later, the whole process exits.
    """

    def on_alarm(*_: object) -> None:
        raise CutOff

    with ExitStack() as undo:
        if seconds < _LONGEST_SECONDS:
            # Unlike a Python thread, this timer works while compiled code holds the GIL.
            nowhere = undo.enter_context(open(os.devnull, "w"))
            faulthandler.dump_traceback_later(seconds + EXIT_AFTER_SECONDS, exit=True, file=nowhere)
            undo.callback(faulthandler.cancel_dump_traceback_later)
            if hasattr(signal, "SIGALRM") and threading.current_thread() is threading.main_thread():
                undo.callback(
                    signal.signal, signal.SIGALRM, signal.signal(signal.SIGALRM, on_alarm)
                )
                undo.callback(signal.setitimer, signal.ITIMER_REAL, 0)
                signal.setitimer(signal.ITIMER_REAL, seconds)
        yield
