"""Closes in on the least makespan by bisection, deciding each step by bin completion."""

import contextlib
import math
import time

import numpy as np

from jitpm_milp.exact.formulation import INFEASIBLE_COST, Bound, Findings
from jitpm_milp.exact.makespan.bin_completion import BinCompletion, Remaining
from jitpm_milp.exact.makespan.first_bounds import plan_of_bins
from jitpm_milp.exact.makespan.knapsack import Undecided
from jitpm_milp.problem.data.assumptions import EQUAL_PERIODS, assumes
from jitpm_milp.problem.scaling.ticks import Plan, Ticks
from jitpm_milp.runtime.stopping import Stop, Stopped
from metaheur.jit import Ints


@assumes(EQUAL_PERIODS)
class MakespanBisection:
    """Nothing ends before `low`; a schedule ends at `high`, or else nothing later is wanted."""

    def __init__(self, ticks: Ticks, low: int, high: int, stop: Stop) -> None:
        self._ticks, self._low, self._high, self._stop = ticks, low, high, stop
        lengths, counts = np.unique(ticks.lengths, return_counts=True)
        self._lengths, self._counts = lengths[::-1].copy(), counts[::-1].copy()
        self._plans: list[Plan] = []

    def narrow(self, seconds: float) -> Findings:
        """Quick tries first, then complete searches for about `seconds`."""
        deadline = time.monotonic() + seconds
        with contextlib.suppress(Stopped):
            self._bisect(False, 3 * self._ticks.timeline.periods_before(self._high) + 10, deadline)
            self._bisect(True, math.inf, deadline)
        return Findings(tuple(self._plans[-1:]), (Bound(self._low - 1, INFEASIBLE_COST),))

    def _bisect(self, guided: bool, steps: float, deadline: float) -> None:
        # The bound is usually tight or nearly so: start there, and take ever larger strides.
        first, stride = self._low, 0
        while (first := self._ticks.next_end(first)) < self._high and time.monotonic() < deadline:
            makespan = min(first + stride, (first + self._high) // 2)
            now = time.monotonic()
            share = deadline if self._high - first == 1 else now + (deadline - now) / 2
            with contextlib.suppress(Undecided):
                self._decide(makespan, guided, steps, share)
            if self._high > makespan:
                first, stride = makespan + 1, 4 * stride + 1

    def _decide(self, makespan: int, guided: bool, steps: float, deadline: float) -> None:
        ticks = self._ticks
        before = ticks.timeline.periods_before(makespan) - 1
        room = ticks.usable(ticks.timeline.load_at(before, makespan))
        left = Remaining(self._counts, before, room)
        fillings = BinCompletion(ticks, self._lengths, guided, self._stop).fillings(
            left, steps, deadline
        )
        if fillings is None:
            self._low = makespan + 1
            return
        used = sorted((f for f in fillings if f.any()), key=lambda f: int(f @ self._lengths))
        self._high = ticks.timeline.start(len(used) - 1) + int(used[0] @ self._lengths)
        self._plans.append(plan_of_bins(ticks, self._jobs_of(used)))

    def _jobs_of(self, fillings: list[Ints]) -> list[list[int]]:
        waiting: dict[int, list[int]] = {}
        for job in sorted(range(self._ticks.jobs), key=self._ticks.due_dates.__getitem__):
            waiting.setdefault(self._ticks.lengths[job], []).append(job)
        return [
            [waiting[length].pop() for length in np.repeat(self._lengths, filling).tolist()]
            for filling in fillings
        ]
