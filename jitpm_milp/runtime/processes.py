"""Local worker processes.

`ProcessPoolExecutor` will not do. It runs the user's script again in each worker, fails every task
when one worker dies, cannot end a running task, and leaves its workers behind after a kill.
loky shares the second and the last of these, and keeps two tracker processes after it is shut down.
"""

import contextlib
import os
import pickle
import queue
import subprocess
import sys
import threading
from collections.abc import Callable
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor
from typing import Any

from jitpm_milp.runtime import worker
from jitpm_milp.runtime.worker import TaskExecutor, WorkerLost

ATTEMPTS = 3
"""A worker can die through no fault of its task, but hardly three times in a row."""


class ProcessExecutor(TaskExecutor):
    """Up to `slots` processes, started as tasks need them. A thread here waits on each."""

    def __init__(self, slots: int) -> None:
        self.slots = slots
        self._threads = ThreadPoolExecutor(slots, "jitpm-worker")
        self._idle: queue.SimpleQueue[subprocess.Popen[bytes]] = queue.SimpleQueue()
        self._started: list[subprocess.Popen[bytes]] = []
        self._lock = threading.Lock()
        self._closed = False

    def submit(self, fn: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        return self._threads.submit(self._run, worker.pack(fn, args, kwargs))

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        """Without `wait`, running tasks are ended too."""
        self._threads.shutdown(wait, cancel_futures=cancel_futures)
        with self._lock:
            self._closed = True
        for process in self._started:
            process.kill()
        self._threads.shutdown()
        for process in self._started:
            _terminate(process)

    def _run(self, task: bytes) -> Any:
        for _ in range(ATTEMPTS):
            process = self._take()
            assert process.stdin and process.stdout
            try:
                pickle.dump(task, process.stdin)
                process.stdin.flush()
                reply = pickle.load(process.stdout)
            except (EOFError, OSError, pickle.UnpicklingError):
                _terminate(process)
            else:
                self._idle.put(process)
                return worker.unpack(reply)
        raise WorkerLost(f"its worker died {ATTEMPTS} times, last with status {process.returncode}")

    def _take(self) -> subprocess.Popen[bytes]:
        with self._lock:
            if self._closed:
                raise CancelledError
            if not self._idle.empty():
                return self._idle.get()
            self._started.append(_start())
            return self._started[-1]


def _start() -> subprocess.Popen[bytes]:
    paths = os.pathsep.join(os.path.abspath(path) for path in sys.path)
    return subprocess.Popen(
        [sys.executable, "-P", "-m", worker.__name__],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env={"OPENBLAS_NUM_THREADS": "1", **os.environ, "PYTHONPATH": paths},
        # Ctrl-C is for the parent alone.
        process_group=0 if os.name == "posix" else None,
        creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
    )


def _terminate(process: subprocess.Popen[bytes]) -> None:
    process.kill()
    with contextlib.suppress(OSError), process:  # closes the pipes, and waits
        pass
