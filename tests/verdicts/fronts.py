"""True fronts as documents, from plain enumeration."""

from fractions import Fraction

from jitpm_milp import Instance, Job
from tests.oracle import all_schedules, enumerated_front

SMALL = Instance([Job("A", 2, 9, 1, 3), Job("B", 3, 3, 2, 2), Job("C", 2, 16, 1, 1)], 5, 2, 2)
"""Its front is (9, 11), (11, 5) and (16, 0)."""


def point_of(makespan, cost, placed):
    rows = [
        {"job": job, "period": period, "start": number(start), "end": number(end)}
        for job, (period, start, end) in placed.items()
    ]
    return {"makespan": number(makespan), "cost": number(cost), "schedule": rows}


def true_result(instance):
    schedules = {(m, c): placed for m, c, placed in all_schedules(instance)}
    points = [point_of(*pair, schedules[pair]) for pair in enumerated_front(instance)]
    return {"status": "complete", "points": [point | {"proven": True} for point in points]}


def number(value):
    return int(value) if Fraction(value).denominator == 1 else float(value)


def verdicts(assessment):
    return [point.verdict for point in assessment.points]
