"""The main loop of the default search, which shares the budget among the kinds of step.

Each kind has a share, and the next step is of the kind with the least evaluations for its share.
No choice depends on the budget's limits or on the clock. So a run may stop anywhere, and a longer
run does all that a shorter one does.
"""

from collections import Counter
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from numpy.random import Generator

from metaheur.anneal.annealer import Annealer, AnnealingRun
from metaheur.anneal.construction import delayed_next_fit, dispatching_orders, jobs_per_period
from metaheur.anneal.sequencer import Sequencer
from metaheur.anneal.state import SearchState
from metaheur.anneal.steps import CROWDED, WINDOW_JOBS, SearchSteps
from metaheur.budget import Budget, spend
from metaheur.shop import Shop, horizon

Step = Callable[[int], None]

_OVERHEAD = 2
"""What a step costs in evaluations before it makes a move."""

_MOST_SPENT_ON_CONSTRUCTION = 10_000
"""Dispatching orders are split until so many evaluations are spent. Then annealing gains more."""

_MOST_RUNS, _PENALTY_GROWTH = 8, 2.5

_HEAD_START = 40_000
"""Given schedules to go on from, runs are as long as if so many evaluations had gone before."""


def run(
    shop: Shop, budget: Budget, rng: Generator, parameters: Any = None, cheapest_only: bool = False
) -> Iterator[SearchState]:
    """Yield the state after each step, until the budget is spent or nothing can be better.

    `parameters.start`, if there is one, holds feasible schedules to go on from. Under rules the
    archive may stay empty, which does not mean that no schedule exists. With `cheapest_only`, all
    steps work on the schedule of least cost.
    """
    state, start = SearchState(shop, budget, rng), getattr(parameters, "start", ())
    for schedule in start:
        state.insert(schedule)
    _construct(state)
    yield state
    steps, crowd, head_start = (
        SearchSteps(state, cheapest_only),
        jobs_per_period(shop),
        _HEAD_START * bool(start),
    )
    spent: Counter[Step] = Counter()
    while not budget.exhausted and (shares := _shares(state, steps, crowd)):
        step, before = min(shares, key=lambda step: (1 + spent[step]) / shares[step]), budget.done
        if spend(budget.counter, _OVERHEAD):
            step(spent[step] + (head_start if step in (steps.deep, steps.sequence) else 0))
        spent[step] += budget.done - before
        yield state


def run_for_cap(
    moves: float, shop: Shop, budget: Budget, rng: Generator, parameters: Any
) -> Iterator[SearchState]:
    """Like `run`, but it only anneals the schedule in `parameters.start`, capped at `latest_end`.

    The first run makes so many `moves` for each job. Where periods must be nearly full, it ends
    with a few of them overloaded. Shorter runs with ever higher penalties then make it fit, at far
    less cost than a packing that is made without regard to cost.
    """
    state = SearchState(shop, budget, rng)
    state.insert(*parameters.start)
    yield state
    annealer, annealing = Annealer(state), AnnealingRun(shop.latest_end, moves)
    for number in range(_MOST_RUNS):
        fits = annealer.anneal(annealing)
        yield state
        if fits or budget.exhausted:
            return
        weight = len(shop.jobs) / 10 * _PENALTY_GROWTH**number
        # A run starts no colder than it ends, so this one has a constant temperature.
        annealing = AnnealingRun(shop.latest_end, moves / 4, hot=0, cold=1, weight=weight)


def warm_up(shop: Shop) -> None:
    """Compile or load every kernel, by running it on the small `shop` of several periods."""
    state = SearchState(shop, Budget(), np.random.default_rng(1))
    _construct(state)
    state.budget.limit_to(state.budget.done)  # the kernels return at once
    if shop.rules:
        Sequencer(state).warm_up()
    else:
        state.resequence(0, 1)
    Annealer(state).anneal(AnnealingRun(shop.latest_end, 1))
    state.recombine(shop.latest_end)


def _construct(state: SearchState) -> None:
    """Cut the dispatching orders into periods: by split, or if that is too large, by next-fit."""
    for number, order in enumerate(dispatching_orders(state.shop)):
        if not spend(state.budget.counter, 1):
            return
        for share in (0,) if number else (0, 1):
            state.insert(delayed_next_fit(state.shop, order, share))
        longest = int(state.makespans[-1]) if len(state.makespans) else state.shop.latest_end
        has_choices = horizon(state.shop) > 1 or state.shop.rules
        may_split = has_choices and state.budget.done < _MOST_SPENT_ON_CONSTRUCTION
        if may_split and not state.split(longest) and not number:
            for percent in range(60, 100, 5):
                state.insert(delayed_next_fit(state.shop, order, percent / 100))


def _shares(state: SearchState, steps: SearchSteps, crowd: float) -> dict[Step, float]:
    """The steps that can still gain anything, with their shares. `crowd` is the jobs a period."""
    shop, least, cost = state.shop, state.least_makespan, state.archive.points[0, 1]
    shares: dict[Step, float] = {}
    # Under rules, moves between two long periods are so slow that one sequence gains far more.
    is_one_sequence = shop.rules is not None and (crowd > CROWDED or horizon(shop) == 1)
    is_short_enough = steps.cheapest_only and least <= shop.latest_end
    if steps.bound < least and steps.bound <= shop.latest_end and not is_short_enough:
        shares[steps.pack] = (1 if is_one_sequence else 0.25) / (1 + steps.failed_packings / 4)
    # No cost is below 0 unless earliness is rewarded.
    if least > shop.latest_end or (cost == 0 and shop.jobs["alpha"].min() >= 0):
        return shares
    if is_one_sequence:
        shares[steps.sequence] = 8
    elif crowd > CROWDED or horizon(shop) == 1:
        shares[steps.sequence] = min(4, (crowd / 25) ** 2)
    if horizon(shop) > 1 or (shop.rules and shop.rules.step):
        # Short runs find the many points of a wide front; only long ones lower a narrow one.
        shares[steps.deep] = 1
        shares[steps.quick] = min(2, 0.15 + len(state.makespans) / len(shop.jobs) / 3)
        if len(shop.jobs) > 1.5 * WINDOW_JOBS:
            shares[steps.window] = 0.12
    return shares
