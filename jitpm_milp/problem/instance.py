"""Jobs and instances, checked when they are built."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from jitpm_milp.problem.calendar import Calendar
from jitpm_milp.problem.errors import InputError, raise_faults
from jitpm_milp.problem.fields import JOB_NUMBERS as JOB_NUMBERS
from jitpm_milp.problem.fields import LABEL
from jitpm_milp.problem.limits import MAX_ID_LENGTH, MAX_JOBS
from jitpm_milp.problem.numbers import Figure, Number, exact, figure, show, stored, whole_number


@dataclass(frozen=True)
class Job:
    """One job. Times are in the instance's unit.

    Parameters
    ----------
    id
        Text, unique in its instance.
    processing_time
        Above 0.
    due_date
        Counted from the start of period 1; negative if the job is overdue already.
    earliness_weight
        Cost of each unit of time early; negative for a reward.
    tardiness_weight
        Cost of each unit of time late; 0 or more.
    """

    id: str = field(metadata=LABEL)
    processing_time: Number
    due_date: Number
    earliness_weight: Number = 1
    tardiness_weight: Number = 1

    def __post_init__(self) -> None:
        faults = [*_text_faults(self.id, "id")]
        if not faults and not self.id.strip():
            faults.append("id must not be empty")
        faults += _store_numbers(self, JOB_NUMBERS, "processing_time", "tardiness_weight")
        raise_faults(f"job {str(self.id)[:60]!r}: {fault}" for fault in faults)


class WholeData(NamedTuple):
    """An instance's numbers times their common denominators, for quick exact sums."""

    time_scale: int
    weight_scale: int
    period_length: int
    cycle: int
    jobs: tuple[tuple[int, int, int, int], ...]


@dataclass(frozen=True)
class Instance:
    """Jobs for one machine that works, is maintained, and so on from time 0.

    Parameters
    ----------
    jobs
        At least one, none longer than a period.
    period_length
        Working time between two maintenances; above 0.
    maintenance_duration
        0 or more.
    max_jobs_per_period
        The tool's limit, or None for no limit.
    name
        Shown in results and reports.
    calendar
        If given, schedules also show dates.
    """

    jobs: Sequence[Job]
    period_length: Number
    maintenance_duration: Number
    max_jobs_per_period: int | None = None
    name: str = field(default="", metadata=LABEL)
    calendar: Calendar | None = field(default=None, metadata=LABEL)

    def __post_init__(self) -> None:
        object.__setattr__(self, "jobs", tuple(self.jobs))
        machine = ("period_length", "maintenance_duration")
        faults = _store_numbers(self, machine, *machine)
        faults += self._job_faults(period_is_sound=not faults)
        faults += _text_faults(self.name, "name")
        if self.max_jobs_per_period is not None:
            try:
                limit = whole_number(self.max_jobs_per_period, "max_jobs_per_period")
                object.__setattr__(self, "max_jobs_per_period", limit)
            except InputError as error:
                faults += error.faults
        raise_faults(faults)

    def __repr__(self) -> str:
        return (
            f"Instance({self.name!r}, {len(self.jobs)} jobs, period_length={self.period_length}, "
            f"maintenance_duration={self.maintenance_duration}, "
            f"max_jobs_per_period={self.max_jobs_per_period})"
        )

    @cached_property
    def index_of(self) -> dict[str, int]:
        """Each job's place in `jobs`, by id."""
        return {job.id: index for index, job in enumerate(self.jobs)}

    @cached_property
    def whole(self) -> WholeData:
        """The data on common denominators."""
        length, pause = exact(self.period_length), exact(self.maintenance_duration)
        rows = [[_rational(getattr(job, name)) for name in JOB_NUMBERS] for job in self.jobs]
        times = math.lcm(
            length.denominator, pause.denominator, *(v.denominator for r in rows for v in r[:2])
        )
        weights = math.lcm(*(v.denominator for r in rows for v in r[2:]))
        jobs = tuple(
            (int(p * times), int(d * times), int(a * weights), int(b * weights))
            for p, d, a, b in rows
        )
        return WholeData(times, weights, int(length * times), int((length + pause) * times), jobs)

    def time_figure(self, time: Fraction) -> Figure:
        """An exact time as users get it."""
        return figure(time, self.whole.time_scale == 1)

    def cost_figure(self, cost: Fraction) -> Figure:
        """An exact cost as users get it."""
        return figure(cost, self.whole.time_scale == self.whole.weight_scale == 1)

    def _job_faults(self, period_is_sound: bool) -> Iterator[str]:
        if not 1 <= len(self.jobs) <= MAX_JOBS:
            yield f"an instance needs from 1 to {MAX_JOBS:,} jobs, not {len(self.jobs):,}"
        elif not all(isinstance(job, Job) for job in self.jobs):
            yield "jobs must be Job objects"
        else:
            for job_id, count in Counter(job.id for job in self.jobs).items():
                if count > 1:
                    yield f"job id {job_id!r} is used {count} times; ids must be unique"
            if period_is_sound:
                yield from self._length_faults()

    def _length_faults(self) -> Iterator[str]:
        length = _rational(self.period_length)
        for job in self.jobs:
            if _rational(job.processing_time) > length:
                yield (
                    f"job {job.id!r}: processing_time {show(job.processing_time)} is longer than "
                    f"the period_length of {show(self.period_length)}, so it fits in no period"
                )


def _rational(value: Number) -> int | Fraction:
    return exact(value) if isinstance(value, float) else value


def _store_numbers(
    owner: object, names: Sequence[str], positive: str, not_negative: str
) -> list[str]:
    faults: list[str] = []
    for name in names:
        try:
            value = stored(getattr(owner, name), name)
        except InputError as error:
            faults += error.faults
            continue
        object.__setattr__(owner, name, value)
        if name == positive and value <= 0:
            faults.append(f"{name} must be above 0, not {show(value)}")
        if name == not_negative and value < 0:
            faults.append(f"{name} must be 0 or more, not {show(value)}")
    return faults


def _text_faults(text: object, name: str) -> Iterator[str]:
    if not isinstance(text, str):
        yield f"{name} must be text, not {type(text).__name__}"
    elif len(text) > MAX_ID_LENGTH:
        yield f"{name} is past the limit of {MAX_ID_LENGTH:,} characters"
    elif not text.isascii() and any("\ud800" <= letter <= "\udfff" for letter in text):
        yield f"{name} holds half of a Unicode surrogate pair"
