"""What the sweep asks of a formulation. All times and costs are in ticks."""

import math
from typing import NamedTuple, Protocol

from jitpm_milp.problem.ticks import Plan
from jitpm_milp.runtime.stopping import Stop

NOTHING = math.inf
"""The cost of a `Bound` by whose makespan no schedule ends at all."""


class Bound(NamedTuple):
    """A proven fact: no schedule that ends from `since` to `makespan` costs less than `cost`."""

    makespan: int
    cost: int | float
    since: int = 0


class Findings(NamedTuple):
    """Schedules found and facts proven, also by a solve that was cut short.

    A `notice` says why the formulation gave up although it had time.
    """

    plans: tuple[Plan, ...] = ()
    bounds: tuple[Bound, ...] = ()
    notice: str | None = None


class Question(NamedTuple):
    """What is the least cost of a schedule that ends by `epsilon`?

    `ceiling` is the cost of the best such schedule known, so only cheaper ones are of interest.
    With `shortest`, schedules have been tying on cost: if one costs `ceiling` and none less, the
    least makespan at that cost is wanted, with a bound one tick below it.

    A formulation that can settle a range of makespans at once may use the rest. Only makespans
    from `since` are open. `ceilings` holds (makespan, cost) steps, falling in cost: from that
    makespan on, only cheaper schedules are of interest. `plans` are good schedules nearby.
    `attempt` counts earlier tries, so that each can work harder than the last.
    """

    epsilon: int
    ceiling: int | float = NOTHING
    shortest: bool = False
    since: int = 0
    ceilings: tuple[tuple[int, int | float], ...] = ()
    plans: tuple[Plan, ...] = ()
    attempt: int = 0


class Formulation(Protocol):
    def answer(self, question: Question, stop: Stop) -> Findings:
        """Findings that settle `question`, or what was found by the time of `stop`."""
        ...
