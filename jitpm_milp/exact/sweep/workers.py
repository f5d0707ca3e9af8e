"""Who does the tasks: threads here, or the workers of a Dask cluster."""

import contextvars
import math
import pickle
from collections.abc import Iterator
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import contextmanager

from jitpm_milp.exact.formulation import Findings
from jitpm_milp.exact.sweep.tasks import Task, TaskRunner, run_remotely
from jitpm_milp.runtime.executor import checked_workers, open_executor
from jitpm_milp.runtime.stopping import Stop

MOST_DEFAULT_WORKERS = 8
"""Each worker has memory of its own, so more than this must be asked for."""


class WorkerPool:
    """Runs up to `size` tasks at once. Kernels and HiGHS release the GIL, so threads will do."""

    def __init__(self, runner: TaskRunner, threads: Executor, size: int, cluster: Executor | None):
        self._runner, self._threads, self.cluster, self.size = runner, threads, cluster, size
        self._pickled = b"" if cluster is None else pickle.dumps(runner)

    def submit(self, task: Task, stop: Stop) -> Future[Findings]:
        """Start `task` on a worker."""
        if self.cluster is None:
            return self._threads.submit(
                contextvars.copy_context().run, self._runner.run, task, stop
            )
        seconds = None if stop.remaining == math.inf else stop.remaining
        return self.cluster.submit(run_remotely, self._pickled, task, seconds)

    def leave_cluster(self) -> None:
        """Go on with threads here."""
        self.cluster, self.size = None, _thread_count(None)


@contextmanager
def open_pool(runner: TaskRunner, workers: int | None, address: str | None) -> Iterator[WorkerPool]:
    """So many threads, or the workers of the Dask scheduler at `address`."""
    size = _thread_count(workers)
    with ThreadPoolExecutor(size, "jitpm-solve") as threads:
        if address is None:
            yield WorkerPool(runner, threads, size, None)
        else:
            with open_executor(workers, address) as cluster:
                yield WorkerPool(runner, threads, max(1, cluster.slots), cluster)


def _thread_count(workers: int | None) -> int:
    count = checked_workers(workers)
    return min(count, MOST_DEFAULT_WORKERS) if workers is None else count
