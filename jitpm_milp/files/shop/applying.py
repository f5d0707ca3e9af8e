"""Putting a planner's shop rules on an instance, and saying back what was understood."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime, time
from fractions import Fraction
from itertools import islice
from typing import Any

from jitpm_milp.files.access import Notify, faults_at, listed, notices_at, quoted, read_bytes
from jitpm_milp.files.dates import date_at
from jitpm_milp.files.jobs.settings import setting_value, unit_of_rate
from jitpm_milp.files.limits import MAX_ROWS
from jitpm_milp.files.shop.options import SPAN_RULES, ShopOptions, length_of_time
from jitpm_milp.files.shop.phrases import DAY, ClockSpan, day_text, described
from jitpm_milp.files.shop.public_holidays import public_holidays
from jitpm_milp.files.shop.setup_table import (
    SetupReader,
    SetupTables,
    family_key,
    holds_setup_table,
)
from jitpm_milp.files.shop.sheet_names import rule_of_sheet
from jitpm_milp.files.tables.delimited import text_sheet
from jitpm_milp.files.tables.headers import Vocabulary
from jitpm_milp.files.tables.layout import LayoutFinder
from jitpm_milp.files.tables.numerals import checked_mark
from jitpm_milp.files.tables.sheet import Sheet
from jitpm_milp.files.tables.units import unit_ratio
from jitpm_milp.files.tables.workbook import is_workbook, workbook_sheets
from jitpm_milp.problem.calendar.availability import stretches_between
from jitpm_milp.problem.calendar.dates import Calendar
from jitpm_milp.problem.data.instance import Instance, Job
from jitpm_milp.problem.errors import InputError
from jitpm_milp.problem.notices import warning
from jitpm_milp.problem.numbers import Number, exact, show

_SPARE_DAYS = 30
"""Holidays are entered this far past the reach of plans, since closing them delays the work."""
_CARRY_OVER = {
    "never": "set-ups never carry over: each period starts afresh",
    "breaks": "set-ups carry over through breaks, but not through maintenance",
    "always": "set-ups always carry over, also through maintenance",
}
"""What the run says of each choice."""


@dataclass(frozen=True)
class ReadingContext:
    """The user's settings for reading, the instance's unit, and that of the jobs' own times."""

    date_order: str | None
    decimal_mark: str | None
    encoding: str | None
    notify: Notify
    unit: str | None = None
    jobs_unit: str | None = None


def with_rules(instance: Instance, options: ShopOptions, context: ReadingContext) -> Instance:
    """`instance` under the rules in `options`."""
    fields = _lifted(instance, options.lifted) | _span_fields(instance, options, context.notify)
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
        context.notify(f"jobs may wait, in steps of {_length(step, context.unit)} from the start")
    if "setup_times" in values:
        fields |= _setups(instance, values["setup_times"], options.places["setup_times"], context)
    if "machine_rate" in values:
        place = options.places["machine_rate"]
        fields["machine_rate"] = _machine_rate(values["machine_rate"], place, context)
    if fields:
        with faults_at(
            listed([options.places[rule] for rule in options.spans]) or "the shop rules"
        ):
            instance = replace(instance, **fields)
    instance = _with_setup_state(instance, values, context.notify)
    if "holidays" in values:
        with faults_at(options.places["holidays"]):
            instance = _with_holidays(instance, values["holidays"], context.notify)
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
        fields |= dict.fromkeys(SetupTables._fields)
    if (calendar := instance.calendar) and calendar.holidays and rules & {"closed", "holidays"}:
        days = {_whole_day(day).on(calendar) for day, _ in calendar.holidays}
        fields.setdefault("closed", [span for span in instance.closed if span not in days])
        fields["calendar"] = replace(calendar, holidays=())
    return fields


def _span_fields(instance: Instance, options: ShopOptions, notify: Notify) -> dict[str, Any]:
    fields = {}
    for rule, spans in options.spans.items():
        with faults_at(options.places[rule]):
            calendar = _calendar_of(instance)
        own = () if rule == "shifts" or rule in options.lifted else getattr(instance, rule)
        fields[rule] = list(dict.fromkeys([*own, *(span.on(calendar) for span in spans)]))
        notify(f"{rule}: {described(spans)}" + ", beside the file's own" * bool(own))
        # A wrong year is an easy slip, but a list that is kept up for years has old days too.
        start = calendar.start.replace(tzinfo=None)
        if all(not span.weekly and span.end < start for span in spans):
            notify(warning(f"{options.places[rule]}: all of it lies before the start"))
    return fields


def _calendar_of(instance: Instance) -> Calendar:
    if instance.calendar is None:
        raise InputError(
            "days and times need a start and a unit, "
            'as in --start "2027-03-22 06:00" --time-unit hours'
        )
    return instance.calendar


def _with_holidays(instance: Instance, codes: str, notify: Notify) -> Instance:
    """`instance` closed on each public holiday on which it would work, as far as plans reach."""
    calendar = _calendar_of(instance)
    reach = date_at(calendar, _reach(instance))
    last = (
        min(reach.date(), date.max - _SPARE_DAYS * DAY) + _SPARE_DAYS * DAY if reach else date.max
    )
    days, last = public_holidays(codes, calendar.start.date(), last)
    spans = {day: _whole_day(day).on(calendar) for day in days}
    used = [day for day, span in spans.items() if any(stretches_between(instance, *span[:2]))]
    holidays = dict(calendar.holidays) | {day: days[day] for day in used}
    names = [
        f"{day_text(_whole_day(day).start)} ({holidays[day]})" for day in days if day in holidays
    ]
    notify(f"holidays of {codes} on working days up to {last}: {listed(names, 12) or 'none'}")
    return replace(
        instance,
        closed=[*instance.closed, *(spans[day] for day in used)],
        calendar=replace(calendar, holidays=tuple(sorted(holidays.items()))),
    )


