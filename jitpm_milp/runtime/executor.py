"""Workers on this machine or on a Dask cluster, behind the `concurrent.futures` interface."""

import os
from collections.abc import Iterator
from contextlib import contextmanager

from jitpm_milp.problem.errors import InputError
from jitpm_milp.problem.numbers import whole_number
from jitpm_milp.runtime.cluster import DaskExecutor
from jitpm_milp.runtime.processes import ProcessExecutor
from jitpm_milp.runtime.worker import TaskExecutor
from jitpm_milp.runtime.worker import WorkerLost as WorkerLost

MAX_WORKERS = 1024
"""A larger number is taken for a slip, since starting them all could exhaust the machine."""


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
def open_executor(
    workers: int | None = None, scheduler: str | None = None
) -> Iterator[TaskExecutor]:
    """Local processes, or the workers of the Dask scheduler at that address.

    Leaving the block waits for nothing: it cancels what is left and ends the local processes.
    """
    if scheduler is not None and workers is not None:
        raise InputError("give --workers or --scheduler, not both: a cluster has its own workers")
    local = scheduler is None
    executor = ProcessExecutor(checked_workers(workers)) if local else DaskExecutor(str(scheduler))
    try:
        yield executor
    finally:
        executor.shutdown(wait=False, cancel_futures=True)
