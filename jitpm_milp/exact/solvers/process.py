"""Solvers in processes of their own, which can be ended at any moment."""

import os
import pickle
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, TypeVar

from jitpm_milp.exact.solvers.guard import CANNOT_RUN
from jitpm_milp.runtime.stopping import Stop

T = TypeVar("T")

GRACE_SECONDS = 0.4
"""How long after its time limit a solver may take to hand over what it has."""

_CALL = (
    "import pickle, sys; sys.path[:] = sys.argv[1:]; "
    "function, arguments = pickle.load(open('call', 'rb')); "
    "value = pickle.dumps(function(*arguments)); open('value', 'wb').write(value)"
)
"""The program of `call_in_subprocess`. It talks through files, since solvers print."""


class SolverError(Exception):
    """A solver's process failed, or was ended before it gave an answer."""


class SolverUnavailable(SolverError):
    """A solver's program cannot run on this machine, which says nothing about the model."""


@contextmanager
def scratch_folder() -> Iterator[Path]:
    """A temporary folder, which is removed afterwards."""
    with tempfile.TemporaryDirectory(prefix="jitpm-", ignore_cleanup_errors=True) as name:
        yield Path(name)


def run(command: Sequence[str], folder: Path, stop: Stop) -> str:
    """Run `command` in `folder` until it ends or `stop` says so, and return its last line.

    A failure is a `SolverError`.
    """
    guard = [sys.executable, "-I", "-S", str(Path(__file__).with_name("guard.py"))]
    with (
        (folder / "log").open("wb") as log,
        # In a session of its own, Ctrl-C cannot make a solver report half a search as a proof.
        subprocess.Popen(
            [*guard, *command],
            cwd=folder,
            env=os.environ | {"TMPDIR": str(folder)},
            stdin=subprocess.PIPE,
            stdout=log,
            stderr=log,
            start_new_session=True,
        ) as process,
    ):
        while process.returncode is None and not _overdue(stop):
            with suppress(subprocess.TimeoutExpired):
                process.wait(0.02)  # a small part of the grace
    lines = (folder / "log").read_text(errors="replace").strip()
    last_line = lines.rpartition("\n")[2].strip()[:300] or "it gave no reason"
    if process.returncode == CANNOT_RUN:
        raise SolverUnavailable(f"{command[0]} cannot run on this machine: {last_line}")
    if process.returncode:
        raise SolverError(last_line)
    return last_line


def call_in_subprocess(function: Callable[..., T], *arguments: Any, stop: Stop) -> T:
    """Call a module-level function in a new Python process.

    A `Stop` among the `arguments` keeps its time limit there, as all processes share one clock.
    """
    with scratch_folder() as folder:
        (folder / "call").write_bytes(pickle.dumps((function, arguments)))
        paths = [os.path.abspath(entry) for entry in sys.path]
        run([sys.executable, "-c", _CALL, *paths], folder, stop)
        value: T = pickle.loads((folder / "value").read_bytes())
        return value


def _overdue(stop: Stop) -> bool:
    """Whether to end a solver now. After a time limit it first gets `GRACE_SECONDS`."""
    if not stop():
        return False
    return stop.interrupted or not 0 <= time.monotonic() - stop.deadline < GRACE_SECONDS
