"""An instance in whole numbers, as solvers and kernels take it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import accumulate
from typing import NamedTuple

from jitpm_milp.problem.errors import InputError
from jitpm_milp.problem.fields import added_rules
from jitpm_milp.problem.instance import Instance
from jitpm_milp.problem.limits import MAX_PERIODS
from jitpm_milp.problem.numbers import Number, exact
from jitpm_milp.problem.schedule import Schedule
from jitpm_milp.problem.timeline import Timeline


class Plan(NamedTuple):
    """A solver's schedule, not checked yet: job indices in running order, and each one's period.

    Periods count from 0 here, as they do everywhere in ticks.
    """

    order: tuple[int, ...]
    periods: tuple[int, ...]

    @classmethod
    def of(cls, schedule: Schedule) -> "Plan":
        return cls(schedule.order, tuple(number - 1 for number in schedule.period_numbers))

    def on(self, instance: Instance) -> Schedule:
        """The checked schedule, with figures from `instance`."""
        return Schedule.from_order(instance, self.order, [period + 1 for period in self.periods])


class PlacedJob(NamedTuple):
    """A job of a plan, with the load of its period and the time at which it ends."""

    job: int
    period: int
    load: int
    end: int


@dataclass(frozen=True)
class Ticks:
    """Times and weights divided by their greatest common units.

    The same instance in any unit gives the same numbers. `capacity` is the most jobs that can share
    a period, whether the tool's limit or their lengths decide that.
    """

    lengths: tuple[int, ...]
    due_dates: tuple[int, ...]
    earliness_weights: tuple[int, ...]
    tardiness_weights: tuple[int, ...]
    timeline: Timeline
    capacity: int
    time_unit: Fraction
    cost_unit: Fraction
    rules: frozenset[str]

    @classmethod
    def of(cls, instance: Instance) -> "Ticks":
        whole = instance.whole
        lengths, dues, alphas, betas = zip(*whole.jobs, strict=True)
        tick = math.gcd(whole.period_length, whole.cycle, *lengths, *dues)
        weight = math.gcd(*alphas, *betas) or 1
        fitting = sum(load <= whole.period_length for load in accumulate(sorted(lengths)))
        return cls(
            lengths=tuple(value // tick for value in lengths),
            due_dates=tuple(value // tick for value in dues),
            earliness_weights=tuple(value // weight for value in alphas),
            tardiness_weights=tuple(value // weight for value in betas),
            timeline=Timeline(whole.period_length // tick, whole.cycle // tick),
            capacity=min(fitting, instance.max_jobs_per_period or fitting),
            time_unit=Fraction(tick, whole.time_scale),
            cost_unit=Fraction(tick * weight, whole.time_scale * whole.weight_scale),
            rules=frozenset(added_rules(instance)),
        )

    @property
    def jobs(self) -> int:
        return len(self.lengths)

    @property
    def job_fields(self) -> tuple[tuple[int, ...], ...]:
        """All that is known of the jobs, as one tuple for each field."""
        return self.lengths, self.due_dates, self.earliness_weights, self.tardiness_weights

    def part(self, jobs: Sequence[int], first_period: int) -> "Ticks":
        """The instance of these `jobs` alone, with time counted from the start of a period."""
        lengths, dues, *weights = (tuple(field[job] for job in jobs) for field in self.job_fields)
        dues = tuple(due - self.timeline.start(first_period) for due in dues)
        units = self.time_unit, self.cost_unit, self.rules
        return Ticks(
            lengths,
            dues,
            weights[0],
            weights[1],
            self.timeline,
            min(self.capacity, len(jobs)),
            *units,
        )

    def timing(self, plan: Plan) -> list[PlacedJob]:
        """When each job of `plan` ends, in running order."""
        placed, load = list[PlacedJob](), 0
        for job, period in zip(plan.order, plan.periods, strict=True):
            load = self.lengths[job] + (load if placed and placed[-1].period == period else 0)
            placed.append(PlacedJob(job, period, load, self.timeline.time_at(period, load)))
        return placed

    @cached_property
    def least_loads(self) -> tuple[int, ...]:
        """The work in the shortest 0, 1, 2, ... jobs; the last entry is all the work."""
        return tuple(accumulate(sorted(self.lengths), initial=0))

    @cached_property
    def load_step(self) -> int:
        """Every load is a multiple of this."""
        return math.gcd(*self.lengths)

    @property
    def typical_column(self) -> int:
        """About how many jobs a full period holds."""
        return min(self.capacity, self.timeline.longest * self.jobs // self.least_loads[-1])

    @property
    def has_long_columns(self) -> bool:
        """Whether a full period tends to hold more than a dozen jobs."""
        return self.typical_column > 12

    @property
    def horizon(self) -> int:
        """No point of the front ends later than this."""
        return self.timeline.end(self.periods - 1)

    @property
    def full_periods(self) -> int:
        """The plain horizon: every period up to the last due date's, and one more for each job."""
        return max(0, *self.due_dates) // self.timeline.spacing + 1 + self.jobs

    @property
    def paper_periods(self) -> int:
        """The paper's horizon, which can cut points off the front."""
        return max(self.jobs, max(self.due_dates) // self.timeline.spacing + 1)

    @cached_property
    def periods(self) -> int:
        """Enough periods for the whole front, and never more than `full_periods`.

        Past the last due date at which earliness costs anything, no job loses by moving earlier.
        So there a period's first job can join the period before whenever it fits, and each period
        but the last is left too full for its successor's first job: by count or by load.
        """
        pairs = zip(self.due_dates, self.earliness_weights, strict=True)
        waiting = -(-max([0, *(due for due, alpha in pairs if alpha > 0)]) // self.timeline.spacing)
        work, length = sum(self.lengths), self.timeline.longest
        by_count = (self.jobs - 1) // self.capacity
        by_load = 0
        if work > length:
            by_load = min(work // (length - max(self.lengths) + 1), 2 * (work // length) + 1)
        return waiting + min(self.jobs, by_count + by_load + 1)

    @cached_property
    def magnitude(self) -> int:
        """No time, weight or cost within `periods` is larger than this, either way from zero."""
        end = self.periods * self.timeline.spacing
        rows = zip(self.due_dates, self.earliness_weights, self.tardiness_weights, strict=True)
        return max(
            end + max(map(abs, self.due_dates)),
            sum(max(abs(alpha), beta) * (end + abs(due)) for due, alpha, beta in rows),
        )

    def next_end(self, time: int) -> int:
        """The first time from `time` on at which a job could end."""
        period, before = divmod(time - 1, self.timeline.spacing)
        load = max(self.usable(before) + self.load_step, self.least_loads[1])
        if load > self.timeline.longest:
            period, load = period + 1, self.least_loads[1]
        return period * self.timeline.spacing + load

    def usable(self, room: int) -> int:
        """No load that fits in `room` is larger than this."""
        return room - room % self.load_step

    def time_floor(self, time: Number) -> int:
        """The last tick at or before a time in the user's units."""
        return exact(time) // self.time_unit

    def latest_end(self, max_makespan: Number | None = None) -> int:
        """The largest makespan worth looking at, refused if it spans too many periods."""
        end = self.horizon
        if max_makespan is not None:
            end = min(end, self.time_floor(max_makespan))
        if self.timeline.periods_before(end) > MAX_PERIODS:
            raise InputError(
                f"the due dates span {self.timeline.periods_before(end):,} periods and the limit is "
                f"{MAX_PERIODS:,}: check that they have the unit of the period length, "
                "or set --max-makespan"
            )
        return end
