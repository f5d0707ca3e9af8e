"""The times of a schedule's jobs under the shop rules, and the rules that they break.

Inside a period everything is counted in working time. A job is ready when the job before it has
ended, its set-up is done and it is released. It starts at the first working moment from then on,
or at the later moment that the schedule gives, and ends after its processing time of work.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import groupby

from jitpm_milp.problem.data.instance import Instance
from jitpm_milp.problem.errors import InputError
from jitpm_milp.problem.numbers import Number, exact, show


class ShopTiming:
    """Starts and ends in running order, on the instance's common denominator.

    `given` has the start of each job in the instance's unit, or None for as early as it can.
    `starts` and `ends` are complete only if there are no `faults`.
    """

    def __init__(
        self,
        instance: Instance,
        order: Sequence[int],
        periods: Sequence[int],
        given: Sequence[Number | None],
    ) -> None:
        self._instance = instance
        self._whole = instance.whole
        self._working = instance.working_time
        self.starts: list[int] = []
        self.ends: list[int] = []
        self.faults: list[str] = []
        rows = zip(periods, order, given, setup_lengths(instance, order, periods), strict=True)
        for number, run in groupby(rows, lambda row: row[0]):
            self.faults += self._place(number, [row[1:] for row in run])

    def _place(self, number: int, jobs: list[tuple[int, Number | None, int]]) -> Iterator[str]:
        """Append the times of one period's jobs, and yield the faults in it.

        Each job comes with its given start and its set-up.
        """
        whole = self._whole
        working = self._working
        if (period := working.period(number)) is None:
            yield f"there is no period {number}: the last one is period {working.last_period}"
            return
        work, closing = period
        for place, (index, given, setup) in enumerate(jobs):
            release = whole.release_dates[index]
            work = ready = work + setup
            if release:
                work = max(work, working.worked(release))
            if given is not None and (closing is None or work < closing):
                try:
                    work = self._work_before_start(index, given, work, ready, setup)
                except InputError as error:
                    yield from error.at(f"job {self._instance.jobs[index].id!r}").faults
            done = work + whole.jobs[index][0]
            if closing is not None and done > closing:
                indices, _, setups = zip(*jobs, strict=True)
                yield self._overrun(number, indices, sum(setups), place, work, (period[0], closing))
                break
            self.starts.append(start := working.start_after(work))
            self.ends.append(end := working.end_of(done))
            if start != (fixed := whole.fixed_starts.get(index, start)):
                yield (
                    f"job {self._instance.jobs[index].id!r} starts at {self._moment(start)}, "
                    f"and not at its fixed start of {self._moment(fixed)}"
                )
            elif (deadline := whole.deadlines[index]) is not None and end > deadline:
                yield (
                    f"job {self._instance.jobs[index].id!r} ends at {self._moment(end)}, "
                    f"after its deadline of {self._moment(deadline)}"
                )
            work = done
        earlier = self._instance.initial_job_count if number == 1 else 0
        if (limit := self._instance.max_jobs_per_period) and earlier + len(jobs) > limit:
            also = f", after {earlier} before the start," if earlier else ""
            yield f"period {number} holds {len(jobs)} jobs{also} and the limit is {limit}"

    def _work_before_start(
        self, index: int, given: Number, least: int, ready: int, setup: int
    ) -> int:
        """The working time before the start `given`; an `InputError` if it may not start then.

        `ready` is the working time at which its set-up is done, and `least` that at which it is
        also released.
        """
        whole = self._whole
        working = self._working
        earliest = working.start_after(least)
        start = self._whole_start(given, earliest)
        if start == earliest:
            return least
        if start < (release := whole.release_dates[index]) and release:
            date = "fixed start" if release == whole.fixed_starts.get(index) else "release date"
            fault = f"before its {date} of {self._moment(release)}"
        elif not working.is_working(start // 1):
            fault = "when the machine does not work"
        elif start < earliest:
            cause = f"its set-up of {self._length(setup)} is done" if setup else "its turn comes"
            fault = f"before {cause} at {self._moment(working.start_after(ready))}"
        elif whole.wait_step is None:
            fault = f"but without a wait_step it must start at once, at {self._moment(earliest)}"
        elif start % whole.wait_step != whole.wait_offset:
            fault = (
                f"which is neither its earliest start of {self._moment(earliest)} nor a multiple "
                f"of the wait_step of {self._length(whole.wait_step)}"
            )
            if whole.wait_offset:
                fault += f" after the wait_offset of {self._moment(whole.wait_offset)}"
        else:
            return working.worked(int(start))
        raise InputError(f"it starts at {self._moment(start)}, {fault}")

    def _whole_start(self, given: Number, earliest: int) -> int | Fraction:
        """`given` on the common denominator. A float stands for a start that rounds to it."""
        scale = self._whole.time_scale
        if type(given) is int:  # this case and the next spare solvers' schedules the slow `exact`
            return given * scale
        if type(given) is Fraction and scale % given.denominator == 0:
            return given.numerator * (scale // given.denominator)
        start = exact(given, "its start") * scale
        if isinstance(given, float):
            allowed = (earliest, self._whole.step_near(start))
            return next((time for time in allowed if time / scale == given), start)
        return start

    def _overrun(
        self,
        number: int,
        jobs: Sequence[int],
        setups: int,
        place: int,
        work: int,
        period: tuple[int, int],
    ) -> str:
        """Why the job at `place`, which starts after `work`, does not end within its period."""
        whole = self._whole
        opening, closing = period
        load = sum(whole.jobs[index][0] for index in jobs)
        if (excess := load + setups - (closing - opening)) > 0:
            return (
                f"period {number} is overfull by {self._length(excess)}: its jobs "
                f"{'and set-ups ' if setups else ''}take {self._length(load + setups)} "
                f"and it has {self._length(closing - opening)} of working time"
            )
        index = jobs[place]
        end = self._working.end_of(closing)
        job = f"job {self._instance.jobs[index].id!r}"
        if (release := whole.release_dates[index]) >= end:
            date = "fixed start" if release == whole.fixed_starts.get(index) else "release date"
            cause = f"its {date} is {self._moment(release)}"
        elif work >= closing:
            cause = "no working time is left when it can start"
        else:
            on_release = release and self._working.worked(release) == work
            on_release = on_release and index not in whole.fixed_starts
            cause = (
                f"it starts at {self._moment(self._working.start_after(work))}"
                f"{', once it is released,' if on_release else ''}"
                f" and takes {self._length(whole.jobs[index][0])}"
            )
        return f"{job} does not fit in period {number}, which ends at {self._moment(end)}: {cause}"

    def _length(self, time: int | Fraction) -> str:
        return show(self._whole.exact_time(time))

    def _moment(self, time: int | Fraction) -> str:
        calendar = self._instance.calendar
        try:
            date = calendar and calendar.date_of(self._whole.exact_time(time))
        except OverflowError:
            date = None
        return self._length(time) + (f" ({date:%a %Y-%m-%d %H:%M})" if date else "")


def setup_lengths(
    instance: Instance, order: Sequence[int], periods: Sequence[int]
) -> Iterator[int]:
    """The set-up before each job, from their places in `instance.jobs` and their periods."""
    whole = instance.whole
    family, since = whole.initial_family, 0
    for index, number in zip(order, periods, strict=True):
        setups = whole.first_setup_times
        if family is not None and instance.keeps_setup(since, number):
            setups = whole.setup_times[family]
        family, since = whole.families[index], number
        yield setups[family]
