"""Standard output holds the result alone; everything else goes to standard error."""

import os
import select
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING

from jitpm_milp.problem.errors import InputError
from jitpm_milp.problem.notices import is_warning, notice_text

if TYPE_CHECKING:
    from jitpm_milp.runtime.progress import OnProgress, Progress

said: set[str] = set()
"""The notices of the running command, so that none is given twice."""


def notify(*notices: str) -> None:
    """Give each notice on standard error, once."""
    for notice in notices:
        if notice not in said:
            said.add(notice)
            _write_error(notice_line(notice, sys.stderr is not None and sys.stderr.isatty()))


def notice_line(notice: str, colour: bool) -> str:
    """The notice behind 'warning:' or 'note:', without control characters or a final newline.

    With `colour` a warning is bold and yellow, unless the variable NO_COLOR is set.
    """
    if not is_warning(notice):
        return _labelled(notice, "note")
    text = _labelled(notice_text(notice), "warning")
    return f"\x1b[1;33m{text}\x1b[0m" if colour and not os.environ.get("NO_COLOR") else text


def complain(text: str, label: str = "error") -> None:
    """Write each line of `text` to standard error, with no control characters."""
    _write_error(_labelled(text, label))


def _labelled(text: str, label: str) -> str:
    from jitpm_milp.report.wording import printable

    return "\n".join(f"{label}: {printable(line)}" for line in text.split("\n"))


def _write_error(text: str) -> None:
    if sys.stderr is not None:
        with suppress(OSError, ValueError):
            sys.stderr.write(text + "\n")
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
    emit("")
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
            total = None if state.share is None else 1
            done = min(state.share or 0, 0.999)
            display.update(task, description=state.text, total=total, completed=done)

        yield draw
