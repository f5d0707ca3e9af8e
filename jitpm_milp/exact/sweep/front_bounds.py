"""What is known of the front: checked schedules above it, and proven bounds under it."""

import math
from collections.abc import Iterable
from functools import cache, cached_property

from jitpm_milp.exact.formulation import INFEASIBLE_COST, Bound, Findings
from jitpm_milp.exact.staircase import FOREVER, Gap, Level, Staircase
from jitpm_milp.problem.answers.schedule import Schedule
from jitpm_milp.problem.data.instance import Instance
from jitpm_milp.problem.scaling.ticks import Plan, Ticks

CONTRADICTION = (
    "A checked schedule beat a bound that the solver had called proven. "
    "All proofs of this run are withdrawn; please report the instance."
)


class FrontBounds:
    """Upper and lower bounds on the cost at each makespan up to `latest_end`, all in ticks.

    Attributes
    ----------
    upper
        The least cost known of a schedule that ends by each makespan.
    lower
        No point of the true front with exactly this makespan costs less. Where jobs run back to
        back, no schedule with this makespan does. So under the shop rules, schedules are checked
        only against `floor`.
    schedules
        The schedules at the steps of `upper`, by makespan.
    ties
        How often a schedule has displaced a later one of the same cost.
    """

    def __init__(self, instance: Instance, ticks: Ticks, latest_end: int) -> None:
        self.instance, self.ticks, self.latest_end = instance, ticks, latest_end
        self.upper, self.lower = Staircase(), Staircase(-math.inf)
        self.notices: dict[str, None] = {}
        self.schedules: dict[int, Schedule] = {}
        self.ties, self._bounds_all = 0, ticks.is_back_to_back
        self._next_end = cache(ticks.next_end)
        self.lower.raise_to(0, ticks.least_loads[1] - 1, INFEASIBLE_COST)

    @property
    def is_sound(self) -> bool:
        """False once a schedule has beaten a bound."""
        return CONTRADICTION not in self.notices

    @cached_property
    def is_closed(self) -> bool:
        """Whether the bounds meet at every makespan."""
        return not self.gaps(self.upper, 1, self.latest_end)

    @property
    def points(self) -> list[tuple[int, int]]:
        """(makespan, cost) of the best schedules known, rising in makespan."""
        pieces = self.upper.pieces(0, self.latest_end)
        return [(first, int(cost)) for first, _, cost in pieces if cost < INFEASIBLE_COST]

    @cached_property
    def corner(self) -> tuple[int, Level]:
        """Roughly the reference point of the hypervolume, for weighing gaps against each other."""
        if not (points := self.points):
            return self.latest_end, math.inf
        *_, (last_step, _, bottom) = self.floor().pieces(0, self.latest_end)
        (left, top), right = points[0], max(points[-1][0], last_step)
        return right + (right - left) // 10 + 1, top + (top - bottom) / 10 + 1

    def enter(self, findings: Findings) -> None:
        """Check and score each plan on the instance, and record it and each bound."""
        for plan in findings.plans:
            self._enter_schedule(plan.on(self.instance))
        for bound in findings.bounds:
            self._enter_bound(bound)
        if findings.plans:
            self.schedules = {makespan: self.schedules[makespan] for makespan, _ in self.points}
        if not self._bounds_all:
            floor = self.floor()
            if any(cost < floor.at(makespan) for makespan, cost in self.points):
                self.notices[CONTRADICTION] = None
        for outdated in ("corner", "is_closed"):
            vars(self).pop(outdated, None)
        if findings.notice:
            self.notices[findings.notice] = None

    def plans(self, makespans: Iterable[int]) -> tuple[Plan, ...]:
        """The best schedules known with these makespans."""
        return tuple(Plan.of(self.schedules[makespan]) for makespan in makespans)

    def gaps(self, upper_bounds: Staircase, first: int, last: int) -> list[Gap]:
        """Where, from makespan `first` to `last`, a schedule under `upper_bounds` might end."""
        gaps = self.lower.gaps(upper_bounds, first, last)
        return [
            Gap(end, last, low, high)
            for first, last, low, high in gaps
            if (end := self._next_end(first)) <= last
        ]

    def floor(self) -> Staircase:
        """No schedule that ends by a makespan costs less than this."""
        if not self.is_sound:
            return Staircase(-math.inf)
        open_anywhere = self.gaps(Staircase(), 0, self.latest_end)
        return Staircase.under((gap.first, gap.low) for gap in open_anywhere)

    def proven_bounds(self) -> tuple[Bound, ...]:
        """`lower` as bounds that `enter` would take."""
        pieces = self.lower.pieces(0, self.latest_end) if self.is_sound else ()
        return tuple(Bound(last, low, first) for first, last, low in pieces if low > -math.inf)

    def _enter_schedule(self, schedule: Schedule) -> None:
        makespan = int(schedule.exact_makespan / self.ticks.time_unit)
        cost = int(schedule.exact_cost / self.ticks.cost_unit)
        if self._bounds_all and cost < self.lower.at(makespan):
            self.notices[CONTRADICTION] = None
        if makespan <= self.latest_end and cost < self.upper.at(makespan):
            self.ties += any(c == cost for _, _, c in self.upper.pieces(makespan, self.latest_end))
            self.upper.lower_to(makespan, FOREVER, cost)
            self.schedules[makespan] = schedule

    def _enter_bound(self, bound: Bound) -> None:
        last = min(bound.makespan, self.latest_end)
        self.lower.raise_to(bound.since, last, bound.cost)
        for first, _, cost in self.upper.pieces(bound.since, last):
            if (
                self._bounds_all
                and cost < bound.cost
                and (first == 0 or self.upper.at(first - 1) > cost)
            ):
                self.notices[CONTRADICTION] = None


def is_proven(floor: Staircase, makespan: int, cost: Level) -> bool:
    """Nothing that ends by `makespan` costs less, and nothing that ends sooner costs as little."""
    return floor.at(makespan) >= cost and floor.at(makespan - 1) > cost
