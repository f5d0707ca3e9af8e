"""The kinds of work in a sweep. Each task is a value, so any worker anywhere can do it."""

import functools
import pickle
from typing import NamedTuple

from jitpm_milp.exact.formulation import EpsilonProblem, Findings, Formulation
from jitpm_milp.exact.makespan.bisection import MakespanBisection
from jitpm_milp.exact.makespan.by_pricing import MakespanPricing
from jitpm_milp.exact.network.formulation import NetworkFormulation
from jitpm_milp.exact.sweep.fix_and_optimise import WindowTask, fix_and_optimise
from jitpm_milp.problem.data.assumptions import applies
from jitpm_milp.problem.scaling.ticks import Plan, Ticks
from jitpm_milp.runtime.stopping import Stop, run_within, supervise
from jitpm_milp.strategy import Strategy


class MakespanTask(NamedTuple):
    """Narrow down the least makespan, which lies from `low` to `high`, for about `seconds`."""

    low: int
    high: int
    seconds: float


class SearchTask(NamedTuple):
    """Improve on `plans` with the default metaheuristic, for `seconds`."""

    latest_end: int
    plans: tuple[Plan, ...]
    seconds: float
    seed: int
    cheapest_only: bool = False


class AnnealingTask(NamedTuple):
    """Improve one `plan` by simulated annealing. The fields are as in `annealed_plans`."""

    plan: Plan
    moves: float
    seed: int


Proof = MakespanTask | EpsilonProblem


class LimitedProof(NamedTuple):
    """A `proof` that is stopped after `seconds`, also in the middle of a node.

    It runs in a thread of its own, and so with a new pricer: no later task meets a table that was
    left half filled.
    """

    proof: Proof
    seconds: float


Task = Proof | LimitedProof | SearchTask | AnnealingTask | WindowTask


class TaskRunner:
    """What a worker needs beside the task."""

    def __init__(self, ticks: Ticks, formulation: Formulation, strategy: Strategy) -> None:
        self.ticks = ticks
        self.formulation = formulation
        self._search = strategy.search
        self._network = strategy.network and NetworkFormulation(ticks, strategy.network)
        packs_bins = strategy.packing == "bins" and applies(MakespanBisection, ticks.rules)
        self._pricing = MakespanPricing(ticks) if strategy.packing and not packs_bins else None

    def run(self, task: Task, stop: Stop) -> Findings:
        """Do `task`, or as much of it as `stop` allows."""
        if isinstance(task, LimitedProof):
            return run_within(functools.partial(self.run, task.proof), task.seconds, stop)
        if isinstance(task, MakespanTask) and self._pricing:
            return self._pricing.narrow(*task, stop)
        if isinstance(task, MakespanTask):
            return MakespanBisection(self.ticks, task.low, task.high, stop).narrow(task.seconds)
        if isinstance(task, WindowTask):
            return Findings(fix_and_optimise(self.ticks, task, stop))
        if isinstance(task, AnnealingTask):
            from jitpm_milp.heuristic.seeding import annealed_plans

            return Findings(tuple(annealed_plans(self.ticks, stop, *task, self._search)))
        if isinstance(task, SearchTask):
            from jitpm_milp.heuristic.seeding import search_plans

            found = search_plans(
                self.ticks,
                stop,
                latest_end=task.latest_end,
                seconds=task.seconds,
                seed=task.seed,
                start=task.plans,
                cheapest_only=task.cheapest_only,
                parameters=self._search,
            )
            known = set(task.plans)
            return Findings(tuple(plan for plan in found if plan not in known))
        findings = self._network and self._network.solve(task, stop)
        return findings or self.formulation.solve(task, stop)


def run_remotely(runner: bytes, task: Task, seconds: float | None) -> Findings:
    """Do `task` in another process, which keeps the pickled `runner` and its warm starts."""
    stop = Stop(seconds)
    own: TaskRunner = _unpickled(runner)
    return supervise(lambda: own.run(task, stop), stop)


_unpickled = functools.lru_cache(maxsize=1)(pickle.loads)
