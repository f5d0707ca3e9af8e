"""`check`: how true and how good is this front?"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np

from jitpm_milp.files.access import FilePath
from jitpm_milp.problem.answers.result import Step
from jitpm_milp.problem.data.facts import with_facts
from jitpm_milp.problem.data.instance import Instance
from jitpm_milp.problem.errors import InputError
from jitpm_milp.runtime.progress import Notify, OnProgress
from jitpm_milp.runtime.stopping import checked_time_limit
from jitpm_milp.strategy import MOST_JOBS_SOON_PROVEN
from jitpm_milp.verdicts.assessment import Assessment, CheckedPoint
from jitpm_milp.verdicts.claims import Claim, ClaimedFront
from jitpm_milp.verdicts.classification import Classification, PointClassifier
from jitpm_milp.verdicts.figures import Precisions, pair
from jitpm_milp.verdicts.proofs import Pair
from jitpm_milp.verdicts.reading.sources import read_front
from jitpm_milp.verdicts.reference import ParetoSet, ReferenceFront
from jitpm_milp.verdicts.schedule_check import ScheduleCheck, ScheduleChecker
from jitpm_milp.verdicts.swapped_columns import looks_swapped, swapped
from metaheur.indicators import indicators

_SWAPPED = "the makespan and cost columns seem to be swapped"
"""Said in a notice, and in the reason of each point."""


def check(
    instance: Instance,
    front: Any,
    *,
    reference: Any = None,
    model: FilePath | None = None,
    time_limit: float | None = None,
    front_options: Mapping[str, Any] | None = None,
    reference_options: Mapping[str, Any] | None = None,
    progress: OnProgress | None = None,
    notify: Notify | None = None,
) -> Assessment:
    """Give each point of a front a verdict, and measure the front against the exact one.

    Parameters
    ----------
    instance
        The instance that the front is for.
    front
        The path of a result, a table of points or a table of schedules; or a `Result`, a
        DataFrame, or a sequence of (makespan, cost) pairs, `Schedule`s or `Point`s.
    reference
        Any of the same. It counts as proven only as far as it says so. By default the exact front
        is solved for.
    model
        A file from `export`; `front` is then the path of a solver's solution of it.
    time_limit
        Seconds for solving for the reference. Where that is not enough, verdicts are `unknown`.
    front_options, reference_options
        How to read a table: `column`, `sheet`, `encoding` and `decimal_mark`, as in
        `read_instance`.
    progress, notify
        Called with the state of the solving, and with each notice as it arises.

    Raises
    ------
    InputError
        If a file cannot be read, or was made for another instance. A fault in a point is a
        verdict, not an error.
    """
    if not isinstance(instance, Instance):
        raise InputError(f"check needs an Instance first, not {type(instance).__name__}")
    limit = checked_time_limit(time_limit)
    notices: list[str] = []
    interrupted = False

    def tell(text: str) -> None:
        notices.append(text)
        if notify:
            notify(text)

    instance = with_facts(instance)
    if model is None:
        claimed = read_front(front, "front", instance, tell, front_options)
    else:
        from jitpm_milp.verdicts.reading.solution import front_from_solution

        claimed = front_from_solution(front, model, instance)
    if reference is None:
        from jitpm_milp.exact.solve import solve

        if notify and limit is None and len(instance.jobs) > MOST_JOBS_SOON_PROVEN:
            notify(
                f"Proving the front of {len(instance.jobs)} jobs to compare with can take very "
                "long. Give --time-limit, or a stored result as --reference; Ctrl-C judges by what "
                "is known so far."
            )
        reference = solve(instance, time_limit=limit, progress=progress, notify=notify)
        notices += reference.notices
        interrupted = reference.interrupted
    stated = read_front(reference, "reference", instance, tell, reference_options)
    assessment = _assess(instance, claimed, stated, tell)
    return replace(assessment, notices=tuple(dict.fromkeys(notices)), interrupted=interrupted)


def _assess(
    instance: Instance, front: ClaimedFront, stated: ClaimedFront, notify: Notify
) -> Assessment:
    """Classify each point of `front` against the reference, and measure the front by indicators."""
    checker = ScheduleChecker(instance, front)
    checks = [None if c.entries is None else checker.explained(c) for c in front.claims]
    schedules = [found.schedule for found in checks if found and found.schedule]
    reached = [(schedule.exact_makespan, schedule.exact_cost) for schedule in schedules]
    reference = ReferenceFront.of(stated, instance, reached, notify)
    if (mixed_up := looks_swapped(front, reference, instance)) and front.headless:
        notify(f"{front.name}: {_SWAPPED}, so the cost is taken to come first")
        front = swapped(front)
        mixed_up = False
    classifier = PointClassifier(reference, reached, Precisions.of(front, instance))
    classes = [
        classifier.on_figures(claim) if found is None else classifier.on_schedule(found)
        for claim, found in zip(front.claims, checks, strict=True)
    ]
    if mixed_up:
        notify(f"{front.name}: {_SWAPPED}; the points fit the instance the other way round")
        classes = [result._replace(reason=f"{result.reason}; {_SWAPPED}") for result in classes]
    counted = [result.counts_as for result in classes if result.counts_as]
    own = ParetoSet(counted)
    equalled = set(counted)
    missed = [p for p in reference.front.points if p not in equalled and not own.dominating(*p)]
    for notice in _notices(front, reference, classes, missed):
        notify(notice)
    rows = enumerate(zip(front.claims, checks, classes, strict=True), 1)
    return Assessment(
        tuple(_point(instance, number, *row) for number, row in rows),
        indicators(np.array(counted, float), np.array(reference.front.points, float)),
        tuple(Step(instance.time_figure(m), instance.cost_figure(c)) for m, c in missed),
        "refuted" if any(result.refutes for result in classes) else reference.status,
    )


def _notices(
    front: ClaimedFront,
    reference: ReferenceFront,
    classes: Sequence[Classification],
    missed: Sequence[Pair],
) -> Iterator[str]:
    """What the user should know of the front as a whole, such as its false claims of proof."""
    if any(result.rounded for result in classes):
        yield f"{front.name}: figures are rounded for printing, which was allowed for"
    if reference.status != "refuted" and any(result.refutes for result in classes):
        yield "The reference is wrong: feasible schedules beat it, so it is not the exact front."
    if front.custom:
        yield f"{front.name}: its model has added constraints, and it is judged without them"
        return
    pairs = zip(front.claims, classes, strict=True)
    if false := sum(claim.proven and result.verdict == "dominated" for claim, result in pairs):
        yield f"{front.name}: points that it calls proven are dominated ({false:,} of them)"
    cap = front.max_makespan
    within = [point for point in missed if cap is None or point[0] <= Fraction(cap)]
    if front.status == "complete" and within:
        yield f"{front.name}: it calls itself complete, and misses points of the reference"
    if front.status == "infeasible":
        claim = f"{front.name}: it says that no schedule is possible"
        if within or any(result.counts_as for result in classes):
            yield f"{claim}, which is false: " + (
                f"the reference has {pair(*within[0])}" if within else "it lists points itself"
            )
        elif reference.bounds.rules_out_all(None if cap is None else Fraction(cap)):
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
