"""Under the shop rules: every set of jobs that fits a period, with its best order and starts.

A forward dynamic program for each period. A state is (set of jobs, last family, load at the end),
and keeps its least cost. A job follows a state at its earliest start, or at any later multiple of
the wait step. No state dominates one with another load, since starting later can cost more or less,
and only the earliest start may be off the wait step.

Where set-ups carry over, the program runs once for each set-up with which the period can begin, and
a set of jobs has a pattern for each set-up that it can leave to the next period on its machine.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from jitpm_milp.exact.position.periods import links_of, places_of
from jitpm_milp.problem.data.assumptions import SEPARATE_MACHINES, assumes
from jitpm_milp.problem.errors import InputError
from jitpm_milp.problem.scaling.ticks import Ticks
from metaheur.cost import earliness_tardiness

MAX_STATES = 2_000_000
"""Bounds the time and the memory of listing, which a fine wait step multiplies."""

Placement = tuple[int, int | None]
"""A job's place in the instance, and its start in wait steps if it waits."""

Sequenced = tuple[int, tuple[Placement, ...]]
"""A cost in ticks, and the placements in running order that have it."""

_States = dict[tuple[int, int], dict[int, Sequenced]]
"""By set of jobs (as bits) and the row of `Ticks.setups` that they leave, and then by load."""


class FilePattern(NamedTuple):
    """A column of the file: a period from 0, its jobs in order, and their end and cost in ticks.

    `steps` has the start of each job that waits, in wait steps. It may be empty if none does.
    `entry` and `exit` are the rows of `Ticks.setups` with which it and the next period begin. Both
    are None if the period is linked to no other, and `exit` is unless the next is linked to it.
    """

    period: int
    order: tuple[int, ...]
    steps: tuple[int | None, ...]
    end: int
    cost: int
    entry: int | None = None
    exit: int | None = None


def _first_equals(rows: Sequence[tuple[int, ...]]) -> list[int]:
    """For each of `rows`, the place of the first that equals it."""
    firsts: dict[tuple[int, ...], int] = {}
    return [firsts.setdefault(row, place) for place, row in enumerate(rows)]


@assumes(SEPARATE_MACHINES)
class ShopPatterns:
    """Lists patterns that end by `latest` ticks: the cheapest of each set, or else the soonest.

    Periods count from 0. `successors` has, for each period whose set-up carries over, the one that
    takes it, and `linked` holds those that take one.
    """

    def __init__(self, ticks: Ticks, periods: int, latest: int, cheapest: bool) -> None:
        self._machines = ticks.by_machine
        self._places = places_of(ticks, periods)
        self._timeline = ticks.timeline
        self._latest = latest
        self._cheapest = cheapest
        self._states = 0
        self.linked = links_of(ticks, periods)
        self.successors = {before: period for period, before in self.linked.items()}
        # Families that leave the same set-ups need no patterns of their own.
        self._alike = [_first_equals(own.setups) for own in ticks.by_machine]

    def entries(self, period: int) -> list[int]:
        """The rows of its machine's `Ticks.setups` with which `period` can begin."""
        machine, number = self._places[period]
        ticks = self._machines[machine]
        rows = {ticks.setup_row(number, 0, ticks.initial_row)}
        rows.update(ticks.families if period in self.linked else ())
        return sorted({self._alike[machine][row] for row in rows})

    def of_period(self, period: int) -> Iterator[FilePattern]:
        """The patterns of `period`, by entry, and small sets first."""
        for entry in self.entries(period):
            yield from self._from_entry(period, entry)

    def _from_entry(self, period: int, entry: int) -> Iterator[FilePattern]:
        machine, number = self._places[period]
        ticks = self._machines[machine]
        passes_on = period in self.successors
        named_entry = entry if passes_on or period in self.linked else None
        level: _States = {(0, entry): {0: (0, ())}}
        for _ in range(ticks.capacity_of(number)):
            level = self._extended(ticks, level, period)
            best: dict[tuple[int, int | None], tuple[tuple[int, int], FilePattern]] = {}
            for (jobs, last), by_load in level.items():
                leaves = self._alike[machine][last] if passes_on else None
                for load, (cost, placements) in by_load.items():
                    rank = (cost, load) if self._cheapest else (load, cost)
                    if (jobs, leaves) not in best or rank < best[jobs, leaves][0]:
                        end = self._timeline.time_at(period, load)
                        order, steps = zip(*placements, strict=True)
                        pattern = FilePattern(period, order, steps, end, cost, named_entry, leaves)
                        best[jobs, leaves] = rank, pattern
            yield from (pattern for _, pattern in best.values())

    def _extended(self, ticks: Ticks, level: _States, period: int) -> _States:
        """The states that have one more job, on the machine with these `ticks`."""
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
                setups = ticks.setups[before]
                ready = [
                    (max(load + setups[family], release), by_load[load]) for load in sorted(by_load)
                ]
                for start, steps, (cost, placements) in self._starts(ticks, ready, last, period):
                    end = self._timeline.time_at(period, start + length)
                    cost += earliness_tardiness(end - ticks.due_dates[job], *weights)
                    known = following.setdefault((jobs | 1 << job, family), {})
                    if start + length not in known or cost < known[start + length][0]:
                        known[start + length] = cost, (*placements, (job, steps))
                    self._count_state()
        return following

    def _starts(
        self, ticks: Ticks, ready: list[tuple[int, Sequenced]], last: int, period: int
    ) -> Iterator[tuple[int, int | None, Sequenced]]:
        """Each load up to `last` at which the next job can start, with its wait steps and state.

        `ready` has the earliest start after each state, rising.
        """
        yield from ((start, None, state) for start, state in ready if start <= last)
        step = ticks.wait_step
        load, best = ready[0]
        at = 0
        while step and self._cheapest and load <= last:
            moment = self._timeline.start_at(period, load)
            if to_step := (ticks.wait_offset - moment) % step:
                # The next step may fall in a pause, so the loop looks again.
                load = self._timeline.load_at(period, moment + to_step)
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
