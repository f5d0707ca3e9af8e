"""Starts the command line so that Ctrl-C never gives a traceback.

This module imports next to nothing, so its handler is in place before any library loads.
"""

import _thread
import gc
import signal
import sys
import time
from types import FrameType

from jitpm_milp.cli.statuses import INTERRUPTED
from jitpm_milp.runtime import launch

_LONGEST_DELAY_SECONDS = 5
"""How long Ctrl-C waits for an import to end, so that one that hangs can still be stopped."""


def main() -> None:
    """Run the command that `sys.argv` names, and exit with its status."""
    launch.launched = time.monotonic()
    try:
        try:
            if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
                signal.signal(signal.SIGINT, handler := _InterruptHandler())
                sys.unraisablehook = handler.on_unraisable
            from jitpm_milp.cli.app import app

            app(prog_name="jitpm")
        finally:
            signal.signal(signal.SIGINT, signal.SIG_IGN)
            gc.freeze()  # or Python goes through all of numba's objects once more before it exits
    except BaseException as error:
        if isinstance(error, SystemExit) or not _comes_from_ctrl_c(error):
            raise
        print("note: interrupted", file=sys.stderr)
        sys.exit(INTERRUPTED)


class _InterruptHandler:
    """Raises `KeyboardInterrupt` as usual, but not before a running import has ended.

    A library that is interrupted as it loads may swallow the exception, turn it into another, or
    be left half loaded.
    """

    def __init__(self) -> None:
        self._latest: float | None = None
        self._calls = 0

    def __call__(self, number: int, frame: FrameType | None) -> None:
        self._calls += 1
        self._latest = self._latest or time.monotonic() + _LONGEST_DELAY_SECONDS
        while frame is not None and "importlib._bootstrap" not in frame.f_code.co_filename:
            frame = frame.f_back
        if frame is None or time.monotonic() > self._latest:
            self._latest = None
            raise KeyboardInterrupt
        self._repeat_soon()

    def on_unraisable(self, event: "sys.UnraisableHookArgs") -> None:
        """Repeat a Ctrl-C that fell in a finaliser or a callback from C, where Python drops it."""
        if isinstance(event.exc_value, KeyboardInterrupt):
            self._repeat_soon()
        else:
            sys.__unraisablehook__(event)

    def _repeat_soon(self) -> None:
        """Send the signal until it is handled: one that comes just before a blocking call waits."""

        def repeat() -> None:
            time.sleep(0.01)
            while self._calls == calls:
                if hasattr(signal, "pthread_kill"):  # this also ends a blocking call
                    signal.pthread_kill(main_thread, signal.SIGINT)
                else:
                    _thread.interrupt_main()
                time.sleep(0.1)

        main_thread = _thread.get_ident()
        calls = self._calls
        _thread.start_new_thread(repeat, ())  # `threading` takes locks, which a handler must not


def _comes_from_ctrl_c(error: BaseException | None) -> bool:
    while error is not None and not isinstance(error, KeyboardInterrupt):
        error = error.__context__
    return error is not None
