"""Dominance among schedules."""

from collections.abc import Iterable

from jitpm_milp.problem.answers.schedule import Schedule


def non_dominated(schedules: Iterable[Schedule]) -> list[Schedule]:
    """One schedule for each point that none beats, rising in makespan and falling in cost."""
    front: list[Schedule] = []
    for schedule in sorted(schedules, key=lambda s: (s.exact_makespan, s.exact_cost)):
        if not front or schedule.exact_cost < front[-1].exact_cost:
            front.append(schedule)
    return front


def spread(front: list[Schedule], most: int | None) -> list[Schedule]:
    """At most so many of `front`, evenly spaced and with both ends; for 1, the cheapest."""
    if most is None or len(front) <= most:
        return front
    last = len(front) - 1
    return [front[last - last * step // max(1, most - 1)] for step in reversed(range(most))]
