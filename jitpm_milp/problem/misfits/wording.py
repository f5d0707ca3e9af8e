"""The notices on jobs that fit nowhere: why each does not, and which flag bears on that."""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import cache, partial
from typing import Any

from jitpm_milp.problem.data.instance import Instance
from jitpm_milp.problem.data.instance_notices import listed
from jitpm_milp.problem.data.per_machine import with_machine_rules
from jitpm_milp.problem.errors import InputError
from jitpm_milp.problem.misfits import phrases
from jitpm_milp.problem.misfits.finding import RoomFinder, misfits, misfits_among
from jitpm_milp.problem.misfits.least_setups import carries_over, initial_setups
from jitpm_milp.problem.misfits.phrases import duration, moment
from jitpm_milp.problem.notices import warning
from jitpm_milp.problem.numbers import exact

MOST_EXPLAINED = 5
"""Each job that is explained takes a notice that a planner must read."""

_PAUSE = "To let {jobs} go on after a break, give --jobs-may-pause."
_CLOSE = (
    "Maintenance is in the way of {jobs}, since no job may run across it. Where a stop is only "
    "time off, give it with --closed instead, together with --jobs-may-pause."
)
_OPEN = "The closed times (--closed or --holidays) take the time that {jobs} would need."

_Change = Callable[[Instance], dict[str, Any]]


def misfit_notices(instance: Instance) -> tuple[str, ...]:
    """Warnings on the jobs that fit nowhere. If there are any, the instance has no schedule."""
    if not (jobs := misfits(instance)):
        return ()
    # Each changed instance is built once at most, which takes long with many families.
    changed = cache(lambda **fields: _changed(instance, lambda _: fields))
    notices = [_causes(instance, job, changed) for job in jobs[:MOST_EXPLAINED]]
    if others := [instance.jobs[job].id for job in jobs[MOST_EXPLAINED:]]:
        verb = "jobs fit" if len(others) > 1 else "job fits"
        notices.append(f"{len(others):,} more {verb} nowhere either: {listed(others)}.")
    notices += phrases.on_freezing(instance.jobs[job] for job in jobs)
    return tuple(map(warning, (*notices, *_advice(instance, jobs))))


def _causes(instance: Instance, place: int, changed: Callable[..., Instance]) -> str:
    """Why a job fits on none of its machines. Those with the same cause share a sentence."""

    def fits_on(number: int, **fields: Any) -> bool:
        return RoomFinder(changed(**fields).by_machine[number]).fits(place)

    causes: dict[str, list[str]] = {}
    for number, own in enumerate(instance.by_machine):
        if own.eligible[place]:
            rooms = RoomFinder(own)
            cause = _cause(own, rooms, place, partial(fits_on, number))
            causes.setdefault(cause + _earliest(own, rooms, place), []).append(own.machine_id or "")
    if not instance.machines:
        return next(iter(causes))
    each = " ".join(f"On {listed(machines)}, {cause}" for cause, machines in causes.items())
    return f"{listed([instance.jobs[place].id])} fits on none of its machines. {each}"


def _cause(instance: Instance, rooms: RoomFinder, place: int, fits: Callable[..., bool]) -> str:
    """Why a job has no room on one machine. `fits` says if it has once some fields are changed."""
    job = instance.jobs[place]
    name = listed([job.id])
    work = duration(instance, job.processing_time)
    if plain := (_outside_window if job.fixed_start is None else _cannot_start)(instance, place):
        return f"{name} {plain}."
    facts = phrases.dates_of(instance, job, "it")
    setup = rooms.setup_in_the_way(place)
    if setup + instance.whole.jobs[place][0] > rooms.longest:
        longest = instance.whole.exact_time(int(rooms.longest))
        facts.append(f"the longest has {duration(instance, longest)}")
    elif instance.whole.deadlines[place] is None and (end := phrases.end_of_working_time(instance)):
        facts.append(f"the working time ends at {moment(instance, end)}")
    _, first_end = instance.working_time.period(1) or (0, None)
    released = instance.working_time.worked(instance.whole.release_dates[place])
    may_be_first = released < (first_end or math.inf)
    if rooms.first_is_full and may_be_first:
        facts.append(phrases.job_limit(instance))
    if setup:
        least = duration(instance, instance.whole.exact_time(setup))
        work += f" after at least {least} of setting up"
        unset = {"initial_family": None, "initial_setup_left": None}
        if initial_setups(instance) and (may_be_first or fits(**unset)):
            facts.append(phrases.initial_state(instance))
        if carries_over(instance) and fits(setups_carry_over="never"):
            facts.append(phrases.CARRY_OVER)
    period = phrases.period_name(instance)
    return f"{name} takes {work}, and no {period} has room for that{phrases.given(facts)}."


