"""Lower bounds on the reduced costs of the slots that the closing programme has yet to fill.

They hold for all columns, also for those that were not enumerated.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from jitpm_milp.exact.pattern.jobs import INFINITY
from metaheur.jit import Ints
from metaheur.lean import inlined, lean_kernel


class Layers(NamedTuple):
    """The enumerated columns, by layer and within a layer by reduced cost. A layer is a slot.

    Attributes
    ----------
    starts
        [layer]: its first column. The last entry is the number of columns.
    jobs
        As in `Columns`.
    weights
        [column]: the sum of a whole weight for each of its jobs.
    complete
        [layer]: as in `Enumerated`.
    most_weights
        [layer]: the greatest weight that any column can have.
    """

    starts: Ints
    jobs: NDArray[np.int32]
    reduced_costs: Ints
    weights: Ints
    complete: Ints
    most_weights: Ints


class LookAhead(NamedTuple):
    """Lower bounds on the reduced costs of the layers from `s` on, or one row of each.

    Attributes
    ----------
    by_weight
        [s, w]: if their jobs weigh `w` in all.
    by_job
        [s, j]: if job `j` is among them.
    urgency
        [s]: the jobs in falling order of `by_job[s]`.
    """

    by_weight: Ints
    by_job: Ints
    urgency: Ints


def look_ahead(layers: Layers, job_bounds: Ints, total_weight: int, gap: int) -> LookAhead:
    """The bounds for `layers`, given `job_bounds[layer, job]` as in `Enumerated`."""
    count, jobs = job_bounds.shape
    by_weight = np.full((count + 1, total_weight + 1), INFINITY)
    by_job = np.full((count + 1, jobs + 1), INFINITY)
    by_job[:-1, :-1] = missing_column_bounds(layers.complete, job_bounds)
    _fill(layers, gap, by_weight, by_job, np.full(total_weight + 1, -1))
    return LookAhead(by_weight, by_job, np.argsort(-by_job[:, :-1], axis=1, kind="stable"))


def missing_column_bounds(complete: Ints, job_bounds: Ints) -> Ints:
    """Pruning rule: [layer, job] bounds the reduced cost of a missing column with that job."""
    return np.asarray(np.maximum(complete[:, None], job_bounds))


@inlined
def missing_column_weight(layers: Layers, layer: int) -> int:
    """Pruning rule: a missing column weighs no more than the slot has room for."""
    return layers.most_weights[layer]  # type: ignore[no-any-return]


@lean_kernel
def _fill(layers: Layers, gap: int, by_weight: Ints, by_job: Ints, seen: Ints) -> None:
    """Take the enumerated columns into both tables. `seen` holds -1 for each weight."""
    by_weight[len(by_weight) - 1, 0] = 0
    for layer in range(len(layers.starts) - 2, -1, -1):
        for job in range(by_job.shape[1]):
            by_job[layer, job] = min(by_job[layer, job], by_job[layer + 1, job])
        here, later = by_weight[layer], by_weight[layer + 1]
        low, high, least = len(later), 0, gap
        for total in range(len(later)):
            if later[total] < gap:
                low, high, least = min(low, total), total + 1, min(least, later[total])
        if layers.complete[layer] < gap:
            for total in range(low, min(high + missing_column_weight(layers, layer), len(here))):
                here[total] = least + layers.complete[layer]
        for column in range(layers.starts[layer], layers.starts[layer + 1]):
            reduced, weight = layers.reduced_costs[column], layers.weights[column]
            for position in range(layers.jobs.shape[1]):
                job = layers.jobs[column, position]
                by_job[layer, job] = min(by_job[layer, job], reduced)
            if seen[weight] != layer and reduced < layers.complete[layer]:
                seen[weight] = layer
                source, target = later[low:high], here[low + weight :]
                for total in range(min(len(source), len(target))):
                    target[total] = min(target[total], min(source[total], gap) + reduced)
