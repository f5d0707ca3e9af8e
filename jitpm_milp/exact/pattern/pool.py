"""The master over a fixed pool of columns, where cuts and trial decisions need no pricing.

As everywhere, HiGHS only proposes duals; each bound is then worked out in whole numbers.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from jitpm_milp.exact.pattern.assembly import Enumerated
from jitpm_milp.exact.pattern.columns import Columns
from jitpm_milp.exact.pattern.cuts import Cuts, add_duals, coefficients, limits_of, separate
from jitpm_milp.exact.pattern.frame import Frame
from jitpm_milp.exact.pattern.pricing import NO_LIMIT, Pricer
from jitpm_milp.exact.pattern.relaxation import Relaxation
from jitpm_milp.exact.solvers.simplex import Simplex
from jitpm_milp.exact.staircase import Level
from jitpm_milp.runtime.stopping import Stopped
from metaheur.jit import Floats, Ints

MOST_ROWS = 1_500
"""Jobs and periods; the matrices here are dense."""

_MOST_ROUNDS = 60


class Solved(NamedTuple):
    """A bound on schedules made of the columns `alive`, their excesses, and the LP's shares."""

    relaxation: Relaxation
    alive: Ints
    excesses: Ints
    used: Ints
    shares: Floats

    def within(self, enough: Level) -> "Solved":
        """Pruning rule: without the columns whose excess alone takes the bound above `enough`."""
        kept = self.excesses <= max(-1, min(enough - self.relaxation.value, 2 * NO_LIMIT))
        return self._replace(alive=self.alive[kept], excesses=self.excesses[kept])