def _outside_window(instance: Instance, place: int) -> str | None:
    """The predicate for a job that is longer than all the working time between its dates."""
    job = instance.jobs[place]
    whole = instance.whole
    if (deadline := whole.deadlines[place]) is None:
        return None
    release = whole.release_dates[place]
    needs = f"needs {duration(instance, job.processing_time)}"
    end = moment(instance, whole.exact_time(deadline))
    if release and release >= deadline:
        return f"{needs} before {end}, but is released only at {moment(instance, job.release_date)}"
    worked = instance.working_time.worked
    if (available := worked(deadline) - worked(release)) >= whole.jobs[place][0]:
        return None
    start = whole.exact_time(release)
    return f"{needs} {phrases.working_time_in(instance, start, end, whole.exact_time(available))}"


def _cannot_start(instance: Instance, place: int) -> str | None:
    """The predicate for a job whose own dates or the calendar rule out its fixed start."""
    job = instance.jobs[place]
    whole = instance.whole
    working = instance.working_time
    start = whole.fixed_starts[place]
    held = phrases.held(instance, job)
    if not working.is_working(start):
        return f"{held}, when the machine does not work"
    if start < whole.release_dates[place]:
        return f"{held}, but is released only at {moment(instance, job.release_date)}"
    done = working.worked(start) + whole.jobs[place][0]
    _, closing = working.period(working.period_after(working.worked(start))) or (0, None)
    if closing is not None and done > closing:
        stop = moment(instance, whole.exact_time(working.end_of(closing)))
        work = duration(instance, job.processing_time)
        return f"{held} and takes {work}, but its {phrases.period_name(instance)} ends at {stop}"
    end = whole.exact_time(working.end_of(done))
    if job.deadline is not None and end > exact(job.deadline):
        deadline = moment(instance, job.deadline)
        return f"{held}, and so ends at {moment(instance, end)}, after its deadline of {deadline}"
    return None


def _earliest(instance: Instance, rooms: RoomFinder, place: int) -> str:
    """The sentence on when the job could run, if it could later on."""
    whole = instance.whole
    room = rooms.earliest(place)
    if room is None or room.start == whole.fixed_starts.get(place):
        return ""
    if place in whole.fixed_starts and instance.jobs[place].status != "running":
        start = moment(instance, whole.exact_time(room.start))
        return f" From then on, it cannot start before {start}."
    return f" It cannot end before {moment(instance, whole.exact_time(room.end))}."


def _advice(instance: Instance, jobs: Sequence[int]) -> Iterator[str]:
    """For each job, the first of three changes of the calendar that gives it room by itself."""
    changes: dict[str, _Change] = {
        _PAUSE: lambda own: {} if own.jobs_may_pause else {"jobs_may_pause": True},
        _CLOSE: _maintenance_as_time_off,
        _OPEN: lambda own: {"closed": ()} if own.closed else {},
    }
    for advice, change in changes.items():
        if jobs and (changed := _changed(instance, change)) is not instance:
            unfit = misfits_among(changed, jobs)
            if helped := sorted(set(jobs) - set(unfit)):
                yield advice.format(jobs=listed(instance.jobs[job].id for job in helped))
            jobs = unfit


def _maintenance_as_time_off(instance: Instance) -> dict[str, Any]:
    whole = instance.whole
    stops = [[t and whole.exact_time(t) for t in span] for span in whole.maintenance]
    unmaintained = {"maintenance": (), "period_length": None, "maintenance_duration": None}
    time_off = {"jobs_may_pause": True, "closed": [*instance.closed, *stops]}
    return unmaintained | time_off if stops else {}


def _changed(instance: Instance, change: _Change) -> Instance:
    """`instance` with the `change` on each machine, or itself if a calendar passes a limit."""
    with suppress(InputError):
        return with_machine_rules(instance, change)
    return instance
