"""Random instances of four shapes: the paper's machine, shops, plants and order books."""

import random
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any, NamedTuple

from jitpm_milp.problem.calendar.spans import Span
from jitpm_milp.problem.data.instance import Instance, Job
from jitpm_milp.problem.data.machine import Machine
from jitpm_milp.problem.errors import InputError
from jitpm_milp.problem.generators.order_books import (
    BOOK_KINDS,
    Draw,
    due_dates,
    on_machines,
    order_book,
)
from jitpm_milp.problem.limits import MAX_JOBS, MAX_MACHINES
from jitpm_milp.problem.numbers import Number, exact, show, whole_number


class Shape(NamedTuple):
    """The ranges from which the machine is drawn, and where the due dates lie.

    Of the time that the jobs need, due dates are uniform over the share `due_date_range`, around
    the share 1 - `tardiness_factor`.
    """

    period_length: tuple[int, int]
    max_jobs_per_period: tuple[int, int]
    tardiness_factor: Fraction
    due_date_range: Fraction


SHAPES = {
    "tight": Shape((60, 100), (3, 5), Fraction("0.5"), Fraction("0.6")),
    "loose": Shape((60, 100), (3, 5), Fraction(0), Fraction(1)),
    "long": Shape((150, 200), (6, 9), Fraction("0.2"), Fraction("0.8")),
    "tool": Shape((150, 200), (3, 4), Fraction("0.1"), Fraction("0.6")),
}
"""These numbers, and all others here, define the seeded instances, so none of them may change."""

_COMBINED = {"all": {"windows", "setups", "pause", "wait"}, "carry": {"setups", "carry"}}
"""The kinds of shop that include others."""

_PLANT_KINDS = ("twins", "periodic", "mixed", "plant")
_BOOKS = (*BOOK_KINDS, "presses")

KINDS = ("week", "windows", "setups", "pause", "wait", *_COMBINED, *_PLANT_KINDS, *_BOOKS)
"""The values of `rules`."""

USUAL_MACHINES = {"twins": 2, "periodic": 3, "mixed": 3, "plant": 3, "presses": 3}
"""The other kinds have one machine, unless more are asked for."""

_DAY = 96
_WEEK = 672
_SHIFTS = tuple(Span(d * _DAY, d * _DAY + (64 if d < 4 else 32), _WEEK) for d in range(5))
_SERVICE = (Span(216, 224, _WEEK), Span(416, 424, _WEEK))
"""In quarter hours from a Monday at 06:00: two shifts, a short Friday, and two stops a week."""

_DAY_SHIFTS = tuple(Span(d * _DAY, d * _DAY + 32, _WEEK) for d in range(5))

_FAMILIES = "ABCD"

_TIME_PERCENTS = (100, 125, 150)
"""Unlike machines take these percentages of a job's basic time, in turn."""


