"""A job's processing time from an order list:

    processing time = time for a piece * quantity + set-up time

The header tells whether a time is for a piece or for the whole job. A rate, such as pieces per
hour, is the reciprocal of a time for a piece. What remains of an order is a time of its own, or
the share of its quantity that is not completed.
"""

import math
import re
from fractions import Fraction
from typing import Any, NamedTuple

from jitpm_milp.files.access import listed, quoted
from jitpm_milp.files.jobs.columns import assign_only, candidates, holds_values
from jitpm_milp.files.jobs.names import (
    ALREADY_MADE,
    BATCH_SIZE,
    COLUMNS,
    CYCLE,
    JOBS,
    LEFT_OVER,
    NOT_ORDERED,
    PER_MEASURE,
    PER_PIECE,
    PIECE,
    RATE,
    RATE_MEASURE,
    THOUSANDS,
    TOTAL,
    WITH_SETUP,
    says,
)
from jitpm_milp.files.jobs.time_units import header_unit
from jitpm_milp.files.jobs.values import BAD, ValueReader, is_number
from jitpm_milp.files.tables.headers import phrase_of
from jitpm_milp.files.tables.table import Table
from jitpm_milp.problem.errors import InputError
from jitpm_milp.problem.notices import warning
from jitpm_milp.problem.numbers import exact, show

TIME = "processing_time"
"""The field that this module works out."""
_NAMED_COUNTS = {"hundred": 100, "thousand": 1000, "1k": 1000}
"""The counts that `PER_PIECE` finds in words."""


class OrderTimes(NamedTuple):
    """For each record, as `ValueReader` gives them: its time, that without set-up, and its rest.

    `is_stated` tells a rest that the list gives as a time from one that its quantities give.
    """

    times: list[Any]
    work: list[Any]
    remaining: list[Any]
    is_stated: list[bool]


def find_setup_time(table: Table) -> None:
    """Assign the column of set-up times to add."""
    found = candidates(table, COLUMNS["setup_time"])
    header = table.header(TIME)
    if "setup_time" in table.chosen or not found:
        return
    names = table.columns_at(found)
    if says(WITH_SETUP, header):
        table.notify(f"{names} is not added, since {table.column(TIME)} includes the set-up")
        table.told.update(found)
        return
    has_parts = any(JOBS.field_of(table.header_at(column)) == TIME for column in table.unused)
    if says(TOTAL, header) and (has_parts or not says(r"run|process|machin|bearbeit", header)):
        raise InputError(
            f"{table.source}: does {table.column(TIME)} include {names}? If it does, give "
            f"--column setup_time=none; if not, give {_flag(table, 'setup_time', found)}"
        )
    assign_only(table, "setup_time", found)


def processing_times(values: ValueReader) -> OrderTimes:
    """Each record's time and its remaining time."""
    table = values.table
    pieces = _pieces(table)
    _find_batch_size(table)
    ordered = _find_partial_quantities(table)
    _find_quantity(table, any(pieces))
    times = _rate_times(values) if says(RATE, table.header(TIME)) else values.durations(TIME)
    _refuse_negative(values, TIME, times)
    sizes = _batch_sizes(values)
    if "quantity" in table and not _is_total(table.header(TIME)):
        times = _times_quantity(values, times, pieces, sizes)
    work = times
    if "setup_time" in table:
        times = _plus_setup(values, times)
    remaining = _remaining_by_quantity(values, ordered, work, times, sizes)
    stated = list[Any]([None] * len(table))
    if "remaining_time" in table:
        stated = values.durations("remaining_time", header_unit(table.header(TIME)))
        _refuse_negative(values, "remaining_time", stated)
        pairs = zip(stated, remaining, strict=True)
        remaining = [other if time is None else time for time, other in pairs]
    return OrderTimes(times, work, remaining, [time is not None for time in stated])


def time_fields(time: Any, rest: Any) -> dict[str, Any]:
    """The times of `Job`. An order that is partly made need not fit in a period as a whole."""
    if rest is None:
        return {TIME: time}
    full = time if rest and rest != time else None
    return {TIME: rest if time and rest else time, "remaining_time": rest, "full_time": full}


def is_explicit(table: Table) -> bool:
    """Whether the header of the processing times says what they cover."""
    return says(f"{PER_PIECE}|{PER_MEASURE}|{TOTAL}|{WITH_SETUP}", table.header(TIME))


