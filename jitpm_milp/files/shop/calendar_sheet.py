"""The spans in a sheet of shifts, closed days or maintenance, which has a row for each entry."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import time

from jitpm_milp.files.access import Notify, quoted
from jitpm_milp.files.jobs.settings import setting_in_row
from jitpm_milp.files.shop.calendar_columns import calendar_columns, headers_and_body, is_entry
from jitpm_milp.files.shop.calendar_rows import CalendarRow
from jitpm_milp.files.shop.phrases import ClockSpan, described
from jitpm_milp.files.shop.rule_tables import rule_table
from jitpm_milp.files.shop.tokens import kinds_in
from jitpm_milp.files.tables.datetimes import orders_possible
from jitpm_milp.files.tables.headers import key_of
from jitpm_milp.files.tables.sheet import Row, Sheet
from jitpm_milp.files.tables.table import Table
from jitpm_milp.problem.errors import InputError, raise_faults
from jitpm_milp.problem.notices import warning

_HEADERS = "Days, Date, From, To, Duration, Break, Working, Active and the weekdays"
"""For the notice on a column that is not understood."""
_DATE_OR_TIME = re.compile(r"\d[:./-]\d")
"""Text with one of these may be meant as a rule."""


def spans_in(
    sheet: Sheet, rule: str, date_order: str | None, notify: Notify
) -> dict[str, list[ClockSpan]]:
    """By rule, the spans in the sheet for `rule`. One of shifts may hold stops and days off too."""
    headers, body = headers_and_body(sheet.rows)
    rows = _without_remarks(sheet, headers, body, notify)
    orders = orders_possible((cell for row in rows for cell in row.cells), date_order)
    with rule_table(sheet, headers, rows, notify, _HEADERS) as table:
        return _spans_by_rule(table, rule, orders[0] if len(orders) == 1 else None)


def _without_remarks(
    sheet: Sheet, headers: list[str], body: list[Row], notify: Notify
) -> list[Row]:
    """The entries in `body`. A remark among them, or one above them with a date, is named."""
    first = next((row.number for row in body if headers or is_entry(row)), 0)
    remarks = [r for r in sheet.rows if r.number < first and (headers or not r.filled()[1:])]
    remarks += [row for row in body if row.number >= first and _is_remark(row)]
    for row in remarks:
        text = " ".join(row.filled())
        if _DATE_OR_TIME.search(text) or (row.number >= first and not _is_total(row)):
            notify(warning(f"row {row.number} is taken for a remark: {quoted(text)}"))
    passed = {row.number for row in remarks}
    rows = [row for row in body if row.number not in passed]
    return [row for row in rows if headers or is_entry(row) or not setting_in_row(row)]


def _spans_by_rule(table: Table, rule: str, order: str | None) -> dict[str, list[ClockSpan]]:
    columns = calendar_columns(table, rule)
    table.told.update(column.number for column in columns)
    found = defaultdict[str, list[ClockSpan]](list)
    faults = list[str]()
    marked = []
    for row in table.rows:
        reader = CalendarRow(table, columns, rule, order, row)
        try:
            kind = reader.kind()
            if kind != rule:
                marked.append(row)
            entries = [] if kind == "void" else list(reader.entries(kind))
            if not entries and kind == rule != "shifts":
                raise InputError(f"{quoted(row.filled()[0])} has no day; give one like 2027-04-01")
        except InputError as error:
            faults += error.at(f"row {row.number}").faults
            continue
        except OverflowError:
            faults.append(f"row {row.number}: it reaches past the year 9999")
            continue
        for name, span in entries:
            found[name].append(span)
    marks = table.columns_at(c.number for c in columns if c.role in ("flag", "label"))
    passed = f"by {marks}, not counted as {rule}: {table.row_names(marked, 8)}"
    if rule == "shifts" and not table.rows:
        table.warn("it lists no shift, so the machine works round the clock; add a row for each")
    elif rule == "shifts" and not (found[rule] or faults):
        if marked:
            faults.append(passed)
        faults.append("no row has both days and times, as in Mon-Fri | 06:00 | 14:00")
    raise_faults(faults)
    if marked:  # dropping a stop gives the machine more time, and dropping a shift only less
        table.notify(passed if rule == "shifts" else warning(passed))
    if rule != "shifts":
        return {rule: found[rule]}
    if cuts := list(_cuts(found["shifts"], found["closed"])):
        table.warn(
            f"where one row has a shift and another time off, it is closed: {described(cuts)}"
        )
    return found | {"closed": cuts}


def _is_remark(row: Row) -> bool:
    """Whether a row is a total or a note: one cell of words, which no slip in a day explains."""
    text, *others = row.filled()
    if others or kinds_in(text) or len(text.split()) < 3:
        return _is_total(row)
    return not _DATE_OR_TIME.search(text) and not kinds_in(re.split(r"[\s,-]", text)[0])


def _is_total(row: Row) -> bool:
    return key_of(row.filled()[0]) in ("total", "sum")


def _cuts(shifts: Sequence[ClockSpan], days_off: Sequence[ClockSpan]) -> Iterator[ClockSpan]:
    """What the rows of time off take out of `shifts`.

    A whole day takes the shifts that start on it. A weekly one leaves an extra shift on a date.
    """
    for off in days_off:
        is_whole = off.start.time() == off.end.time() == time()
        for shift in shifts:
            is_near = not off.weekly and shift.start < off.end and off.start < shift.end
            for met in shift.during(off) if shift.weekly or is_near else ():
                if not is_whole:
                    yield off
                elif met.start >= off.start:
                    yield met
