"""The work at one node: bound it, try to close it, tighten it, and else divide it."""

import math
from dataclasses import replace

from jitpm_milp.exact.pattern.bounding import bound
from jitpm_milp.exact.pattern.case import Case, Settled
from jitpm_milp.exact.pattern.node import Node, branchings
from jitpm_milp.exact.pattern.pool import MOST_ROWS
from jitpm_milp.exact.pattern.relaxation import Relaxation
from jitpm_milp.exact.pattern.tightening import Tightening
from jitpm_milp.exact.pattern.widening import blind_until, widen
from jitpm_milp.exact.staircase import Staircase

_FEW_PERIODS = 12
_MOST_STEPS_FOR_CUTS = 8
_BRANCHES_TRIED = 10
_MOST_JOBS_TO_RATE = 100
_MOST_POOL_ENTRIES = 1_500_000


def visit(case: Case) -> list[Node] | None:
    """Nodes that hold all that stays open in `case`; None if there is no way on within memory."""
    node, ticks, ceilings = case.node, case.pricer.ticks, case.incumbents.ceilings
    first, last = ticks.periods_by(node.since), ticks.periods_by(node.epsilon)
    if first == last and node.since <= (blind := blind_until(case, last)) < node.epsilon:
        return node.cut_before(blind + 1)
    try:
        if first == last or ceilings.at(node.since) == ceilings.at(node.epsilon):
            case.reframe()
            return _attack(case) if node.pool is None else _attack_pool(case)
        if node.pool is None and node.solved_at != node.epsilon and last - first >= _FEW_PERIODS:
            # One set of duals bounds all these periods, which tells where to look first.
            case.reframe(Staircase(ceilings.at(node.epsilon)))
            bound(case)
            return [case.node]
    except Settled:
        return []
    *_, (flat_from, _, _) = ceilings.pieces(node.since, node.epsilon)
    tail = ticks.periods_by(flat_from)
    return node.cut_before((tail if tail < last else (first + last) // 2) * ticks.cycle + 1)


def _attack(case: Case) -> list[Node] | None:
    relaxation, found, reach, advanced = widen(case, bound(case))
    if advanced and not case.frame.is_pinned:
        return _left_of_advance(case)
    if advanced:
        # Far from the front, narrower ranges get there in fewer steps.
        is_far = case.enough - relaxation.value > 10 * reach
        return (is_far and _halves(case)) or [case.node]
    ticks, frame = case.pricer.ticks, case.frame
    if ticks.is_crowded or ticks.jobs + frame.periods > MOST_ROWS:
        return _divide(case, None, relaxation)
    outside = relaxation.value + found.reach
    if complete := outside > case.enough and found.columns.jobs.size <= _MOST_POOL_ENTRIES:
        case.confine(found.columns)
    # Cuts help where schedules are too many, not where columns are; their LP also rates branches.
    steps = frame.slots.steps.shape[1]
    if steps == 1 or (steps <= _MOST_STEPS_FOR_CUTS and (complete or reach < 0.7 * found.reach)):
        return _tighten(case, Tightening(case, found.columns, outside), relaxation)
    return _divide(case, None, relaxation)


def _left_of_advance(case: Case) -> list[Node]:
    """Over several periods each visit finds one point, so halve what lies before that point."""
    node, ticks, at = (
        case.incumbents.open_part(case.node),
        case.pricer.ticks,
        case.incumbents.ceilings.at,
    )
    if node is None or node.epsilon == case.frame.epsilon or at(node.since) > at(node.epsilon):
        return [case.node]
    first, last = ticks.periods_by(node.since), ticks.periods_by(node.epsilon)
    return node.cut_before((first + last) // 2 * ticks.cycle + 1) if first < last else [node]


def _attack_pool(case: Case) -> list[Node] | None:
    assert case.node.pool is not None
    return _tighten(case, Tightening(case, case.frame.fitting(case.node.pool), math.inf), None)


def _tighten(
    case: Case, tightening: Tightening, relaxation: Relaxation | None
) -> list[Node] | None:
    if tightening.run():
        return [case.node]
    is_worth_rating = tightening.is_complete or case.pricer.ticks.jobs <= _MOST_JOBS_TO_RATE
    return _divide(case, tightening if is_worth_rating else None, relaxation)


def _divide(
    case: Case, tightening: Tightening | None, relaxation: Relaxation | None
) -> list[Node] | None:
    """By makespan while the ceiling has steps, and then by the period of a job."""
    node, ticks = case.node, case.pricer.ticks
    if halves := _halves(case):
        return halves
    weights = case.pricer.jobs.lengths / ticks.period_length + 0.1
    if options := branchings(node.allowed, case.usage, weights)[:_BRANCHES_TRIED]:
        if tightening is not None:
            options.sort(key=lambda option: -tightening.promise(*option))
        return node.branches(*options[0])
    if relaxation is None:
        return [replace(node, pool=None)]
    return [case.node] if widen(case, relaxation, last_resort=True).advanced else None


def _halves(case: Case) -> list[Node]:
    """The node cut at the middle step of its ceiling; nothing if that is flat."""
    node = case.node
    steps = [first for first, _, _ in case.goal.pieces(node.since, node.epsilon)]
    return node.cut_before(steps[len(steps) // 2]) if len(steps) > 1 else []
