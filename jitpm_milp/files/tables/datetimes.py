"""Dates and times as people write them."""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import UTC, date, datetime, time, timedelta, timezone
from zoneinfo import ZoneInfo

from jitpm_milp.files.access import quoted
from jitpm_milp.files.tables.headers import key_of
from jitpm_milp.files.tables.sheet import Cell, cell_text
from jitpm_milp.problem.errors import InputError

ORDERS = ("dmy", "mdy", "ymd")
"""The orders of day, month and year. Only the first two are tried unasked."""

_MONTH_NAMES = (
    "january januar janner janvier enero gennaio januari janeiro",
    "february februar fevrier febrero febbraio februari fevereiro",
    "march marz mrz mars marzo maart mrt marco",
    "april avril abril aprile",
    "may mai mayo maggio mei maio",
    "june juni juin junio giugno junho",
    "july juli juillet julio luglio julho",
    "august aout agosto augustus",
    "september septembre septiembre settembre setembro",
    "october oktober octobre octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december dezember decembre diciembre dicembre dezembro",
)
"""Without accents. Three letters or more of a name will do, if they fit one month only."""
_CLOCK = re.compile(
    r"(?<![\d:+])(?P<h>\d\d?)"
    r"(?::(?P<m>\d\d)(?::(?P<s>\d\d)(?:[.,](?P<f>\d{1,9}))?)?|(?= ?[ap]\.?m))"
    r" ?(?:(?P<half>[ap])\.?m\.?|uhr|h)? ?(?P<zone>z|utc|gmt|[-+]\d\d(?::?\d\d)?)?$"
)
"""A time of day at the end of a cell, perhaps with a time zone."""
_ZONE_NAME = re.compile(r"(?<=[\dZMm])[ \[]+([A-Z][a-z]{3,}/[A-Z][-\w/]+)\]?$")
"""As in '06:00 Europe/Berlin'."""
_NUMERIC = re.compile(r"(\d{1,4}) ?([-/.年]) ?(\d\d?) ?(?:\2|月) ?(\d{1,4})[.日]?")
"""A date of three numbers, in any order."""
_WEEKDAY = re.compile(
    r"^(?:mon?|tue?s?|wed?|thu?r?s?|fri?|sat?|sun?|di|mi|do|so|\w+day|\w+tag)\b\.?,? "
)
"""A weekday in front of a date, which adds nothing."""


def is_date(cell: Cell) -> bool:
    """Whether a cell has the form of a date, be it a possible one or not."""
    if not isinstance(cell, str):
        return isinstance(cell, date)
    day, _ = _split(cell)
    return bool(_NUMERIC.fullmatch(day) or _with_month_name(day))


def has_clock(cell: Cell) -> bool:
    """Whether a date comes with a time of day."""
    return isinstance(cell, datetime) or (isinstance(cell, str) and _split(cell)[1] is not None)


def has_zone(text: str) -> bool:
    """Whether a date's time of day comes with a time zone."""
    return bool((clock := _split(text)[1]) and clock["zone"])


def orders_possible(cells: Iterable[Cell], given: str | None) -> list[str]:
    """The order of day and month that was `given`, or those that these dates leave open."""
    if given is not None:
        if str(given).lower() not in ORDERS:
            raise InputError(f"--date-order must be dmy, mdy or ymd, not {quoted(given)}")
        return [given.lower()]
    days = {_split(cell)[0] for cell in set(cells) if isinstance(cell, str) and len(cell) > 5}
    found = [match for day in sorted(days) if (match := _NUMERIC.fullmatch(day))]
    # A two-digit year first is so rare that it has to be asked for.
    fits = {tuple(order for order in ORDERS[:2] if _day(m, order)): m[0] for m in found}
    if ("dmy",) in fits and ("mdy",) in fits:
        raise InputError(
            f"{quoted(fits['dmy',])} has the day first and {quoted(fits['mdy',])} the month; "
            "mend one, or set --date-order"
        )
    return next(([order] for order in ORDERS[:2] if (order,) in fits), list(ORDERS[:2]))


