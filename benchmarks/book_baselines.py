"""What a plan for an order book should beat: a planner's sort, and a plain annealer.

Both keep one sequence, open a period when the next job does not fit, and never wait. They share no
code with the search, and `Schedule` checks and scores what they find.
"""

import math
import time
from typing import NamedTuple

import numba
import numpy as np

from jitpm_milp import Instance
from jitpm_milp.problem.scaling.ticks import Plan, Ticks

REACH = 25
"""A move spans at most so many places."""
COOLING = 200
PERIOD, LOAD, FAMILY, COST = range(4)


class Book(NamedTuple):
    """`clock[origins[period] + load]` is a time.

    A period starts with the last row of `setups`, unless it `keeps_setup` from the one before. The
    first starts with `initial_row`.
    """

    jobs: np.ndarray
    setups: np.ndarray
    origins: np.ndarray
    clock: np.ndarray
    keeps_setup: np.ndarray
    initial_row: int

    @classmethod
    def of(cls, ticks: Ticks) -> "Book":
        if unknown := ticks.rules & {"deadline", "fixed_start", "initial_job_count"}:
            raise ValueError(f"the baselines cannot honour {', '.join(sorted(unknown))}")
        line = ticks.timeline
        times = [
            np.concatenate([[line.start(p)], *(np.arange(a, b) + 1 for a, b in line.stretches(p))])
            for p in range(ticks.periods)
        ]
        keeps = np.zeros(len(times) + 1, bool)
        keeps[: len(ticks.resets)] = ticks.resets < np.arange(len(ticks.resets))
        origins = np.cumsum([0, *map(len, times)])
        jobs = np.array([*ticks.paper_fields, ticks.release_dates, ticks.deadlines, ticks.families])
        clock = np.concatenate(times)
        return cls(jobs.T.copy(), np.array(ticks.setups), origins, clock, keeps, ticks.initial_row)


@numba.njit
def _time(book, order, opens, states, first, cutoff):
    """Fill `states[first + 1:]`, and return the cost; infinity once that passes `cutoff`."""
    period, load, family, cost = states[first]
    for position in range(first, len(order)):
        length, due, alpha, beta, release, _, next_family = book.jobs[order[position]]
        is_full = opens[order[position]]
        while True:
            if is_full:
                period, load = period + 1, 0
                family = family if book.keeps_setup[period] else len(book.setups) - 1
            if period == len(book.origins) - 1:
                return np.inf
            low, high = book.origins[period], book.origins[period + 1]
            start = load + book.setups[family, next_family]
            if low + start < high and book.clock[low + start] < release:
                start = np.searchsorted(book.clock[low:high], release, "right") - 1
            is_full = low + start + length >= high
            if not is_full:
                break
        load, family = start + length, next_family
        late = book.clock[low + load] - due
        cost += beta * late if late > 0 else -alpha * late
        if cost > cutoff:
            return np.inf
        state = states[position + 1]
        state[PERIOD], state[LOAD], state[FAMILY], state[COST] = period, load, family, cost
    return cost


@numba.njit
def _anneal(book, order, opens, states, best, temperature, moves, rng):
    """Move a block, swap two jobs, or send one to the next period. `best` keeps the best met."""
    count, trial, tried = len(order), order.copy(), states.copy()
    for _ in range(moves):
        first, kind = rng.integers(0, count), rng.random()
        stop = min(count, first + 2 + rng.integers(0, REACH))
        if kind < 0.02:
            opens[order[first]] ^= 1
        elif kind < 0.35:
            trial[first], trial[stop - 1] = order[stop - 1], order[first]
        else:
            size = 1 + rng.integers(0, min(6, stop - first))
            shift = size if rng.random() < 0.5 else stop - first - size
            for place in range(stop - first):
                trial[first + place] = order[first + (place + shift) % (stop - first)]
        cutoff = states[count, COST] + temperature * rng.exponential()
        tried[first] = states[first]
        if _time(book, trial, opens, tried, first, cutoff) <= cutoff:
            order[first:stop] = trial[first:stop]
            states[first:] = tried[first:]
            if states[count, COST] < best[2, 0]:
                best[0], best[1], best[2] = order, states[1:, PERIOD], states[count, COST]
        else:
            trial[first:stop] = order[first:stop]
            opens[order[first]] ^= kind < 0.02


def _states(book: Book, order: np.ndarray) -> np.ndarray | None:
    states = np.zeros((len(order) + 1, 4), np.int64)
    states[0, FAMILY] = book.initial_row
    cost = _time(book, order, np.zeros_like(order), states, 0, np.inf)
    return states if cost < math.inf else None


def _cost(instance: Instance, order: np.ndarray, periods: np.ndarray) -> float:
    return float(Plan(tuple(order.tolist()), tuple(periods.tolist())).on(instance).cost)


def grouped_cost(instance: Instance) -> float:
    """Sort by due date, and run each family together within so many due dates: the best of all."""
    ticks = Ticks.of(instance)
    book, days = Book.of(ticks), np.unique(ticks.due_dates, return_inverse=True)[1]
    names = np.unique([job.family for job in instance.jobs], return_inverse=True)[1]
    orders = [np.lexsort((days, names, days // width)) for width in (1, 2, 3, 5, 10, 20, 50)]
    timed = [(order, _states(book, order)) for order in orders]
    return min(_cost(instance, o, states[1:, PERIOD]) for o, states in timed if states is not None)


def annealed_cost(instance: Instance, seconds: float, seed: int) -> float:
    """One run on one core. The temperature falls from the mean cost of a job to a 200th of it."""
    book, rng = Book.of(Ticks.of(instance)), np.random.default_rng(seed)
    order = np.argsort(book.jobs[:, 1], kind="stable")
    states, opens = _states(book, order), np.zeros_like(order)
    best = np.array([order, states[1:, PERIOD], 0 * order + states[-1, COST]])
    _anneal(book, order, opens, states, best, 0.0, 1, rng)
    started = time.monotonic()
    while (done := (time.monotonic() - started) / seconds) < 1:
        temperature = best[2, 0] / len(order) / COOLING**done
        _anneal(book, order, opens, states, best, temperature, 2000, rng)
    return _cost(instance, best[0], best[1])
