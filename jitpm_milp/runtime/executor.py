"""Workers on this machine or on a Dask cluster, behind the `concurrent.futures` interface."""

import os
from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager

from jitpm_milp.problem.errors import InputError
from jitpm_milp.problem.numbers import whole_number

MAX_WORKERS = 1024


class WorkerLost(RuntimeError):
    """A task's worker died each time that the task was tried."""


class Workers(Executor):
    """An executor that tries a task again if its worker dies.

    Tasks travel by cloudpickle, so they may be closures or come from a script or a notebook.

    Attributes
    ----------
    slots
        How many tasks could run at once when it was opened.
    """

    slots: int


def core_count() -> int:
    """The cores that this process may use."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def checked_workers(workers: int | None) -> int:
    """The number of local workers: one a core unless given."""
    count = core_count() if workers is None else whole_number(workers, "workers")
    if workers is not None and count > MAX_WORKERS:
        raise InputError(f"workers must be at most {MAX_WORKERS:,}, not {count:,}")
    return count


@contextmanager
def open_executor(workers: int | None = None, scheduler: str | None = None) -> Iterator[Workers]:
    """Local processes, or the workers of the Dask scheduler at that address.

    Leaving the block waits for nothing: it cancels what is left and ends the local processes.
    """
    executor: Workers
    if scheduler is None:
        from jitpm_milp.runtime.processes import Processes

        executor = Processes(checked_workers(workers))
    elif workers is not None:
        raise InputError("give --workers or --scheduler, not both: a cluster has its own workers")
    else:
        from jitpm_milp.runtime.cluster import Cluster

        executor = Cluster(scheduler)
    try:
        yield executor
    finally:
        executor.shutdown(wait=False, cancel_futures=True)
