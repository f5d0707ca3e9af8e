"""The schedules of a plant from those of its machines, which share nothing but the makespan."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from jitpm_milp.problem.answers.schedule import Schedule
from jitpm_milp.problem.data.instance import Instance


class Parts(NamedTuple):
    """A schedule for each machine, and the objectives of them all. Joining them takes a check."""

    exact_makespan: Fraction
    exact_cost: Fraction
    schedules: Sequence[Schedule]


def combinations(fronts: Sequence[Sequence[Schedule]]) -> Iterator[Parts]:
    """For each makespan on the machines' `fronts`, the cheapest of each that ends by then."""
    ends = [[each.exact_makespan for each in front] for front in fronts]
    for makespan in sorted(set().union(*ends)):
        counts = [bisect_right(own, makespan) for own in ends]
        if all(counts):
            chosen = [front[count - 1] for front, count in zip(fronts, counts, strict=True)]
            yield Parts(makespan, sum((each.exact_cost for each in chosen), Fraction(0)), chosen)


def joined(instance: Instance, parts: Iterable[Schedule]) -> Schedule:
    """The checked schedule of `instance` with these `parts`, one for each of its machines."""
    order: list[int] = []
    periods: list[int] = []
    starts: list[Fraction | None] = []
    machines: list[int] = []
    for number, part in enumerate(parts):
        if part.instance is instance:
            return part
        order += part.order
        periods += part.period_numbers
        starts += part.exact_starts if part.instance.wait_step else [None] * len(part)
        machines += [number] * len(part) if instance.machines else []
    return Schedule.from_order(instance, order, periods, starts if any(starts) else None, machines)
