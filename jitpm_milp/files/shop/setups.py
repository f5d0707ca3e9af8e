"""Putting a planner's set-up times on an instance, and saying back what was understood."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from jitpm_milp.files.access import Notify, faults_at, notices_at, quoted
from jitpm_milp.files.shop.options import ReadingContext, ShopOptions, length_text
from jitpm_milp.files.shop.setup_table import SetupReader, family_key
from jitpm_milp.files.tables.numerals import checked_mark
from jitpm_milp.problem.data.instance import Instance
from jitpm_milp.problem.notices import warning

_CARRY_OVER = {
    "never": "set-ups never carry over: each period starts afresh",
    "breaks": "set-ups carry over through breaks, but not through maintenance",
    "always": "set-ups always carry over, also through maintenance",
}
"""What the run says of each choice."""


def with_setups(instance: Instance, options: ShopOptions, context: ReadingContext) -> Instance:
    """`instance` with the set-up times, their carry-over and the initial family in `options`."""
    values = options.values
    notify = context.notify
    carry_over = values.get("setups_carry_over")
    reason = ""
    if "setup_times" in values:
        instance, has_start = _with_times(instance, options, context)
        if not carry_over and "setups_carry_over" not in options.lifted and instance.setup_families:
            # Without a first set-up, a period that started afresh would change over for nothing.
            carry_over = "breaks" if has_start else "always"
            reason = f", since their table has {'a' if has_start else 'no'} row 'start'"
            reason += "; --setups-carry-over sets that"
    if carry_over:
        instance = replace(instance, setups_carry_over=carry_over)
        notify(_CARRY_OVER[carry_over] + reason)
    if family := values.get("initial_family"):
        family = _spelling(instance, [family])[family]
        if family != instance.initial_family:
            instance = replace(instance, initial_family=family, initial_setup_left=None)
        notify(f"the initial family is {quoted(family)}")
        if not instance.setup_families:
            notify(warning("no set-up times are given, so the initial family has no effect"))
    return instance


def _with_times(
    instance: Instance, options: ShopOptions, context: ReadingContext
) -> tuple[Instance, bool]:
    """`instance` with the set-up times in `options`, and whether those have a row 'start'."""
    given = options.values["setup_times"]
    place = options.places["setup_times"]
    notify = notices_at(place, context.notify)
    families = list(dict.fromkeys(job.family for job in instance.jobs if job.family))
    with faults_at(place):
        if isinstance(given, Mapping):
            rows = dict(given)
            first = None if "start" in families else rows.pop("start", None)
        else:
            names = families or [job.id for job in instance.jobs]
            mark = checked_mark(context.decimal_mark)
            reader = SetupReader(names, context.unit, context.jobs_unit, mark, notify)
            rows, first = reader.read(given)
        instance = replace(instance, setup_times=rows, first_setup_times=first or {})
    notify(_summary(instance, context.unit))
    return _with_families(instance, notify), bool(first)


def _with_families(instance: Instance, notify: Notify) -> Instance:
    """`instance` with its families spelt as the set-up times spell them.

    If those name no job's family but the jobs themselves, each job is a family.
    """
    jobs = instance.jobs
    named = instance.setup_families
    spelt = _spelling(instance, [instance.initial_family, *(job.family for job in jobs)])
    if named and not named & {spelt[job.family] for job in jobs}:
        ids = _spelling(instance, [job.id for job in jobs])
        keys = {*map(family_key, named)}
        columns = [h for job in jobs for h, text in job.details.items() if family_key(text) in keys]
        if columns:
            doubt = f"the set-up times seem to name what the jobs have under {quoted(columns[0])}"
            notify(warning(f'{doubt}; to plan by that, give --column "family={columns[0]}"'))
        elif 2 * len(named & {*ids.values()}) > min(len(named), len(ids)):
            doubt = "the set-up times name the jobs' ids, so each job is a family of its own"
            notify(warning(f"{doubt}; --column family=COLUMN names another column"))
            return replace(instance, jobs=[replace(job, family=ids[job.id]) for job in jobs])
    changes = {name: family for name, family in spelt.items() if name != family}
    for name, family in changes.items():
        notify(f"the jobs' family {quoted(name)} is taken for {quoted(family)}")
    jobs = [replace(j, family=changes[j.family]) if j.family in changes else j for j in jobs]
    return replace(instance, jobs=jobs, initial_family=spelt[instance.initial_family])


def _spelling(instance: Instance, names: list[Any]) -> dict[Any, Any]:
    """For a name like 'Red', the 'red' of the set-up times; for any other, itself."""
    named = instance.setup_families
    spelt = {family_key(name): name for name in sorted(named)}
    return {
        name: name if name is None or name in named else spelt.get(family_key(name), name)
        for name in dict.fromkeys(names)
    }


def _summary(instance: Instance, unit: str | None) -> str:
    """The extremes of the times, by which a wrong unit or a turned matrix shows."""
    times = [(time, a, b) for a, row in instance.setup_times.items() for b, time in row.items()]
    said = f"set-up times for {len(instance.setup_families)} families"
    if times:
        longest, before, after = max(times, key=lambda entry: entry[0])
        said += (
            f", the longest {length_text(longest, unit)} from {quoted(before)} to {quoted(after)}"
        )
    first = max(instance.first_setup_times.values(), default=0)
    return f"{said}; {f'up to {length_text(first, unit)}' if first else 'none'} from the start"
