"""The peer: an epsilon-constraint sweep on OR-Tools CP-SAT.

To be fair it has all cores, our tightened horizon, only the periods that each epsilon needs, the
last cost as a lower bound, and the least makespan for free, so it proves no infeasibility.
"""

import time
from itertools import accumulate, permutations

from ortools.sat.python import cp_model

from jitpm_milp.problem.scaling.ticks import Ticks
from jitpm_milp.runtime.executor import core_count


def cpsat_front(ticks: Ticks, least_makespan: int, seconds: float) -> list[tuple[int, int]]:
    """The points in ticks that it proves in time, from the cheapest to the fastest.

    The front is whole if the last of them has the `least_makespan`.
    """
    if ticks.resets or ticks.initial_jobs or ticks.initial_row != ticks.fresh_row:
        raise ValueError("the CP-SAT model has no initial state, and no set-ups that carry over")
    deadline, epsilon, least_cost = time.monotonic() + seconds, ticks.latest_end(), -ticks.magnitude
    makespans: dict[int, int] = {}
    while epsilon >= least_makespan:
        model = cp_model.CpModel()
        ends = (_back_to_back if ticks.is_back_to_back else _under_rules)(model, ticks, epsilon)
        cost = _cost(model, ticks, ends, epsilon)
        model.add(cost >= least_cost)
        model.minimize(cost)
        solver = cp_model.CpSolver()
        solver.parameters.num_workers = core_count()
        solver.parameters.max_time_in_seconds = max(0.0, deadline - time.monotonic())
        if solver.solve(model) != cp_model.OPTIMAL:
            makespans.pop(least_cost, None)  # a sooner schedule may cost the same
            break
        least_cost = solver.value(cost)
        makespans[least_cost] = max(map(solver.value, ends))
        epsilon = makespans[least_cost] - 1
    return [(makespan, cost) for cost, makespan in makespans.items()]


def _back_to_back(model: cp_model.CpModel, ticks: Ticks, epsilon: int) -> list:
    """One no-overlap over the jobs and, for each period, an idle interval after its load."""
    timeline, periods = ticks.timeline, range(ticks.timeline.periods_before(epsilon))
    ends = [model.new_int_var(length, epsilon, "") for length in ticks.lengths]
    pairs = list(zip(ends, ticks.lengths, strict=True))
    intervals = [model.new_fixed_size_interval_var(end - p, p, "") for end, p in pairs]
    runs_in = [[model.new_bool_var("") for _ in periods] for _ in ends]
    for row in runs_in:
        model.add_exactly_one(row)
    for period in periods:
        start, here = timeline.start(period), [row[period] for row in runs_in]
        following = min(timeline.start(period + 1), epsilon)
        load = model.new_int_var(0, timeline.load_at(period, epsilon), "")
        model.add(load == cp_model.LinearExpr.weighted_sum(here, ticks.lengths))
        model.add(sum(here) <= ticks.capacity)
        intervals.append(
            model.new_interval_var(start + load, following - start - load, following, "")
        )
        for (end, length), runs in zip(pairs, here, strict=True):
            model.add(end >= start + length).only_enforce_if(runs)
            model.add(end <= start + load).only_enforce_if(runs)
    model.add_no_overlap(intervals)
    return ends


def _under_rules(model: cp_model.CpModel, ticks: Ticks, epsilon: int) -> list:
    """One no-overlap in working time, and a circuit for each period that orders its jobs."""
    timeline, jobs = ticks.timeline, range(ticks.jobs)
    periods = range(timeline.periods_before(epsilon))
    origins = list(accumulate((timeline.load_at(s, epsilon) for s in periods), initial=0))
    clock = [time for s in periods for a, b in timeline.stretches(s) for time in range(a, b)]
    clock = clock[: origins[-1]]
    step = ticks.wait_step
    steps = [at for at, time in enumerate(clock) if step and time % step == ticks.wait_offset]
    starts, readies = ([model.new_int_var(0, len(clock), "") for _ in jobs] for _ in range(2))
    ends = [model.new_int_var(0, min(epsilon, deadline), "") for deadline in ticks.deadlines]
    runs_in = [[model.new_bool_var("") for _ in periods] for _ in jobs]
    opens = [[model.new_bool_var("") for _ in periods] for _ in jobs]
    arcs, period_of = [], [sum(s * runs for s, runs in enumerate(row)) for row in runs_in]
    for job, start, ready, length in zip(jobs, starts, readies, ticks.lengths, strict=True):
        ends_in = []
        for period in periods:
            runs, first, stretches = runs_in[job][period], opens[job][period], []
            for left, right in timeline.stretches(period):
                stretches.append(here := model.new_bool_var(""))
                worked = origins[period] + timeline.load_at(period, left)
                model.add(ends[job] == left + start + length - worked).only_enforce_if(here)
                model.add_linear_constraint(ends[job], left + 1, right).only_enforce_if(here)
            model.add(sum(stretches) == runs)
            model.add(start >= origins[period]).only_enforce_if(runs)
            model.add_implication(first, runs)
            setup = ticks.first_setup_times[ticks.families[job]]
            model.add(ready == origins[period] + setup).only_enforce_if(first)
            ends_in += stretches
        model.add_exactly_one(ends_in)
        is_first = model.new_bool_var("")
        model.add(sum(opens[job]) == is_first)
        arcs += [(0, job + 1, is_first), (job + 1, 0, model.new_bool_var(""))]
        earliest, waits = model.new_int_var(0, len(clock), ""), model.new_bool_var("")
        model.add_max_equality(earliest, [ready, sum(t < ticks.release_dates[job] for t in clock)])
        model.add(start >= earliest)
        model.add(start == earliest).only_enforce_if(~waits)
        on_a_step = model.add_linear_expression_in_domain(start, cp_model.Domain.from_values(steps))
        on_a_step.only_enforce_if(waits)
    for before, after in permutations(jobs, 2):
        arcs.append((before + 1, after + 1, follows := model.new_bool_var("")))
        setup = ticks.setup_times[ticks.families[before]][ticks.families[after]]
        ready = starts[before] + ticks.lengths[before] + setup
        model.add(readies[after] == ready).only_enforce_if(follows)
        model.add(period_of[before] == period_of[after]).only_enforce_if(follows)
    for period in periods:
        here = [row[period] for row in runs_in]
        room = origins[period + 1] - origins[period]
        model.add(cp_model.LinearExpr.weighted_sum(here, ticks.lengths) <= room)
        model.add(sum(here) <= ticks.capacity)
        model.add_at_most_one(row[period] for row in opens)
    model.add_multiple_circuit(arcs)
    model.add_no_overlap(
        model.new_fixed_size_interval_var(start, length, "")
        for start, length in zip(starts, ticks.lengths, strict=True)
    )
    return ends


def _cost(model: cp_model.CpModel, ticks: Ticks, ends: list, epsilon: int):
    terms = []
    weights = zip(ticks.earliness_weights, ticks.tardiness_weights, strict=True)
    for end, due, (alpha, beta) in zip(ends, ticks.due_dates, weights, strict=True):
        late = model.new_int_var(0, max(0, epsilon - due), "")
        model.add_max_equality(late, [0, end - due])
        terms.append((alpha + beta) * late + alpha * (due - end))
    return sum(terms)
