"""An instance's numbers times their common denominators, for quick exact sums."""

import math
from collections.abc import Mapping, Sequence
from fractions import Fraction
from operator import attrgetter
from typing import Any, NamedTuple

from jitpm_milp.problem.calendar.working_time import WholeSpan, WorkingTime
from jitpm_milp.problem.data.fields import JOB_NUMBERS
from jitpm_milp.problem.numbers import Figure, rational


class WholeData(NamedTuple):
    """Every time multiplied by `time_scale`, and every weight by `weight_scale`.

    Attributes
    ----------
    period_length, cycle
        The period, and the period with its maintenance; both 0 if the instance has none.
    jobs
        Processing time, due date, earliness weight and tardiness weight of each job.
    release_dates, deadlines, families
        One entry for each job. A family is an index into the set-up times, where 0 stands for all
        jobs that have no set-ups. The dates of a job with a fixed start leave it no other.
    fixed_starts
        By place in `jobs`, for those that have one.
    setup_times, first_setup_times
        By index of family, as `setup_times[before][after]`.
    initial_family
        The row of `setup_times` for the machine's state at time 0, or None if it has no set-up.
        That is the last index, and no job has it.
    maintenance
        It includes the span for which `period_length` is short.
    """

    time_scale: int
    weight_scale: int
    period_length: int
    cycle: int
    jobs: tuple[tuple[int, int, int, int], ...]
    release_dates: tuple[int, ...]
    deadlines: tuple[int | None, ...]
    fixed_starts: Mapping[int, int]
    families: tuple[int, ...]
    setup_times: tuple[tuple[int, ...], ...]
    first_setup_times: tuple[int, ...]
    initial_family: int | None
    wait_step: int | None
    wait_offset: int
    shifts: tuple[WholeSpan, ...] | None
    closed: tuple[WholeSpan, ...]
    maintenance: tuple[WholeSpan, ...]

    @property
    def longest_setup(self) -> int:
        """The longest set-up time, first set-ups included."""
        return max(*self.first_setup_times, *map(max, self.setup_times))

    def exact_time(self, time: int | Fraction) -> Fraction:
        """A time on the common denominator, in the instance's unit."""
        return Fraction(time, self.time_scale)

    def figure(self, time: int) -> Figure:
        """A time on the common denominator, as users get it."""
        return time if self.time_scale == 1 else time / self.time_scale

    def step_number(self, number: int) -> Fraction:
        """The moment of a wait step in the instance's unit. Number 0 is at the offset."""
        return self.exact_time(self.wait_offset + number * (self.wait_step or 1))

    def step_until(self, time: int) -> int:
        """The last wait step at or before `time`, which is negative if there has been none."""
        return time - (time - self.wait_offset) % (self.wait_step or 1)

    def step_from(self, time: int) -> int:
        """The first wait step at or after `time`."""
        return time + (self.wait_offset - time) % (self.wait_step or 1)

    def step_near(self, time: Fraction) -> int:
        """The wait step that is nearest to `time`."""
        step = self.wait_step or 1
        return self.wait_offset + round((time - self.wait_offset) / step) * step


def whole_data(instance: Any, least_scale: int = 1) -> WholeData:
    """The numbers of an `Instance` as integers. Set-ups of families without jobs are left out.

    The `time_scale` is a multiple of `least_scale`.
    """
    jobs = instance.jobs
    used = list(dict.fromkeys(job.family for job in jobs if job.family in instance.setup_families))
    index = {family: number for number, family in enumerate(used, 1)}
    setups, setup_scale = instance.setup_times.matrix(tuple(used))
    first = [0, *(rational(instance.first_setup_times.get(family, 0)) for family in used)]
    initial_family = None
    if initial := _initial_setups(instance, used):
        initial_family = len(initial)
        first, *setups = ([*row, 0] for row in (first, *setups, initial))
    length = rational(instance.period_length or 0)
    cycle = length + rational(instance.maintenance_duration or 0)
    periodic = [(length, cycle, cycle)] if length else []
    shifts, closed, maintenance = (
        [list(map(rational, span)) for span in spans]
        for spans in (instance.shifts or (), instance.closed, [*instance.maintenance, *periodic])
    )
    lengths, dues, alphas, betas, releases, deadlines, fixed = (
        list(map(rational, map(attrgetter(name), jobs)))
        for name in (*JOB_NUMBERS, "release_date", "deadline", "fixed_start")
    )
    step = [rational(instance.wait_step), rational(instance.wait_offset)]
    dates = dues, releases, deadlines, fixed
    times = _common_denominator(
        lengths, *dates, step, first, initial, *shifts, *closed, *maintenance
    )
    times = math.lcm(times, setup_scale, least_scale)
    weights = _common_denominator(alphas, betas)

    def scaled(values: Sequence[Any], scale: int = times) -> Any:
        if scale == 1:  # whole numbers are stored as ints
            return tuple(values)
        return tuple(None if value is None else int(value * scale) for value in values)

    columns = scaled(lengths), scaled(dues), scaled(alphas, weights), scaled(betas, weights)
    whole = WholeData(
        times,
        weights,
        int(length * times),
        int(cycle * times),
        tuple(zip(*columns, strict=True)),
        scaled(releases),
        scaled(deadlines),
        {job: start for job, start in enumerate(scaled(fixed)) if start is not None},
        tuple(index.get(job.family, 0) for job in jobs),
        tuple(map(scaled, setups)),
        scaled(first),
        initial_family,
        scaled(step)[0],
        scaled(step)[1],
        tuple(map(scaled, shifts)) or None,
        tuple(map(scaled, closed)),
        tuple(map(scaled, maintenance)),
    )
    if instance.machines or not whole.fixed_starts:
        return whole
    return _with_fixed_starts(whole, instance.jobs_may_pause)


def _initial_setups(instance: Any, families: list[str]) -> list[Any]:
    """The set-up from the state at time 0 for no family, and then for each of `families`.

    It is empty if the machine has no set-up then.
    """
    family, left = instance.initial_family, rational(instance.initial_setup_left)
    if not instance.setup_families or (family is None and left is None):
        return []
    changeovers = dict(instance.setup_times.get(family, {}))
    if left is not None:
        changeovers[family] = 0
    return [0, *((left or 0) + rational(changeovers.get(other, 0)) for other in families)]


def _with_fixed_starts(whole: WholeData, may_pause: bool) -> WholeData:
    """`whole` with each fixed job released at its start, and its end as its deadline.

    A job that is fixed outside working time gets a deadline that it cannot meet.
    """
    working = WorkingTime(whole.shifts, whole.closed, whole.maintenance, may_pause)
    releases, deadlines = list(whole.release_dates), list(whole.deadlines)
    for job, start in whole.fixed_starts.items():
        done = working.worked(start) + whole.jobs[job][0]
        can_run = working.is_working(start) and (working.total is None or done <= working.total)
        end = working.end_of(done) if can_run else start
        releases[job] = max(releases[job], start)
        deadlines[job] = end if (own := deadlines[job]) is None else min(own, end)
    return whole._replace(release_dates=tuple(releases), deadlines=tuple(deadlines))


def _common_denominator(*lists: Sequence[Any]) -> int:
    return math.lcm(*{value.denominator for values in lists for value in values if value})
