"""The suggested compromise."""

from jitpm_milp.problem.errors import InputError
from jitpm_milp.problem.numbers import whole_number
from jitpm_milp.problem.result import Result


def knee(result: Result) -> int:
    """The number (from 1) of the point where finishing sooner starts to cost much more.

    With both objectives scaled to their range, it is the point farthest below the line between
    the two ends of the front. If none lies below that line, it is the point of least cost.
    """
    if not result.points:
        raise InputError("the result has no schedule")
    pairs = [(point.schedule.exact_makespan, point.schedule.exact_cost) for point in result.points]
    width, height = pairs[-1][0] - pairs[0][0], pairs[0][1] - pairs[-1][1]
    scores = [makespan * height + cost * width for makespan, cost in pairs]
    return min(range(len(pairs)), key=lambda index: (scores[index], -index)) + 1


def point_number(result: Result, point: int | None) -> int:
    """`point` if the result has one of that number; the knee for None."""
    if point is None or not result.points:
        return knee(result)
    if (number := whole_number(point, "--point")) > len(result.points):
        raise InputError(f"--point must be from 1 to {len(result.points)}, not {number}")
    return number
