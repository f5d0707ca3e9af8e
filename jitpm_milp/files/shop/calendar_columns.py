"""The header of a sheet of shifts, closed days or maintenance, and what each column holds.

Two things tell a column's role. The `meanings` of its header are words like 'from' and 'day'. The
`kinds_in` its cells are a letter for each token: 'w-w' for Mon-Fri, 't-t' for 06:00-14:00, 'dt'
for a date with a time, and 'g' for a group of weekdays.
"""

import re
from collections.abc import Sequence
from typing import NamedTuple

from jitpm_milp.files.shop.rule_tables import SEARCHED_ROWS
from jitpm_milp.files.shop.tokens import kinds_in
from jitpm_milp.files.tables.sheet import Cell, Row, cell_text, is_empty, is_value
from jitpm_milp.files.tables.table import Table
from jitpm_milp.files.tables.words import UNKNOWN, meanings, truth_of

_OWN = {"shifts": {"shift", "work"}, "closed": {"closed"}, "maintenance": {"maintenance", "closed"}}
"""For each rule, the meanings that only repeat what its sheet is about."""
_SIDES = {"from", "to"}
_OF_TIMES = {*_SIDES, "day", "time", "length"}
"""The meanings by which a header says which times its column holds."""
_STOPS = {"maintenance", "break", "closed"}
"""Those by which it says that they are the times of a stop within a shift."""
_NUMBER = re.compile(r"\d{1,4}([.,．]\d+)?([eE][-+]?\d+)? ?[a-z]*")
"""A count or a length, as opposed to a date."""
_COUNT = re.compile("days|tage|shifts|schichten|number of", re.IGNORECASE)
"""A header under which 1 and 0 are counts, and not yes and no."""


class CalendarColumn(NamedTuple):
    """A column that is understood.

    Attributes
    ----------
    number
        Counted from 0.
    role
        `days`; `from day` and `to day`; `from` and `to`, which hold times or moments; `times`, for
        ranges; `length`; `weekday`, for one that is headed by its days; `flag`, for yes and no;
        or `label`, for words that may say what kind of row it is.
    stop
        `break` or `maintenance`, if its times are those of a stop within the row's shift.
    """

    number: int
    role: str
    stop: str = ""


def headers_and_body(rows: Sequence[Row]) -> tuple[list[str], list[Row]]:
    """The headers, which may be missing, and the rows below them."""
    if (index := _header_index(rows)) is None:
        return [], list(rows)
    header = rows[index]
    upper = rows[index - 1] if index else Row(0, ())
    body = [row for row in rows[index + 1 :] if row.filled() != header.filled()]
    return _joined_headers(upper, header), body


def days_in(header: str) -> str:
    """The weekdays in a header like 'Mon' or 'is_monday'."""
    return re.sub(r"(?i)^(is|works?)[_ ]?", "", header)


def is_entry(row: Row) -> bool:
    """Whether a row has a day or a time."""
    return any(re.search("[dtw]", kinds_in(cell)) for cell in row.cells[:50])


def calendar_columns(table: Table, rule: str) -> list[CalendarColumn]:
    """The columns of the sheet for `rule` whose header is understood, and fits its cells."""
    cells = {
        column: [cell for cell in dict.fromkeys(table.cells_at(column)) if not is_empty(cell)]
        for column in table.unused
        if column not in table.told
    }
    kinds = {column: {*map(kinds_in, own)} - {""} for column, own in cells.items()}
    if not table.headers:
        return _by_content(kinds)
    headers = {}
    for column in cells:
        if header := table.header_at(column):
            headers[column] = header
        elif kinds[column] and kinds[column] <= {"w", "w-w"}:
            headers[column] = "Day"  # it is often left out over the weekdays
    weekdays = _headed_by_weekdays(table, headers, kinds)
    meant = {c: meanings(headers[c]) - _OWN[rule] for c in headers if c not in weekdays}
    for column in _without_rivals(meant, {c: " ".join(kinds[c]) for c in kinds}):
        if UNKNOWN in meant[column]:
            doubt = f"{table.column_at(column)} is read, though its header is not wholly understood"
            table.warn(f"{doubt}; if that is right, head it From, To or Date")
        meant[column] -= {UNKNOWN}
    has_times = any(meant[c] & _SIDES and "t" in "".join(kinds[c]) for c in meant)
    columns = [CalendarColumn(column, "weekday") for column in weekdays]
    for column, own in meant.items():
        stops = own & _STOPS if rule == "shifts" else frozenset()
        role = _role_of_times(own - stops, cells[column], stops, has_times)
        if says_kind := _role_of_kinds(headers[column], own, cells[column], rule, role):
            columns.append(CalendarColumn(column, says_kind))
        elif role and stops:
            stop = "maintenance" if "maintenance" in stops else "break"
            columns.append(CalendarColumn(column, role, stop))
        elif role:
            columns.append(CalendarColumn(column, role))
    return sorted(columns)


def row_kind(meant: frozenset[str], rule: str) -> str | None:
    """The rule to which words like 'not working' assign a row of the sheet for `rule`.

    It is 'void' if the row does not count, and None if the words are not understood.
    """
    is_denied = "not" in meant
    if UNKNOWN in meant:
        return None
    if meant & {"active", "void"}:
        return "void" if is_denied == ("active" in meant) else rule
    if "maintenance" in meant:
        return None if is_denied else "maintenance"
    if meant & {"closed", "break", "work"}:
        works = is_denied == bool(meant & {"closed", "break"})
        return None if rule == "maintenance" else "shifts" if works else "closed"
    return rule


