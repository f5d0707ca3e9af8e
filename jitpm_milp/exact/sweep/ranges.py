"""The ranges of makespans that are still open, and the epsilon-constraint problem of each.

In the classic method (Haimes, Lasdon and Wismer 1971), epsilon steps from each point to just under
its makespan. Here what a solve leaves open comes back as a range, which may be split in two.
"""

import math
from bisect import bisect_left
from collections.abc import Iterable
from fractions import Fraction
from typing import NamedTuple

from jitpm_milp.exact.formulation import EpsilonProblem, Findings
from jitpm_milp.exact.staircase import Gap, Staircase, hidden_area
from jitpm_milp.exact.sweep.front_bounds import FrontBounds

_MOST_HINTS = 4
"""The columns of so many nearby schedules start a range's LP. Farther ones share few with it."""
_MOST_ATTEMPTS = 12
"""Doubling ends here, with a slice of some minutes, so that findings still reach the front."""
_LEAST_STAGED_GAP = 0.01
"""Once every gap is under this, whole points are worth more than even bounds."""

_GAP_PER_SHORTFALL = 4
"""A range's gap of 4% counts as much as 1% of the hypervolume in doubt."""


class MakespanRange(NamedTuple):
    """`tied` says that the last solve here gave a sooner schedule at the same cost."""

    since: int
    epsilon: int
    attempt: int = 0
    tied: bool = False


