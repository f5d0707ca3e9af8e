"""The front that others are held against: what it reaches, and what it proves."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction

from jitpm_milp.problem.errors import raise_faults
from jitpm_milp.problem.instance import Instance
from jitpm_milp.problem.ticks import Ticks
from jitpm_milp.runtime.progress import Notify
from jitpm_milp.verdicts.claims import Claim, Front, Value
from jitpm_milp.verdicts.figures import Columns, Precision, pair
from jitpm_milp.verdicts.inspection import Inspector
from jitpm_milp.verdicts.proofs import Floor, Pair, stated_bounds


class Staircase:
    """The points that none of the others beats, rising in makespan."""

    def __init__(self, points: Iterable[Pair]) -> None:
        self.points: list[Pair] = []
        for point in sorted(points):
            if not self.points or point[1] < self.points[-1][1]:
                self.points.append(point)
        self._makespans = [makespan for makespan, _ in self.points]

    def beating(self, makespan: Fraction, cost: Fraction) -> Pair | None:
        """The cheapest point that dominates these figures."""
        count = bisect_right(self._makespans, makespan)
        best = self.points[count - 1] if count else None
        return best if best and best[1] <= cost and best != (makespan, cost) else None

    def first_from(self, makespan: Fraction) -> Pair | None:
        index = bisect_left(self._makespans, makespan)
        return self.points[index] if index < len(self.points) else None

    def matching(self, makespan: Value, cost: Value, columns: Columns) -> Pair | None:
        """The nearest point that could have been printed with these figures."""
        middle, margin = Fraction(makespan), columns.makespan.margin(makespan)
        first = bisect_left(self._makespans, middle - margin)
        near = self.points[first : bisect_right(self._makespans, middle + margin)]
        fitting = (point for point in near if columns.cost.fits(cost, point[1]))
        return min(
            fitting, key=lambda p: (abs(p[1] - Fraction(cost)), abs(p[0] - middle)), default=None
        )


@dataclass(frozen=True)
class Reference:
    """`status` says how far it is proven: `complete`, `partial`, `unproven` or `refuted`."""

    front: Staircase
    floor: Floor
    status: str

    @classmethod
    def of(
        cls, front: Front, instance: Instance, reached: Sequence[Pair], notify: Notify
    ) -> "Reference":
        """`reached` are the figures of checked schedules, which no true proof rules out."""
        ticks = Ticks.of(instance)
        columns = Columns.of(front, ticks)
        points = _points(front, instance, columns)
        steps, floor = Staircase(points), Floor(ticks, stated_bounds(front, points, ticks))
        if floor and (cause := _why_unusable(front, columns)):
            notify(f"{front.name}: its proofs are not used, since {cause}")
            floor = Floor(ticks)
        if not floor:
            # A rounded point must neither dominate the schedule that it stands for nor lose to it.
            own = Staircase(reached)
            meant = (_meant(claim, own, columns) for claim in front.claims)
            points = [match or point for match, point in zip(meant, points, strict=True)]
            return cls(Staircase(points), floor, "unproven")
        if witness := next((p for p in (*reached, *points) if floor.rules_out(*p)), None):
            notify(
                f"The reference is wrong: it claims a proof that rules out {pair(*witness)}, "
                "which is reached. None of its proofs is used."
            )
            return cls(steps, Floor(ticks), "refuted")
        return cls(steps, floor, "complete" if front.status == "complete" else "partial")


def _why_unusable(front: Front, columns: Columns) -> str | None:
    if front.custom:
        return "it is the front of a model with added constraints"
    bare = [claim for claim in front.claims if claim.entries is None]
    figures = [(claim.makespan or 0, columns.makespan) for claim in bare]
    figures += [(claim.cost or 0, columns.cost) for claim in bare]
    if any(_snapped(value, column) % column.unit for value, column in figures):
        return "its figures are rounded, or belong to another instance"
    if any(column.noise(value) >= column.unit / 2 for value, column in figures):
        return "the instance has more digits than its figures; give a result with schedules"
    return None


def _meant(claim: Claim, reached: Staircase, columns: Columns) -> Pair | None:
    bare = claim.entries is None
    return reached.matching(claim.makespan or 0, claim.cost or 0, columns) if bare else None


def _points(front: Front, instance: Instance, columns: Columns) -> list[Pair]:
    inspector, points, faults = Inspector(instance, columns), list[Pair](), list[str]()
    for number, claim in enumerate(front.claims, 1):
        if claim.entries is None:
            points.append(snapped(claim, columns))
            continue
        schedule, broken, misstated, _ = inspector.inspect(claim)
        place = f"{front.name}: point {claim.label or number} of the reference is faulty"
        faults += [f"{place}: {fault}" for fault in (*broken, *misstated)]
        points += [(schedule.exact_makespan, schedule.exact_cost)] if schedule else []
    raise_faults(faults)
    return points


def snapped(claim: Claim, columns: Columns) -> Pair:
    """A claim's bare figures, without floating-point noise."""
    return _snapped(claim.makespan or 0, columns.makespan), _snapped(claim.cost or 0, columns.cost)


def _snapped(value: Value, column: Precision) -> Fraction:
    nearest = round(Fraction(value) / column.unit) * column.unit
    return nearest if column.is_exact(value, nearest) else Fraction(value)
