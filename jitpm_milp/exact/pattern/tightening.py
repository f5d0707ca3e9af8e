"""Raises a node's bound with cuts over a pool of its columns, then tries to close it again."""

import math
from dataclasses import replace

import numpy as np

from jitpm_milp.exact.pattern.assembly import Enumerated, assemble
from jitpm_milp.exact.pattern.case import Case
from jitpm_milp.exact.pattern.columns import Columns
from jitpm_milp.exact.pattern.cuts import Cuts
from jitpm_milp.exact.pattern.dive import FEW_PERIODS, dive
from jitpm_milp.exact.pattern.node import usage_of
from jitpm_milp.exact.pattern.pool import PoolMaster, Solved
from jitpm_milp.exact.pattern.pricing import NO_LIMIT
from jitpm_milp.exact.staircase import Level
from metaheur.jit import Ints

_RENEWAL_WIDTH = 2_000
_MOST_CUT_ROUNDS = 12
_WIDTHS = ((500, -math.inf), (3_000, 0.3), (12_000, 0.7))
"""Each beam, and the share of the gap that the one before it must have covered."""


class Tightening:
    """A schedule that beats the incumbents and is not made of `pool` costs `outside` or more."""

    def __init__(self, case: Case, pool: Columns, outside: Level) -> None:
        self._case = case
        self._solved: Solved
        self._take(pool, outside, case.node.duals, case.node.cuts)
        self._reach = outside - self._solved.relaxation.value

    @property
    def is_complete(self) -> bool:
        return self._outside > self._case.enough

    def run(self) -> bool:
        """True if a better schedule turned up."""
        case = self._case
        self._cut(_MOST_CUT_ROUNDS)
        if not self.is_complete:
            self._renew()
        if self._solved.relaxation.value > case.enough:
            return False
        solved = self._solved = self._solved.within(case.enough)
        found = Enumerated(self._pool.take(solved.alive), solved.excesses, NO_LIMIT)
        case.node = replace(case.node, cuts=self._master.priced_cuts)
        case.usage = usage_of(self._pool.take(solved.used), solved.shares, case.usage.shape)
        if self.is_complete:
            case.confine(found.columns)
        value, covered = solved.relaxation.value, 0.0
        for width, needed in _WIDTHS if value < self._outside else ():
            if not needed <= covered < 1:
                break
            attempt = case.close(value, found, width, self._outside)
            if attempt.advanced:
                return True
            covered = attempt.reach / (
                min(case.enough, self._outside) - min(value, self._outside) + 1
            )
        is_far = case.enough - value > 5 * self._reach
        if is_far and case.frame.periods > FEW_PERIODS:
            return dive(self._master, solved, case.enough, case.frame.periods // 2, self._finish)
        return False

    def promise(self, job: int, period: int) -> float:
        """How much both sides of a branch would raise the bound, by a glance at each LP."""
        pool, alive, master = self._pool, self._solved.alive, self._master
        holds, early = (pool.jobs[alive] == job).any(axis=1), pool.periods[alive] <= period
        now = self._solved.relaxation.value - master.first.relaxation.value
        gap = self._case.enough - self._solved.relaxation.value
        gains = (master.estimate(alive[~(holds & side)]) - now for side in (early, ~early))
        return math.prod(max(1.0, min(gain, gap)) for gain in gains)

    def _take(self, pool: Columns, outside: Level, duals: Ints, cuts: Cuts) -> None:
        self._pool, self._outside = pool, outside
        self._master = PoolMaster(self._case.pricer, self._case.frame, pool, duals, cuts)
        self._solved = self._master.first

    def _renew(self) -> None:
        """Prove what the cuts have gained for all columns, and take the pool that they favour."""
        case, master = self._case, self._master
        value, found = master.reprice(self._solved, case.enough, _RENEWAL_WIDTH)
        case.prove(value)
        case.check()
        if value + found.reach <= self._outside:
            return
        kept = found.excesses <= min(case.enough - value, max(found.reach, self._reach))
        duals = self._solved.relaxation.duals
        self._take(found.columns.take(kept), value + found.reach, duals, master.priced_cuts)
        self._cut(1)

    def _cut(self, rounds: int) -> None:
        """Rounds of cuts, until the last two have gained little of what is left."""
        case, master, jobs = self._case, self._master, self._case.pricer.ticks.jobs
        master.offer(np.argsort(master.first.excesses)[: 4 * jobs])
        values: list[Level] = []
        # Where no proof is in sight, the bound itself is the prize, and small gains count.
        gain = 0.15 if self.is_complete or case.frame.periods <= 2 * FEW_PERIODS else 0.04
        for _ in range(rounds):
            self._solved = master.solve(self._solved.within(case.enough).alive, case.enough)
            values.append(self._solved.relaxation.value)
            case.prove(min(self._outside, values[-1]))
            case.check()
            gap = case.enough - values[-1]
            if gap < 0 or (len(values) > 2 and values[-1] - values[-3] < gain * gap):
                return
            if len(values) == rounds or not master.cut(self._solved, max(8, jobs // 6)):
                return

    def _finish(self, solved: Solved) -> bool:
        case = self._case
        found = Enumerated(self._pool.take(solved.alive), solved.excesses, NO_LIMIT)
        allowance = int(solved.relaxation.allowance(case.frame, case.pricer.scale))
        schedules = assemble(case.pricer, case.frame, found, allowance, 300).schedules
        return case.incumbents.enter(found.columns, schedules)
