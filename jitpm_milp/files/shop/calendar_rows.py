"""The spans in one row of a sheet of shifts, closed days or maintenance."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime, time, timedelta
from itertools import zip_longest

from jitpm_milp.files.access import faults_at, quoted
from jitpm_milp.files.shop.calendar_columns import CalendarColumn, days_in, row_kind
from jitpm_milp.files.shop.options import length_of_time
from jitpm_milp.files.shop.phrases import DAY, ClockSpan, clock_spans, is_one_entry
from jitpm_milp.files.shop.tokens import kinds_in, phrase_text, tokens_of
from jitpm_milp.files.tables.datetimes import is_date
from jitpm_milp.files.tables.numerals import with_unit
from jitpm_milp.files.tables.sheet import Row, cell_text
from jitpm_milp.files.tables.table import Table, is_missing
from jitpm_milp.files.tables.units import unit_of
from jitpm_milp.files.tables.words import meanings, truth_of
from jitpm_milp.problem.errors import InputError

_ROUNDING = timedelta(minutes=3)
"""Hours that are typed with one decimal are off by up to this much."""
_ZERO = re.compile(r"[-0:]*")
"""A break or a length that is none, such as 00:00-00:00."""

_EXCEPTIONS = {"closed", "maintenance", "void", "season"}
"""Meanings by which a shift's name or note may say that it is not always worked."""

_Entries = Iterator[tuple[str, ClockSpan]]
"""Spans, each after the rule to which it belongs."""


