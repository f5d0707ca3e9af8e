"""The units of a job table's times, from its headers, its cells and its columns of units.

A column is written in one way throughout, so its first 1,000 cells stand for all of it.
"""

import re
from collections.abc import Mapping
from itertools import takewhile
from typing import Any

from jitpm_milp.files.access import listed, quoted
from jitpm_milp.files.jobs.columns import holds_dates, holds_values
from jitpm_milp.files.jobs.names import COLUMNS, JOBS, PER, SETTINGS, says
from jitpm_milp.files.jobs.settings import TIMES
from jitpm_milp.files.tables.durations import parts_of
from jitpm_milp.files.tables.headers import SURE, phrase_of
from jitpm_milp.files.tables.table import Table
from jitpm_milp.files.tables.units import unit_named, unit_of, unit_ratio
from jitpm_milp.problem.errors import InputError
from jitpm_milp.problem.notices import warning

TIME_FIELDS = ("processing_time", "setup_time", "due_date", "release_date", "deadline")
_DURATIONS = TIME_FIELDS[:2]
"""The fields that have a unit, and those of them that are work."""
_LEADING_UNIT = re.compile(
    rf"(\w+) {PER}\b|\b(hours|hrs|minutes|mins|seconds|secs|minuten|stunden)\b"
    r"|(?<= )(min|sec|hr)(?= (?:total|std|est|plan))"
)
"""A unit that does not end its header, as in 'Minutes per piece' or 'Hours planned'."""

_BARE_NUMBER = re.compile(r"[\d.,]+")
"""A cell that names no unit of its own."""
_WEEK_NUMBER = r"\b(week|wk|kw|cw|kalenderwoche|woche|semaine|semana)\b|lieferwoche"
"""A header whose numbers may be calendar weeks."""
_ODD_MINUTES = r"\b(industri\w+|centi|100 ?(th|stel))\b"
_ODD_UNIT = (
    r"\b(shifts?|schicht(en)?|cmin|centimin\w*|dmh|tmu|industriemin\w*|months?|workdays?"
    rf"|arbeitstage?|h+ mm)\b|{_ODD_MINUTES}"
)
"""Units that are not converted, and so get a warning. Industrial minutes look like plain ones."""
_IN_UNIT = r"\b(?:in|en|em) (\w{3,})"
"""As in 'all times in minutes'."""


def header_unit(header: str) -> str | None:
    """The unit in the header of a column of times, also in 'Minutes per piece'."""
    words = map("".join, _LEADING_UNIT.findall(phrase_of(header)))
    return unit_of(header) or next(filter(None, map(unit_named, words)), None)


def cell_unit(text: str) -> str | None:
    """The unit in a cell of a column of units, such as 'hrs' or 'min/pc'."""
    first, _, rest = phrase_of(text).partition(" ")
    plain = not rest or rest == "s" or re.match(rf"{PER}\b", rest)
    return unit_named("min" if first == "m" else first) if plain else None


def find_units(table: Table) -> None:
    """Assign the columns that give the unit of a time row by row, as in the field 'due_date unit'.

    Such a column serves the field that its header names. Otherwise it serves the time just left of
    it, and the processing and set-up times if they have no unit of their own.
    """
    open_fields = [f for f in TIME_FIELDS if f in table and not has_own_unit(table, f)]
    if "time_unit" in table.chosen:
        found = [table.fields["time_unit"]] if "time_unit" in table else []
    else:
        found = [column for column in table.unused if _holds_units(table, column)]
    columns = dict[str, int]()
    general = list[int]()
    for column in found:
        owner = _owner(table, column)
        if owner in open_fields:
            columns.setdefault(owner, column)
        if "time_unit" in table.chosen or owner in (None, "processing_time", "due_date"):
            named = _named_field(table.header_at(column))
            general += [column] * (not named and (owner is None or len(found) == 1))
    for column in general[:1]:
        whole = SETTINGS.match(table.header_at(column)) and len({*table.texts_at(column)}) == 1
        for field in (field for field in open_fields if whole or field in _DURATIONS):
            columns.setdefault(field, column)
    table.fields |= {f"{field} unit": column for field, column in columns.items()}
    for column in found:
        if fields := [field for field in columns if columns[field] == column]:
            notice = f"{table.column_at(column)} gives the unit of "
            notice += listed([table.column(field) for field in fields])
            table.notify(f"{notice}; --column time_unit=none leaves it out")
        else:
            notice = f"{table.column_at(column)} holds units of time, but is left out"
            table.warn(f"{notice}: no time without a unit seems to belong to it")


def table_unit(table: Table, settings: Mapping[str, Any]) -> str | None:
    """The unit that the table names for its processing times, or else for its due dates.

    It may name several only if no length of time among the `settings` is a bare number.
    """
    places = [
        (unit, table.column(field))
        for field in ("processing_time", "due_date")
        for unit in sorted(_own_units(table, field))
    ]
    named = dict(places)
    if len(named) > 1:
        where = listed([f"{place} is in {unit}" for unit, place in named.items()])
        remedy = "say with --time-unit which unit"
        is_bare = any(_BARE_NUMBER.fullmatch(str(settings.get(name))) for name in TIMES)
        if is_bare or len({place for _, place in places}) < len(places):
            raise InputError(
                f"{table.source}: {where}; {remedy} --period-length, --maintenance-duration and "
                "all times without a unit are in"
            )
        doubt = f"{where}; weights and all times without a unit are taken to be in {places[0][0]}"
        table.warn(f"{doubt}, unless you {remedy} they are in")
    if len(places) == 1 and not holds_dates(table, "due_date"):
        notice = f"{places[0][1]} is in {places[0][0]}, so all times are taken to be"
        other = "processing_time" if _own_units(table, "due_date") else "due_date"
        if JOBS.field_of(table.header(other), SURE) != other:
            notice = warning(
                f"{notice}; if {table.column(other)} is not, put its unit in its header"
            )
        table.notify(notice)
    return next(iter(named), None)


