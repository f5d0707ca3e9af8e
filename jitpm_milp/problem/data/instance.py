"""Jobs and instances, checked when they are built."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from fractions import Fraction
from functools import cached_property, partial
from typing import Any, Literal, NamedTuple, get_args

from jitpm_milp.problem.calendar.dates import Calendar
from jitpm_milp.problem.calendar.spans import Span, checked_spans
from jitpm_milp.problem.calendar.working_time import WorkingTime
from jitpm_milp.problem.data.fields import DURATION, LABEL, MOMENT, SPANS, WEIGHT, rule_names
from jitpm_milp.problem.data.fields import JOB_NUMBERS as JOB_NUMBERS
from jitpm_milp.problem.data.setups import (
    NO_SETUPS,
    CarryOver,
    checked_carry_over,
    checked_first_setup_times,
    checked_setup_times,
)
from jitpm_milp.problem.data.whole import WholeData, whole_data
from jitpm_milp.problem.errors import InputError, raise_faults
from jitpm_milp.problem.limits import MAX_FAMILIES, MAX_ID_LENGTH, MAX_JOBS
from jitpm_milp.problem.numbers import (
    Figure,
    Number,
    exact,
    figure,
    not_negative,
    positive,
    rational,
    show,
    stored,
    whole_number,
)

_AT_ONCE = 0
"""The default release date. It is compared by identity, so that False and 0.0 are still checked."""

PAUSE_ADVICE = (
    "jobs never pause through maintenance, so if the stop is only a break, give it by --shifts or "
    "--closed, with --jobs-may-pause and --period-length none"
)
"""The way out for a job that is longer than the `period_length`."""

JobStatus = Literal["done", "running", "not started", "open", "cancelled", "frozen"]


class ClosedOrder(NamedTuple):
    """An order that is done or cancelled, as far as planning again needs to know it."""

    id: str
    status: JobStatus
    family: str | None = None
    actual_start: Number | None = None
    actual_end: Number | None = None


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
    """

    id: str = field(metadata=LABEL)
    processing_time: Number = field(metadata=DURATION)
    due_date: Number = field(metadata=MOMENT)
    earliness_weight: Number = field(default=1, metadata=WEIGHT)
    tardiness_weight: Number = field(default=1, metadata=WEIGHT)
    release_date: Number = field(default=_AT_ONCE, metadata=MOMENT)
    deadline: Number | None = field(default=None, metadata=MOMENT)
    family: str | None = None
    details: Mapping[str, str] = field(
        default_factory=dict, compare=False, repr=False, metadata=LABEL
    )
    _: KW_ONLY
    fixed_start: Number | None = field(default=None, metadata=MOMENT)
    status: JobStatus | None = field(default=None, repr=False, metadata=LABEL)
    actual_start: Number | None = field(default=None, repr=False, metadata=LABEL | MOMENT)
    actual_end: Number | None = field(default=None, repr=False, metadata=LABEL | MOMENT)
    remaining_time: Number | None = field(default=None, repr=False, metadata=LABEL | DURATION)
    full_time: Number | None = field(default=None, repr=False, metadata=LABEL | DURATION)

    def __post_init__(self) -> None:
        faults = [] if _is_plain_text(self.id) else [*_text_faults(self.id, "id")]
        if not faults and not self.id.strip():
            faults.append("id must not be empty")
        faults += _store(self, _JOB_CHECKS)
        # Most jobs of a large table leave these at their defaults, which need no check.
        optional = (self.deadline, self.family, self.fixed_start, self.details)
        if self.release_date is not _AT_ONCE or optional != (None, None, None, {}):
            faults += _store(self, _OPTIONAL_JOB_CHECKS)
        times = (self.actual_start, self.actual_end, self.remaining_time, self.full_time)
        if self.status is not None or times != (None, None, None, None):
            faults += _store(self, _FACT_CHECKS)
        if faults:
            raise_faults(f"job {str(self.id)[:60]!r}: {fault}" for fault in faults)


@dataclass(frozen=True)
class Instance:
    """Jobs for one machine from time 0 on, and the rules by which it works.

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
        faults = _store(self, _PERIOD_CHECKS)
        faults += self._job_faults(period_is_sound=not faults)
        faults += [*_text_faults(self.name, "name"), *_text_faults(self.currency, "currency")]
        if (self.period_length is None) != (self.maintenance_duration is None):
            faults.append("give period_length and maintenance_duration together, or neither")
        raise_faults(faults + _store(self, _RULE_CHECKS))
        if self.wait_offset:
            first = exact(self.wait_offset) % exact(self.wait_step) if self.wait_step else 0
            object.__setattr__(self, "wait_offset", stored(first, "wait_offset"))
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
        return tuple(rule_names(self))

    @cached_property
    def setup_families(self) -> frozenset[str]:
        """The families that the set-up times name."""
        rows = self.setup_times
        return frozenset().union(self.first_setup_times, rows, *rows.values())

    @cached_property
    def working_time(self) -> WorkingTime:
        """The calendar, on the common denominator of `whole`."""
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
        """The data on common denominators."""
        return whole_data(self)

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
        elif (self.shifts or self.closed or self.maintenance) and self.working_time.total == 0:
            yield (
                "there is no working time from time 0 on: the shifts have none, "
                "or closed times and maintenance take all of it"
            )


_Check = Callable[[Any, str], Any]
"""From a value and its field's name to the value as it is stored, or an `InputError`."""


