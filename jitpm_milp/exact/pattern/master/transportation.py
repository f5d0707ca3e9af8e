"""A guess at the duals from a transportation problem. Any duals are valid, so this proves nothing.

The working time up to the makespan is cut into buckets `b`, each with a length `L_b` and a share
`K_b` of the limit on jobs. Jobs may be spread over the buckets, much as in the bound of Sourd and
Kedad-Sidhoum (2003). With prices `lambda` on time and `nu` on places, a job's dual is

    pi_j = min over b of  c_jb + lambda_b p_j + nu_b,

and the best prices maximise  sum_j pi_j - sum_b (lambda_b L_b + nu_b K_b)  over lambda, nu >= 0.
Newton's method does that, on a soft minimum and a logarithmic barrier that both fade.
"""

import numpy as np

from jitpm_milp.exact.pattern.master.problem import most_jobs_in
from jitpm_milp.exact.pattern.pricing.pricer import Pricer
from jitpm_milp.problem.ticks import Ticks
from metaheur.cost import earliness_tardiness
from metaheur.jit import Floats, Ints

_MOST_BUCKETS, _MOST_ENTRIES = 64, 100_000
_REFINEMENT = 6
"""The duals are read off this many times as many buckets, with interpolated prices."""
_MOST_UTILISATION = 0.998
_SETUP_SHARE = 0.5
"""A job is taken to need this share of the mean set-up into its family."""
_LEAST_BLUR = 0.03
"""The soft minimum's last width, as a share of what the mean job loses by moving one bucket."""
_COOLING, _NEWTON_STEPS = 0.3, 8


def transportation_duals(pricer: Pricer, epsilon: int) -> Ints:
    """Scaled duals for the schedules that end by `epsilon`."""
    ticks = pricer.ticks
    count = max(8, min(_MOST_BUCKETS, ticks.jobs // 2, _MOST_ENTRIES // ticks.jobs))
    costs, middles, supply = _buckets(ticks, epsilon, count)
    setups = np.array([*ticks.setup_times, ticks.first_setup_times])[[*ticks.families, -1]]
    lengths = ticks.lengths + _SETUP_SHARE * setups.mean(axis=0)[list(ticks.families)]
    # [job, resource], in units of the mean job. Jobs that do not fit are shrunk until they do.
    demand = np.column_stack([lengths / lengths.mean(), np.ones(ticks.jobs)])
    supply /= [[lengths.mean()], [1]]
    supply *= np.maximum(1, ticks.jobs / _MOST_UTILISATION / supply.sum(axis=1, keepdims=True))
    slope = float(np.mean(np.abs(ticks.earliness_weights) + np.array(ticks.tardiness_weights)))
    prices = _best_prices(
        costs, demand, supply, _LEAST_BLUR * slope * (middles[1] - middles[0]) + 1e-9
    )
    costs, fine_middles, _ = _buckets(ticks, epsilon, _REFINEMENT * count)
    prices = np.array([np.interp(fine_middles, middles, each) for each in prices])
    return pricer.as_duals((costs + demand @ prices).min(axis=1) * pricer.scale)


def _buckets(ticks: Ticks, epsilon: int, count: int) -> tuple[Floats, Floats, Floats]:
    """So many buckets of equal working time: `c` by [job, bucket], their middles as working time,
    and `L` and `K` by [resource, bucket]."""
    timeline = ticks.timeline
    periods = timeline.periods_before(epsilon)
    _, rooms, firsts, starts, loads = timeline.arrays(periods)
    origins = np.cumsum([0, *rooms[:-1], timeline.load_at(periods - 1, epsilon)], dtype=float)
    worked = np.repeat(origins[:-1], np.diff(firsts)) + loads[: firsts[-1]]
    edges = np.linspace(0, origins[-1], count + 1)
    middles = (edges[1:] + edges[:-1]) / 2
    lengths, dues, alphas, betas, releases, deadlines = np.array(ticks.job_fields[:6], float)[
        ..., None
    ]
    ends = np.clip(middles + lengths / 2, lengths, origins[-1])
    stretch = np.maximum(0, np.searchsorted(worked, ends) - 1)
    ends += starts[stretch] - worked[stretch]
    kept = np.clip(ends, releases + lengths, np.maximum(deadlines, releases + lengths))
    steepest = np.abs(alphas).max() + betas.max()
    costs = earliness_tardiness(kept - dues, alphas, betas) + 10 * steepest * np.abs(ends - kept)
    fitting = most_jobs_in(ticks, np.diff(origins))
    places = np.diff(np.interp(edges, origins, np.cumsum([0, *fitting]))) + 0.01
    return costs, middles, np.array([np.diff(edges), places])


def _best_prices(costs: Floats, demand: Floats, supply: Floats, precision: float) -> Floats:
    """The prices by [resource, bucket], with costs blurred by no more than `precision`."""
    blur = max(precision, float(np.ptp(costs, axis=1).mean()))
    prices = blur / supply / 10

    def smoothed(prices: Floats) -> tuple[float, Floats]:
        """The objective, and the share of each job in each bucket."""
        totals = costs + demand @ prices
        least = totals.min(axis=1, keepdims=True)
        shares = np.exp(np.maximum((least - totals) / blur, -40))
        sums = shares.sum(axis=1, keepdims=True)
        value = (least - blur * np.log(sums)).sum() - (prices * supply).sum()
        return float(value + barrier * np.log(prices).sum()), shares / sums

    while True:
        barrier = blur / 10
        value, shares = smoothed(prices)
        for _ in range(_NEWTON_STEPS):
            gradient = (demand.T @ shares - supply + barrier / prices).ravel()
            use = np.hstack([shares * each[:, None] for each in demand.T])
            own = np.block([[np.diag((a * b) @ shares) for a in demand.T] for b in demand.T])
            hessian = (own - use.T @ use) / blur + np.diag(barrier / prices.ravel() ** 2)
            try:
                step = np.linalg.solve(hessian, gradient)
            except np.linalg.LinAlgError:  # the prices dwarf the blur, so they are precise enough
                return prices
            if gradient @ step < blur / 10:
                break
            step = step.reshape(prices.shape)
            for size in 0.5 ** np.arange(12):
                trial = np.maximum(prices + size * step, prices / 10)
                if (found := smoothed(trial))[0] > value:
                    prices, (value, shares) = trial, found
                    break
        if blur <= precision:
            return prices
        blur = max(precision, blur * _COOLING)
