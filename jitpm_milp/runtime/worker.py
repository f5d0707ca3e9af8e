"""The executors' interface, how a task is serialised, and the program that a local worker runs."""

import os
import pickle
import queue
import signal
import sys
import threading
import traceback
from collections.abc import Callable
from concurrent.futures import Executor
from typing import Any, BinaryIO

import cloudpickle


class WorkerLost(RuntimeError):
    """A task's worker died each time that the task was tried."""


class TaskExecutor(Executor):
    """An executor that tries a task again if its worker dies.

    Tasks travel by cloudpickle, so they may be closures or come from a script or a notebook.

    Attributes
    ----------
    slots
        How many tasks could run at once when it was opened.
    """

    slots: int


def pack(function: Callable[..., Any], args: tuple[Any, ...], kwargs: dict[str, Any]) -> bytes:
    """Serialise the call `function(*args, **kwargs)` for `perform`."""
    return bytes(cloudpickle.dumps((function, args, kwargs)))


def perform(task: bytes) -> bytes:
    """Make a call that `pack` serialised, and return its value or its error, serialised."""
    try:
        function, args, kwargs = pickle.loads(task)
        return bytes(cloudpickle.dumps((function(*args, **kwargs), None)))
    except BaseException as error:
        return _pack_error(error)


def unpack(reply: bytes) -> Any:
    """Return the value in a reply of `perform`, or raise the error in it."""
    value, error = pickle.loads(reply)
    if error is not None:
        raise error
    return value


def _pack_error(error: BaseException) -> bytes:
    substitute = RuntimeError(f"{type(error).__name__}: {error}")
    sent = error if isinstance(error, Exception) else substitute
    sent.add_note("In a worker:\n" + "".join(traceback.format_tb(error.__traceback__)))
    try:
        reply = bytes(cloudpickle.dumps((None, sent)))
        pickle.loads(reply)
    except Exception:  # not every error can be pickled and built again
        return pickle.dumps((None, substitute))
    return reply


def _listen(source: BinaryIO, tasks: "queue.SimpleQueue[bytes]") -> None:
    """Pass tasks on, and end the process, even in the middle of one, when the parent is gone."""
    try:
        while True:
            tasks.put(pickle.load(source))
    finally:
        os._exit(0)


def _serve() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    source = os.fdopen(os.dup(0), "rb")
    sink = os.fdopen(os.dup(1), "wb")
    # Whatever a task reads or prints must stay out of the pipes.
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    tasks: queue.SimpleQueue[bytes] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(source, tasks), daemon=True).start()
    while True:
        reply = perform(tasks.get())
        sys.stdout.flush()
        try:
            pickle.dump(reply, sink)
            sink.flush()
        except OSError:
            os._exit(0)


if __name__ == "__main__":
    _serve()
