"""Noticing that the makespan and cost columns of a table of points have changed places."""

from dataclasses import replace

from jitpm_milp.problem.ticks import Ticks
from jitpm_milp.verdicts.claims import Front
from jitpm_milp.verdicts.figures import Columns
from jitpm_milp.verdicts.reference import Reference, snapped

_SAMPLE = 1000


def swapped(front: Front) -> Front:
    claims = [claim._replace(makespan=claim.cost, cost=claim.makespan) for claim in front.claims]
    return replace(front, claims=claims)


def looks_swapped(front: Front, reference: Reference, ticks: Ticks) -> bool:
    """More points are the reference's when swapped, or only then are most of them plausible."""
    if any(claim.entries is not None for claim in front.claims):
        return False
    found, plausible = _evidence(front, reference, ticks)
    found_swapped, plausible_swapped = _evidence(swapped(front), reference, ticks)
    if found != found_swapped:
        return found_swapped > found
    count = min(len(front.claims), _SAMPLE)
    return count > 1 and plausible_swapped >= 0.9 * count and plausible <= count / 2


def _evidence(front: Front, reference: Reference, ticks: Ticks) -> tuple[int, int]:
    columns, found, plausible = Columns.of(front, ticks), 0, 0
    work, latest = sum(ticks.lengths), ticks.end_of(ticks.full_periods)
    for claim in front.claims[:_SAMPLE]:
        makespan, cost = snapped(claim, columns)
        found += reference.front.matching(claim.makespan or 0, claim.cost or 0, columns) is not None
        possible = not reference.floor.rules_out(makespan, cost)
        plausible += possible and work <= makespan / ticks.time_unit <= latest
    return found, plausible
