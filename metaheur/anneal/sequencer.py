"""Sets up the runs of `metaheur.sequence` on the current schedule, in a shop with rules.

This is a large neighbourhood search: each run anneals a window of random size, from a temperature
at which the window forgets its order. A window that holds all jobs is thus a restart.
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
from metaheur.sequence.items import ItemSequence, Window, sequence_of, write_order
from metaheur.sequence.moves import Neighbourhood, successors_of
from metaheur.shop import Records, job_cost, period_of, typical_slope

_WINDOW_JOBS = 20, 400
"""The least and the most. An accepted move takes time in proportion to the window."""
_WAITING_WINDOW_JOBS, _WAITING_TAIL = (8, 40), 6
"""The same where jobs wait, since then every move does. Waits soon absorb a shift of the tail."""
_SHORTEST_TAIL = 64
_LARGEST_WINDOW_SHARE = 0.2
"""Only these runs can change which families come early, as a book that is overloaded needs."""
_WITHOUT_WAITS_SHARE = 0.05
"""Where jobs may wait, these runs ignore that, and so can take a large window."""

_MOVES_A_JOB = 300, 3000
"""Runs grow from the first to the second. Two runs of that length gain more than a longer one."""
_STAGES = 60

_MOST_JOBS_TO_DESCEND = 100
"""One descent takes about the cube of the jobs."""
_DESCENTS_A_JOB = 12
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


class Sequencer:
    """Reorders a window of the current schedule, and archives the schedules that result.

    Both methods take the evaluations `spent` on them so far, with which their runs grow.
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
        is_first, self._is_first_run = self._is_first_run, False
        rules = self._rules
        if rules.step and not is_first and rng.random() > _WITHOUT_WAITS_SHARE:
            window = self._window(cap, int(log_uniform(rng, *_WAITING_WINDOW_JOBS)), _WAITING_TAIL)
        else:
            rules = rules._replace(step=0)
            least, most = np.minimum(_WINDOW_JOBS, self._jobs).tolist()
            is_largest = is_first or rng.random() < _LARGEST_WINDOW_SHARE
            size = most if is_largest else int(log_uniform(rng, least, most))
            window = self._window(cap, size, max(size, _SHORTEST_TAIL))
        sequence = self._sequence(rules, window)
        scales = self._scales(window)
        hot = max(scales.job * 0.4, scales.setup * 0.05) * log_uniform(rng, 1, 3)
        cold = hot * log_uniform(rng, 0.01, 0.1)
        cooling = self._cooling(rules, sequence, hot, cold, self._slope, spent)
        descent = None
        has_batches = 2 * len(rules.setups) < self._jobs
        is_whole = window.stop - window.first == self._jobs <= _MOST_JOBS_TO_DESCEND
        if is_whole and self._setup and not (has_batches or rules.step or is_first):
            temperature = scales.setup * log_uniform(rng, 0.015, 0.07)
            descent = new_descent(sequence, temperature, _DESCENTS_A_JOB * self._jobs)
        self._archive(window, sequence, self._run(rules, sequence, cooling, descent))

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
        hot = scale * log_uniform(self._rng, 0.2, 1)
        cooling = self._cooling(rules, sequence, hot, 0.02 * scale, 1.0, spent)
        self._archive(window, sequence, self._run(rules, sequence, cooling))

    def warm_up(self) -> None:
        """Call each kernel."""
        window = self._window(self._state.shop.latest_end, self._jobs, 0)
        sequence = self._sequence(self._rules, window)
        cooling = self._cooling(self._rules, sequence, 1.0, 1.0, 1.0, 0)
        found = self._run(self._rules, sequence, cooling, new_descent(sequence, 1.0, 1))
        self._archive(window, sequence, found)

    def _window(self, cap: int, size: int, tail: int) -> Window:
        """A random window of up to `size` jobs; at the last period if the schedule passes the cap.

        Jobs after the cap's period first go back into it, or further where it would hold too many.
        """
        shop, current = self._state.shop, self._state.current
        limit = int(working_time(self._rules, cap))
        periods_behind = np.arange(self._jobs)[::-1] // shop.capacity
        last_period = min(int(period_of(shop, cap)), len(self._rules.periods) - 1)
        last_period = max(last_period, int(periods_behind[0]))
        periods = current["period"]
        if periods[-1] > last_period:
            periods[:] = np.minimum(periods, last_period - periods_behind)
            _retime(self._rules, current, limit, QUICK)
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
        """A run that takes about a quarter of `spent` for all jobs. A tick costs about `slope`."""
        least, most = _MOVES_A_JOB
        moves = min(most, least + spent * DRAWS / self._jobs / 4) * sequence.stop
        price = 2 + len(sequence.items) // 300
        if rules.step:
            moves /= 4
            price = 2 + len(sequence.items) // 10
        rounds = math.ceil(moves / DRAWS)
        stages = min(_STAGES, rounds)
        return SequenceCooling(hot, cold, stages, round(rounds / stages), price, slope)

    def _run(
        self,
        rules: RuleArrays,
        sequence: ItemSequence,
        cooling: SequenceCooling,
        descent: Descent | None = None,
    ) -> Archive:
        """Anneal, and then descend if asked to. Returns the best orders that have no excess."""
        counter = self._state.budget.counter
        successors = successors_of(rules, sequence, self._rng)
        hood = Neighbourhood(successors, math.ceil(self._setup), self._state.kernel_rng)
        slots = 1 + _MOST_ORDERS
        found = new_archive(np.zeros((slots, len(sequence.items)), np.int32))
        anneal_sequence(rules, sequence, hood, cooling, found, counter)
        if descent:
            iterate_descent(rules, sequence, hood, descent, found, counter)
        return found

    def _archive(self, window: Window, sequence: ItemSequence, found: Archive) -> None:
        """Time the orders `found` exactly, and archive them. The cheapest becomes the current one.

        If there is none, the run's last order does, so that the next run can go on from it.
        """
        state = self._state
        slots = found.points[: found.size[0], 2]
        for order in found.schedules[slots] if len(slots) else [sequence.places["item"]]:
            write_order(sequence.items, order, state.current[window.first :])
            _retime(self._rules, state.current, window.limit, THOROUGH)
            state.insert(state.current)
        timing = self._jobs // (4 if self._rules.step else 50)
        spend(state.budget.counter, 20 + (1 + len(slots)) * (3 + timing))


@lean_kernel
def _retime(rules: RuleArrays, schedule: Records, limit: int, width: int) -> None:
    time_schedule(rules, schedule, limit, width)
