"""A sheet of times or rates by product and machine: a list, or a matrix either way round."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from jitpm_milp.files.access import Notify, faults_at, quoted
from jitpm_milp.files.jobs.faults import fault_lines
from jitpm_milp.files.jobs.names import JOBS, PER_MEASURE, PER_PIECE, RATE, TOTAL, says
from jitpm_milp.files.jobs.processing import TIME
from jitpm_milp.files.jobs.selection import folded
from jitpm_milp.files.jobs.time_units import header_unit
from jitpm_milp.files.jobs.values import ValueReader, is_number
from jitpm_milp.files.plant.names import MachineNames, heads_machines
from jitpm_milp.files.shop.rule_tables import SEARCHED_ROWS, rule_table
from jitpm_milp.files.tables.numerals import checked_mark
from jitpm_milp.files.tables.sheet import Row, Sheet, has_values
from jitpm_milp.files.tables.table import Table, text_of
from jitpm_milp.files.tables.units import BRACKETS
from jitpm_milp.files.tables.words import meanings
from jitpm_milp.problem.errors import InputError, raise_faults
from jitpm_milp.problem.numbers import exact

EXAMPLES = "'Pieces per hour', 'Seconds per piece' or 'Hours per order'"
"""Headers that leave no doubt of what the numbers are."""
SAYS_FOR_WHAT = f"{RATE}|{PER_PIECE}|{PER_MEASURE}|{TOTAL}"
"""Fits a header that tells a time for a piece from that of a whole order."""

_HEADERS = f"Product, Machine, and one like {EXAMPLES}"
"""For the notice on a column that is not understood."""


@dataclass(frozen=True)
class MachineTimes:
    """What such a sheet holds.

    Attributes
    ----------
    place
        The sheet, for messages.
    key
        The header of its products.
    label
        What its numbers are, as the header of an order list would say it.
    factors
        By `folded` product and by machine, how many times as long it takes as a 1 under `label`
        would mean. That is the time itself, or the reciprocal of a rate.
    """

    place: str
    key: str
    label: str
    factors: dict[str, dict[str, Fraction]]


def machine_times(
    sheet: Sheet, place: str, names: MachineNames, decimal_mark: str | None, notify: Notify
) -> MachineTimes:
    """The times in `sheet`. An empty cell or a 0 says that the machine cannot make the product."""
    index = _header_index(sheet, names)
    titles = [text for row in sheet.rows[:index] for text in row.filled()]
    headers = [*map(text_of, sheet.rows[index].cells)]
    if not sheet.rows[index + 1 :]:
        raise InputError(f"there is nothing under the header in row {sheet.rows[index].number}")
    if _has_machines_in_rows(sheet.rows[index], sheet.rows[index + 1], names):
        sheet = replace(sheet, rows=sheet.rows[index:]).transpose()
        index = 0
        headers = [*map(text_of, sheet.rows[0].cells)]
    with rule_table(sheet, headers, sheet.rows[index + 1 :], notify, _HEADERS) as table:
        table.decimal_mark = checked_mark(decimal_mark)
        table.told.update(c for c in table.unused if meanings(table.header_at(c)) == {"name"})
        if any(_machine_over(text, names) for text in headers):
            key, label, columns = _matrix(table, names, [*titles, sheet.name or ""])
        else:
            key, label, columns = _listed(table, names)
        factors = _factors(table, label, columns)
    return MachineTimes(place, key, label, factors)


_Columns = dict[int, Sequence[Sequence[str]]]
"""For each column of numbers, the machines that each of its cells is for."""


def _header_index(sheet: Sheet, names: MachineNames) -> int:
    for index, row in enumerate(sheet.rows[:SEARCHED_ROWS]):
        texts = row.filled()[:200]
        heads = (heads_machines(_corner(text)[0]) or _machine_over(text, names) for text in texts)
        if texts[1:] and any(heads):
            return index
    raise InputError(
        "no header names a machine; give a matrix with the machines over the columns, "
        f"or a list with the headers {_HEADERS}"
    )


def _has_machines_in_rows(header: Row, first: Row, names: MachineNames) -> bool:
    """Whether this is a matrix with products over the columns, which may be numbers too."""
    corner = header.filled()[0]
    if any(map(_is_time, header.filled())) and any(map(heads_machines, header.filled())):
        return False
    is_said = heads_machines(_corner(corner)[0]) and _machine_over(first.filled()[0], names)
    return bool(is_said) or not any(_machine_over(text, names) for text in header.filled())


def _machine_over(header: str, names: MachineNames) -> str | None:
    """The machine in a header like 'P1' or 'P1 (pcs/h)'."""
    return names.find(header) or names.find(BRACKETS.sub("", header))


def _is_time(header: str) -> bool:
    return JOBS.field_of(header) == TIME or says(RATE, header)


def _corner(text: str) -> list[str]:
    r"""The parts of a header like 'Product \ Machine (pcs/h)'."""
    return [*filter(None, map(str.strip, re.split(r"[\\()\[\]]", text)))] or [""]


def _matrix(table: Table, names: MachineNames, titles: Sequence[str]) -> tuple[str, str, _Columns]:
    """The header of the products, the label and the columns of a matrix."""
    others = [c for c in table.unused if not _machine_over(table.header_at(c), names)]
    if not others:
        raise InputError("no column holds the products; put them in front of the rows")
    first = table.fields["product"] = others[0]
    columns: _Columns = {}
    for column in table.unused:
        header = table.header_at(column)
        if machine := _machine_over(header, names):
            columns[column] = [[machine]] * len(table)
        elif column not in table.told and has_values(table.cells_at(column)):
            with faults_at(table.column_at(column)):
                names.named_in(header or "?")
    parts = [part for part in _corner(table.header_at(first)) if not heads_machines(part)]
    headers = [table.header_at(c) for c in columns if not names.find(table.header_at(c))]
    remarks = {*(text for header in headers for text in _corner(header)[1:])}
    remarks |= {part for part in parts if _is_time(part) or header_unit(part)}
    if len(remarks) > 1:
        raise InputError(f"the header says both {' and '.join(map(quoted, sorted(remarks)))}")
    remark = remarks.pop() if remarks else ""
    labels = sorted(filter(_is_time, titles), key=lambda text: not says(SAYS_FOR_WHAT, text))
    if says(SAYS_FOR_WHAT, remark) or (_is_time(remark) and not header_unit(remark) and not labels):
        label = remark
    elif labels or header_unit(remark):
        label = (labels or ["Time"])[0] + f" ({remark})" * bool(remark)
    else:
        raise InputError(f"nothing says what its numbers are; put a title like {EXAMPLES} above")
    return next((part for part in parts if part != remark), ""), label, columns


def _listed(table: Table, names: MachineNames) -> tuple[str, str, _Columns]:
    """The same for a list. It needs no products if each machine has one rate for all."""
    headers = {column: table.header_at(column) for column in table.unused}
    machines = [column for column, header in headers.items() if heads_machines(header)]
    times = [column for column, header in headers.items() if _is_time(header)]
    if not machines or len(times) != 1:
        raise InputError(f"beside Machine, head exactly one column like {EXAMPLES}")
    table.fields["machine"] = machines[0]
    owners = []
    for index, text in enumerate(table.texts("machine")):
        with faults_at(table.place(index, "machine")):
            owners.append(names.named_in(text))
    others = [c for c in headers if c not in (*machines, *times)]
    products = [c for c in others if "note" not in meanings(headers[c])][:1]
    table.fields |= dict.fromkeys(["product"] * len(products), *products)
    return "".join(headers[c] for c in products), headers[times[0]], {times[0]: owners}


def _factors(table: Table, label: str, columns: _Columns) -> dict[str, dict[str, Fraction]]:
    table.told.update(columns)
    products = table.texts("product") if "product" in table else [""] * len(table)
    factors: dict[str, dict[str, Fraction]] = {}
    sources: dict[tuple[str, str], int] = {}
    faults = list[str]()
    for column, owners in columns.items():
        for index, factor in _numbers(table, label, column, faults):
            product = folded(products[index])
            place = f"{table.row_name(table.rows[index])}, {table.column_at(column)}"
            if "product" in table and not product:
                faults.append(f"{place}: it has no product; name that in each row")
            for machine in owners[index]:
                earlier = table.rows[sources.setdefault((product, machine), index)]
                if factors.setdefault(product, {}).setdefault(machine, factor) != factor:
                    cause = f"{table.row_name(earlier)} gives {quoted(machine)} another number"
                    faults.append(f"{place}: {cause}")
    raise_faults(faults or ["it has no number above 0"] * (not factors))
    return factors


def _numbers(
    table: Table, label: str, column: int, faults: list[str]
) -> Iterator[tuple[int, Fraction]]:
    """The factor of each cell of `column` that has one, after its index. Others add to `faults`."""
    headers = [label if c == column else header for c, header in enumerate(table.headers)]
    own = replace(table, headers=headers, fields={TIME: column}, number_fields=[TIME])
    values = ValueReader(own, header_unit(label), None, [])
    is_rate = says(RATE, label)
    for index, number in enumerate(values.counts(TIME) if is_rate else values.durations(TIME)):
        if is_number(number) and number < 0:
            values.refuse(index, TIME, "it must be above 0", "empty it if the machine cannot do it")
        elif is_number(number) and number:
            yield index, exact(number) ** (-1 if is_rate else 1)
    faults += fault_lines(own, values.bad_cells)
