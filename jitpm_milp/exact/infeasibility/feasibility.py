"""Whether an instance has any schedule, asked of the pattern solver within a time limit."""

import contextlib
import math
import time
from collections.abc import Callable
from dataclasses import replace
from typing import Literal

from jitpm_milp.exact.formulation import Findings
from jitpm_milp.exact.infeasibility.overload import first_overload
from jitpm_milp.exact.infeasibility.relaxation import FeasibilityProblem, starting_afresh, with_jobs
from jitpm_milp.exact.makespan.first_bounds import first_plans
from jitpm_milp.exact.preparation import PreparedProblem, prepare
from jitpm_milp.exact.sweep.front_bounds import FrontBounds
from jitpm_milp.exact.sweep.loop import sweep
from jitpm_milp.exact.sweep.results import result_of
from jitpm_milp.exact.sweep.scheduler import TaskScheduler
from jitpm_milp.exact.sweep.targets import WholeFront
from jitpm_milp.exact.sweep.tasks import TaskRunner
from jitpm_milp.exact.sweep.workers import open_pool
from jitpm_milp.exact.warmup import warm_up
from jitpm_milp.problem.answers.result import Result
from jitpm_milp.problem.answers.schedule import Schedule
from jitpm_milp.problem.errors import InputError
from jitpm_milp.problem.misfits.finding import misfits
from jitpm_milp.runtime.compilation import compiling_in_background
from jitpm_milp.runtime.stopping import Stop, supervise
from metaheur.jit import KernelStopped

Answer = Schedule | Literal["infeasible", "unknown"]
FeasibilityTest = Callable[[FeasibilityProblem], Answer]


class SolverTest:
    """A `FeasibilityTest` that solves for up to `seconds` in all, and a tenth of that at a time.

    Every answer is unknown from the `deadline` on, which is on the clock of `time.monotonic`, and
    after Ctrl-C, which sets `interrupted`.
    """

    def __init__(self, seconds: float, deadline: float = math.inf) -> None:
        self._seconds_left = seconds
        self._seconds_each = seconds / 10
        self._deadline = deadline
        self.interrupted = False

    def __call__(self, problem: FeasibilityProblem) -> Answer:
        if self.is_over():
            return "unknown"
        if misfits(problem.instance) or first_overload(*problem):
            return "infeasible"
        # The jobs with deadlines mostly decide the matter, and the others can follow them.
        deadlines = problem.instance.by_machine[0].whole.deadlines
        urgent = [at for at, deadline in enumerate(deadlines) if deadline is not None]
        if problem.max_makespan is None and 0 < len(urgent) < len(deadlines):
            first = self._solved(with_jobs(starting_afresh(problem), urgent), None)
            return self._solved(problem, first) if isinstance(first, Schedule) else first
        return self._solved(problem, None)

    def is_over(self) -> bool:
        """Whether every answer is unknown from now on."""
        return self.interrupted or self._allowance() <= 0

    def _solved(self, problem: FeasibilityProblem, first: Schedule | None) -> Answer:
        """Ask the solver, which first tries the jobs of `first` in their order, then the rest."""
        if self.is_over():
            return "unknown"
        started = time.monotonic()
        instance, limit = problem
        try:
            prepared = prepare(instance, "pattern", None, "full", limit, None)
            self._seconds_left -= time.monotonic() - started
            with compiling_in_background(stop := Stop(self._allowance()), None):
                result = supervise(lambda: _until_first_schedule(prepared, first, stop), stop)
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


def _until_first_schedule(prepared: PreparedProblem, first: Schedule | None, stop: Stop) -> Result:
    """The result of a sweep that ends as soon as it has a schedule."""
    front = FrontBounds(prepared.work.instance, prepared.work.ticks, prepared.latest_end)
    tasks = TaskScheduler(prepared, WholeFront(front), stop)
    # The greedy rule takes the jobs by due date, and these due dates cost nothing.
    dates = list(front.ticks.deadlines)
    for row in first or ():
        dates[prepared.instance.index_of[row.job]] = front.ticks.time_floor(row.start)
    if front.ticks.rules:
        front.enter(Findings(first_plans(replace(front.ticks, due_dates=tuple(dates)))))

    def halt_if_found() -> None:
        if front.schedules:
            stop.halt()

    halt_if_found()
    if not (stop() or front.is_closed):
        with contextlib.suppress(KernelStopped):
            warm_up(prepared)
    with open_pool(
        TaskRunner(front.ticks, prepared.formulation, prepared.strategy), 1, None
    ) as pool:
        sweep(tasks, pool, stop, halt_if_found, lambda _: None)
    return result_of(prepared, front, front.points)
