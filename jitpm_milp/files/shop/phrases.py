"""Shifts, closed times and maintenance as a planner says them, and said back in one plain form.

A phrase is a list of entries. An entry is days with or without times ('Mon-Thu 06:00-12:00
12:30-22:00', '2027-04-01..2027-04-02'), or a range between two moments ('Fri 14:00-Mon 06:00').
Times that end before they start cross midnight, and belong to the day on which they start.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import date, datetime, time, timedelta, tzinfo
from itertools import groupby
from typing import NamedTuple

from jitpm_milp.files.access import listed, quoted
from jitpm_milp.files.dates import WEEKDAYS
from jitpm_milp.files.shop.tokens import Token, kinds_in, tokens_of
from jitpm_milp.files.tables.datetimes import has_zone, is_date, orders_possible, parse_moment
from jitpm_milp.files.tables.units import in_units
from jitpm_milp.problem.calendar.dates import Calendar
from jitpm_milp.problem.calendar.spans import Span
from jitpm_milp.problem.errors import InputError
from jitpm_milp.problem.limits import MAX_SPANS

DAY = timedelta(days=1)
WEEK = timedelta(weeks=1)
EXAMPLES = {
    "shifts": "Mon-Thu 06:00-22:00, Fri 06:00-14:00",
    "closed": "2027-04-01..2027-04-02, 2027-04-09 12:00-22:00",
    "maintenance": "Wed 12:00-14:00",
}
"""For each rule, a phrase that its faults show."""

_MONDAY = datetime(2001, 1, 1)
"""Weekly spans are kept as dates in the week of this Monday. Any would do."""
_LONGEST_BREAK = timedelta(hours=2)
"""After a night shift, times that resume within this belong to the same night."""
_MOMENTS = re.compile(r"dt-dt?|d-dt(?!-)|wt-wt")
_DAYS_AND_TIMES = re.compile(
    r"(?P<days>d(?:-d)?|(?:g|w(?:-w)?)(?:[,+]?(?:g|w(?!t-w)(?:-w)?))*)?"
    r"(?P<times>t-t(?:[,+]?t-t)*|t(?!-))?"
)
"""The two forms of an entry, over the `kind` of each token."""


class ClockSpan(NamedTuple):
    """From one moment on the wall clock to another. A weekly one repeats in every week.

    `zones` are the time zones of the two, if they were given with some.
    """

    start: datetime
    end: datetime
    weekly: bool = False
    zones: tuple[tzinfo | None, ...] = ()

    def local(self, calendar: Calendar) -> "ClockSpan":
        """The span without `zones`, on the clock of `calendar`."""
        ends = zip(self[:2], self.zones or (None, None), strict=True)
        start, end = (calendar.wall_clock(moment.replace(tzinfo=zone)) for moment, zone in ends)
        return ClockSpan(start, end, self.weekly)

    def overlap(self, other: "ClockSpan") -> timedelta:
        """How long the two have in common, taken as they are dated."""
        return max(timedelta(), min(self.end, other.end) - max(self.start, other.start))

    def during(self, other: "ClockSpan") -> Iterator["ClockSpan"]:
        """The occurrences of this span that overlap `other`. They repeat if that does."""
        weeks = range((other.start - self.end) // WEEK + 1, -((self.start - other.end) // WEEK))
        for week in weeks if self.weekly else [0] * (0 in weeks):
            yield ClockSpan(self.start + week * WEEK, self.end + week * WEEK, other.weekly)

    def without(self, others: Iterable["ClockSpan"]) -> Iterator["ClockSpan"]:
        """The parts of this span that none of the `others` covers."""
        start = self.start
        for other in sorted(filter(self.overlap, others)):
            if start < other.start:
                yield self._replace(start=start, end=other.start)
            start = max(start, other.end)
        if start < self.end:
            yield self._replace(start=start)

    def on(self, calendar: Calendar) -> Span:
        """The span in the times of an instance. A weekly one starts within a week of time 0."""
        week = in_units(WEEK, calendar.time_unit)
        start = calendar.time_of(self.start)
        length = in_units(self.end - self.start, calendar.time_unit)
        if self.weekly:
            return Span(start % week, start % week + length, week)
        return Span(start, start + length)


def clock_spans(phrase: str, rule: str, date_order: str | None = None) -> list[ClockSpan]:
    """The spans that `phrase` names for `rule`, which is shifts, closed or maintenance."""
    try:
        if zoned := _between_zoned_moments(phrase, date_order):
            return [zoned]
        if not (spans := list(_entries(tokens_of(phrase, date_order), rule))):
            raise InputError("it names no day or time")
    except OverflowError:
        raise InputError(f"{quoted(phrase)} reaches past the year 9999") from None
    except InputError as error:
        raise InputError(f'{error}; a right example is "{EXAMPLES[rule]}"') from None
    return spans


def is_one_entry(phrase: str) -> bool:
    """Whether all the times in `phrase` hold on all its days."""
    return any(form.fullmatch(kinds_in(phrase)) for form in (_MOMENTS, _DAYS_AND_TIMES))


def described(spans: Sequence[ClockSpan]) -> str:
    """The spans in the form that `clock_spans` reads, with a weekday on every date."""
    times_on: dict[int, list[str]] = defaultdict(list)
    parts = []
    for start, end, weekly, _ in sorted(set(spans), key=lambda span: (not span.weekly, span)):
        if weekly and end - start <= DAY:
            times_on[start.weekday()].append(_times_text(start, end))
        elif weekly:
            parts.append(f"{_weekday(start)} {_clock(start)}-{_weekday(end)} {_clock(end)}")
        elif start < end and start.time() == end.time() == datetime.min.time():
            parts.append("..".join(dict.fromkeys(map(day_text, (start, end - DAY)))))
        elif end - start < DAY:
            parts.append(f"{day_text(start)} {_times_text(start, end)}")
        else:
            parts.append(f"{day_text(start)} {_clock(start)}..{day_text(end)} {_clock(end)}")
    weekly_parts = []
    for times, run in groupby(range(7), key=lambda day: " ".join(times_on[day])):
        days = list(run)
        names = dict.fromkeys((WEEKDAYS[days[0]], WEEKDAYS[days[-1]]))
        weekly_parts += [f"{'-'.join(names)} {times}"] if times else []
    every = weekly_parts + parts
    return ", ".join(every) if len(every) <= 20 else listed(every, 20)


def whole_day(day: date) -> ClockSpan:
    midnight = datetime.combine(day, time())
    return ClockSpan(midnight, midnight + DAY)


def day_text(moment: date) -> str:
    """As in 'Thu 2027-04-01'."""
    return f"{_weekday(moment)} {moment.isoformat()[:10]}"


def _entries(tokens: list[Token], rule: str) -> Iterator[ClockSpan]:
    kinds = "".join(token.kind for token in tokens)
    position = 0
    count = 0
    while position < len(kinds):
        if kinds[position] in ",+;":
            position += 1
            continue
        match = _MOMENTS.match(kinds, position) or _DAYS_AND_TIMES.match(kinds, position)
        assert match is not None  # the second pattern also matches nothing
        following = kinds[match.end() : match.end() + 1]
        # Times without days must stand alone, or days after them would be taken for a new entry.
        may_follow = ",+;" if kinds[position] == "t" else ",+;dwg"
        if not match[0] or following not in may_follow:
            rest = " ".join(token.text for token in tokens[position : position + 12])
            raise InputError(f"{quoted(rest)} is not days followed by times")
        entry = tokens[position : match.end()]
        if kinds[position] == "t" and rule != "shifts" and ":" not in _text(entry):
            raise InputError(f"{_text(entry)} may be a date without its year")
        if match.re is _MOMENTS:
            spans = [_between_moments(entry)]
        else:
            split = len(match["days"] or "")
            spans = _on_days(entry[:split], entry[split:], rule)
        if (count := count + len(spans)) > MAX_SPANS:
            raise InputError(f"it names more spans than the limit of {MAX_SPANS:,}")
        yield from spans
        position = match.end()


def _between_zoned_moments(phrase: str, order: str | None) -> ClockSpan | None:
    parts = phrase.split("..")
    if len(parts) != 2 or not all(is_date(part) and has_zone(part) for part in parts):
        return None
    start, end = (parse_moment(part, orders_possible(parts, order)) for part in parts)
    if end < start:
        raise InputError(f"{quoted(phrase)} ends before it starts")
    zones = start.tzinfo, end.tzinfo
    return ClockSpan(start.replace(tzinfo=None), end.replace(tzinfo=None), zones=zones)


def _between_moments(entry: list[Token]) -> ClockSpan:
    dash = [token.kind for token in entry].index("-")
    first = entry[:dash]
    last = entry[dash + 1 :]
    start = _midnight(first[0]) + (first[1].value if first[1:] else timedelta(0))
    end = _midnight(last[0]) + (last[1].value if last[1:] else DAY)
    if (weekly := first[0].kind == "w") and end <= start:
        end += WEEK
    if end < start:
        raise InputError(f"{_text(entry)} ends before it starts")
    return ClockSpan(start, end, weekly)


def _on_days(days: list[Token], times: list[Token], rule: str) -> list[ClockSpan]:
    hours = _hours([token for token in times if token.kind == "t"], rule)
    if days and days[0].kind == "d":
        first = days[0].value
        last = days[-1].value
        if last < first:
            raise InputError(f"{_text(days)} ends before it starts")
        if not times:
            return [ClockSpan(first, last + DAY)]
        midnights = [first + day * DAY for day in range(min((last - first).days, MAX_SPANS) + 1)]
        return [ClockSpan(day + start, day + end) for day in midnights for start, end in hours]
    if rule == "closed" and times and any(token.kind == "," for token in days):
        raise InputError(
            f"in {_text(days + times)} the times could hold for all the days or for the last; "
            "join days that share them with +, and part the others with ;"
        )
    midnights = [_MONDAY + day * DAY for day in _weekdays(days)]
    return [ClockSpan(day + start, day + end, True) for day in midnights for start, end in hours]


def _weekdays(tokens: list[Token]) -> list[int]:
    days: list[int] = []
    for before, token in zip([None, *tokens], tokens, strict=False):
        if token.kind == "g":
            days += token.value
        elif token.kind == "w" and before and before.kind == "-":
            first = days.pop()
            days += ((first + ahead) % 7 for ahead in range((token.value - first) % 7 + 1))
        elif token.kind == "w":
            days.append(token.value)
    return days or list(range(7))


def _hours(times: list[Token], rule: str) -> list[tuple[timedelta, timedelta]]:
    """Start and end of each range of times, counted from the midnight before the first."""
    if len(times) == 1:
        if rule != "maintenance":
            raise InputError(f"{quoted(times[0].text)} needs an end")
        return [(times[0].value, times[0].value)]
    hours: list[tuple[timedelta, timedelta]] = []
    for first, last in zip(times[::2], times[1::2], strict=True):
        start = first.value
        end = last.value
        if end < start <= DAY / 2 and re.fullmatch(r"[1-9](:\d\d)?", last.text):
            raise InputError(
                f"{first.text}-{last.text} may end in the afternoon or the next morning; "
                "use the 24-hour clock with two digits"
            )
        if end < start or (end == start and rule != "maintenance"):
            end += DAY
        # After '22:00-02:00', the range '02:30-06:00' is the rest of the same night.
        if hours and hours[-1][1] >= DAY and hours[-1][1] <= start + DAY < hours[0][0] + DAY:
            is_same_night = timedelta(0) < start - (hours[-1][1] - DAY) <= _LONGEST_BREAK
            start, end = (start + DAY, end + DAY) if is_same_night else (start, end)
        hours.append((start, end))
    return hours or [(timedelta(0), DAY)]


def _midnight(token: Token) -> datetime:
    moment: datetime = _MONDAY + token.value * DAY if token.kind == "w" else token.value
    return moment


def _text(tokens: list[Token]) -> str:
    return quoted(" ".join(token.text for token in tokens).replace(" ,", ","))


def _weekday(moment: date) -> str:
    return WEEKDAYS[moment.weekday()]


def _clock(moment: datetime) -> str:
    return moment.time().isoformat("seconds" if moment.second else "minutes")


def _times_text(start: datetime, end: datetime) -> str:
    if start == end:
        return _clock(start)
    return f"{_clock(start)}-{'24:00' if _clock(end) == '00:00' else _clock(end)}"
