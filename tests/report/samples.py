"""Results built by hand, so that tests of files and pictures need no solver."""

from datetime import datetime
from fractions import Fraction

from jitpm_milp import Instance, Job, Point, Result, Schedule
from jitpm_milp.problem.calendar import Calendar
from jitpm_milp.problem.result import Step

AWKWARD = ["=1+2", "</script><img src=x>", "$\\frac$", "007"]
AWKWARD += [' a,"b"\n', "'@x", "\x1b[31m", "-5", "Total", "機"]


def dated_result():
    """Periods open at 0, 8 and 16; the points are (3.4, 31.4), (10.2, 17.8) and (18.2, 1.8)."""
    jobs = [Job("Tür", 1.1, 1, 1, 0), Job("=B", 2.2, 19, 2, Fraction(1, 3)), Job("C", 0.1, 0, 0, 2)]
    instance = Instance(jobs, 7.5, 0.5, 3, "press", Calendar(datetime(2027, 3, 12, 22), "hours"))
    plans = [[["C", "Tür", "=B"]], [["C", "Tür"], ["=B"]], [["C", "Tür"], [], ["=B"]]]
    first, second, third = (Schedule(instance, plan) for plan in plans)
    return Result(
        instance,
        "partial",
        (Point(first, False, 20), Point(second, False, None), Point(third, True, third.cost)),
        seconds=0.25,
        method={"formulation": "pattern", "versions": {"jitpm": "0.1.0"}},
        bounds=(Step(3.4, 20), Step(9, 1.8)),
        guaranteed_hypervolume_ratio=0.9349,
        corner=(19.68, 34.36),
        notices=("a notice",),
    )


def ladder(ids, points, name=""):
    """A front whose point n runs every job, one a period, from period n on."""
    jobs = [Job(job, 1 + n % 3, 5 * (n + points), 1, 2) for n, job in enumerate(ids)]
    instance = Instance(jobs, 4, 1, None, name)
    order = range(len(jobs))
    schedules = [
        Schedule.from_order(instance, order, [n + shift for n in order])
        for shift in range(1, points + 1)
    ]
    return Result(instance, "heuristic", tuple(map(Point, schedules)))
