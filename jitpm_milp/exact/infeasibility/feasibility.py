"""Whether an instance has any schedule, asked of the pattern solver within a time limit."""

import math
import time
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from typing import Literal, NamedTuple

from jitpm_milp.exact.preparation import PreparedProblem, prepare
from jitpm_milp.exact.sweep.front_bounds import FrontBounds
from jitpm_milp.exact.sweep.loop import sweep
from jitpm_milp.exact.sweep.results import result_of
from jitpm_milp.exact.sweep.scheduler import TaskScheduler
from jitpm_milp.exact.sweep.targets import WholeFront
from jitpm_milp.exact.sweep.tasks import TaskRunner
from jitpm_milp.exact.sweep.workers import open_pool
from jitpm_milp.exact.warmup import warm_up
from jitpm_milp.problem.errors import InputError
from jitpm_milp.problem.instance import Instance
from jitpm_milp.problem.result import Result
from jitpm_milp.problem.schedule import Schedule
from jitpm_milp.runtime.stopping import Stop, supervise


class FeasibilityProblem(NamedTuple):
    """Is there a schedule of `instance` that ends by `max_makespan`, or for None, at all?"""

    instance: Instance
    max_makespan: Fraction | None = None


Answer = Schedule | Literal["infeasible", "unknown"]
FeasibilityTest = Callable[[FeasibilityProblem], Answer]


def without_costs(instance: Instance) -> Instance:
    """A copy with the same orders and periods allowed, in which every schedule costs nothing.

    Waiting goes too, since a job that starts as early as it can breaks no rule that a later start
    would keep.
    """
    free = {"due_date": 0, "earliness_weight": 0, "tardiness_weight": 0}
    jobs = [replace(job, **free) for job in instance.jobs]  # type: ignore[arg-type]
    return replace(instance, jobs=jobs, wait_step=None)


class SolverTest:
    """A `FeasibilityTest` that solves for up to `seconds` in all, and a fifth of that at a time.

    Every answer is unknown from the `deadline` on, which is on the clock of `time.monotonic`, and
    after Ctrl-C, which sets `interrupted`.
    """

    def __init__(self, seconds: float, deadline: float = math.inf) -> None:
        self._seconds_left, self._seconds_each, self._deadline = seconds, seconds / 5, deadline
        self.interrupted = False

    def __call__(self, problem: FeasibilityProblem) -> Answer:
        if self.interrupted or self._allowance() <= 0:
            return "unknown"
        started, (instance, limit) = time.monotonic(), problem
        try:
            prepared = prepare(instance, "pattern", None, "full", limit, None)
            self._seconds_left -= time.monotonic() - started
            warm_up(prepared, None)
            stop = Stop(self._allowance())
            result = supervise(lambda: _until_first_schedule(prepared, stop), stop)
        except InputError:  # a changed instance may pass one of the solver's limits
            return "unknown"
        except KeyboardInterrupt:
            self.interrupted = True
            return "unknown"
        self._seconds_left -= stop.elapsed
        self.interrupted = stop.interrupted
        if result.points:
            return result.points[0].schedule
        return "infeasible" if result.status == "infeasible" else "unknown"

    def _allowance(self) -> float:
        return min(self._seconds_each, self._seconds_left, self._deadline - time.monotonic())


def _until_first_schedule(prepared: PreparedProblem, stop: Stop) -> Result:
    """The result of a sweep that ends as soon as it has a schedule."""
    front = FrontBounds(prepared.work.instance, prepared.work.ticks, prepared.latest_end)
    tasks = TaskScheduler(prepared, target := WholeFront(front), stop)

    def halt_if_found() -> None:
        if front.schedules:
            stop.halt()

    halt_if_found()
    with open_pool(TaskRunner(front.ticks, prepared.formulation), 1, None) as pool:
        sweep(tasks, pool, stop, halt_if_found, lambda _: None)
    return result_of(prepared, front, target.chosen())
