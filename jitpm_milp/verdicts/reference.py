"""The reference front: the points that it reaches, and the bounds that it proves."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction

from jitpm_milp.problem.data.instance import Instance
from jitpm_milp.problem.errors import raise_faults
from jitpm_milp.problem.scaling.ticks import TickUnits
from jitpm_milp.runtime.progress import Notify
from jitpm_milp.verdicts.claims import Claim, ClaimedFront
from jitpm_milp.verdicts.figures import Precisions, pair
from jitpm_milp.verdicts.proofs import Pair, ProvenBounds, stated_bounds
from jitpm_milp.verdicts.schedule_check import ScheduleChecker


class ParetoSet:
    """The non-dominated ones among some exact points, as `points`, rising in makespan."""

    def __init__(self, points: Iterable[Pair]) -> None:
        self.points: list[Pair] = []
        for point in sorted(points):
            if not self.points or point[1] < self.points[-1][1]:
                self.points.append(point)
        self._makespans = [makespan for makespan, _ in self.points]

    def dominating(self, makespan: Fraction, cost: Fraction) -> Pair | None:
        """The cheapest point that dominates these figures."""
        count = bisect_right(self._makespans, makespan)
        best = self.points[count - 1] if count else None
        return best if best and best[1] <= cost and best != (makespan, cost) else None

    def first_from(self, makespan: Fraction) -> Pair | None:
        """The first point whose makespan is `makespan` or more."""
        index = bisect_left(self._makespans, makespan)
        return self.points[index] if index < len(self.points) else None

    def matching(self, claim: Claim, precisions: Precisions) -> Pair | None:
        """The nearest point that could have been printed with the figures of `claim`."""
        makespan, cost = claim.figures
        middle = Fraction(makespan)
        margin = precisions.makespan.margin(makespan)
        first = bisect_left(self._makespans, middle - margin)
        near = self.points[first : bisect_right(self._makespans, middle + margin)]
        fitting = (point for point in near if precisions.cost.fits(cost, point[1]))
        return min(
            fitting, key=lambda p: (abs(p[1] - Fraction(cost)), abs(p[0] - middle)), default=None
        )


@dataclass(frozen=True)
class ReferenceFront:
    """A reference's points and the bounds that may be relied on.

    `status` says how far it is proven: `complete`, `partial`, `unproven` or `refuted`. It is
    `custom` if it is the front of a model with added constraints, which other schedules may break.
    """

    front: ParetoSet
    bounds: ProvenBounds
    status: str
    custom: bool = False

    @classmethod
    def of(
        cls, front: ClaimedFront, instance: Instance, reached: Sequence[Pair], notify: Notify
    ) -> "ReferenceFront":
        """Check the schedules of `front`, and keep its proofs unless they are in doubt.

        `reached` holds the figures of feasible schedules, which no true proof rules out.
        """
        units = TickUnits.of(instance)
        checker = ScheduleChecker(instance, front)
        points = _points(front, checker)
        precisions = checker.precisions
        steps = ParetoSet(points)
        bounds = ProvenBounds(units, stated_bounds(front, points, units))
        if bounds and (cause := _why_unusable(front, precisions)):
            notify(f"{front.name}: its proofs are not used, since {cause}")
            bounds = ProvenBounds(units)
        if not bounds:
            # A rounded point must neither dominate the schedule that it stands for nor lose to it.
            own = ParetoSet(reached)
            for at, claim in enumerate(front.claims):
                if claim.entries is None:
                    points[at] = own.matching(claim, precisions) or points[at]
            return cls(ParetoSet(points), bounds, "unproven", front.custom)
        if witness := next((p for p in (*reached, *points) if bounds.rules_out(*p)), None):
            notify(
                f"The reference is wrong: it claims a proof that rules out {pair(*witness)}, "
                "which is reached. None of its proofs is used."
            )
            return cls(steps, ProvenBounds(units), "refuted")
        if front.status is None and (proven := sum(claim.proven for claim in front.claims)):
            notify(
                f"{front.name}: {proven:,} of its {len(points):,} points are taken as proven, as "
                "it says. But a list of points cannot say that none is missing, so what falls "
                "between them is unknown; the result.json of a complete run proves that too."
            )
        whole = front.status == ("complete" if points else "infeasible")
        return cls(steps, bounds, "complete" if whole else "partial")


def _why_unusable(front: ClaimedFront, precisions: Precisions) -> str | None:
    """Why the proofs of `front` say nothing certain of this instance, if that is so."""
    if front.custom:
        return "it is the front of a model with added constraints"
    bare = (claim.figures for claim in front.claims if claim.entries is None)
    figures = [both for point in bare for both in zip(point, precisions[:2], strict=True)]
    if any(column.snapped(value) % column.unit for value, column in figures):
        return "its figures are rounded, or belong to another instance"
    if any(column.noise(value) >= column.unit / 2 for value, column in figures):
        return "the instance has more digits than its figures; give a result with schedules"
    return None


def _points(front: ClaimedFront, checker: ScheduleChecker) -> list[Pair]:
    """The exact figures of each point. A faulty schedule in a reference is an `InputError`."""
    points = list[Pair]()
    faults = list[str]()
    for number, claim in enumerate(front.claims, 1):
        if claim.entries is None:
            points.append(checker.precisions.snapped(claim))
            continue
        schedule, broken, misstated, _ = checker.explained(claim)
        place = f"{front.name}: point {claim.label or number} of the reference is faulty"
        faults += [f"{place}: {fault}" for fault in (*broken, *misstated)]
        points += [(schedule.exact_makespan, schedule.exact_cost)] if schedule else []
    raise_faults(faults)
    return points
