"""The figures of a given schedule, period by period."""

from metaheur.lean import unless_rules
from metaheur.rules import timing
from metaheur.shop import Records, Shop, job_cost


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
