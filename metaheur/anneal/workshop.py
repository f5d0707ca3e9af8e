"""The archive, and the operations that feed it."""

import math
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from metaheur.anneal.archive import Archive, claim, front_of, new_archive
from metaheur.anneal.blending import new_pair, spread
from metaheur.anneal.cooling import MOVES, Course, cool
from metaheur.anneal.layout import BIN, NONE, SEAT, Layout, fill, write_out
from metaheur.anneal.moves import MOST_OFFERS, OFFER
from metaheur.anneal.recutting import recut
from metaheur.anneal.sequencing import STEP, resequence
from metaheur.breaks import split_bytes, split_table, split_work
from metaheur.budget import Budget, spend
from metaheur.jit import Ints
from metaheur.shop import Front, Indices, Records, Shop, job_table

K = dict(
    anyw=20,
    home=20,
    reach=5,
    focus=10,
    intra=3,
    whole=3,
    mate=50,
    blur=0.5,
    margin=1.0,
    fin=0.7,
    hblur=0,
    decay=0,
    share=0.15,
    rate=0.25,
    cold=0.1,
    per=5,
    hot=1.5,
    hotlo=0.3,
    r0=0.3,
    qhot=0.5,
    qlo=0.1,
    qr=1.0,
    qm=60,
    qmhi=4,
    deep=1.0,
    quick=1.0,
    window=0.3,
    pack=0.3,
    split=0.15,
    ends=0.2,
    endl=0.1,
    div=3.0,
    bshare=0.15,
    bstiff=3.0,
    bfocus=50,
    brate=0.1,
    qwin=4,
    wjobs=40,
    wm=300,
    spread=1,
)

MOST_SPLIT_WORK = 6 * 10**8
MOST_SPLIT_BYTES = 200 * 2**20
MOST_SEQUENCED = 150


class Run(NamedTuple):
    cap: int
    moves: float
    heat: float
    stiffness: float
    low: int = 0
    high: int = 2**31


