"""Which job to branch on: the one whose LP assignment to slots is the most fractional."""

import numpy as np

from jitpm_milp.exact.pattern.columns import Columns
from jitpm_milp.exact.pattern.master.problem import Mask
from metaheur.jit import Floats

LpSupport = tuple[Columns, Floats]
"""Columns, and an LP's `y` for the first so many of them."""


def branching_candidates(allowed: Mask, lp: LpSupport, weights: Floats) -> list[tuple[int, int]]:
    """For each job with a choice, the slot that divides its assignment most evenly; best first.

    `weights` says how much each job matters. Where the assignment is whole, a candidate divides the
    allowed slots instead, so the search always ends.
    """
    (columns, values), (slots, jobs) = lp, allowed.shape
    used, assignment = np.flatnonzero(values > 1e-9), np.zeros((slots, jobs + 1))
    np.add.at(assignment, (columns.slots[used, None], columns.jobs[used]), values[used, None])
    options, so_far = np.cumsum(allowed, axis=0), np.cumsum(assignment[:, :-1], axis=0)
    balance = np.minimum(so_far, so_far[-1] - so_far)
    score = balance * weights + 1e-6 * np.minimum(options, options[-1] - options)
    score = np.where((options > 0) & (options < options[-1]) & allowed, score, -1.0)
    best = score.max(axis=0)
    ranked = np.argsort(-best, kind="stable")[: np.count_nonzero(best >= 0)]
    return list(zip(ranked.tolist(), score.argmax(axis=0)[ranked].tolist(), strict=True))