def _store(owner: object, checks: Mapping[str, _Check]) -> list[str]:
    """Replace each field of `owner` by what its check returns, and list the faults."""
    faults: list[str] = []
    fields = vars(owner)  # the owner is frozen
    for name, check in checks.items():
        try:
            fields[name] = check(fields[name], name)
        except InputError as error:
            faults += error.faults
    return faults


def _optional(check: _Check, default: Any = None) -> _Check:
    return lambda value, name: default if value is None else check(value, name)


def _family(value: Any, name: str) -> str | None:
    raise_faults(_text_faults(value, name))
    return str(value) if value.strip() else None


def _details(value: Any, name: str) -> dict[str, str]:
    if not isinstance(value, Mapping):
        raise InputError(f'{name} must give text by heading, as in {{"Customer": "Acme"}}')
    for heading, text in value.items():
        if not (_is_plain_text(heading) and _is_plain_text(text)):
            raise_faults(_text_faults(heading, f"a heading of {name}"))
            raise_faults(_text_faults(text, f"{name}[{heading!r}]"))
    return dict(value)


def _shifts(value: Any, name: str) -> tuple[Span, ...]:
    if not (spans := checked_spans(value, name)):
        raise InputError("shifts is empty, so there is no working time; leave it out for always")
    return spans


def _status(value: Any, name: str) -> Any:
    if not isinstance(value, str) or value not in get_args(JobStatus):
        known = ", ".join(get_args(JobStatus))
        raise InputError(f"{name} must be one of {known}, not {repr(value)[:60]}")
    return value


def _truth(value: Any, name: str) -> bool:
    if type(value).__name__ not in ("bool", "bool_"):  # NumPy's is no subclass of Python's
        raise InputError(f"{name} must be true or false, not {repr(value)[:60]}")
    return bool(value)


_JOB_CHECKS: dict[str, _Check] = {
    "processing_time": positive,
    "due_date": stored,
    "earliness_weight": stored,
    "tardiness_weight": not_negative,
}
_OPTIONAL_JOB_CHECKS: dict[str, _Check] = {
    "release_date": _optional(lambda value, name: max(0, stored(value, name)), 0),
    "deadline": _optional(stored),
    "family": _optional(_family),
    "details": _details,
    "fixed_start": _optional(not_negative),
}
_FACT_CHECKS: dict[str, _Check] = {
    "status": _optional(_status),
    "actual_start": _optional(stored),
    "actual_end": _optional(stored),
    "remaining_time": _optional(not_negative),
    "full_time": _optional(positive),
}
_PERIOD_CHECKS = {
    "period_length": _optional(positive),
    "maintenance_duration": _optional(not_negative),
}
_RULE_CHECKS = {
    "max_jobs_per_period": _optional(whole_number),
    "shifts": _optional(_shifts),
    "closed": _optional(checked_spans, ()),
    "maintenance": _optional(checked_spans, ()),
    "jobs_may_pause": _optional(_truth, False),
    "wait_step": _optional(positive),
    "wait_offset": _optional(stored, 0),
    "setup_times": _optional(checked_setup_times, NO_SETUPS),
    "first_setup_times": _optional(checked_first_setup_times, NO_SETUPS),
    "setups_carry_over": _optional(checked_carry_over, "never"),
    "initial_family": _optional(_family),
    "initial_setup_left": _optional(not_negative),
    "initial_job_count": _optional(partial(whole_number, least=0), 0),
    "machine_rate": _optional(not_negative),
}


def _is_plain_text(text: object) -> bool:
    return type(text) is str and len(text) <= MAX_ID_LENGTH and text.isascii()


def _text_faults(text: object, name: str) -> Iterator[str]:
    if not isinstance(text, str):
        yield f"{name} must be text, not {type(text).__name__}"
    elif len(text) > MAX_ID_LENGTH:
        yield f"{name} is past the limit of {MAX_ID_LENGTH:,} characters"
    elif not text.isascii() and any("\ud800" <= letter <= "\udfff" for letter in text):
        yield f"{name} holds half of a Unicode surrogate pair"
