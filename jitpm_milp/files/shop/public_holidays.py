"""Closing a shop on the public holidays of its region, which the `holidays` package knows."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from fractions import Fraction
from itertools import islice
from typing import Any, NamedTuple

from jitpm_milp.files.access import Notify, listed, quoted
from jitpm_milp.files.dates import date_at
from jitpm_milp.files.shop.phrases import DAY, ClockSpan, day_text, described, whole_day
from jitpm_milp.problem.calendar.availability import stretches_between
from jitpm_milp.problem.calendar.dates import Calendar
from jitpm_milp.problem.data.instance import Instance
from jitpm_milp.problem.errors import InputError
from jitpm_milp.problem.notices import warning

_EXAMPLE = 'a right example is "DE-BY", or "FR" for a whole country'
"""The end of a fault in a code."""
_SPARE_DAYS = 30
"""Holidays are entered this far past the reach of plans, since closing them delays the work."""


class PublicHolidays(NamedTuple):
    """The holidays in a range of days.

    Attributes
    ----------
    names
        By day, in rising order.
    last
        The day up to which they are known.
    regional
        For a country that was given without a region, the codes of those that keep each other day.
    make_up_days
        The days of a weekend that are worked in exchange for a day off.
    """

    names: dict[date, str]
    last: date
    regional: dict[date, list[str]]
    make_up_days: list[date]


def with_holidays(
    instance: Instance, calendar: Calendar, codes: str, shifts: Sequence[ClockSpan], notify: Notify
) -> Instance:
    """`instance` closed on each public holiday on which it would work, as far as plans reach.

    Those of `shifts` that have a date stay, if they are exceptions to weekly ones.
    """

    def is_worked(day: date) -> bool:
        return any(stretches_between(instance, *whole_day(day).on(calendar)[:2]))

    reach = date_at(calendar, _reach(instance))
    spare = _SPARE_DAYS * DAY
    last = min(reach.date(), date.max - spare) + spare if reach else date.max
    found = public_holidays(codes, calendar.start.date(), last)
    dated = [shift for shift in shifts if not shift.weekly]
    holidays = dict(calendar.holidays)
    closed = list(instance.closed)
    for day in filter(is_worked, found.names):
        name = f"{day_text(day)} ({found.names[day]})"
        extra = list(filter(whole_day(day).overlap, dated))
        if extra and len(dated) < len(shifts):
            doubt = f"{name} is worked in the shift that has a date: {described(extra)}"
            notify(warning(f"{doubt}; --closed {day} takes that out too"))
            closed += [part.on(calendar) for part in whole_day(day).without(extra)]
            continue
        if extra:
            doubt = f"{name} is a holiday, so {described(extra)} is not worked on it"
            notify(
                warning(f"{doubt}; where every shift has a date, --holidays none keeps them all")
            )
        holidays[day] = found.names[day]
        closed.append(whole_day(day).on(calendar))
    names = [f"{day_text(day)} ({holidays[day]})" for day in found.names if day in holidays]
    notify(f"holidays of {codes} on working days up to {found.last}: {listed(names, 12) or 'none'}")
    if regional := list(filter(is_worked, found.regional)):
        days = [f"{day_text(day)} ({', '.join(found.regional[day][:6])})" for day in regional]
        doubt = f"{codes} leaves open the holidays of its regions, such as {listed(days, 3)}"
        notify(
            warning(f"{doubt}; give the shop's, as in --holidays {found.regional[regional[0]][0]}")
        )
    if days_off := [day for day in found.make_up_days if not is_worked(day)]:
        doubt = f"worked in {codes} in exchange for a day off, but without a shift here"
        remedy = f'to work then, add one to the shifts, as in "{days_off[0]} 06:00-14:00"'
        notify(warning(f"{doubt}: {listed([*map(day_text, days_off)], 12)}; {remedy}"))
    shown = replace(calendar, holidays=tuple(sorted(holidays.items())))
    return replace(instance, closed=closed, calendar=shown)


def public_holidays(codes: str, first: date, last: date) -> PublicHolidays:
    """The holidays from `first` to `last`, for ISO 3166 codes like "DE-BY, AT"."""
    names: dict[date, str] = {}
    regional = defaultdict[date, list[str]](list)
    make_up_days = set[date]()
    for code in re.split(r"\s*[,;+]\s*", codes.strip()):
        days = _calendar_of(code)
        if not days.start_year <= first.year <= days.end_year:
            raise InputError(
                f"the holidays of {code} are known from {days.start_year} to {days.end_year} only"
            )
        last = min(last, date(days.end_year, 12, 31))
        for year in range(first.year, last.year + 1):
            days.get(date(year, 1, 1))  # asking for a day fills in its year
        names = dict(days) | names
        make_up_days |= days.weekend_workdays
        # These only serve as examples, for which two years are enough.
        years = range(first.year, min(last.year, first.year + 1) + 1)
        for region in () if days.subdiv else days.subdivisions:
            for day in type(days)(subdiv=region, years=years):
                regional[day].append(f"{days.country}-{region}")
    return PublicHolidays(
        {day: names[day] for day in sorted(names) if first <= day <= last},
        last,
        {day: regional[day] for day in sorted(regional.keys() - names) if first <= day <= last},
        [day for day in sorted(make_up_days - names.keys()) if first <= day <= last],
    )


def _calendar_of(code: str) -> Any:
    import holidays
    from holidays.registry import COUNTRIES

    if not (parts := re.fullmatch(r"([A-Za-z]{2,3})(?:[-_/ ](.{1,40}))?", code)):
        raise InputError(f"{quoted(code)} is not the code of a country or a region; {_EXAMPLE}")
    region = parts[2]
    # The package takes any of its own names for a country, a month's or a stock exchange's too.
    known = {alias: entry[1] for entry in COUNTRIES.values() for alias in entry[1:]}
    known["MAR"] = "MA"  # Morocco's ISO code, which the package keeps for March
    if not (country := known.get(parts[1].upper())):
        raise InputError(f"no holidays are known for a country {quoted(parts[1])}; {_EXAMPLE}")
    whole = holidays.country_holidays(country)
    regions = {name.casefold(): name for name in (*whole.subdivisions_aliases, *whole.subdivisions)}
    if region and region.casefold() not in regions:
        codes = listed([f"{country}-{name}" for name in whole.subdivisions], 60) or country
        raise InputError(f"{country} has no region {quoted(region)}; the codes are {codes}")
    # Without a language the names would follow the user's locale, and so would the stored result.
    language = "en_US" if "en_US" in whole.supported_languages else whole.default_language
    subdivision = regions[region.casefold()] if region else None
    return holidays.country_holidays(country, subdiv=subdivision, language=language)


def _reach(instance: Instance) -> Fraction:
    """A time that plans do not pass: after the last date, twice the work and enough periods."""
    whole = instance.whole
    working = instance.working_time
    last = max(0, *(job[1] for job in whole.jobs), *whole.release_dates)
    setup = whole.longest_setup
    work = working.worked(last) + 2 * sum(job[0] + setup for job in whole.jobs)
    ends = [last, working.end_of(min(work, working.total or work))]
    a_period = (instance.max_jobs_per_period or len(whole.jobs)) if instance.jobs_may_pause else 1
    count = len(whole.jobs) // a_period + 2
    ends += (start for _, start, _ in islice(working.periods_from(last), count))
    return Fraction(max(ends), whole.time_scale)
