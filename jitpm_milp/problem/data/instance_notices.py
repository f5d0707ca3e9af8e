"""What a user should know about an instance that is valid but may not be what was meant."""

from collections.abc import Iterable, Iterator
from itertools import compress

from jitpm_milp.problem.data.instance import Instance
from jitpm_milp.problem.notices import warning

_MOST_NAMED = 8
"""More names than this would make a notice hard to read."""


def instance_notices(instance: Instance) -> tuple[str, ...]:
    """One sentence for each way in which the jobs' families and the set-up times do not match."""
    used = dict.fromkeys(job.family for job in instance.jobs if job.family is not None)
    if not (named := instance.setup_families):
        return ("The jobs have families, but no set-up times are given.",) if used else ()
    if not used:
        return (warning("No job has a family, so the set-up times have no effect."),)
    notices = []
    if missing := [family for family in used if family not in named]:
        notices.append(
            f"The set-up times do not name the {'family' if len(missing) == 1 else 'families'} "
            f"{listed(missing)}, so no set-up is planned before or after those jobs."
        )
    if loose := [job.id for job in instance.jobs if job.family is None]:
        notices.append(f"Jobs without a family get no set-up before or after: {listed(loose)}.")
    initial = dict.fromkeys(each.initial_family for each in instance.by_machine)
    if unnamed := [family for family in initial if family is not None and family not in named]:
        notices.append(
            f"The set-up times do not name the initial family {listed(unnamed)}, "
            "so no changeover from it is planned."
        )
    return tuple(
        map(warning, [*notices, *_gaps_of_machines(instance), *_doubts_on_initial_family(instance)])
    )


def _gaps_of_machines(instance: Instance) -> Iterator[str]:
    """The families that a machine can make, and that only other machines' set-up times name."""
    for own in instance.by_machine if instance.machines else ():
        named = {*own.first_setup_times, *own.setup_times}.union(*own.setup_times.values())
        families = dict.fromkeys(job.family or "" for job in compress(own.jobs, own.eligible))
        if missing := [f for f in families if f in instance.setup_families and f not in named]:
            name = listed([str(own.machine_id)])
            yield f"{name} has no set-up times for {listed(missing)}, so none is planned there."


def _doubts_on_initial_family(instance: Instance) -> Iterator[str]:
    """Without a previous plan, the orders that are done do not set the machine up."""
    done = [order for order in instance.closed_orders if order.status == "done"]
    machines = [own for own in instance.by_machine if own.initial_setup_left is None]
    if instance.replaces or not done:
        return
    remedy = "give its family with --initial-family, or the plan that was followed with --previous."
    for own in machines:
        name = machine_name(own)
        here = [order for order in done if order.machine in (None, own.machine_id)]
        ends = [order.actual_end for order in here if order.actual_end is not None]
        if own.initial_family is None:
            if here and own.setups_carry_over != "never":
                doubt = f"Orders are done, but {name} starts without a set-up"
                yield f"{doubt}; if it has one, {remedy}"
        elif ends and len(ends) == len(here):
            latest = max(ends)
            last = [order for order in here if order.actual_end == latest]
            is_known = last[0].family in own.setup_families and last[0].machine == own.machine_id
            if is_known and all(order.family != own.initial_family for order in last):
                yield (
                    f"{listed([last[0].id])} of the family {listed([str(last[0].family)])} ended "
                    f"last, but {name} starts set up for {listed([own.initial_family])}; "
                    f"if it is not, {remedy}"
                )


def machine_name(instance: Instance) -> str:
    """What a sentence calls an entry of `by_machine`."""
    return listed([instance.machine_id]) if instance.machine_id else "the machine"


def listed(names: Iterable[str]) -> str:
    """The first few names in quotes, and how many more there are."""
    every = list(names)
    more = f" and {len(every) - _MOST_NAMED:,} more" if len(every) > _MOST_NAMED else ""
    return ", ".join(repr(name[:60]) for name in every[:_MOST_NAMED]) + more
