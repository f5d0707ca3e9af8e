"""The units of a job table's times, from its headers, its cells and its columns of units."""

import re
from collections.abc import Iterator
from itertools import takewhile

from jitpm_milp.files.access import listed, quoted
from jitpm_milp.files.jobs.columns import holds_values
from jitpm_milp.files.jobs.names import COLUMNS, JOBS, PER, SETTINGS, says
from jitpm_milp.files.tables.datetimes import is_date
from jitpm_milp.files.tables.durations import parts_of
from jitpm_milp.files.tables.headers import phrase_of
from jitpm_milp.files.tables.table import Table
from jitpm_milp.files.tables.units import in_units, unit_named, unit_of
from jitpm_milp.problem.calendar.dates import TIME_UNITS
from jitpm_milp.problem.errors import InputError
from jitpm_milp.problem.notices import warning

TIME_FIELDS = ("processing_time", "setup_time", "due_date", "release_date", "deadline")
_DURATIONS = TIME_FIELDS[:2]
_LEADING_UNIT = re.compile(
    rf"(\w+) {PER}\b|\b(hours|hrs|minutes|mins|seconds|secs|minuten|stunden)\b"
    r"|(?<= )(min|sec|hr)(?= (?:total|std|est|plan))"
)

_BARE_NUMBER = re.compile(r"[\d.,]+")
_WEEK_NUMBER = r"\b(week|wk|kw|cw|kalenderwoche|woche|semaine|semana)\b|lieferwoche"
_ODD_MINUTES = r"\b(industri\w+|centi|100 ?(th|stel))\b"
_ODD_UNIT = (
    r"\b(shifts?|schicht(en)?|cmin|centimin\w*|dmh|tmu|industriemin\w*|months?|workdays?"
    rf"|arbeitstage?|h+ mm)\b|{_ODD_MINUTES}"
)
_IN_UNIT = r"\b(?:in|en|em) (\w{3,})"


def header_unit(header: str) -> str | None:
    """The unit in the header of a column of times, also in 'Minutes per piece'."""
    words = map("".join, _LEADING_UNIT.findall(phrase_of(header)))
    return unit_of(header) or next(filter(None, map(unit_named, words)), None)


def cell_unit(text: str) -> str | None:
    """The unit in a cell of a column of units, such as 'hrs' or 'min/pc'."""
    first, _, rest = phrase_of(text).partition(" ")
    plain = not rest or rest == "s" or re.match(rf"{PER}\b", rest)
    return unit_named("min" if first == "m" else first) if plain else None


def unit_columns(table: Table) -> dict[str, int]:
    """For each field of times, the column that gives its unit row by row, if there is one.

    Such a column serves the field that its header names. Otherwise it serves the time just left of
    it, and the processing and set-up times if they have no unit of their own.
    """
    open_fields = [f for f in TIME_FIELDS if f in table and not _has_own_unit(table, f)]
    if "time_unit" in table.chosen:
        found = [table.fields["time_unit"]] if "time_unit" in table else []
    else:
        found = [column for column in table.unused if _holds_units(table, column)]
    columns, general = dict[str, int](), list[int]()
    for column in found:
        owner = _owner(table, column)
        if owner in open_fields:
            columns.setdefault(owner, column)
        if "time_unit" in table.chosen or owner in (None, "processing_time", "due_date"):
            named = _named_field(table.axes.header(column))
            general += [column] * (not named and (owner is None or len(found) == 1))
    for column in general[:1]:
        whole = SETTINGS.match(table.axes.header(column)) and len({*table.texts_at(column)}) == 1
        for field in (field for field in open_fields if whole or field in _DURATIONS):
            columns.setdefault(field, column)
    for number, column in enumerate(found):
        if fields := [field for field in columns if columns[field] == column]:
            table.assign("time_unit" + "'" * number, column)
            notice = f"{table.axes.column(column)} gives the unit of "
            notice += listed([table.column(field) for field in fields])
            table.notify(f"{notice}; --column time_unit=none leaves it out")
        else:
            notice = f"{table.axes.column(column)} holds units of time, but is left out"
            table.notify(warning(f"{notice}: no time without a unit seems to belong to it"))
    return columns


def table_unit(table: Table, columns: dict[str, int]) -> str | None:
    """The unit that the table names for its processing times and due dates; only one may be."""
    named = dict(places := [*_units_named(table, columns)])
    if len(named) > 1:
        where = listed([f"{place} is in {unit}" for unit, place in named.items()])
        raise InputError(
            f"{table.axes.source}: {where}; say with --time-unit which unit "
            "--period-length, --maintenance-duration and all times without a unit are in"
        )
    if named and len(places) == 1 and not any(map(is_date, table.cells("due_date")[:20])):
        table.notify(f"{places[0][1]} is in {places[0][0]}, so all times are taken to be")
    return next(iter(named), None)