def _reach(instance: Instance) -> Fraction:
    """A time that plans do not pass: after the last date, twice the work and enough periods."""
    whole = instance.whole
    working = instance.working_time
    last = max(0, *(job[1] for job in whole.jobs), *whole.release_dates)
    setup = max(*whole.first_setup_times, *map(max, whole.setup_times))
    work = working.worked(last) + 2 * sum(job[0] + setup for job in whole.jobs)
    ends = [last, working.end_of(min(work, working.total or work))]
    a_period = (instance.max_jobs_per_period or len(whole.jobs)) if instance.jobs_may_pause else 1
    count = len(whole.jobs) // a_period + 2
    ends += (start for _, start, _ in islice(working.periods_from(last), count))
    return Fraction(max(ends), whole.time_scale)


def _whole_day(day: date) -> ClockSpan:
    midnight = datetime.combine(day, time())
    return ClockSpan(midnight, midnight + DAY)


def _setups(instance: Instance, given: Any, place: str, context: ReadingContext) -> dict[str, Any]:
    if isinstance(given, Mapping):
        rows = dict(given)
        is_family = any(job.family == "start" for job in instance.jobs)
        first = None if is_family else rows.pop("start", None)
        return {"setup_times": rows, "first_setup_times": first}
    if not isinstance(given, Sheet | str | os.PathLike):
        raise InputError(f"{place}: must name a file, such as changeovers.csv")
    place = place if isinstance(given, Sheet) else f"{place} {given}"
    families = list(dict.fromkeys(job.family for job in instance.jobs if job.family))
    notify = notices_at(place, context.notify)
    reader = SetupReader(
        families, context.unit, context.jobs_unit, checked_mark(context.decimal_mark), notify
    )
    with faults_at(place):
        sheet = given if isinstance(given, Sheet) else _setup_sheet(given, context.encoding, notify)
        tables = reader.read(sheet)
    notify(_setup_summary(tables, context.unit))
    return tables._asdict() | {"jobs": _respelt(instance.jobs, tables, notify)}


def _with_setup_state(instance: Instance, values: Mapping[str, Any], notify: Notify) -> Instance:
    """`instance` with the carry-over and the initial family in `values`."""
    if carry_over := values.get("setups_carry_over"):
        instance = replace(instance, setups_carry_over=carry_over)
        notify(_CARRY_OVER[carry_over])
    if family := values.get("initial_family"):
        if family not in instance.setup_families:
            spelt = {family_key(name): name for name in sorted(instance.setup_families)}
            family = spelt.get(family_key(family), family)
        if family != instance.initial_family:
            instance = replace(instance, initial_family=family, initial_setup_left=None)
        notify(f"at the start the machine is set up for {quoted(family)}")
    if (carry_over or family) and not instance.setup_families:
        notify(warning("no set-up times are given, so the machine's set-up has no effect"))
    return instance


def _respelt(jobs: Sequence[Job], tables: SetupTables, notify: Notify) -> list[Job]:
    """The jobs, with a family like 'Red' spelt as the 'red' that the set-up times name."""
    spelt = {family_key(name): name for name in sorted(tables.families)}
    others = {job.family for job in jobs if job.family} - tables.families
    changes = {
        name: spelt[family_key(name)] for name in sorted(others) if family_key(name) in spelt
    }
    for name, family in changes.items():
        notify(f"the jobs' family {quoted(name)} is taken for {quoted(family)}")
    return [replace(j, family=changes[j.family]) if j.family in changes else j for j in jobs]


def _setup_summary(tables: SetupTables, unit: str | None) -> str:
    """The extremes of the times, by which a wrong unit or a turned matrix shows."""
    times = [(time, a, b) for a, row in tables.setup_times.items() for b, time in row.items()]
    said = f"set-up times for {len({name for entry in times for name in entry[1:]})} families"
    if times:
        longest, before, after = max(times, key=lambda entry: entry[0])
        said += f", the longest {_length(longest, unit)} from {quoted(before)} to {quoted(after)}"
    first = max(tables.first_setup_times.values(), default=0)
    most = f"up to {_length(first, unit)}" if first else "none"
    return f"{said}; {most} before a period's first job"


def _setup_sheet(path: Any, encoding: str | None, notify: Notify) -> Sheet:
    if not is_workbook(data := read_bytes(path)):
        return text_sheet(data, encoding, None, LayoutFinder(Vocabulary({}), {}), notify, MAX_ROWS)
    sheets = [sheet for sheet in workbook_sheets(data, None, MAX_ROWS, notify) if sheet.rows]
    named = [sheet for sheet in sheets if rule_of_sheet(sheet) == "setup_times"]
    shown = [sheet for sheet in sheets if not sheet.hidden]
    if len(found := named or [*filter(holds_setup_table, shown)] or shown) != 1:
        raise InputError("name the one sheet that holds the set-up times 'Set-ups'")
    if not named and len(shown) > 1:
        notify(f"read sheet {quoted(found[0].name)}; to read another, name it 'Set-ups'")
    return found[0]


def _length(time: Any, unit: str | None) -> str:
    return f"{float(time):g} {(unit or '').removesuffix('s' * (time == 1))}".strip()
