"""A guess at the duals from a transportation problem. Any duals are valid, so this proves nothing.

The working time up to the makespan is cut into buckets `b`, each with a length `L_b` and a share
`K_b` of the limit on jobs. Jobs may be spread over the buckets, much as in the bound of Sourd and
Kedad-Sidhoum (2003). With prices `lambda` on time and `nu` on places, a job's dual is

    pi_j = min over b of  c_jb + lambda_b p_j + nu_b,

and the best prices maximise  sum_j pi_j - sum_b (lambda_b L_b + nu_b K_b)  over lambda, nu >= 0.
Newton's method does that, on a soft minimum and a logarithmic barrier that both fade.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from jitpm_milp.exact.pattern.master.problem import MasterProblem, most_jobs_in
from jitpm_milp.exact.pattern.pricing.pricer import Pricer
from jitpm_milp.problem.scaling.ticks import Ticks
from metaheur.cost import earliness_tardiness
from metaheur.jit import Floats, Ints

_BLOCK_ENTRIES = 25_000
"""The table of placements is filled in blocks of this size, which stay in the cache."""
_REFINEMENT = 6
"""The duals are read off this many times as many buckets, with interpolated prices."""
_MOST_UTILISATION = 0.998
"""Some supply must be spare, or the prices would have no upper limit."""
_SETUP_SHARE = 0.5
"""A job is taken to need this share of the mean set-up into its family."""
_LEAST_TEMPERATURE = 0.03
"""The last temperature, as a share of what the mean job loses by moving one bucket."""
_COOLING, _NEWTON_STEPS, _WARM_STAGES = 0.3, 8, 2
"""Each stage cools by a factor small enough for a few Newton steps to follow. A warm start
needs only the last stages."""


class TimePrices(NamedTuple):
    """The prices for the schedules that end by `epsilon`.

    Attributes
    ----------
    middles
        [bucket]: the working time before its middle.
    prices
        [resource, bucket]: `lambda` and `nu`.
    demand
        [job, resource]: what the job takes, in units of the mean job.
    """

    epsilon: int
    middles: Floats
    prices: Floats
    demand: Floats

    def duals(self, pricer: Pricer) -> Ints:
        """The scaled dual of each job."""
        costs, middles, _ = _buckets(pricer.ticks, self.epsilon, _REFINEMENT * len(self.middles))
        return pricer.as_duals((costs + self.demand @ self._at(middles)).min(axis=1) * pricer.scale)

    def placements(self, pricer: Pricer, problem: MasterProblem) -> NDArray[np.float32]:
        """[slot, job]: how much more the job costs in that slot than in its best one.

        Costs are scaled, and include the price of what the job takes. They are infinite where the
        job is not allowed.
        """
        ticks, limits = pricer.ticks, problem.restrictions.limits
        lengths, dues, alphas, betas, releases, deadlines = _job_rows(ticks)
        rooms, starts = limits["room"].astype(float), limits["start"].astype(float)
        ends = np.array(
            [*map(ticks.slots.clock.time_at, range(len(rooms)), limits["room"].tolist())]
        )
        at_starts, at_ends = self._at(np.cumsum(rooms) - rooms).T, self._at(np.cumsum(rooms)).T
        table = np.full((len(rooms), ticks.jobs), np.inf, np.float32)
        block = 1 + _BLOCK_ENTRIES // ticks.jobs
        for rows in (slice(row, row + block) for row in range(0, len(rooms), block)):
            start, end = starts[rows, None], ends[rows, None]
            first, last = np.maximum(start, releases) + lengths, np.minimum(end, deadlines)
            early, late = at_starts[rows] @ self.demand.T, at_ends[rows] @ self.demand.T
            times = np.array([first, last, np.clip(dues, first, last)])
            shares = (times - lengths / 2 - start) / np.maximum(1, end - start)
            costs = earliness_tardiness(times - dues, alphas, betas) + shares * (late - early)
            allowed = problem.restrictions.allowed[: len(rooms)][rows]
            table[rows] = np.where(allowed, (costs.min(axis=0) + early) * pricer.scale, np.inf)
        least = table.min(axis=0)
        table -= np.where(least < np.inf, least, 0)
        return table

    def _at(self, working_times: Floats) -> Floats:
        """The prices by [resource, working time]."""
        return np.array([np.interp(working_times, self.middles, each) for each in self.prices])


def time_prices(ticks: Ticks, epsilon: int, count: int, near: TimePrices | None) -> TimePrices:
    """Solve the problem for `epsilon` with `count` buckets, from the prices of a `near` one."""
    costs, middles, supply = _buckets(ticks, epsilon, count)
    setups = np.array(ticks.setups)[[*ticks.families, -1]]
    lengths = ticks.lengths + _SETUP_SHARE * setups.mean(axis=0)[list(ticks.families)]
    # [job, resource], in units of the mean job. Supply is raised where the jobs would not fit.
    demand = np.column_stack([lengths / lengths.mean(), np.ones(ticks.jobs)])
    supply /= [[lengths.mean()], [1]]
    supply *= np.maximum(1, ticks.jobs / _MOST_UTILISATION / supply.sum(axis=1, keepdims=True))
    slope = float(np.mean(np.abs(ticks.earliness_weights) + np.array(ticks.tardiness_weights)))
    precision = _LEAST_TEMPERATURE * slope * (middles[1] - middles[0]) + 1e-9
    prices = _best_prices(costs, demand, supply, precision, near.prices if near else None)
    return TimePrices(epsilon, middles, prices, demand)


def _job_rows(ticks: Ticks) -> Floats:
    """[field, job]: the paper's four fields, then the release dates and the deadlines."""
    return np.array([*ticks.paper_fields, ticks.release_dates, ticks.deadlines], float)


