"""Dominance among schedules."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Protocol, TypeVar


class _Scored(Protocol):
    """A schedule, or what stands for one."""

    @property
    def exact_makespan(self) -> Fraction: ...
    @property
    def exact_cost(self) -> Fraction: ...


S = TypeVar("S", bound=_Scored)
T = TypeVar("T")


def non_dominated(schedules: Iterable[S]) -> list[S]:
    """One schedule for each point that none beats, rising in makespan and falling in cost."""
    front: list[S] = []
    for schedule in sorted(schedules, key=lambda s: (s.exact_makespan, s.exact_cost)):
        if not front or schedule.exact_cost < front[-1].exact_cost:
            front.append(schedule)
    return front


def spread(front: Sequence[T], most: int | None) -> list[T]:
    """At most so many of `front`, evenly spaced and with both ends; for 1, the cheapest."""
    if most is None or len(front) <= most:
        return list(front)
    last = len(front) - 1
    return [front[last - last * step // max(1, most - 1)] for step in reversed(range(most))]
