"""Column generation: the master proposes duals within a trust region, and pricing answers."""

import math

import numpy as np

from jitpm_milp.exact.pattern.columns import Columns
from jitpm_milp.exact.pattern.frame import Frame
from jitpm_milp.exact.pattern.master import Master
from jitpm_milp.exact.pattern.pricing import NO_LIMIT, Pricer
from jitpm_milp.exact.pattern.relaxation import Relaxation, best_known, reduced_costs
from metaheur.jit import Floats, Ints

FIRST_WIDTH = 24
MOST_WIDTH = 20_000
KEEP = 16
PRECISION = 0.03
MOST_ROUNDS = 400


class Generation:
    """Raises the bound of one frame. `best` is valid at all times, also after `Stopped`.

    Attributes
    ----------
    best
        The highest bound so far.
    columns, shares
        All columns so far, and how much the last LP used each of the first `len(shares)`.
    """

    def __init__(self, pricer: Pricer, frame: Frame, duals: Ints, columns: Columns) -> None:
        self._pricer, self._frame, self._width = pricer, frame, FIRST_WIDTH
        self.columns = frame.fitting(columns)
        self.shares: Floats = np.zeros(0)
        self.best = Relaxation(duals, duals[:0], -math.inf)
        _, self._start = self._price(duals)

    def run(self, radius: float) -> None:
        """Go on until the frame is closed, or more could not gain `PRECISION` of the gap."""
        pricer, scale = self._pricer, self._pricer.scale
        master, entered = Master(self._frame, self.best.duals, max(scale, radius / 100)), 0
        centre = self._start
        for _ in range(MOST_ROUNDS):
            if self._gap(self.best) <= 0 or radius > pricer.largest_dual:
                return
            master.add(self.columns.take(np.arange(entered, self.columns.size)))
            entered = self.columns.size
            if (proposal := master.solve(centre.duals, radius, pricer.stop)) is None:
                return
            self.shares = proposal.shares
            hoped, found = self._price(pricer.as_duals(proposal.duals), rough=proposal.boxed)
            gain, promised = found.value - centre.value, hoped.value - centre.value
            centre = found if gain > 0 else centre
            enough = max(scale / 20, PRECISION * min(self._gap(centre), 100 * radius))
            is_flat = not proposal.boxed and hoped.value - centre.value <= enough
            if (is_flat or self._gap(centre) <= 0) and self._gap(self.best) > 0:
                # The columns at hand have no more to say; the question is what pricing can prove.
                if centre.value - self.best.value <= enough or self._width >= MOST_WIDTH:
                    return
                self._width *= 4
                _, centre = self._price(centre.duals)
            elif proposal.boxed and (gain >= promised / 2 or promised <= enough):
                radius *= 2
            elif gain < -promised:
                radius = max(scale, radius * 0.7)

    def promising(self, count: int) -> Columns:
        """The columns that come nearest to the best of their periods."""
        columns = self.columns
        if columns.size <= count:
            return columns
        excesses = reduced_costs(self._frame, columns, self.best.duals)
        excesses -= self.best.lows[columns.periods]
        return columns.take(np.argpartition(excesses, count)[:count])

    def _gap(self, relaxation: Relaxation) -> float:
        return relaxation.allowance(self._frame, self._pricer.scale)

    def _price(self, duals: Ints, rough: bool = False) -> tuple[Relaxation, Relaxation]:
        """Take the bound and the new columns at `duals`.

        Gives what the bound would be if there were no columns but ours, before and after.
        """
        known = best_known(self._frame, self.columns, duals)
        priced = self._pricer.columns(self._frame.slots, duals, known, self._width, KEEP, rough)
        if (bound := Relaxation.of(duals, priced.lows)).value > self.best.value:
            self.best = bound
        fresh = priced.columns.take(priced.columns.loads > 0)
        self.columns = Columns.joined([self.columns, fresh])
        found = np.minimum(known, best_known(self._frame, fresh, duals))
        if (found >= NO_LIMIT).any() and self._gap(self.best) > 0 and self._width < MOST_WIDTH:
            # A master without a column for some period would be no guide.
            self._width *= 4
            return self._price(duals)
        before, after = (np.where(lows < NO_LIMIT, lows, priced.lows) for lows in (known, found))
        return Relaxation.of(duals, before), Relaxation.of(duals, after)