def _header_index(rows: Sequence[Row]) -> int | None:
    """The place of the last row that reads as a header before the first entry below one."""
    index = None
    for number, row in enumerate(rows[:SEARCHED_ROWS]):
        below = rows[number + 1].filled() if number + 1 < len(rows) else []
        is_title = len(row.filled()) == 1 and len(below) > 1
        if _is_header(row) and not is_title:
            index = number
        elif index is not None and is_entry(row):
            break
    return index


def _is_header(row: Row) -> bool:
    texts = row.filled()[:50]
    if any("t" in kinds_in(t) or (is_value(t) and "shift" not in meanings(t)) for t in texts):
        return False
    weekdays = sum("w" in kinds_in(days_in(text)) and not meanings(text) & _SIDES for text in texts)
    return weekdays > 1 if weekdays else any(meanings(text) & _OF_TIMES for text in texts)


def _joined_headers(upper: Row, row: Row) -> list[str]:
    """The headers in `row`. One that is empty or repeated takes the text above it in front.

    So 'Maintenance' may stand over a second 'Start', and then holds for the 'End' beside it too.
    """
    headers = [*map(cell_text, row.cells)]
    if upper.at(0) and len(upper.filled()) < 2:  # a title
        return headers
    joined = []
    over = ""
    for column, header in enumerate(headers):
        if (above := cell_text(upper.at(column))) or "to" not in meanings(header):
            over = above
        is_clear = header and headers.count(header) == 1
        joined.append(header if is_clear else f"{over} {header}".strip())
    return joined


def _headed_by_weekdays(
    table: Table, headers: dict[int, str], kinds: dict[int, set[str]]
) -> list[int]:
    """The columns with a header like 'Mon' or 'Mon-Fri', and those of times under 'Weekend'."""
    named = [
        column
        for column, text in enumerate(table.headers)
        if re.fullmatch("w([-+,]w)*", kinds_in(days_in(text)))
    ]
    if len(named) == 1:  # a lone 'Do' is Polish for 'to'
        named = []
    groups = [c for c in headers if kinds_in(headers[c]) == "g" and "t-t" in kinds[c]]
    return [column for column in named if column in headers] + groups


def _without_rivals(meant: dict[int, frozenset[str]], kinds: dict[int, str]) -> list[int]:
    """The only pair of times, and the only days: an unknown word does no harm in their headers."""
    plain = [c for c in meant if not meant[c] & _STOPS]
    sides = [c for c in plain if meant[c] & _SIDES]
    others = [c for c in plain if c not in sides]
    days = [c for c in others if "day" in meant[c] and re.search("[dwg]", kinds[c])]
    is_dated = any("d" in kinds[c] and UNKNOWN not in meant[c] for c in sides)
    only_days = days if len(days) == 1 and not is_dated else []
    if sorted(side for c in sides for side in meant[c] & _SIDES) != ["from", "to"]:
        return only_days
    rivals = [c for c in others if "t-t" in kinds[c]] if "t" in kinds[sides[0]] else days
    return only_days if rivals else only_days + sides


def _role_of_times(
    meant: frozenset[str], cells: list[Cell], stops: frozenset[str], has_times: bool
) -> str:
    """The role of a column of days or times, or none. `has_times` is for a From or To elsewhere."""
    if not meant <= _OF_TIMES:
        return ""
    kinds = [*map(kinds_in, cells)]
    if len(sides := meant & _SIDES) == 1:
        [side] = sides
        return side if stops or "t" in "".join(kinds) else f"{side} day"
    has_ranges = any("t-t" in kind for kind in kinds)
    if stops:
        return "times" if "break" in stops or has_ranges else ""
    if not all(_NUMBER.fullmatch(cell_text(cell)) for cell in cells):
        names_days = all(re.match("[dw]", kind) for kind in kinds)
        if names_days or ("day" in meant and "t-t" not in kinds and not truth_of(cells[0])):
            return "days"
    if has_ranges:
        return "times"
    if meant == {"time"} and not has_times and ":" in cell_text(cells[0]):
        return "from"
    return "length" if meant & {"time", "length"} else ""


def _role_of_kinds(
    header: str, meant: frozenset[str], cells: list[Cell], rule: str, role: str
) -> str:
    """`flag` or `label`, for a column that may say what kind of row it is; else empty.

    `meant` is what the header means beside the sheet's own subject, and `role` what
    `_role_of_times` makes of the column.
    """
    if _COUNT.search(header):
        return ""
    whole = meanings(header)
    is_number = whole - {"name"} == {"shift"} and is_value(cells[0])  # as in 'Shift: 1'
    if role in ("", "days") and not is_number and None not in map(truth_of, cells):
        is_state = whole - {"day", "not", "shift"} in ({"work"}, {"closed"}, {"active"}, {"void"})
        if is_state and row_kind(whole, rule):
            return "flag"
        is_label = whole == {"name"}
    elif "kind" in meant and meant <= {"kind", "day"}:
        is_label = all(row_kind(meanings(cell_text(cell)), rule) for cell in cells)
    else:
        # A header like 'Shift' or 'Holiday' stands over names too.
        is_subject = bool(whole) and not (role or meant or "work" in whole)
        is_label = is_subject or meant in ({"name"}, {"name", "day"})
    return "label" if is_label else ""


def _by_content(kinds: dict[int, set[str]]) -> list[CalendarColumn]:
    """For a sheet without a header: days, and pairs of from and to."""
    columns = list[CalendarColumn]()
    for column, own in kinds.items():
        if not own:
            continue
        before = columns[-1].role if columns else ""
        if own in ({"d"}, {"w"}):
            role = "to day" if before == "days" and kinds[columns[-1].number] == own else "days"
        elif own <= {"t", "dt", "d"}:
            role = "to" if before == "from" else "from"
        else:
            role = "days" if re.search("[dwg]", "".join(own)) else "times"
        columns.append(CalendarColumn(column, role))
    return columns
