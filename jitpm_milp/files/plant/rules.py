"""The shop rules of a plant. Each machine's are read and applied as those of a single machine."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, nullcontext
from dataclasses import fields, replace
from functools import partial
from itertools import chain, zip_longest
from typing import Any

from jitpm_milp.files.access import Notify, faults_at, listed, notices_at, quoted
from jitpm_milp.files.instance_json import is_worked_at_noon
from jitpm_milp.files.plant.listing import MachineList
from jitpm_milp.files.plant.rows import MachineChoice
from jitpm_milp.files.shop.applying import with_rules
from jitpm_milp.files.shop.options import ReadingContext, ShopOptions
from jitpm_milp.files.shop.sheets import options_in
from jitpm_milp.files.tables.sheet import Sheet
from jitpm_milp.problem.data.instance import Instance, Job
from jitpm_milp.problem.data.machine import Machine
from jitpm_milp.problem.data.per_machine import times_of, with_machine_rules
from jitpm_milp.problem.errors import InputError

_RULES = tuple(field.name for field in fields(Machine)[1:])
"""The fields of `Instance` in which machines may differ."""


def options_by_machine(
    ids: Sequence[str],
    machines: MachineList,
    sheets: Sequence[Sheet],
    path: str,
    flags: ShopOptions,
    context: ReadingContext,
) -> dict[str, ShopOptions]:
    """What holds for each of `ids`: the sheets, then its row, the flags, and its own flags."""
    found = {}
    with _merged_notices(context.notify) as notify_of:
        for machine in ids:
            choice = MachineChoice([machine], machines.names)
            layers = [machines.rules.get(machine, ShopOptions()), flags]
            for names, own in flags.by_machine.items():
                with faults_at(listed([*own.places.values()])):
                    layers += [own] * (machine in machines.names.named_in(names))
            told = replace(context, notify=notify_of(machine))
            found[machine] = options_in(sheets, path, flags, choice, told, layers)
    return found


def ensure_all_have_shifts(options: Mapping[str, ShopOptions], path: str) -> None:
    """A machine that the shifts leave out is more likely forgotten than always at work."""
    without = [m for m, own in options.items() if "shifts" not in {*own.spans, *own.lifted}]
    if without and any("shifts" in own.spans for own in options.values()):
        raise InputError(
            f"{path}: the shifts have none for {listed([*map(quoted, without)])}; add them, "
            "as daily 00:00-24:00 for a machine that always works"
        )


def with_plant_rules(
    plant: Instance, options: Mapping[str, ShopOptions], context: ReadingContext
) -> Instance:
    """`plant` with each machine under the rules that `options` have for its id."""
    # With these, a machine's holidays are looked up as far as if it had to do all the work.
    jobs: Sequence[Job] = [
        Job(job.id, max(times_of(job, plant).values()), job.due_date, **_kept(job))
        for job in plant.jobs
    ]
    results: dict[Any, Instance] = {}
    known: list[tuple[Any, Instance, list[str]]] = []
    are_alike = all(own == next(iter(options.values())) for own in options.values())
    with _merged_notices(context.notify) as notify_of:
        for own, (machine, given) in zip(plant.by_machine, options.items(), strict=True):
            rules = {name: getattr(own, name) for name in _RULES}
            if not (same := [entry for entry in known if entry[0] == (rules, given)]):
                notices: list[str] = []
                alone = _alone(plant, jobs, rules)
                with nullcontext() if are_alike else faults_at(f"machine {quoted(machine)}"):
                    alone = with_rules(alone, given, replace(context, notify=notices.append))
                jobs = _with_families(jobs, alone.jobs)
                known += (same := [((rules, given), alone, notices)])
            _, results[machine], notices = same[0]
            tell = notify_of(machine)
            for notice in notices:
                tell(notice)
    return _joined(plant, results, _with_families(plant.jobs, jobs))


def _kept(job: Job) -> dict[str, Any]:
    return {name: getattr(job, name) for name in ("release_date", "family", "details")}


def _alone(plant: Instance, jobs: Sequence[Job], rules: Mapping[str, Any]) -> Instance:
    """An instance with one machine's `rules`, in whose periods all `jobs` fit."""
    period = rules["period_length"]
    fitting = [
        replace(job, processing_time=period) if period and job.processing_time > period else job
        for job in jobs
    ]
    return Instance(fitting, calendar=plant.calendar, machine_rate=plant.machine_rate, **rules)


def _with_families(jobs: Sequence[Job], others: Sequence[Job]) -> list[Job]:
    """`jobs` with the families of `others`, which set-up times may have spelt anew."""
    return [
        job if job.family == other.family else replace(job, family=other.family)
        for job, other in zip(jobs, others, strict=True)
    ]


def _joined(plant: Instance, results: Mapping[Any, Instance], jobs: Sequence[Job]) -> Instance:
    """`plant` with the rules of `results`. Those on which all machines agree are stored once."""

    def rules_of(names: Sequence[str], own: Instance) -> dict[str, Any]:
        return {name: getattr(results[own.machine_id], name) for name in names}

    first, *others = results.values()
    changed = [
        name
        for name in _RULES
        if any(getattr(own, name) != rules_of([name], own)[name] for own in plant.by_machine)
    ]
    differing = [n for n in changed if any(getattr(o, n) != getattr(first, n) for o in others)]
    shared = [name for name in changed if name not in differing]
    plant = with_machine_rules(plant, partial(rules_of, differing))
    calendar = plant.calendar
    if calendar:
        days = {day for own in results.values() if own.calendar for day in own.calendar.holidays}
        closed = (d for d in days if not any(is_worked_at_noon(o, d[0]) for o in results.values()))
        calendar = replace(calendar, holidays=tuple(sorted(closed)))
    labels = {"calendar": calendar, "machine_rate": first.machine_rate}
    return with_machine_rules(plant, partial(rules_of, shared), jobs=jobs, **labels)


@contextmanager
def _merged_notices(notify: Notify) -> Iterator[Callable[[str], Notify]]:
    """Collects each machine's notices. Each is then given once, after its machines unless all."""
    notices: dict[str, list[str]] = {}
    try:
        yield lambda machine: notices.setdefault(machine, []).append
    finally:
        # Taking each machine's next one in turn keeps those on a rule together.
        for notice in dict.fromkeys(filter(None, chain(*zip_longest(*notices.values())))):
            owners = [quoted(machine) for machine, own in notices.items() if notice in own]
            (notify if len(owners) == len(notices) else notices_at(listed(owners), notify))(notice)
