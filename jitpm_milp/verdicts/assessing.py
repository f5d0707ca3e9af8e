"""From a front and a reference to the verdicts and indicators."""

from collections.abc import Iterator, Sequence
from fractions import Fraction

import numpy as np

from jitpm_milp.problem.instance import Instance
from jitpm_milp.problem.result import Step
from jitpm_milp.problem.ticks import Ticks
from jitpm_milp.runtime.progress import Notify
from jitpm_milp.verdicts.assessment import Assessment, CheckedPoint
from jitpm_milp.verdicts.claims import Claim, Front
from jitpm_milp.verdicts.figures import Columns
from jitpm_milp.verdicts.inspection import Inspection, Inspector
from jitpm_milp.verdicts.judge import Judge, Ruling
from jitpm_milp.verdicts.proofs import Pair
from jitpm_milp.verdicts.reference import Reference, Staircase
from jitpm_milp.verdicts.swapping import looks_swapped, swapped
from metaheur.indicators import indicators

_SWAPPED = "the makespan and cost columns seem to be swapped"


def assess(instance: Instance, front: Front, standard: Front, notify: Notify) -> Assessment:
    """Judge `front` against the reference `standard`."""
    ticks = Ticks.of(instance)
    inspector = Inspector(instance, Columns.of(front, ticks))
    inspections = [None if c.entries is None else inspector.inspect(c) for c in front.claims]
    schedules = [found.schedule for found in inspections if found and found.schedule]
    reached = [(schedule.exact_makespan, schedule.exact_cost) for schedule in schedules]
    reference = Reference.of(standard, instance, reached, notify)
    if (mixed_up := looks_swapped(front, reference, ticks)) and front.headless:
        notify(f"{front.name}: {_SWAPPED}, so the cost is taken to come first")
        front, mixed_up = swapped(front), False
    judge = Judge(reference, reached, Columns.of(front, ticks))
    rulings = [
        judge.on_figures(claim) if found is None else judge.on_schedule(found)
        for claim, found in zip(front.claims, inspections, strict=True)
    ]
    if mixed_up:
        notify(f"{front.name}: {_SWAPPED}; the points fit the instance the other way round")
        rulings = [ruling._replace(reason=f"{ruling.reason}; {_SWAPPED}") for ruling in rulings]
    counted = [ruling.counts_as for ruling in rulings if ruling.counts_as]
    missed = _missed(reference, counted)
    for notice in _notices(front, reference, rulings, missed):
        notify(notice)
    rows = enumerate(zip(front.claims, inspections, rulings, strict=True), 1)
    return Assessment(
        tuple(_point(instance, number, *row) for number, row in rows),
        indicators(np.array(counted, float), np.array(reference.front.points, float)),
        tuple(Step(instance.time_figure(m), instance.cost_figure(c)) for m, c in missed),
        "refuted" if any(ruling.refutes for ruling in rulings) else reference.status,
    )


def _missed(reference: Reference, counted: Sequence[Pair]) -> list[Pair]:
    own, found = Staircase(counted), set(counted)
    return [p for p in reference.front.points if p not in found and not own.beating(*p)]


def _notices(
    front: Front, reference: Reference, rulings: Sequence[Ruling], missed: Sequence[Pair]
) -> Iterator[str]:
    if any(ruling.rounded for ruling in rulings):
        yield f"{front.name}: figures are rounded for printing, which was allowed for"
    if reference.status != "refuted" and any(ruling.refutes for ruling in rulings):
        yield "The reference is wrong: feasible schedules beat it, so it is not the exact front."
    if front.custom:
        yield f"{front.name}: its model has added constraints, and it is judged without them"
        return
    pairs = zip(front.claims, rulings, strict=True)
    if false := sum(claim.proven and ruling.verdict == "dominated" for claim, ruling in pairs):
        yield f"{front.name}: points that it calls proven are dominated ({false:,} of them)"
    cap = front.max_makespan
    if front.status == "complete" and any(cap is None or m <= Fraction(cap) for m, _ in missed):
        yield f"{front.name}: it calls itself complete, and misses points of the reference"


def _point(
    instance: Instance, number: int, claim: Claim, found: Inspection | None, ruling: Ruling
) -> CheckedPoint:
    schedule = found.schedule if found else None
    makespan, cost = (schedule.makespan, schedule.cost) if schedule else (None, None)
    if claim.makespan is not None:
        makespan = instance.time_figure(Fraction(claim.makespan))
    if claim.cost is not None:
        cost = instance.cost_figure(Fraction(claim.cost))
    return CheckedPoint(claim.label or str(number), makespan, cost, *ruling[:2], schedule)
