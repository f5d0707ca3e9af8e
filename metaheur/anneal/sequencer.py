"""Sets up runs of `sequencing` on one period of the current schedule, in a shop with rules."""

import numpy as np

from metaheur.anneal.sequencing import (
    BATCH,
    PREFIX,
    PeriodSequence,
    SequencingRun,
    anneal_sequence,
)
from metaheur.anneal.state import SearchState
from metaheur.archive import new_archive
from metaheur.lean import lean_kernel
from metaheur.rng import log_uniform
from metaheur.rules.arrays import RuleArrays, costless, mean_setup, working_time
from metaheur.rules.timing import THOROUGH, time_schedule
from metaheur.shop import TIMED, Records, typical_slope

_MOST_MOVED, _MOST_TIMED, _TAIL, _MOST_ORDERS = 150, 50, 4, 16
_FEWEST_MOVES_A_JOB, _MOST_STAGES = 100, 100


class Sequencer:
    """Reorders a random period of the current schedule, and archives the schedules that result.

    Both methods take about so many `evaluations`, or more if the period needs it.
    """

    def __init__(self, state: SearchState) -> None:
        self._state, self._rules, self._rng = state, state.shop.rules, state.rng
        self._setup = mean_setup(self._rules)
        self._length = float(state.shop.jobs["length"].mean()) + self._setup

    def anneal(self, cap: int, evaluations: float) -> None:
        """Lower the cost under the cap. Of a very long period, only some consecutive jobs move."""
        position, rules, size = (
            int(self._rng.integers(len(self._state.current))),
            self._rules,
            _MOST_MOVED,
        )
        if rules.step and self._rng.random() < 0.85:
            size = min(_MOST_TIMED, int(log_uniform(self._rng, 8, 2 * _MOST_TIMED)))
        else:
            rules = rules._replace(step=0)
        period = self._period_around(position)
        first = max(period.start, min(position - size // 2, period.stop - size))
        movable = min(size, period.stop - first)
        stop = min(period.stop, first + movable + _TAIL) if rules.step else period.stop
        slope, limit = typical_slope(self._state.shop), int(working_time(rules, cap))
        hot = slope * self._length * log_uniform(self._rng, 0.2, 4)
        cold, is_last = slope * self._length * 0.02, stop == len(self._state.current)
        run = SequencingRun(movable, limit, (hot, cold), slope * movable / 4, 0.0, is_last)
        self._run(rules, range(first, stop), run, evaluations)

    def pack(self, evaluations: float) -> None:
        """Keep the deadlines and end the period as early as possible, at any cost."""
        jobs = len(self._state.current)
        period = self._period_around(min(jobs - 1, int(self._rng.integers(2 * jobs))))
        scale = max(1.0, self._setup or self._length)
        temperatures = scale * log_uniform(self._rng, 0.2, 1), scale * 0.02
        limit = int(self._rules.periods["limit"][-1])
        run = SequencingRun(len(period), limit, temperatures, 1.0, 1.0, True)
        self._run(costless(self._rules), period, run, evaluations)

    def _period_around(self, position: int) -> range:
        """The positions of the current schedule that share a period with `position`."""
        periods = self._state.current["period"]
        return range(*periods.searchsorted([periods[position], periods[position] + 1]))

    def _run(
        self, rules: RuleArrays, positions: range, run: SequencingRun, evaluations: float
    ) -> None:
        """Anneal the jobs at `positions`. The job before them stays where it is.

        If the period has jobs after them, they end no later than they do now.
        """
        state, current, count = self._state, self._state.current, len(positions)
        whole, period = (
            self._period_around(positions.start),
            rules.periods[current["period"][positions[:1]]],
        )
        ends, cap = current["start"] + rules.jobs["length"][current["job"]], run.limit
        if positions.start > whole.start:
            period["origin"] = ends[positions.start - 1]
            period["family"] = rules.jobs["family"][current["job"][positions.start - 1]]
        limit = (
            min(cap, period["limit"][0]) if positions.stop == whole.stop else ends[positions[-1]]
        )
        price = 1 + count // 3 if rules.step else 1 + count // 200
        batches = max(evaluations / price, _FEWEST_MOVES_A_JOB * run.movable / BATCH)
        run = run._replace(limit=int(limit), stages=min(_MOST_STAGES, int(batches)))
        run = run._replace(batches=round(batches / run.stages), evaluations=price)
        jobs, prefixes = (
            current["job"][positions.start : positions.stop],
            np.zeros(count + 1, PREFIX),
        )
        prefixes["end"][0], prefixes["family"][0] = period["origin"][0], period["family"][0]
        sequence = PeriodSequence(period, jobs.copy(), jobs.copy(), prefixes, state.kernel_rng)
        found = new_archive(np.zeros((_MOST_ORDERS + 1, count), TIMED))
        anneal_sequence(rules, sequence, run, found, state.budget.counter)
        jobs[:] = sequence.order
        _retime(self._rules, current, cap)
        for end, _, slot in found.points[: found.size[0]].tolist():
            jobs[:] = found.schedules["job"][slot]
            _retime(self._rules, current, end if run.is_last and rules.step else cap)
            state.insert(current)


@lean_kernel
def _retime(rules: RuleArrays, schedule: Records, limit: int) -> None:
    time_schedule(rules, schedule, limit, THOROUGH)
