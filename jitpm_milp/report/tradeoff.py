"""What finishing sooner costs, in words."""

from fractions import Fraction

from jitpm_milp.files.tables.units import in_units
from jitpm_milp.problem.answers.result import Result
from jitpm_milp.problem.calendar.dates import TIME_UNITS
from jitpm_milp.report.money import CostFormat
from jitpm_milp.report.wording import unit_name


def tradeoff_sentences(result: Result, number: int) -> list[str]:
    """How the point with this number (from 1) compares with its neighbour and with both ends."""
    last = len(result.points)
    known = "" if result.status == "complete" else " found"
    if last == 1:
        if result.status == "complete" and result.max_makespan is None:
            return ["There is no trade-off: this schedule is both the fastest and the cheapest."]
        return ["This is the only schedule in this result."]
    sentences = [f"This is the fastest schedule{known}."] if number == 1 else []
    if number > 1:
        sentences.append(_sooner(result, number, number - 1, f"Point {number - 1}"))
    if number > 2:
        sentences.append(_sooner(result, number, 1, f"The fastest schedule{known}"))
    cheapest = f"cheapest schedule{known or ' here' * (result.max_makespan is not None)}"
    if number == last:
        return [f"This is the {cheapest}.", *sentences]
    time, cost, share = _differences(result, number, last)
    return [
        *sentences,
        f"The {cheapest} ends {_span(result, time)} later and saves {_cost(result, cost)}{share}.",
    ]


def _sooner(result: Result, number: int, other: int, name: str) -> str:
    time, cost, share = _differences(result, number, other)
    length, unit = _in_plain_unit(result, time)
    each = f"{_cost(result, cost / length, digits=3)} for each {unit or 'unit of time'} gained"
    more = f"{_cost(result, cost)} more{share}{f', or {each}' * (length != 1)}"
    return f"{name} ends {_span(result, time)} sooner and costs {more}."


def _in_plain_unit(result: Result, time: Fraction) -> tuple[Fraction, str]:
    """`time` and its unit in the singular: the instance's, or hours if that is too fine."""
    if (calendar := result.instance.calendar) is None:
        return time, ""
    hour = in_units(TIME_UNITS["hours"], calendar.time_unit)
    if hour > 1 and time >= 2 * hour:
        return time / hour, "hour"
    return time, unit_name(result.instance, 1)


def _differences(result: Result, number: int, other: int) -> tuple[Fraction, Fraction, str]:
    here, there = (result.points[n - 1].schedule for n in (number, other))
    cost = abs(there.exact_cost - here.exact_cost)
    share = ""
    if min(here.exact_cost, there.exact_cost) > 0:
        share = f" ({_amount(100 * cost / here.exact_cost, digits=2)}%)"
    return abs(there.exact_makespan - here.exact_makespan), cost, share


def _span(result: Result, time: Fraction) -> str:
    length, unit = _in_plain_unit(result, time)
    plural = "s" * (length != 1)
    if unit:
        return f"{_amount(length, 4)} {unit}{plural}"
    return f"{_amount(length)} unit{plural} of time"


def _cost(result: Result, cost: Fraction, digits: int = 7) -> str:
    if not result.instance.currency:
        return _amount(cost, digits)
    money = CostFormat.of(result)
    return money._replace(places=money.places if cost.denominator == 1 else 2).text(cost)


def _amount(value: Fraction, digits: int = 7) -> str:
    """With commas between thousands, and decimals only up to `digits` digits in all."""
    if value >= 10 ** (digits - 1):
        return f"{round(value):,}"
    return f"{float(value):,.{digits}g}"
