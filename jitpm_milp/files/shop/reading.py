"""An instance from a job table or JSON, under the shop rules in its workbook and in the flags."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import zip_longest
from typing import Any

from jitpm_milp.files.access import faults_at, quoted
from jitpm_milp.files.dates import date_text
from jitpm_milp.files.jobs.names import COLUMNS, JOBS, says
from jitpm_milp.files.jobs.reading import instance_from_table
from jitpm_milp.files.plant.listing import MachineList
from jitpm_milp.files.plant.names import MachineNames
from jitpm_milp.files.plant.reading import (
    ensure_needs_no_machines,
    has_part,
    listed_machines,
    plant_in,
)
from jitpm_milp.files.plant.rows import MachineChoice
from jitpm_milp.files.plant.rules import (
    ensure_all_have_shifts,
    options_by_machine,
    with_plant_rules,
)
from jitpm_milp.files.shop.applying import with_rules
from jitpm_milp.files.shop.options import WEIGHTS, ReadingContext, ShopOptions
from jitpm_milp.files.shop.sheet_names import looks_like_rule
from jitpm_milp.files.shop.sheets import options_in, without_notes
from jitpm_milp.files.tables.headers import Vocabulary
from jitpm_milp.files.tables.layout import columns_named
from jitpm_milp.files.tables.sheet import Sheet
from jitpm_milp.files.tables.table import Table
from jitpm_milp.problem.data.facts import ensure_can_start, with_facts
from jitpm_milp.problem.data.instance import Instance
from jitpm_milp.problem.data.machine import Machine
from jitpm_milp.problem.errors import InputError, raise_faults
from jitpm_milp.problem.notices import warning
from jitpm_milp.problem.numbers import show


def shop_from_table(
    table: Table,
    path: str,
    given: Mapping[str, Any],
    flags: ShopOptions,
    where: Sequence[str],
    context: ReadingContext,
) -> Instance:
    """The jobs of `table` under the rules of the sheets beside it and of `flags`, which prevail."""
    own = table.sheet.name
    table.sheets = [s if s.name == own else without_notes(s) for s in table.sheets]
    others = [sheet for sheet in table.sheets if sheet.name != own]
    for sheet in filter(looks_like_rule, others):
        names = "'Shifts', 'Closed', 'Maintenance' or 'Set-ups'"
        doubt = f"sheet {quoted(sheet.name)} is not read as a shop rule; for that, name it {names}"
        context.notify(warning(f"{path}: {doubt}, or add its rows to such a sheet"))
    picks = _machine_conditions(where)
    wanted = [*picks.values()]
    elsewhere = [c for c in picks if not columns_named(c.split("=")[0], table.headers, table.sheet)]
    if plant := plant_in(table, others, path, flags, wanted, context):
        table = plant.table
        options = options_by_machine(plant.orders.ids, plant.machines, others, path, flags, context)
        ensure_all_have_shifts(options, path)
    else:
        choice = MachineChoice(wanted)
        options = {"": options_in(others, path, flags, choice, context)}
        if elsewhere and not choice.is_used:
            cause = "is for a column of machines, and none of the headers names one"
            raise InputError(f"{path}: --where: {quoted(elsewhere[0])} {cause}")
    first = next(iter(options.values()))
    weights = {name: first.values[name] for name in WEIGHTS if name in first.values}
    read = instance_from_table(
        table,
        path,
        {**weights, **given},
        context.date_order,
        [condition for condition in where if condition not in elsewhere],
        needs_period=not any(own.has_calendar for own in options.values()),
        due_time=first.values.get("due_time"),
        plant=plant.orders if plant else None,
    )
    context = replace(context, unit=read.unit, jobs_unit=read.processing_unit or read.unit)
    if plant:
        instance = with_plant_rules(read.instance, options, context)
    else:
        instance = with_rules(read.instance, first, context)
    _check_fixed_starts(instance, table)
    with faults_at(path):
        return with_facts(instance, context.notify)


def shop_from_json(
    instance: Instance, flags: ShopOptions, states_carry_over: bool, context: ReadingContext
) -> Instance:
    """An instance as its JSON has it, under the rules of `flags`."""
    if instance.machines and "machines" in {*flags.values, *flags.lifted}:
        raise InputError("--machines is for an instance that lists none; edit its machines instead")
    if "machine_times" in flags.values:
        raise InputError("--machine-times is for job tables; in JSON a job lists its machines")
    machines = MachineList(MachineNames([machine.id for machine in instance.machines]))
    if "machines" in flags.values:
        with faults_at("--machines"):
            machines = listed_machines(flags.values["machines"], "--machines", context)
            if machines.speeds:
                raise InputError("speeds are for job tables; in JSON a job lists its times")
            instance = replace(instance, machines=[*map(Machine, machines.names.ids)])
    if instance.machines:
        options = options_by_machine(machines.names.ids, machines, [], "", flags, context)
    else:
        ensure_needs_no_machines(flags)
        options = {"": flags}
    for own, machine, given in zip_longest(
        instance.by_machine, instance.machines, options.values()
    ):
        is_stated = states_carry_over or (machine and machine.setups_carry_over)
        if is_stated and "setups_carry_over" not in given.lifted:
            given.values.setdefault("setups_carry_over", own.setups_carry_over)
    if instance.machines:
        return with_plant_rules(instance, options, context)
    return with_rules(instance, flags, context)


def order_vocabulary(flags: ShopOptions, sheets: Sequence[Sheet]) -> Vocabulary:
    """That of job tables. The orders need no times if their machines have a table of those."""
    has_times = has_part("machines", sheets, flags) and has_part("machine_times", sheets, flags)
    return replace(JOBS, needs=[("due_date",)]) if has_times else JOBS


def _machine_conditions(where: Sequence[str]) -> dict[str, str]:
    """The conditions like 'Machine=K1', each with its value."""
    matches = (re.fullmatch(r"([^=!]+)==?(.+)", str(condition)) for condition in where)
    return {m[0]: m[2].strip() for m in matches if m and says(COLUMNS["machine"], m[1])}


def _check_fixed_starts(instance: Instance, table: Table) -> None:
    faults = []
    for job in instance.jobs:
        if (start := job.fixed_start) is None or job.status == "running":
            continue
        try:
            ensure_can_start(instance, job, start)
        except InputError as cause:
            when = date_text(instance.calendar, start) if instance.calendar else show(start)
            faults.append(
                f"{table.source}: job {quoted(job.id)} cannot have the fixed start {when}: "
                f"{cause}; change it, or empty the cell"
            )
    raise_faults(faults)
