"""Jobs and instances, checked when they are built."""

import copy
import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, fields
from fractions import Fraction
from functools import cached_property
from itertools import chain
from typing import Any, NamedTuple

from jitpm_milp.problem.calendar.dates import Calendar
from jitpm_milp.problem.calendar.spans import Span
from jitpm_milp.problem.calendar.working_time import WorkingTime
from jitpm_milp.problem.data.checks import (
    FACT_CHECKS,
    JOB_CHECKS,
    OPTIONAL_JOB_CHECKS,
    PERIOD_CHECKS,
    RULE_CHECKS,
    is_plain_text,
    machine_times,
    store,
    text_faults,
)
from jitpm_milp.problem.data.checks import JobStatus as JobStatus
from jitpm_milp.problem.data.fields import (
    DURATION,
    LABEL,
    MACHINES,
    MOMENT,
    SPANS,
    WEIGHT,
    rule_names,
)
from jitpm_milp.problem.data.fields import JOB_NUMBERS as JOB_NUMBERS
from jitpm_milp.problem.data.machine import Machine, checked_machines
from jitpm_milp.problem.data.setups import NO_SETUPS, CarryOver
from jitpm_milp.problem.data.whole import WholeData, whole_data
from jitpm_milp.problem.errors import InputError, raise_faults
from jitpm_milp.problem.limits import MAX_FAMILIES, MAX_JOBS
from jitpm_milp.problem.numbers import Figure, Number, exact, figure, rational, show, stored

_MISSING: Any = None
"""The default of a number that must be given, so that a later one can be given by name."""

_AT_ONCE = 0
"""The default release date. It is compared by identity, so that False and 0.0 are still checked."""

PAUSE_ADVICE = (
    "jobs never pause through maintenance, so if the stop is only a break, give it by --shifts or "
    "--closed, with --jobs-may-pause and --period-length none"
)
"""The way out for a job that is longer than the `period_length`."""


class ClosedOrder(NamedTuple):
    """An order that is done or cancelled, as far as planning again needs to know it.

    `machine` is the id of the one on which it ran, if the order names just one.
    """

    id: str
    status: JobStatus
    family: str | None = None
    actual_start: Number | None = None
    actual_end: Number | None = None
    machine: str | None = None


@dataclass(frozen=True)
class Job:
    """One job. Times are in the instance's unit.

    Parameters
    ----------
    id
        Text, unique in its instance.
    processing_time
        Above 0. Where `machines` gives the times, leave it out: it is then the least of them.
    due_date
        Counted from time 0; negative if the job is overdue already.
    earliness_weight
        Cost of each unit of time early; negative for a reward.
    tardiness_weight
        Cost of each unit of time late; 0 or more.
    release_date
        The job starts no sooner. Its set-up may be done before.
    deadline
        The job ends no later; None for no deadline.
    family
        Its row and column in the set-up times; None for a job without set-ups.
    details
        Text to show with the job, such as its customer, by heading. It affects no schedule.
    machines
        The machines that it can use, with its time on each, as in `{"P1": 5, "P2": 6}`; or a list
        of those on which it takes its `processing_time`. None for any machine.
    fixed_start
        The job starts at just this moment, on a wait step or not; None if it is free to move.
    status
        How far it is: `done`, `cancelled`, `running`, `not started`, or `open` for not done and
        perhaps begun. `frozen` marks a job whose `fixed_start` was set by `replan`. This and the
        next three are facts of the floor: `read_instance`, `solve`, `search` and `replan` leave out
        what is done or cancelled, plan only what remains, and hold a running job first.
    actual_start, actual_end
        When it began and ended, which is before time 0 and so negative.
    remaining_time
        The working time that it still needs at time 0.
    full_time
        The whole order's time, where `processing_time` has been cut to what remains.
    full_times
        The whole order's time on each machine that it can use, where `machines` has been cut to
        what remains, or to the machine on which it is running or frozen.
    """

    id: str = field(metadata=LABEL)
    processing_time: Number = field(default=_MISSING, metadata=DURATION)
    due_date: Number = field(default=_MISSING, metadata=MOMENT)
    earliness_weight: Number = field(default=1, metadata=WEIGHT)
    tardiness_weight: Number = field(default=1, metadata=WEIGHT)
    release_date: Number = field(default=_AT_ONCE, metadata=MOMENT)
    deadline: Number | None = field(default=None, metadata=MOMENT)
    family: str | None = None
    details: Mapping[str, str] = field(
        default_factory=dict, compare=False, repr=False, metadata=LABEL
    )
    _: KW_ONLY
    machines: Mapping[str, Number] | None = field(default=None, repr=False, metadata=DURATION)
    fixed_start: Number | None = field(default=None, metadata=MOMENT)
    status: JobStatus | None = field(default=None, repr=False, metadata=LABEL)
    actual_start: Number | None = field(default=None, repr=False, metadata=LABEL | MOMENT)
    actual_end: Number | None = field(default=None, repr=False, metadata=LABEL | MOMENT)
    remaining_time: Number | None = field(default=None, repr=False, metadata=LABEL | DURATION)
    full_time: Number | None = field(default=None, repr=False, metadata=LABEL | DURATION)
    full_times: Mapping[str, Number] | None = field(
        default=None, repr=False, metadata=LABEL | DURATION
    )

    def __post_init__(self) -> None:
        faults = [] if is_plain_text(self.id) else [*text_faults(self.id, "id")]
        if not faults and not self.id.strip():
            faults.append("id must not be empty")
        if self.machines is not None:
            faults += store(self, {"machines": lambda given, _: self._with_machines(given)})
        faults += store(self, JOB_CHECKS)
        # Most jobs of a large table leave these at their defaults, which need no check.
        optional = (self.deadline, self.family, self.fixed_start, self.details)
        if self.release_date is not _AT_ONCE or optional != (None, None, None, {}):
            faults += store(self, OPTIONAL_JOB_CHECKS)
        times = (self.actual_start, self.actual_end, self.remaining_time, self.full_time)
        if (self.status, self.full_times) != (None, None) or times != (None, None, None, None):
            faults += store(self, FACT_CHECKS)
        if faults:
            raise_faults(f"job {str(self.id)[:60]!r}: {fault}" for fault in faults)

    def _with_machines(self, given: Any) -> Mapping[str, Number]:
        """The checked times by machine. The least becomes the `processing_time`."""
        stated = self.processing_time
        vars(self)["processing_time"] = 1  # so that a fault here is not reported twice
        times = machine_times(given, stated)
        least = vars(self)["processing_time"] = min(times.values(), key=exact)
        if stated is not None and exact(stated, "processing_time") != exact(least):
            raise InputError("give processing_time or a time for each of its machines, not both")
        return times