def doubts_on_units(table: Table, columns: dict[str, int], unit: str | None) -> Iterator[str]:
    """Warnings on times that are read in `unit` though the table hints at something else."""
    for field in (field for field in TIME_FIELDS if unit and field in table):
        header, place = table.header(field), table.column(field)
        own = header_unit(header)
        bare = [text for text in table.texts(field)[:1000] if _BARE_NUMBER.fullmatch(text)]
        if field in _DURATIONS and (long := _long_unit(table, field, columns, str(unit))):
            yield warning(
                f"{place} has {long}, each counted as {in_units(TIME_UNITS[long], 'hours')} hours "
                f"of work; if they are working {long}, give the times in hours"
            )
        if not bare or field in columns:
            continue
        if field not in _DURATIONS:
            if says(_WEEK_NUMBER, header):
                yield warning(
                    f"{place} is read as {own or unit} from the start; if it holds calendar weeks, "
                    "give dates instead"
                )
        elif says(_ODD_UNIT, header) and (own is None or says(_ODD_MINUTES, header)):
            yield warning(
                f"{place} seems to have a unit that is not known, and is read as plain "
                f"{own or unit}; give the times in one such as hours or minutes, or like 1:30"
            )
        elif (
            own is None and field == "processing_time" and (others := _title_units(table) - {unit})
        ):
            yield warning(
                f"{place} is read as {unit}, though the text above the table speaks of "
                f"{listed(sorted(others))}; a header like {quoted(f'{header} ({min(others)})')} "
                "gives it that unit"
            )


def _long_unit(table: Table, field: str, columns: dict[str, int], unit: str) -> str | None:
    """Days or weeks, if some times of `field` are in them and get converted to a shorter unit."""
    named = {header_unit(table.header(field))}
    named.update(own for cell in {*table.cells(field)[:1000]} for _, own in parts_of(cell))
    if field in columns:
        named.update(map(cell_unit, {*table.texts_at(columns[field])}))
    longer = (long for long in ("days", "weeks") if TIME_UNITS[long] > TIME_UNITS[unit])
    return next((long for long in longer if long in named), None)


def _title_units(table: Table) -> set[str]:
    """The units in phrases like 'all times in minutes' above the records."""
    above = takewhile(lambda row: row.number < table.rows[0].number, table.axes.sheet.rows[:100])
    texts = {text for row in above for text in row.filled()} - {*table.axes.headers}
    words = (word for text in texts for word in re.findall(_IN_UNIT, phrase_of(text)))
    return {*filter(None, map(unit_named, words))}


def _units_named(table: Table, columns: dict[str, int]) -> Iterator[tuple[str, str]]:
    for field in ("processing_time", "due_date"):
        cells = table.cells(field)
        units = {unit for cell in cells[:1000] for _, unit in parts_of(cell)}
        if field in columns:
            units.update(filter(None, map(cell_unit, {*table.texts_at(columns[field])})))
        if (unit := header_unit(table.header(field))) and not any(map(is_date, cells[:20])):
            units = {unit}
        yield from ((unit, table.column(field)) for unit in sorted(units))


def _has_own_unit(table: Table, field: str) -> bool:
    return bool(header_unit(table.header(field))) or any(map(is_date, table.cells(field)[:20]))


def _holds_units(table: Table, column: int) -> bool:
    """Sizes (S, M), shifts (Day) and units of length (m) can look like units of time."""
    header = table.axes.header(column)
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
    if not says(COLUMNS["time_unit"], header) or rest.strip() in (
        "",
        "time",
        "zeit",
        "temps",
        "tiempo",
    ):
        return None
    if field := next((f for f in TIME_FIELDS if f in COLUMNS and says(COLUMNS[f], rest)), None):
        return field
    match = JOBS.match(rest) or JOBS.match(f"{rest} time")
    return match.field if match else "other"


def _owner(table: Table, column: int) -> str | None:
    """The field that a column of units belongs to; 'other' for a column that is not read."""
    if named := _named_field(table.axes.header(column)):
        return named
    left = next((f for f in TIME_FIELDS if table.fields.get(f) == column - 1), None)
    if left or column - 1 not in table.unused or not holds_values(table, column - 1):
        return left
    return (
        "other" if says(r"time|duration|zeit|dauer|life", table.axes.header(column - 1)) else None
    )
