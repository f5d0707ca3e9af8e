"""What the steps of any search share: the choice of makespan caps, and when a step can gain.

This is the epsilon-constraint method, with caps drawn at random. Each step takes `spent`, the
evaluations that its kind has had so far; the longer kinds grow with it.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import partial

from metaheur.anneal.state import SearchState
from metaheur.rng import log_uniform
from metaheur.shop import period_of

Step = Callable[[int], None]

_LONG_END, _SHORT_END = 0.1, 0.2
"""The shares of the caps that lie at the ends of the front, which set its extent."""
_SPLIT_SHARE = 0.15
"""The most of the budget that goes to splits, each of which can outlast the run that it follows."""


class CappedSteps(ABC):
    """The steps of one search, and what they have learnt.

    Attributes
    ----------
    cheapest_only
        Whether all caps lie past the cheapest schedule.
    bound
        A lower bound on the makespan.
    failed_packings
        How often packing has failed to lower the least makespan.
    growing
        The steps whose runs are longer when the search goes on from given schedules.
    """

    growing: tuple[Step, ...]

    def __init__(self, state: SearchState, cheapest_only: bool, bound: int) -> None:
        self.cheapest_only = cheapest_only
        self.bound = bound
        self.failed_packings = 0
        self._state = state
        self._shop = state.shop
        self._rng = state.rng
        self._jobs = len(state.current)
        self._spent_on_splits = 0
        self._log_uniform = partial(log_uniform, state.rng)

    @abstractmethod
    def shares(self) -> dict[Step, float]:
        """The steps that can still gain anything, with their shares of the budget."""

    def _can_pack(self) -> bool:
        least = self._state.least_makespan
        is_short_enough = self.cheapest_only and least <= self._shop.latest_end
        return self.bound < least and self.bound <= self._shop.latest_end and not is_short_enough

    def _has_free(self) -> bool:
        """Whether a schedule costs 0. None costs less, unless earliness is rewarded."""
        state = self._state
        is_free = state.archive.points[len(state.makespans) - 1, 1] == 0
        return bool(is_free and self._shop.jobs["alpha"].min() >= 0)

    def _can_lower_cost(self) -> bool:
        is_done = self._has_free() and len(self._state.makespans) == 1
        return self._state.least_makespan <= self._shop.latest_end and not is_done

    def _quick_share(self) -> float:
        """Short runs find the many points of a wide front; only long ones lower a narrow one."""
        return min(2, 0.15 + len(self._state.makespans) / self._jobs / 3)

    def _periods_of_front(self) -> float:
        makespans = self._state.makespans
        return float((makespans[-1] - makespans[0]) / self._shop.spacing)

    def _split_within_share(self, cap: int) -> None:
        """Split the current schedule, unless splits have had their share."""
        if self._spent_on_splits <= _SPLIT_SHARE * (before := self._state.budget.done):
            self._state.split(cap)
            self._spent_on_splits += self._state.budget.done - before

    def _cap_and_row(self) -> tuple[int, int]:
        """A random cap, and the archive's row to start from: just under the cap, or just over."""
        cap = min(max(self._draw_cap(), self.bound), self._shop.latest_end)
        row = self._state.row_by(cap)
        makespans = self._state.makespans
        if 0 <= row < len(makespans) - 1:
            same_period = period_of(self._shop, makespans[row + 1]) == period_of(self._shop, cap)
            row += self._rng.random() < (0.6 if same_period else 0.2)
        return cap, max(0, row)

    def _long_cap(self) -> int:
        """Up to three periods past the end of the front."""
        cap = int(self._state.makespans[-1]) + int(self._rng.random() * 3 * self._shop.spacing)
        return min(cap, self._shop.latest_end)

    def _draw_cap(self) -> int:
        """At either end of the front, anywhere along it, or at or just under one of its points."""
        rng = self._rng
        makespans = self._state.makespans
        least = int(makespans[0])
        most = int(makespans[-1])
        draw = rng.random()
        if draw < _LONG_END or self.cheapest_only:
            return self._long_cap()
        if draw < _LONG_END + _SHORT_END:
            above = int(self._log_uniform(1, 2 + (most - least) / 4)) - 1
            return least + above - (rng.random() < 0.2)
        if rng.random() < 0.5:
            return least + int(rng.random() * (most - least + 1))
        return int(makespans[int(rng.random() * len(makespans))]) - (rng.random() < 0.7)
