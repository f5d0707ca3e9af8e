"""A schedule checks itself and works out its own figures, sharing no code with any solver."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import chain, groupby, islice, pairwise, takewhile
from typing import Any, NamedTuple, cast, overload

from jitpm_milp.problem.answers.timing import ShopTiming, setup_lengths
from jitpm_milp.problem.data.instance import Instance
from jitpm_milp.problem.errors import InputError, raise_faults
from jitpm_milp.problem.limits import MAX_PERIODS
from jitpm_milp.problem.numbers import Figure, Number, whole_number

_Periods = Mapping[int, Iterable[str]] | Iterable[Iterable[str]]


class ScheduledJob(NamedTuple):
    """When one job runs, and what that costs. Periods count from 1."""

    job: str
    period: int
    start: Figure
    end: Figure
    earliness: Figure
    tardiness: Figure
    cost: Figure

    @property
    def machine(self) -> str | None:
        """The id of its machine in a plant, where that is an eighth field; else None."""
        return None


class _PlantJob(NamedTuple):
    """A `ScheduledJob` of a plant. Rows of one machine keep their seven fields."""

    job: str
    period: int
    start: Figure
    end: Figure
    earliness: Figure
    tardiness: Figure
    cost: Figure
    machine: str | None


class SetupAndPauses(NamedTuple):
    """The set-up before one job, and the breaks through which the job pauses.

    The set-up takes `setup_time` of working time, as early in its period as it can. Its start and
    end are None if there is none. Each pause is a pair of its start and its end.
    """

    job: str
    setup_time: Figure
    setup_start: Figure | None
    setup_end: Figure | None
    pauses: tuple[tuple[Figure, Figure], ...]


class Schedule(Sequence[ScheduledJob]):
    """A feasible schedule: a sequence of `ScheduledJob` in running order.

    In a plant that is the running order of the first machine, then that of the second, and so on.

    Parameters
    ----------
    instance
        The instance that it schedules.
    periods
        Job ids in running order for each period: a mapping from period number (from 1), or a list
        with an empty entry for each empty period. For a plant, a mapping from machine id to those.
    starts
        The start of each job that waits, by id. The others start as early as they can.

    Attributes
    ----------
    instance
        The instance that it schedules.
    order
        Places in `instance.jobs`, in running order.
    period_numbers
        The period (from 1) of each job, in running order.
    machine_numbers
        The place in `instance.machines` of each job's machine; empty if there are none.
    exact_makespan, exact_cost
        The two objectives as `Fraction`s.

    Raises
    ------
    InputError
        With one fault for each rule that is broken.
    """

    def __init__(
        self,
        instance: Instance,
        periods: _Periods | Mapping[str, _Periods],
        starts: Mapping[str, Number | None] | None = None,
    ) -> None:
        placed = list(_placed(instance, periods))
        known = [row for row in placed if row[2] in instance.index_of]
        named = dict.fromkeys([*(job for _, _, job in placed), *(starts or ())])
        self._settle(
            instance,
            [instance.index_of[job] for _, _, job in known],
            [number for _, number, _ in known],
            [starts.get(job) for _, _, job in known] if starts else None,
            [machine for machine, _, _ in known] if instance.machines else (),
            [
                f"job {job!r} is not in the instance"
                for job in named
                if job not in instance.index_of
            ],
        )

    @classmethod
    def from_order(
        cls,
        instance: Instance,
        order: Iterable[int],
        periods: Iterable[int],
        starts: Iterable[Number | None] | None = None,
        machines: Iterable[int] = (),
    ) -> "Schedule":
        """From places in `instance.jobs` in running order, and the period (from 1) of each.

        `starts` has their starts in the instance's unit, with None for as early as possible.
        For a plant, `machines` has the place of each job's machine, and never falls.
        """
        schedule = cls.__new__(cls)
        given = None if starts is None else list(starts)
        schedule._settle(instance, order, periods, given, machines, [])
        return schedule

    @property
    def by_machine(self) -> tuple["Schedule", ...]:
        """Each machine's part, which may be empty, as a schedule of its `Instance.by_machine`."""
        return self._parts or (self,)

    @property
    def makespan(self) -> Figure:
        """The end of the last job."""
        return self.instance.time_figure(self.exact_makespan)

    @property
    def cost(self) -> Figure:
        """Weighted earliness and tardiness."""
        return self.instance.cost_figure(self.exact_cost)

    @property
    def periods(self) -> dict[Any, Any]:
        """Job ids in running order for each period in use; for a plant, those by machine id."""
        if self._parts:
            return {part.instance.machine_id: part.periods for part in self._parts}
        jobs = self.instance.jobs
        return {number: tuple(jobs[index].id for index in run) for number, run in self._runs()}

    @property
    def exact_starts(self) -> tuple[Fraction, ...]:
        """The start of each job in running order, in the instance's unit."""
        return tuple(map(self.instance.whole.exact_time, self._times()[0]))

    @property
    def exact_ends(self) -> tuple[Fraction, ...]:
        """The end of each job in running order, in the instance's unit."""
        return tuple(map(self.instance.whole.exact_time, self._times()[1]))

    @cached_property
    def setups_and_pauses(self) -> tuple[SetupAndPauses, ...]:
        """The set-up and the pauses of each job, in running order."""
        if self._parts:
            return tuple(row for part in self._parts for row in part.setups_and_pauses)
        working = self.instance.working_time
        figure = self.instance.whole.figure
        times = self.whole_times()
        setups = setup_lengths(self.instance, self.order, self.period_numbers)
        rows = []
        for number, run in self._runs():
            work = (working.period(number) or (0,))[0]
            for setup in islice(setups, len(run)):
                _, index, start, end = next(times)
                rows.append(
                    SetupAndPauses(
                        self.instance.jobs[index].id,
                        figure(setup),
                        figure(working.start_after(work)) if setup else None,
                        figure(working.end_of(work + setup)) if setup else None,
                        self._pauses(index, start, end),
                    )
                )
                work = working.worked(end)
        return tuple(rows)

    @property
    def setup_time(self) -> Figure:
        """The working time of all set-ups."""
        setups = (setup_lengths(p.instance, p.order, p.period_numbers) for p in self.by_machine)
        return self.instance.whole.figure(sum(map(sum, setups)))

    @cached_property
    def late_count(self) -> int:
        """How many jobs end after their due date."""
        jobs = self.instance.whole.jobs
        return sum(end > jobs[index][1] for _, index, _, end in self.whole_times())

    def whole_times(self) -> Iterator[tuple[int, int, int, int]]:
        """Period, place in the instance, start and end of each job, as in `Instance.whole`."""
        return zip(self.period_numbers, self.order, *self._times(), strict=True)

    def __len__(self) -> int:
        return len(self.order)

    @overload
    def __getitem__(self, index: int) -> ScheduledJob: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[ScheduledJob]: ...
    def __getitem__(self, index: int | slice) -> ScheduledJob | Sequence[ScheduledJob]:
        return self._rows[index]

    def __iter__(self) -> Iterator[ScheduledJob]:
        # Rows are made as they are read: a large front would not fit in memory with them all.
        if self._parts:
            yield from chain(*self._parts)
            return
        machine = self.instance.machine_id
        whole = self.instance.whole
        figure = whole.figure
        scale = whole.time_scale * whole.weight_scale
        starts, ends = self._times()
        rows = zip(self.period_numbers, self.order, starts, ends, self._costs(ends), strict=True)
        for number, index, start, end, cost in rows:
            late = end - whole.jobs[index][1]
            row = ScheduledJob(
                self.instance.jobs[index].id,
                number,
                figure(start),
                figure(end),
                figure(-late if late < 0 else 0),
                figure(late if late > 0 else 0),
                cost if scale == 1 else cost / scale,
            )
            yield row if machine is None else cast(ScheduledJob, _PlantJob(*row, machine))

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Schedule)
            and (self.order, self.period_numbers) == (other.order, other.period_numbers)
            and self.machine_numbers == other.machine_numbers
            and self.instance == other.instance
            and self._clock == other._clock
        )

    def __hash__(self) -> int:
        return hash((self.order, self.period_numbers))

    def __repr__(self) -> str:
        return f"Schedule(makespan={self.makespan}, cost={self.cost}, periods={self.periods})"

    @cached_property
    def _rows(self) -> tuple[ScheduledJob, ...]:
        return tuple(self)

    def _settle(
        self,
        instance: Instance,
        order: Iterable[int],
        periods: Iterable[int],
        starts: Sequence[Number | None] | None,
        machines: Iterable[int],
        faults: list[str],
    ) -> None:
        self.instance = instance
        self.order = tuple(map(int, order))
        self.period_numbers = tuple(map(int, periods))
        self.machine_numbers = tuple(map(int, machines))
        self._clock: tuple[list[int], list[int]] | None = None
        self._parts: tuple[Schedule, ...] = ()
        self._check_shape(starts)
        if instance.machine_id is None:  # a machine's part has only some of the jobs
            faults += self._coverage_faults()
        ends = [] if instance.rules or starts else self._periodic_ends()
        if instance.machines:
            faults += self._settle_parts(starts)
            ends = self._times()[1]
        elif not ends:
            given = starts or [None] * len(self.order)
            timing = ShopTiming(instance, self.order, self.period_numbers, given)
            faults += timing.faults
            ends = timing.ends
            if instance.rules:
                self._clock = timing.starts, ends
        raise_faults(faults)
        whole = instance.whole
        self.exact_makespan = whole.exact_time(max(ends, default=0))
        self.exact_cost = whole.exact_time(sum(self._costs(ends))) / whole.weight_scale

    def _settle_parts(self, starts: Sequence[Number | None] | None) -> Iterator[str]:
        """Time each machine's jobs by its own rules, and yield the faults."""
        self._clock = [], []
        for machine, own in enumerate(self.instance.by_machine):
            part = slice(*(bisect_left(self.machine_numbers, machine + at) for at in (0, 1)))
            order = self.order[part]
            try:
                raise_faults(
                    f"job {own.jobs[index].id!r} cannot run on it"
                    for index in order
                    if not own.eligible[index]
                )
                given = starts and starts[part]
                schedule = Schedule.from_order(own, order, self.period_numbers[part], given)
            except InputError as error:
                yield from error.at(f"machine {own.machine_id!r}").faults
                continue
            self._parts += (schedule,)
            for times, more in zip(self._clock, schedule._times(), strict=True):
                times += more

    def _periodic_ends(self) -> list[int]:
        """The jobs' ends in the paper's model; empty if a period is overfull or has too many jobs.

        `ShopTiming` gives the same ends, and names the faults, but takes several times as long. A
        search checks each point of its front within its time limit.
        """
        whole = self.instance.whole
        jobs = whole.jobs
        limit = self.instance.max_jobs_per_period or len(self.order)
        ends = []
        current = end = closing = count = 0
        for number, index in zip(self.period_numbers, self.order, strict=True):
            if number != current:
                current = number
                count = 0
                end = (number - 1) * whole.cycle
                closing = end + whole.period_length
            end += jobs[index][0]
            count += 1
            if end > closing or count > limit:
                return []
            ends.append(end)
        return ends

    def _costs(self, ends: list[int]) -> list[int]:
        """What each job costs with these `ends`, on the common denominators."""
        jobs = map(self.instance.whole.jobs.__getitem__, self.order)
        return [
            beta * (end - due) if end > due else alpha * (due - end)
            for (_, due, alpha, beta), end in zip(jobs, ends, strict=True)
        ]

    def _check_shape(self, starts: Sequence[Number | None] | None) -> None:
        numbers = self.period_numbers
        if starts is not None and len(starts) != len(self.order):
            raise InputError("a schedule with starts needs one for each job")
        if len(numbers) != len(self.order):
            raise InputError("a schedule needs one period for each job")
        machines = list(self.machine_numbers)
        count = len(self.instance.machines)
        if len(machines) != len(self.order) * bool(count):
            raise InputError("a schedule needs one machine for each job just if it is of a plant")
        if machines != sorted(machines) or not set(machines) <= set(range(count)):
            raise InputError(f"machines must count from 0 to {count - 1} along the running order")
        if numbers and not count and (numbers[0] < 1 or list(numbers) != sorted(numbers)):
            raise InputError("periods must count from 1 and never fall along the running order")
        if numbers and not 0 <= min(self.order) <= max(self.order) < len(self.instance.jobs):
            raise InputError("the running order names a job that is not in the instance")

    def _runs(self) -> Iterator[tuple[int, list[int]]]:
        """The number of each period in use, and its jobs as places in the instance."""
        placed = zip(self.period_numbers, self.order, strict=True)
        for number, run in groupby(placed, key=lambda pair: pair[0]):
            yield number, [index for _, index in run]

    def _times(self) -> tuple[list[int], list[int]]:
        """The jobs' starts and their ends. The paper's model keeps none, which saves memory."""
        if self._clock:
            return self._clock
        jobs = self.instance.whole.jobs
        ends = self._periodic_ends()
        return [end - jobs[index][0] for index, end in zip(self.order, ends, strict=True)], ends

    def _pauses(self, index: int, start: int, end: int) -> tuple[tuple[Figure, Figure], ...]:
        whole = self.instance.whole
        if end - start == whole.jobs[index][0]:
            return ()
        working = self.instance.working_time.unbroken
        first, last = (working.period_after(working.worked(time)) for time in (start, end - 1))
        if last - first > MAX_PERIODS:
            raise InputError(
                f"job {self.instance.jobs[index].id!r} pauses {last - first:,} times, "
                f"and the limit is {MAX_PERIODS:,}"
            )
        stretches = working.periods_from(start)
        return tuple(
            (whole.figure(before[2] or 0), whole.figure(after[1]))
            for before, after in pairwise(takewhile(lambda stretch: stretch[1] < end, stretches))
        )

    def _coverage_faults(self) -> Iterator[str]:
        if len(self.order) == len(set(self.order)) == len(self.instance.jobs):
            return
        counts = Counter(self.order)
        for index, job in enumerate(self.instance.jobs):
            if counts[index] == 0:
                yield f"job {job.id!r} is missing"
            elif counts[index] > 1:
                times = "twice" if counts[index] == 2 else f"{counts[index]} times"
                yield f"job {job.id!r} is there {times}"


def _placed(instance: Instance, given: Any) -> Iterator[tuple[int, int, str]]:
    """The machine, the period and the id of each job in the argument `periods` of a `Schedule`."""
    lanes = [given]
    if instance.machines:
        ids = [machine.id for machine in instance.machines]
        if not isinstance(given, Mapping):
            raise InputError(f"a plant's periods go by machine, as in {{{ids[0]!r}: [[...]]}}")
        raise_faults(f"there is no machine {name!r}" for name in given if name not in ids)
        lanes = [given.get(name, ()) for name in ids]
    for machine, periods in enumerate(lanes):
        numbered = periods.items() if isinstance(periods, Mapping) else enumerate(periods, 1)
        by_period = {whole_number(number, "a period"): jobs for number, jobs in numbered}
        for number in sorted(by_period):
            yield from ((machine, number, job) for job in by_period[number])