def _is_total(header: str) -> bool:
    return says(TOTAL, header) and not says(PER_PIECE, header)


def _pieces(table: Table) -> list[int | None]:
    """For each record, how many pieces its time is said to be for; None where nothing says so."""

    def count(text: str) -> int | None:
        if not (match := re.search(PER_PIECE, phrase_of(text))):
            return 1 if says(f"{RATE}|{PER_MEASURE}", text) else None
        digits = (match[1] or "1").replace(" ", "")
        return _NAMED_COUNTS.get(digits) or int(digits) or None

    if (in_header := count(table.header(TIME))) or f"{TIME} unit" not in table:
        return [in_header] * len(table)
    units = table.texts(f"{TIME} unit")
    return list(map({text: count(text) for text in set(units)}.get, units))


def _find_batch_size(table: Table) -> None:
    """If the time is for a batch or a pallet, assign the column with the pieces in one."""
    if (measure := _measure(table)) is None or says(RATE, table.header(TIME)):
        return
    found = candidates(table, BATCH_SIZE.format(measure))
    counted = [c for c in candidates(table, rf"\b{measure}(e?s)?\b") if c not in found]
    if "quantity" in table:
        is_in_pieces = not says(rf"\b{measure}", table.header("quantity"))
    else:
        has_pieces = "quantity" not in table.chosen and {*_order_quantities(table)} - {*found}
        is_in_pieces = bool(has_pieces and not counted)
    if len(found) == 1 and is_in_pieces:
        table.fields["batch_size"] = found[0]


def _batch_sizes(values: ValueReader) -> list[Any]:
    """The pieces in each record's batch; None for each if the times are not for batches."""
    if "batch_size" not in values.table:
        return [None] * len(values.table)
    remedy = "the size of a batch must be above 0", "type it"
    return [
        size if size is BAD or (size and size > 0) else values.refuse(index, "batch_size", *remedy)
        for index, size in enumerate(values.counts("batch_size"))
    ]


def _runs(count: Any, size: Any) -> Any:
    """How often the time counts for so many pieces: once for each, or for each batch begun."""
    if size is None or not is_number(count):
        return count
    return BAD if size is BAD else math.ceil(exact(count) / exact(size))


def _find_partial_quantities(table: Table) -> int | None:
    """Assign the completed or remaining quantities, and give the column of the ordered ones."""
    others = _order_quantities(table)
    partial = f"{ALREADY_MADE}|{LEFT_OVER}"
    ordered = [column for column in others if not says(partial, table.header_at(column))]
    if "quantity" in table:
        ordered = [table.fields["quantity"]]
    if len(ordered) != 1 or says(LEFT_OVER, f"{table.header(TIME)} {table.header_at(ordered[0])}"):
        return None
    bare = candidates(table, r"^(completed|made|produced)$")
    headers = {c: table.header_at(c) for c in candidates(table, COLUMNS["quantity"]) + bare}
    headers = {c: header for c, header in headers.items() if not says(NOT_ORDERED, header)}
    left = [column for column, header in headers.items() if says(LEFT_OVER, header)]
    made = [column for column, header in headers.items() if says(ALREADY_MADE, header)]
    made = [column for column in made if column not in left]
    if "completed_quantity" not in table:
        assign_only(table, "remaining_quantity", left)
    if "remaining_quantity" not in table:
        # What has left the works lags behind what is made.
        sent = [column for column in made if says("ship|deliver|geliefert", headers[column])]
        assign_only(table, "completed_quantity", [c for c in made if c not in sent] or sent)
    return ordered[0]


def _remaining_by_quantity(
    values: ValueReader, ordered: int | None, work: list[Any], times: list[Any], sizes: list[Any]
) -> list[Any]:
    """What the quantities leave of each of `times`, of which `work` is the part without set-up."""
    table = values.table
    if any(says(LEFT_OVER, table.header(f)) for f in (TIME, "quantity") if f in table):
        return [time or None for time in times]
    field = next((f for f in ("remaining_quantity", "completed_quantity") if f in table), None)
    if field is None:
        return [None] * len(table)
    if ordered is None:
        raise InputError(
            f"{table.source}: {table.column(field)} needs the ordered quantity beside it; "
            "name that with --column quantity=COLUMN"
        )
    table.fields["ordered_quantity"] = ordered
    share = table.column(field)
    if field == "completed_quantity":
        share = f"{table.column_at(ordered)} less {share}"
    table.warn(f"only {share} is planned of each order; --column {field}=none plans all of it")
    counts = values.counts(field)
    _refuse_negative(values, field, counts)

    def remaining(whole: Any, count: Any, work: Any, time: Any, size: Any) -> Any:
        if not all(map(is_number, (whole, count, work, time))) or whole <= 0:
            return None
        left = exact(count) if field == "remaining_quantity" else exact(whole) - exact(count)
        share = exact(_runs(left, size)) / exact(_runs(whole, size))
        return exact(time) - exact(work) * (1 - share) if left > 0 else 0

    found = list(map(remaining, values.counts("ordered_quantity"), counts, work, times, sizes))
    del table.fields["ordered_quantity"]
    return found


