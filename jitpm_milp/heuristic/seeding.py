"""The default search, as the exact solver's source of good schedules."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from types import SimpleNamespace

import numpy as np

from jitpm_milp.heuristic.algorithms import until_stopped
from jitpm_milp.heuristic.arrays import plans_of, sample_shop, schedule_of, shop_of
from jitpm_milp.problem.scaling.ticks import Plan, Ticks
from jitpm_milp.runtime.stopping import Stop, run_within
from metaheur.anneal import strategy
from metaheur.anneal.state import SearchState
from metaheur.budget import Budget, default_evaluations


def warm_up(ticks: Ticks | None = None) -> None:
    """Compile or load the kernels that `search_plans` needs for `ticks`, or the paper's model."""
    strategy.warm_up(sample_shop(bool(ticks and shop_of(ticks, ticks.horizon).rules)))


def search_plans(
    ticks: Ticks,
    stop: Stop,
    *,
    latest_end: int,
    evaluations: int | None = None,
    seconds: float | None = None,
    seed: int = 1,
    start: Iterable[Plan] = (),
    cheapest_only: bool = False,
) -> list[Plan]:
    """Non-dominated plans that end by `latest_end`, rising in makespan.

    The search goes on from the feasible plans `start`, until `stop` or either limit. Even when
    stopped from the outset it tries one plan. Finding none does not mean that there is none.
    With `cheapest_only`, all its work goes to the plan of least cost.
    """
    if evaluations is None and seconds is None:
        evaluations = default_evaluations(ticks.jobs)
    method = partial(strategy.run, cheapest_only=cheapest_only)
    return _run(method, ticks, stop, latest_end, evaluations, seconds, seed, list(start))


def annealed_plans(ticks: Ticks, stop: Stop, plan: Plan, moves: float, seed: int) -> list[Plan]:
    """Non-dominated plans that end no later than `plan`, from annealing it with `moves` a job."""
    makespan, _ = ticks.objectives(plan)
    return _run(
        partial(strategy.run_for_cap, moves), ticks, stop, makespan, None, None, seed, [plan]
    )


def _run(
    method: Callable[..., Iterator[SearchState]],
    ticks: Ticks,
    stop: Stop,
    latest_end: int,
    evaluations: int | None,
    seconds: float | None,
    seed: int,
    plans: list[Plan],
) -> list[Plan]:
    def search(own: Stop) -> list[Plan]:
        shop = shop_of(ticks, latest_end, max((plan.periods[-1] for plan in plans), default=0))
        known = [schedule_of(shop, plan) for plan in plans]
        budget = Budget(None if evaluations is None else max(1, evaluations), seconds, own.flag)
        steps = method(shop, budget, np.random.default_rng(seed), SimpleNamespace(start=known))
        last = deque(until_stopped(steps), 1)
        return [plan for state in last for plan in plans_of(shop, state.front())]

    return run_within(search, seconds, stop)