@dataclass(frozen=True)
class CalendarRow:
    """A `row` of the sheet for `rule`, whose dates are in this `order` if one is known."""

    table: Table
    columns: Sequence[CalendarColumn]
    rule: str
    order: str | None
    row: Row

    def kind(self) -> str:
        """The rule to which the row's flags and labels assign it, or 'void'."""
        meant = [meanings(cell_text(self.row.at(column))) for column in self._with("label")]
        meant += map(self._flag_meaning, self._with("flag"))
        kinds = {row_kind(words, self.rule) for words in meant}
        others = ("void", "maintenance", "closed") if self.rule == "shifts" else ("void", "shifts")
        kind = next((kind for kind in others if kind in kinds), self.rule)
        if kind == self.rule == "shifts":
            self._tell_of_exceptions()
        return kind

    def entries(self, kind: str) -> _Entries:
        """The spans of a row of this `kind`. Among shifts, days without times are days off."""
        days = [re.sub(r"(?<=\d)[ T]00:00(:00)?$", "", text) for text in self._texts("days")]
        dates = " ".join(text for text in days if "d" in kinds_in(text))
        weekdays = [text for text in days if text and "d" not in kinds_in(text)]
        if unknown := [text for text in weekdays if not re.search("[wg]", kinds_in(text))]:
            example = "such as Mon-Fri or 2027-04-01"
            raise InputError(f"{quoted(unknown[0])} is no weekday or date, {example}")
        for column, text in zip(self._with("weekday"), self._texts("weekday"), strict=True):
            header = days_in(self.table.header_at(column))
            if truth_of(text):
                weekdays.append(header)
            elif text and truth_of(text) is None:
                with faults_at(self.table.column_at(column)):
                    spans = clock_spans(f"{header} {text}", self.rule, self.order)
                yield from self._with_stops(kind, spans)
        lead, times = self._phrase(dates or "+".join(weekdays))
        if (self._with("weekday") and not weekdays) or not (lead or times):
            return
        has_times = bool(times) or "t" in kinds_in(lead)
        spans = self._on(self._spans(lead, times, has_times), dates, "+".join(weekdays))
        if has_times or self.rule != "shifts":
            yield from self._with_stops(kind, spans)
        else:
            yield from (("closed" if kind == "shifts" else kind, span) for span in spans)

    def _flag_meaning(self, column: int) -> frozenset[str]:
        """What a yes or a no says under its header, as 'not work' for a no under 'Working'."""
        if (truth := truth_of(self.row.at(column))) is None:
            # An empty cell means the opposite of the only mark that its column has.
            marks = {*map(truth_of, {*self.table.cells_at(column)})} - {None}
            if len(marks) > 1:
                raise InputError(f"{self.table.column_at(column)} needs yes or no")
            truth = not marks.pop()
        header = meanings(self.table.header_at(column))
        return header if truth else header ^ {"not"}

    def _tell_of_exceptions(self) -> None:
        """Warn if a shift's name or note says that it is not always worked."""
        notes = [c for c in self.table.told if "note" in meanings(self.table.header_at(c))]
        for column in (*self._with("label"), *notes):
            if meanings(text := cell_text(self.row.at(column))) & _EXCEPTIONS:
                doubt = f"row {self.row.number} is worked like any other, despite {quoted(text)}"
                self.table.warn(f"{doubt}; give it dates, or a 'no' in a column Working")

    def _with(self, role: str, stop: str = "") -> list[int]:
        """The columns that have this role, for the row itself or for its `stop`."""
        return [column.number for column in self.columns if column[1:] == (role, stop)]

    def _texts(self, role: str, stop: str = "") -> list[str]:
        """The cells in the columns of this role; empty where one only says 'off'."""
        texts = (phrase_text(self.row.at(column)) for column in self._with(role, stop))
        return ["" if _says_off(text) else text for text in texts]

    def _phrase(self, days: str) -> tuple[str, str]:
        """The row's days and its times as a flag would give them, if its own column says `days`."""
        first, last = (" ".join(filter(None, self._texts(role))) for role in ("from day", "to day"))
        pairs = [*map(list, zip_longest(self._texts("from"), self._texts("to"), fillvalue=""))]
        start, end = pairs[0] if pairs else ("", "")
        days = "" if re.search("[dw]", kinds_in(start)) else first or days
        if last and not (days or end):
            end = last
        elif last and end and self._is_unbroken(days, last, start, end):
            end = f"{last} {end}"
        elif last:
            days = f"{days} .. {last}"
        # A workbook keeps a midnight as a date. That ends a shift, but a closure includes the day.
        ends_at_midnight = self.rule == "shifts" or (kinds_in(start) == "dt" and self._with("to"))
        if kinds_in(end) == "d" and ends_at_midnight and not start.startswith(end):
            end += " 00:00"
        ranges = [f"{a} .. {b}" if b else a for a, b in [(start, end), *pairs[1:]]]
        return days, " ".join(filter(None, [*ranges, *self._texts("times")]))

    def _is_unbroken(self, first: str, last: str, start: str, end: str) -> bool:
        """Whether two days and two times are one stretch, and not the same times on each day."""
        if not start or self._with("from")[0] < self._with("to day")[0]:
            return True
        daily = clock_spans(f"{first} .. {last} {start} .. {end}", self.rule, self.order)
        if len(daily) == 2 and daily[0].end.date() > daily[0].start.date():
            return True  # one night
        if self.rule != "shifts" and len(daily) > 1:
            doubt = f"row {self.row.number}: the times hold on each of its days"
            self.table.warn(f"{doubt}; for one stretch, put each time beside its date")
        return False

    def _spans(self, days: str, times: str, has_times: bool) -> list[ClockSpan]:
        """The spans of the row's `_phrase`. A length in the row gives any end that it lacks."""
        phrase = f"{days} {times}".strip()
        if not re.search("[dwg]", kinds_in(phrase) or "d"):
            is_headed = any(meanings(header) - {"name"} == {"day"} for header in self.table.headers)
            has_dates = any(map(is_date, self.table.cells_at((self._with("from") or [0])[0])))
            if is_headed or has_dates or self._with("days") or self._with("from day"):
                raise InputError("it has times but no day; name the days in every row")
            doubt = "no column names the days, so these times hold on all seven"
            self.table.warn(f"{doubt}; add a column 'Days'")
            days = "daily"
            phrase = f"{days} {times}"
        lengths = [
            c for c in self._with("length") if not _ZERO.fullmatch(cell_text(self.row.at(c)))
        ]
        has_end = ".." in (times or days) or "-" in kinds_in(times or days)
        length = self._length(lengths[0]) if lengths and not has_end else None
        if length and not has_times and (length % DAY or self.rule == "shifts"):
            cause = f"{quoted(cell_text(self.row.at(lengths[0])))} may be a length of time"
            raise InputError(f"{cause}; give times like 12:00-14:00")
        # As a maintenance, a moment needs no end.
        spans = clock_spans(phrase, "maintenance" if length else self.rule, self.order)
        if days and times and not is_one_entry(phrase):
            raise InputError(f"{quoted(phrase)} is more than one entry; give each its own row")
        return [span._replace(end=span.start + length) for span in spans] if length else spans

    def _on(self, spans: list[ClockSpan], dates: str, weekdays: str) -> list[ClockSpan]:
        """Those of `spans` that are on the row's `weekdays`. They must agree with its `dates`."""
        if weekdays and not spans[0].weekly:
            named = {span.start.weekday() for span in clock_spans(weekdays, "closed")}
            if len(named) > 1 and spans[-1].start.date() == spans[0].start.date():
                raise InputError(f"{quoted(weekdays)} needs a first and a last date, or neither")
            if not (spans := [span for span in spans if span.start.weekday() in named]):
                raise InputError(f"its date is not on {quoted(weekdays)}")
        if kinds_in(dates) == "d":  # which may be that on which a night shift ends
            [day] = clock_spans(dates, "closed", self.order)
            if spans[0].end < day.start or day.end + DAY < spans[0].start:
                raise InputError(f"its times are not on {quoted(dates)}")
        return spans

    def _length(self, column: int, unit: str | None = None) -> timedelta:
        """The length in a column, which is in `unit` unless the header or the cell names one."""
        cell = with_unit(self.row.at(column), unit_of(self.table.header_at(column)) or unit)
        with suppress(OverflowError, InputError):
            if not re.fullmatch(r"-.*|[\d.,]+", cell_text(cell)):
                return timedelta(seconds=float(length_of_time(cell, "seconds", "")))
        cause = f'{quoted(cell_text(cell))} is no length with a unit, such as "2 h"'
        raise InputError(f"{self.table.column_at(column)}: {cause}")

    def _with_stops(self, kind: str, spans: list[ClockSpan]) -> _Entries:
        """The row's `spans` without its breaks, and the maintenance that goes with them."""
        net = spans
        if kind == "shifts":
            for _, stops in self._stops("maintenance", spans):
                within = [stop for stop in stops if any(map(stop.overlap, spans))]
                yield from (("maintenance", stop) for stop in within or stops)
            net = self._without_breaks(spans)
        if kind == self.rule:
            self._check_hours(spans, net)
        yield from ((kind, span) for span in net)

    def _without_breaks(self, spans: list[ClockSpan]) -> list[ClockSpan]:
        net = spans
        for text, stops in self._stops("break", spans):
            if not any(
                stop.overlap(span) == stop.end - stop.start
                for stop, span in zip(stops, spans, strict=True)
            ):
                raise InputError(f"the break {quoted(text)} is not within the row's times")
            net = [part for span in net for part in span.without(stops)]
        return net

    def _stops(self, stop: str, spans: list[ClockSpan]) -> Iterator[tuple[str, list[ClockSpan]]]:
        """Each range of times in the columns of this `stop`, and when it comes in each span."""
        pairs = zip_longest(self._texts("from", stop), self._texts("to", stop), fillvalue="")
        for text in (*map("-".join, pairs), *self._texts("times", stop)):
            if _ZERO.fullmatch(text):
                continue
            if not re.fullmatch(r"(d?t-d?t[,+;]?)+", kinds_in(text)):
                raise InputError(f"the {stop} {quoted(text)} needs its times, as in 12:00-12:30")
            times = [token.value for token in tokens_of(text, self.order) if token.kind == "t"]
            for first, last in zip(times[::2], times[1::2], strict=True):
                yield text, [_stop_in(span, first, (last - first) % DAY) for span in spans]

    def _check_hours(self, gross: list[ClockSpan], net: list[ClockSpan]) -> None:
        """Warn if the row's stated hours are not those of its times, or it may be a day off."""
        days = len({span.start.date() for span in gross})
        totals = [sum((s.end - s.start for s in spans), timedelta()) for spans in (gross, net)]
        for column in (c for c in self._with("length") if not is_missing(self.row.at(c))):
            with suppress(InputError):
                stated = self._length(column, "hours")
                if any(abs(total / n - stated) <= _ROUNDING for total in totals for n in (1, days)):
                    continue
            doubt = f"{self.table.column_at(column)} differs from the times beside it, which count"
            self.table.warn(f"{doubt}; to plan less, shorten them or give the breaks")
        longest = max(span.end - span.start for span in gross)
        end = "".join(self._texts("to"))
        is_doubtful = longest > DAY or (longest == DAY and _ZERO.fullmatch(end))
        if self.rule == "shifts" and end and is_doubtful and kinds_in(end) != "wt":
            doubt = f"row {self.row.number} is read as {24 * (longest / DAY):g} hours of work"
            remedy = "give each shift a row, and a day off no times"
            self.table.warn(f"{doubt} without a break; if that is not meant, {remedy}")


def _says_off(text: str) -> bool:
    says_no = truth_of(text) is False or row_kind(meanings(text), "shifts") == "closed"
    return is_missing(text) or (says_no and not kinds_in(text))


def _stop_in(span: ClockSpan, clock: timedelta, length: timedelta) -> ClockSpan:
    """The stop at this time of day: on the day of `span`, or in the rest of its night."""
    start = datetime.combine(span.start, time()) + clock
    if start < span.start and start + DAY <= span.end:
        start += DAY
    return span._replace(start=start, end=start + length)