@dataclass(frozen=True)
class Instance:
    """Jobs from time 0 on, and the rules by which their machine or machines work.

    A span is a `Span`, a tuple of its fields, or a mapping with "from", "to" and perhaps "every".

    Parameters
    ----------
    jobs
        At least one, none longer than the `period_length`.
    period_length
        Working time between two maintenances; above 0. None for no such maintenance.
    maintenance_duration
        0 or more; given together with `period_length`.
    max_jobs_per_period
        The tool's limit, or None for no limit.
    name
        Shown in results and reports.
    calendar
        If given, schedules also show dates.
    machines
        The `Machine`s of a plant, which share the rules given here unless they have their own.
        Without any, there is one machine.
    shifts
        The spans in which the machine works; None for always.
    closed
        Spans taken out of the shifts.
    maintenance
        Spans taken out too, which no job may straddle, even if they have no length.
    jobs_may_pause
        Whether a job or a set-up may stop at the end of working time and go on after it.
    wait_step
        If given, a job may wait, and start at `wait_offset` plus any multiple of this step.
    wait_offset
        A moment on which a wait step falls. It is stored as the first such moment from time 0 on,
        and as 0 if there is no `wait_step`.
    setup_times
        `setup_times[a][b]` is the working time between a job of family `a` and the next, of
        family `b`; 0 where it is missing.
    first_setup_times
        By family, the working time before a job for which the machine has no set-up to change from.
    setups_carry_over
        Whether the machine keeps its set-up from one period to the next: `never`, through `breaks`
        but not through maintenance, or `always`.
    initial_family
        The family for which the machine is set up at time 0. It holds in the first period even if
        set-ups never carry over. Unless they always do, a maintenance before that period ends it.
    initial_setup_left
        If given, the set-up for `initial_family` has begun and needs so much more working time;
        0 if it is done. A first job of that family needs no other set-up. For one of another
        family, it is finished and then changed over.
    initial_job_count
        The jobs that the first period had before time 0. They count towards its limit.
    currency
        Shown with costs, such as "€" or "CHF".
    machine_rate
        What a unit of working time costs; 0 or more. It decides which point a result suggests,
        and changes neither the front nor any point's cost.
    closed_orders
        The orders that were left out of `jobs` as done or cancelled.
    replaces
        The `PlanChanges` that `replan` found, from which `solve` and `search` start.
    """

    jobs: Sequence[Job]
    period_length: Number | None = field(default=None, metadata=DURATION)
    maintenance_duration: Number | None = field(default=None, metadata=DURATION)
    max_jobs_per_period: int | None = None
    name: str = field(default="", metadata=LABEL)
    calendar: Calendar | None = field(default=None, metadata=LABEL)
    _: KW_ONLY
    machines: Sequence[Machine] = ()
    shifts: Sequence[Span] | None = field(default=None, metadata=SPANS)
    closed: Sequence[Span] = field(default=(), metadata=SPANS)
    maintenance: Sequence[Span] = field(default=(), metadata=SPANS)
    jobs_may_pause: bool = False
    wait_step: Number | None = field(default=None, metadata=DURATION)
    wait_offset: Number = field(default=0, metadata=MOMENT)
    setup_times: Mapping[str, Mapping[str, Number]] = field(default=NO_SETUPS, metadata=DURATION)
    first_setup_times: Mapping[str, Number] = field(default=NO_SETUPS, metadata=DURATION)
    setups_carry_over: CarryOver = "never"
    initial_family: str | None = None
    initial_setup_left: Number | None = field(default=None, metadata=DURATION)
    initial_job_count: int = 0
    currency: str = field(default="", compare=False, metadata=LABEL)
    machine_rate: Number | None = field(default=None, compare=False, metadata={**LABEL, **WEIGHT})
    closed_orders: Sequence[ClosedOrder] = field(default=(), compare=False, metadata=LABEL)
    replaces: Any = field(default=None, compare=False, metadata=LABEL)

    def __post_init__(self) -> None:
        object.__setattr__(self, "jobs", tuple(self.jobs))
        object.__setattr__(self, "closed_orders", tuple(self.closed_orders))
        faults = store(self, PERIOD_CHECKS)
        faults += self._job_faults(period_is_sound=not faults and not self.machines)
        faults += store(self, {"machines": lambda given, _: checked_machines(given, self.jobs)})
        faults += [*text_faults(self.name, "name"), *text_faults(self.currency, "currency")]
        if (self.period_length is None) != (self.maintenance_duration is None):
            faults.append("give period_length and maintenance_duration together, or neither")
        raise_faults(faults + store(self, RULE_CHECKS))
        if self.wait_offset and not any(machine.wait_step for machine in self.machines):
            vars(self)["wait_offset"] = _first_step(self.wait_offset, self.wait_step)
        raise_faults(self._rule_faults())

    def __repr__(self) -> str:
        rules = f", rules: {', '.join(self.rules)}" if self.rules else ""
        return (
            f"Instance({self.name!r}, {len(self.jobs)} jobs, period_length={self.period_length}, "
            f"maintenance_duration={self.maintenance_duration}, "
            f"max_jobs_per_period={self.max_jobs_per_period}{rules})"
        )

    @cached_property
    def rules(self) -> tuple[str, ...]:
        """The names of the rules in use beyond the paper's model."""
        of_machines = (each.rules for each in self.by_machine) if self.machines else ()
        return tuple(dict.fromkeys(chain(rule_names(self), *of_machines)))

    @cached_property
    def by_machine(self) -> tuple["Instance", ...]:
        """An `OnMachine` for each of `machines`; without any, this instance alone."""
        return tuple(map(self._on_machine, range(len(self.machines)))) or (self,)

    @property
    def machine_id(self) -> str | None:
        """The id of an entry of `by_machine`; None if the instance names no machines."""
        return None

    @cached_property
    def eligible(self) -> tuple[bool, ...]:
        """For an entry of `by_machine`, whether each job can run there."""
        return (True,) * len(self.jobs)

    @cached_property
    def setup_families(self) -> frozenset[str]:
        """The families that the set-up times name, on any machine."""
        named: set[str] = set()
        owners: list[Instance | Machine] = [self, *self.machines]
        for owner in owners:
            rows = owner.setup_times or {}
            named.update(owner.first_setup_times or (), rows, *rows.values())
        return frozenset(named)

    @cached_property
    def working_time(self) -> WorkingTime:
        """The calendar, on the common denominator of `whole`."""
        assert not self.machines, "each entry of by_machine has a calendar of its own"
        whole = self.whole
        return WorkingTime(whole.shifts, whole.closed, whole.maintenance, self.jobs_may_pause)

    def keeps_setup(self, since: int, number: int) -> bool:
        """Whether the set-up that period `since` leaves still holds in the later period `number`.

        Periods count from 1, and `since` is 0 for the set-up at time 0.
        """
        if since == number or self.setups_carry_over == "always":
            return True
        if self.setups_carry_over == "never" and number > 1:
            return False
        return not self.working_time.has_maintenance_between(since, number)

    @cached_property
    def index_of(self) -> dict[str, int]:
        """Each job's place in `jobs`, by id."""
        return {job.id: index for index, job in enumerate(self.jobs)}

    @cached_property
    def whole(self) -> WholeData:
        """The data on common denominators. A plant's rules are in those of `by_machine`."""
        scales = (whole_data(each).time_scale for each in self.by_machine if each is not self)
        return whole_data(self, math.lcm(*scales))

    def time_figure(self, time: Fraction) -> Figure:
        """An exact time as users get it."""
        return figure(time, self.whole.time_scale == 1)

    def cost_figure(self, cost: Fraction) -> Figure:
        """An exact cost as users get it."""
        return figure(cost, self.whole.time_scale == self.whole.weight_scale == 1)

    def _on_machine(self, number: int) -> "OnMachine":
        machine = self.machines[number]
        values = {each.name: getattr(self, each.name) for each in fields(self)}
        values |= machine.own_values
        values["closed"] = (*self.closed, *machine.closed)
        values["maintenance"] = (*self.maintenance, *machine.maintenance)
        values["wait_offset"] = _first_step(values["wait_offset"], values["wait_step"])
        values["jobs"] = tuple(_job_on(job, machine.id) for job in self.jobs)
        values["machines"] = ()
        return OnMachine(**values, plant=self, number=number)

    def _job_faults(self, period_is_sound: bool) -> Iterator[str]:
        if not 1 <= len(self.jobs) <= MAX_JOBS:
            yield f"an instance needs from 1 to {MAX_JOBS:,} jobs, not {len(self.jobs):,}"
        elif not all(isinstance(job, Job) for job in self.jobs):
            yield "jobs must be Job objects"
        else:
            for job_id, count in Counter(job.id for job in self.jobs).items():
                if count > 1:
                    yield f"job id {job_id!r} is used {count} times; ids must be unique"
            if period_is_sound and self.period_length is not None:
                yield from self._length_faults(self.period_length)

    def _length_faults(self, period_length: Number) -> Iterator[str]:
        length = rational(period_length)
        nearly = 0.999 * period_length  # spares most jobs the slow exact comparison
        for job in self.jobs:
            if job.processing_time > nearly and rational(job.processing_time) > length:
                yield (
                    f"job {job.id!r}: processing_time {show(job.processing_time)} is longer than "
                    f"the period_length of {show(period_length)}, so it fits in no period; "
                    f"{PAUSE_ADVICE}"
                )

    def _rule_faults(self) -> Iterator[str]:
        if (families := len(self.setup_families)) > MAX_FAMILIES:
            yield f"the set-up times name {families:,} families, and the limit is {MAX_FAMILIES:,}"
            return
        for each in self.by_machine:
            if (each.shifts or each.closed or each.maintenance) and each.working_time.total == 0:
                yield (f"machine {each.machine_id!r}: " if self.machines else "") + (
                    "there is no working time from time 0 on: the shifts have none, "
                    "or closed times and maintenance take all of it"
                )


