"""Placing jobs one after the other, each as near to a wanted start as the rules allow.

All times are those of `Instance.whole`, and `work` is the working time since time 0.
"""

from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from typing import NamedTuple

from jitpm_milp.problem.answers.schedule import Schedule
from jitpm_milp.problem.data.instance import Instance

_MOST_PERIODS_TRIED = 400
"""A job that fits in none of so many periods in a row, a year of days, is taken to fit nowhere."""

_MOST_STEPS_BACK = 20
"""How many breaks are passed in the search for a wait step that is in working time."""


class Placed(NamedTuple):
    """A job in its place, and the machine after it.

    `jobs` counts those of its period so far, and is 0 where there is no limit. `row` is that of the
    set-up times, or None for a machine without a set-up. `cost` is that of this job alone.
    """

    job: int
    period: int
    work: int
    jobs: int
    row: int | None
    start: int
    end: int
    cost: int


class Placer:
    """Places jobs on one machine, which is an entry of `Instance.by_machine`.

    Attributes
    ----------
    origin
        The machine at time 0.
    limit
        The most jobs in a period; 0 if that can never bind.
    placements
        How many jobs have been placed, as a measure of the work done.
    """

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self._whole = instance.whole
        self._working = instance.working_time
        self._period = cache(self._working.period)
        self._keeps_setup = cache(instance.keeps_setup)
        limit = instance.max_jobs_per_period or 0
        self.limit = limit if limit < len(instance.jobs) + instance.initial_job_count else 0
        row = self._whole.initial_family if instance.keeps_setup(0, 1) else None
        count = instance.initial_job_count if self.limit else 0
        self.origin = Placed(-1, 1, 0, count, row, 0, 0, 0)
        self.placements = 0

    def place(
        self, before: Placed, job: int, wanted: int = 0, has_deadline: bool = True
    ) -> Placed | None:
        """`job` next after `before`; None if it fits nowhere or would miss its deadline.

        It starts in the period of the moment `wanted` if it can, and waits for that moment as far
        as the wait step lets it. Otherwise it starts as soon after as it can.
        """
        if not self.instance.eligible[job]:
            return None
        self.placements += 1
        placed = self._first_place(before, job, wanted)
        deadline = self._whole.deadlines[job] if has_deadline else None
        if placed is not None and (deadline is None or placed.end <= deadline):
            return placed
        return self.place(before, job, 0, has_deadline) if wanted > before.end else None

    def follow(
        self,
        before: Placed,
        jobs: Iterable[int],
        wanted: Mapping[int, int],
        known: Sequence[Placed] = (),
    ) -> tuple[list[Placed], list[int]]:
        """Place `jobs` in turn at their `wanted` starts, and list those that found no place.

        Jobs that would keep one with a fixed start from its place go behind it. `known` is an
        earlier placing of just these jobs, whose rest is taken as soon as the two meet.
        """
        placed = [before]
        failed = []
        waiting = list(jobs)[::-1]
        fixed = self._whole.fixed_starts
        unseen = len(waiting)
        while waiting:
            job = waiting.pop()
            unseen = min(unseen, len(waiting))
            kept = len(placed)
            new = self.place(placed[-1], job, wanted.get(job, 0))
            while new is None and job in fixed and kept > 1 and placed[kept - 1].job not in fixed:
                kept -= 1
                new = self.place(placed[kept - 1], job)
            if new is None:
                failed.append(job)
                continue
            waiting += [each.job for each in reversed(placed[kept:])]
            placed[kept:] = [new]
            if known and len(waiting) == unseen and new == known[-unseen - 1]:
                return [*placed[1:], *known[len(known) - unseen :]], failed
        return placed[1:], failed

    def schedule(self, placed: Sequence[Placed]) -> Schedule:
        """The machine's checked schedule with the jobs in these places."""
        jobs, periods, _, _, _, starts, _, _ = zip(*placed, strict=True) if placed else [()] * 8
        return checked_schedule(self.instance, jobs, periods, starts)

    def _first_place(self, before: Placed, job: int, wanted: int) -> Placed | None:
        whole = self._whole
        working = self._working
        length, due, alpha, beta = whole.jobs[job]
        family = whole.families[job]
        release = whole.release_dates[job]
        released = working.worked(release) if release > before.end else 0
        first = before.period
        if (moment := max(release, wanted)) > before.end:
            work = working.worked(moment)
            if work == working.total:
                return None
            first = max(first, working.period_after(work))
        for number in range(first, first + _MOST_PERIODS_TRIED):
            if (period := self._period(number)) is None:
                return None
            opening, closing = period
            jobs = before.jobs if number == before.period else 0
            setups = whole.first_setup_times
            if before.row is not None and self._keeps_setup(before.period, number):
                setups = whole.setup_times[before.row]
            work = max(max(opening, before.work) + setups[family], released)
            if (self.limit and jobs >= self.limit) or (closing and work + length > closing):
                continue
            start = working.start_after(work)
            if whole.wait_step and wanted > start and job not in whole.fixed_starts:
                latest = wanted if closing is None else working.start_after(closing - length)
                start = self._step_before(min(wanted, latest), start)
                work = working.worked(start)
            work += length
            end = working.end_of(work)
            cost = beta * (end - due) if end > due else alpha * (due - end)
            return Placed(job, number, work, jobs + bool(self.limit), family, start, end, cost)
        return None

    def _step_before(self, moment: int, earliest: int) -> int:
        """The last start up to `moment` that is allowed to a job that can start at `earliest`."""
        working = self._working
        for _ in range(_MOST_STEPS_BACK):
            moment = self._whole.step_until(moment)
            if moment <= earliest:
                break
            if working.is_working(moment):
                return moment
            moment = working.end_of(working.worked(moment)) - 1
        return earliest


def cost_of(placed: Iterable[Placed]) -> int:
    """What the jobs cost in these places."""
    return sum(each.cost for each in placed)


def checked_schedule(
    instance: Instance, order: Iterable[int], periods: Iterable[int], starts: Iterable[int]
) -> Schedule:
    """The schedule with these starts, which are on the instance's common denominator."""
    whole = instance.whole
    given = starts if whole.time_scale == 1 else map(whole.exact_time, starts)
    return Schedule.from_order(instance, order, periods, given if whole.wait_step else None)
