"""The archive, and the one schedule that is being worked on."""

import numpy as np
from numpy.random import Generator

from metaheur.anneal.archive import enter, front_of, new_archive
from metaheur.anneal.blending import new_pair, spread
from metaheur.anneal.recutting import recut
from metaheur.anneal.sequencing import STEP, resequence
from metaheur.breaks import split_bytes, split_table, split_work
from metaheur.budget import Budget, spend
from metaheur.jit import Ints
from metaheur.shop import Front, Indices, Shop

_MOST_SPLIT_WORK = 4 * 10**8
_MOST_SPLIT_BYTES = 200 * 2**20
_SPLIT_WORK_AN_EVALUATION = 25_000
_MOST_SEQUENCED = 150


def most_points(jobs: int) -> int:
    """The size of the archive. It keeps a result within half a million scheduled jobs."""
    return min(5_000, max(10, 500_000 // jobs))


class Workshop:
    """`order` and `periods` hold the schedule in hand, which may have overfull periods."""

    def __init__(self, shop: Shop, budget: Budget, rng: Generator) -> None:
        self.shop, self.budget, self.rng = shop, budget, rng
        self.archive = new_archive(len(shop.jobs), most_points(len(shop.jobs)))
        self.pair = new_pair(len(shop.jobs))
        self.order, self.periods = self.pair.orders[0], self.pair.periods[0]
        self.dice = rng.integers(2**62, size=1)

    @property
    def makespans(self) -> Ints:
        """Those of the archive, rising. Some may be past the latest end."""
        return self.archive.points[: self.archive.size[0], 0]

    def front(self) -> Front:
        return front_of(self.archive, self.shop.latest_end)

    def front_points(self) -> Ints:
        return self.archive.points[: self.row_by(self.shop.latest_end) + 1, :2].copy()

    def row_by(self, makespan: int) -> int:
        """The archive's cheapest schedule that ends by `makespan`; -1 if none does."""
        return int(self.makespans.searchsorted(makespan, side="right")) - 1

    def take(self, row: int) -> int:
        """Take one of the archive's schedules in hand. Returns its makespan."""
        makespan, _, slot = self.archive.points[row].tolist()
        self.order[:], self.periods[:] = self.archive.orders[slot], self.archive.periods[slot]
        return int(makespan)

    def enter(self, order: Indices, periods: Indices) -> None:
        """Take a feasible schedule in hand, and offer it to the archive."""
        self.order[:], self.periods[:] = order, periods
        jobs, ends = self.shop.jobs[self.order], self._ends()
        lateness = ends - jobs["due"]
        cost = (lateness * np.where(lateness > 0, jobs["late"], -jobs["early"])).sum()
        enter(self.archive, int(ends[-1]), int(cost), self.order, self.periods)

    def spread(self, makespan: int) -> None:
        """Recombine the schedule in hand with the archive's around `makespan`."""
        spread(self.shop, self.archive, self.pair, makespan, self.budget.meter)

    def recut(self, makespan: int) -> bool:
        """Split the order in hand, up to a little past `makespan`. False if that is too large."""
        reach = makespan + makespan // 16 + 3 * self.shop.cycle
        shop = self.shop._replace(latest_end=min(reach, self.shop.latest_end))
        work = split_work(shop)
        if work > _MOST_SPLIT_WORK or split_bytes(shop) > _MOST_SPLIT_BYTES:
            return False
        if spend(self.budget.meter, 1 + work // _SPLIT_WORK_AN_EVALUATION):
            recut(shop, self.order, split_table(shop), self.archive, self.budget.meter)
        return True

    def resequence(self, place: int, kicks: int) -> None:
        """Reorder the period around a place in the order; of a very long period, a stretch."""
        period = self.periods[place]
        first, stop = self.periods.searchsorted([period, period + 1]).tolist()
        first = max(first, min(place - _MOST_SEQUENCED // 2, stop - _MOST_SEQUENCED))
        order = self.order[first : min(stop, first + _MOST_SEQUENCED)]
        start = int(self._ends()[first] - self.shop.jobs["length"][order[0]])
        steps = np.zeros(len(order) + 1, STEP)
        resequence(self.shop.jobs, order, start, kicks, steps, self.budget.meter, self.dice)

    def _ends(self) -> Ints:
        lengths = self.shop.jobs["length"][self.order]
        work = np.cumsum(lengths)
        before = (work - lengths)[self.periods.searchsorted(self.periods)]
        ends: Ints = self.periods.astype(np.int64) * self.shop.cycle + work - before
        return ends
