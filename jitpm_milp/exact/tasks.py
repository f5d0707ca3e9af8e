"""The kinds of work in a sweep. Each is a value, so any worker anywhere can do it."""

import functools
import pickle
from typing import NamedTuple

from jitpm_milp.exact.formulation import EpsilonProblem, Findings, Formulation
from jitpm_milp.exact.packing.shortest import Shortest
from jitpm_milp.exact.polish import Polish, polish
from jitpm_milp.problem.ticks import Plan, Ticks
from jitpm_milp.runtime.stopping import Stop, supervise


class Pack(NamedTuple):
    """Narrow down the least makespan, which lies from `low` to `high`."""

    low: int
    high: int
    seconds: float


class Search(NamedTuple):
    """Improve on `plans` with the default search."""

    latest_end: int
    plans: tuple[Plan, ...]
    seconds: float
    seed: int


Task = Pack | Search | Polish | EpsilonProblem


class Desk(NamedTuple):
    """What a worker needs beside the task."""

    ticks: Ticks
    formulation: Formulation

    def do(self, task: Task, stop: Stop) -> Findings:
        if isinstance(task, Pack):
            return Shortest(self.ticks, task.low, task.high, stop).narrow(task.seconds)
        if isinstance(task, Polish):
            return Findings(polish(self.ticks, task, stop))
        if isinstance(task, Search):
            from jitpm_milp.heuristic.seeding import search_plans

            latest_end, start, seconds, seed = task
            found = search_plans(
                self.ticks, stop, latest_end=latest_end, seconds=seconds, seed=seed, start=start
            )
            return Findings(tuple(found))
        return self.formulation.solve(task, stop)


def do_remotely(desk: bytes, task: Task, seconds: float | None) -> Findings:
    """`task` in another process, which keeps the pickled `desk` and what it learns."""
    stop = Stop(seconds)
    return supervise(lambda: _unpacked(desk).do(task, stop), stop)


@functools.lru_cache(maxsize=1)
def _unpacked(desk: bytes) -> Desk:
    return pickle.loads(desk)  # type: ignore[no-any-return]
