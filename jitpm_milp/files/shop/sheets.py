"""The shop rules in a workbook's sheets: shifts, closed days, maintenance, set-ups, settings."""

import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

from jitpm_milp.files.access import Notify, faults_at, notices_at, quoted
from jitpm_milp.files.jobs.settings import label_and_values, setting_in_row, unit_of_rate
from jitpm_milp.files.plant.rows import MachineChoice
from jitpm_milp.files.shop.calendar_sheet import spans_in
from jitpm_milp.files.shop.options import WEIGHTS, ReadingContext, ShopOptions
from jitpm_milp.files.shop.rule_files import rule_sheet
from jitpm_milp.files.shop.sheet_names import rule_of_sheet
from jitpm_milp.files.shop.tokens import is_moment
from jitpm_milp.files.tables.headers import SURE, Field, Vocabulary, key_of
from jitpm_milp.files.tables.numerals import numeral_text, with_unit
from jitpm_milp.files.tables.sheet import (
    Cell,
    Sheet,
    cell_text,
    is_empty,
)
from jitpm_milp.files.tables.units import unit_named, unit_of
from jitpm_milp.problem.errors import InputError, raise_faults
from jitpm_milp.problem.notices import warning

LABELS = Vocabulary(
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
        "initial_family": Field(
            "initial setup, current family, current setup, set up for, current mould, "
            "current mold, current tool, current colour, current color"
        ),
        "machine_rate": Field(
            "machine cost, machine hour rate, hourly rate, hourly machine rate, "
            "maschinenstundensatz, stundensatz"
        ),
        "due_time": Field("due time of day, default due time, due at"),
    },
)
"""The rules that a sheet of settings may hold."""
_COSTS = (*WEIGHTS, "machine_rate")
"""The settings that are for a unit of time."""


def options_in(
    sheets: Sequence[Sheet],
    source: str,
    flags: ShopOptions,
    choice: MachineChoice,
    context: ReadingContext,
    layers: Sequence[ShopOptions] = (),
) -> ShopOptions:
    """The rules for the machine of `choice` in those of `sheets` that are named for one.

    Over them go the `layers` in turn, which are by default just the `flags`.
    """
    options = ShopOptions()
    faults = list[str]()
    for sheet in sheets:
        rule = rule_of_sheet(sheet)
        place = f"{source}, sheet {quoted(sheet.name)}"
        if rule in (None, "machines", "machine_times"):
            continue
        if (
            rule in flags.lifted
            or rule in flags.values
            or (rule == "shifts" and rule in flags.spans)
        ):
            context.notify(f"{flags.places[str(rule)]} replaces {place}")
            continue
        try:
            if rule == "settings":
                _read_settings(sheet, place, options, context.date_order, context.notify)
            elif rule == "setup_times":
                with faults_at(place):
                    own = choice.pick(sheet, notices_at(place, context.notify))
                if own:
                    options.add(rule, own, place, None)
            elif rule:
                _read_calendar(sheet, rule, place, options, choice, context)
        except InputError as error:
            faults += error.faults
    raise_faults(faults)
    lifted = set[str]()
    for layer in layers or [flags]:
        options = layer.over(options)
        lifted |= layer.lifted
    if isinstance(given := flags.values.get("setup_times"), Sheet):
        with faults_at(place := flags.places["setup_times"]):
            options.values["setup_times"] = choice.pick(given, notices_at(place, context.notify))
        if options.values["setup_times"] is None:
            del options.values["setup_times"]
            lifted.add("setup_times")
    return replace(options, lifted=lifted, by_machine={})


def load_setup_times(flags: ShopOptions, context: ReadingContext) -> None:
    """Put the sheet in the file or the DataFrame of `--setup-times` in its place."""
    if not isinstance(given := flags.values.get("setup_times", {}), Mapping):
        flags.places["setup_times"] += f" {given}" if isinstance(given, str | os.PathLike) else ""
        notify = notices_at(flags.places["setup_times"], context.notify)
        with faults_at(flags.places["setup_times"]):
            flags.values["setup_times"] = rule_sheet(given, "setup_times", context.encoding, notify)


def _read_calendar(
    sheet: Sheet,
    rule: str,
    place: str,
    options: ShopOptions,
    choice: MachineChoice,
    context: ReadingContext,
) -> None:
    notify = notices_at(place, context.notify)
    try:
        own = choice.pick(sheet, notify)
        found = spans_in(own, rule, context.date_order, notify) if own else {}
    except InputError as error:
        raise InputError(*error.faults, f"--{rule} none leaves the sheet out").at(place) from None
    for name, spans in found.items():
        if spans:
            options.spans.setdefault(name, []).extend(spans)
            options.places.setdefault(name, place)


def without_notes(sheet: Sheet) -> Sheet:
    """A sheet of settings with no remark after a row's value; any other sheet as it is."""
    if rule_of_sheet(sheet) != "settings":
        return sheet
    rows = []
    for row in sheet.rows:
        first = row.filled_columns()[0]
        after = row.at(first + 2)
        has_unit = bool(_unit_beside(cell_text(row.at(first)), after))
        is_region = re.fullmatch(r"[A-Z]{2}(-\w{1,3})?", cell_text(after))
        goes_on = not is_empty(row.at(first + 1)) and bool(is_moment(after) or is_region)
        rows.append(row._replace(cells=row.cells[: first + 2 + (has_unit or goes_on)]))
    return replace(sheet, rows=rows, hidden=False)


def _unit_beside(label: str, cell: Cell) -> str | None:
    """The unit in the cell after a setting's value: 'hours', or for a cost 'per hour' or '€/h'."""
    is_cost = LABELS.field_of(label) in _COSTS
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
        if len(cells) > 2 and not _unit_beside(label, cells[2]):
            cause = f"{quoted(label)} goes on with {quoted(cell_text(cells[2]))}"
            raise InputError(f"{place}: row {row.number}: {cause}; put its whole value in one cell")
        if rule := LABELS.field_of(label, SURE):
            unit = unit_of(label) or next((_unit_beside(label, c) for c in cells[2:3]), None)
            if rule == "wait_step":
                value = with_unit(value, unit)
            if rule == "machine_rate" and re.search("hour|stunden", label.casefold()):
                unit = "hours"
            if rule in _COSTS and unit and not unit_of_rate(value):
                value = f"{numeral_text(value)}/{unit}"
            options.add(rule, value, f"{place}: row {row.number}", date_order)
        elif key_of(cell_text(value)) not in ("value", "wert"):
            doubt = f"{quoted(label)} is not understood, and the plan does not allow for it"
            remedy = "name a setting as its flag is named, such as Wait step, and give its value"
            notify(warning(f"{place}: row {row.number}: {doubt}; {remedy}"))