class Workshop:
    def __init__(self, shop: Shop, budget: Budget, rng: Generator, most_points: int) -> None:
        self.shop, self.budget, self.rng = shop, budget, rng
        jobs = shop.jobs
        self.archive = new_archive(len(jobs), most_points)
        self.pair = new_pair(len(jobs))
        self.order, self.periods = self.pair.orders[0], self.pair.periods[0]
        self.dice = rng.integers(2**62, size=1)
        self.seats, self.blind_seats = np.zeros((2, len(jobs)), SEAT)
        for name in jobs.dtype.names or ():
            self.seats[name] = jobs[name]
        self.blind_seats["length"] = jobs["length"]
        self.lists = np.zeros((2, shop.capacity + 3), np.int32)
        self.offers = np.zeros(MOST_OFFERS + 1, OFFER)
        self.length = float(jobs["length"].mean())
        self.weight = float((np.abs(jobs["early"]) + jobs["late"]).mean()) / 2 or 1.0
        self.knobs = np.array(list(K.values())[:12], float)

    def front(self) -> Front:
        return front_of(self.archive, self.shop.latest_end)

    def front_points(self) -> Ints:
        return self.points[self.points[:, 0] <= self.shop.latest_end, :2]

    @property
    def points(self) -> Ints:
        return self.archive.points[: self.archive.size[0]]

    def take(self, row: int) -> None:
        slot = self.points[row, 2]
        self.order[:], self.periods[:] = self.archive.orders[slot], self.archive.periods[slot]

    def ends(self) -> Ints:
        jobs = self.shop.jobs["length"][self.order]
        work = np.cumsum(jobs)
        before = (work - jobs)[np.searchsorted(self.periods, self.periods)]
        return self.periods.astype(np.int64) * self.shop.cycle + work - before

    def enter(self, order: Indices, periods: Indices) -> None:
        self.order[:], self.periods[:] = order, periods
        jobs, ends = self.shop.jobs[self.order], self.ends()
        late = ends - jobs["due"]
        cost = int((late * np.where(late > 0, jobs["late"], -jobs["early"])).sum())
        if (slot := claim(self.archive, int(ends[-1]), cost)) >= 0:
            self.archive.orders[slot], self.archive.periods[slot] = order, periods

    def recut(self, latest_end: int) -> bool:
        shop = self.shop._replace(latest_end=min(latest_end, self.shop.latest_end))
        work = split_work(shop)
        if work > MOST_SPLIT_WORK or split_bytes(shop) > MOST_SPLIT_BYTES:
            return False
        if spend(self.budget.meter, 1 + work // 25_000):
            recut(shop, self.order, split_table(shop), self.archive)
        return True

    def spread(self, makespan: int) -> None:
        spread(self.shop, self.archive, self.pair, makespan, self.budget.meter)

    def anneal(self, run: Run) -> None:
        layout, low, high, movable = self._lay_out(self.seats, run)
        if not len(movable):
            return
        scale = self.weight * self.length
        layout.bins["stiffness"] = run.stiffness * scale
        evaluations, stages = _stages(run.moves, len(movable))
        cold = K["cold"] * scale
        hot = max(cold, run.heat * self.weight * self.shop.cycle)
        rate = min(0.6, K["rate"] * math.sqrt(300 / stages))
        course = Course(
            low, high, stages, evaluations, hot, cold, scale, self.length, rate, K["share"], False
        )
        self._cool(layout, course, movable, self.archive, self.knobs)

    def pack(self, cap: int, moves: float) -> bool:
        layout, low, high, movable = self._lay_out(self.blind_seats, Run(cap, moves, 0, 0))
        heat = max(1.0, self.length / 25)
        layout.bins["stiffness"] = K["bstiff"]
        evaluations, stages = _stages(moves, len(movable))
        course = Course(
            low, high, stages, evaluations, heat, heat, 0.0, heat, K["brate"], K["bshare"], True
        )
        shortest = new_archive(len(movable), 2)
        knobs = np.array([70, 0, 5, K["bfocus"], 0, 0, 50, 0, 0, 1e9, 1, 0], float)
        self._cool(layout, course, movable, shortest, knobs)
        makespan, _, slot = shortest.points[0]
        if not shortest.size[0] or makespan >= self.points[0, 0]:
            return False
        self.enter(shortest.orders[slot], shortest.periods[slot])
        return True

    def resequence(self, place: int, kicks: int) -> None:
        period = self.periods[place]
        first, stop = np.searchsorted(self.periods, [period, period + 1])
        first = max(first, min(place - MOST_SEQUENCED // 2, stop - MOST_SEQUENCED))
        order = self.order[first : min(stop, first + MOST_SEQUENCED)]
        start = int(self.ends()[first] - self.shop.jobs["length"][order[0]])
        steps = np.zeros(len(order) + 1, STEP)
        resequence(self.shop.jobs, order, start, kicks, steps, self.budget.meter, self.dice)
        self.enter(self.order, self.periods)

    def _cool(
        self, layout: Layout, course: Course, movable: Indices, archive: Archive, knobs
    ) -> None:
        crowded = np.empty(len(layout.bins) + 1, np.int32)
        cool(
            layout,
            course,
            movable,
            crowded,
            self.offers,
            archive,
            self.budget.meter,
            self.dice,
            knobs,
        )
        write_out(layout, self.order, self.periods)

    def _lay_out(self, seats: Records, run: Run):
        shop = self.shop
        count = -(-run.cap // shop.cycle)
        homes = (shop.jobs["due"] - 1) // shop.cycle
        periods = _periods_worth_trying(count, self.periods, homes)
        bins = np.zeros(len(periods), BIN)
        bins["period"], bins["start"], bins["first"] = periods, periods * shop.cycle, NONE
        bins["room"] = np.minimum(shop.period_length, run.cap - bins["start"])
        seats["home"] = np.searchsorted(periods[:-1], homes)
        layout = Layout(seats, bins, self.lists, shop.capacity, shop.period_length)
        fill(layout, self.order, np.searchsorted(periods, self.periods).astype(np.int32))
        low, high = np.searchsorted(periods[:-1], [run.low, run.high]).tolist()
        movable = np.flatnonzero((seats["bin"] >= low) & (seats["bin"] <= high)).astype(np.int32)
        return layout, low, high, movable


def warm_up() -> None:
    """Compile or load every kernel."""
    shop = Shop(job_table([1, 2], [2, 9], [1, 1], [1, 1]), 3, 4, 2, 11)
    work = Workshop(shop, Budget(), np.random.default_rng(1), 10)
    work.enter(np.arange(2, dtype=np.int32), np.zeros(2, np.int32))
    work.resequence(0, 1)
    work.anneal(Run(11, 1, 1, 1))
    work.spread(11)
    work.recut(11)


def _stages(moves: float, jobs: int) -> tuple[int, int]:
    total = moves * jobs / MOVES
    evaluations = max(1, round(jobs * K["per"] / MOVES), round(total / 400))
    return evaluations, max(8, round(total / evaluations))


def _periods_worth_trying(count: int, used: Indices, homes: Ints) -> Ints:
    if count <= 4 * len(used) + 16:
        return np.arange(count)
    centres = np.concatenate((used, homes, [0, count - 1]))
    return np.unique(np.clip(centres[:, None] + np.arange(-2, 3), 0, count - 1))
