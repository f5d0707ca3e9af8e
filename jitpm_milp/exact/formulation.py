"""What the epsilon-constraint sweep asks of a formulation. All times and costs are in ticks."""

import math
from fractions import Fraction
from typing import NamedTuple, Protocol

from jitpm_milp.problem.scaling.ticks import Plan
from jitpm_milp.runtime.stopping import Stop

INFEASIBLE_COST = math.inf
"""The cost of a `Bound` on a range of makespans in which no schedule ends."""


class Bound(NamedTuple):
    """A proven fact: no point of the front from `since` to `makespan` costs less than `cost`.

    If `since` is 0, it follows that no schedule at all that ends by `makespan` costs less.
    """

    makespan: int
    cost: int | float
    since: int = 0


class Findings(NamedTuple):
    """The schedules found and the bounds proven by one task, also by one that was cut short.

    A `notice` says why the formulation gave up although it had time.
    """

    plans: tuple[Plan, ...] = ()
    bounds: tuple[Bound, ...] = ()
    notice: str | None = None


class EpsilonProblem(NamedTuple):
    """Minimise the cost subject to a makespan of at most `epsilon`.

    Attributes
    ----------
    epsilon
        The largest makespan allowed.
    upper_bound
        The cost of the best such schedule known. Only cheaper ones are of interest.
    shortest
        Set when schedules have been tying on cost. If one costs `upper_bound` and none less, the
        least makespan at that cost is wanted, with a bound one tick below it.
    since
        Smaller makespans are not asked about. This and the fields below serve a formulation that
        solves a range of makespans at once.
    upper_bounds
        Steps of (makespan, cost), falling in cost: from that makespan on, only cheaper schedules
        are of interest.
    plans
        Good schedules that end near the range, as a warm start.
    attempt
        The number of earlier tries at this range, so that each can take longer than the last.
    gap
        The tolerance. `upper_bounds` already allow for it, and a schedule that is found lowers them
        to what is `tolerated` of its cost.
    """

    epsilon: int
    upper_bound: int | float = INFEASIBLE_COST
    shortest: bool = False
    since: int = 0
    upper_bounds: tuple[tuple[int, int | float], ...] = ()
    plans: tuple[Plan, ...] = ()
    attempt: int = 0
    gap: Fraction = Fraction(0)


class Formulation(Protocol):
    """A model of the problem that the sweep can use: `pattern` or `position`."""

    def solve(self, problem: EpsilonProblem, stop: Stop) -> Findings:
        """Return findings that settle `problem`, or what was found by the time of `stop`."""
        ...
