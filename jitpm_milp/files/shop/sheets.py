"""The shop rules in a workbook's sheets: shifts, closed days, maintenance, set-ups, settings."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import datetime, time, timedelta
from itertools import groupby, pairwise

from jitpm_milp.files.access import Notify, faults_at, quoted
from jitpm_milp.files.jobs.settings import label_and_values, setting_in_row, unit_of_rate
from jitpm_milp.files.shop.options import SPAN_RULES, WEIGHTS, ShopOptions
from jitpm_milp.files.shop.phrases import DAY, ClockSpan, clock_spans
from jitpm_milp.files.shop.sheet_names import rule_of_sheet
from jitpm_milp.files.shop.tokens import kinds_in, phrase_text, tokens_of
from jitpm_milp.files.tables.datetimes import orders_possible
from jitpm_milp.files.tables.headers import SURE, Field, Vocabulary, key_of, spaced
from jitpm_milp.files.tables.numerals import numeral_text, with_unit
from jitpm_milp.files.tables.sheet import (
    Cell,
    Row,
    Sheet,
    cell_text,
    column_letter,
    is_empty,
    is_value,
)
from jitpm_milp.files.tables.units import unit_named, unit_of
from jitpm_milp.problem.errors import InputError, raise_faults
from jitpm_milp.problem.notices import warning

_LABELS = Vocabulary(
    {
        "shifts": Field("working hours, working time, schichten"),
        "closed": Field("closed days, days off, geschlossen"),
        "maintenance": Field("maintenance times, maintenance window, wartung"),
        "holidays": Field("public holidays, holiday region, bank holidays, feiertage"),
        "jobs_may_pause": Field("may pause, pause jobs, jobs can pause, orders may pause"),
        "earliness_weight": Field("earliness cost, earliness penalty"),
        "tardiness_weight": Field("tardiness cost, tardiness penalty"),
        "wait_step": Field("waiting step"),
        "setups_carry_over": Field("setup carries over, carry over, carry over setups"),
        "initial_family": Field("initial setup, current family, current setup, set up for"),
        "machine_rate": Field(
            "machine cost, machine hour rate, hourly rate, hourly machine rate, "
            "maschinenstundensatz, stundensatz"
        ),
        "due_time": Field("due time of day, default due time, due at"),
    },
)
"""The rules that a sheet of settings may hold."""
_ROLES = {
    "break": r"\b(break|lunch|pause|mittag)",
    "note": r"\b(notes?|comments?|remarks?|reasons?|names?|description|why|grund|bemerkung)\b",
    "from": r"\b(from|starts?|begins?|first|von|beginn|anfang|ab|de|debut)\b",
    "to": r"\b(to|ends?|until|last|finish|through|bis|ende|fin)\b",
    "days": r"\b((week)?days?|dates?|when|(wochen)?tage?|datum|jours?)\b",
    "times": r"\b(times?|hours|(uhr)?zeit(en)?)\b",
}
"""What a column of a sheet of spans holds. The first that fits counts."""
_CONDITION = (
    r"\b(valid|effective|gultig|active|enabled|aktiv|status|machine|line|resource|maschine|linie"
    r"|every|repeats?|frequency|recurrence)\b"
)
"""A column that says when or where a row holds."""
_OFF = {"", "off", "closed", "none", "no", "frei"}
"""What stands in place of the times of a day off."""
_COSTS = (*WEIGHTS, "machine_rate")
"""The settings that are for a unit of time."""
_SEARCHED_ROWS = 20
"""Only a title and a few notes stand over the header."""


def options_in(
    sheets: Sequence[Sheet], source: str, flags: ShopOptions, date_order: str | None, notify: Notify
) -> ShopOptions:
    """The rules in those of `sheets` that are named for one, unless `flags` replace them."""
    options = ShopOptions()
    faults = list[str]()
    for sheet in sheets:
        rule = rule_of_sheet(sheet)
        place = f"{source}, sheet {quoted(sheet.name)}"
        if (
            rule in flags.lifted
            or rule in flags.values
            or (rule == "shifts" and rule in flags.spans)
        ):
            notify(f"{flags.places[str(rule)]} replaces {place}")
            continue
        try:
            if rule == "settings":
                _read_settings(sheet, place, options, date_order, notify)
            elif rule == "setup_times":
                options.add(rule, sheet, place, date_order)
            elif rule and (spans := _spans_in(sheet, rule, place, date_order, notify)):
                options.spans.setdefault(rule, []).extend(spans)
                options.places.setdefault(rule, place)
        except InputError as error:
            faults += error.faults
    raise_faults(faults)
    return options


def without_notes(sheet: Sheet) -> Sheet:
    """A sheet of settings with only each row's name, value and unit; any other sheet as it is."""
    if rule_of_sheet(sheet) != "settings":
        return sheet
    rows = []
    for row in sheet.rows:
        first = row.filled_columns()[0]
        has_unit = bool(_unit_beside(cell_text(row.at(first)), row.at(first + 2)))
        rows.append(row._replace(cells=row.cells[: first + 2 + has_unit]))
    return replace(sheet, rows=rows, hidden=False)


