"""An `Explanation` in a planner's words."""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction

from jitpm_milp.exact.infeasibility.explanation import Explanation
from jitpm_milp.exact.infeasibility.overload import Overload
from jitpm_milp.exact.infeasibility.relaxation import EARLIER_START, LATER_START, FeasibilityProblem
from jitpm_milp.exact.infeasibility.remedies import Remedy
from jitpm_milp.files.access import listed, quoted
from jitpm_milp.problem.data.instance import Instance, Job
from jitpm_milp.problem.data.per_machine import by_id, times_of
from jitpm_milp.problem.misfits import phrases
from jitpm_milp.problem.misfits.least_setups import carries_over, initial_setups
from jitpm_milp.problem.misfits.phrases import (
    dates_of,
    duration,
    end_of_working_time,
    given,
    moment,
)
from jitpm_milp.problem.numbers import exact, show

_MOST_JOBS = 8
_MOST_REMEDIES = 3
"""More jobs, or more remedies of one clash, would make a notice hard to read."""


def sentences(problem: FeasibilityProblem, explanation: Explanation) -> Iterator[str]:
    """One notice for each clash, and then one for what would give a schedule.

    A job that fits nowhere gets none here, as it has one of the `misfit_notices`.
    """
    instance = problem.instance
    remedies = list(explanation.remedies)
    for clash in explanation.clashes:
        sufficient = [remedy for remedy in clash.remedies if remedy.enough]
        remedies[:0] = sufficient[:_MOST_REMEDIES]
        needed = [_needed(instance, remedy) for remedy in clash.remedies[:2] if not sufficient]
        ending = f" To mend that by one date, {', or '.join(needed)}." if needed else ""
        if clash.cause is not None:
            yield f"{_cause(problem, clash.jobs, clash.cause)}{ending}"
    if remedies and remedies[0].change.field == "max_makespan":
        yield _makespan(problem, remedies[0])
        return
    clashing = (job for clash in explanation.clashes if clash.cause for job in clash.jobs)
    yield from phrases.on_freezing(instance.jobs[instance.index_of[job]] for job in clashing)
    if explanation.dates_cannot_help:
        yield "Other dates would not help: there is no schedule even without any of them."
    if jobs := explanation.left_out:
        yield f"There is a schedule without {listed([*map(quoted, jobs)])}."
    ways = [_enough(instance, remedy) for remedy in remedies]
    if ways := ways + ["jobs may pause (--jobs-may-pause)"] * explanation.pausing_helps:
        least = remedies and all(remedy.at_least == remedy.enough for remedy in remedies)
        yield f"There is a schedule if {'; or if '.join(ways)}.{' Less will not do.' * bool(least)}"


def _cause(
    problem: FeasibilityProblem, jobs: Sequence[str], cause: Overload | FeasibilityProblem
) -> str:
    names = listed([*map(quoted, jobs)], _MOST_JOBS)
    several = len(jobs) > 1
    if isinstance(cause, Overload):
        return _overload(problem, cause, f"{names} {'need' if several else 'needs'}")
    instance, limit = cause
    work = _work(instance, instance.jobs)
    facts = _dates(instance, instance.jobs, several) + _choices(instance, several)
    if limit is not None:
        facts.append(f"the makespan may be {moment(instance, limit)} at most")
    used = [own for own in instance.by_machine if any(own.eligible)]
    holders: dict[str, list[str]] = {}
    for own in used:
        for fact in _rules(own, by_id(problem.instance)[own.machine_id], several):
            holders.setdefault(fact, []).append(quoted(own.machine_id))
    facts += [
        fact if len(machines) == len(used) else f"on {listed(machines)}, {fact}"
        for fact, machines in holders.items()
    ]
    if several:
        return f"{names} take {work} and fit in no order{given(facts)}."
    work += " after its set-up" * any(map(_has_setups, used))
    place = phrases.period_name(used[0]) if len(used) == 1 else "period of its machines"
    return f"{names} takes {work}, and no {place} has room for that{given(facts)}."


def _rules(own: Instance, original: Instance, several: bool) -> Iterator[str]:
    """A clause on each rule of the machine `own`, which is a relaxation of the `original`."""
    if end := end_of_working_time(own):
        yield f"the working time ends at {moment(own, end)}"
    if _has_setups(own) and several:
        yield "each needs its set-up"
    # A relaxation has an initial state of its own making.
    if any(initial_setups(own) or ()) and initial_setups(original):
        yield phrases.initial_state(original)
    if _has_setups(own) and carries_over(own):
        yield phrases.CARRY_OVER
    if own.max_jobs_per_period:
        yield phrases.job_limit(own)
    if several and own.working_time.last_period > 1:
        yield f"no job may run across {'maintenance' if own.jobs_may_pause else 'a break'}"


def _has_setups(own: Instance) -> bool:
    return any(map(any, (*own.whole.setup_times, own.whole.first_setup_times)))


def _work(instance: Instance, jobs: Sequence[Job]) -> str:
    """The processing time of `jobs`, which is "at least" so much if it depends on the machine."""
    varies = any(len({*times_of(job, instance).values()}) > 1 for job in jobs)
    return "at least " * varies + duration(instance, sum(exact(j.processing_time) for j in jobs))


