"""The kinds of step that the search takes. Each picks a makespan cap and lowers the cost under it.

Temperatures, penalties and sizes are drawn from ranges, since no one value suits every instance.
"""

import math
from collections.abc import Callable
from functools import cached_property

from metaheur.anneal.annealer import Annealer, AnnealingRun
from metaheur.anneal.caps import CappedSteps, Step
from metaheur.anneal.construction import least_makespan_bound
from metaheur.anneal.cooling import BATCH
from metaheur.anneal.sequencer import Sequencer
from metaheur.anneal.state import SearchState
from metaheur.shop import horizon, period_of

_CHEAPEST_END = 0.4
"""The share of the sequence search that goes to the cheapest schedule, which planners want most."""
_DEEP_RUNS = 5
"""Deep runs grow so that about so many, times the root of the front's periods, fit the budget."""
_MOST_MOVES = 30_000
"""The moves for each job in the longest run, so that a long search still comes to many caps."""


class SearchSteps(CappedSteps):
    """The steps on one machine.

    Attributes
    ----------
    sequencer
        The search on one sequence, if the shop has rules and the parameters give it a share.
    """

    def __init__(self, state: SearchState, cheapest_only: bool = False) -> None:
        super().__init__(state, cheapest_only, least_makespan_bound(state.shop))
        self.growing = self.deep, self.cheapest, self.sequence, self.next_fit
        self._annealer = Annealer(state)
        is_sequenced = state.shop.rules and state.parameters.sequence_share
        self.sequencer = Sequencer(state) if is_sequenced else None

    def shares(self) -> dict[Step, float]:
        shop = self._shop
        parameters = self._state.parameters
        shares: dict[Step, float] = {}
        if self._can_pack():
            # The bound may be out of reach, so each failure takes from the share.
            shares[self.pack] = (1 if self.sequencer else 0.25) / (1 + self.failed_packings / 4)
        if not self._can_lower_cost():
            return shares
        if shop.rules:
            shares[self.sequence] = parameters.sequence_share
            shares[self.next_fit] = parameters.next_fit_share
        else:
            shares[self.reorder] = parameters.dynasearch_share
        if horizon(shop) > 1 or (shop.rules and shop.rules.step):
            # Of steps that tie, the first listed goes first. The shortest search needs this most.
            shares[self.cheapest] = 0 if self._has_free() else parameters.cheapest_share
            shares[self.deep] = 1
            shares[self.quick] = self._quick_share()
            shares[self.window] = parameters.window_share
        return {step: share for step, share in shares.items() if share}

    def deep(self, spent: int) -> None:
        """Anneal a whole schedule slowly. A wide front gets more runs, and shorter ones."""
        cap, row = self._cap_and_row()
        if self._rng.random() < 0.3:
            row = max(row, self._state.row_by(cap + cap // 100 + self._shop.spacing))
        runs = _DEEP_RUNS * math.sqrt(2 + self._periods_of_front())
        self._anneal_slowly(cap, row, spent / runs)

    def cheapest(self, spent: int) -> None:
        """Anneal the cheapest schedule slowly, under a cap that lies past it."""
        cap = self._long_cap()
        self._anneal_slowly(cap, self._state.row_by(cap), spent / _DEEP_RUNS)

    def quick(self, spent: int) -> None:
        """Adapt a schedule to a nearby cap by a short run, often on its last jobs alone."""
        cap, row = self._cap_and_row()
        periods = self._state.current["period"]
        self._state.select(row)
        first = self._jobs - int(self._log_uniform(min(self._jobs, 12), 2 * self._jobs))
        low = int(periods[first]) if first > 0 and periods[-1] <= period_of(self._shop, cap) else 0
        moves, hot, weight = map(self._log_uniform, (25, 0.15, 0.3), (200, 1, 3))
        self._anneal(AnnealingRun(cap, moves, hot, 0.15, weight, (low, 2**31)))

    def window(self, spent: int) -> None:
        """Anneal a few neighbouring periods, and pass the gain on to schedules that share them."""
        cap = self._select_any()
        size = min(
            self._jobs - 1, int(self._state.parameters.window_jobs * self._log_uniform(0.5, 2))
        )
        first = min(max(0, int(self._rng.integers(self._jobs)) - size // 2), self._jobs - 1 - size)
        periods = tuple(self._state.current["period"][[first, first + size]].tolist())
        self._annealer.anneal(AnnealingRun(cap, 300, self._log_uniform(0.4, 2), periods=periods))
        self._state.recombine(cap)

    def sequence(self, spent: int) -> None:
        """Under rules, reorder a window across periods, and pass the gain on to other schedules."""
        assert self.sequencer
        self._anneal_sequence(self.sequencer.anneal, spent)

    def next_fit(self, spent: int) -> None:
        """Like `sequence`, but the jobs after a move change their periods as next-fit has it."""
        self._anneal_sequence(self._next_fit_sequencer.anneal_by_next_fit, spent)

    def reorder(self, spent: int) -> None:
        """Without rules, reorder one period, and pass the gain on to other schedules."""
        makespan = self._select_any()
        self._state.resequence(int(self._rng.integers(self._jobs)))
        self._state.recombine(makespan)

    def pack(self, spent: int) -> None:
        """Try for the bound, for a period less, or for between. Then lower the new point's cost.

        While no schedule is known, it goes on from the current one and tries for any makespan.
        """
        least = cap = self._state.least_makespan
        if len(self._state.makespans):
            self._state.select(0)
            cap = (
                least - int(self._log_uniform(1, 2 * (least - self.bound))) if spent else self.bound
            )
            if self._rng.random() < 0.3:
                cap = int(self._shop.timeline.starts[period_of(self._shop, least)])
        cap = max(self.bound, min(cap, least - 1))
        uses_bins = period_of(self._shop, cap) > 0 or not self.sequencer
        if uses_bins:
            self._annealer.pack(cap, min(_MOST_MOVES, 100 + spent * BATCH / self._jobs / 4))
        if self.sequencer:
            self.sequencer.pack(cap, spent)
        if self._state.least_makespan == least:
            self.failed_packings += 1
        elif uses_bins:
            # So high a penalty keeps every period within its room.
            self._annealer.anneal(AnnealingRun(self._state.select(0), 100, weight=1e6))

    @cached_property
    def _next_fit_sequencer(self) -> Sequencer:
        return Sequencer(self._state)

    def _anneal_sequence(self, anneal: Callable[[int, int], None], spent: int) -> None:
        cap, row = self._cap_and_row()
        if self.cheapest_only or self._rng.random() < _CHEAPEST_END:
            cap, row = self._shop.latest_end, len(self._state.makespans) - 1
        self._state.select(row)
        anneal(cap, spent)
        self._pass_on(cap)

    def _anneal_slowly(self, cap: int, row: int, evaluations: float) -> None:
        moves = min(_MOST_MOVES, 60 + evaluations * BATCH / self._jobs)
        self._state.select(row)
        self._anneal(AnnealingRun(cap, moves, hot=self._log_uniform(0.4, 2)))

    def _anneal(self, run: AnnealingRun) -> None:
        self._annealer.anneal(run)
        self._pass_on(run.cap)

    def _pass_on(self, cap: int) -> None:
        self._state.recombine(cap)
        self._split_within_share(cap)

    def _select_any(self) -> int:
        return self._state.select(max(0, self._state.row_by(self._cap_and_row()[0])))
