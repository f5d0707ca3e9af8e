"""The verdict on one point, and its reason."""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from jitpm_milp.verdicts.assessment import Verdict
from jitpm_milp.verdicts.claims import Claim
from jitpm_milp.verdicts.figures import Columns, pair, shown
from jitpm_milp.verdicts.inspection import Inspection
from jitpm_milp.verdicts.proofs import Pair
from jitpm_milp.verdicts.reference import Reference, Staircase, snapped

_MOST_FAULTS = 10


class Ruling(NamedTuple):
    """`counts_as` is the point that enters the indicators; a faulty one has none."""

    verdict: Verdict
    reason: str
    counts_as: Pair | None = None
    rounded: bool = False
    refutes: bool = False


class Judge:
    """`reached` are the figures of the front's own feasible schedules, which are evidence too."""

    def __init__(self, reference: Reference, reached: Sequence[Pair], columns: Columns) -> None:
        self._reference, self._floor, self._columns = reference, reference.floor, columns
        self._reached = Staircase(reached)

    def on_schedule(self, inspection: Inspection) -> Ruling:
        if inspection.schedule is None:
            return Ruling("infeasible", _joined(inspection.broken))
        if inspection.misstated:
            return Ruling("misreported", _joined(inspection.misstated))
        point = inspection.schedule.exact_makespan, inspection.schedule.exact_cost
        ruling = self._on_reached(point)
        if ruling.verdict != "dominated" and (beaten := self._beaten_by(point)):
            reason = (
                f"this feasible schedule beats the reference's point {pair(*beaten)}, "
                "so the reference is wrong: it is not the exact front"
            )
            ruling = Ruling("unknown", reason, point, refutes=True)
        return _from_rounded(ruling, point) if inspection.rounded else ruling

    def on_figures(self, claim: Claim) -> Ruling:
        makespan, cost, columns = claim.makespan or 0, claim.cost or 0, self._columns
        if match := self._reference.front.matching(makespan, cost, columns):
            exact = columns.makespan.is_exact(makespan, match[0])
            if exact and columns.cost.is_exact(cost, match[1]):
                return self._on_reached(match)
            return _from_rounded(self._on_reached(match), match)
        point = snapped(claim, columns)
        if ruling := self._dominated(point, point):
            return ruling
        # Only what stays impossible however the figures were rounded is called so.
        latest = Fraction(makespan) + columns.makespan.margin(makespan)
        dearest = Fraction(cost) + columns.cost.margin(cost)
        if self._floor.rules_out(latest, dearest):
            return Ruling("impossible", self._why_impossible(point[0]))
        if self._floor.rules_out(*point) and (ruling := self._dominated((latest, dearest), point)):
            reason = (
                f"{ruling.reason}, if the figures are rounded; as they stand, none reaches them"
            )
            return ruling._replace(reason=reason, counts_as=(latest, dearest), rounded=True)
        reason = "the reference is not proven here, and no schedule shows that it can be reached"
        return Ruling("unknown", reason, point)

    def _on_reached(self, point: Pair) -> Ruling:
        if ruling := self._dominated(point, point):
            return ruling
        if self._floor.proves(*point):
            return Ruling("optimal", "it is on the proven front", point)
        listed = point == self._reference.front.first_from(point[0])
        known = "it is a point of the reference" if listed else "nothing known beats it"
        if self._reference.status == "refuted":
            return Ruling(
                "unknown", f"{known}, but the reference is wrong and proves nothing", point
            )
        return Ruling("unknown", f"{known}, but the reference is not proven here", point)

    def _dominated(self, point: Pair, counts_as: Pair) -> Ruling | None:
        sources = (("the reference's", self._reference.front), ("this front's own", self._reached))
        for whose, front in sources:
            if better := front.beating(*point):
                return Ruling("dominated", f"{whose} point {pair(*better)} dominates it", counts_as)
        return None

    def _beaten_by(self, point: Pair) -> Pair | None:
        other = self._reference.front.first_from(point[0])
        return other if other and other != point and other[1] >= point[1] else None

    def _why_impossible(self, makespan: Fraction) -> str:
        least = self._floor.at(makespan)
        if least == math.inf:
            return f"it is proven that no schedule ends by {shown(makespan)}"
        return (
            f"it is proven that no schedule that ends by {shown(makespan)} "
            f"costs less than {shown(Fraction(least))}"
        )


def _from_rounded(ruling: Ruling, point: Pair) -> Ruling:
    reason = f"{ruling.reason}; its figures are rounded from {pair(*point)}"
    return ruling._replace(reason=reason, rounded=True)


def _joined(faults: Sequence[str]) -> str:
    more = [f"and {len(faults) - _MOST_FAULTS:,} more"] if len(faults) > _MOST_FAULTS else []
    return "; ".join([*faults[:_MOST_FAULTS], *more])