def _find_quantity(table: Table, per_piece: bool) -> None:
    """Assign the quantities if the times are for a piece, and ask where that is unclear."""
    header = table.header(TIME)
    time = table.column(TIME)
    found = _order_quantities(table)
    if "quantity" in table and _is_total(header):
        table.warn(f"{time} is a total, so it is not multiplied by the quantity")
    if "quantity" in table.chosen:
        return
    measure = _measure(table)
    if measure and "batch_size" not in table:  # a time per kg needs the column of kilograms
        found = candidates(table, rf"(?<!per )\b{measure}(e?s)?\b(?! size)") or [
            column for column in found if _quantity_units(table, column) == {measure}
        ]
    may_be_unnamed = not found and any(holds_values(table, column) for column in table.unused)
    flag = _flag(table, "quantity", found)
    ways = f"To multiply it, give {flag}; if it is the whole job's, --column quantity=none"
    names = table.columns_at(found)
    if per_piece and found:
        assign_only(table, "quantity", found)
    elif per_piece:
        if may_be_unnamed:
            cause = f"{time} seems to be for one {measure or 'piece'}, but no header says how many"
            raise InputError(f"{table.source}: {cause}. {ways}")
        table.warn(
            f"{time} is for one piece and no column has quantities, so each job is one piece"
        )
    elif says(CYCLE, header) and not _is_total(header):
        if found and any({*table.texts_at(column)} != {"1"} for column in found):
            raise InputError(f"{table.source}: is {time} to be multiplied by {names}? {ways}")
        if may_be_unnamed:
            table.warn(f"{time} is read as the time of the whole job. {ways}")
    elif found:
        notice = f"{time} is read as the time of the whole job, so {names} does not change it"
        plain = _is_total(header) or says(WITH_SETUP, header)
        table.notify(notice if plain else warning(f"{notice}. {ways}"))
        table.told.update(found)


def _order_quantities(table: Table) -> list[int]:
    """The columns that could say how much is to be made."""
    headers = {column: table.header_at(column) for column in candidates(table, COLUMNS["quantity"])}
    headers = {c: header for c, header in headers.items() if not says(NOT_ORDERED, header)}
    found = [column for column, header in headers.items() if not says(ALREADY_MADE, header)]
    return found or [column for column, header in headers.items() if says(LEFT_OVER, header)]


def _quantity_units(table: Table, column: int) -> set[str]:
    """The units in the column just right of these quantities, if its header says it has any."""
    beside = column + 1
    if beside not in table.unused or not says(COLUMNS["time_unit"], table.header_at(beside)):
        return set()
    return set() if holds_values(table, beside) else {*map(phrase_of, {*table.texts_at(beside)})}


def _measure(table: Table) -> str | None:
    """What the times are for, if that is not a piece: 'kg' for 'Minutes per kg' and 'kg/h'."""
    header = table.header(TIME)
    is_rate = says(RATE, header)
    match = re.search(RATE_MEASURE if is_rate else PER_MEASURE, phrase_of(header))
    return match[1] if match and (is_rate or not says(PER_PIECE, header)) else None


def _flag(table: Table, field: str, columns: list[int]) -> str:
    """The flag that gives `field` its only candidate, or any column."""
    name = table.header_at(columns[0]) if len(columns) == 1 else "COLUMN"
    name = " ".join(name.split())
    return f"--column {field}={name}" if name.isalnum() else f'--column "{field}={name}"'


