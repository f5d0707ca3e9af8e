"""The main loop of the default search, which shares the budget among the kinds of step.

Each kind has a share, and the next step is of the kind with the least evaluations for its share.
No choice depends on the budget's limits or on the clock. So a run may stop anywhere, and a longer
run does all that a shorter one does.
"""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence

import numpy as np
from numpy.random import Generator

from metaheur.anneal.annealer import Annealer, AnnealingRun
from metaheur.anneal.construction import delayed_next_fit, dispatching_orders
from metaheur.anneal.parameters import SearchParameters
from metaheur.anneal.state import SearchState
from metaheur.anneal.steps import SearchSteps
from metaheur.budget import Budget, spend
from metaheur.shop import Records, Shop, horizon

Step = Callable[[int], None]

_OVERHEAD = 2
"""What a step costs in evaluations before it makes a move."""

_MOST_SPENT_ON_CONSTRUCTION = 10_000
"""Dispatching orders are split until so many evaluations are spent. Then annealing gains more."""

_MOST_RUNS, _PENALTY_GROWTH = 8, 2.5
"""`run_for_cap` gives up after so many runs, by when its penalty has grown some 200-fold."""

_HEAD_START = 40_000
"""Given schedules to go on from, runs are as long as if so many evaluations had gone before."""


def run(
    shop: Shop,
    budget: Budget,
    rng: Generator,
    parameters: SearchParameters,
    start: Sequence[Records] = (),
    cheapest_only: bool = False,
) -> Iterator[SearchState]:
    """Yield the state after each step, until the budget is spent or nothing can be better.

    `start` holds feasible schedules to go on from. Under rules the archive may stay empty, which
    does not mean that no schedule exists. With `cheapest_only`, all steps work on the schedule of
    least cost.
    """
    state = SearchState(shop, budget, rng, parameters)
    for schedule in start:
        state.insert(schedule)
    _construct(state)
    yield state
    steps = SearchSteps(state, cheapest_only)
    head_start = _HEAD_START * bool(start)
    growing = steps.deep, steps.cheapest, steps.sequence, steps.next_fit
    spent: Counter[Step] = Counter()
    while not budget.exhausted and (shares := _shares(state, steps)):
        step = min(shares, key=lambda step: (1 + spent[step]) / shares[step])
        before = budget.done
        if spend(budget.counter, _OVERHEAD):
            step(spent[step] + (head_start if step in growing else 0))
        spent[step] += budget.done - before
        yield state


def run_for_cap(
    moves: float,
    shop: Shop,
    budget: Budget,
    rng: Generator,
    parameters: SearchParameters,
    start: Sequence[Records],
) -> Iterator[SearchState]:
    """Like `run`, but it only anneals the schedule in `start`, capped at `latest_end`.

    The first run makes so many `moves` for each job. Where periods must be nearly full, it ends
    with a few of them overloaded. Shorter runs with ever higher penalties then make it fit, at far
    less cost than a packing that is made without regard to cost.
    """
    state = SearchState(shop, budget, rng, parameters)
    state.insert(*start)
    yield state
    annealer = Annealer(state)
    annealing = AnnealingRun(shop.latest_end, moves)
    for number in range(_MOST_RUNS):
        fits = annealer.anneal(annealing)
        yield state
        if fits or budget.exhausted:
            return
        weight = len(shop.jobs) / 10 * _PENALTY_GROWTH**number
        # A run starts no colder than it ends, so this one has a constant temperature.
        annealing = AnnealingRun(shop.latest_end, moves / 4, hot=0, cold=1, weight=weight)


def warm_up(shop: Shop, parameters: SearchParameters) -> None:
    """Compile or load the kernels that `parameters` need, by running them on the small `shop`."""
    state = SearchState(shop, Budget(), np.random.default_rng(1), parameters)
    _construct(state)
    state.budget.limit_to(state.budget.done)  # the kernels return at once
    steps = SearchSteps(state)
    if steps.sequencer:
        steps.sequencer.warm_up()
    if parameters.next_fit_share and shop.rules:
        steps.next_fit(0)
    if parameters.dynasearch_share and not shop.rules:
        steps.reorder(0)
    steps.deep(0)


def _construct(state: SearchState) -> None:
    """Cut the dispatching orders into periods: by split, or if that is too large, by next-fit."""
    orders = dispatching_orders(state.shop, state.parameters.orders_by_setup)
    for number, order in enumerate(orders):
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


def _shares(state: SearchState, steps: SearchSteps) -> dict[Step, float]:
    """The steps that can still gain anything, with their shares."""
    shop = state.shop
    parameters = state.parameters
    least = state.least_makespan
    shares: dict[Step, float] = {}
    is_short_enough = steps.cheapest_only and least <= shop.latest_end
    if steps.bound < least and steps.bound <= shop.latest_end and not is_short_enough:
        # The bound may be out of reach, so each failure takes from the share.
        shares[steps.pack] = (1 if steps.sequencer else 0.25) / (1 + steps.failed_packings / 4)
    # No cost is below 0 unless earliness is rewarded.
    has_free = state.archive.points[len(state.makespans) - 1, 1] == 0
    has_free = has_free and shop.jobs["alpha"].min() >= 0
    if least > shop.latest_end or (has_free and len(state.makespans) == 1):
        return shares
    if shop.rules:
        shares[steps.sequence] = parameters.sequence_share
        shares[steps.next_fit] = parameters.next_fit_share
    else:
        shares[steps.reorder] = parameters.dynasearch_share
    if horizon(shop) > 1 or (shop.rules and shop.rules.step):
        # Of steps that tie, the first listed goes first, and the shortest search needs this most.
        shares[steps.cheapest] = 0 if has_free else parameters.cheapest_share
        # Short runs find the many points of a wide front; only long ones lower a narrow one.
        shares[steps.deep] = 1
        shares[steps.quick] = min(2, 0.15 + len(state.makespans) / len(shop.jobs) / 3)
        shares[steps.window] = parameters.window_share
    return {step: share for step, share in shares.items() if share}