def parse_moment(cell: Cell, orders: Iterable[str] = ORDERS[:2]) -> datetime:
    """The moment in a cell, which must be the same under each of the `orders` that allows it."""
    if cell != cell:  # the NaT of pandas passes for a datetime
        raise InputError(f"{quoted(cell)} is not a date like 2027-03-12 22:00")
    if isinstance(cell, datetime):
        return _without_noise(datetime.combine(cell.date(), cell.timetz()))
    if isinstance(cell, date):
        return datetime.combine(cell, time())
    text, clock = _split(cell_text(cell))
    if numeric := _NUMERIC.fullmatch(text):
        days = {day for order in orders if (day := _day(numeric, order))}
    else:
        days = {day} if (parts := _with_month_name(text)) and (day := _date(*parts)) else set()
    if len(days) > 1:
        readings = " or ".join(f"{day.day} {day:%B}" for day in sorted(days))
        raise InputError(f"{quoted(cell)} could be {readings}; set --date-order dmy or mdy")
    with suppress(ValueError, KeyError, OverflowError, OSError):
        moment = _at(days.pop(), clock)
        if named := _ZONE_NAME.search(cell_text(cell)):
            zone = ZoneInfo(named[1])
            return moment.astimezone(zone) if moment.tzinfo else moment.replace(tzinfo=zone)
        return moment
    example = "2027-03-12 22:00" + " Europe/Berlin" * bool(_ZONE_NAME.search(cell_text(cell)))
    raise InputError(f"{quoted(cell_text(cell))} is not a date like {example}")


def time_of_day(cell: Cell) -> timedelta:
    """The time since midnight in a cell like 14:30."""
    if isinstance(cell, time):
        return _without_noise(datetime.combine(date.min, cell)) - datetime.min
    rest, clock = _split(cell_text(cell))
    with suppress(ValueError):
        if clock and not rest and not clock["zone"]:
            return _at(date.min, clock) - datetime.min
    raise InputError(f"{quoted(cell_text(cell))} is not a time of day like 14:30")


def clock_text(length: timedelta) -> str:
    """As in 17:00 or 24:00, with seconds only where there are some."""
    minutes, seconds = divmod(round(length.total_seconds()), 60)
    return f"{minutes // 60:02}:{minutes % 60:02}" + f":{seconds:02}" * bool(seconds)


def _split(text: str) -> tuple[str, re.Match[str] | None]:
    text = _ZONE_NAME.sub("", cell_text(text)[:80])
    text = _WEEKDAY.sub("", " ".join(text.lower().removeprefix("'").split()))
    clock = _CLOCK.search(text)
    day = re.sub(r"(?<=\d)t$| at $", "", text[: clock.start()]) if clock else text
    return day.strip(" ,"), clock


def _day(match: re.Match[str], order: str) -> date | None:
    parts = dict(zip("ymd" if len(match[1]) > 2 else order, match.group(1, 3, 4), strict=True))
    return _date(parts["y"], int(parts["m"]), parts["d"])


def _with_month_name(text: str) -> tuple[str, int, str] | None:
    numbers = re.findall(r"\d+", text)
    words = re.findall(r"[^\W\d]+", re.sub(r"(?<=\d)(st|nd|rd|th|er)\b|\b(de|of)\b", " ", text))
    if len(numbers) != 2 or len(words) != 1 or len(word := key_of(words[0])) < 3:
        return None
    months = [n for n, names in enumerate(_MONTH_NAMES, 1) if f" {word}" in f" {names}"]
    day, year = numbers[::-1] if len(numbers[0]) == 4 else numbers
    return (year, months[0], day) if len(months) == 1 else None


def _date(year: str, month: int, day: str) -> date | None:
    with suppress(ValueError, OverflowError):
        if len(year) in (2, 4):
            return date(int(year) + 2000 * (len(year) == 2), month, int(day))
    return None


def _at(day: date, clock: re.Match[str] | None) -> datetime:
    if clock is None:
        return datetime.combine(day, time())
    hour, minute, second = (int(clock[part] or 0) for part in "hms")
    if clock["half"] and hour <= 12:
        hour = hour % 12 + 12 * (clock["half"] == "p")
    if (hour, minute, second) == (24, 0, 0):
        day = day + timedelta(days=1)
        hour = 0
    microsecond = int((clock["f"] or "").ljust(6, "0")[:6])
    return datetime.combine(day, time(hour, minute, second, microsecond), _zone(clock["zone"]))


def _zone(text: str | None) -> timezone | None:
    if text is None or text.isalpha():
        return UTC if text else None
    offset = timedelta(hours=int(text[1:3]), minutes=int(text[3:].lstrip(":") or 0))
    return timezone(-offset if text[0] == "-" else offset)


def _without_noise(moment: datetime) -> datetime:
    """A sheet keeps days as floats, so 12:30 can come back as 12:29:59.999."""
    off = (moment.microsecond + 1000) % 1_000_000 - 1000
    return moment - timedelta(microseconds=off) if off <= 1000 and moment.year < 9999 else moment