def _unit_beside(label: str, cell: Cell) -> str | None:
    """The unit in the cell after a setting's value: 'hours', or for a cost 'per hour' or '€/h'."""
    is_cost = _LABELS.field_of(label) in _COSTS
    return unit_named(cell_text(cell)) or (unit_of_rate(f"1 {cell}") if is_cost else None)


def _read_settings(
    sheet: Sheet, place: str, options: ShopOptions, date_order: str | None, notify: Notify
) -> None:
    for row in sheet.rows:
        cells = label_and_values(row)
        if len(cells) < 2 or setting_in_row(row):
            continue
        label = cell_text(cells[0])
        value = cells[1]
        if rule := _LABELS.field_of(label, SURE):
            unit = unit_of(label) or next((_unit_beside(label, c) for c in cells[2:3]), None)
            if rule == "wait_step":
                value = with_unit(value, unit)
            if rule == "machine_rate" and re.search("hour|stunden", label.casefold()):
                unit = "hours"
            if rule in _COSTS and unit and not unit_of_rate(value):
                value = f"{numeral_text(value)}/{unit}"
            if rule in SPAN_RULES:
                value = phrase_text(value)
            options.add(rule, value, f"{place}: row {row.number}", date_order)
        elif key_of(cell_text(value)) not in ("value", "wert"):
            notify(
                warning(
                    f"{place}: row {row.number}: {quoted(label)} is not understood, and is ignored"
                )
            )


def _spans_in(
    sheet: Sheet, rule: str, place: str, date_order: str | None, notify: Notify
) -> list[ClockSpan]:
    """The spans of a sheet with a row for each entry, under headers like Days, From and To."""
    rows = list(sheet.rows)
    found = ((i, _roles(row)) for i, row in enumerate(rows[:_SEARCHED_ROWS]))
    headers = [(i, roles) for i, roles in found if set(roles.values()) - {"note", "break"}]
    first_entry = next((i for i, row in enumerate(rows) if _opens_entry(row)), len(rows))
    index, roles = next((pair for pair in reversed(headers) if pair[0] < first_entry), (-1, {}))
    body = [
        row for row in rows[index + 1 :] if not (roles and row.filled() == rows[index].filled())
    ]
    body = [row for row in body if _opens_entry(row) or roles or not setting_in_row(row)]
    with faults_at(place):
        orders = orders_possible((cell for row in body for cell in row.cells), date_order)
    for column, header in enumerate(map(cell_text, rows[index].cells) if roles else ()):
        cells = [row.at(column) for row in body]
        limits = re.search(_CONDITION, spaced(header)) and not all(map(is_empty, cells))
        if column not in roles and (limits or any(map(is_value, cells))):
            name = f"column {column_letter(column)} ({quoted(header)})"
            notify(warning(f"{place}: {name} is ignored; only days, from, to and break are read"))
    if rule == "shifts":
        for doubt in _doubts_on_shifts(body, roles):
            notify(warning(f"{place}: {doubt}"))
    spans = []
    faults = list[str]()
    for row in body:
        try:
            is_title = (
                not roles and first_entry < len(rows) and row.number < rows[first_entry].number
            )
            if _is_remark(row, is_title):
                remark = (
                    f"{place}: row {row.number} is taken for a remark: {quoted(row.filled()[0])}"
                )
                notify(remark if is_title else warning(remark))
            else:
                spans += _row_spans(row, roles, rule, orders[0] if len(orders) == 1 else None)
        except InputError as error:
            faults += error.at(f"{place}: row {row.number}").faults
    if rule == "shifts" and body and not (spans or faults):
        faults.append(f"{place}: no row has both days and times, as in Mon-Fri | 06:00 | 14:00")
    if faults:
        raise InputError(*faults, f"{place}: --{rule} none leaves the sheet out")
    return spans


