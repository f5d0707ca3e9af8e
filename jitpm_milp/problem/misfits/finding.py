"""The earliest times of each job by itself, and the jobs that have none within their dates.

A job needs one period that holds it between its release date and its deadline, after the least
load that its set-up can take there. If no period of any of its machines does, the instance has
no schedule.

Times are on the instance's common denominator.
"""

import math
from bisect import bisect_right
from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import NamedTuple

from jitpm_milp.problem.data.assumptions import SEPARATE_MACHINES, applies, assumes
from jitpm_milp.problem.data.instance import Instance
from jitpm_milp.problem.misfits.least_setups import (
    carried_setups,
    carries_over,
    initial_setups,
    least_loads_before,
)


class Room(NamedTuple):
    """A period (from 1) that holds a job, with the job's earliest start and end in it.

    `setup` is the least load of that period before the job.
    """

    period: int
    start: int
    end: int
    setup: int


def misfits(instance: Instance) -> list[int]:
    """The places of the jobs that no period holds within their dates."""
    if not (instance.rules and applies(RoomFinder, instance.rules)):
        return []  # in the paper's model, `Instance` refuses such a job
    known = vars(instance)  # a run asks at several steps, so the answer stays with the instance
    if "_misfits" not in known:
        known["_misfits"] = misfits_among(instance, range(len(instance.jobs)))
    return list(known["_misfits"])


def misfits_among(instance: Instance, jobs: Iterable[int]) -> list[int]:
    """Those of the `jobs`, given by their places, that fit on none of their machines."""
    machines = list(map(RoomFinder, instance.by_machine))
    return [job for job in jobs if not any(rooms.fits(job) for rooms in machines)]


@assumes(SEPARATE_MACHINES)
class RoomFinder:
    """Finds where a job, given by its place, could run at best on one machine."""

    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        whole = self._whole = instance.whole
        self._working = instance.working_time
        spans = (*(whole.shifts or ()), *whole.closed, *whole.maintenance)
        self._cycle = math.lcm(*(every for _, _, every in spans if every))
        self._edges = sorted({t for start, end, every in spans if not every for t in (start, end)})
        limit = instance.max_jobs_per_period
        self.first_is_full = limit is not None and instance.initial_job_count >= limit
        self._carries_over = carries_over(instance)
        self._earliest: dict[tuple[int, ...], Room | None] = {}

    def fits(self, job: int) -> bool:
        """Whether some period holds the job within its dates."""
        room = self.earliest(job) if self._instance.eligible[job] else None
        deadline = self._whole.deadlines[job]
        return room is not None and (deadline is None or room.end <= deadline)

    def earliest(self, job: int) -> Room | None:
        """The first room from the job's release date on, whatever its deadline."""
        whole = self._whole
        key = whole.jobs[job][0], whole.families[job], whole.release_dates[job]
        if key not in self._earliest:
            self._earliest[key] = next(self._rooms(job, with_setup=True), None)
        return self._earliest[key]

    def setup_in_the_way(self, job: int) -> int:
        """The least set-up in any period that would hold the job in time without one; else 0."""
        deadline = self._whole.deadlines[job]
        rooms = self._rooms(job, with_setup=False)
        return min((r.setup for r in rooms if deadline is None or r.end <= deadline), default=0)

    @cached_property
    def longest(self) -> int | float:
        """The most working time in a period, which may be infinite."""
        return max(last - first for _, first, last in self._distinct_periods(0))

    def _rooms(self, job: int, with_setup: bool) -> Iterator[Room]:
        whole = self._whole
        working = self._working
        length = whole.jobs[job][0]
        release = whole.release_dates[job]
        for tried, (number, first, last) in enumerate(self._distinct_periods(release)):
            setup = self._least_loads(number)[whole.families[job]]
            work = max(first + setup * with_setup, working.worked(release))
            if work + length <= last and not (number == 1 and self.first_is_full):
                yield Room(number, working.start_after(work), working.end_of(work + length), setup)
            elif tried and length > self.longest:  # spares many long jobs the whole calendar
                return

    def _distinct_periods(self, since: int) -> Iterator[tuple[int, int, int | float]]:
        """The periods that end after `since`: their number, and the work before and after them.

        Between the edges of the spans that do not repeat, the periods repeat with the cycle. Those
        that repeat a whole one which came before are left out, so there are only so many.
        """
        working = self._working
        while True:
            following = bisect_right(self._edges, since)
            edge = self._edges[following] if following < len(self._edges) else None
            repeats_at = math.inf
            for place, (number, start, end) in enumerate(working.periods_from(since)):
                yield number, working.worked(start), working.worked(end) if end else math.inf
                if place == 1:  # the period before it may have begun before `since`
                    repeats_at = start + self._cycle
                if end is None or (edge is None and start >= repeats_at):
                    return
                if edge is not None and (end >= edge or start >= repeats_at):
                    since = max(end, edge - 1)
                    break
            else:
                return

    def _least_loads(self, number: int) -> list[int]:
        """By family, the least load before a job in this period."""
        if number == 1:
            return self._in_first_period
        if self._carries_over and self._instance.keeps_setup(number - 1, number):
            return self._after_carry_over
        return self._after_fresh_start

    @cached_property
    def _in_first_period(self) -> list[int]:
        initial = initial_setups(self._instance)
        return least_loads_before(self._instance, initial) if initial else self._after_fresh_start

    @cached_property
    def _after_fresh_start(self) -> list[int]:
        return least_loads_before(self._instance, self._whole.first_setup_times)

    @cached_property
    def _after_carry_over(self) -> list[int]:
        initial = initial_setups(self._instance)
        rows = [initial] if initial else []
        if not initial or self._instance.setups_carry_over != "always":
            rows.append(self._whole.first_setup_times)
        return carried_setups(self._instance, rows)
