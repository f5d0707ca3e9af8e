"""An instance in whole numbers, as solvers and kernels take it."""

import functools
import math
from collections.abc import Sequence
from dataclasses import dataclass, field, fields, replace
from fractions import Fraction
from functools import cached_property
from itertools import accumulate, compress
from typing import Annotated, Any, NamedTuple

from jitpm_milp.problem.answers.schedule import Schedule
from jitpm_milp.problem.calendar.shop_calendar import ShopCalendar
from jitpm_milp.problem.calendar.slots import Slots
from jitpm_milp.problem.calendar.timeline import FOREVER, EqualPeriods, ListedPeriods, Timeline
from jitpm_milp.problem.data.assumptions import (
    BACK_TO_BACK,
    applies,
    require,
)
from jitpm_milp.problem.data.fields import ENDLESS_PERIOD, rule_classes
from jitpm_milp.problem.data.instance import Instance, OnMachine
from jitpm_milp.problem.data.whole import WholeData
from jitpm_milp.problem.errors import InputError
from jitpm_milp.problem.limits import MAX_PERIODS
from jitpm_milp.problem.numbers import Number, exact
from jitpm_milp.problem.scaling.horizon import (
    Demand,
    enough_equal_periods,
    list_scheduling_bound,
    periods_to_horizon,
)

NO_DEADLINE = 2**60

ByJob = Annotated[tuple[int, ...], "one entry for each job"]
"""The type by which `Ticks.job_fields` finds the fields of the jobs."""


