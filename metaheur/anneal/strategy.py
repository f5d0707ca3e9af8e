"""Shares the budget among the tactics.

Nothing here looks at the budget's limits or at the clock. So a run may stop anywhere, and a longer
run does all that a shorter one does.
"""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence

import numpy as np
from numpy.random import Generator

from metaheur.anneal.furnace import Furnace, Run
from metaheur.anneal.starts import first_orders, jobs_a_period, paced_fit
from metaheur.anneal.tactics import WINDOW_JOBS, Tactics
from metaheur.anneal.workshop import Workshop
from metaheur.budget import Budget, spend
from metaheur.shop import Indices, Shop, horizon, job_table

Step = Callable[[int], None]

_SETTING_UP = 2
"""What a step costs in evaluations before it makes a move."""

_HEAD_START = 40_000
"""Given schedules to go on from, runs are as long as if so many evaluations had gone before."""


def usual_evaluations(jobs: int) -> int:
    """The budget where none is given: well under a second for 10 jobs, some ten for 80 and more."""
    return min(400_000, 10_000 + 60 * jobs * jobs)


def anneal(
    shop: Shop, budget: Budget, rng: Generator, start: Sequence[tuple[Indices, Indices]] = ()
) -> Iterator[Workshop]:
    """Yield after each step, until the budget is spent or nothing can be better.

    `start` holds the orders and periods of feasible schedules to go on from.
    """
    work = Workshop(shop, budget, rng)
    for order, periods in start:
        work.enter(order, periods)
    _begin(work)
    yield work
    tactics, head_start = Tactics(work), _HEAD_START if start else 0
    floored = shop.jobs["early"].min() >= 0
    spent: Counter[Step] = Counter()
    crowd = jobs_a_period(shop)
    while not budget.exhausted and (shares := _shares(work, tactics, crowd, floored)):
        step, before = min(shares, key=lambda step: (1 + spent[step]) / shares[step]), budget.done
        if spend(budget.meter, _SETTING_UP):
            step(spent[step] + (head_start if step == tactics.deep else 0))
        spent[step] += budget.done - before
        yield work


def warm_up() -> None:
    """Compile or load every kernel."""
    shop = Shop(job_table([1, 2], [2, 9], [1, 1], [1, 1]), 3, 4, 2, 11)
    work = Workshop(shop, Budget(), np.random.default_rng(1))
    _begin(work)
    work.resequence(0, 1)
    Furnace(work).anneal(Run(11, 1))
    work.spread(11)


def _begin(work: Workshop) -> None:
    """Cut a few plain orders into periods: by split, or where that is too large, at set paces."""
    for number, order in enumerate(first_orders(work.shop)):
        if not spend(work.budget.meter, 1):
            return
        for pace in (0,) if number else (0, 1):
            work.enter(order, paced_fit(work.shop, order, pace))
        if horizon(work.shop) > 1 and not work.recut(int(work.makespans[-1])) and not number:
            for percent in range(60, 100, 5):
                work.enter(order, paced_fit(work.shop, order, percent / 100))


def _shares(work: Workshop, tactics: Tactics, crowd: float, floored: bool) -> dict[Step, float]:
    """The steps that can still gain anything. `floored` says that no cost is below 0."""
    shop, (least, cost, _) = work.shop, work.archive.points[0].tolist()
    shares: dict[Step, float] = {}
    if tactics.bound < least and tactics.bound <= shop.latest_end:
        shares[tactics.pack] = 0.25 / (1 + tactics.failed_packings / 4)
    if least > shop.latest_end or (floored and cost == 0):
        return shares
    if crowd > 8 or horizon(shop) == 1:
        shares[tactics.sequence] = min(4, (crowd / 25) ** 2)
    if horizon(shop) > 1:
        # Short runs find the many points of a wide front; only long ones lower a narrow one.
        shares[tactics.deep] = 1
        shares[tactics.quick] = min(2, 0.15 + len(work.makespans) / len(shop.jobs) / 3)
        if len(shop.jobs) > 1.5 * WINDOW_JOBS:
            shares[tactics.window] = 0.12
    return shares
