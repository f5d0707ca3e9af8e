"""Classifies one point as optimal, dominated, unknown or faulty, and gives the reason."""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from jitpm_milp.problem.numbers import show
from jitpm_milp.verdicts.assessment import Verdict
from jitpm_milp.verdicts.claims import Claim
from jitpm_milp.verdicts.figures import Precisions, pair, shown
from jitpm_milp.verdicts.proofs import Pair
from jitpm_milp.verdicts.reference import ParetoSet, ReferenceFront
from jitpm_milp.verdicts.schedule_check import ScheduleCheck

_MOST_FAULTS = 10
"""How many faults of a schedule its reason names, since one slip may cause one for each job."""


class Classification(NamedTuple):
    """The verdict on a point, and its reason.

    `counts_as` is the point that enters the indicators; a faulty point has none. `rounded` says
    that rounding for printing was allowed for, and `refutes` that the point shows the reference to
    be wrong.
    """

    verdict: Verdict
    reason: str
    counts_as: Pair | None = None
    rounded: bool = False
    refutes: bool = False


class PointClassifier:
    """Classifies points against a reference.

    `reached` holds the figures of the front's own feasible schedules, which can dominate a point
    too.
    """

    def __init__(
        self, reference: ReferenceFront, reached: Sequence[Pair], precisions: Precisions
    ) -> None:
        self._reference = reference
        self._bounds = reference.bounds
        self._precisions = precisions
        self._reached = ParetoSet(reached)

    def on_schedule(self, checked: ScheduleCheck) -> Classification:
        """Classify a point that came with a schedule."""
        if checked.schedule is None:
            return Classification("infeasible", _joined(checked.broken))
        if checked.misstated:
            return Classification("misreported", _joined(checked.misstated))
        point = checked.schedule.exact_makespan, checked.schedule.exact_cost
        result = self._on_reached(point)
        # A partial reference says which of its points may be beaten, and its proofs have held.
        modest = self._reference.status == "partial"
        if result.verdict != "dominated" and not modest and (beaten := self._beaten_by(point)):
            custom = self._reference.custom
            reason = f"this feasible schedule beats the reference's point {pair(*beaten)}, " + (
                "but may break the constraints that were added to the reference's model"
                if custom
                else "so the reference is wrong: it is not the exact front"
            )
            result = Classification("unknown", reason, point, refutes=not custom)
        return _from_rounded(result, point) if checked.rounded else result

    def on_figures(self, claim: Claim) -> Classification:
        """Classify a point that is only a makespan and a cost."""
        makespan, cost = claim.figures
        precisions = self._precisions
        if match := self._reference.front.matching(claim, precisions):
            exact = precisions.makespan.is_exact(makespan, match[0])
            if exact and precisions.cost.is_exact(cost, match[1]):
                return self._on_reached(match)
            return _from_rounded(self._on_reached(match), match)
        point = precisions.snapped(claim)
        if result := self._dominated(point):
            return result
        # Only what stays impossible however the figures were rounded is called so.
        latest = Fraction(makespan) + precisions.makespan.margin(makespan)
        dearest = Fraction(cost) + precisions.cost.margin(cost)
        if self._bounds.rules_out(latest, dearest):
            return Classification("impossible", self._why_impossible(point[0]))
        if self._bounds.rules_out(*point) and (result := self._dominated((latest, dearest))):
            reason = (
                f"{result.reason}, if the figures are rounded; as they stand, none reaches them"
            )
            return result._replace(reason=reason, rounded=True)
        reason = "the reference is not proven here, and no schedule shows that it can be reached"
        return Classification("unknown", reason, point)

    def _on_reached(self, point: Pair) -> Classification:
        """Classify figures that some feasible schedule is known to have."""
        if result := self._dominated(point):
            return result
        if self._bounds.proves(*point):
            return Classification("optimal", "it is on the proven front", point)
        listed = point == self._reference.front.first_from(point[0])
        known = "it is a point of the reference" if listed else "nothing known beats it"
        refuted = self._reference.status == "refuted"
        why = "is wrong and proves nothing" if refuted else "is not proven here"
        return Classification("unknown", f"{known}, but the reference {why}", point)

    def _dominated(self, point: Pair) -> Classification | None:
        """The verdict `dominated`, if a known point dominates `point`."""
        sources = (("the reference's", self._reference.front), ("this front's own", self._reached))
        for whose, front in sources:
            if better := front.dominating(*point):
                reason = f"{whose} point {pair(*better)} dominates it"
                return Classification("dominated", reason, point)
        return None

    def _beaten_by(self, point: Pair) -> Pair | None:
        """A point of the reference that `point` dominates, if there is one."""
        other = self._reference.front.first_from(point[0])
        return other if other and other != point and other[1] >= point[1] else None

    def _why_impossible(self, makespan: Fraction) -> str:
        least = self._bounds.at(makespan)
        ending = f"ends by {shown(makespan)}"
        if self._bounds.rules_out_all(None):
            return "it is proven that the instance has no schedule"
        if least == math.inf:
            return f"it is proven that no schedule {ending}"
        return f"it is proven that no schedule that {ending} costs less than {show(least)}"


def _from_rounded(result: Classification, point: Pair) -> Classification:
    reason = f"{result.reason}; its figures are rounded from {pair(*point)}"
    return result._replace(reason=reason, rounded=True)


def _joined(faults: Sequence[str]) -> str:
    more = [f"and {len(faults) - _MOST_FAULTS:,} more"] if len(faults) > _MOST_FAULTS else []
    return "; ".join([*faults[:_MOST_FAULTS], *more])
