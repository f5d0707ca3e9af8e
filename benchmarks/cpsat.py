"""The peer: an epsilon-constraint sweep on OR-Tools CP-SAT.

To be fair it has all cores, our tightened horizon, only the periods that each epsilon needs, the
last cost as a lower bound, and the least makespan for free, so it proves no infeasibility.
"""

import time

from ortools.sat.python import cp_model

from jitpm_milp.problem.ticks import Ticks
from jitpm_milp.runtime.executor import core_count


def cpsat_front(ticks: Ticks, least_makespan: int, seconds: float) -> list[tuple[int, int]] | None:
    """The front in ticks, or None if the time ran out."""
    deadline, epsilon, least_cost = time.monotonic() + seconds, ticks.latest_end(), -ticks.magnitude
    makespans: dict[int, int] = {}
    while epsilon >= least_makespan:
        model, ends, cost = _model(ticks, epsilon, least_cost)
        solver = cp_model.CpSolver()
        solver.parameters.num_workers = core_count()
        solver.parameters.max_time_in_seconds = max(0.0, deadline - time.monotonic())
        if solver.solve(model) != cp_model.OPTIMAL:
            return None
        least_cost = solver.value(cost)
        makespans[least_cost] = max(map(solver.value, ends))
        epsilon = makespans[least_cost] - 1
    return sorted((makespan, cost) for cost, makespan in makespans.items())


def _model(ticks: Ticks, epsilon: int, least_cost: int):
    """One no-overlap over the jobs and, for each period, an idle interval after its load."""
    model, periods = cp_model.CpModel(), range(ticks.timeline.periods_before(epsilon))
    ends = [model.new_int_var(length, epsilon, "") for length in ticks.lengths]
    pairs = list(zip(ends, ticks.lengths, strict=True))
    intervals = [model.new_fixed_size_interval_var(end - p, p, "") for end, p in pairs]
    runs_in = [[model.new_bool_var("") for _ in periods] for _ in ends]
    for row in runs_in:
        model.add_exactly_one(row)
    for period in periods:
        start, here = period * ticks.timeline.spacing, [row[period] for row in runs_in]
        load = model.new_int_var(0, min(ticks.timeline.longest, epsilon - start), "")
        model.add(load == cp_model.LinearExpr.weighted_sum(here, ticks.lengths))
        model.add(sum(here) <= ticks.capacity)
        idle = model.new_interval_var(
            start + load, ticks.timeline.spacing - load, start + ticks.timeline.spacing, ""
        )
        intervals.append(idle)
        for (end, length), runs in zip(pairs, here, strict=True):
            model.add(end >= start + length).only_enforce_if(runs)
            model.add(end <= start + load).only_enforce_if(runs)
    model.add_no_overlap(intervals)
    terms = []
    weights = zip(ticks.earliness_weights, ticks.tardiness_weights, strict=True)
    for end, due, (alpha, beta) in zip(ends, ticks.due_dates, weights, strict=True):
        late = model.new_int_var(0, max(0, epsilon - due), "")
        model.add_max_equality(late, [0, end - due])
        terms.append((alpha + beta) * late + alpha * (due - end))
    cost = sum(terms)
    model.add(cost >= least_cost)
    model.minimize(cost)
    return model, ends, cost
