"""Standard output holds the result alone; everything else goes to standard error."""

import os
import select
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING

from jitpm_milp.cli.notices import notice_line
from jitpm_milp.problem.errors import InputError

if TYPE_CHECKING:
    from jitpm_milp.runtime.progress import OnProgress, Progress

said: set[str] = set()
"""The notices of the running command, so that none is given twice."""


def notify(text: str) -> None:
    """Give a notice on standard error, once."""
    if text not in said:
        said.add(text)
        _write_error(notice_line(text, sys.stderr is not None and sys.stderr.isatty()) + "\n")


def complain(text: str, label: str = "error") -> None:
    """Write each line of `text` to standard error, with no control characters."""
    from jitpm_milp.report.wording import printable

    _write_error("".join(f"{label}: {printable(line)}\n" for line in text.split("\n")))


def _write_error(text: str) -> None:
    if sys.stderr is not None:
        with suppress(OSError, ValueError):
            sys.stderr.write(text)
            sys.stderr.flush()


def emit(text: str) -> None:
    """Write the result to standard output; raise `InputError` if it is closed or full."""
    if sys.stdout is None:
        raise InputError("standard output is closed")
    encoding = sys.stdout.encoding or "utf-8"
    try:
        sys.stdout.write(text.encode(encoding, "backslashreplace").decode(encoding))
        sys.stdout.flush()
    except OSError as error:
        # Python flushes once more on exit, and would report the same fault with a traceback.
        with suppress(OSError):
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        reason = "the pipe was closed" if isinstance(error, BrokenPipeError) else error.strerror
        raise InputError(f"standard output cannot be written: {reason}") from None


def ensure_output_is_open() -> None:
    """Find out before a long run that standard output is closed, where the system can tell."""
    if sys.stdout is None:
        raise InputError("standard output is closed")
    try:
        watch = select.poll()
        watch.register(sys.stdout.fileno(), select.POLLOUT)
        closed = any(events & select.POLLERR for _, events in watch.poll(0))
    except (AttributeError, OSError):
        return
    if closed:
        raise InputError("standard output cannot be written: the pipe was closed")


@contextmanager
def terminal_progress() -> Iterator["OnProgress | None"]:
    """A callback that draws progress on standard error, or None if that is no terminal."""
    if sys.stderr is None or not sys.stderr.isatty():
        yield None
        return
    from rich import console, progress

    with progress.Progress(
        progress.SpinnerColumn(),
        progress.BarColumn(bar_width=20),
        progress.TimeElapsedColumn(),
        progress.TextColumn("{task.description}", markup=False),
        console=console.Console(stderr=True),
        transient=True,
        redirect_stdout=False,
        refresh_per_second=5,
    ) as display:
        task = display.add_task("", total=None)

        def draw(state: "Progress") -> None:
            # A bar at its total would stop the spinner and the clock.
            total, done = (None, 0.0) if state.share is None else (1, min(state.share, 0.999))
            display.update(task, description=state.text, total=total, completed=done)

        yield draw
