"""An `Explanation` in a planner's words: with weekdays and hours where there is a calendar."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import timedelta
from fractions import Fraction

from jitpm_milp.exact.infeasibility.explanation import Clash, Explanation
from jitpm_milp.exact.infeasibility.overload import Overload
from jitpm_milp.exact.infeasibility.relaxation import FeasibilityProblem
from jitpm_milp.exact.infeasibility.remedies import Remedy
from jitpm_milp.files.access import listed, quoted
from jitpm_milp.problem.calendar.dates import TIME_UNITS
from jitpm_milp.problem.data.instance import Instance, Job
from jitpm_milp.problem.numbers import Number, exact, show
from jitpm_milp.problem.scaling.ticks import Ticks

_MOST_JOBS = 8
_MOST_REMEDIES = 3
"""More jobs, or more remedies of one clash, would make a notice hard to read."""


def sentences(problem: FeasibilityProblem, explanation: Explanation) -> Iterator[str]:
    """One notice for each clash, and then one for what would give a schedule."""
    instance = problem.instance
    remedies = list(explanation.remedies)
    for clash in explanation.clashes:
        sufficient = [remedy for remedy in clash.remedies if remedy.enough]
        remedies[:0] = sufficient[:_MOST_REMEDIES]
        needed = [_needed(instance, remedy) for remedy in clash.remedies[:2] if not sufficient]
        ending = f" To mend that by one date, {', or '.join(needed)}." if needed else ""
        yield f"{_cause(problem, clash)}{ending}"
    if count := explanation.more_clashes:
        yield f"{count:,} more {'jobs do' if count > 1 else 'job does'} not fit in time either."
    if remedies and remedies[0].change.field == "max_makespan":
        yield _makespan(problem, remedies[0])
        return
    if explanation.dates_cannot_help:
        yield "Other dates would not help: there is no schedule even without any of them."
    if jobs := explanation.left_out:
        yield f"There is a schedule without {listed([*map(quoted, jobs)])}."
    ways = [_enough(instance, remedy) for remedy in remedies]
    if ways := ways + ["jobs may pause (jobs_may_pause)"] * explanation.pausing_helps:
        least = remedies and all(remedy.at_least == remedy.enough for remedy in remedies)
        yield f"There is a schedule if {'; or if '.join(ways)}.{' Less will not do.' * bool(least)}"


def _cause(problem: FeasibilityProblem, clash: Clash) -> str:
    names = listed([*map(quoted, clash.jobs)], _MOST_JOBS)
    several = len(clash.jobs) > 1
    if isinstance(clash.cause, Overload):
        return _overload(problem.instance, clash.cause, f"{names} {'need' if several else 'needs'}")
    instance, limit = clash.cause
    work = _duration(instance, sum(exact(job.processing_time) for job in instance.jobs))
    limits = [] if limit is None else [f"the makespan may be {_moment(instance, limit)} at most"]
    if end := _end_of_work(instance):
        limits.append(f"the working time ends at {_moment(instance, end)}")
    setups = any(map(any, (*instance.whole.setup_times, instance.whole.first_setup_times)))
    if not several:
        job = instance.jobs[0]
        period = "period" if instance.jobs_may_pause else "unbroken stretch of working time"
        if not (limits or setups or job.release_date or job.deadline is not None):
            ticks = Ticks.of(instance)
            longest = ticks.timeline.longest * ticks.time_unit
            limits = [f"the longest has {_duration(instance, longest)}"]
        return (
            f"{names} takes {work}{' after its set-up' * setups}, and no {period} has room for "
            f"that{_given([*_window(instance, job, 'it'), *limits])}."
        )
    windows = [text for job in instance.jobs for text in _window(instance, job, quoted(job.id))]
    if len(windows) > _MOST_JOBS:
        windows = ["they have release dates or deadlines"]
    rules = ["each needs its set-up"] * setups
    if most := instance.max_jobs_per_period:
        rules.append(f"a period holds at most {most} {'jobs' if most > 1 else 'job'}")
    if instance.working_time.last_period > 1:
        rules.append(
            f"no job may run across {'maintenance' if instance.jobs_may_pause else 'a break'}"
        )
    return f"{names} take {work} and fit in no order{_given([*windows, *limits, *rules])}."


def _overload(instance: Instance, overload: Overload, subject: str) -> str:
    """The sentence on an overload, whose jobs the `subject` names, as in "'A' and 'B' need"."""
    start, end = _moment(instance, overload.start), _moment(instance, overload.end)
    deadlines = (instance.jobs[at].deadline for at in overload.jobs)
    if all(deadline is None or exact(deadline) > overload.end for deadline in deadlines):
        is_last = _end_of_work(instance) == overload.end
        end += ", when the working time ends" if is_last else ", the limit on the makespan"
        if overload.others:  # such an end holds for every job, so a few of them tell nothing
            subject = f"{len(overload.jobs) + overload.others:,} jobs need"
            overload = overload._replace(needed=overload.needed_by_all, others=0)
    needed = f"{subject} {_duration(instance, overload.needed)}"
    if overload.start and overload.start >= overload.end:
        return f"{needed} before {end}, but is released only at {start}."
    interval = f"between {start} and {end}" if overload.start else f"before {end}"
    holder = "the shifts hold" if instance.shifts else "the machine works for"
    text = f"{needed} {interval}, and {holder} {_duration(instance, overload.available)}."
    if count := overload.others:
        missing = _duration(instance, overload.needed_by_all - overload.available)
        others = f"{count:,} other jobs" if count > 1 else "other job"
        text += f" With the {others} of that time, the shortfall is {missing}."
    return text


def _end_of_work(instance: Instance) -> Fraction | None:
    """When the last working time ends, if it does."""
    working = instance.working_time
    return instance.whole.exact_time(working.end_of(working.total)) if working.total else None


def _window(instance: Instance, job: Job, name: str) -> list[str]:
    """A job's release date and deadline as one clause, if it has either."""
    parts = [f"is released at {_moment(instance, job.release_date)}"] * bool(job.release_date)
    if job.deadline is not None:
        parts.append(f"must end by {_moment(instance, job.deadline)}")
    return [f"{name} {' and '.join(parts)}"] * bool(parts)


