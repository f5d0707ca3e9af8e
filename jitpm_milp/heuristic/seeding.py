"""The default search, as the exact solver's source of good schedules.

Each function takes the search's `parameters`, which by default are those that suit its `ticks`.
"""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from functools import partial

import numpy as np

from jitpm_milp.heuristic.algorithms import until_stopped
from jitpm_milp.heuristic.arrays import plans_of, sample_shop, schedule_of, shop_of
from jitpm_milp.problem.scaling.ticks import Plan, Ticks
from jitpm_milp.runtime.stopping import Stop, run_within
from jitpm_milp.strategy import search_parameters
from metaheur.anneal import loop
from metaheur.anneal.parameters import SearchParameters
from metaheur.anneal.state import SearchState
from metaheur.budget import Budget


def warm_up(ticks: Ticks, latest_end: int, parameters: SearchParameters | None = None) -> None:
    """Compile or load the kernels that `search_plans` needs for `ticks` and `latest_end`."""
    is_plant = bool(ticks.machines)
    shop = sample_shop(is_plant or bool(shop_of(ticks, latest_end).rules), is_plant)
    loop.warm_up(shop, parameters or search_parameters(ticks))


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
    parameters: SearchParameters | None = None,
) -> list[Plan]:
    """Non-dominated plans that end by `latest_end`, rising in makespan.

    The search goes on from the feasible plans `start`, until `stop` or either limit. Even when
    stopped from the outset it tries one plan. Finding none does not mean that there is none.
    With `cheapest_only`, all its work goes to the plan of least cost.
    """
    parameters = parameters or search_parameters(ticks)
    if evaluations is None and seconds is None:
        evaluations = parameters.evaluations
    method = partial(loop.run, parameters=parameters, cheapest_only=cheapest_only)
    return _run(method, ticks, stop, latest_end, evaluations, seconds, seed, list(start))


def annealed_plans(
    ticks: Ticks,
    stop: Stop,
    plan: Plan,
    moves: float,
    seed: int,
    parameters: SearchParameters | None = None,
) -> list[Plan]:
    """Non-dominated plans that end no later than `plan`, from annealing it with `moves` a job."""
    makespan, _ = ticks.objectives(plan)
    method = partial(loop.run_for_cap, moves, parameters=parameters or search_parameters(ticks))
    return _run(method, ticks, stop, makespan, None, None, seed, [plan])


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
        steps = method(shop, budget, np.random.default_rng(seed), start=known)
        last = deque(until_stopped(steps), 1)
        return [plan for state in last for plan in plans_of(shop, state.front())]

    return run_within(search, seconds, stop)
