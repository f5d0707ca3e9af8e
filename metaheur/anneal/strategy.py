"""Decides what to try next. It never looks at the budget's limits, so a run can stop anywhere."""

import math
from collections.abc import Iterator, Sequence

import numpy as np
from numpy.random import Generator

from metaheur.anneal.cooling import MOVES
from metaheur.anneal.starts import first_orders, least_makespan_bound, paced_fit
from metaheur.anneal.workshop import K, Run, Workshop
from metaheur.budget import Budget, spend
from metaheur.shop import Indices, Shop, horizon


def most_points(jobs: int) -> int:
    return min(5_000, max(10, 500_000 // jobs))


def usual_evaluations(jobs: int) -> int:
    """The budget where none is given: a fraction of a second for ten jobs, and ten at most."""
    return min(400_000, 1_000 + 60 * jobs * jobs)


def anneal(
    shop: Shop, budget: Budget, rng: Generator, start: Sequence[tuple[Indices, Indices]] = ()
) -> Iterator[Workshop]:
    return Strategy(Workshop(shop, budget, rng, most_points(len(shop.jobs)))).steps(start)


class Strategy:
    def __init__(self, work: Workshop) -> None:
        self.work, self.shop, self.rng, self.budget = work, work.shop, work.rng, work.budget
        self.jobs = len(self.shop.jobs)
        self.bound = least_makespan_bound(self.shop)
        self.spent = dict.fromkeys(["pack", "deep", "quick", "window", "sequence", "recut"], 0)
        self.misses = 0

    def steps(self, start):
        self._begin(start)
        yield self.work
        while not self.budget.exhausted and (shares := self._shares()):
            name = min(shares, key=lambda name: self.spent[name] / shares[name])
            before = self.budget.done
            if spend(self.budget.meter, 2):
                getattr(self, name)()
            self.spent[name] += self.budget.done - before
            yield self.work

    def _begin(self, start):
        work, shop = self.work, self.shop
        for order, periods in start:
            work.enter(order, periods)
        for number, order in enumerate(first_orders(shop)):
            if not spend(self.budget.meter, 1):
                return
            work.enter(order, paced_fit(shop, order, 0))
            if number == 0:
                work.enter(order, paced_fit(shop, order, 1))
            if (
                horizon(shop) > 1
                and not work.recut(self._past(int(work.points[-1, 0])))
                and number == 0
            ):
                for pace in np.linspace(0.5, 0.95, 8):
                    work.enter(order, paced_fit(shop, order, pace))

    def _past(self, makespan: int) -> int:
        return makespan + makespan // 16 + 3 * self.shop.cycle

    def _shares(self):
        shop, points = self.shop, self.work.points
        shares = {}
        if self.bound > shop.latest_end:
            return shares
        if points[0, 0] > self.bound:
            shares["pack"] = K["pack"] / (1 + self.misses / 4)
        if points[0, 0] > shop.latest_end or (points[0, 1] == 0 and shop.jobs["early"].min() >= 0):
            return shares
        crowd = self.jobs / (self.bound // shop.cycle + 1)
        if crowd > 8 or horizon(shop) == 1:
            shares["sequence"] = (crowd / 25) ** 2
        if horizon(shop) > 1:
            shares |= {"deep": K["deep"], "quick": K["quick"]}
            if self.jobs > 1.5 * K["wjobs"]:
                shares["window"] = K["window"]
        return shares

    def _between(self, low, high):
        return low * (high / low) ** self.rng.random()

    def _row_by(self, cap):
        return max(0, int(np.searchsorted(self.work.points[:, 0], cap, side="right")) - 1)

    def _aim(self):
        """A cap, and the row to start from."""
        points, draw, cycle = self.work.points, self.rng.random(), self.shop.cycle
        least, most = int(points[0, 0]), int(points[self._row_by(self.shop.latest_end), 0])
        if draw < K["endl"]:
            cap = most + int(self.rng.integers(3 * cycle))
        elif draw < K["endl"] + K["ends"]:
            cap = (
                least
                - 1
                + int(self._between(1, 2 + (most - least) / 4))
                - int(self.rng.random() < 0.2)
            )
        elif self.rng.random() < 0.5:
            cap = int(self.rng.integers(least, most + 1))
        else:
            cap = int(points[self.rng.integers(len(points)), 0]) - int(self.rng.random() < 0.7)
        cap = min(max(cap, self.bound), self.shop.latest_end)
        row = self._row_by(cap)
        if row + 1 < len(points) and self.rng.random() < 0.6:
            if (points[row + 1, 0] - 1) // cycle == (cap - 1) // cycle or self.rng.random() < 0.3:
                row += 1
        return cap, row

    def _finish(self, cap):
        if K["spread"]:
            self.work.spread(cap)
        before = self.budget.done
        if self.spent["recut"] <= K["split"] * before:
            self.work.recut(self._past(cap))
            self.spent["recut"] += self.budget.done - before

    def deep(self):
        cap, row = self._aim()
        points = self.work.points
        periods = 2 + (points[-1, 0] - points[0, 0]) / self.shop.cycle
        moves = 60 + self.spent["deep"] * MOVES / self.jobs / (K["div"] * math.sqrt(periods))
        self.work.take(row)
        self.work.anneal(Run(cap, min(moves, 30_000), self._between(K["hotlo"], K["hot"]), K["r0"]))
        self._finish(cap)

    def quick(self):
        cap, row = self._aim()
        self.work.take(row)
        last = (cap - 1) // self.shop.cycle
        place = self.jobs - int(self._between(min(self.jobs, 3 * K["qwin"]), 2 * self.jobs))
        low = int(self.work.periods[place]) if place > 0 and self.work.periods[-1] <= last else 0
        moves = self._between(K["qm"], K["qm"] * K["qmhi"])
        self.work.anneal(
            Run(
                cap, moves, self._between(K["qlo"], K["qhot"]), K["qr"] * self._between(0.3, 3), low
            )
        )
        self._finish(cap)

    def window(self):
        row = self._row_by(self._aim()[0])
        cap = int(self.work.points[row, 0])
        self.work.take(row)
        size = min(self.jobs - 1, int(K["wjobs"] * self._between(0.5, 2)))
        first = int(
            np.clip(self.rng.integers(-size // 2, self.jobs - size // 2), 0, self.jobs - 1 - size)
        )
        low, high = self.work.periods[[first, first + size]].tolist()
        self.work.anneal(Run(cap, K["wm"], self._between(K["hotlo"], K["hot"]), K["r0"], low, high))
        self.work.spread(cap)

    def pack(self):
        least, cycle = int(self.work.points[0, 0]), self.shop.cycle
        cap = least - int(self._between(1, 2 * (least - self.bound))) if self.misses else self.bound
        if self.rng.random() < 0.3:
            cap = (least - 1) // cycle * cycle
        cap = max(self.bound, cap)
        self.work.take(0)
        moves = 100 + self.spent["pack"] * MOVES / self.jobs / 4
        if self.work.pack(cap, min(moves, 20_000)):
            cap = int(self.work.points[0, 0])
            self.work.anneal(Run(cap, 100, 2.0, 1e6))
        else:
            self.misses += 1

    def sequence(self):
        row = self._row_by(self._aim()[0])
        cap = int(self.work.points[row, 0])
        self.work.take(row)
        self.work.resequence(int(self.rng.integers(self.jobs)), 40 if self.jobs < 300 else 2)
        self.work.spread(cap)
