"""Rank-1 Chvatal-Gomory cuts on the master problem.

Each row `r` of the master says that at most one chosen column holds some job or slot. So for any
multipliers `u_r` of 0 or more, every schedule meets

    sum over columns q of  floor(sum of u_r over the rows of q) y_q  <=  floor(sum of all u_r).

A cut is valid however its multipliers were found. Here they come from Gaussian elimination modulo a
small prime (Caprara, Fischetti and Letchford 2000).
"""

import numpy as np
from numpy.typing import NDArray

from jitpm_milp.exact.pattern.columns import Columns
from metaheur.jit import Floats, Ints
from metaheur.lean import lean_kernel

Cuts = NDArray[np.int16]
"""Multipliers in parts of `WHOLE`: a column for each cut; a row for each job, the padding, and
then each slot."""

_PRIMES = (2, 3, 5)
"""Each prime costs one elimination, and larger ones give ever denser cuts."""
WHOLE = 30
"""The product of the primes, so that every multiplier is a whole number of parts."""
_LEAST_VIOLATION = 0.05
"""A cut that is violated by less adds a dense row, and hardly moves the LP."""


def no_cuts(jobs: int, slots: int) -> Cuts:
    """An empty set of cuts for a master problem of this size."""
    return np.zeros((jobs + 1 + slots, 0), np.int16)


def right_hand_sides(cuts: Cuts) -> Ints:
    """Pruning rule: in every schedule, the coefficients of a cut add up to at most this."""
    return np.asarray(cuts.sum(axis=0, dtype=np.int64) // WHOLE)


def coefficients(cuts: Cuts, columns: Columns, jobs: int) -> Ints:
    """[column, cut]: the coefficient of the column in the cut."""
    sums = cuts[columns.jobs].sum(axis=1, dtype=np.int64) + cuts[jobs + 1 + columns.slots]
    return np.asarray(sums // WHOLE)


@lean_kernel
def add_duals(
    columns: Columns, chosen: Ints, all_duals: tuple[Ints, Cuts, Ints], sums: Ints, values: Ints
) -> None:
    """Turn `values`, the objectives of the `chosen` columns, into their priced costs.

    That takes off the `duals` of a column's jobs, and adds `cut_duals` times its coefficients in
    the cuts. `sums` is room for one number for each cut.
    """
    duals, cuts, cut_duals = all_duals
    for index in range(len(chosen)):
        column, value = chosen[index], values[index]
        multipliers = cuts[len(duals) + 1 + columns.slots[column]]
        for cut in range(len(cut_duals)):
            sums[cut] = multipliers[cut]
        for position in range(columns.jobs.shape[1]):
            job = columns.jobs[column, position]
            if job == len(duals):
                break
            value, multipliers = value - duals[job], cuts[job]
            for cut in range(len(cut_duals)):
                sums[cut] += multipliers[cut]
        for cut in range(len(cut_duals)):
            value += cut_duals[cut] * (sums[cut] // WHOLE) if sums[cut] >= WHOLE else 0
        values[index] = value


def separate(columns: Columns, values: Floats, jobs: int, rows: int, count: int) -> Cuts:
    """Up to `count` cuts for each prime that the LP `values` of `columns` violate.

    `rows` is the number of multipliers that a cut has.
    """
    order = np.flatnonzero((values > 1e-6) & (values < 1 - 1e-6))
    order = order[np.argsort(-values[order], kind="stable")]
    holds = np.zeros((rows, len(order)), np.int8)
    holds[columns.jobs[order].T, np.arange(len(order))] = 1
    holds[jobs + 1 + columns.slots[order], np.arange(len(order))] = 1
    holds[jobs] = 0
    live = np.flatnonzero(holds.any(axis=1))
    found: dict[bytes, Cuts] = {}
    for prime in _PRIMES:
        matrix = np.concatenate([holds[live], np.eye(len(live), dtype=np.int8)], axis=1)
        best, scores = np.zeros((len(live), len(live)), np.int16), np.zeros(len(live))
        sizes, masses = np.ones(len(live), np.int64), np.zeros(prime)
        _eliminate(matrix, values[order], prime, sizes, masses, best, scores)
        enough = len(found) + count
        for row in np.argsort(-scores):
            if scores[row] <= 0 or len(found) == enough:
                break
            cut = best[row] * np.int16(WHOLE // prime)
            found[cut.tobytes()] = cut
    cuts = np.zeros((rows, len(found)), np.int16)
    cuts[live] = np.transpose(list(found.values())) if found else 0
    return cuts


@lean_kernel
def _eliminate(
    matrix: NDArray[np.int8],
    values: Floats,
    prime: int,
    sizes: Ints,
    masses: Floats,
    best: Cuts,
    scores: Floats,
) -> None:
    """Clear the most used columns first, and keep the best cut that each row ever stands for.

    A row holds its remainders on the columns, then its multipliers. `sizes` counts the latter, and
    is 0 for a row that has been a pivot. Rounding loses the remainders on the left and that of the
    total on the right, so the cut is violated by their difference. `masses` is room for the sum
    of the LP's `values` by remainder.
    """
    used, width = len(values), matrix.shape[1]
    for column in range(used):
        pivot, least = -1, width
        for row in range(len(matrix)):
            if matrix[row, column] and 0 < sizes[row] < least:
                pivot, least = row, sizes[row]
        if pivot < 0:
            continue
        sizes[pivot] = 0
        for row in range(len(matrix)):
            if row == pivot or not matrix[row, column]:
                continue
            target, source = matrix[row], matrix[pivot]
            while target[column]:
                for entry in range(width):
                    total = target[entry] + source[entry]
                    target[entry] = total - prime if total >= prime else total
            for value in range(prime):
                masses[value] = 0.0
            for entry in range(used):
                if target[entry]:
                    masses[target[entry]] += values[entry]
            size = total = 0
            for entry in range(used, width):
                size, total = size + (target[entry] > 0), total + target[entry]
            sizes[row] = size if sizes[row] else 0
            for factor in range(1, prime):
                violation = float(total * factor % prime)
                for value in range(1, prime):
                    violation -= masses[value] * (value * factor % prime)
                score = violation / prime / size**0.5
                if violation > _LEAST_VIOLATION * prime and score > scores[row]:
                    scores[row] = score
                    for entry in range(used, width):
                        best[row, entry - used] = target[entry] * factor % prime
