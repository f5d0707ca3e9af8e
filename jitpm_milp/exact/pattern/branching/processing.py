"""The work at one node: bound it, try to close it, add cuts, and else branch.

Each step takes a node and returns a new one that records what the step has proven, also when the
run is stopped. Invariant: the children that `process` returns hold every schedule of the node that
beats the incumbents.
"""

import math
import time
from dataclasses import replace

from jitpm_milp.exact.pattern.branching.bounding import Bounded, bound_node
from jitpm_milp.exact.pattern.branching.candidates import LpSupport, branching_candidates
from jitpm_milp.exact.pattern.branching.cutting_planes import CuttingPlanes
from jitpm_milp.exact.pattern.branching.incumbents import Incumbents
from jitpm_milp.exact.pattern.branching.large_gaps import (
    construct_in,
    gains_by_splitting,
    is_out_of_reach,
    narrow_gap,
    needs_survey,
    survey,
)
from jitpm_milp.exact.pattern.branching.node import Node
from jitpm_milp.exact.pattern.branching.widening import nearly_full_until, widen
from jitpm_milp.exact.pattern.master.problem import MasterProblem
from jitpm_milp.exact.pattern.symmetry import twins_of

_MOST_STEPS_FOR_CUTS = 8
"""One LP serves all steps of a range, and is weaker the more there are. Past this, split first."""
_CANDIDATES = 10
"""Strong branching solves two LPs for each candidate, so it rates only the most fractional."""
_MOST_POOL_ENTRIES = 1_500_000
"""Every open node may hold a pool, so one takes at most 6 MB for its jobs."""