class OpenRanges:
    """The ranges that wait for a worker. `gave_up` is set once the formulation has given one up.

    With `halving`, what comes back is split in two, so that workers can share it and the widest gap
    can go first. Without, it is split only for idle workers, since a split costs one more solve.
    """

    def __init__(self, front: FrontBounds, halving: bool) -> None:
        self._front, self._halving, self.gave_up = front, halving, False
        self._turns_owed = self._shortfall = 0.0
        self.reopen()

    def reopen(self) -> None:
        """Start again from the whole range."""
        self._waiting = [MakespanRange(1, self._front.latest_end)]

    def top_priority(self, upper_bounds: Staircase) -> float:
        """Sort the ranges by the area that they could hide, and return the highest; 0 if none."""
        ranked = []
        for waiting in self._joined(upper_bounds):
            if gaps := self._front.gaps(upper_bounds, waiting.since, waiting.epsilon):
                waiting = waiting._replace(since=gaps[0].first, epsilon=gaps[-1].last)
                ranked.append((self.area(gaps) / 2**waiting.attempt, waiting))
        ranked.sort()
        (right, top), points = self._front.corner, self._front.points
        box = (right - points[0][0]) * (top - points[-1][1]) if points else 0
        # A front's hypervolume is about half of the box around it.
        self._shortfall = (
            min(1, 2 * sum(area for area, _ in ranked) / box) if 0 < box < math.inf else 1
        )
        self._waiting = [waiting for _, waiting in ranked]
        return ranked[-1][0] if ranked else 0.0

    def area(self, gaps: list[Gap]) -> float:
        """About how much hypervolume the gaps could hide; above 0."""
        right, top = self._front.corner
        return 1 + hidden_area(gaps, self._front.upper, max(right, gaps[0].first + 1), top)

    def take(
        self, upper_bounds: Staircase, gap: Fraction, by_stages: bool = False
    ) -> EpsilonProblem:
        """Remove a range and return its problem. `top_priority` must have been called just before.

        The range that could hide the most hypervolume takes turns with the one that holds the
        worst relative gap `g`. With the share `h` of the hypervolume in doubt, the latter gets the
        share `g / (g + _GAP_PER_SHORTFALL * h)` of the turns.

        Going `by_stages`, the other turns go only to ranges with over half of that worst gap.
        """
        if self._halving:
            gaps = self._worst_gaps(self._waiting, upper_bounds)
            shortfall = _GAP_PER_SHORTFALL * self._shortfall
            self._turns_owed += max(gaps) / (max(gaps) + shortfall + 1e-12)
            if self._turns_owed >= 1:
                self._turns_owed -= 1
                self._waiting.append(self._waiting.pop(gaps.index(max(gaps))))
            elif by_stages and max(gaps) >= _LEAST_STAGED_GAP:
                place = max(place for place, own in enumerate(gaps) if 2 * own > max(gaps))
                self._waiting.append(self._waiting.pop(place))
        (since, epsilon, attempt, tied), front = self._waiting.pop(), self._front
        steps = tuple((first, cost) for first, _, cost in upper_bounds.pieces(since, epsilon))
        hints = front.plans([end for end, _ in front.points if end <= epsilon][-_MOST_HINTS:])
        return EpsilonProblem(
            epsilon, front.upper.at(epsilon), tied, since, steps, hints, attempt, gap
        )

    def put_back(
        self,
        problem: EpsilonProblem,
        found: Findings,
        upper_bounds: Staircase,
        tied: bool,
        idle: bool,
        keeps_whole: bool = False,
    ) -> None:
        """Take back what is still open of `problem`, after `found` has entered the front.

        With `keeps_whole`, it is split only for `idle` workers.
        """
        front, epsilon = self._front, problem.epsilon
        if found.notice:
            # Without proofs the sweep can still step from one schedule to the next sooner one.
            self.gave_up = True
            ends = [end for end, _ in front.points if problem.since < end <= epsilon]
            if self._halving and front.ticks.machines and ends and ends[-1] < epsilon:
                # Each machine's horizon is for all the jobs, so the points need far fewer slots.
                epsilon = ends[-1]
            elif self._halving or not found.plans or not ends:
                return
            else:
                epsilon = ends[-1] - 1
        if not (gaps := front.gaps(upper_bounds, problem.since, epsilon)):
            return
        since, epsilon = gaps[0].first, gaps[-1].last
        may_split = idle or (self._halving and not keeps_whole)
        split = self._split_point(gaps, upper_bounds) if may_split else None
        if split is None:
            attempt = min(problem.attempt + self._halving, _MOST_ATTEMPTS)
            self._waiting.append(MakespanRange(since, epsilon, attempt, tied))
        else:
            self._waiting += [
                MakespanRange(since, split - 1),
                MakespanRange(split, epsilon, tied=tied),
            ]

    def _joined(self, upper_bounds: Staircase) -> list[MakespanRange]:
        """The waiting ranges. In a plant, neighbours that share a step of `upper_bounds` are one.

        A plant's master problem holds all schedules up to its epsilon, so it settles a whole step.
        """
        if not (self._halving and self._front.ticks.machines):
            return self._waiting
        joined: list[MakespanRange] = []
        for each in sorted(self._waiting):
            end = joined[-1].epsilon if joined else 0
            is_next = joined and not self._front.gaps(upper_bounds, end + 1, each.since - 1)
            if is_next and upper_bounds.at(end) == upper_bounds.at(each.since):
                each = each._replace(since=joined.pop().since)
            joined.append(each)
        return joined

    def _worst_gaps(self, ranges: Iterable[MakespanRange], upper_bounds: Staircase) -> list[float]:
        """The worst gap that each range's bounds leave to any point, halved for each attempt at it.

        A point's bound is the least of all makespans up to its own, so a range counts for the next
        point even if it holds none.
        """
        points, worst = self._front.points, []
        for each in ranges:
            shares = [
                gap._replace(high=points[following][1]).relative
                for gap in self._front.gaps(upper_bounds, each.since, each.epsilon)
                if (following := bisect_left(points, (gap.first,))) < len(points)
            ]
            worst.append(max(shares, default=0.0) / 2**each.attempt)
        return worst

    def _split_point(self, gaps: list[Gap], upper_bounds: Staircase) -> int | None:
        """Where a slot or a step of the upper bounds begins, near the middle of what is open."""
        since, epsilon = gaps[0].first, gaps[-1].last
        steps = [first for first, _, _ in upper_bounds.pieces(since, epsilon)][1:]
        if not steps:
            return None if self._halving or epsilon - since < 8 else (since + epsilon) // 2
        if self._halving and gaps[0].high == math.inf:
            return steps[0]
        ticks = self._front.ticks
        openings = ticks.slots.openings(since, epsilon)
        if ticks.machines or not (self._halving and openings):
            return steps[len(steps) // 2]
        return openings[len(ticks.slots.openings(since, steps[-1])) // 2]
