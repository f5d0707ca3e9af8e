"""Holding the jobs that are about to start at their planned times."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction

from jitpm_milp.files.access import Notify, quoted
from jitpm_milp.heuristic.fixed_order.placing import Placer
from jitpm_milp.problem.data.facts import cut_to, why_not_at
from jitpm_milp.problem.data.instance import Instance
from jitpm_milp.problem.data.per_machine import by_id, only_machine, times_of
from jitpm_milp.problem.notices import warning


def with_frozen(
    instance: Instance, starts: Mapping[str, Fraction], machines: Mapping[str, str], notify: Notify
) -> Instance:
    """`instance` with each job of `starts` frozen there, or a warning if it cannot be.

    In a plant it is frozen on the one of `machines` that it had. A frozen job gives way to the
    running one, and to one with a fixed start of its own.
    """
    causes = {}
    frozen = {}
    present = by_id(instance)
    for name, start in starts.items():
        job = instance.jobs[instance.index_of[name]]
        machine = machines.get(name)
        if start < 0:
            causes[name] = "it has not started on time"
        elif (time := times_of(job, instance).get(machine)) is None:
            causes[name] = f"it can no longer use {quoted(machine)}"
        elif cause := why_not_at(present[machine], job, start, time):
            causes[name] = f"on {quoted(machine)}, {cause}" if machine else cause
        else:
            frozen[name] = cut_to(
                job, {machine: time}, instance, fixed_start=start, status="frozen"
            )
    if frozen:
        trial = replace(instance, jobs=[frozen.get(job.id, job) for job in instance.jobs])
        places = [only_machine(job, trial) or machines.get(job.id) for job in trial.jobs]
        for own in trial.by_machine:
            causes |= _clashes(own, places)
    for name, reason in causes.items():
        notify(warning(f"{quoted(name)} cannot keep its times, and is planned afresh: {reason}"))
    jobs = [job if job.id in causes else frozen.get(job.id, job) for job in instance.jobs]
    return replace(instance, jobs=jobs) if frozen else instance


def _clashes(instance: Instance, places: Sequence[str | None]) -> dict[str, str]:
    """The frozen jobs for which the other fixed ones leave no room, each with the cause.

    Only the jobs count whose entry in `places` is the machine `instance`.
    """
    placer = Placer(instance)
    jobs = instance.jobs
    fixed = {
        job: start
        for job, start in instance.whole.fixed_starts.items()
        if places[job] == instance.machine_id and instance.eligible[job]
    }
    placed = [placer.origin]
    causes = {}
    for job in sorted(fixed, key=lambda job: (fixed[job], jobs[job].status == "frozen")):
        new = placer.place(placed[-1], job)
        while new is None and jobs[job].status != "frozen" and len(placed) > 1:
            if jobs[placed[-1].job].status != "frozen":
                break
            causes[jobs[placed.pop().job].id] = f"{quoted(jobs[job].id)} has a fixed start then"
            new = placer.place(placed[-1], job)
        if new is not None:
            placed.append(new)
        elif jobs[job].status == "frozen":
            causes[jobs[job].id] = "the job or the set-up before it now takes longer"
    return causes
