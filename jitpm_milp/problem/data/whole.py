"""An instance's numbers times their common denominators, for quick exact sums."""

import math
from collections.abc import Sequence
from fractions import Fraction
from operator import attrgetter
from typing import Any, NamedTuple

from jitpm_milp.problem.calendar.working_time import WholeSpan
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
        jobs that have no set-ups.
    setup_times, first_setup_times
        By index of family, as `setup_times[before][after]`.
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
    families: tuple[int, ...]
    setup_times: tuple[tuple[int, ...], ...]
    first_setup_times: tuple[int, ...]
    wait_step: int | None
    shifts: tuple[WholeSpan, ...] | None
    closed: tuple[WholeSpan, ...]
    maintenance: tuple[WholeSpan, ...]

    def exact_time(self, time: int | Fraction) -> Fraction:
        """A time on the common denominator, in the instance's unit."""
        return Fraction(time, self.time_scale)

    def figure(self, time: int) -> Figure:
        """A time on the common denominator, as users get it."""
        return time if self.time_scale == 1 else time / self.time_scale


def whole_data(instance: Any) -> WholeData:
    """The numbers of an `Instance` as integers. Set-ups of families without jobs are left out."""
    jobs = instance.jobs
    used = list(dict.fromkeys(job.family for job in jobs if job.family in instance.setup_families))
    index = {family: number for number, family in enumerate(used, 1)}
    from_families = [instance.setup_times.get(family, {}) for family in [None, *used]]
    first, *setups = (
        [0, *(rational(row.get(family, 0)) for family in used)]
        for row in (instance.first_setup_times, *from_families)
    )
    length = rational(instance.period_length or 0)
    cycle = length + rational(instance.maintenance_duration or 0)
    periodic = [(length, cycle, cycle)] if length else []
    shifts, closed, maintenance = (
        [list(map(rational, span)) for span in spans]
        for spans in (instance.shifts or (), instance.closed, [*instance.maintenance, *periodic])
    )
    lengths, dues, alphas, betas, releases, deadlines = (
        list(map(rational, map(attrgetter(name), jobs)))
        for name in (*JOB_NUMBERS, "release_date", "deadline")
    )
    step = [rational(instance.wait_step)]
    times = _common_denominator(
        lengths, dues, releases, deadlines, step, first, *setups, *shifts, *closed, *maintenance
    )
    weights = _common_denominator(alphas, betas)

    def scaled(values: Sequence[Any], scale: int = times) -> Any:
        if scale == 1:  # whole numbers are stored as ints
            return tuple(values)
        return tuple(None if value is None else int(value * scale) for value in values)

    columns = scaled(lengths), scaled(dues), scaled(alphas, weights), scaled(betas, weights)
    return WholeData(
        times,
        weights,
        int(length * times),
        int(cycle * times),
        tuple(zip(*columns, strict=True)),
        scaled(releases),
        scaled(deadlines),
        tuple(index.get(job.family, 0) for job in jobs),
        tuple(map(scaled, setups)),
        scaled(first),
        scaled(step)[0],
        tuple(map(scaled, shifts)) or None,
        tuple(map(scaled, closed)),
        tuple(map(scaled, maintenance)),
    )


def _common_denominator(*lists: Sequence[Any]) -> int:
    return math.lcm(*{value.denominator for values in lists for value in values if value})