@dataclass(frozen=True, repr=False)
class OnMachine(Instance):
    """One machine of a `plant`, as an instance with that machine's rules and processing times.

    It has all the plant's jobs in their places, and the plant's numbers for families and its common
    denominators. A job that is not `eligible` has its least time, and must not be planned here.
    Only `Instance.by_machine` makes these.
    """

    _: KW_ONLY
    plant: Instance = field(metadata=LABEL)
    number: int = field(metadata=LABEL)

    def __post_init__(self) -> None:
        """The plant has checked every field."""

    @property
    def machine_id(self) -> str:
        return self.plant.machines[self.number].id

    @cached_property
    def eligible(self) -> tuple[bool, ...]:
        return tuple(not job.machines or self.machine_id in job.machines for job in self.plant.jobs)

    @cached_property
    def rules(self) -> tuple[str, ...]:
        return *rule_names(self), MACHINES

    @cached_property
    def setup_families(self) -> frozenset[str]:
        return self.plant.setup_families

    @cached_property
    def whole(self) -> WholeData:
        return whole_data(self, self.plant.whole.time_scale)


def _first_step(offset: Number, step: Number | None) -> Number:
    """The first moment from time 0 on that is a whole number of steps from `offset`."""
    return stored(exact(offset) % exact(step), "wait_offset") if step else 0


def _job_on(job: Job, machine: str) -> Job:
    """`job` with its time on `machine`. It skips the checks, as a plant has many such pairs."""
    if job.machines is None:
        return job
    time = job.machines.get(machine, job.processing_time)
    own = copy.copy(job)
    vars(own).update(processing_time=time, machines=None, full_times=None)
    if job.full_time:
        in_proportion = exact(job.full_time) * exact(time) / exact(job.processing_time)
        vars(own)["full_time"] = (job.full_times or {}).get(machine, in_proportion)
        vars(own)["remaining_time"] = job.remaining_time and time
    return own
