"""An instance from a job table together with the shop rules in its workbook and in the flags."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from jitpm_milp.files.access import faults_at, quoted
from jitpm_milp.files.dates import date_text
from jitpm_milp.files.jobs.reading import instance_from_table
from jitpm_milp.files.shop.applying import with_rules
from jitpm_milp.files.shop.options import WEIGHTS, ReadingContext, ShopOptions
from jitpm_milp.files.shop.sheet_names import looks_like_rule
from jitpm_milp.files.shop.sheets import options_in, without_notes
from jitpm_milp.files.tables.table import Table
from jitpm_milp.problem.data.facts import ensure_can_start, with_facts
from jitpm_milp.problem.data.instance import Instance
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
    options = flags.over(options_in(others, path, flags, context.date_order, context.notify))
    weights = {name: options.values[name] for name in WEIGHTS if name in options.values}
    read = instance_from_table(
        table,
        path,
        {**weights, **given},
        context.date_order,
        where,
        needs_period=not options.has_calendar,
        due_time=options.values.get("due_time"),
    )
    context = replace(context, unit=read.unit, jobs_unit=read.processing_unit or read.unit)
    instance = with_rules(read.instance, options, context)
    _check_fixed_starts(instance, table)
    with faults_at(path):
        return with_facts(instance, context.notify)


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
