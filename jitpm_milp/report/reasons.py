"""Why a point is suggested, and how long a schedule's set-ups take, in words."""

from fractions import Fraction

from jitpm_milp.files.tables.units import in_units
from jitpm_milp.problem.availability import working_time_until
from jitpm_milp.problem.calendar import TIME_UNITS
from jitpm_milp.problem.instance import Instance
from jitpm_milp.problem.numbers import Number, exact
from jitpm_milp.problem.result import Result
from jitpm_milp.problem.suggestion import (
    MACHINE_RATE,
    NEAR_CHEAPEST,
    TOLERATED_PERCENT,
    cost_with_machine,
)
from jitpm_milp.report.choices import point_number
from jitpm_milp.report.money import CostFormat
from jitpm_milp.report.wording import duration_words


def reason_sentences(result: Result, number: int) -> list[str]:
    """For the point with this number (from 1): why it is suggested, if it is, and its set-ups."""
    sentences = []
    if number == result.suggested_point and len(result.points) > 1:
        sentences.append(f"Point {number} is suggested: {_reason(result)}.")
    if result.instance.setup_families:
        total = _working_words(result.instance, result.points[number - 1].schedule.setup_time)
        sentences.append(f"Its set-ups take {total} in all.")
    return sentences


def _reason(result: Result) -> str:
    instance = result.instance
    number = point_number(result, None)
    is_cheapest = number == len(result.points)
    if result.suggested_by == MACHINE_RATE:
        schedule = result.points[number - 1].schedule
        money = CostFormat.of(result)
        working_time = working_time_until(instance, schedule.exact_makespan)
        in_cents = money._replace(places=max(2, money.places))
        return (
            f"its cost of {money.text(schedule.exact_cost)} and its "
            f"{_working_words(instance, working_time)} of working time at "
            f"{_rate_words(instance, in_cents)} come to "
            f"{in_cents.text(cost_with_machine(instance, schedule))}, the least of all points"
        )
    if result.suggested_by == NEAR_CHEAPEST and is_cheapest:
        return (
            f"it is the cheapest, and each sooner one costs over {TOLERATED_PERCENT}% more or has "
            "more late jobs"
        )
    if result.suggested_by == NEAR_CHEAPEST:
        return (
            f"it is the soonest that costs at most {TOLERATED_PERCENT}% more than the cheapest "
            "and has no more late jobs"
        )
    if is_cheapest:
        return "it is the cheapest, and the front has no knee"
    return "it is the knee of the front, where finishing sooner starts to cost much more"


def _rate_words(instance: Instance, money: CostFormat) -> str:
    """The machine rate for an hour, or for one unit of time if the instance has no dates."""
    rate = exact(instance.machine_rate or 0)
    if instance.calendar is None:
        return f"{money.text(rate)} a unit of time"
    return f"{money.text(rate * _units_an_hour(instance.calendar.time_unit))} an hour"


def _working_words(instance: Instance, time: Number) -> str:
    """As in '26 h 30 min'. Working time is not given in days, since a shift is not 24 hours."""
    calendar = instance.calendar
    minutes = round(60 * exact(time) / _units_an_hour(calendar.time_unit)) if calendar else 0
    if minutes < 60:
        return duration_words(instance, time)
    return f"{minutes // 60:,} h" + f" {minutes % 60} min" * bool(minutes % 60)


def _units_an_hour(unit: str) -> Fraction:
    return in_units(TIME_UNITS["hours"], unit)