def tell_of_doubtful_units(table: Table, unit: str) -> None:
    """Warn of times that are read in `unit` though the table hints at something else."""
    for field in (field for field in TIME_FIELDS if field in table):
        header = table.header(field)
        place = table.column(field)
        own = header_unit(header)
        bare = [text for text in table.texts(field)[:1000] if _BARE_NUMBER.fullmatch(text)]
        if field in _DURATIONS and (long := _long_unit(table, field, unit)):
            table.warn(
                f"{place} has {long}, each counted as {unit_ratio(long, 'hours')} hours "
                f"of work; if they are working {long}, give the times in hours"
            )
        if not bare or f"{field} unit" in table:
            continue
        if field not in _DURATIONS:
            if says(_WEEK_NUMBER, header):
                table.warn(
                    f"{place} is read as {own or unit} from the start; if it holds calendar weeks, "
                    "give dates instead"
                )
        elif says(_ODD_UNIT, header) and (own is None or says(_ODD_MINUTES, header)):
            table.warn(
                f"{place} seems to have a unit that is not known, and is read as plain "
                f"{own or unit}; give the times in one such as hours or minutes, or like 1:30"
            )
        elif (
            own is None and field == "processing_time" and (others := _title_units(table) - {unit})
        ):
            table.warn(
                f"{place} is read as {unit}, though the text above the table speaks of "
                f"{listed(sorted(others))}; a header like {quoted(f'{header} ({min(others)})')} "
                "gives it that unit"
            )


def _long_unit(table: Table, field: str, unit: str) -> str | None:
    """Days or weeks, if some times of `field` are in them and get converted to a shorter unit."""
    named = {header_unit(table.header(field)), *_units_of_cells(table, field)}
    longer = [long for long in ("days", "weeks") if long in named and unit_ratio(long, unit) > 1]
    return min(longer, default=None)


def _units_of_cells(table: Table, field: str) -> set[str]:
    """The units in a field's first cells, and in its column of units."""
    units = {unit for cell in table.cells(field)[:1000] for _, unit in parts_of(cell)}
    if f"{field} unit" in table:
        units.update(filter(None, map(cell_unit, {*table.texts(f"{field} unit")})))
    return units


def _title_units(table: Table) -> set[str]:
    """The units in phrases like 'all times in minutes' above the records."""
    above = takewhile(lambda row: row.number < table.rows[0].number, table.sheet.rows[:100])
    texts = {text for row in above for text in row.filled()} - {*table.headers}
    words = (word for text in texts for word in re.findall(_IN_UNIT, phrase_of(text)))
    return {*filter(None, map(unit_named, words))}


def _own_units(table: Table, field: str) -> set[str]:
    """The unit in a field's header, unless that stands over dates; or else those of its cells."""
    unit = header_unit(table.header(field))
    if unit and not holds_dates(table, field):
        return {unit}
    return _units_of_cells(table, field)


def has_own_unit(table: Table, field: str) -> bool:
    """Whether a field's header names a unit, or its cells are dates."""
    return bool(header_unit(table.header(field))) or holds_dates(table, field)


def _holds_units(table: Table, column: int) -> bool:
    """Sizes (S, M), shifts (Day) and units of length (m) can look like units of time."""
    header = table.header_at(column)
    named = says(COLUMNS["time_unit"], header)
    beside = any(table.fields.get(field) == column - 1 for field in TIME_FIELDS)
    if not (named or beside):
        return False
    texts = {text.casefold() for text in table.texts_at(column)} - {""}
    units = {text for text in texts if cell_unit(text)}
    if not named:
        return units == texts and bool(units - {"s", "m", "h", "d", "day", "tag", "jour", "dia"})
    return bool(units - {"m"}) and (beside or units == texts or bool(SETTINGS.match(header)))


def _named_field(header: str) -> str | None:
    """The field in a header like 'Set-up unit' or 'Duration UoM'; 'other' in 'Lead time unit'."""
    rest = re.sub(rf"{COLUMNS['time_unit']}|\b(of|measure|meas|code|de)\b", " ", phrase_of(header))
    if not says(COLUMNS["time_unit"], header) or re.fullmatch(
        r" *(time|zeit|temps|tiempo|) *", rest
    ):
        return None
    if field := next((f for f in TIME_FIELDS if f in COLUMNS and says(COLUMNS[f], rest)), None):
        return field
    return JOBS.field_of(rest) or JOBS.field_of(f"{rest} time") or "other"


def _owner(table: Table, column: int) -> str | None:
    """The field that a column of units belongs to; 'other' for a column that is not read."""
    if named := _named_field(table.header_at(column)):
        return named
    left = next((f for f in TIME_FIELDS if table.fields.get(f) == column - 1), None)
    if left or column - 1 not in table.unused or not holds_values(table, column - 1):
        return left
    return "other" if says(r"time|duration|zeit|dauer|life", table.header_at(column - 1)) else None
