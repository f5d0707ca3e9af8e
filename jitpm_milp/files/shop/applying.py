"""Putting a planner's shop rules on an instance, and saying back what was understood."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import datetime, time, timedelta
from itertools import chain, pairwise
from typing import Any

from jitpm_milp.files.access import Notify, faults_at, listed
from jitpm_milp.files.jobs.settings import setting_value, unit_of_rate
from jitpm_milp.files.shop.options import (
    SPAN_RULES,
    ReadingContext,
    ShopOptions,
    length_of_time,
    length_text,
)
from jitpm_milp.files.shop.phrases import DAY, ClockSpan, described, whole_day
from jitpm_milp.files.shop.public_holidays import with_holidays
from jitpm_milp.files.shop.setups import with_setups
from jitpm_milp.files.tables.datetimes import clock_text, time_of_day
from jitpm_milp.files.tables.numerals import checked_mark
from jitpm_milp.files.tables.units import unit_ratio
from jitpm_milp.problem.calendar.availability import stretches_between
from jitpm_milp.problem.calendar.dates import Calendar
from jitpm_milp.problem.data.instance import Instance
from jitpm_milp.problem.errors import InputError
from jitpm_milp.problem.notices import warning
from jitpm_milp.problem.numbers import Number, exact, show

_LAST_STEPS = (timedelta(seconds=1), timedelta(minutes=1))
"""People and programs end a span with its last minute or second, as in 00:00-23:59."""
_HANDOVER = timedelta(hours=1)
"""Shifts often overlap by up to this much."""


def with_rules(instance: Instance, options: ShopOptions, context: ReadingContext) -> Instance:
    """`instance` under the rules in `options`."""
    spans = {rule: _spans(instance, options, rule, context.notify) for rule in options.spans}
    fields = _lifted(instance, options.lifted)
    for rule, found in spans.items():
        own = () if rule == "shifts" or rule in options.lifted else getattr(instance, rule)
        added = (span.on(_calendar_of(instance)) for span in found)
        fields[rule] = list(dict.fromkeys([*own, *added]))
        context.notify(f"{rule}: {described(found)}" + ", beside the file's own" * bool(own))
    values = options.values
    if "jobs_may_pause" in values:
        fields["jobs_may_pause"] = values["jobs_may_pause"]
        if values["jobs_may_pause"]:
            context.notify("jobs may pause through breaks, but not through maintenance")
    if "wait_step" in values:
        with faults_at(options.places["wait_step"]):
            step = fields["wait_step"] = length_of_time(values["wait_step"], context.unit, "1h")
            if step <= 0:
                raise InputError(f'must be above 0, not {show(step)}; a right example is "1h"')
        since = "the file's first step" if instance.wait_offset else "the start"
        context.notify(f"jobs may wait, in steps of {length_text(step, context.unit)} from {since}")
    if "machine_rate" in values:
        place = options.places["machine_rate"]
        fields["machine_rate"] = _machine_rate(values["machine_rate"], place, context)
    if fields:
        with faults_at(
            listed([options.places[rule] for rule in options.spans]) or "the shop rules"
        ):
            instance = replace(instance, **fields)
    instance = with_setups(instance, options, context)
    shifts = spans.get("shifts", [])
    for doubt in _doubts_on_shifts(instance, shifts):
        context.notify(warning(f"{options.places['shifts']}: {doubt}"))
    if codes := values.get("holidays"):
        with faults_at(options.places["holidays"]):
            return with_holidays(instance, _calendar_of(instance), codes, shifts, context.notify)
    return instance


def _machine_rate(value: Any, place: str, context: ReadingContext) -> Number:
    """The cost of a unit of working time. People think in hours, so another unit is pointed out."""
    mark = checked_mark(context.decimal_mark)
    rate: Number = setting_value("machine_rate", value, context.unit, [], mark, place)
    if context.unit is None:
        context.notify(f"machine rate: {show(rate)} for each unit of working time")
        return rate
    hourly = show(exact(rate) * unit_ratio("hours", context.unit))
    per = unit_of_rate(value)
    if (per or context.unit) in ("days", "weeks"):
        doubt = f"a day counts as 24 working hours, so the rate is {hourly} an hour"
        context.notify(warning(f"{place}: {doubt}; for shorter days, give the rate as in 60/h"))
    elif per or context.unit == "hours":
        context.notify(f"machine rate: {hourly} for each working hour")
    else:
        doubt = f"{show(rate)} is read as the rate for each {context.unit[:-1]}"
        advice = f"for that much an hour, write {show(rate)}/h"
        context.notify(warning(f"{place}: {doubt}, which is {hourly} an hour; {advice}"))
    return rate


def _lifted(instance: Instance, rules: set[str]) -> dict[str, Any]:
    """The fields that take the file's own `rules` away."""
    plain = {*SPAN_RULES, "wait_step", "jobs_may_pause", "machine_rate", "setups_carry_over"}
    fields: dict[str, Any] = dict.fromkeys(rules & plain)
    if rules & {"initial_family", "setup_times"}:
        fields |= {"initial_family": None, "initial_setup_left": None}
    if "setup_times" in rules:
        fields |= {"setup_times": None, "first_setup_times": None}
    if (calendar := instance.calendar) and calendar.holidays and rules & {"closed", "holidays"}:
        days = {whole_day(day).on(calendar) for day, _ in calendar.holidays}
        fields.setdefault("closed", [span for span in instance.closed if span not in days])
        fields["calendar"] = replace(calendar, holidays=())
    return fields


