"""A schedule checks itself and works out its own figures, sharing no code with any solver."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import groupby
from typing import NamedTuple, overload

from jitpm_milp.problem.errors import InputError, raise_faults
from jitpm_milp.problem.instance import Instance
from jitpm_milp.problem.numbers import Figure, show, whole_number


class ScheduledJob(NamedTuple):
    """When one job runs, and what that costs. Periods count from 1."""

    job: str
    period: int
    start: Figure
    end: Figure
    earliness: Figure
    tardiness: Figure
    cost: Figure


class Schedule(Sequence[ScheduledJob]):
    """A feasible schedule: a sequence of `ScheduledJob` in running order.

    Parameters
    ----------
    instance
        The instance that it schedules.
    periods
        Job ids in running order for each period: a mapping from period number (from 1), or a list
        with an empty entry for each empty period.

    Raises
    ------
    InputError
        With one fault for each rule that is broken.
    """

    def __init__(
        self, instance: Instance, periods: Mapping[int, Iterable[str]] | Iterable[Iterable[str]]
    ) -> None:
        numbered = periods.items() if isinstance(periods, Mapping) else enumerate(periods, 1)
        by_period = {whole_number(number, "a period"): ids for number, ids in numbered}
        placed = [(number, job) for number in sorted(by_period) for job in by_period[number]]
        known = [(number, job) for number, job in placed if job in instance.index_of]
        self._settle(
            instance,
            [instance.index_of[job] for _, job in known],
            [number for number, _ in known],
            [f"job {j!r} is not in the instance" for _, j in placed if j not in instance.index_of],
        )

    @classmethod
    def from_order(
        cls, instance: Instance, order: Iterable[int], periods: Iterable[int]
    ) -> "Schedule":
        """From places in `instance.jobs` in running order, and the period (from 1) of each."""
        schedule = cls.__new__(cls)
        schedule._settle(instance, order, periods, [])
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
        return {
            number: tuple(jobs[index].id for _, index in run)
            for number, run in groupby(self._placed(), key=lambda pair: pair[0])
        }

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
        times, costs = whole.time_scale, whole.time_scale * whole.weight_scale
        for number, index, end in self._ends():
            length, due, alpha, beta = whole.jobs[index]
            early, late = max(due - end, 0), max(end - due, 0)
            cost = alpha * early + beta * late
            row = (end - length, end, early, late)
            start, finish, earliness, tardiness = row if times == 1 else (v / times for v in row)
            yield ScheduledJob(
                self.instance.jobs[index].id,
                number,
                start,
                finish,
                earliness,
                tardiness,
                cost if costs == 1 else cost / costs,
            )

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Schedule)
            and (self.order, self.period_numbers) == (other.order, other.period_numbers)
            and self.instance == other.instance
        )

    def __hash__(self) -> int:
        return hash((self.order, self.period_numbers))

    def __repr__(self) -> str:
        return f"Schedule(makespan={self.makespan}, cost={self.cost}, periods={self.periods})"

    @cached_property
    def _rows(self) -> tuple[ScheduledJob, ...]:
        return tuple(self)

    def _settle(
        self, instance: Instance, order: Iterable[int], periods: Iterable[int], faults: list[str]
    ) -> None:
        self.instance = instance
        self.order = tuple(map(int, order))
        self.period_numbers = tuple(map(int, periods))
        self._check_shape()
        whole, limit = instance.whole, instance.max_jobs_per_period or len(self.order)
        cost = end = opening = count = current = 0
        overrun = False
        for number, index in self._placed():
            if number != current:
                current, count = number, 0
                end = opening = (number - 1) * whole.cycle
            length, due, alpha, beta = whole.jobs[index]
            end += length
            count += 1
            cost += beta * (end - due) if end > due else alpha * (due - end)
            if count > limit or end - opening > whole.period_length:
                overrun = True
        raise_faults([*faults, *self._coverage_faults(), *(self._overruns() if overrun else ())])
        self.exact_makespan = Fraction(end, whole.time_scale)
        self.exact_cost = Fraction(cost, whole.time_scale * whole.weight_scale)

    def _check_shape(self) -> None:
        numbers = self.period_numbers
        if len(numbers) != len(self.order):
            raise InputError("a schedule needs one period for each job")
        if numbers and (numbers[0] < 1 or list(numbers) != sorted(numbers)):
            raise InputError("periods must count from 1 and never fall along the running order")
        if numbers and not 0 <= min(self.order) <= max(self.order) < len(self.instance.jobs):
            raise InputError("the running order names a job that is not in the instance")

    def _placed(self) -> Iterator[tuple[int, int]]:
        return zip(self.period_numbers, self.order, strict=True)

    def _ends(self) -> Iterator[tuple[int, int, int]]:
        whole = self.instance.whole
        for number, run in groupby(self._placed(), key=lambda pair: pair[0]):
            end = (number - 1) * whole.cycle
            for _, index in run:
                end += whole.jobs[index][0]
                yield number, index, end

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

    def _overruns(self) -> Iterator[str]:
        whole, limit = self.instance.whole, self.instance.max_jobs_per_period
        for number, run in groupby(self._placed(), key=lambda pair: pair[0]):
            lengths = [whole.jobs[index][0] for _, index in run]
            if (excess := sum(lengths) - whole.period_length) > 0:
                yield (
                    f"period {number} is overfull by {show(Fraction(excess, whole.time_scale))}: "
                    f"its jobs take {show(Fraction(sum(lengths), whole.time_scale))} "
                    f"and it lasts {show(self.instance.period_length)}"
                )
            if limit is not None and len(lengths) > limit:
                yield f"period {number} holds {len(lengths)} jobs and the limit is {limit}"
