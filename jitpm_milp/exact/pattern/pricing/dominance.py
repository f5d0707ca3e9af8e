"""Dominance among the orders of one set of jobs: adjacent interchange, and identical jobs."""

from jitpm_milp.exact.pattern.beam import MOVE, PARENT, Beam
from jitpm_milp.exact.pattern.jobs import JobArrays, cost_at
from jitpm_milp.exact.pattern.pricing.subproblem import Subproblem
from metaheur.lean import inlined


@inlined
def interchange_wins(jobs: JobArrays, before: int, after: int, time: int, spread: int) -> bool:
    """Pruning rule: `after` does not follow `before`, ending at `time`, if a swap is cheaper.

    Of equally cheap orders, a column has the one with the highest job last, then the highest before
    that, and so on. So a swap that ties wins if it moves the job of higher index later.

    `before` may end up to `spread` ticks after `time`. Each tick changes the saving by at most the
    sum of both jobs' changes of slope, so the saving must cover that too.
    """
    end = time + jobs.lengths[after]
    saving = cost_at(jobs, before, time) + cost_at(jobs, after, end)
    saving -= cost_at(jobs, after, end - jobs.lengths[before]) + cost_at(jobs, before, end)
    bends = abs(jobs.alphas[before] + jobs.betas[before])
    bends += abs(jobs.alphas[after] + jobs.betas[after])
    return bool(saving >= spread * bends + (after > before))


@inlined
def follows_twin(sub: Subproblem, beam: Beam, label: int, job: int) -> bool:
    """Pruning rule: identical jobs can trade places at no cost, so they run in order of rank."""
    while label > 0:
        other = beam.states[label, MOVE]
        if sub.jobs.kinds[other] == sub.jobs.kinds[job]:
            return bool(sub.jobs.ranks[other] + 1 == sub.jobs.ranks[job])
        label = beam.states[label, PARENT]
    return True
