"""Noticing that the makespan and cost columns of a table of points have changed places."""

from dataclasses import replace
from fractions import Fraction

from jitpm_milp.problem.data.instance import Instance
from jitpm_milp.problem.numbers import exact
from jitpm_milp.problem.scaling.ticks import Ticks
from jitpm_milp.verdicts.claims import ClaimedFront
from jitpm_milp.verdicts.figures import Precisions
from jitpm_milp.verdicts.reference import ReferenceFront
from jitpm_milp.verdicts.schedule_check import ScheduleChecker

_SAMPLE = 1000
"""How many points are looked at. A swap holds for the whole table."""

_SAMPLE_OF_SCHEDULES = 12
"""The same for schedules, each of which takes longer and tells more."""


def swapped(front: ClaimedFront) -> ClaimedFront:
    """A copy of `front` in which each makespan and cost have changed places."""
    claims = [claim._replace(makespan=claim.cost, cost=claim.makespan) for claim in front.claims]
    return replace(front, claims=claims)


def looks_swapped(front: ClaimedFront, reference: ReferenceFront, instance: Instance) -> bool:
    """Whether a swap puts more points on the reference, or is needed to make most plausible."""
    if any(claim.entries is not None for claim in front.claims):
        sample = replace(front, claims=front.claims[:_SAMPLE_OF_SCHEDULES])
        as_it_is, other = (
            sum(ScheduleChecker(instance, own).check(claim).is_true for claim in own.claims)
            for own in (sample, swapped(sample))
        )
        return other > as_it_is
    work = sum(exact(job.processing_time) for job in instance.jobs)
    earliest = work / Fraction(len(instance.by_machine))
    if instance.rules:  # listing the periods up to the horizon can take long
        latest = 2 * max((makespan for makespan, _ in reference.front.points), default=work)
    else:
        ticks = Ticks.of(instance)
        latest = ticks.timeline.end(ticks.full_periods - 1) * ticks.time_unit

    def evidence(front: ClaimedFront) -> tuple[int, int]:
        """How many of the first points are the reference's, and how many are plausible at all."""
        precisions = Precisions.of(front, instance)
        found = plausible = 0
        for claim in front.claims[:_SAMPLE]:
            makespan, cost = precisions.snapped(claim)
            found += reference.front.matching(claim, precisions) is not None
            plausible += earliest <= makespan <= latest and not reference.bounds.rules_out(
                makespan, cost
            )
        return found, plausible

    found, plausible = evidence(front)
    found_swapped, plausible_swapped = evidence(swapped(front))
    if found != found_swapped:
        return found_swapped > found
    count = min(len(front.claims), _SAMPLE)
    # Nearly all must fit when swapped, and at most half as they stand.
    return count > 1 and plausible_swapped >= 0.9 * count and plausible <= count / 2