class PoolMaster:
    """Columns enter the LP only when they price out. Each row has a dear slack, for safety."""

    def __init__(
        self, pricer: Pricer, frame: Frame, pool: Columns, duals: Ints, cuts: Cuts
    ) -> None:
        self._pricer, self._frame, self.pool, self._origin = pricer, frame, pool, duals
        self._jobs, self._rows = len(duals), len(duals) + frame.periods
        self._charged = frame.charged(pool)
        self.cuts, self._prices = cuts[:, :0], np.zeros(0, np.int64)
        self.first = self._bound(duals, np.arange(pool.size))
        self._costs = self.first.excesses
        typical = max(pricer.scale, float(self._costs.max(initial=0)))
        self._unit, self._penalty = max(pricer.scale, typical / 1000), 4 * typical
        self._lp = Simplex(np.ones(self._rows), np.ones(self._rows))
        self._lp.add_columns(np.full(self._rows, self._penalty / self._unit), np.eye(self._rows))
        self._entered, self._is_open = np.zeros(0, np.int64), np.zeros(0, bool)
        self._add_cuts(cuts)

    def offer(self, chosen: Ints) -> None:
        """Put columns of the pool into the LP."""
        columns = self.pool.take(chosen)
        entries = np.zeros((len(chosen), self._rows + 1 + self.cuts.shape[1]), np.int16)
        entries[np.arange(len(chosen))[:, None], columns.jobs] = 1
        entries[np.arange(len(chosen)), self._jobs + 1 + columns.periods] = 1
        entries[:, self._rows + 1 :] = coefficients(self.cuts, columns, self._jobs)
        self._lp.add_columns(self._costs[chosen] / self._unit, np.delete(entries, self._jobs, 1))
        self._entered = np.append(self._entered, chosen)
        self._is_open = np.append(self._is_open, np.ones(len(chosen), bool))

    def solve(self, alive: Ints, enough: float) -> Solved:
        """The best bound with the columns `alive`, or the first that is above `enough`."""
        best, primal = None, False
        self._open_only(alive)
        for _ in range(_MOST_ROUNDS):
            if not len(alive) or (solution := self._lp.solve(self._pricer.stop, primal)) is None:
                break
            best = self._read(solution.duals, solution.values[self._rows :], alive)
            if best.relaxation.value > enough:
                break
            primal = True
            if len(entering := self._entering(best)):
                self.offer(entering)
            elif solution.values[: self._rows].sum() > 1e-6 and self._penalty < NO_LIMIT / 2**20:
                self._penalty *= 8
                self._lp.set_costs(np.full(self._rows, self._penalty / self._unit))
            else:
                break
        if self._pricer.stop():
            raise Stopped
        if best is None:
            self._prices = np.zeros_like(self._prices)
            best = self._bound(self._origin, alive)
        return best

    def estimate(self, alive: Ints) -> float:
        """Roughly what `solve` would give, as an excess over the first bound; no bound itself."""
        self._open_only(alive)
        return self._lp.glance() * self._unit

    def cut(self, solved: Solved, count: int) -> bool:
        """Swap the cuts that are of no use for some that `solved` violates. False if none is."""
        columns = self.pool.take(solved.used)
        fresh = separate(columns, solved.shares, self._jobs, len(self.cuts), count)
        activity = coefficients(self.cuts, columns, self._jobs).T @ solved.shares
        idle = activity < limits_of(self.cuts) - 1e-4
        self._lp.delete_rows(self._rows + np.flatnonzero(idle))
        self.cuts, self._prices = self.cuts[:, ~idle], self._prices[~idle]
        self._add_cuts(fresh)
        return fresh.size > 0

    def reprice(self, solved: Solved, enough: Level, width: int) -> tuple[Level, Enumerated]:
        """The bound that the duals of `solved` give on all columns, and the columns nearest to it.

        Pruning rule: cuts only add to a reduced cost, so pricing can ignore them and miss nothing.
        """
        duals, pool_lows, value = solved.relaxation
        allowance = int(max(1, min(enough - value + 1, NO_LIMIT // 2)))
        limits = np.minimum(pool_lows + allowance, NO_LIMIT)
        columns, _, floors = self._pricer.columns(self._frame.slots, duals, limits, width, width)
        charged, everyone = self._frame.charged(columns), np.arange(columns.size)
        relaxation, excesses = self._priced(columns, everyone, charged, duals, floors)
        return relaxation.value, Enumerated(
            columns, excesses, int((floors - relaxation.lows).min())
        )

    @property
    def priced_cuts(self) -> Cuts:
        return np.ascontiguousarray(self.cuts[:, self._prices > 0])

    def _add_cuts(self, cuts: Cuts) -> None:
        entries = coefficients(cuts, self.pool.take(self._entered), self._jobs)
        self._lp.add_rows(limits_of(cuts).astype(float), entries.T, self._rows)
        self.cuts = np.concatenate([self.cuts, cuts], axis=1)
        self._prices = np.append(self._prices, np.zeros(cuts.shape[1], np.int64))

    def _open_only(self, alive: Ints) -> None:
        wanted = self._marks(alive)[self._entered]
        changed = np.flatnonzero(wanted != self._is_open)
        self._lp.set_open(self._rows + changed, wanted[changed])
        self._is_open = wanted

    def _marks(self, chosen: Ints) -> NDArray[np.bool_]:
        marks = np.zeros(self.pool.size, bool)
        marks[chosen] = True
        return marks

    def _read(self, duals: Floats, values: Floats, alive: Ints) -> Solved:
        prices = self._pricer.as_duals(np.maximum(0, -duals[self._rows :]) * self._unit)
        self._prices = np.minimum(prices, self._pricer.largest_dual // (len(prices) + 1))
        solved = self._bound(
            self._pricer.as_duals(self._origin + duals[: self._jobs] * self._unit), alive
        )
        used = np.flatnonzero((values > 1e-9) & self._is_open)
        return solved._replace(used=self._entered[used], shares=values[used])

    def _bound(self, duals: Ints, alive: Ints) -> Solved:
        nothing = np.full(self._frame.periods, NO_LIMIT)
        relaxation, excesses = self._priced(self.pool, alive, self._charged[alive], duals, nothing)
        return Solved(relaxation, alive, excesses, alive[:0], np.zeros(0))

    def _priced(
        self, columns: Columns, chosen: Ints, values: Ints, duals: Ints, floors: Ints
    ) -> tuple[Relaxation, Ints]:
        """The bound and the excesses, given the costs `values` and `floors` for all other columns.

        The cuts' prices are not negative, so what they add to a schedule is at most `credit`.
        """
        cuts, prices = self.priced_cuts, self._prices[self._prices > 0]
        add_duals(columns, chosen, duals, cuts, prices, np.empty_like(prices), values)
        lows, periods = floors.copy(), columns.periods[chosen]
        np.minimum.at(lows, periods, values)
        credit = sum(map(math.prod, zip(prices.tolist(), limits_of(cuts).tolist(), strict=True)))
        relaxation = Relaxation.of(duals, lows)
        return relaxation._replace(value=relaxation.value - credit), values - lows[periods]

    def _entering(self, solved: Solved) -> Ints:
        """Columns that beat all of their period's in the LP, the best first."""
        inside, periods = self._marks(self._entered)[solved.alive], self.pool.periods[solved.alive]
        bars = np.full(self._frame.periods, NO_LIMIT)
        np.minimum.at(bars, periods[inside], solved.excesses[inside])
        gains = bars[periods] - solved.excesses
        better = np.flatnonzero(gains > self._unit * 1e-3)
        most = self._jobs + self._frame.periods
        if len(better) > most:
            order = better[np.lexsort((solved.excesses[better], periods[better]))]
            ranks = np.arange(len(order)) - np.searchsorted(periods[order], periods[order])
            better = order[np.argsort(ranks, kind="stable")[:most]]
        return solved.alive[better]
