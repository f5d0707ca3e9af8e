"""The Lagrangian bound: with a price on each job, every period chooses its column alone."""

import math
from typing import NamedTuple

import numpy as np

from jitpm_milp.exact.pattern.columns import Columns
from jitpm_milp.exact.pattern.frame import Frame
from jitpm_milp.exact.pattern.pricing import NO_LIMIT, Pricer
from jitpm_milp.exact.staircase import Level
from metaheur.jit import Ints


class Relaxation(NamedTuple):
    """Duals, and for each period a bound on the reduced costs of its columns.

    `value` bounds the scaled cost plus surcharge of every schedule, whatever the duals are.
    """

    duals: Ints
    lows: Ints
    value: Level

    @classmethod
    def of(cls, duals: Ints, lows: Ints) -> "Relaxation":
        if lows.max() >= NO_LIMIT:
            return cls(duals, lows, math.inf)
        return cls(duals, lows, sum(duals.tolist()) + sum(lows.tolist()))

    def allowance(self, frame: Frame, scale: int) -> Level:
        """Pruning rule: the excesses of a schedule under the ceiling add up to less than this.

        Costs are whole, so such a schedule is cheaper by at least one.
        """
        return (frame.ceiling - 1) * scale - self.value + 1

    def reframed(self, frame: Frame, pricer: Pricer) -> "Relaxation":
        """The same duals for a part of the range, or under lower ceilings: the last period anew."""
        last = frame.slots._replace(rows=frame.slots.rows[-1:])
        low = pricer.columns(last, self.duals, np.array([NO_LIMIT]), 200, 1).lows
        return Relaxation.of(self.duals, np.concatenate([self.lows[:-1], low]))


def reduced_costs(frame: Frame, columns: Columns, duals: Ints) -> Ints:
    return frame.charged(columns) - columns.total(duals)


def best_known(frame: Frame, columns: Columns, duals: Ints) -> Ints:
    """For each period, the least reduced cost among `columns` and, if allowed, the empty one."""
    lows = np.where(frame.may_be_empty, 0, NO_LIMIT)
    np.minimum.at(lows, columns.periods, reduced_costs(frame, columns, duals))
    return lows


def unscaled(value: Level, scale: int) -> Level:
    """The least whole cost that a scaled bound allows."""
    return value if isinstance(value, float) else -(-value // scale)
