"""Judges what was read against a reference: each point, each run, and each claim of proof."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from statistics import fmean
from typing import Any, NamedTuple

import numpy as np

from jitpm_milp.problem.answers.result import Step
from jitpm_milp.problem.data.instance import Instance
from jitpm_milp.problem.scaling.ticks import TickUnits
from jitpm_milp.runtime.progress import Notify
from jitpm_milp.verdicts.assessment import Assessment, CheckedPoint, CheckedRun
from jitpm_milp.verdicts.claims import Claim, ClaimedFront, RunName
from jitpm_milp.verdicts.classification import Classification, PointClassifier
from jitpm_milp.verdicts.false_claims import false_claims
from jitpm_milp.verdicts.figures import Precisions
from jitpm_milp.verdicts.proofs import Pair, ProvenBounds
from jitpm_milp.verdicts.reference import ParetoSet, ReferenceFront
from jitpm_milp.verdicts.schedule_check import ScheduleCheck, ScheduleChecker
from jitpm_milp.verdicts.swapped_columns import looks_swapped, swapped
from metaheur.indicators import Indicators, indicators

_SWAPPED = "the makespan and cost columns seem to be swapped"
"""Said in a notice, and in the reason of each point."""


class Judgement(NamedTuple):
    """The assessment of all points, each run by itself, and whether the figures were exchanged.

    `reference` has the figures of the reference's points.
    """

    assessment: Assessment
    runs: list[CheckedRun]
    was_swapped: bool
    reference: tuple[Step, ...]


def judge(
    instance: Instance, front: ClaimedFront, stated: ClaimedFront, notify: Notify
) -> Judgement:
    """Classify each point of `front` against the reference `stated`, and measure each run."""
    checks = _checks(instance, front)
    schedules = [found.schedule for found in checks if found and found.schedule]
    reached = [(schedule.exact_makespan, schedule.exact_cost) for schedule in schedules]
    reference = _reference(instance, stated, reached, notify)
    may_be_swapped = bool(front.other_reading) or not any(checks)
    mixed_up = may_be_swapped and looks_swapped(front, reference, instance)
    if was_swapped := mixed_up and bool(front.other_reading):
        front = _exchanged(front, notify)
        checks = _checks(instance, front)
    classifier = PointClassifier(reference, reached, Precisions.of(front, instance))
    classes = [
        classifier.on_figures(claim) if found is None else classifier.on_schedule(found)
        for claim, found in zip(front.claims, checks, strict=True)
    ]
    if mixed_up and not was_swapped:
        notify(f"{front.name}: {_SWAPPED}; the points fit the instance the other way round")
        classes = [result._replace(reason=f"{result.reason}; {_SWAPPED}") for result in classes]
    status = "refuted" if any(result.refutes for result in classes) else reference.status
    rows = enumerate(zip(front.claims, checks, classes, strict=True), 1)
    points = [_point(instance, number, *row) for number, row in rows]

    def steps(pairs: Sequence[Pair]) -> tuple[Step, ...]:
        return tuple(Step(instance.time_figure(m), instance.cost_figure(c)) for m, c in pairs)

    best = np.array(reference.front.points, float)
    runs = []
    for name, places in _places_by_run(front).items():
        counted = _counted([classes[place] for place in places])
        figures = indicators(np.array(counted, float), best)
        own = tuple(points[place] for place in places)
        alone = Assessment(own, figures, steps(_missed(reference, counted)), status)
        times = [float(t) for place in places if (t := front.claims[place].seconds) is not None]
        runs.append(CheckedRun(*name, alone, steps(counted), max(times, default=None)))

    missed = _missed(reference, _counted(classes))
    known = ParetoSet([*reference.front.points, *reached])
    false = [f"{front.name}: {s}" for s in false_claims(instance, front, classes, known, missed)]
    for notice in (*_notices(front, reference, classes, bool(false)), *false):
        notify(notice)
    several = tuple(runs) if len(runs) > 1 else ()
    figures = _mean(runs) if several else runs[0].assessment.indicators
    whole = Assessment(tuple(points), figures, steps(missed), status)
    whole = replace(whole, false_claims=tuple(false), runs=several)
    return Judgement(whole, runs, was_swapped, steps(reference.front.points))


def _checks(instance: Instance, front: ClaimedFront) -> list[ScheduleCheck | None]:
    checker = ScheduleChecker(instance, front)
    return [None if claim.entries is None else checker.explained(claim) for claim in front.claims]


def _reference(
    instance: Instance, stated: ClaimedFront, reached: Sequence[Pair], notify: Notify
) -> ReferenceFront:
    if len(runs := _places_by_run(stated)) > 1:
        notify(f"{stated.name}: the reference is the best of its {len(runs):,} runs together")
    if stated.other_reading:
        nothing_proven = ProvenBounds(TickUnits.of(instance))
        if looks_swapped(stated, ReferenceFront(ParetoSet(reached), nothing_proven, ""), instance):
            stated = _exchanged(stated, notify)
    return ReferenceFront.of(stated, instance, reached, notify)


def _exchanged(front: ClaimedFront, notify: Notify) -> ClaimedFront:
    notify(f"{front.name}: {_SWAPPED}, so {front.other_reading}")
    return swapped(front)


def _places_by_run(front: ClaimedFront) -> dict[RunName, list[int]]:
    """The places of each run's claims. A front without points is one run."""
    places = defaultdict[RunName, list[int]](list)
    for place, claim in enumerate(front.claims):
        places[claim.run].append(place)
    return places or {RunName(): []}