def process(incumbents: Incumbents, node: Node, deadline: float) -> list[Node]:
    """The children of `node`, which must be an `open_part`. Closed ones may be among them.

    There are five cases: split off the makespans that need nearly full slots; survey a new range
    of a large instance; solve a range that one master problem covers; bound a wide range; and else
    split the range.

    If column generation is still going at `deadline`, the node comes back with its bound so far.
    """
    pricer = incumbents.pricer
    upper = incumbents.upper_bounds
    openings = pricer.ticks.slots.openings(node.since, node.epsilon)
    rivals = len(pricer.ticks.slots.ending(node.since, node.epsilon)) - 1
    full = 0 if openings else nearly_full_until(pricer, len(node.allowed))
    if node.since <= full < node.epsilon:
        return node.branch_on_makespan(full + 1)
    if needs_survey(incumbents, node):
        return survey(incumbents, node, deadline)
    if not rivals or upper.at(node.since) == upper.at(node.epsilon):
        if (problem := incumbents.problem_of(node)) is None:
            return []
        if node.pool is None:
            return _price_and_close(incumbents, node, problem, deadline)
        cuts = CuttingPlanes(incumbents, node, problem, problem.allowed_among(node.pool), math.inf)
        return _cut(incumbents, cuts, None)
    is_overlapping = rivals > len(openings)
    is_wide = rivals >= pricer.strategy.least_slots_to_bound
    is_wide |= is_overlapping and node.solved_at is None
    is_wide = is_wide and not gains_by_splitting(incumbents, node)
    if is_wide and node.pool is None and (node.solved_at != node.epsilon or node.is_cut_short):
        # One set of duals bounds all these slots, which tells where to look first.
        if (problem := incumbents.problem_of(node)) is None:
            return []
        node = bound_node(incumbents, node, problem, deadline).node
        if not node.is_cut_short:
            construct_in(incumbents, node, 1)
        return [node]
    # No one master problem covers this range. Where slots overlap, one covers each of its steps.
    if is_overlapping:
        return incumbents.halved_at_step(node)
    # Split off its flat end, or else halve it.
    *_, (flat_from, _, _) = upper.pieces(node.since, node.epsilon)
    flat = pricer.ticks.slots.openings(flat_from, node.epsilon)
    return node.branch_on_makespan(flat[0] if flat else openings[len(openings) // 2])


def _price_and_close(
    incumbents: Incumbents, node: Node, problem: MasterProblem, deadline: float
) -> list[Node]:
    seconds = deadline - time.monotonic()
    bounded = bound_node(incumbents, node, problem, deadline)
    if bounded.node.is_cut_short or incumbents.ends_work_on(bounded.node):
        return [bounded.node]
    if is_out_of_reach(incumbents, bounded.node, seconds):
        if children := narrow_gap(incumbents, bounded):
            return children
        bounded = bounded._replace(node=replace(bounded.node, is_construction_spent=True))
    bounded, found, covered, improved = widen(incumbents, bounded)
    node, problem, bound, lp = bounded
    if found is None or incumbents.ends_work_on(node):
        return [node]
    if improved and problem.last_slot is None:
        return _halve_before_improvement(incumbents, node)
    if improved:
        # Far from the front, narrower ranges get there in fewer steps.
        is_far = problem.max_objective - bound.value > 10 * covered
        return (is_far and incumbents.halved_at_step(node)) or [node]
    if problem.slots > incumbents.pricer.strategy.most_slots_to_cut:
        return _branch(incumbents, node, lp, None) or _last_resort(incumbents, bounded)
    bound_outside_pool = bound.value + found.complete_below
    pool_fits = found.columns.jobs.size <= _MOST_POOL_ENTRIES
    pool_is_complete = pool_fits and bound_outside_pool > problem.max_objective
    if pool_is_complete:
        node = node.with_pool(found.columns)
    # Cuts help where schedules are too many, not where columns are. Their LP also rates branches.
    too_many_schedules = pool_is_complete or covered < 0.7 * found.complete_below
    steps = len(incumbents.steps(node))
    if steps == 1 or (steps <= _MOST_STEPS_FOR_CUTS and too_many_schedules):
        cuts = CuttingPlanes(incumbents, node, problem, found.columns, bound_outside_pool)
        return _cut(incumbents, cuts, bounded)
    return incumbents.halved_at_step(node)


def _cut(incumbents: Incumbents, cuts: CuttingPlanes, bounded: Bounded | None) -> list[Node]:
    """Run the cutting planes and branch. `bounded` is None if the node came with a pool."""
    node, improved = cuts.run()
    if improved or incumbents.ends_work_on(node):
        return [node]
    is_strong = cuts.is_complete or incumbents.pricer.strategy.branches_strongly
    if children := _branch(incumbents, node, cuts.lp, cuts if is_strong else None):
        return children
    if bounded is None:
        return [replace(node, pool=None)]
    return _last_resort(incumbents, bounded._replace(node=node))


def _branch(
    incumbents: Incumbents,
    node: Node,
    lp: LpSupport,
    strong: CuttingPlanes | None,
) -> list[Node]:
    """Branch on the makespan while the upper bound has steps, and then on the slot of a job.

    Returns no child if every job has one slot left.
    """
    if halves := incumbents.halved_at_step(node):
        return halves
    candidates = branching_candidates(node.allowed, lp, incumbents.pricer.ticks)[:_CANDIDATES]
    if strong is not None:
        candidates.sort(key=lambda candidate: -strong.branching_score(*candidate))
    if not candidates:
        return []
    job, slot = candidates[0]
    # Identical jobs run in order of rank, which a trade between twin slots would upset.
    if incumbents.pricer.jobs.kinds[job] >= 0:
        return node.branch_on_job(job, range(slot, slot + 1))
    return node.branch_on_job(job, twins_of(incumbents.pricer.twins.among(node.allowed), slot))


def _last_resort(incumbents: Incumbents, bounded: Bounded) -> list[Node]:
    """Nothing is left to branch on, so use all the memory there is."""
    widened = widen(incumbents, bounded, last_resort=True)
    is_stuck = not widened.improved and not incumbents.pricer.stop()
    return [replace(widened.bounded.node, is_stuck=is_stuck)]


def _halve_before_improvement(incumbents: Incumbents, node: Node) -> list[Node]:
    """Over several slots each visit finds one point, so halve what lies before that point."""
    rest, at = incumbents.open_part(node), incumbents.upper_bounds.at
    if rest is None or rest.epsilon == node.epsilon or at(rest.since) > at(rest.epsilon):
        return [node]
    openings = incumbents.pricer.ticks.slots.openings(rest.since, rest.epsilon)
    return rest.branch_on_makespan(openings[len(openings) // 2]) if openings else [rest]