def _doubts_on_shifts(body: list[Row], roles: dict[int, str]) -> Iterator[str]:
    """Readings that give the machine more time than may be meant."""
    read = [column for column, role in roles.items() if role != "note"]
    if read and body and not any(re.search("[dwg]", kinds_in(r.at(c))) for r in body for c in read):
        yield "no column names the days, so these shifts hold on all seven; add a column 'Days'"
    ends = [column for column, role in roles.items() if role in ("from", "to")]
    for row in body:
        if len(ends) == 2 and all(_is_midnight(row.at(column)) for column in ends):
            yield f"row {row.number} is read as 24 hours of work; for a day off, empty its times"


def _is_midnight(cell: Cell) -> bool:
    return cell in (time(), timedelta()) or bool(re.fullmatch("00?(:00)*", cell_text(cell)))


def _roles(row: Row) -> dict[int, str]:
    """What each column holds, if `row` is a header. A title in a single cell is none."""
    first, *others = row.filled()
    if any(map(is_value, row.cells)) or (not others and len(first.split()) > 2):
        return {}
    roles = {}
    for column, cell in enumerate(row.cells[:50]):
        words = spaced(cell_text(cell)[:60])
        if re.search(r"\b(valid|effective|gultig)\b", words):
            continue  # 'Valid from' is not when a shift begins
        if role := next((r for r, pattern in _ROLES.items() if re.search(pattern, words)), None):
            roles[column] = role
    if {"from", "to"} <= set(roles.values()):  # then 'Hours' is their difference
        roles = {column: "note" if role == "times" else role for column, role in roles.items()}
    return roles


def _opens_entry(row: Row) -> bool:
    return any(re.search("[dtw]", kinds_in(cell)) for cell in row.cells[:50])


def _is_remark(row: Row, is_title: bool) -> bool:
    """Whether a row is a title or a note: one cell of words, which no slip in a day explains."""
    text, *others = row.filled()
    if others or kinds_in(text):
        return key_of(text) in ("total", "sum")
    if not is_title and len(text.split()) < 3:
        return False
    return not re.search(r"\d[:./-]\d", text) and not kinds_in(re.split(r"[\s,-]", text)[0])


def _row_spans(row: Row, roles: dict[int, str], rule: str, order: str | None) -> list[ClockSpan]:
    roles = roles or _roles_by_content(row)
    cells = [
        (role, phrase_text(row.at(column))) for column, role in roles.items() if role != "note"
    ]
    if len({role for role, _ in cells}) == len(cells):
        cells.sort(key=lambda pair: ("days", "times", "from", "to", "break").index(pair[0]))
    for text in (text for role, text in cells if role == "times" and text.isdecimal()):
        raise InputError(f"{quoted(text)} may be a length of time; give times like 12:00-14:00")
    days = " ".join(text for role, text in cells if role == "days")
    timed = [(role, text) for role, text in cells if role != "break" and key_of(text) not in _OFF]
    if rule == "shifts" and all(role == "days" for role, _ in timed) and "t" not in kinds_in(days):
        clock_spans(days, rule, order)  # a day off, which must still be a day
        return []
    phrase = " ".join(
        ".. " * (role == "to") + " ".join(text for _, text in run)
        for role, run in groupby(timed, key=lambda pair: pair[0])
    )
    if not re.search("[dwg]", kinds_in(phrase) or "d") and (days or "days" in roles.values()):
        raise InputError("it has times but no day; name the days in every row")
    spans = clock_spans(phrase, rule, order)
    breaks = [text for role, text in cells if role == "break" and key_of(text) not in _OFF]
    return list(_without_break(spans, "-".join(breaks))) if breaks else spans


def _roles_by_content(row: Row) -> dict[int, str]:
    """For a sheet without a header: the days, then pairs of from and to, then perhaps a note."""
    columns = row.filled_columns()
    while len(columns) > 1 and not (kinds_in(last := row.at(columns[-1])) or is_value(last)):
        columns.pop()
    roles = {columns[0]: "days"}
    for before, column in pairwise(columns):
        kinds = kinds_in(row.at(before)), kinds_in(row.at(column))
        pairs = kinds in (("t", "t"), ("d", "d"), ("dt", "dt"), ("dt", "d"), ("d", "dt"))
        roles[column] = "to" if pairs and roles[before] != "to" else "from"
    return roles


def _without_break(spans: list[ClockSpan], text: str) -> Iterator[ClockSpan]:
    if kinds_in(text) != "t-t":
        raise InputError(f"the break {quoted(text)} needs its times, as in 12:00-12:30")
    first, _, last = tokens_of(text, None)
    for span in spans:
        midnight = datetime.combine(span.start, time())
        stop = span.start + (midnight + first.value - span.start) % DAY
        if (resume := stop + (last.value - first.value) % DAY) > span.end:
            raise InputError(f"the break {quoted(text)} is not within the row's times")
        yield from (span._replace(end=stop), span._replace(start=resume))