class Plan(NamedTuple):
    """A solver's schedule, not checked yet.

    Attributes
    ----------
    order, periods
        The jobs' indices in running order, and the period of each, from 0.
    starts
        The time in ticks at which each starts. If empty, every job starts as early as it can.
    machines
        The machine of each, from 0 and never falling. It is empty unless the instance is a plant.
    """

    order: tuple[int, ...]
    periods: tuple[int, ...]
    starts: tuple[int, ...] = ()
    machines: tuple[int, ...] = ()

    @classmethod
    def of(cls, schedule: Schedule) -> "Plan":
        """The plan of a checked schedule."""
        starts: tuple[int, ...] = ()
        if any(each.wait_step is not None for each in schedule.instance.by_machine):
            tick = _tick(schedule.instance)
            starts = tuple(start // tick for _, _, start, _ in schedule.whole_times())
        periods = tuple(number - 1 for number in schedule.period_numbers)
        return cls(schedule.order, periods, starts, schedule.machine_numbers)

    def on(self, instance: Instance) -> Schedule:
        """The checked schedule, with figures from `instance`."""
        numbers, starts = [period + 1 for period in self.periods], None
        if self.starts:
            tick, scale = _tick(instance), instance.whole.time_scale
            starts = [s * tick if scale == 1 else Fraction(s * tick, scale) for s in self.starts]
        return Schedule.from_order(instance, self.order, numbers, starts, self.machines)


class TickUnits(NamedTuple):
    """Every makespan and every cost of an instance is a multiple of these, in the user's units."""

    time_unit: Fraction
    cost_unit: Fraction

    @classmethod
    def of(cls, instance: Instance) -> "TickUnits":
        """The units alone, which is quick however long the calendar is."""
        whole = instance.whole
        weight = math.gcd(*(value for job in whole.jobs for value in job[2:])) or 1
        time_unit = Fraction(_tick(instance), whole.time_scale)
        return cls(time_unit, time_unit * weight / whole.weight_scale)


class PlacedJob(NamedTuple):
    """A job of a plan, with the load of its period and the time at which it ends.

    `setup_row` is the row of `Ticks.setups` that gives its set-up.
    """

    job: int
    period: int
    load: int
    end: int
    setup_row: int
    machine: int = 0


@dataclass(frozen=True)
class Ticks:
    """Times and weights divided by their greatest common units, the *ticks*.

    The same instance in any unit gives the same numbers.

    A plant has the `Ticks` of each machine in `machines`, with the same jobs, families and units.
    Only those hold its rules. Its own fields are bounds: each job's least length, the greatest
    capacity, no set-ups, and a wait step of 1 if a job may wait anywhere. Its timeline has the
    `slots` as periods, which overlap.

    Attributes
    ----------
    lengths, due_dates, earliness_weights, tardiness_weights, release_dates, deadlines, families
        One entry for each job. A job without a deadline has `NO_DEADLINE`.
    rule_classes
        For each job, a number that two jobs share just if they agree in every field of `Job` beyond
        the paper's. It covers a new field too, so that twins cannot differ in what is not here.
    setup_times, first_setup_times
        By family, as `setup_times[before][after]`. Family 0 has no set-ups.
    initial_row
        The row of `setups` with which the first period starts.
    resets
        [period]: the last period up to this one into which no set-up carries over. It is empty
        if no set-up ever does.
    initial_jobs
        By how much the first period's capacity falls short of `capacity`.
    wait_step, wait_offset
        A job may wait for the offset plus a multiple of the step. Both are 0 if it may not.
    timeline
        The periods. Unless they are the paper's, the list ends at the horizon.
    capacity
        The most jobs that can share a period, whether the tool's limit or their lengths decide it.
    time_unit, cost_unit
        One tick of time and of cost, in the user's units.
    rules
        The names of the fields beyond the paper's model that are in use.
    reaches_horizon
        False if the timeline was cut short at the limit on periods.
    ids
        The jobs' ids, for messages.
    machines
        The machines of a plant. On each, a job that is not eligible is longer than every period.
    """

    lengths: ByJob
    due_dates: ByJob
    earliness_weights: ByJob
    tardiness_weights: ByJob
    release_dates: ByJob
    deadlines: ByJob
    families: ByJob
    rule_classes: ByJob
    setup_times: tuple[tuple[int, ...], ...]
    first_setup_times: tuple[int, ...]
    wait_step: int
    timeline: Timeline
    capacity: int
    time_unit: Fraction
    cost_unit: Fraction
    rules: frozenset[str]
    initial_row: int = -1
    resets: tuple[int, ...] = ()
    initial_jobs: int = 0
    wait_offset: int = 0
    reaches_horizon: bool = True
    ids: tuple[str, ...] = field(default=(), compare=False, repr=False)
    machines: tuple["Ticks", ...] = ()

    @classmethod
    def of(cls, instance: Instance, periods: int = 0) -> "Ticks":
        """The ticks of `instance`, with at least so many `periods` if its calendar has them."""
        whole, tick, rules = instance.whole, _tick(instance), frozenset(instance.rules)
        require(periods_to_horizon, rules, "jitpm")
        lengths, dues, alphas, betas = zip(*whole.jobs, strict=True)
        weight = math.gcd(*alphas, *betas) or 1

        def scaled(values: Any) -> Any:
            return tuple(value and value // tick for value in values)

        ticks = cls(
            scaled(lengths),
            scaled(dues),
            tuple(value // weight for value in alphas),
            tuple(value // weight for value in betas),
            tuple(max(0, date) for date in scaled(whole.release_dates)),
            tuple(
                NO_DEADLINE if d is None else max(0, min(d, NO_DEADLINE))
                for d in scaled(whole.deadlines)
            ),
            whole.families,
            rule_classes(instance),
            tuple(map(scaled, whole.setup_times)),
            scaled(whole.first_setup_times),
            (whole.wait_step or 0) // tick,
            EqualPeriods(whole.period_length // tick, whole.cycle // tick),
            instance.max_jobs_per_period or len(lengths),
            *TickUnits.of(instance),
            rules,
            len(whole.setup_times),
            wait_offset=whole.wait_offset // tick,
            ids=tuple(job.id for job in instance.jobs),
        )
        if instance.machines:
            return ticks._with_machines([cls.of(each, periods) for each in instance.by_machine])
        if not applies(enough_equal_periods, rules):
            closed, maintenance = (list(map(scaled, s)) for s in (whole.closed, whole.maintenance))
            shifts = whole.shifts and list(map(scaled, whole.shifts))
            calendar = ShopCalendar(shifts, closed, maintenance, instance.jobs_may_pause)
            eligible = list(compress(range(ticks.jobs), instance.eligible)) or [0]
            demand = ticks._of_jobs(eligible)._demand(instance)
            listed, is_whole = periods_to_horizon(calendar, demand, periods)
            if not listed:
                raise InputError(
                    "the machine has no working time before 2^62 of the smallest steps"
                )
            timeline = ListedPeriods(listed)
            # A set-up that fits in no period forbids a changeover, however long it is.
            first, *setups = (
                tuple(min(time, timeline.longest + 1) for time in row)
                for row in (ticks.first_setup_times, *ticks.setup_times)
            )
            ticks = replace(ticks, setup_times=tuple(setups), first_setup_times=first)
            pairs = zip(ticks.lengths, instance.eligible, strict=True)
            own = tuple(length if can_run else timeline.longest + 1 for length, can_run in pairs)
            ticks = replace(ticks, lengths=own, timeline=timeline, reaches_horizon=is_whole)
            if instance.setup_families:
                ticks = ticks._with_carry_over(instance, calendar.follow_maintenance(listed))
        fitting = sum(load <= ticks.timeline.longest for load in ticks.least_loads[1:])
        capacity = max(1, min(fitting, ticks.capacity))
        places = max(0, (instance.max_jobs_per_period or FOREVER) - instance.initial_job_count)
        return replace(ticks, capacity=capacity, initial_jobs=max(0, capacity - places))

    @property
    def jobs(self) -> int:
        """The number of jobs."""
        return len(self.lengths)

    @property
    def by_machine(self) -> tuple["Ticks", ...]:
        """The `machines` of a plant, and else these ticks alone."""
        return self.machines or (self,)

    @property
    def job_fields(self) -> dict[str, ByJob]:
        """All that is known of the jobs, by the name of the field."""
        return {each.name: getattr(self, each.name) for each in fields(self) if each.type is ByJob}

    @property
    def paper_fields(self) -> tuple[ByJob, ...]:
        """The jobs' lengths, due dates, earliness weights and tardiness weights."""
        return self.lengths, self.due_dates, self.earliness_weights, self.tardiness_weights

    @cached_property
    def setups(self) -> tuple[tuple[int, ...], ...]:
        """[row][family]: the set-up of a job. A row is the family before it, or `fresh_row`."""
        return *self.setup_times, self.first_setup_times

    @property
    def fresh_row(self) -> int:
        """The last row of `setups`, for a machine that is set up for nothing."""
        return len(self.setup_times)

    @cached_property
    def link_count(self) -> int:
        """The most rows of `setups` that a machine has; 0 if no set-up carries over on any."""
        machines = self.by_machine
        return max(len(each.setups) for each in machines) * any(each.resets for each in machines)

    def setup_row(self, period: int, last_period: int, last_row: int) -> int:
        """The row of `setups` for the next job in `period`, if `last_period` left `last_row`.

        Before the first job, those are period 0 and `initial_row`.
        """
        reset = self.resets[period] if self.resets else period
        return last_row if reset <= last_period else self.fresh_row

    def capacity_of(self, period: int) -> int:
        """The most jobs that `period` holds."""
        return self.capacity - (0 if period else self.initial_jobs)

    @cached_property
    def gains_by_waiting(self) -> bool:
        """Whether jobs may wait, and some job's earliness costs something."""
        return self.wait_step > 0 and max(self.earliness_weights) > 0

    @cached_property
    def has_costs(self) -> bool:
        """False if all weights are 0, so that only the makespan counts."""
        return any(self.earliness_weights) or any(self.tardiness_weights)

    @cached_property
    def is_back_to_back(self) -> bool:
        """Whether any job may use any period, and its jobs run without a gap from its start."""
        return BACK_TO_BACK.allows.issuperset(self.rules)

    @cached_property
    def least_loads(self) -> tuple[int, ...]:
        """The work in the shortest 0, 1, 2, ... jobs; the last entry is all the work."""
        return tuple(accumulate(sorted(self.lengths), initial=0))

    @cached_property
    def load_step(self) -> int:
        """Every job ends at a load that is a multiple of this."""
        return math.gcd(*self.lengths) if self.is_back_to_back else 1

    @property
    def limit_binds(self) -> bool:
        """Whether the limit on jobs can keep one out of a period that has the time for it."""
        is_short = self.capacity < self.jobs
        fits_more = is_short and self.least_loads[self.capacity + 1] <= self.timeline.longest
        return fits_more or self.initial_jobs > 0

    @property
    def typical_column(self) -> int:
        """About how many jobs a full period holds."""
        share = -(-self.jobs // len(self.by_machine))
        return min(self.capacity, share, self.timeline.longest * self.jobs // self.least_loads[-1])

    @cached_property
    def periods(self) -> int:
        """Enough periods for the whole front, and never more than `full_periods`."""
        if self.timeline.count < FOREVER:
            return self.timeline.count
        return enough_equal_periods(self.timeline, self.lengths, self.capacity, self._settled)

    @cached_property
    def slots(self) -> Slots:
        """The slots up to the horizon, or up to the limit on periods."""
        return _slots(self.by_machine)

    @property
    def horizon(self) -> int:
        """No point of the front ends later than this."""
        end = max(each.timeline.end(each.periods - 1) for each in self.by_machine)
        if self.machines and applies(list_scheduling_bound, self.rules) and self._settled == 0:
            # Without a calendar among the rules, a period either has no end or is the paper's.
            shapes = {
                (m.lengths, m.capacity_of(0), ENDLESS_PERIOD in m.rules) for m in self.machines
            }
            if shapes == {(self.lengths, self.jobs, True)}:
                return min(end, list_scheduling_bound(self.lengths, len(self.machines)))
        return end

    @property
    def full_periods(self) -> int:
        """The plain horizon: every period up to the last due date's, and one more for each job."""
        last_due = self.timeline.periods_before(max(0, *self.due_dates) + 1)
        return self.timeline.count if self.timeline.count < FOREVER else last_due + self.jobs

    @property
    def paper_periods(self) -> int:
        """The paper's horizon, which can cut points off the front."""
        last_due = self.timeline.periods_before(max(self.due_dates) + 1)
        return min(self.timeline.count, max(self.jobs, last_due))

    @cached_property
    def magnitude(self) -> int:
        """No time, weight or cost within `periods` is larger than this, either way from zero."""
        end = min(self.timeline.start(self.periods), self.horizon + self.timeline.spacing)
        rows = zip(self.due_dates, self.earliness_weights, self.tardiness_weights, strict=True)
        setups = (max(row) for each in self.by_machine for row in each.setups)
        return max(
            end + max(*map(abs, self.due_dates), *self.release_dates, self.wait_step, *setups),
            sum(max(abs(alpha), beta) * (end + abs(due)) for due, alpha, beta in rows),
            *(each.least_loads[-1] for each in self.by_machine),
        )

    @property
    def costless(self) -> "Ticks":
        """The same jobs and machine without any cost, so that no job has a reason to wait."""
        zeros = (0,) * self.jobs
        free = replace(self, due_dates=zeros, earliness_weights=zeros, tardiness_weights=zeros)
        machines = tuple(each.costless for each in self.machines)
        return replace(free, wait_step=0, wait_offset=0, machines=machines)

    def part(self, jobs: Sequence[int], periods: range) -> "Ticks":
        """The instance of these `jobs` in these `periods` alone, on the same clock.

        Set-ups must not carry over.
        """
        timeline, capacity = self.timeline.part(periods), min(self.capacity, len(jobs))
        return replace(
            self._of_jobs(jobs),
            timeline=timeline,
            capacity=capacity,
            rules=self.rules | {"shifts"},
            initial_row=self.setup_row(periods.start, 0, self.initial_row),
            initial_jobs=max(0, capacity - self.capacity_of(periods.start)),
        )

    def timing(self, plan: Plan) -> list[PlacedJob]:
        """When each job of `plan` ends, in running order. No limit or deadline is checked."""
        placed = list[PlacedJob]()
        machines = plan.machines or (0,) * len(plan.order)
        rows = zip(plan.order, plan.periods, machines, strict=True)
        for place, (job, period, machine) in enumerate(rows):
            if not place or machine != machines[place - 1]:
                own = self.by_machine[machine]
                last_period = load = 0
                row = own.initial_row
            if period != last_period:
                row = own.setup_row(period, last_period, row)
                load = 0
            load += own.setups[row][self.families[job]]
            if earliest := plan.starts[place] if plan.starts else own.release_dates[job]:
                load = max(load, own.timeline.load_at(period, earliest))
            load += own.lengths[job]
            end = own.timeline.time_at(period, load)
            placed.append(PlacedJob(job, period, load, end, row, machine))
            last_period = period
            row = self.families[job]
        return placed

    def objectives(self, plan: Plan) -> tuple[int, int]:
        """The makespan and the cost of `plan`, unchecked."""
        cost = makespan = 0
        for job, _, _, end, _, _ in self.timing(plan):
            makespan = max(makespan, end)
            late = end - self.due_dates[job]
            cost += late * (
                self.tardiness_weights[job] if late > 0 else -self.earliness_weights[job]
            )
        return makespan, cost

    def next_end(self, time: int) -> int:
        """The first time from `time` on at which a job could end; `FOREVER` if there is none."""
        if self.machines:
            return min(each.next_end(time) for each in self.machines)
        timeline, shortest = self.timeline, self.least_loads[1]
        period = max(0, timeline.periods_before(time) - 1)
        load = max(self.usable(timeline.load_at(period, time - 1)) + self.load_step, shortest)
        while period < timeline.count and load > timeline.length(period):
            period, load = period + 1, shortest
        return timeline.time_at(period, load) if period < timeline.count else FOREVER

    def usable(self, room: int) -> int:
        """No load that fits in `room` is larger than this."""
        return room - room % self.load_step

    def time_floor(self, time: Number) -> int:
        """The last tick at or before a time in the user's units."""
        return exact(time) // self.time_unit

    def latest_end(self, max_makespan: Number | None = None) -> int:
        """The largest makespan worth looking at, refused if it spans too many periods."""
        if self.machines:  # each must reach its own horizon, or else the limit
            return min(self.horizon, max(each.latest_end(max_makespan) for each in self.machines))
        wanted = FOREVER if max_makespan is None else self.time_floor(max_makespan)
        periods = self.timeline.periods_before(end := min(self.horizon, wanted))
        if periods > MAX_PERIODS or (wanted > end and not self.reaches_horizon):
            what = f"the due dates span {periods:,} periods"
            if not self.reaches_horizon:
                what = "the dates and the work span too many shifts or periods,"
            remedy = "check that all times have the same unit, or set --max-makespan"
            if self.timeline.periods_before(self._settled) >= min(periods, MAX_PERIODS):
                job = self._settling_times.index(self._settled)
                date = "release" if self.release_dates[job] == self._settled else "due"
                remedy = f"mend the {date} date of job {self.ids[job][:60]!r}, the latest; {remedy}"
            raise InputError(f"{what} and the limit is {MAX_PERIODS:,}: {remedy}")
        return end

    @property
    def _settled(self) -> int:
        """From this time on, no job loses by ending sooner."""
        return max(self._settling_times)

    @property
    def _settling_times(self) -> list[int]:
        """For each job, the time from which it loses nothing by ending sooner."""
        dates = zip(self.release_dates, self.due_dates, self.deadlines, strict=True)
        rows = zip(dates, self.earliness_weights, strict=True)
        return [max(release, min(due, last) if a > 0 else 0) for (release, due, last), a in rows]

    def _of_jobs(self, jobs: Sequence[int]) -> "Ticks":
        own: Any = {name: tuple(row[job] for job in jobs) for name, row in self.job_fields.items()}
        return replace(self, **own)

    def _with_machines(self, machines: list["Ticks"]) -> "Ticks":
        """The ticks of a plant, given those of its machines."""
        zeros = (0,) * (max(self.families) + 1)
        return replace(
            self,
            machines=tuple(machines),
            timeline=_slots(machines).clock,
            capacity=max(each.capacity for each in machines),
            setup_times=(zeros,) * len(zeros),
            first_setup_times=zeros,
            initial_row=len(zeros),
            wait_step=int(any(each.wait_step for each in machines)),
            wait_offset=0,
            reaches_horizon=all(each.reaches_horizon for each in machines),
        )

    def _with_carry_over(self, instance: Instance, follow_maintenance: list[bool]) -> "Ticks":
        """With `initial_row` and `resets`, given which periods follow a maintenance."""
        mode = instance.setups_carry_over
        keeps = [mode == "always" or not follows for follows in follow_maintenance]
        initial = instance.whole.initial_family
        ticks = replace(self, initial_row=initial) if initial is not None and keeps[0] else self
        if mode == "never" or not any(keeps[1:]):
            return replace(ticks, rules=self.rules - {"setups_carry_over"})
        resets = accumulate((0 if kept else period for period, kept in enumerate(keeps)), max)
        return replace(ticks, resets=tuple(resets))

    def _demand(self, instance: Instance) -> Demand:
        longest = [max(column) for column in zip(*self.setups, strict=True)]
        works = [p + longest[family] for p, family in zip(self.lengths, self.families, strict=True)]
        earlier = instance.initial_job_count * ("initial_job_count" in self.rules)
        # Where jobs may pause, only maintenance ends a period.
        is_idle = instance.setups_carry_over == "breaks" and instance.jobs_may_pause
        rows = zip(*self.paper_fields, self.deadlines, strict=True)
        overdue = (
            min(deadline, due - (-alpha * due // beta) if beta else FOREVER)
            for _, due, alpha, beta, deadline in rows
            if alpha > 0 and due > 0
        )
        return Demand(
            jobs=self.jobs,
            is_limited=self.capacity - earlier < self.jobs,
            work=sum(works),
            longest_job=max(works),
            settled=self._settled,
            overdue=max(overdue, default=0),
            last_release=max(self.release_dates),
            last_deadline=FOREVER if NO_DEADLINE in self.deadlines else max(self.deadlines),
            wait_step=self.wait_step * self.gains_by_waiting,
            wait_offset=self.wait_offset,
            has_initial_state=bool(earlier) or instance.whole.initial_family is not None,
            carries_over="setups_carry_over" in self.rules and not is_idle,
        )


def _slots(machines: Sequence[Ticks]) -> Slots:
    return Slots(
        [each.timeline for each in machines],
        [each.capacity for each in machines],
        min(max(each.periods for each in machines), MAX_PERIODS),
        [each.initial_jobs for each in machines],
    )


@functools.lru_cache(maxsize=2)
def _tick(instance: Instance) -> int:
    """The greatest common unit of the times in `instance.whole` at which a job can start or end."""
    if isinstance(instance, OnMachine):
        return _tick(instance.plant)
    return math.gcd(*(_tick_on(each.whole) for each in instance.by_machine))


def _tick_on(whole: WholeData) -> int:
    spans = (*(whole.shifts or ()), *whole.closed, *whole.maintenance)
    lists = [*(job[:2] for job in whole.jobs), *spans, *whole.setup_times, whole.first_setup_times]
    times = (time for each in (*lists, whole.release_dates) for time in each if time)
    return math.gcd(whole.wait_step or 0, whole.wait_offset, *times)
