"""A plant from the sheets beside an order list and from the flags, which replace those sheets."""

import os
from collections.abc import Sequence
from typing import Any, NamedTuple

from jitpm_milp.files.access import faults_at, listed, notices_at, quoted
from jitpm_milp.files.jobs.names import says
from jitpm_milp.files.jobs.settings import flag_of, setting_in_row
from jitpm_milp.files.plant.listing import MachineList, machines_in, machines_of_flag
from jitpm_milp.files.plant.orders import (
    PlantOrders,
    find_machines,
    tell_of_unread_machines,
    with_times_column,
)
from jitpm_milp.files.plant.times import machine_times
from jitpm_milp.files.shop.options import ReadingContext, ShopOptions
from jitpm_milp.files.shop.rule_files import rule_sheet
from jitpm_milp.files.shop.sheet_names import rule_of_sheet
from jitpm_milp.files.tables.frames import is_frame
from jitpm_milp.files.tables.sheet import Sheet
from jitpm_milp.files.tables.table import Table
from jitpm_milp.problem.errors import InputError
from jitpm_milp.problem.notices import warning
from jitpm_milp.problem.numbers import show

_ENDINGS = (".csv", ".tsv", ".txt", ".xlsx", ".xlsb", ".xls", ".ods")
"""By these, `--machines` names a file and not a machine."""
_PLAIN = (
    r"^((allowed|eligible|possible|suitable|assigned|planned|required|prod\w*|work) )?\w+"
    r"( (s|no|nr|number|id|name|code))?$"
)
"""Headers that surely hold all the machines that an order can use, unlike 'Preferred machine'."""


class PlantTable(NamedTuple):
    """The order list with its columns of machines assigned, the machines, and the list's reader."""

    table: Table
    machines: MachineList
    orders: PlantOrders


def has_part(rule: str, sheets: Sequence[Sheet], flags: ShopOptions) -> bool:
    """Whether a flag or one of `sheets` gives the `machines` or the `machine_times`."""
    return rule in flags.values or bool(rule not in flags.lifted and _sheets_of(rule, sheets))


def plant_in(
    table: Table,
    sheets: Sequence[Sheet],
    path: str,
    flags: ShopOptions,
    wanted: Sequence[str],
    context: ReadingContext,
) -> PlantTable | None:
    """The plant beside `table`, or just its `wanted` machines; None if no machines are given."""
    if not has_part("machines", sheets, flags):
        asked = [f"--column {field}" for field in ("machine", "product") if field in table]
        ensure_needs_no_machines(flags, asked)
        for sheet in _sheets_of("machine_times", sheets):
            remedy = "for times by machine, add a sheet 'Machines' or give --machines"
            context.notify(f"{path}: sheet {quoted(sheet.name)} is not read; {remedy}")
        return None
    ordered = find_machines(table)
    given, place = _source("machines", sheets, path, flags, context)
    with faults_at(place):
        machines = listed_machines(given, place, context, ordered)
    with faults_at("--where"):
        named = {machine for text in wanted for machine in machines.names.named_in(text)}
    ids = [machine for machine in machines.names.ids if machine in named or not wanted]
    times = None
    if has_part("machine_times", sheets, flags):
        given, source = _source("machine_times", sheets, path, flags, context)
        notify = notices_at(source, context.notify)
        with faults_at(source):
            sheet = rule_sheet(given, "machine_times", context.encoding, notify)
            short = source.removeprefix(f"{path}, ")
            times = machine_times(sheet, short, machines.names, context.decimal_mark, notify)
        table = with_times_column(table, times)
        if machines.speeds:
            context.notify(warning(f"{place}: the speeds do not count, as {short} gives the times"))
    speeds = {} if times else machines.speeds
    said = [quoted(m) + (f" at speed {show(speeds[m])}" if m in speeds else "") for m in ids]
    meaning = "; an order's run time is divided by the speed" * bool(speeds)
    context.notify(f"machines: {listed(said, 20)}{meaning}")
    if "machine" in table:
        effect = "an order runs on one of those that it names, or on any if it names none"
        # Numbers under 'Line' may as well count the lines of an order.
        is_doubtful = says("^line", table.header("machine")) and "".join(ordered).isdecimal()
        is_doubtful |= "machine" not in table.chosen and not says(_PLAIN, table.header("machine"))
        tell = table.warn if is_doubtful else table.notify
        way_out = "; --column machine=none leaves it out" * is_doubtful
        tell(f"{table.column('machine')} is read as machine: {effect}{way_out}")
    tell_of_unread_machines(table, machines.names)
    return PlantTable(table, machines, PlantOrders(ids, machines.names, speeds, times))


def listed_machines(
    given: Any, place: str, context: ReadingContext, ordered: Sequence[str] = ()
) -> MachineList:
    """The machines in a sheet, a file or a DataFrame, or those that `given` counts or names."""
    if not (isinstance(given, Sheet | os.PathLike) or is_frame(given) or _is_file(given)):
        return machines_of_flag(given, ordered)
    notify = notices_at(place, context.notify)
    return machines_in(rule_sheet(given, "machines", context.encoding, notify), context, notify)


def ensure_needs_no_machines(flags: ShopOptions, others: Sequence[str] = ()) -> None:
    """Refuse the `flags` that only a plant can honour, and any `others`."""
    asked = [*others, *["--machine-times"] * ("machine_times" in flags.values)]
    asked += (f"{listed([*own.places.values()])}" for own in flags.by_machine.values())
    if asked:
        raise InputError(f"{asked[0]} needs machines: add a sheet 'Machines', or give --machines")


def _is_file(given: Any) -> bool:
    return isinstance(given, str) and given.lower().endswith(_ENDINGS)


def _sheets_of(rule: str, sheets: Sequence[Sheet]) -> list[Sheet]:
    """Those named for `rule`, unless they only hold settings like the period's length."""
    return [s for s in sheets if rule_of_sheet(s) == rule and not all(map(setting_in_row, s.rows))]


def _source(
    rule: str, sheets: Sequence[Sheet], path: str, flags: ShopOptions, context: ReadingContext
) -> tuple[Any, str]:
    """The flag's value or else the sheet for `rule`, and its place for messages."""
    found = _sheets_of(rule, sheets)
    names = listed([quoted(sheet.name) for sheet in found])
    if rule in flags.values:
        if found:
            context.notify(warning(f"{flag_of(rule)} replaces all of {path}, sheet {names}"))
        given = flags.values[rule]
        return given, str(given) if isinstance(given, os.PathLike) or _is_file(given) else flag_of(
            rule
        )
    if found[1:]:
        raise InputError(f"{path}: the sheets {names} are for the same thing; keep one")
    return found[0], f"{path}, sheet {names}"
