"""The default search, as the exact solver's source of good schedules."""

from collections import deque
from collections.abc import Iterable

import numpy as np

from jitpm_milp.heuristic.arrays import plans_of, shop_of
from jitpm_milp.problem.ticks import Plan, Ticks
from jitpm_milp.runtime.stopping import Stop, supervise
from metaheur.anneal.strategy import anneal, usual_evaluations, warm_up
from metaheur.budget import Budget

__all__ = ["search_plans", "warm_up"]


def search_plans(
    ticks: Ticks,
    stop: Stop,
    *,
    latest_end: int,
    evaluations: int | None = None,
    seconds: float | None = None,
    seed: int = 1,
    start: Iterable[Plan] = (),
) -> list[Plan]:
    """Non-dominated plans that end by `latest_end`, rising in makespan.

    The search goes on from the feasible plans `start`, until `stop` or either limit. Even when
    stopped from the outset it makes one plan.
    """
    if evaluations is None and seconds is None:
        evaluations = usual_evaluations(ticks.jobs)
    own = Stop(0 if stop() else seconds)
    own()
    known = [(np.array(order, np.int32), np.array(periods, np.int32)) for order, periods in start]
    budget = Budget(None if evaluations is None else max(1, evaluations), seconds, own.flag)
    steps = anneal(shop_of(ticks, max(0, latest_end)), budget, np.random.default_rng(seed), known)
    (last,) = supervise(lambda: deque(steps, 1), own, lambda: own.halt() if stop() else None)
    if own.interrupted:
        stop.interrupt()
    return list(plans_of(last.front()))
