"""What is known so far: checked schedules above the true front, and proven bounds under it."""

import math
from collections.abc import Iterable
from functools import cached_property

from jitpm_milp.exact.formulation import INFEASIBLE_COST, Bound, Findings
from jitpm_milp.exact.staircase import FOREVER, Gap, Level, Staircase
from jitpm_milp.problem.instance import Instance
from jitpm_milp.problem.schedule import Schedule
from jitpm_milp.problem.ticks import Plan, Ticks

CONTRADICTION = (
    "A checked schedule beat a bound that the solver had called proven. "
    "All proofs of this run are withdrawn; please report the instance."
)


class Ledger:
    """Figures are in ticks, and nothing after `latest_end` counts.

    Attributes
    ----------
    upper
        The least cost known of a schedule that ends by each makespan.
    lower
        No schedule that ends at exactly this makespan costs less.
    """

    def __init__(self, instance: Instance, ticks: Ticks, latest_end: int) -> None:
        self.instance, self.ticks, self.latest_end = instance, ticks, latest_end
        self.upper, self.lower = Staircase(), Staircase(-math.inf)
        self.notices: dict[str, None] = {}
        self.schedules: dict[int, Schedule] = {}
        self.ties = 0
        self.lower.raise_to(0, ticks.least_loads[1] - 1, INFEASIBLE_COST)

    @property
    def is_sound(self) -> bool:
        return CONTRADICTION not in self.notices

    @property
    def points(self) -> list[tuple[int, int]]:
        """(makespan, cost) of the best schedules known, rising in makespan."""
        pieces = self.upper.pieces(0, self.latest_end)
        return [(first, int(cost)) for first, _, cost in pieces if cost < INFEASIBLE_COST]

    @cached_property
    def corner(self) -> tuple[int, Level]:
        """Roughly where hypervolume is measured from, for weighing gaps."""
        if not (points := self.points):
            return self.latest_end, math.inf
        *_, (last_step, _, bottom) = self.floor().pieces(0, self.latest_end)
        (left, top), right = points[0], max(points[-1][0], last_step)
        return right + (right - left) // 10 + 1, top + (top - bottom) / 10 + 1

    def enter(self, findings: Findings) -> None:
        for plan in findings.plans:
            self._enter_schedule(plan.on(self.instance))
        for bound in findings.bounds:
            self._enter_bound(bound)
        if findings.plans:
            self.schedules = {makespan: self.schedules[makespan] for makespan, _ in self.points}
        vars(self).pop("corner", None)
        if findings.notice:
            self.notices[findings.notice] = None

    def plans(self, makespans: Iterable[int]) -> tuple[Plan, ...]:
        return tuple(Plan.of(self.schedules[makespan]) for makespan in makespans)

    def gaps(self, goal: Staircase, first: int, last: int) -> list[Gap]:
        """Where a schedule might end that is cheaper than `goal`."""
        gaps = self.lower.gaps(goal, first, last)
        trimmed = (gap._replace(first=self.ticks.next_end(gap.first)) for gap in gaps)
        return [gap for gap in trimmed if gap.first <= gap.last]

    def floor(self) -> Staircase:
        """No schedule that ends by a makespan costs less than this."""
        if not self.is_sound:
            return Staircase(-math.inf)
        open_anywhere = self.gaps(Staircase(), 0, self.latest_end)
        return Staircase.under((gap.first, gap.low) for gap in open_anywhere)

    def facts(self) -> tuple[Bound, ...]:
        pieces = self.lower.pieces(0, self.latest_end) if self.is_sound else ()
        return tuple(Bound(last, low, first) for first, last, low in pieces if low > -math.inf)

    def _enter_schedule(self, schedule: Schedule) -> None:
        makespan = int(schedule.exact_makespan / self.ticks.time_unit)
        cost = int(schedule.exact_cost / self.ticks.cost_unit)
        if cost < self.lower.at(makespan):
            self.notices[CONTRADICTION] = None
        if makespan <= self.latest_end and cost < self.upper.at(makespan):
            *_, (_, _, displaced) = (
                piece for piece in self.upper.pieces(makespan, self.latest_end) if piece[2] >= cost
            )
            self.ties += displaced == cost
            self.upper.lower_to(makespan, FOREVER, cost)
            self.schedules[makespan] = schedule

    def _enter_bound(self, bound: Bound) -> None:
        last = min(bound.makespan, self.latest_end)
        self.lower.raise_to(bound.since, last, bound.cost)
        for first, _, cost in self.upper.pieces(bound.since, last):
            if cost < bound.cost and (first == 0 or self.upper.at(first - 1) > cost):
                self.notices[CONTRADICTION] = None


def is_proven(floor: Staircase, makespan: int, cost: Level) -> bool:
    """Nothing that ends by `makespan` costs less, and nothing that ends sooner costs as little."""
    return floor.at(makespan) >= cost and floor.at(makespan - 1) > cost
