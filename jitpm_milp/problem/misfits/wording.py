"""The notices on jobs that fit nowhere: why each does not, and which flag bears on that."""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache, partial
from typing import Any

from jitpm_milp.problem.data.instance import Instance
from jitpm_milp.problem.data.instance_notices import listed
from jitpm_milp.problem.errors import InputError
from jitpm_milp.problem.misfits import phrases
from jitpm_milp.problem.misfits.finding import RoomFinder, misfits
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


def misfit_notices(instance: Instance) -> tuple[str, ...]:
    """Warnings on the jobs that fit nowhere. If there are any, the instance has no schedule."""
    if not (jobs := misfits(instance)):
        return ()
    rooms = RoomFinder(instance)
    # Each changed instance is built once at most, which takes long with many families.
    fitting = cache(partial(_fitting, instance, jobs[:MOST_EXPLAINED]))
    notices = [
        _cause(instance, rooms, job, fitting) + _earliest(instance, rooms, job)
        for job in jobs[:MOST_EXPLAINED]
    ]
    if others := [instance.jobs[job].id for job in jobs[MOST_EXPLAINED:]]:
        verb = "jobs fit" if len(others) > 1 else "job fits"
        notices.append(f"{len(others):,} more {verb} nowhere either: {listed(others)}.")
    notices += phrases.on_freezing(instance.jobs[job] for job in jobs)
    return tuple(map(warning, (*notices, *_advice(instance, jobs))))


def _cause(
    instance: Instance, rooms: RoomFinder, place: int, fitting: Callable[..., list[int]]
) -> str:
    """Why a job fits nowhere. `fitting` gives the jobs that fit once some fields are changed."""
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
        if initial_setups(instance) and (may_be_first or place in fitting(**unset)):
            facts.append(phrases.initial_state(instance))
        if carries_over(instance) and place in fitting(setups_carry_over="never"):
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
    whole = instance.whole
    stops = [[t and whole.exact_time(t) for t in span] for span in whole.maintenance]
    pausing = {"jobs_may_pause": True}
    unmaintained = {"maintenance": (), "period_length": None, "maintenance_duration": None}
    changes = (
        (_PAUSE, not instance.jobs_may_pause, pausing),
        (_CLOSE, stops, {**pausing, **unmaintained, "closed": [*instance.closed, *stops]}),
        (_OPEN, instance.closed, {"closed": ()}),
    )
    for advice, bears, fields in changes:
        if bears and jobs and (helped := _fitting(instance, jobs, **fields)):
            yield advice.format(jobs=listed(instance.jobs[job].id for job in helped))
            jobs = sorted(set(jobs) - set(helped))


def _fitting(instance: Instance, jobs: Sequence[int], **fields: Any) -> list[int]:
    """Those of the `jobs` that fit once the instance has these `fields`."""
    with suppress(InputError):  # the changed calendar may pass a limit
        return list(filter(RoomFinder(replace(instance, **fields)).fits, jobs))
    return []