def _counted(classes: Sequence[Classification]) -> list[Pair]:
    return [result.counts_as for result in classes if result.counts_as]


def _missed(reference: ReferenceFront, counted: Sequence[Pair]) -> list[Pair]:
    """The points of the reference that none of `counted` equals or beats."""
    own = ParetoSet(counted)
    equalled = set(counted)
    return [p for p in reference.front.points if p not in equalled and not own.dominating(*p)]


def _mean(runs: Sequence[CheckedRun]) -> Indicators:
    """Each indicator's mean over the runs that have it."""
    columns = zip(*(run.assessment.indicators for run in runs), strict=True)
    known = ([value for value in column if value is not None] for column in columns)
    means: list[Any] = [fmean(values) if values else None for values in known]
    size = runs[0].assessment.indicators.reference_points
    return Indicators(*means)._replace(reference_points=size)


def _notices(
    front: ClaimedFront,
    reference: ReferenceFront,
    classes: Sequence[Classification],
    is_false: bool,
) -> Iterator[str]:
    """What the user should know of the front as a whole. `is_false` if one of its claims is."""
    if any(result.rounded for result in classes):
        yield f"{front.name}: figures are rounded for printing, which was allowed for"
    if reference.status != "refuted" and any(result.refutes for result in classes):
        yield "The reference is wrong: feasible schedules beat it, so it is not the exact front."
    if front.custom:
        yield f"{front.name}: its model has added constraints, and it is judged without them"
    elif front.status == "infeasible" and not is_false:
        claim = f"{front.name}: it says that no schedule is possible"
        cap = front.max_makespan
        if reference.bounds.rules_out_all(None if cap is None else Fraction(cap)):
            yield f"{claim}, and the reference proves that"
        else:
            yield f"{claim}, which the reference neither proves nor refutes"


def _point(
    instance: Instance,
    number: int,
    claim: Claim,
    found: ScheduleCheck | None,
    result: Classification,
) -> CheckedPoint:
    """The verdict on point `number` (from 1), with its stated figures or else its schedule's."""
    schedule = found.schedule if found else None
    makespan, cost = (schedule.makespan, schedule.cost) if schedule else (None, None)
    if claim.makespan is not None:
        makespan = instance.time_figure(Fraction(claim.makespan))
    if claim.cost is not None:
        cost = instance.cost_figure(Fraction(claim.cost))
    return CheckedPoint(claim.label or str(number), makespan, cost, *result[:2], schedule)
