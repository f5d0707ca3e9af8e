"""Chooses the makespans for which the Lagrangian heuristic constructs schedules.

A good schedule does away with the poor points just after it. So the range of makespans is bisected,
first in the intervals with the widest gaps.
"""

import math
from bisect import bisect_left
from itertools import pairwise
from typing import NamedTuple

from jitpm_milp.exact.formulation import Findings
from jitpm_milp.exact.staircase import Staircase
from jitpm_milp.exact.sweep.front_bounds import FrontBounds

_MOST_FAILURES = 2
"""An interval whose ends have failed so often is given up, so that the tasks come to an end."""
_LEAST_GAP = 0.005
"""Under this relative gap, the closing programme finds better schedules than the heuristic."""


class ConstructionTask(NamedTuple):
    """For each pair of a cap and an effort, construct a schedule that ends by the cap."""

    caps: tuple[tuple[int, int], ...]


class ConstructionCaps:
    """The caps tried so far. An interval waits the longer, the more often its ends have failed."""

    def __init__(self, front: FrontBounds, caps_a_task: int) -> None:
        self._front = front
        self._caps_a_task = caps_a_task
        self._tasks = 0
        self._failures: dict[int, float] = {}

    def next_task(self, upper_bounds: Staircase) -> ConstructionTask | None:
        """Caps in the best few intervals; None if no gap is wide enough.

        Two tasks in three rank the intervals by relative gap, and the third by the area of the
        gaps. Failures at an interval's ends lower its rank.
        """
        front, ranked = self._front, []
        if not (points := front.points):
            return None
        self._tasks += 1
        # A cheaper schedule seldom ends much later than the cheapest one known.
        used = front.ticks.slots.open_by(points[-1][0])
        first = points[0][0] - 1
        last = min(front.latest_end, front.ticks.slots.end(used + used // 50))
        caps = sorted({first, last, *(cap for cap in self._failures if first < cap < last)})
        for low, high in pairwise(caps):
            gaps = front.gaps(upper_bounds, low + 1, high)
            gap = front.point_gap(gaps)
            cap = high if high not in self._failures else self._middle(low, high)
            failures = (self._failures.get(low, 0) + self._failures.get(high, 0)) / 2
            if gap > _LEAST_GAP and cap > low and failures < _MOST_FAILURES:
                area = sum(
                    (g.last - g.first + 1) * (g.high - g.low) for g in gaps if g.high < math.inf
                )
                score = (gap if self._tasks % 3 else area) / 2**failures
                ranked.append((score, cap, failures, self._effort(low, high, gap)))
        chosen = sorted(ranked)[-self._caps_a_task :]
        for _, cap, failures, _ in chosen:
            self._failures[cap] = failures + 1
        return (
            ConstructionTask(tuple((cap, effort) for _, cap, _, effort in chosen))
            if chosen
            else None
        )

    def record(self, task: ConstructionTask, found: Findings) -> None:
        """Note which caps gave a point. `found` must not have entered the front yet."""
        front, caps = self._front, sorted(cap for cap, _ in task.caps)
        for makespan, cost in map(front.ticks.objectives, found.plans):
            if cost < front.upper.at(makespan):
                self._failures[caps[bisect_left(caps, makespan)]] = 0

    def _middle(self, low: int, high: int) -> int:
        """A time near the middle at which a job could end and no cap lies; 0 if there is none."""
        slots = self._front.ticks.slots
        middle = (low + high) // 2
        before_break = min(middle, slots.end(slots.open_by(middle) - 1))
        for cap in (before_break, (self._front.ticks.next_end(middle) + high) // 2):
            if low < cap < high:
                return cap
        return 0

    def _effort(self, low: int, high: int, gap: float) -> int:
        """More where the cost falls by less than the gap, since more points would not close it.

        That is only beside a cap that has given a point.
        """
        if 0 not in (self._failures.get(low), self._failures.get(high)):
            return 1
        start, end = self._front.upper.at(low + 1), self._front.upper.at(high)
        fall = (start - end) / max(1, abs(start))
        return 1 if fall > gap / 3 else 3 if fall > gap / 10 else 8
