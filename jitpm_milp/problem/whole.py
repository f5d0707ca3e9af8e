"""An instance's numbers times their common denominators, for quick exact sums."""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, Any, NamedTuple

from jitpm_milp.problem.fields import JOB_NUMBERS
from jitpm_milp.problem.numbers import exact
from jitpm_milp.problem.spans import Span
from jitpm_milp.problem.working_time import WholeSpan

if TYPE_CHECKING:
    from jitpm_milp.problem.instance import Instance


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


def whole_data(instance: "Instance") -> WholeData:
    """The numbers of `instance` as integers. Set-ups of families without jobs are left out."""
    jobs, named = instance.jobs, instance.setup_families
    used = list(dict.fromkeys(job.family for job in jobs if job.family in named))
    index: dict[str | None, int] = {family: number for number, family in enumerate(used, 1)}
    from_families = [instance.setup_times.get(str(family), {}) for family in used]
    first, *setups = (
        [0, *(_rational(times.get(str(family), 0)) for family in used)]
        for times in (instance.first_setup_times, {}, *from_families)
    )
    length, stop = (exact(v or 0) for v in (instance.period_length, instance.maintenance_duration))
    periodic = [Span(length, length + stop, length + stop)] if length else []
    shifts, closed, maintenance = (
        [[_rational(value) for value in span] for span in spans]
        for spans in (instance.shifts or (), instance.closed, [*instance.maintenance, *periodic])
    )
    rows = [[_rational(getattr(job, name)) for name in JOB_NUMBERS] for job in jobs]
    releases = [_rational(job.release_date) for job in jobs]
    deadlines = [_rational(job.deadline) for job in jobs]
    step = [_rational(instance.wait_step)]
    lists = [*(r[:2] for r in rows), releases, deadlines, step, first, *setups]
    times = _common_denominator([*lists, *shifts, *closed, *maintenance])
    weights = _common_denominator([row[2:] for row in rows])

    def scaled(values: Sequence[Any]) -> Any:
        return tuple(None if value is None else int(value * times) for value in values)

    return WholeData(
        times,
        weights,
        int(length * times),
        int((length + stop) * times),
        tuple(
            (int(p * times), int(d * times), int(a * weights), int(b * weights))
            for p, d, a, b in rows
        ),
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


def _rational(value: int | float | Fraction | None) -> Any:
    return exact(value) if isinstance(value, float) else value


def _common_denominator(lists: Sequence[Sequence[Any]]) -> int:
    return math.lcm(*{value.denominator for values in lists for value in values if value})
