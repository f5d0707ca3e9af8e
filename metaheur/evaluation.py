"""The figures of a given schedule, period by period."""

import numpy as np

from metaheur.jit import Ints
from metaheur.lean import unless_rules
from metaheur.rules import timing
from metaheur.rules.arrays import clock_ends
from metaheur.shop import Records, Shop, job_cost


def ends_of(shop: Shop, schedule: Records) -> Ints:
    """For Python code: the time at which the job at each position ends."""
    lengths = shop.jobs["length"][schedule["job"]]
    if shop.rules:
        return np.asarray(clock_ends(shop.rules, schedule["start"] + lengths))
    periods = schedule["period"]
    work = np.cumsum(lengths)
    loads = work - (work - lengths)[periods.searchsorted(periods)]
    return np.asarray(shop.timeline.starts[periods] + loads)


@unless_rules(timing.run_period)
def run_period(shop: Shop, schedule: Records, first: int, index: int) -> tuple[int, int, int, bool]:
    """Evaluate the jobs of period `index`: those of `schedule` from position `first`, if any.

    Returns the position after them, their cost, the end of the last (0 if there is none), and
    whether they break a rule.
    """
    stop = first
    end = shop.timeline.starts[index]
    cost = 0
    while stop < len(schedule) and schedule[stop].period == index:
        end += shop.jobs[schedule[stop].job].length
        cost += job_cost(shop.jobs[schedule[stop].job], end)
        stop += 1
    overloaded = end - shop.timeline.starts[index] > shop.timeline.lengths[index]
    return stop, cost, end if stop > first else 0, overloaded


@unless_rules(timing.first_row, inline=True)
def first_row(shop: Shop, schedule: Records, first: int, index: int) -> int:
    """The row of set-up times with which period `index` starts, after the `first` jobs."""
    return 0