def _given(facts: Sequence[str]) -> str:
    return f": {'; '.join(facts)}" if facts else ""


def _needed(instance: Instance, remedy: Remedy) -> str:
    subject, move = _date_move(instance, remedy, remedy.at_least)
    return f"{subject} must move at least {move}"


def _enough(instance: Instance, remedy: Remedy) -> str:
    amount = remedy.enough or Fraction(0)
    if remedy.change.field == "max_jobs_per_period":
        return f"a period may hold {(instance.max_jobs_per_period or 0) + int(amount)} jobs"
    if remedy.change.job is None:
        return f"every deadline moves {_duration(instance, amount)} later"
    return " moves ".join(_date_move(instance, remedy, amount))


def _date_move(instance: Instance, remedy: Remedy, amount: Fraction) -> tuple[str, str]:
    """As in "the deadline of 'A'" and "3 h later, to Wed 2027-03-24 17:00"."""
    job = instance.jobs[instance.index_of[remedy.change.job or ""]]
    if remedy.change.field == "deadline":
        name = "deadline"
        way = "later"
        date = exact(job.deadline) + amount
    else:
        name = "release date"
        way = "earlier"
        date = exact(job.release_date) - amount
    move = f"{_duration(instance, amount)} {way}, to {_moment(instance, date)}"
    return f"the {name} of {quoted(job.id)}", move


def _makespan(problem: FeasibilityProblem, remedy: Remedy) -> str:
    instance = problem.instance
    limit = problem.max_makespan or Fraction(0)
    low, high = limit + remedy.at_least, limit + (remedy.enough or 0)
    end = show(high) + f" ({_moment(instance, high)})" * bool(instance.calendar)
    found = f"the least makespan is {end}"
    if low < high:
        found = f"a schedule ends at {end}, and none before {show(low)}"
    return f"Only the limit of {show(limit)} on the makespan is in the way: {found}."


def _moment(instance: Instance, time: Number) -> str:
    with suppress(OverflowError):
        if instance.calendar:
            date = instance.calendar.date_of(time)
            digits = "auto" if date.second or date.microsecond else "minutes"
            return f"{date:%a %Y-%m-%d} {date.time().isoformat(digits)}"
    return show(time)


def _duration(instance: Instance, time: Number) -> str:
    if not instance.calendar:
        return show(time)
    unit = TIME_UNITS[instance.calendar.time_unit] // timedelta(milliseconds=1)
    minutes, seconds = divmod(exact(time) * unit / 1000, 60)
    parts = ((minutes // 60, "h"), (minutes % 60, "min"), (seconds, "s"))
    return " ".join(f"{show(count)} {name}" for count, name in parts if count) or "0 h"