def generate(
    jobs: int,
    shape: str = "loose",
    seed: int = 1,
    *,
    rules: str | None = None,
    machines: int | None = None,
    tardiness_factor: Number | None = None,
    due_date_range: Number | None = None,
) -> Instance:
    """A random instance; the same arguments always give the same one.

    Parameters
    ----------
    jobs
        How many jobs.
    shape
        `tight` (early due dates, so packing binds), `loose` (late and widely spread due dates, so
        waiting pays), `long` (many jobs a period) or `tool` (the job limit binds).
    seed
        A whole number from 0.
    rules
        A shop in place of the paper's machine. `week` counts quarter hours, and has shifts and a
        holiday. To that, `windows` adds release dates and deadlines, `setups` four families,
        `pause` long jobs that may pause and two maintenances a week, `wait` a step of an hour, and
        `all` all of these. `carry` has four families whose set-ups last until the weekly
        maintenance. `line`, `line-wait`, `press` and `endless` are dated order books in minutes,
        with dozens of jobs in a period. `shifts` is one whose jobs may not pause, and whose set-ups
        carry over. Five kinds have several machines: `twins` two identical ones on shifts,
        `periodic` three on the paper's calendar, `mixed` three that differ in speed, calendar and
        the jobs that they can run, `plant` the same with set-ups and release dates, and `presses`
        a book for three presses. The instance always has a schedule.
    machines
        How many machines, in place of the kind's number. For a kind that has one, they are
        identical. Due dates are drawn for the time that the jobs need on all of them.
    tardiness_factor, due_date_range
        In place of the shape's. Of the time that the jobs need, due dates are uniform over the
        share `due_date_range` (0 to 2), around the share 1 - `tardiness_factor` (0 to 1). The
        machine and the jobs' lengths and weights stay those of the shape and the seed.
    """
    jobs = whole_number(jobs, "jobs")
    seed = whole_number(seed, "seed", least=0)
    if jobs > MAX_JOBS:
        raise InputError(f"jobs must be at most {MAX_JOBS:,}, not {jobs:,}")
    usual = USUAL_MACHINES.get(rules, 1) if isinstance(rules, str) else 1
    machines = usual if machines is None else whole_number(machines, "machines")
    if machines > MAX_MACHINES:
        raise InputError(f"machines must be at most {MAX_MACHINES}, not {machines:,}")
    if shape not in SHAPES:
        raise InputError(f"shape must be one of {', '.join(SHAPES)}, not {shape!r}")
    if rules is not None and rules not in KINDS:
        raise InputError(f"rules must be one of {', '.join(KINDS)}, not {rules!r}")
    label = shape if rules is None else rules if shape == "loose" else f"{rules}-{shape}"
    form = SHAPES[shape]
    name = f"n{jobs:03}-{label}-{seed}" + f"-m{machines}" * (machines != usual)
    source = random.Random(name)
    if rules in _BOOKS:  # whatever the shape, a book's due dates fill its whole span
        form = form._replace(due_date_range=Fraction(1))
    tardiness = _share(tardiness_factor, "tardiness_factor", 1, form.tardiness_factor)
    spread = _share(due_date_range, "due_date_range", 2, form.due_date_range)
    if (tardiness, spread) != (form.tardiness_factor, form.due_date_range):
        form = form._replace(tardiness_factor=tardiness, due_date_range=spread)
        name += f"-T{show(tardiness)}-R{show(spread)}"

    def draw(low: int, high: int) -> int:
        # Of Python's random functions, only random() promises the same values in every version.
        return low + int(source.random() * (high - low + 1))

    if rules in _BOOKS:
        return order_book(rules, jobs, machines, tardiness, spread, name, draw)
    if rules in _PLANT_KINDS:
        return _plant(rules, jobs, machines, form, name, draw)
    if rules is not None:
        return _shop(jobs, machines, form, _COMBINED.get(rules, {rules}), name, draw)
    length = draw(*form.period_length)
    limit = draw(*form.max_jobs_per_period)
    pause = draw(5, 20)
    times = [draw(1, 50) for _ in range(jobs)]
    periods = max(-(-sum(times) // length), -(-jobs // limit))
    span = Fraction(periods * (length + pause), machines)
    dates = due_dates(span * (1 - form.tardiness_factor), span * form.due_date_range)
    made = [Job(f"J{i}", p, draw(*dates), draw(1, 10), draw(1, 10)) for i, p in enumerate(times, 1)]
    return on_machines(Instance(made, length, pause, limit, name), machines)


def _share(given: Number | None, name: str, most: int, default: Fraction) -> Fraction:
    share = default if given is None else exact(given, name)
    if not 0 <= share <= most:
        raise InputError(f"{name} must be from 0 to {most}, not {show(share)}")
    return share


def _shop(
    count: int, machines: int, form: Shape, kinds: set[str], name: str, draw: Draw
) -> Instance:
    holiday = draw(1, 3) * _DAY - 24
    machine: dict[str, Any] = {"shifts": _SHIFTS, "closed": [Span(holiday, holiday + _DAY)]}
    if "pause" in kinds:
        machine |= {"jobs_may_pause": True, "maintenance": _SERVICE}
    elif "carry" in kinds:
        machine |= {"setups_carry_over": "breaks", "maintenance": _SERVICE[:1]}
        machine["initial_family"] = _FAMILIES[0]
    else:
        machine["max_jobs_per_period"] = draw(*form.max_jobs_per_period) + 1
    if "wait" in kinds:
        machine["wait_step"] = 4
    if "setups" in kinds:
        machine |= _setups(draw)
    times = [draw(2, 72 if "pause" in kinds else 32) for _ in range(count)]
    work = sum(times) + (3 * count if "setups" in kinds else 0)
    span = Fraction(work * _WEEK, machines * _weekly_time(_SHIFTS))
    dates = due_dates(span * (1 - form.tardiness_factor) * 3 / 4, span * form.due_date_range)
    jobs = []
    for number, time in enumerate(times, 1):
        due = draw(*dates)
        job = Job(f"J{number}", time, due, draw(1, 4), draw(2, 10))
        if "setups" in kinds:
            job = replace(job, family=_FAMILIES[draw(0, len(_FAMILIES) - 1)])
        if "windows" in kinds and draw(0, 1):
            job = replace(job, release_date=due - draw(time, 4 * _DAY))
        jobs.append(job)
    instance = Instance(jobs, name=name, **machine)
    if "windows" in kinds:
        for index, end in _ends_by_due_date(instance).items():
            if draw(1, 5) == 1:
                deadline = max(end, jobs[index].due_date) + draw(0, 2 * _DAY)
                jobs[index] = replace(jobs[index], deadline=deadline)
    return on_machines(replace(instance, jobs=jobs), machines)


def _plant(kind: str, count: int, number: int, form: Shape, name: str, draw: Draw) -> Instance:
    """One of `_PLANT_KINDS` with `number` machines."""
    machines = [Machine(f"M{index + 1}") for index in range(number)]
    percents = {machine.id: _TIME_PERCENTS[index % 3] for index, machine in enumerate(machines)}
    are_alike = kind in ("twins", "periodic")
    shared: dict[str, Any] = {"shifts": _SHIFTS}
    output = Fraction(number * _weekly_time(_SHIFTS), _WEEK)  # of basic time in a quarter hour
    if kind == "periodic":
        shared = {"period_length": 64, "maintenance_duration": 8, "max_jobs_per_period": 4}
        output = Fraction(number * 56, 72)  # four jobs seldom fill a period
    if not are_alike:
        stops = (24 + index % 4 * _DAY for index in range(number))
        pairs = zip(machines, stops, strict=True)
        machines = [replace(each, maintenance=[Span(at, at + 8, _WEEK)]) for each, at in pairs]
        if number > 1:
            machines[-1] = replace(machines[-1], shifts=_DAY_SHIFTS)
        output = Fraction(0)
        for each in machines:
            output += Fraction(
                100 * _weekly_time(each.shifts or _SHIFTS), percents[each.id] * _WEEK
            )
    if kind == "plant":
        shared |= _setups(draw) | {"setups_carry_over": "always", "initial_family": _FAMILIES[0]}
    times = [draw(2, 28) for _ in range(count)]
    span = (sum(times) + 3 * count * (kind == "plant")) / output
    dates = due_dates(span * (1 - form.tardiness_factor), span * form.due_date_range)
    jobs = []
    for index, time in enumerate(times, 1):
        due = draw(*dates)
        own: dict[str, Any] = {"processing_time": time}
        if not are_alike:
            # Any job fits into a shift of the first machine, but not always into a day shift.
            able = [each for each in percents if draw(1, 3) > 1]
            able = able if able[:1] not in ([], [machines[-1].id]) else ["M1", *able]
            own = {"machines": {each: -(-time * percents[each] // 100) for each in able}}
        if kind == "plant":
            own["family"] = _FAMILIES[draw(0, len(_FAMILIES) - 1)]
            own["release_date"] = (due - draw(time, 3 * _DAY)) * draw(0, 1)
        own |= {"earliness_weight": draw(1, 4), "tardiness_weight": draw(2, 10)}
        jobs.append(Job(f"J{index}", due_date=due, **own))
    return Instance(jobs, name=name, machines=machines, **shared)


def _setups(draw: Draw) -> dict[str, Any]:
    changes = {a: {b: draw(1, 8) for b in _FAMILIES if b != a} for a in _FAMILIES}
    return {"setup_times": changes, "first_setup_times": {b: draw(0, 3) for b in _FAMILIES}}


def _weekly_time(shifts: Sequence[Span]) -> int:
    return sum(int(end - start) for start, end, _ in shifts)


def _ends_by_due_date(instance: Instance) -> dict[int, int]:
    """Each job's end when all run in order of due date, each in the first period that it fits.

    Deadlines that are no earlier than these ends leave a schedule.
    """
    whole = instance.whole
    working = instance.working_time
    number = 0
    work = 0
    held = 0
    setups = whole.first_setup_times
    ends = {}
    closing: Any = 0
    for index in sorted(range(len(whole.jobs)), key=lambda index: whole.jobs[index][1]):
        family = whole.families[index]
        released = working.worked(whole.release_dates[index])
        while True:
            work = max(work + setups[family], released) + whole.jobs[index][0]
            if work <= closing and held != instance.max_jobs_per_period:
                break
            number += 1
            held = 0
            setups = whole.first_setup_times
            work, closing = working.period(number) or (0, 0)
        ends[index] = working.end_of(work)
        held += 1
        setups = whole.setup_times[family]
    return ends
