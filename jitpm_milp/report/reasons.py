"""Why a point is suggested, and how long a schedule's set-ups take, in words."""

from fractions import Fraction

from jitpm_milp.files.tables.units import in_units
from jitpm_milp.problem.answers.result import Result
from jitpm_milp.problem.answers.suggestion import (
    MACHINE_RATE,
    NEAR_CHEAPEST,
    TOLERATED_PERCENT,
    charged_time,
    cost_with_machine,
)
from jitpm_milp.problem.calendar.dates import TIME_UNITS
from jitpm_milp.problem.data.instance import Instance
from jitpm_milp.problem.numbers import Number, exact, show
from jitpm_milp.report.money import MOST_PLACES, CostFormat


def reason_sentences(result: Result, number: int) -> list[str]:
    """For the point with this number (from 1): why it is suggested, if it is, and its set-ups."""
    sentences = []
    if number == result.suggested_point and len(result.points) > 1:
        sentences.append(f"Point {number} is suggested: {_reason(result, number)}.")
    if result.instance.setup_families:
        total = _working_words(result.instance, result.points[number - 1].schedule.setup_time)
        subject = "Its set-ups" if sentences else f"The set-ups of point {number}"
        sentences.append(f"{subject} take {total} in all.")
        sentences += _fewer_setups(result, number)
    return sentences


def _fewer_setups(result: Result, number: int) -> list[str]:
    """Point out a plan with under half the set-up time and no more late jobs, if there is one.

    Without a machine rate, set-ups cost nothing, and so a cheap plan may use them to pass time.
    """
    if number != result.suggested_point or result.instance.machine_rate is not None:
        return []
    schedules = [point.schedule for point in result.points]
    chosen = schedules[number - 1]
    least, index = min(
        (each.setup_time, index)
        for index, each in enumerate(schedules)
        if each.late_count <= chosen.late_count
    )
    if 2 * least >= chosen.setup_time:
        return []
    total = _working_words(result.instance, least)
    return [f"Those of point {index + 1} take {total}; a machine rate puts a price on that time."]


def _reason(result: Result, number: int) -> str:
    """The rule sees the result's points alone, so the words say if the front may have others."""
    is_cheapest = number == len(result.points)
    found = "" if result.status == "complete" else " found"
    if result.suggested_by == MACHINE_RATE:
        return f"{_sum_words(result, number)}, the least of all points{found}"
    if result.suggested_by == NEAR_CHEAPEST and is_cheapest:
        return (
            f"it is the cheapest{found}, and each sooner one{found} costs over "
            f"{TOLERATED_PERCENT}% more or has more late jobs"
        )
    if result.suggested_by == NEAR_CHEAPEST:
        return (
            f"it is the soonest{found} that costs at most {TOLERATED_PERCENT}% more than the "
            "cheapest and is late on no more jobs than that one"
        )
    if is_cheapest:
        return f"it is the cheapest{found}, and the front{found} has no knee"
    return f"it is the knee of the front{found}, where finishing sooner starts to cost much more"


def _sum_words(result: Result, number: int) -> str:
    """A point's cost, working time and machine rate, and what they come to."""
    instance = result.instance
    schedule = result.points[number - 1].schedule
    money = CostFormat.of(result)
    in_cents = money._replace(places=max(2, money.places))
    working_time = _working_words(instance, charged_time(instance, schedule))
    if len(instance.machines) > 1:
        working_time += f" on {len(instance.machines)} machines together"
    return (
        f"its cost of {money.text(schedule.exact_cost)} and its working time of "
        f"{working_time} at {_rate_words(instance, in_cents)} come to "
        f"{in_cents.text(cost_with_machine(instance, schedule))}"
    )


def _rate_words(instance: Instance, money: CostFormat) -> str:
    """The machine rate for an hour, or for one unit of time if the instance has no dates.

    It has as many decimal places as it needs, so that the sum can be checked.
    """
    rate = exact(instance.machine_rate or 0)
    per = "a unit of time"
    if instance.calendar:
        rate = rate * _units_an_hour(instance.calendar.time_unit)
        per = "an hour"
    while money.places < MOST_PLACES and money.rounded(rate) != rate:
        money = money._replace(places=money.places + 1)
    return f"{money.text(rate)} {per}"


def _working_words(instance: Instance, time: Number) -> str:
    """As in '26 h 30 min'. Working time is not given in days, since a shift is not 24 hours."""
    if instance.calendar is None:
        return show(time)
    seconds = 3600 * exact(time) / _units_an_hour(instance.calendar.time_unit)
    minutes, second = divmod(seconds, 60)
    hours, minute = divmod(minutes, 60)
    parts = (hours, f"{hours:,} h"), (minute, f"{minute} min"), (second, f"{float(second):.4g} s")
    return " ".join(text for count, text in parts if count) or "0 min"


def _units_an_hour(unit: str) -> Fraction:
    return in_units(TIME_UNITS["hours"], unit)
