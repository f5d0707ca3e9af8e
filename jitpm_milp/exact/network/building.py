"""Builds the time-indexed network of one machine. All that it knows of the rules is here.

At each position of the grid there is a vertex for each job that can end there, and three junctions
for each family:

ended
    A job of the family has just ended.
ready
    The set-up for the family is just done, after another family or at the start of a period.
waiting
    That set-up was done sooner, and a job may start now: it is a wait step, or the job's release.

The start of a period has an *opening* junction for each row of set-up times that it can take over,
and each position has an *ending*, where a schedule may stop. Junctions let jobs of unlike families
share their arcs. A job that follows one of its own family at once has an arc of its own, so that
adjacent interchange can rule the pair out.

Invariant: for every point of the front that is under the upper bounds, some path takes each job
once and has that makespan and that cost. Every path that takes each job once is a schedule.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from jitpm_milp.exact.network.graph import Arcs, Flags, Graph, Indices
from jitpm_milp.exact.pattern.jobs import INFINITY, job_arrays, least_costs
from jitpm_milp.exact.staircase import Staircase
from jitpm_milp.problem.scaling.ticks import Plan, Ticks
from jitpm_milp.runtime.stopping import Stop, Stopped
from metaheur.cost import earliness_tardiness
from metaheur.jit import Ints


class Grid(NamedTuple):
    """One *position* for each load of each period, from 0 to its length, in the order of time.

    Attributes
    ----------
    periods, loads
        [position]: its period, and the load there.
    ends, starts
        [position]: the time at which a job ends there, and at which one starts there.
    """

    periods: Ints
    loads: Ints
    ends: Ints
    starts: Ints

    @classmethod
    def of(cls, ticks: Ticks, latest_end: int) -> "Grid":
        """The positions up to the time `latest_end`."""
        rooms = ticks.slots.rooms_by(latest_end)
        _, _, firsts, stretch_starts, stretch_loads = ticks.timeline.arrays(len(rooms))
        origins = np.cumsum(rooms + 1) - rooms - 1
        periods = np.repeat(np.arange(len(rooms)), rooms + 1)
        positions = np.arange(len(periods))
        begins = np.repeat(origins, np.diff(firsts)) + stretch_loads[: firsts[-1]]
        stretch = np.searchsorted(begins, positions, "right") - 1
        starts = stretch_starts[stretch] + positions - begins[stretch]
        loads = positions - origins[periods]
        return cls(periods, loads, np.where(loads > 0, np.roll(starts, 1) + 1, starts), starts)

    def plan(self, ticks: Ticks, jobs: Ints, positions: Ints) -> Plan:
        """The schedule in which these `jobs` end at these `positions`."""
        starts = self.starts[positions - np.array(ticks.lengths)[jobs]]
        waits = tuple(starts.tolist()) if ticks.wait_step else ()
        return Plan(tuple(jobs.tolist()), tuple(self.periods[positions].tolist()), waits)


def levels_at(staircase: Staircase, times: Ints) -> Ints:
    """The level of `staircase` at each of `times`, within plus and minus `INFINITY`."""
    pieces = list(staircase.pieces(0, int(times.max(initial=0))))
    levels = np.array([max(-INFINITY, min(level, INFINITY)) for _, _, level in pieces], np.int64)
    return np.asarray(
        levels[np.searchsorted([first for first, _, _ in pieces], times, "right") - 1]
    )


def allowances(ticks: Ticks, latest_end: int) -> Ints:
    """Pruning rule: [job] is the least that all the other jobs cost together."""
    least = least_costs(ticks, job_arrays(ticks, 1), latest_end)
    return np.asarray(least.sum() - least)


def last_useful_end(ticks: Ticks, upper_bounds: Staircase, since: int, epsilon: int) -> int:
    """From `since` to `epsilon`, no schedule under `upper_bounds` has a later makespan."""
    others = allowances(ticks, epsilon).tolist()
    jobs = list(zip(ticks.due_dates, ticks.tardiness_weights, ticks.deadlines, others, strict=True))
    useful = 0
    for first, last, level in upper_bounds.pieces(since, epsilon):
        end = max(
            min(deadline, due + max(0, int(level) - rest) // beta if beta else last)
            for due, beta, deadline, rest in jobs
        )
        useful = min(end, last) if end >= first else useful
    return useful


def job_costs(ticks: Ticks, grid: Grid, upper_bounds: Staircase) -> Ints:
    """[job, position]: its cost if it ends there, or `INFINITY` if that is ruled out.

    `upper_bounds` must not rise with the makespan.
    """
    lengths, dues, alphas, betas = np.array(ticks.paper_fields, np.int64)[:, :, None]
    releases, deadlines = np.array([ticks.release_dates, ticks.deadlines], np.int64)[:, :, None]
    costs = earliness_tardiness(grid.ends - dues, alphas, betas)
    starts = grid.starts[np.maximum(0, np.arange(len(grid.ends)) - lengths)]
    fits = (grid.loads >= lengths) & (starts >= releases) & (grid.ends <= deadlines)
    others = allowances(ticks, int(grid.ends[-1]))[:, None]
    return np.where(fits & (costs + others < levels_at(upper_bounds, grid.ends)), costs, INFINITY)


def swap_wins(kept: Ints, swapped: Ints, first: int, second: int) -> Flags:
    """Pruning rule: two neighbours of one family swap if that saves, or ties and sorts them.

    Nothing else moves. Each swap lowers the cost or the number of inversions, so swaps end.
    """
    return np.asarray(swapped < kept + (second < first))


def build(
    ticks: Ticks, grid: Grid, upper_bounds: Staircase, scale: int, most_arcs: int, stop: Stop
) -> Graph | None:
    """The network of the schedules under `upper_bounds`; None if it has over `most_arcs` arcs."""
    builder = _Builder(ticks, grid, job_costs(ticks, grid, upper_bounds))
    tails, heads = np.empty((2, most_arcs), np.uint32)
    size = 0
    for some_tails, some_heads in builder.arcs():
        if stop():
            raise Stopped
        if size + len(some_tails) > most_arcs:
            return None
        tails[size : size + len(some_tails)] = some_tails
        heads[size : size + len(some_tails)] = some_heads
        size += len(some_tails)
    kinds, positions, costs = builder.vertices()
    incoming = Arcs.of(len(kinds), heads[:size], tails[:size])
    del tails, heads  # they are as large as the graph
    if stop():
        raise Stopped
    return Graph(kinds, positions, costs * scale, incoming).within(np.ones(size, bool))


class _Builder:
    """Numbers the vertices by position and then by kind, between a first and a last one."""

    def __init__(self, ticks: Ticks, grid: Grid, costs: Ints) -> None:
        self._ticks = ticks
        self._grid = grid
        self._costs = costs
        self._can_end = costs < INFINITY
        self._members: dict[int, list[int]] = {}
        for job, family in enumerate(ticks.families):
            self._members.setdefault(family, []).append(job)
        rows = len(ticks.setups)
        self._ended = ticks.jobs
        self._opening = self._ended + rows
        self._ready = self._opening + rows
        self._waiting = self._ready + rows
        self._ending = self._waiting + rows
        self._stride = self._ending + 1
        self._positions = np.arange(len(grid.ends))
        self._origins = np.flatnonzero(grid.loads == 0)
        # [position]: the last position of its period, and whether it is a wait step.
        self._closings = np.append(self._origins[1:], len(grid.ends))[grid.periods] - 1
        self._is_step = np.zeros(len(grid.ends), bool)
        if ticks.gains_by_waiting:
            self._is_step = (grid.starts - ticks.wait_offset) % ticks.wait_step == 0
        self._releases = np.searchsorted(grid.starts, ticks.release_dates)

    def vertices(self) -> tuple[Indices, Indices, Ints]:
        """The fields of `Graph` for all vertices, used or not."""
        jobs = self._ticks.jobs
        rows = len(self._ticks.setups)
        families = jobs + np.arange(rows)
        kinds = np.r_[:jobs, families, np.full(rows, jobs + rows), families, families, jobs + rows]
        costs = np.zeros((len(self._positions), self._stride), np.int64)
        costs[:, :jobs] = np.where(self._can_end, self._costs, 0).T
        return (
            np.pad(np.tile(kinds.astype(np.uint32), len(costs)), 1, constant_values=jobs + rows),
            np.pad(self._positions.astype(np.uint32).repeat(self._stride), 1, "edge"),
            np.pad(costs.ravel(), 1),
        )

    def arcs(self) -> Iterator[tuple[Ints, Ints]]:
        """The tails and the heads of all arcs, some at a time."""
        ticks = self._ticks
        can_start = {family: self._can_start(jobs) for family, jobs in self._members.items()}
        yield (
            np.zeros(1, np.int64),
            self._vertex(self._origins[:1], self._opening + ticks.initial_row),
        )
        endings = self._vertex(self._positions, self._ending)
        yield endings, np.full(len(endings), endings[-1] + 1)
        yield from self._between_periods()
        for family, jobs in self._members.items():
            ends = np.flatnonzero(self._can_end[jobs].any(axis=0))
            tails = self._vertex(ends, self._ended + family)
            yield tails, endings[ends]
            for other in self._members.keys() - {family}:
                ready = ends + ticks.setups[family][other]
                fits = ready < self._closings[ends]
                fits[fits] = can_start[other][ready[fits]]
                yield tails[fits], self._vertex(ready[fits], self._ready + other)
            yield from self._into_next_period(family, ends)
            yield from self._waits(family, ends)
            for job in jobs:
                yield from self._of_job(job)

    def _vertex(self, positions: Ints, kind: int | Ints) -> Ints:
        return 1 + positions * self._stride + kind

    def _can_start(self, jobs: list[int]) -> Flags:
        """[position]: False only if none of `jobs` can start there, nor after a wait from there."""
        can_start = self._positions < self._releases[jobs].max()
        for job in jobs:
            can_start[np.flatnonzero(self._can_end[job]) - self._ticks.lengths[job]] = True
        return np.asarray(can_start | self._is_step.any())

    def _between_periods(self) -> Iterator[tuple[Ints, Ints]]:
        """From the start of a period: to its first set-up, and past it if it stays empty."""
        ticks = self._ticks
        origins = self._origins
        for row in {ticks.initial_row, ticks.fresh_row, *(self._members if ticks.resets else ())}:
            for family in self._members:
                first = origins[origins + ticks.setups[row][family] < self._closings[origins]]
                heads = self._vertex(first + ticks.setups[row][family], self._ready + family)
                yield self._vertex(first, self._opening + row), heads
            yield self._vertex(origins[:-1], self._opening + row), self._next_openings(row)

    def _next_openings(self, row: int) -> Ints:
        """[period]: the junction at which the next one starts, if this one leaves `row`."""
        rows = [self._ticks.setup_row(at, at - 1, row) for at in range(1, len(self._origins))]
        return self._vertex(self._origins[1:], self._opening + np.array(rows, np.int64))

    def _into_next_period(self, family: int, ends: Ints) -> Iterator[tuple[Ints, Ints]]:
        ends = ends[ends < self._origins[-1]]
        heads = self._next_openings(family)[self._grid.periods[ends]]
        yield self._vertex(ends, self._ended + family), heads

    def _waits(self, family: int, ends: Ints) -> Iterator[tuple[Ints, Ints]]:
        """Into the next waiting junction of the period: from `ready`, `ended` and `waiting`."""
        releases = self._releases[self._members[family]]
        stops = np.flatnonzero(self._is_step | np.isin(self._positions, releases))
        for kind, positions, setup in (
            (self._ready, self._positions, 0),
            (self._ended, ends, self._ticks.setups[family][family]),
            (self._waiting, stops, 0),
        ):
            following = np.append(stops, INFINITY)[
                np.searchsorted(stops, positions + setup, "right")
            ]
            fits = following < self._closings[positions]
            heads = self._vertex(following[fits], self._waiting + family)
            yield self._vertex(positions[fits], kind + family), heads

    def _of_job(self, job: int) -> Iterator[tuple[Ints, Ints]]:
        """The arcs into the vertices of `job`, and from them to their junctions."""
        family = self._ticks.families[job]
        ends = np.flatnonzero(self._can_end[job])
        starts = ends - self._ticks.lengths[job]
        heads = self._vertex(ends, job)
        yield heads, self._vertex(ends, self._ended + family)
        yield self._vertex(starts, self._ready + family), heads
        may_wait = self._is_step[starts] | (starts == self._releases[job])
        yield self._vertex(starts[may_wait], self._waiting + family), heads[may_wait]
        turns = starts - self._ticks.setups[family][family]
        turns = turns[turns > ends - self._grid.loads[ends]]
        for before in self._members[family]:
            if before != job:
                yield self._in_a_row(before, job, turns[self._can_end[before, turns]])

    def _in_a_row(self, first: int, second: int, turns: Ints) -> tuple[Ints, Ints]:
        """The arcs from `first`, which ends at one of `turns`, straight to `second`."""
        lengths = self._ticks.lengths
        family = self._ticks.families[first]
        starts = turns - lengths[first]
        ends = turns + self._ticks.setups[family][family] + lengths[second]
        kept = self._costs[first, turns] + self._costs[second, ends]
        swapped = np.minimum(self._costs[second, starts + lengths[second]], INFINITY // 2)
        swapped += self._costs[first, ends]
        # The second job cannot start at a moment that only the release of the first allows.
        may_swap = (starts != self._releases[first]) | (starts == self._releases[second])
        stays = ~(may_swap & swap_wins(kept, swapped, first, second))
        return self._vertex(turns[stays], first), self._vertex(ends[stays], second)
