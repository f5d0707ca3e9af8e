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
from metaheur.budget import spend
from metaheur.lean import lean_kernel
from metaheur.rng import log_uniform
from metaheur.rules.arrays import RuleArrays, costless, mean_setup, working_time
from metaheur.rules.timing import THOROUGH, time_schedule
from metaheur.shop import TIMED, Indices, Records, typical_slope

_MOST_MOVED, _MOST_TIMED, _MOST_PARTS, _TAIL, _MOST_ORDERS = 150, 50, 40, 4, 16
_FEWEST_MOVES_A_JOB, _MOST_STAGES, _RANKS = 100, 100, 10


class Sequencer:
    """Reorders a random period of the current schedule, and archives the schedules that result.

    Both methods take about so many `evaluations`, or more if the period needs it.
    """

    def __init__(self, state: SearchState) -> None:
        self._state, self._rules, self._rng = state, state.shop.rules, state.rng
        self._setup = mean_setup(self._rules)
        self._length = float(state.shop.jobs["length"].mean()) + self._setup

    def anneal(self, cap: int, evaluations: float) -> None:
        """Lower the cost under the cap. A very long period is annealed in some parts, one by one.

        Choosing waits makes a move much slower, so the parts are then short, or jobs do not wait.
        """
        rules, size = self._rules, _MOST_MOVED
        period = self._period_around(int(self._rng.integers(len(self._state.current))))
        if not rules.step or self._rng.random() < 0.1:
            rules = rules._replace(step=0)
        elif len(period) > _MOST_TIMED or self._rng.random() < 0.5:
            size = int(log_uniform(self._rng, 6, 24))
        size, limit = min(size, len(period)), int(working_time(rules, cap))
        slope, parts = typical_slope(self._state.shop), min(_MOST_PARTS, -(-len(period) // size))
        for middle in self._rng.integers(period.start, period.stop, parts).tolist():
            first = max(period.start, min(middle - size // 2, period.stop - size))
            stop = min(period.stop, first + size + _TAIL) if rules.step else period.stop
            temperatures = self._temperatures(self._state.current[first:stop], slope)
            is_last = stop == len(self._state.current)
            run = SequencingRun(size, limit, temperatures, slope * size / 4, 0.0, is_last)
            share = size / len(period) / (1 if parts == 1 else 4)
            self._run(rules, range(first, stop), run, evaluations * share)

    def pack(self, evaluations: float) -> None:
        """Keep the deadlines and end the period as early as possible, at any cost."""
        jobs = len(self._state.current)
        period = self._period_around(min(jobs - 1, int(self._rng.integers(2 * jobs))))
        scale = max(1.0, self._setup or self._length)
        temperatures = scale * log_uniform(self._rng, 0.2, 1), scale * 0.02
        limit = int(self._rules.periods["limit"][-1])
        run = SequencingRun(len(period), limit, temperatures, 1.0, 1.0, True)
        self._run(costless(self._rules), period, run, evaluations)

    def _temperatures(self, part: Records, slope: float) -> tuple[float, float]:
        """The first and the last, from the costs of moving a job and of a set-up in `part`."""
        jobs = self._rules.jobs[part["job"]]
        tardy = jobs["beta"][part["start"] + jobs["length"] > jobs["target"]]
        by_setup, by_move = self._setup * float(tardy.sum()), slope * self._length
        hot = by_setup * log_uniform(self._rng, 0.1, 0.4), by_move * log_uniform(self._rng, 0.05, 3)
        return max(hot), 0.015 * by_setup + 0.005 * by_move

    def _period_around(self, position: int) -> range:
        """The positions of the current schedule that share a period with `position`."""
        periods = self._state.current["period"]
        return range(*periods.searchsorted([periods[position], periods[position] + 1]))

    def _successors(self, jobs: Indices) -> Indices:
        """[job, rank]: for each of `jobs`, those of them with the shortest set-ups after it."""
        ranks = min(_RANKS, len(jobs) - 1) if self._setup and len(jobs) <= _MOST_MOVED else 0
        successors = np.zeros((len(self._state.current), ranks), np.int32)
        if ranks:
            families = self._rules.jobs["family"][jobs]
            setups = self._rules.setups[families][:, families] + self._rng.random([len(jobs)] * 2)
            np.fill_diagonal(setups, np.inf)
            successors[jobs] = jobs[setups.argsort(axis=1)[:, :ranks]]
        return successors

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
        price = 1 + count // 3 if rules.step else 1 + 2 * bool(self._setup) + count // 200
        batches = max(evaluations / price, _FEWEST_MOVES_A_JOB * run.movable / BATCH)
        run = run._replace(limit=int(limit), stages=min(_MOST_STAGES, int(batches)))
        run = run._replace(batches=round(batches / run.stages), evaluations=price)
        jobs, prefixes = (
            current["job"][positions.start : positions.stop],
            np.zeros(count + 1, PREFIX),
        )
        prefixes["end"][0], prefixes["family"][0] = period["origin"][0], period["family"][0]
        guides = np.zeros(len(current), np.int32), self._successors(jobs[: run.movable])
        sequence = PeriodSequence(
            period, jobs.copy(), jobs.copy(), *guides, prefixes, state.kernel_rng
        )
        found = new_archive(np.zeros((_MOST_ORDERS + 1, count), TIMED))
        anneal_sequence(rules, sequence, run, found, state.budget.counter)
        jobs[:] = sequence.order
        _retime(self._rules, current, cap)
        for end, _, slot in found.points[: found.size[0]].tolist():
            jobs[:] = found.schedules["job"][slot]
            _retime(self._rules, current, end if run.is_last and rules.step else cap)
            state.insert(current)
        spend(state.budget.counter, (1 + found.size[0]) * (1 + len(current) // 50))


@lean_kernel
def _retime(rules: RuleArrays, schedule: Records, limit: int) -> None:
    time_schedule(rules, schedule, limit, THOROUGH)
