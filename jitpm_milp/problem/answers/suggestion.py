"""The rules by which a result suggests one of its points.

A result stores the name of its rule, and planning again starts from the point that it gives. So a
released rule never changes: another way to choose gets another name.
"""

from collections.abc import Callable, Sequence
from fractions import Fraction

from jitpm_milp.problem.answers.schedule import Schedule
from jitpm_milp.problem.calendar.availability import working_time_until
from jitpm_milp.problem.data.instance import Instance
from jitpm_milp.problem.errors import InputError
from jitpm_milp.problem.numbers import exact

MACHINE_RATE = "machine-rate"
NEAR_CHEAPEST = "near-cheapest"
KNEE = "knee"

TOLERATED_PERCENT = 5
"""The percentage by which the cost of the `NEAR_CHEAPEST` point may exceed the least cost."""


def suggestion_rule(instance: Instance, asked: object = None) -> str:
    """The rule `asked` for, or the default for `instance`. Raises `InputError` for a wrong one."""
    if asked is None and instance.machine_rate is not None:
        return MACHINE_RATE
    if asked is None:
        return NEAR_CHEAPEST if instance.calendar else KNEE
    if not isinstance(asked, str) or asked not in _RULES:
        raise InputError(f"suggest must be one of {', '.join(_RULES)}, not {asked!r}")
    if asked == MACHINE_RATE and instance.machine_rate is None:
        raise InputError(f"the rule {MACHINE_RATE} needs a rate: solve with --machine-rate 60/h")
    return asked


def suggested_index(rule: str, instance: Instance, front: Sequence[Schedule]) -> int:
    """The place (from 0) of the schedule that `rule` chooses. `front` rises in makespan."""
    return _RULES[rule](instance, front)


def charged_time(instance: Instance, schedule: Schedule) -> Fraction:
    """The working time of all machines together from 0 until the makespan, idle time included."""
    times = (working_time_until(each, schedule.exact_makespan) for each in instance.by_machine)
    return sum(times, Fraction(0))


def cost_with_machine(instance: Instance, schedule: Schedule) -> Fraction:
    """The schedule's cost, plus the machine rate on its `charged_time`."""
    working_time = charged_time(instance, schedule)
    return schedule.exact_cost + exact(instance.machine_rate or 0) * working_time


def _least_cost_with_machine(instance: Instance, front: Sequence[Schedule]) -> int:
    """The index of the least `cost_with_machine`. Ties go to the least makespan."""
    totals = [cost_with_machine(instance, schedule) for schedule in front]
    return totals.index(min(totals))


def _near_cheapest(instance: Instance, front: Sequence[Schedule]) -> int:
    """The index of the first schedule that is nearly as good as the cheapest.

    It costs at most `TOLERATED_PERCENT` more than the cheapest, and has no more late jobs.
    """
    cheapest = front[-1]
    tolerated = cheapest.exact_cost + abs(cheapest.exact_cost) * TOLERATED_PERCENT / 100
    return next(
        index
        for index, schedule in enumerate(front)
        if schedule.exact_cost <= tolerated and schedule.late_count <= cheapest.late_count
    )


def _knee(instance: Instance, front: Sequence[Schedule]) -> int:
    """Where finishing sooner starts to cost much more.

    With both objectives scaled to their range, it is the point farthest below the line between
    the two ends of the front. If none lies below that line, it is the point of least cost.
    """
    width = front[-1].exact_makespan - front[0].exact_makespan
    height = front[0].exact_cost - front[-1].exact_cost
    scores = [each.exact_makespan * height + each.exact_cost * width for each in front]
    return min(range(len(front)), key=lambda index: (scores[index], -index))


_RULES: dict[str, Callable[[Instance, Sequence[Schedule]], int]] = {
    MACHINE_RATE: _least_cost_with_machine,
    NEAR_CHEAPEST: _near_cheapest,
    KNEE: _knee,
}
