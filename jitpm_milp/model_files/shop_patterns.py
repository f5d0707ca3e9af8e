"""Under the shop rules: every set of jobs that fits a period, with its best order and starts.

A forward dynamic program for each period. A state is (set of jobs, last family, load at the end),
and keeps its least cost. A job follows a state at its earliest start, or at any later multiple of
the wait step. No state dominates one with another load, since starting later can cost more or less,
and only the earliest start may be off the wait step.
"""

from collections.abc import Iterator
from typing import NamedTuple

from jitpm_milp.problem.data.assumptions import SEPARATE_PERIODS, assumes
from jitpm_milp.problem.errors import InputError
from jitpm_milp.problem.scaling.ticks import Ticks
from metaheur.cost import earliness_tardiness

MAX_STATES = 2_000_000
"""Bounds the time and the memory of listing, which a fine wait step multiplies."""

Placement = tuple[int, int | None]
"""A job's place in the instance, and its start in wait steps if it waits."""

Sequenced = tuple[int, tuple[Placement, ...]]
"""A cost in ticks, and the placements in running order that have it."""

_States = dict[tuple[int, int | None], dict[int, Sequenced]]
"""By set of jobs (as bits) and last family, and then by load."""


class FilePattern(NamedTuple):
    """A column of the file: a period from 0, its jobs in order, and their end and cost in ticks.

    `steps` has the start of each job that waits, in wait steps. It may be empty if none does.
    """

    period: int
    order: tuple[int, ...]
    steps: tuple[int | None, ...]
    end: int
    cost: int


@assumes(SEPARATE_PERIODS)
class ShopPatterns:
    """Lists patterns that end by `latest` ticks: the cheapest of each set, or else the soonest."""

    def __init__(self, ticks: Ticks, latest: int, cheapest: bool) -> None:
        self._ticks = ticks
        self._timeline = ticks.timeline
        self._latest = latest
        self._cheapest = cheapest
        self._states = 0

    def of_period(self, period: int) -> Iterator[FilePattern]:
        """One pattern for each set of jobs that fits `period` (from 0), small sets first."""
        level: _States = {(0, None): {0: (0, ())}}
        for _ in range(self._ticks.capacity):
            level = self._extended(level, period)
            best: dict[int, tuple[tuple[int, int], FilePattern]] = {}
            for (jobs, _), by_load in level.items():
                for load, (cost, placements) in by_load.items():
                    rank = (cost, load) if self._cheapest else (load, cost)
                    if jobs not in best or rank < best[jobs][0]:
                        end = self._timeline.time_at(period, load)
                        order, steps = zip(*placements, strict=True)
                        best[jobs] = rank, FilePattern(period, order, steps, end, cost)
            yield from (pattern for _, pattern in best.values())

    def _extended(self, level: _States, period: int) -> _States:
        """The states that have one more job."""
        ticks = self._ticks
        following = _States()
        for job, length in enumerate(ticks.lengths):
            family = ticks.families[job]
            latest = min(ticks.deadlines[job], self._latest)
            release = self._timeline.load_at(period, ticks.release_dates[job])
            last = self._timeline.load_at(period, latest) - length
            weights = ticks.earliness_weights[job], ticks.tardiness_weights[job]
            for (jobs, before), by_load in level.items():
                if jobs >> job & 1:
                    continue
                setups = ticks.first_setup_times if before is None else ticks.setup_times[before]
                ready = [
                    (max(load + setups[family], release), by_load[load]) for load in sorted(by_load)
                ]
                for start, steps, (cost, placements) in self._starts(ready, last, period):
                    end = self._timeline.time_at(period, start + length)
                    cost += earliness_tardiness(end - ticks.due_dates[job], *weights)
                    known = following.setdefault((jobs | 1 << job, family), {})
                    if start + length not in known or cost < known[start + length][0]:
                        known[start + length] = cost, (*placements, (job, steps))
                    self._count_state()
        return following

    def _starts(
        self, ready: list[tuple[int, Sequenced]], last: int, period: int
    ) -> Iterator[tuple[int, int | None, Sequenced]]:
        """Each load up to `last` at which the next job can start, with its wait steps and state.

        `ready` has the earliest start after each state, rising.
        """
        yield from ((start, None, state) for start, state in ready if start <= last)
        step = self._ticks.wait_step
        load, best = ready[0]
        at = 0
        while step and self._cheapest and load <= last:
            moment = self._timeline.start_at(period, load)
            if moment % step:
                # The next multiple may fall in a pause, so the loop looks again.
                load = self._timeline.load_at(period, moment - moment % step + step)
                continue
            while at < len(ready) and ready[at][0] <= load:
                best = min(best, ready[at][1], key=lambda state: state[0])
                at += 1
            yield load, moment // step, best
            load += 1

    def _count_state(self) -> None:
        self._states += 1
        if self._states > MAX_STATES:
            raise InputError(
                f"listing the pattern model takes more than {MAX_STATES:,} partial schedules, "
                "which is the limit: try --formulation position, or set --max-makespan; "
                "jitpm solve needs no such list"
            )
