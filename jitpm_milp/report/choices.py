"""The points of a front that a planner looks at first."""

from jitpm_milp.problem.answers.result import Result
from jitpm_milp.problem.errors import InputError
from jitpm_milp.problem.numbers import whole_number


def point_number(result: Result, point: int | None = None, flag: str = "--point") -> int:
    """`point` if the result has one of that number (from 1); the suggested point for None.

    A fault names the `flag` that gave the number.
    """
    if result.suggested_point is None:
        raise InputError("the result has no schedule")
    if point is None:
        return result.suggested_point
    if (number := whole_number(point, flag)) > len(result.points):
        raise InputError(f"{flag} must be from 1 to {len(result.points)}, not {number}")
    return number


def named_points(result: Result) -> dict[str, int]:
    """The number (from 1) of the suggested, fastest, cheapest and fewest-late point, by that name.

    Of several points with equally few late jobs, it is the cheapest. A schedule that is not on the
    front may have fewer still. A result without points gives an empty mapping.
    """
    if not (count := len(result.points)):
        return {}
    fewest = min(range(count, 0, -1), key=lambda n: result.points[n - 1].schedule.late_count)
    suggested = point_number(result)
    return {"suggested": suggested, "fastest": 1, "cheapest": count, "fewest late": fewest}


def spread_points(result: Result, most: int) -> list[int]:
    """The numbers of all points or, of more than `most`, of a choice that covers the front.

    The choice starts from the named points, which are always in it. Then it adds the point that is
    farthest from those chosen, with both objectives scaled to their range, until it has `most`.
    """
    if len(result.points) <= most:
        return list(range(1, len(result.points) + 1))
    first = result.points[0].schedule
    last = result.points[-1].schedule
    width = last.exact_makespan - first.exact_makespan
    height = first.exact_cost - last.exact_cost
    # Along a front, the Manhattan distance of two points is the difference of these positions.
    positions = [
        float(
            (point.schedule.exact_makespan - first.exact_makespan) / (width or 1)
            + (first.exact_cost - point.schedule.exact_cost) / (height or 1)
        )
        for point in result.points
    ]
    chosen = {number - 1 for number in named_points(result).values()}
    distances = {i: min(abs(x - positions[c]) for c in chosen) for i, x in enumerate(positions)}
    while len(chosen) < most:
        chosen.add(new := max(distances.keys() - chosen, key=distances.__getitem__))
        distances = {i: min(d, abs(positions[i] - positions[new])) for i, d in distances.items()}
    return sorted(index + 1 for index in chosen)
