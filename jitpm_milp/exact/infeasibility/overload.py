"""Intervals that hold more work than working time: the overload check of constraint programming.

Let W(t) be the working time before t. The jobs that are released at a or later and must end by b
need the sum of their processing times out of W(b) - W(a). If that is too much, no schedule exists,
whatever the set-ups and periods. Such an interval exists just if the preemptive schedule that
always runs the earliest deadline misses one, which takes O(n log n) to find out.

Times are on the instance's common denominator.
"""

import heapq
from collections.abc import Collection, Sequence
from fractions import Fraction
from itertools import groupby
from typing import NamedTuple

from jitpm_milp.problem.data.instance import Instance


class Overload(NamedTuple):
    """Jobs that all lie between two moments, and need more working time than there is.

    Attributes
    ----------
    jobs
        Places in `instance.jobs`: the fewest jobs of the interval that overload it.
    others
        How many more jobs lie in the interval.
    start, end
        The interval, in the instance's unit.
    needed, available
        The processing time of `jobs`, and the working time in the interval.
    needed_by_all
        The processing time of `jobs` and the others.
    """

    jobs: tuple[int, ...]
    others: int
    start: Fraction
    end: Fraction
    needed: Fraction
    available: Fraction
    needed_by_all: Fraction


class TimeWindows:
    """The release date and the latest end of each job that has a latest end.

    That is the soonest of its deadline, `max_makespan` and the end of all working time.
    """

    def __init__(self, instance: Instance, max_makespan: Fraction | None) -> None:
        whole = instance.whole
        working = instance.working_time
        self._scale = whole.time_scale
        self._worked = working.worked
        self._lengths = [row[0] for row in whole.jobs]
        self._releases = whole.release_dates
        limits = [] if working.total is None else [working.end_of(working.total)]
        limits += [] if max_makespan is None else [max_makespan * whole.time_scale // 1]
        self._ends = {
            job: min(ends)
            for job, deadline in enumerate(whole.deadlines)
            if (ends := limits if deadline is None else [*limits, deadline])
        }

    def jobs_of(self, overload: Overload) -> Sequence[int]:
        """The jobs of an overload, and if it has `others`, those too."""
        if not overload.others:
            return overload.jobs
        start, end = overload.start * self._scale, overload.end * self._scale
        return [
            at for at, last in self._ends.items() if self._releases[at] >= start and last <= end
        ]

    def first_overload(self, ignored: Collection[int]) -> Overload | None:
        """Among the jobs that are not `ignored`, the overloaded interval that ends first."""
        jobs = sorted(self._ends.keys() - set(ignored), key=self._releases.__getitem__)
        if (end := self._first_missed_end(jobs)) is None:
            return None
        inside: list[int] = []
        load = 0
        due = (job for job in reversed(jobs) if self._ends[job] <= end)
        for start, released in groupby(due, self._releases.__getitem__):
            for job in released:
                inside.append(job)
                load += self._lengths[job]
            if load > self._worked(end) - self._worked(start):
                return self._overload(inside, start, end)
        return None

    def _first_missed_end(self, jobs: list[int]) -> int | None:
        """The first latest end that preemptive earliest-deadline-first misses, in working time."""
        waiting: list[tuple[int, int]] = []
        now = 0
        for job in [*jobs, None]:
            arrival = None if job is None else self._worked(self._releases[job])
            while waiting and (arrival is None or now < arrival):
                end, left = heapq.heappop(waiting)
                if now + left > self._worked(end):
                    return end
                if arrival is not None and now + left > arrival:
                    heapq.heappush(waiting, (end, now + left - arrival))
                now += left
            if job is not None and arrival is not None:
                now = arrival
                heapq.heappush(waiting, (self._ends[job], self._lengths[job]))
        return None

    def _overload(self, inside: list[int], start: int, end: int) -> Overload | None:
        """The fewest of the jobs `inside` the interval that overload it, if they do."""
        available = max(0, self._worked(end) - self._worked(start))
        needed = 0
        longest = sorted(inside, key=lambda job: -self._lengths[job])
        for count, job in enumerate(longest, 1):
            if (needed := needed + self._lengths[job]) > available:
                total = sum(self._lengths[each] for each in inside)
                times = (Fraction(t, self._scale) for t in (start, end, needed, available, total))
                chosen = tuple(sorted(longest[:count]))
                return Overload(chosen, len(inside) - count, *times)
        return None
