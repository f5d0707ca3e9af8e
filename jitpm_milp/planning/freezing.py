"""Holding the jobs that are about to start at their planned times."""

from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction

from jitpm_milp.files.access import Notify, quoted
from jitpm_milp.heuristic.fixed_order.placing import Placer
from jitpm_milp.problem.data.facts import ensure_can_start
from jitpm_milp.problem.data.instance import Instance
from jitpm_milp.problem.errors import InputError
from jitpm_milp.problem.notices import warning


def with_frozen(instance: Instance, starts: Mapping[str, Fraction], notify: Notify) -> Instance:
    """`instance` with each job of `starts` frozen there, or a warning if it cannot be.

    A frozen job gives way to the running one, and to one with a fixed start of its own.
    """
    causes = {}
    frozen = {}
    for name, start in starts.items():
        job = instance.jobs[instance.index_of[name]]
        try:
            if start < 0:
                raise InputError("it has not started on time")
            ensure_can_start(instance, job, start)
            frozen[name] = replace(job, fixed_start=start, status="frozen")
        except InputError as cause:
            causes[name] = str(cause)
    if frozen:
        trial = replace(instance, jobs=[frozen.get(job.id, job) for job in instance.jobs])
        causes |= _clashes(trial)
    for name, reason in causes.items():
        notify(warning(f"{quoted(name)} cannot keep its times, and is planned afresh: {reason}"))
    jobs = [job if job.id in causes else frozen.get(job.id, job) for job in instance.jobs]
    return replace(instance, jobs=jobs) if frozen else instance


def _clashes(instance: Instance) -> dict[str, str]:
    """The frozen jobs for which the other fixed ones leave no room, each with the cause."""
    placer = Placer(instance)
    jobs = instance.jobs
    fixed = instance.whole.fixed_starts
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
