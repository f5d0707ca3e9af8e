"""Times, dates and rules in a planner's words: with weekdays and hours where there is a calendar.

A job with a fixed start is called fixed, frozen or running. The release date and the deadline that
stand for that start in solvers are never shown.
"""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from datetime import timedelta
from fractions import Fraction

from jitpm_milp.problem.calendar.dates import TIME_UNITS
from jitpm_milp.problem.data.instance import Instance, Job
from jitpm_milp.problem.data.instance_notices import listed
from jitpm_milp.problem.numbers import Number, exact, show

CARRY_OVER = "the machine keeps its set-up from one period to the next"


def moment(instance: Instance, time: Number) -> str:
    """As in "Wed 2027-03-24 14:00", or the bare number."""
    with suppress(OverflowError):
        if instance.calendar:
            date = instance.calendar.date_of(time)
            digits = "auto" if date.second or date.microsecond else "minutes"
            return f"{date:%a %Y-%m-%d} {date.time().isoformat(digits)}"
    return show(time)


def duration(instance: Instance, time: Number) -> str:
    """As in "2 h 30 min", or the bare number."""
    if not instance.calendar:
        return show(time)
    unit = TIME_UNITS[instance.calendar.time_unit] // timedelta(milliseconds=1)
    minutes, seconds = divmod(exact(time) * unit / 1000, 60)
    parts = ((minutes // 60, "h"), (minutes % 60, "min"), (seconds, "s"))
    return " ".join(f"{show(count)} {name}" for count, name in parts if count) or "0 h"


def given(facts: Sequence[str]) -> str:
    """The `facts` after a colon, if there are any."""
    return f": {'; '.join(facts)}" if facts else ""


def dates_of(instance: Instance, job: Job, name: str) -> list[str]:
    """A job's fixed start, release date and deadline as one clause, if it has any."""
    parts = [] if job.fixed_start is None else [held(instance, job)]
    parts += [f"is released at {moment(instance, job.release_date)}"] * bool(job.release_date)
    if job.deadline is not None:
        parts.append(f"must end by {moment(instance, job.deadline)}")
    return [f"{name} {' and '.join(parts)}"] * bool(parts)


def held(instance: Instance, job: Job) -> str:
    """What holds a job that has a fixed start, as in "has a fixed start of 7"."""
    if job.status == "running":
        return "is running"
    start = moment(instance, job.fixed_start or 0)
    return f"is frozen at {start}" if job.status == "frozen" else f"has a fixed start of {start}"


def on_freezing(jobs: Iterable[Job]) -> list[str]:
    """The advice on those of the `jobs` that are frozen, if any are."""
    frozen = [job.id for job in jobs if job.status == "frozen" and job.fixed_start is not None]
    return [f"To let {listed(frozen)} move, shorten --freeze."] * bool(frozen)


def working_time_in(
    instance: Instance, start: Fraction, end: str, available: Fraction, holder: str | None = None
) -> str:
    """As in "between 3 and 9, and the shifts hold 4", or with another `holder`."""
    interval = f"between {moment(instance, start)} and {end}" if start else f"before {end}"
    holder = holder or ("the shifts hold" if instance.shifts else "the machine works for")
    return f"{interval}, and {holder} {duration(instance, available)}"


def end_of_working_time(instance: Instance) -> Fraction | None:
    """When the last working time ends, if it does."""
    working = instance.working_time
    return instance.whole.exact_time(working.end_of(working.total)) if working.total else None


def period_name(instance: Instance) -> str:
    """What a period is to a planner."""
    return "period" if instance.jobs_may_pause else "unbroken stretch of working time"


def initial_state(instance: Instance) -> str:
    """The clause on the set-up that the machine has at time 0."""
    family = instance.initial_family
    name = "" if family is None else f" for {family[:60]!r}"
    if left := instance.initial_setup_left:
        return f"at the start, a set-up{name} is under way with {duration(instance, left)} left"
    return f"at the start, the machine is set up{name}"


def job_limit(instance: Instance) -> str:
    """The clause on the limit on jobs in a period, and on those that the first has had."""
    most = instance.max_jobs_per_period or 0
    earlier = instance.initial_job_count
    had = f", and the first has had {earlier:,} already" if earlier else ""
    return f"a period holds at most {most} {'jobs' if most > 1 else 'job'}{had}"
