"""Solvers in processes of their own, which can be ended at any moment."""

import math
import os
import pickle
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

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


class SolverError(Exception):
    """A solver's process failed, or was ended before it gave an answer."""


class SolverUnavailable(SolverError):
    """A solver's program cannot run on this machine, which says nothing about the model."""


class CommandOutput(NamedTuple):
    """The last line that a command printed. Unless it ended `in_time`, it has proven nothing."""

    last_line: str
    in_time: bool


@contextmanager
def scratch_folder() -> Iterator[Path]:
    """A temporary folder, which is removed afterwards."""
    with tempfile.TemporaryDirectory(prefix="jitpm-", ignore_cleanup_errors=True) as name:
        yield Path(name)


def run(command: Sequence[str], folder: Path, stop: Stop) -> CommandOutput:
    """Run `command` in `folder` until it ends or `stop` says so. A failure is a `SolverError`."""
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
                process.wait(0.02)
    lines = (folder / "log").read_text(errors="replace").strip()
    last_line = lines.rpartition("\n")[2].strip()[:300] or "it gave no reason"
    if process.returncode == CANNOT_RUN:
        raise SolverUnavailable(f"{command[0]} cannot run on this machine: {last_line}")
    if process.returncode:
        raise SolverError(last_line)
    return CommandOutput(last_line, not stop())


def call_in_subprocess(function: Callable[..., T], *arguments: Any, stop: Stop) -> T:
    """Call a module-level function in a new Python process."""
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
    limit = stop.deadline - stop.started
    return stop.interrupted or limit == math.inf or not 0 <= stop.elapsed - limit < GRACE_SECONDS