def _rate_times(values: ValueReader) -> list[Any]:
    """The time for one piece, from a column of pieces in a unit of time."""
    table = values.table
    rates = values.counts(TIME)
    if says(r"\b(shift|schicht)\b", table.header(TIME)):
        raise InputError(
            f"{table.source}: {table.column(TIME)} is a rate for a shift, whose length is not "
            "known; give the rates for an hour, under a header like 'Pieces per hour'"
        )
    length = values.length_of(header_unit(table.header(TIME)) or "hours", TIME)
    for index, rate in enumerate(rates):
        if rate == 0:
            rates[index] = values.refuse(
                index, TIME, "the rate is 0", "type the pieces made in that time"
            )
    return [length / exact(rate) if is_number(rate) else rate for rate in rates]


def _times_quantity(
    values: ValueReader, times: list[Any], pieces: list[Any], sizes: list[Any]
) -> list[Any]:
    table = values.table
    counts = values.counts("quantity")
    _refuse_negative(values, "quantity", counts)
    how = "divided into" if says(RATE, table.header(TIME)) else "multiplied by"
    notice = f"{table.column(TIME)} is {how} {table.column('quantity')}"
    if not any(pieces):  # the user has named the quantities
        pieces = [1] * len(table)
    elif len(set(pieces)) == 1 and pieces[0] > 1:
        notice += f" / {pieces[0]:,}"
    for column in candidates(table, COLUMNS["base_quantity"])[:1]:
        table.fields["base_quantity"] = column
        pieces = [base or 1 for base in values.counts("base_quantity")]
        notice += f" / {table.column('base_quantity')}"
    if says(THOUSANDS, table.header("quantity")):
        counts = [exact(n) * 1000 if is_number(n) else n for n in counts]
        notice += ", which counts thousands,"
    if "batch_size" in table:
        counts = list(map(_runs, counts, sizes))
        notice += f" / {table.column('batch_size')}, rounded up,"
    units = _quantity_units(table, table.fields["quantity"]) - {""}
    if len({"piece" if re.fullmatch(PIECE, unit) else unit for unit in units}) > 1:
        mixed = f"{table.column('quantity')} is in {listed([*map(quoted, sorted(units))])}"
        table.warn(f"{mixed}, and each time is taken to be for the unit in its row")
    notice += " to give each job's time; --column quantity=none reads it as the whole job's"
    table.warn(notice)

    def product(index: int, time: Any, count: Any, size: Any) -> Any:
        if size is None or time == 0 or count == 0:
            return time if size is None else 0
        if count is None:
            return values.refuse(index, "quantity", "the quantity is missing", "type it")
        if BAD in (time, count, size):
            return BAD
        return (
            None if time is None else _rational(time) * _rational(count) / Fraction(_rational(size))
        )

    return list(map(product, range(len(table)), times, counts, pieces))


def _plus_setup(values: ValueReader, times: list[Any]) -> list[Any]:
    """A set-up time without a unit is in that of the processing times beside it."""
    table = values.table
    column = table.column("setup_time")
    has_unit = header_unit(table.header("setup_time")) or "setup_time unit" in table
    if unit := None if has_unit else header_unit(table.header(TIME)):
        is_bare = any(text[-1:].isdigit() and ":" not in text for text in table.texts("setup_time"))
        if "quantity" in table and unit != values.unit and is_bare:
            raise InputError(
                f"{table.source}: {column} could be in {unit} or {values.unit}; put its unit "
                f"into the header, as in {quoted(table.header('setup_time') + ' (min)')}"
            )
    setups = values.durations("setup_time", unit)
    _refuse_negative(values, "setup_time", setups)
    notice = f"{column} holds set-up times, which are added to each job's time"
    notice += f" as {unit}, unless a cell names a unit" if unit else ""
    table.warn(f"{notice}; --column setup_time=none leaves them out")
    quantities = table.texts("quantity") if "quantity" in table else [""] * len(table)

    def total(time: Any, setup: Any, quantity: str) -> Any:
        # An order of no pieces needs no set-up either.
        if not (is_number(time) and setup) or quantity in ("0", "0.0"):
            return time
        return BAD if setup is BAD else _rational(time) + _rational(setup)

    return list(map(total, times, setups, quantities))


def _refuse_negative(values: ValueReader, field: str, numbers: list[Any]) -> None:
    for index, number in enumerate(numbers):
        if is_number(number) and number < 0:
            cause = f"{field} must be above 0, not {show(number)}"
            numbers[index] = values.refuse(index, field, cause, "correct it, or type 0")


def _rational(number: Any) -> Any:
    return exact(number) if isinstance(number, float) else number
