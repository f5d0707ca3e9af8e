"""Sets up the runs of `metaheur.sequence` on the current schedule, in a shop with rules.

This is a large neighbourhood search: each run anneals a window of random size, from a temperature
at which the window forgets its order. A window that holds all jobs is thus a restart. A `cap` is an
upper limit on the makespan, the epsilon of the epsilon-constraint method.
"""

import math
from typing import NamedTuple

import numpy as np

from metaheur.anneal.state import SearchState
from metaheur.archive import Archive, new_archive
from metaheur.budget import spend
from metaheur.lean import lean_kernel
from metaheur.rng import log_uniform
from metaheur.rules.arrays import RuleArrays, clock_ends, costless, mean_setup, working_time
from metaheur.rules.timing import QUICK, THOROUGH, time_schedule
from metaheur.sequence.annealing import DRAWS, SequenceCooling, anneal_sequence
from metaheur.sequence.descent import Descent, iterate_descent, new_descent
from metaheur.sequence.items import (
    ItemSequence,
    Window,
    sequence_of,
    without_delimiters,
    write_order,
)
from metaheur.sequence.moves import Neighbourhood, candidate_lists_of
from metaheur.sequence.next_fit import anneal_next_fit
from metaheur.shop import Records, initial_jobs, job_cost, period_of, typical_slope

_WINDOW_JOBS = 20, 400
"""The least and the most jobs in a window. An accepted move takes time linear in the window."""
_WAITING_WINDOW_JOBS, _WAITING_TAIL = (8, 40), 6
"""Where jobs may wait, windows are smaller, because every move then takes linear time to evaluate.
The tail is short too, since waits soon absorb a shift."""
_SHORTEST_TAIL = 64
"""The jobs after a window that are timed exactly: this many, or as many as the window has."""
_LARGEST_WINDOW_SHARE = 0.2
"""The share of runs that take the largest window. Only they can change which families come early,
which an overloaded order book needs."""
_WITHOUT_WAITS_SHARE = 0.05
"""Where jobs may wait, this share of the runs ignores that, and so can take a large window."""

_MOVES_A_JOB = 300, 3000
"""The moves drawn for each job in the first run, and in the longest. Past that length, two runs
gain more than one that is twice as long."""
_STAGES = 60
"""The most temperatures in a run. Penalties adapt at each, which takes a pass over all items."""

# Temperatures are drawn from ranges, since the best ones differ from one order book to the next.
_HOT_BY_JOB, _HOT_BY_SETUP, _HOT_SPREAD = 0.4, 0.05, (1, 3)
"""The first temperature is the larger of these multiples of the `CostScales`, times the spread."""
_COLD = 0.01, 0.1
"""The last temperature, as a share of the first."""
_NEXT_FIT_SPREAD, _NEXT_FIT_COLD = (0.2, 0.6), (0.03, 0.3)
"""The same for runs by next-fit. Hotter ones lose more of the periods' packing than they regain."""
_DESCENT_TEMPERATURE = 0.015, 0.07
"""The temperature of iterated descent, as a multiple of the cost of a set-up."""
_PACKING_HOT, _PACKING_COLD = (0.2, 1), 0.02
"""The first and the last temperature of packing, as multiples of the mean set-up time."""

_DESCENTS_A_JOB = 12
"""Iterated descent ends after so many descents for each job in a row that do not improve."""
_MOST_ORDERS = 16
"""How many orders with different ends a run may hand to the archive."""


class CostScales(NamedTuple):
    """What sets the temperatures in a window.

    Attributes
    ----------
    job
        The mean cost of a job; at least that of moving one by a small part of its length.
    setup
        What one more set-up costs, by delaying the tardy jobs.
    """

    job: float
    setup: float

    @property
    def temperature(self) -> float:
        """The scale of a run's first temperature."""
        return max(self.job * _HOT_BY_JOB, self.setup * _HOT_BY_SETUP)