def _spans(instance: Instance, options: ShopOptions, rule: str, notify: Notify) -> list[ClockSpan]:
    """The spans of `rule` on the shop's clock, without gaps of a last minute or second."""
    place = options.places[rule]
    with faults_at(place):
        calendar = _calendar_of(instance)
        spans = [span.local(calendar) for span in options.spans[rule]]
    starts = {time(), *(span.start.time() for span in spans)}
    for index, span in enumerate(spans):
        for step in _LAST_STEPS if span.start < span.end < datetime.max - DAY else ():
            if (span.end + step).time() in starts and span.end.time() not in starts:
                spans[index] = span._replace(end=span.end + step)
                end = clock_text(time_of_day(span.end.time()) + step)
                notify(f"{place}: an end at {span.end:%H:%M} is read as {end}")
    if rule == "closed" and (empty := [span for span in spans if span.start == span.end]):
        notify(warning(f"{place}: {described(empty)} takes no time; a whole day is its date alone"))
    # A wrong year is an easy slip, but a list that is kept up for years has old days too.
    if all(not span.weekly and calendar.time_of(span.end) < 0 for span in spans):
        notify(warning(f"{place}: all of it lies before the start"))
    return spans


def _doubts_on_shifts(instance: Instance, shifts: Sequence[ClockSpan]) -> Iterator[str]:
    """Shifts that may be meant as a break or in place of others, and extra ones that are closed."""
    weekly = sorted({shift for shift in shifts if shift.weekly})
    dated = sorted({shift for shift in shifts if not shift.weekly})
    pairs = chain(
        pairwise(weekly),
        pairwise(dated),
        ((usual, extra) for extra in dated for shift in weekly for usual in shift.during(extra)),
    )
    for one, other in pairs:
        if (common := one.overlap(other)) > _HANDOVER or common == other.end - other.start:
            both = f"{described([one])} and {described([other])} overlap, and all of both is worked"
            yield f"{both}; a break or a shorter day belongs among the closed times"
            break
    spans = {shift: shift.on(_calendar_of(instance)) for shift in (dated if weekly else ())}
    if lost := [
        s for s, (a, b, _) in spans.items() if b > 0 and not any(stretches_between(instance, a, b))
    ]:
        yield f"{described(lost)} has no effect, since closed times or maintenance take all of it"


def _calendar_of(instance: Instance) -> Calendar:
    if instance.calendar is None:
        raise InputError(
            "days and times need a start and a unit, "
            'as in --start "2027-03-22 06:00" --time-unit hours'
        )
    return instance.calendar