def _choices(instance: Instance, by_name: bool) -> list[str]:
    """A clause on the jobs that can use only some of the machines, for each such choice."""
    jobs: dict[tuple[str, ...], list[str]] = {}
    for job in instance.jobs:
        if job.machines and len(job.machines) < len(instance.machines):
            machines = tuple(map(quoted, sorted(job.machines)))
            jobs.setdefault(machines, []).append(quoted(job.id) if by_name else "it")
    clauses = [f"{listed(names)} can use only {listed(own)}" for own, names in jobs.items()]
    return clauses if len(clauses) <= _MOST_JOBS else ["they cannot use every machine"]


def _dates(instance: Instance, jobs: Sequence[Job], by_name: bool) -> list[str]:
    """A clause on the dates of each job, or one on all if they are too many."""
    facts = [
        t for job in jobs for t in dates_of(instance, job, quoted(job.id) if by_name else "it")
    ]
    if len(facts) <= _MOST_JOBS:
        return facts
    kinds = {
        "fixed starts": any(job.fixed_start is not None for job in jobs),
        "release dates": any(job.release_date for job in jobs),
        "deadlines": any(job.deadline is not None for job in jobs),
    }
    return [f"they have {' or '.join(kind for kind, used in kinds.items() if used)}"]


def _overload(problem: FeasibilityProblem, overload: Overload, subject: str) -> str:
    """The sentence on an overload, whose jobs the `subject` names, as in "'A' and 'B' need"."""
    instance, limit = problem
    group = [instance.by_machine[number] for number in overload.machines]
    whole = group[0].whole
    end = moment(instance, overload.end)
    deadlines = (whole.deadlines[at] for at in overload.jobs)
    fixed = [instance.jobs[at] for at in overload.jobs if at in whole.fixed_starts]
    if all(last is None or whole.exact_time(last) > overload.end for last in deadlines):
        if max(end_of_working_time(own) or math.inf for own in group) == overload.end:
            end += ", when the working time ends"
        elif limit is not None and limit - overload.end < whole.exact_time(1):
            end += ", the limit on the makespan"
        if overload.others:  # such an end holds for every job, so a few of them tell nothing
            overload = overload._replace(jobs=(*overload.jobs, *overload.others), others=())
            subject = f"{len(overload.jobs):,} jobs need"
    needed = f"{subject} {_work(instance, [instance.jobs[at] for at in overload.jobs])}"
    if overload.start and overload.start >= overload.end:
        start = moment(instance, overload.start)
        reason = phrases.held(instance, fixed[0]) if fixed else f"is released only at {start}"
        return f"{needed} before {end}, but {reason}."
    facts = _dates(instance, fixed, by_name=True)
    holder = None
    if instance.machines:
        names = listed([quoted(own.machine_id) for own in group])
        holder = f"{names} {'together work' if group[1:] else 'works'} for"
        if len(group) < len(instance.machines):
            facts.append(f"{'they' if overload.jobs[1:] else 'it'} can use no other machine")
    interval = phrases.working_time_in(group[0], overload.start, end, overload.available, holder)
    text = f"{needed} {interval}{given(facts)}."
    if count := len(overload.others):
        missing = duration(instance, overload.needed_by_all - overload.available)
        others = f"{count:,} other jobs" if count > 1 else "other job"
        least = "at least " * bool(instance.machines)
        text += f" With the {others} of that time, the shortfall is {least}{missing}."
    return text


def _needed(instance: Instance, remedy: Remedy) -> str:
    subject, move = _date_move(instance, remedy, remedy.at_least)
    return f"{subject} must move at least {move}"


def _enough(instance: Instance, remedy: Remedy) -> str:
    amount = remedy.enough or Fraction(0)
    if remedy.change.field == "max_jobs_per_period":
        limit, *others = {own.max_jobs_per_period or 0 for own in instance.by_machine}
        if others:
            return f"each limit on the jobs in a period rises by {amount}"
        return f"a period may hold {limit + int(amount)} jobs"
    if remedy.change.job is None:
        return f"every deadline moves {duration(instance, amount)} later"
    return " moves ".join(_date_move(instance, remedy, amount))


def _date_move(instance: Instance, remedy: Remedy, amount: Fraction) -> tuple[str, str]:
    """As in "the deadline of 'A'" and "3 h later, to Wed 2027-03-24 17:00"."""
    job = instance.jobs[instance.index_of[remedy.change.job or ""]]
    start = "frozen start" if job.status == "frozen" else "fixed start"
    name, since, sign = {
        "deadline": ("deadline", job.deadline, 1),
        "release_date": ("release date", job.release_date, -1),
        LATER_START: (start, job.fixed_start, 1),
        EARLIER_START: (start, job.fixed_start, -1),
    }[remedy.change.field]
    date = moment(instance, exact(since) + sign * amount)
    move = f"{duration(instance, amount)} {'later' if sign > 0 else 'earlier'}, to {date}"
    return f"the {name} of {quoted(job.id)}", move


def _makespan(problem: FeasibilityProblem, remedy: Remedy) -> str:
    instance = problem.instance
    limit = problem.max_makespan or Fraction(0)
    low, high = limit + remedy.at_least, limit + (remedy.enough or 0)
    end = show(high) + f" ({moment(instance, high)})" * bool(instance.calendar)
    found = f"the least makespan is {end}"
    if low < high:
        found = f"a schedule ends at {end}, and none before {show(low)}"
    return f"Only the limit of {show(limit)} on the makespan is in the way: {found}."
