"""Sets up annealing runs on the schedule in hand, for its cost or for its packing alone."""

import math
from typing import Any, NamedTuple

import numpy as np

from metaheur.anneal.archive import Archive, new_archive
from metaheur.anneal.cooling import MOVES, Course, cool
from metaheur.anneal.layout import BIN, NONE, SEAT, TALLY, Layout
from metaheur.anneal.moves import Scratch
from metaheur.anneal.offers import new_offers
from metaheur.anneal.starts import jobs_a_period
from metaheur.anneal.workshop import Workshop
from metaheur.jit import Ints
from metaheur.shop import Indices, Records

_MOVES_A_STAGE, _FEWEST_STAGES, _MOST_STAGES = 2, 8, 400
_RATE, _FASTEST_RATE = 0.14, 0.6
_TOLL, _SHARE, _FOCUS = 0.11, 0.09, 25


class Run(NamedTuple):
    """One annealing run, in terms that suit any instance.

    Attributes
    ----------
    cap
        The makespan to meet.
    moves
        For each job that it may move.
    hot
        The first temperature, over what a job pays for being a period off.
    cold, stiffness
        The last temperature and the first stiffness, over what a job pays for being a job off.
    low, high
        It keeps to these periods and those between.
    """

    cap: int
    moves: float
    hot: float = 2.0
    cold: float = 0.25
    stiffness: float = 0.25
    low: int = 0
    high: int = 2**31


class Furnace:
    """Anneals the workshop's schedule in hand."""

    def __init__(self, work: Workshop) -> None:
        self._work, jobs = work, work.shop.jobs
        self._seats, self._free_seats = np.zeros((2, len(jobs)), SEAT)
        for name in ("length", "due", "early", "late"):
            self._seats[name] = jobs[name]
        self._free_seats["length"] = jobs["length"]
        here, there = np.zeros((2, work.shop.capacity + 3), np.int32)
        self._scratch = Scratch(here, there, new_offers())
        self._length = float(jobs["length"].mean())
        self._weight = float(np.abs(jobs["early"]).mean() + jobs["late"].mean()) / 2 or 1.0
        # A move takes time in proportion to the jobs in a period.
        self._price = 1 + int(jobs_a_period(work.shop) / 16)

    def anneal(self, run: Run) -> None:
        """Lower the cost under the cap, feeding the archive on the way."""
        scale = self._weight * self._length
        layout, window = self._lay_out(self._seats, run)
        layout.bins["stiffness"], layout.bins["toll"] = run.stiffness * scale, _TOLL * self._length
        cold = run.cold * scale
        hot = max(cold, run.hot * self._weight * self._work.shop.cycle)
        course = Course(
            **window,
            hot=hot,
            cold=cold,
            scale=scale,
            softest=1 / self._length,
            rate=min(_FASTEST_RATE, _RATE * math.sqrt(_MOST_STAGES / window["stages"])),
            share=_SHARE,
            focus=_FOCUS,
        )
        self._cool(layout, course, self._work.archive)

    def pack(self, cap: int, moves: float) -> bool:
        """Try to meet the cap at any cost. True if the archive gained a shorter schedule."""
        layout, window = self._lay_out(self._free_seats, Run(cap, moves))
        heat = max(1.0, self._length / 25)
        layout.bins["stiffness"], layout.bins["toll"] = 12, self._length / 20
        course = Course(
            **window,
            hot=heat,
            cold=heat,
            scale=0.0,
            softest=1 / heat,
            rate=0.1,
            share=0.03,
            focus=30,
        )
        shortest = new_archive(len(self._seats), 2)
        self._cool(layout, course, shortest)
        makespan, _, slot = shortest.points[0]
        if not shortest.size[0] or makespan >= self._work.makespans[0]:
            return False
        self._work.enter(shortest.orders[slot], shortest.periods[slot])
        return True

    def _cool(self, layout: Layout, course: Course, archive: Archive) -> None:
        work, crowded = self._work, np.empty(len(layout.bins) + 1, np.int32)
        schedule = work.pair.orders, work.pair.periods
        cool(
            layout, self._scratch, course, *schedule, crowded, archive, work.budget.meter, work.dice
        )

    def _lay_out(self, seats: Records, run: Run) -> tuple[Layout, dict[str, Any]]:
        """Empty bins up to the cap, and the part of a `Course` that says where and how long."""
        work, shop = self._work, self._work.shop
        homes = (shop.jobs["due"] - 1) // shop.cycle
        periods = _periods_worth_trying(-(-run.cap // shop.cycle), work.periods, homes)
        bins = np.zeros(len(periods), BIN)
        bins["period"], bins["start"], bins["first"] = periods, periods * shop.cycle, NONE
        bins["room"] = np.minimum(shop.period_length, run.cap - bins["start"])
        seats["home"] = periods[:-1].searchsorted(homes)
        seats["bin"][work.order] = periods.searchsorted(work.periods)
        tally = np.array([(0, 0, 0, shop.capacity, shop.period_length)], TALLY)
        low, high = periods[:-1].searchsorted([run.low, run.high]).tolist()
        first, stop = work.periods.searchsorted([run.low, run.high + 1]).tolist()
        stages = min(_MOST_STAGES, max(_FEWEST_STAGES, int(run.moves / _MOVES_A_STAGE)))
        strides = max(1, round(run.moves * (stop - first) / MOVES / self._price))
        stages = max(_FEWEST_STAGES, min(stages, strides))
        window = {"first": first, "stop": stop, "low": low, "high": high, "stages": stages}
        pace = {"strides": max(1, round(strides / stages)), "price": self._price}
        return Layout(seats, bins, tally), window | pace


def _periods_worth_trying(count: int, used: Indices, homes: Ints) -> Ints:
    """All of them; or if most must stay empty, those near a job or a due date, and the last."""
    if count <= 6 * len(used) + 16:
        return np.arange(count)
    near = np.concatenate((used, homes, [0]))[:, None] + np.arange(-2, 3)
    return np.union1d(np.clip(near, 0, count - 1), np.arange(count - len(used), count))
