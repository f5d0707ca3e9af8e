"""Who does the tasks: threads here, or the workers of a Dask cluster."""

import math
import pickle
from collections.abc import Iterator
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import contextmanager

from jitpm_milp.exact.formulation import Findings
from jitpm_milp.exact.tasks import Desk, Task, do_remotely
from jitpm_milp.runtime.executor import checked_workers, open_executor
from jitpm_milp.runtime.stopping import Stop

MOST_DEFAULT_WORKERS = 8
"""Each worker has memory of its own, so more than this must be asked for."""


class Crew:
    """Kernels and HiGHS run without the GIL, so local workers are threads and cost nothing."""

    def __init__(self, desk: Desk, threads: Executor, slots: int, cluster: Executor | None) -> None:
        self._desk, self._threads, self._cluster, self.slots = desk, threads, cluster, slots
        self._pickled = b"" if cluster is None else pickle.dumps(desk)

    @property
    def is_remote(self) -> bool:
        return self._cluster is not None

    def submit(self, task: Task, stop: Stop) -> Future[Findings]:
        if self._cluster is None:
            return self._threads.submit(self._desk.do, task, stop)
        seconds = None if stop.remaining == math.inf else stop.remaining
        return self._cluster.submit(do_remotely, self._pickled, task, seconds)

    def come_home(self) -> None:
        """Go on without the cluster."""
        self._cluster, self.slots = None, local_slots(None)


def local_slots(workers: int | None) -> int:
    count = checked_workers(workers)
    return min(count, MOST_DEFAULT_WORKERS) if workers is None else count


@contextmanager
def open_crew(desk: Desk, workers: int | None, scheduler: str | None) -> Iterator[Crew]:
    slots = local_slots(workers)
    with ThreadPoolExecutor(slots, "jitpm-solve") as threads:
        if scheduler is None:
            yield Crew(desk, threads, slots, None)
        else:
            with open_executor(workers, scheduler) as cluster:
                yield Crew(desk, threads, max(1, cluster.slots), cluster)
