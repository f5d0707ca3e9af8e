"""The main loop of the default search, which shares the budget among the kinds of step.

Each kind has a share, and the next step is of the kind with the least evaluations for its share.
No choice depends on the budget's limits or on the clock. So a run may stop anywhere, and a longer
run does all that a shorter one does.
"""

from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np
from numpy.random import Generator

from metaheur.anneal.annealer import Annealer, AnnealingRun
from metaheur.anneal.caps import Step
from metaheur.anneal.cooling import BATCH
from metaheur.anneal.parameters import SearchParameters
from metaheur.anneal.state import SearchState
from metaheur.anneal.steps import SearchSteps
from metaheur.budget import Budget, spend
from metaheur.plant.state import PlantState
from metaheur.plant.steps import PlantSteps
from metaheur.shop import Plant, Records, Shop

_OVERHEAD = 2
"""What a step costs in evaluations before it makes a move."""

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
    state = _new_state(shop, budget, rng, parameters)
    for schedule in start:
        state.insert(schedule)
    state.construct()
    yield state
    steps = (
        PlantSteps(state, cheapest_only)
        if isinstance(state, PlantState)
        else SearchSteps(state, cheapest_only)
    )
    head_start = _HEAD_START * bool(start)
    spent: Counter[Step] = Counter()
    while not budget.exhausted and (shares := steps.shares()):
        step = min(shares, key=lambda step: (1 + spent[step]) / shares[step])
        before = budget.done
        if spend(budget.counter, _OVERHEAD):
            step(spent[step] + (head_start if step in steps.growing else 0))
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
    state = _new_state(shop, budget, rng, parameters)
    state.insert(*start)
    yield state
    if isinstance(state, PlantState):
        PlantSteps(state).anneal(shop.latest_end, moves * len(shop.jobs) / BATCH)
        yield state
        return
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
    state = _new_state(shop, Budget(), np.random.default_rng(1), parameters)
    state.construct()
    state.budget.limit_to(state.budget.done)  # the kernels return at once
    if isinstance(state, PlantState):
        PlantSteps(state).deep(0)
        return
    steps = SearchSteps(state)
    if steps.sequencer:
        steps.sequencer.warm_up()
    if parameters.next_fit_share and shop.rules:
        steps.next_fit(0)
    if parameters.dynasearch_share and not shop.rules:
        steps.reorder(0)
    steps.deep(0)


def _new_state(
    shop: Shop, budget: Budget, rng: Generator, parameters: SearchParameters
) -> SearchState:
    if isinstance(shop, Plant):
        return PlantState(shop, budget, rng, parameters)
    return SearchState(shop, budget, rng, parameters)