def _buckets(ticks: Ticks, epsilon: int, count: int) -> tuple[Floats, Floats, Floats]:
    """So many buckets of equal working time: `c` by [job, bucket], their middles as working time,
    and `L` and `K` by [resource, bucket]."""
    rooms = ticks.slots.rooms_by(epsilon)
    _, _, firsts, starts, loads = ticks.slots.clock.arrays(len(rooms))
    origins = np.cumsum([0, *rooms], dtype=float)
    worked = np.repeat(origins[:-1], np.diff(firsts)) + loads[: firsts[-1]]
    edges = np.linspace(0, origins[-1], count + 1)
    middles = (edges[1:] + edges[:-1]) / 2
    lengths, dues, alphas, betas, releases, deadlines = _job_rows(ticks)[..., None]
    ends = np.clip(middles + lengths / 2, lengths, origins[-1])
    stretch = np.maximum(0, np.searchsorted(worked, ends) - 1)
    ends += starts[stretch] - worked[stretch]
    kept = np.clip(ends, releases + lengths, np.maximum(deadlines, releases + lengths))
    steepest = np.abs(alphas).max() + betas.max()
    costs = earliness_tardiness(kept - dues, alphas, betas) + 10 * steepest * np.abs(ends - kept)
    fitting = most_jobs_in(ticks, np.diff(origins))
    places = np.diff(np.interp(edges, origins, np.cumsum([0, *fitting]))) + 0.01
    return costs, middles, np.array([np.diff(edges), places])


def _best_prices(
    costs: Floats, demand: Floats, supply: Floats, precision: float, start: Floats | None
) -> Floats:
    """The prices by [resource, bucket], at a last temperature of `precision`."""
    temperature = max(precision, float(np.ptp(costs, axis=1).mean()))
    prices = temperature / supply / 10
    if start is not None:
        temperature, prices = min(temperature, precision / _COOLING**_WARM_STAGES), start

    def smoothed(prices: Floats) -> tuple[float, Floats]:
        """The objective, and the share of each job in each bucket."""
        totals = costs + demand @ prices
        least = totals.min(axis=1, keepdims=True)
        shares = np.exp(np.maximum((least - totals) / temperature, -40))
        sums = shares.sum(axis=1, keepdims=True)
        value = (least - temperature * np.log(sums)).sum() - (prices * supply).sum()
        return float(value + barrier * np.log(prices).sum()), shares / sums

    while True:
        barrier = temperature / 10
        value, shares = smoothed(prices)
        for _ in range(_NEWTON_STEPS):
            gradient = (demand.T @ shares - supply + barrier / prices).ravel()
            use = np.hstack([shares * each[:, None] for each in demand.T])
            own = np.block([[np.diag((a * b) @ shares) for a in demand.T] for b in demand.T])
            hessian = (own - use.T @ use) / temperature + np.diag(barrier / prices.ravel() ** 2)
            try:
                step = np.linalg.solve(hessian, gradient)
            except np.linalg.LinAlgError:
                # The prices dwarf the temperature, so they are precise enough.
                return prices
            if gradient @ step < temperature / 10:
                break
            step = step.reshape(prices.shape)
            for size in 0.5 ** np.arange(12):
                trial = np.maximum(prices + size * step, prices / 10)
                if (found := smoothed(trial))[0] > value:
                    prices, (value, shares) = trial, found
                    break
        if temperature <= precision:
            return prices
        temperature = max(precision, temperature * _COOLING)
