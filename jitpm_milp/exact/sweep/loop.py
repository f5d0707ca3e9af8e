"""Keeps the workers busy with the scheduler's tasks until it has none left, or time is up."""

from collections.abc import Callable
from concurrent.futures import FIRST_COMPLETED, Future, wait

from jitpm_milp.exact.formulation import Findings
from jitpm_milp.exact.sweep.scheduler import TaskScheduler
from jitpm_milp.exact.sweep.tasks import Task
from jitpm_milp.exact.sweep.workers import WorkerPool
from jitpm_milp.runtime.executor import WorkerLost
from jitpm_milp.runtime.progress import Notify
from jitpm_milp.runtime.stopping import Stop
from metaheur.jit import KernelStopped

_POLL_SECONDS = 0.1
"""While no task ends, the progress and the checkpoint are still looked after this often."""
_REMOTE_GRACE_SECONDS = 0.5
"""Time for a cluster's last findings to arrive after the limit."""


def sweep(
    tasks: TaskScheduler, pool: WorkerPool, stop: Stop, on_poll: Callable[[], None], notify: Notify
) -> None:
    """Run the sweep. Only this thread touches the front's bounds, so `on_poll` may read them."""
    running: dict[Future[Findings], Task] = {}

    def start(task: Task) -> None:
        try:
            running[pool.submit(task, stop)] = task
        except ConnectionError as error:
            restart_here(task, error)

    def restart_here(task: Task, error: Exception) -> None:
        if pool.cluster:
            notify(f"The cluster failed ({error}), so the run goes on here.")
            pool.leave_cluster()
        start(task)

    def collect() -> None:
        for future in wait(running, _POLL_SECONDS, FIRST_COMPLETED).done:
            task = running.pop(future)
            try:
                tasks.record(task, future.result(), idle=len(running) + 1 < pool.size)
            except KernelStopped:
                pass  # the run is over, and nothing that the task was working on counts
            except (ConnectionError, WorkerLost) as error:
                restart_here(task, error)

    try:
        while not stop() and not tasks.target.is_reached:
            while len(running) < pool.size and (task := tasks.next_task()) is not None:
                start(task)
            if not running:
                break
            collect()
            on_poll()
    finally:
        stop.halt()
    # Threads hear the stop at once. A cluster knows the time limit, but not of Ctrl-C.
    grace = Stop(_REMOTE_GRACE_SECONDS)
    while running and not (pool.cluster and grace()):
        collect()