class Sequencer:
    """Reorders a window of the current schedule, and archives the schedules that result.

    The methods take the evaluations `spent` on them so far, with which their runs grow.
    """

    def __init__(self, state: SearchState) -> None:
        self._state = state
        self._rules = state.shop.rules
        self._rng = state.rng
        self._jobs = len(state.current)
        self._setup = mean_setup(self._rules)
        self._length = float(state.shop.jobs["length"].mean()) + self._setup
        self._slope = typical_slope(state.shop)
        self._is_first_run = True

    def anneal(self, cap: int, spent: int) -> None:
        """Lower the cost under the cap. The first run has the largest window, and no waits."""
        rng = self._rng
        is_first = self._is_first_run
        self._is_first_run = False
        rules = self._rules
        if rules.step and not is_first and rng.random() > _WITHOUT_WAITS_SHARE:
            window = self._window(cap, int(log_uniform(rng, *_WAITING_WINDOW_JOBS)), _WAITING_TAIL)
        else:
            rules = rules._replace(step=0)
            size = self._window_size(is_first)
            window = self._window(cap, size, max(size, _SHORTEST_TAIL))
        sequence = self._sequence(rules, window)
        scales = self._scales(window)
        hot = scales.temperature * log_uniform(rng, *_HOT_SPREAD)
        cold = hot * log_uniform(rng, *_COLD)
        cooling = self._cooling(rules, sequence, hot, cold, self._slope, spent)
        descent = None
        is_whole = window.stop - window.first == self._jobs
        if self._state.parameters.descends and is_whole and not is_first:
            temperature = scales.setup * log_uniform(rng, *_DESCENT_TEMPERATURE)
            descent = new_descent(sequence, temperature, _DESCENTS_A_JOB * self._jobs)
        self._archive(window, sequence, self._run(rules, sequence, cooling, descent))

    def anneal_by_next_fit(self, cap: int, spent: int) -> None:
        """Lower the cost under the cap, with moves after which next-fit sets the periods."""
        state = self._state
        rules = self._rules
        window = self._window(cap, self._window_size(is_first=not spent), self._jobs)
        sequence = without_delimiters(self._sequence(rules, window))
        hot = self._scales(window).temperature * log_uniform(self._rng, *_NEXT_FIT_SPREAD)
        cold = hot * log_uniform(self._rng, *_NEXT_FIT_COLD)
        cooling = self._cooling(rules, sequence, hot, cold, self._slope, spent)
        # Without an estimate, a move takes about twice as long.
        cooling = cooling._replace(evaluations_a_round=2 * cooling.evaluations_a_round)
        neighbourhood = self._neighbourhood(sequence)
        found = new_archive(np.zeros((1 + _MOST_ORDERS, 2, len(sequence.items)), np.int32))
        anneal_next_fit(rules, sequence, neighbourhood, cooling, found, state.budget.counter)
        for order, periods in found.schedules[found.points[: found.size[0], 2], :, 1:-1]:
            part = state.current[window.first : window.first + len(order)]
            part["job"] = sequence.items["label"][order]
            part["period"] = periods
            self._insert_current(window)
        self._spend_on_timing(int(found.size[0]))

    def pack(self, cap: int, spent: int) -> None:
        """Keep the deadlines, and end as early as possible in the cap's period, at any cost.

        Set-up time counts as a cost too, since only the last period's moves change the end.
        """
        rules = costless(self._rules)._replace(setup_cost=1)
        window = self._window(cap, _WINDOW_JOBS[1], _WINDOW_JOBS[1])
        window = window._replace(limit=int(rules.periods["limit"][-1]))
        _retime(rules, self._state.current, window.limit, QUICK)
        sequence = self._sequence(rules, window)
        closing = sequence.items[-1]
        closing["beta"] = 1
        closing["due"] = closing["target"] = 0
        scale = max(1.0, self._setup or self._length)
        hot = scale * log_uniform(self._rng, *_PACKING_HOT)
        cooling = self._cooling(rules, sequence, hot, _PACKING_COLD * scale, 1.0, spent)
        self._archive(window, sequence, self._run(rules, sequence, cooling))

    def warm_up(self) -> None:
        """Call each kernel that `anneal` and `pack` need."""
        window = self._window(self._state.shop.latest_end, self._jobs, 0)
        sequence = self._sequence(self._rules, window)
        cooling = self._cooling(self._rules, sequence, 1.0, 1.0, 1.0, 0)
        descent = new_descent(sequence, 1.0, 1) if self._state.parameters.descends else None
        self._archive(window, sequence, self._run(self._rules, sequence, cooling, descent))

    def _repair_periods(self, cap: int, limit: int) -> int:
        """Move the current schedule's jobs that lie after the cap's period into that period.

        Where it would hold too many jobs, some go into earlier ones. Returns the last period.
        """
        shop = self._state.shop
        current = self._state.current
        periods_behind = np.arange(self._jobs)[::-1] // shop.capacity
        last_period = min(int(period_of(shop, cap)), len(self._rules.periods) - 1)
        last_period = max(last_period, (initial_jobs(shop) + self._jobs - 1) // shop.capacity)
        periods = current["period"]
        if periods[-1] > last_period:
            periods[:] = np.minimum(periods, last_period - periods_behind)
            _retime(self._rules, current, limit, QUICK)
        return last_period

    def _window_size(self, is_first: bool) -> int:
        least, most = np.minimum(_WINDOW_JOBS, self._jobs).tolist()
        is_largest = is_first or self._rng.random() < _LARGEST_WINDOW_SHARE
        return int(most if is_largest else log_uniform(self._rng, least, most))

    def _window(self, cap: int, size: int, tail: int) -> Window:
        """Repair the current schedule for the cap, and draw a window of up to `size` jobs in it.

        If the schedule still passes the cap, the window lies at its last period.
        """
        shop = self._state.shop
        current = self._state.current
        limit = int(working_time(self._rules, cap))
        last_period = self._repair_periods(cap, limit)
        periods = current["period"]
        passes_cap = current["start"][-1] + shop.jobs["length"][current["job"][-1]] > limit
        earliest = periods.searchsorted(periods[-1]) if passes_cap else 0
        middle = int(self._rng.integers(earliest, self._jobs))
        first = max(0, min(middle - size // 2, self._jobs - size))
        stop = min(first + size, self._jobs)

        # Most periods may have to stay empty, so only those near a job or a due date are offered.
        low = int(periods[first - 1]) if first else 0
        high = int(periods[stop]) if stop < self._jobs else last_period
        used = periods[first : stop + 1]
        due = period_of(shop, shop.jobs["due"][current["job"][first:stop]])
        offered = np.concatenate((used - 1, used, used + 1, due, [low]))
        return Window(first, stop, tail, np.unique(np.clip(offered, low, high)), limit)

    def _sequence(self, rules: RuleArrays, window: Window) -> ItemSequence:
        shift = math.ceil(self._setup or self._length)
        return sequence_of(rules, self._state.shop.capacity, self._state.current, window, shift)

    def _neighbourhood(self, sequence: ItemSequence) -> Neighbourhood:
        candidates = candidate_lists_of(self._rules, sequence, self._rng)
        return Neighbourhood(candidates, math.ceil(self._setup), self._state.kernel_rng)

    def _scales(self, window: Window) -> CostScales:
        part = self._state.current[window.first : window.stop]
        jobs = self._rules.jobs[part["job"]].view(np.recarray)
        ends = part["start"] + jobs.length
        costs = np.abs(job_cost(jobs, clock_ends(self._rules, ends)))
        tardy_weight = jobs.beta[ends > jobs.target].sum() + jobs.beta.mean()
        job = max(float(costs.mean()), 0.05 * self._slope * self._length)
        return CostScales(job, self._setup * float(tardy_weight))

    def _cooling(
        self,
        rules: RuleArrays,
        sequence: ItemSequence,
        hot: float,
        cold: float,
        slope: float,
        spent: int,
    ) -> SequenceCooling:
        """A run whose moves for each job grow with `spent`. A tick costs about `slope`.

        A round counts as more evaluations in a long sequence, where it takes longer.
        """
        least, most = _MOVES_A_JOB
        moves = min(most, least + spent * DRAWS / self._jobs / 4) * sequence.stop
        evaluations = 2 + len(sequence.items) // 300
        if rules.step:
            moves /= 4
            evaluations = 2 + len(sequence.items) // 10
        rounds = math.ceil(moves / DRAWS)
        stages = min(_STAGES, rounds)
        return SequenceCooling(hot, cold, stages, round(rounds / stages), evaluations, slope)

    def _run(
        self,
        rules: RuleArrays,
        sequence: ItemSequence,
        cooling: SequenceCooling,
        descent: Descent | None = None,
    ) -> Archive:
        """Anneal, and then descend if asked to. Returns the best feasible orders."""
        counter = self._state.budget.counter
        neighbourhood = self._neighbourhood(sequence)
        slots = 1 + _MOST_ORDERS
        found = new_archive(np.zeros((slots, len(sequence.items)), np.int32))
        anneal_sequence(rules, sequence, neighbourhood, cooling, found, counter)
        if descent:
            iterate_descent(rules, sequence, neighbourhood, descent, found, counter)
        return found

    def _archive(self, window: Window, sequence: ItemSequence, found: Archive) -> None:
        """Time the orders `found` exactly, and archive them. The cheapest becomes the current one.

        If there is none, the run's last order does, so that the next run can go on from it.
        """
        slots = found.points[: found.size[0], 2]
        for order in found.schedules[slots] if len(slots) else [sequence.places["item"]]:
            write_order(sequence.items, order, self._state.current[window.first :])
            self._insert_current(window)
        self._spend_on_timing(len(slots))

    def _insert_current(self, window: Window) -> None:
        _retime(self._rules, self._state.current, window.limit, THOROUGH)
        self._state.insert(self._state.current)

    def _spend_on_timing(self, orders: int) -> None:
        timing = self._jobs // (4 if self._rules.step else 50)
        spend(self._state.budget.counter, 20 + (1 + orders) * (3 + timing))


@lean_kernel
def _retime(rules: RuleArrays, schedule: Records, limit: int, width: int) -> None:
    time_schedule(rules, schedule, limit, width)
