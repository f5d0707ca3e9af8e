"""Intervals that hold more work than working time: the overload check of constraint programming.

Let W(t) be the working time before t. The jobs that are released at a or later and must end by b
need the sum of their processing times out of W(b) - W(a). If that is too much, no schedule exists,
whatever the set-ups and periods. Such an interval exists just if the preemptive schedule that
always runs the earliest deadline misses one, which takes O(n log n) to find out.

In a plant, the same holds for a group of machines and the jobs that can use no other, with W summed
over the group and each job at its least time.

Times are on the instance's common denominator.
"""

import heapq
from collections import Counter
from collections.abc import Collection, Sequence
from fractions import Fraction
from functools import cache
from itertools import compress, groupby
from typing import NamedTuple

from jitpm_milp.problem.data.instance import Instance

_MOST_GROUPS = 20
"""Of the sets of machines that jobs can use, the most frequent are tried: each takes a pass."""


class Overload(NamedTuple):
    """Jobs that all lie between two moments, and need more working time than there is.

    Attributes
    ----------
    jobs
        Places in `instance.jobs`: the fewest jobs of the interval that overload it.
    others
        The places of the interval's other jobs.
    machines
        The places in `instance.by_machine` of the group to which all these jobs are bound.
    start, end
        The interval, in the instance's unit.
    needed, available
        The processing time of `jobs`, and the working time in the interval.
    needed_by_all
        The processing time of `jobs` and the others.
    """

    jobs: tuple[int, ...]
    others: tuple[int, ...]
    machines: tuple[int, ...]
    start: Fraction
    end: Fraction
    needed: Fraction
    available: Fraction
    needed_by_all: Fraction


def first_overload(
    instance: Instance, max_makespan: Fraction | None, ignored: Collection[int] = ()
) -> Overload | None:
    """Among the jobs that are not `ignored`, the overloaded interval that ends first.

    In a plant, it is that of the smallest group of machines that has one.
    """
    machines = instance.by_machine
    limits = [] if max_makespan is None else [max_makespan * instance.whole.time_scale // 1]
    each = [_latest_ends(own, limits) for own in machines]
    ends = {}
    usable = {}
    for job in sorted(set().union(*each) - set(ignored)):
        numbers = frozenset(at for at, own in enumerate(machines) if own.eligible[job])
        if all(job in each[number] for number in numbers):
            ends[job] = max(each[number][job] for number in numbers)
            usable[job] = numbers
    groups = {group for group, _ in Counter(usable.values()).most_common(_MOST_GROUPS)}
    groups |= {frozenset([number]) for number in range(len(machines))}
    groups.add(frozenset().union(*usable.values()))
    for group in sorted(groups, key=lambda group: (len(group), sorted(group))):
        bound = {job: end for job, end in ends.items() if usable[job] <= group}
        if bound and (found := _TimeWindows(instance, sorted(group), bound).first_overload()):
            return found
    return None


def _latest_ends(instance: Instance, limits: Sequence[int]) -> dict[int, int]:
    """By job, the soonest of its deadline, the `limits` and the end of one machine's work."""
    working = instance.working_time
    limits = limits if working.total is None else [*limits, working.end_of(working.total)]
    return {
        job: min(ends)
        for job, deadline in compress(enumerate(instance.whole.deadlines), instance.eligible)
        if (ends := limits if deadline is None else [*limits, deadline])
    }


class _TimeWindows:
    """The jobs that have the latest `ends`, on the pooled working time of a `group` of machines."""

    def __init__(self, instance: Instance, group: Sequence[int], ends: dict[int, int]) -> None:
        machines = [instance.by_machine[number] for number in group]
        self._group = tuple(group)
        self._scale = instance.whole.time_scale
        self._worked = cache(lambda time: sum(own.working_time.worked(time) for own in machines))
        self._lengths = [row[0] for row in instance.whole.jobs]
        self._releases = machines[0].whole.release_dates
        self._ends = ends

    def first_overload(self) -> Overload | None:
        """The overloaded interval that ends first."""
        jobs = sorted(self._ends, key=self._releases.__getitem__)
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
                return Overload(chosen, tuple(longest[count:]), self._group, *times)
        return None
