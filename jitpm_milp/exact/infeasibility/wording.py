"""An `Explanation` in a planner's words."""

from collections.abc import Iterator, Sequence
from fractions import Fraction

from jitpm_milp.exact.infeasibility.explanation import Explanation
from jitpm_milp.exact.infeasibility.overload import Overload
from jitpm_milp.exact.infeasibility.relaxation import EARLIER_START, LATER_START, FeasibilityProblem
from jitpm_milp.exact.infeasibility.remedies import Remedy
from jitpm_milp.files.access import listed, quoted
from jitpm_milp.problem.data.instance import Instance, Job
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
            yield f"{_cause(instance, clash.jobs, clash.cause)}{ending}"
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


def _cause(whole: Instance, jobs: Sequence[str], cause: Overload | FeasibilityProblem) -> str:
    names = listed([*map(quoted, jobs)], _MOST_JOBS)
    several = len(jobs) > 1
    if isinstance(cause, Overload):
        return _overload(whole, cause, f"{names} {'need' if several else 'needs'}")
    instance, limit = cause
    work = duration(instance, sum(exact(job.processing_time) for job in instance.jobs))
    facts = _dates(instance, instance.jobs, several)
    if limit is not None:
        facts.append(f"the makespan may be {moment(instance, limit)} at most")
    if end := end_of_working_time(instance):
        facts.append(f"the working time ends at {moment(instance, end)}")
    setups = any(map(any, (*instance.whole.setup_times, instance.whole.first_setup_times)))
    facts += ["each needs its set-up"] * (setups and several)
    # A relaxation has an initial state of its own making.
    if any(initial_setups(instance) or ()) and initial_setups(whole):
        facts.append(phrases.initial_state(whole))
    facts += [phrases.CARRY_OVER] * (setups and carries_over(instance))
    if instance.max_jobs_per_period:
        facts.append(phrases.job_limit(instance))
    if not several:
        return (
            f"{names} takes {work}{' after its set-up' * setups}, and no "
            f"{phrases.period_name(instance)} has room for that{given(facts)}."
        )
    if instance.working_time.last_period > 1:
        facts.append(
            f"no job may run across {'maintenance' if instance.jobs_may_pause else 'a break'}"
        )
    return f"{names} take {work} and fit in no order{given(facts)}."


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


def _overload(instance: Instance, overload: Overload, subject: str) -> str:
    """The sentence on an overload, whose jobs the `subject` names, as in "'A' and 'B' need"."""
    whole = instance.whole
    end = moment(instance, overload.end)
    deadlines = (whole.deadlines[at] for at in overload.jobs)
    fixed = [instance.jobs[at] for at in overload.jobs if at in whole.fixed_starts]
    if all(last is None or whole.exact_time(last) > overload.end for last in deadlines):
        is_last = end_of_working_time(instance) == overload.end
        end += ", when the working time ends" if is_last else ", the limit on the makespan"
        if overload.others:  # such an end holds for every job, so a few of them tell nothing
            subject = f"{len(overload.jobs) + len(overload.others):,} jobs need"
            overload = overload._replace(needed=overload.needed_by_all, others=())
    needed = f"{subject} {duration(instance, overload.needed)}"
    if overload.start and overload.start >= overload.end:
        start = moment(instance, overload.start)
        reason = phrases.held(instance, fixed[0]) if fixed else f"is released only at {start}"
        return f"{needed} before {end}, but {reason}."
    interval = phrases.working_time_in(instance, overload.start, end, overload.available)
    text = f"{needed} {interval}{given(_dates(instance, fixed, by_name=True))}."
    if count := len(overload.others):
        missing = duration(instance, overload.needed_by_all - overload.available)
        others = f"{count:,} other jobs" if count > 1 else "other job"
        text += f" With the {others} of that time, the shortfall is {missing}."
    return text


def _needed(instance: Instance, remedy: Remedy) -> str:
    subject, move = _date_move(instance, remedy, remedy.at_least)
    return f"{subject} must move at least {move}"


def _enough(instance: Instance, remedy: Remedy) -> str:
    amount = remedy.enough or Fraction(0)
    if remedy.change.field == "max_jobs_per_period":
        return f"a period may hold {(instance.max_jobs_per_period or 0) + int(amount)} jobs"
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
