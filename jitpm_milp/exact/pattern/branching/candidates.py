"""Which job to branch on: the one whose LP assignment to slots is the most fractional."""

import numpy as np

from jitpm_milp.exact.pattern.columns import Columns
from jitpm_milp.exact.pattern.master.problem import Mask
from jitpm_milp.problem.scaling.ticks import Ticks
from metaheur.jit import Floats

LpSupport = tuple[Columns, Floats]
"""Columns, and an LP's `y` for the first so many of them."""


def branching_candidates(allowed: Mask, lp: LpSupport, ticks: Ticks) -> list[tuple[int, int]]:
    """For each job with a choice, the slot that divides its assignment most evenly; best first.

    A long job matters more. Where the assignment is whole, a candidate divides the
    allowed slots instead, so the search always ends.
    """
    (columns, values), (slots, jobs) = lp, allowed.shape
    used, assignment = np.flatnonzero(values > 1e-9), np.zeros((slots, jobs + 1))
    np.add.at(assignment, (columns.slots[used, None], columns.jobs[used]), values[used, None])
    options, so_far = np.cumsum(allowed, axis=0), np.cumsum(assignment[:, :-1], axis=0)
    weights = np.array(ticks.lengths) / ticks.slots.longest + 0.1
    balance = np.minimum(so_far, so_far[-1] - so_far)
    score = balance * weights + 1e-6 * np.minimum(options, options[-1] - options)
    score = np.where((options > 0) & (options < options[-1]) & allowed, score, -1.0)
    best = score.max(axis=0)
    ranked = np.argsort(-best, kind="stable")[: np.count_nonzero(best >= 0)]
    return list(zip(ranked.tolist(), score.argmax(axis=0)[ranked].tolist(), strict=True))


def divided(allowed: Mask, job: int, slot: int) -> tuple[Mask, Mask]:
    """Two copies of `allowed`: `job` runs in `slot` or sooner, or it runs later."""
    early, late = allowed.copy(), allowed.copy()
    early[slot + 1 :, job] = late[: slot + 1, job] = False
    return early, late
