"""Keeps the workers busy with the agenda's tasks until it has none left, or time is up."""

from collections.abc import Callable
from concurrent.futures import FIRST_COMPLETED, Future, wait

from jitpm_milp.exact.agenda import Agenda
from jitpm_milp.exact.crew import Crew
from jitpm_milp.exact.formulation import Findings
from jitpm_milp.exact.tasks import Task
from jitpm_milp.runtime.executor import WorkerLost
from jitpm_milp.runtime.progress import Notify
from jitpm_milp.runtime.stopping import Stop

_TICK_SECONDS = 0.1
_REMOTE_GRACE_SECONDS = 0.5


def sweep(agenda: Agenda, crew: Crew, stop: Stop, on_tick: Callable[[], None], say: Notify) -> None:
    """Only this thread touches the ledger, and so `on_tick` may read it."""
    running: dict[Future[Findings], Task] = {}

    def start(task: Task) -> None:
        try:
            running[crew.submit(task, stop)] = task
        except ConnectionError as error:
            go_on_here(task, error)

    def go_on_here(task: Task, error: Exception) -> None:
        if crew.is_remote:
            say(f"The cluster failed ({error}), so the run goes on here.")
            crew.come_home()
        start(task)

    def collect(seconds: float | None) -> None:
        for future in wait(running, seconds, FIRST_COMPLETED).done:
            task = running.pop(future)
            try:
                agenda.settle(task, future.result(), idle=len(running) + 1 < crew.slots)
            except (ConnectionError, WorkerLost) as error:
                go_on_here(task, error)

    try:
        while not stop() and not agenda.is_done:
            while len(running) < crew.slots and (task := agenda.next_task()) is not None:
                start(task)
            if not running:
                break
            collect(_TICK_SECONDS)
            on_tick()
    finally:
        stop.halt()
    # Threads hear the stop at once. A cluster knows the time limit, but not of Ctrl-C.
    grace = Stop(_REMOTE_GRACE_SECONDS)
    while running and not (crew.is_remote and grace()):
        collect(_TICK_SECONDS)
