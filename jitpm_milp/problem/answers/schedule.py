"""A schedule checks itself and works out its own figures, sharing no code with any solver."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import groupby, islice, pairwise, takewhile
from typing import NamedTuple, overload

from jitpm_milp.problem.answers.timing import ShopTiming, setup_lengths
from jitpm_milp.problem.data.instance import Instance
from jitpm_milp.problem.errors import InputError, raise_faults
from jitpm_milp.problem.limits import MAX_PERIODS
from jitpm_milp.problem.numbers import Figure, Number, whole_number


class ScheduledJob(NamedTuple):
    """When one job runs, and what that costs. Periods count from 1."""

    job: str
    period: int
    start: Figure
    end: Figure
    earliness: Figure
    tardiness: Figure
    cost: Figure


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

    Parameters
    ----------
    instance
        The instance that it schedules.
    periods
        Job ids in running order for each period: a mapping from period number (from 1), or a list
        with an empty entry for each empty period.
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
        periods: Mapping[int, Iterable[str]] | Iterable[Iterable[str]],
        starts: Mapping[str, Number | None] | None = None,
    ) -> None:
        numbered = periods.items() if isinstance(periods, Mapping) else enumerate(periods, 1)
        by_period = {whole_number(number, "a period"): ids for number, ids in numbered}
        placed = [(number, job) for number in sorted(by_period) for job in by_period[number]]
        known = [(number, job) for number, job in placed if job in instance.index_of]
        named = dict.fromkeys([*(job for _, job in placed), *(starts or ())])
        self._settle(
            instance,
            [instance.index_of[job] for _, job in known],
            [number for number, _ in known],
            [starts.get(job) for _, job in known] if starts else None,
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
    ) -> "Schedule":
        """From places in `instance.jobs` in running order, and the period (from 1) of each.

        `starts` has their starts in the instance's unit, with None for as early as possible.
        """
        schedule = cls.__new__(cls)
        schedule._settle(instance, order, periods, None if starts is None else list(starts), [])
        return schedule

    @property
    def makespan(self) -> Figure:
        """The end of the last job."""
        return self.instance.time_figure(self.exact_makespan)

    @property
    def cost(self) -> Figure:
        """Weighted earliness and tardiness."""
        return self.instance.cost_figure(self.exact_cost)

    @property
    def periods(self) -> dict[int, tuple[str, ...]]:
        """Job ids in running order for each period in use."""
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
        setups = setup_lengths(self.instance, self.order, self.period_numbers)
        return self.instance.whole.figure(sum(setups))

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
        whole = self.instance.whole
        figure = whole.figure
        scale = whole.time_scale * whole.weight_scale
        starts, ends = self._times()
        rows = zip(self.period_numbers, self.order, starts, ends, self._costs(ends), strict=True)
        for number, index, start, end, cost in rows:
            late = end - whole.jobs[index][1]
            yield ScheduledJob(
                self.instance.jobs[index].id,
                number,
                figure(start),
                figure(end),
                figure(-late if late < 0 else 0),
                figure(late if late > 0 else 0),
                cost if scale == 1 else cost / scale,
            )

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Schedule)
            and (self.order, self.period_numbers) == (other.order, other.period_numbers)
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
        faults: list[str],
    ) -> None:
        self.instance = instance
        self.order = tuple(map(int, order))
        self.period_numbers = tuple(map(int, periods))
        self._clock: tuple[list[int], list[int]] | None = None
        self._check_shape(starts)
        faults += self._coverage_faults()
        ends = [] if instance.rules or starts else self._periodic_ends()
        if not ends:
            given = starts or [None] * len(self.order)
            timing = ShopTiming(instance, self.order, self.period_numbers, given)
            faults += timing.faults
            ends = timing.ends
            if instance.rules:
                self._clock = timing.starts, ends
        raise_faults(faults)
        whole = instance.whole
        self.exact_makespan = whole.exact_time(ends[-1])
        self.exact_cost = whole.exact_time(sum(self._costs(ends))) / whole.weight_scale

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
        if numbers and (numbers[0] < 1 or list(numbers) != sorted(numbers)):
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
