"""The peer: an epsilon-constraint sweep on OR-Tools CP-SAT.

To be fair it has all cores, our tightened horizon, only the periods that each epsilon needs, the
last cost as a lower bound, and the least makespan for free, so it proves no infeasibility.
"""

import time
from bisect import bisect_left
from itertools import accumulate, permutations

from ortools.sat.python import cp_model

from jitpm_milp.exact.pattern.pricing.completion_bounds import fill_bounds
from jitpm_milp.problem.data.assumptions import applies
from jitpm_milp.problem.scaling.ticks import Ticks
from jitpm_milp.runtime.executor import core_count


def cpsat_front(ticks: Ticks, least_makespan: int, seconds: float) -> list[tuple[int, int]]:
    """The points in ticks that it proves in time, from the cheapest to the fastest.

    The front is whole if the last of them has the `least_makespan`.
    """
    deadline, epsilon, least_cost = time.monotonic() + seconds, ticks.latest_end(), -ticks.magnitude
    makespans: dict[int, int] = {}
    while epsilon >= least_makespan:
        model, ends, cost = _model(ticks, epsilon)
        model.add(cost >= least_cost)
        solver = _solver(deadline)
        if solver.solve(model) != cp_model.OPTIMAL:
            makespans.pop(least_cost, None)  # a sooner schedule may cost the same
            break
        least_cost = solver.value(cost)
        makespans[least_cost] = max(map(solver.value, ends))
        epsilon = makespans[least_cost] - 1
    return [(makespan, cost) for cost, makespan in makespans.items()]


def cpsat_cost(ticks: Ticks, seconds: float) -> int | None:
    """The least cost in ticks that it finds in time; None if it finds no schedule."""
    model, _, cost = _model(ticks, ticks.latest_end())
    solver = _solver(time.monotonic() + seconds)
    is_found = solver.solve(model) in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    return solver.value(cost) if is_found else None


def _solver(deadline: float) -> cp_model.CpSolver:
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = core_count()
    solver.parameters.max_time_in_seconds = max(0.0, deadline - time.monotonic())
    return solver


def _model(ticks: Ticks, epsilon: int) -> tuple:
    """The model of the least cost by `epsilon`, the jobs' ends in it, and its objective."""
    model = cp_model.CpModel()
    ends = [model.new_int_var(length, epsilon, "") for length in ticks.lengths]
    choices: list[list] = [[] for _ in ends]
    for machine in ticks.by_machine:
        jobs = [job for job, p in enumerate(machine.lengths) if p <= machine.timeline.longest]
        if not jobs or not machine.timeline.periods_before(epsilon):
            continue
        takes = {job: model.new_bool_var("") for job in jobs}
        is_plain = applies(fill_bounds, machine.rules)
        (_back_to_back if is_plain else _under_rules)(model, machine, epsilon, ends, takes)
        for job, literal in takes.items():
            choices[job].append(literal)
    for literals in choices:
        model.add_exactly_one(literals)
    cost = _cost(model, ticks, ends, epsilon)
    model.minimize(cost)
    return model, ends, cost


def _back_to_back(model: cp_model.CpModel, ticks: Ticks, epsilon: int, ends: list, takes: dict):
    """One no-overlap over the jobs that a machine `takes` and an idle interval after each load."""
    timeline, periods = ticks.timeline, range(ticks.timeline.periods_before(epsilon))
    lengths = [ticks.lengths[job] for job in takes]
    intervals = [
        model.new_optional_fixed_size_interval_var(ends[job] - length, length, takes[job], "")
        for job, length in zip(takes, lengths, strict=True)
    ]
    runs_in = [[model.new_bool_var("") for _ in periods] for _ in takes]
    for row, is_taken in zip(runs_in, takes.values(), strict=True):
        model.add_exactly_one([*row, ~is_taken])
    for period in periods:
        start, here = timeline.start(period), [row[period] for row in runs_in]
        following = min(timeline.start(period + 1), epsilon)
        load = model.new_int_var(0, timeline.load_at(period, epsilon), "")
        model.add(load == cp_model.LinearExpr.weighted_sum(here, lengths))
        model.add(sum(here) <= ticks.capacity)
        intervals.append(
            model.new_interval_var(start + load, following - start - load, following, "")
        )
        for job, length, runs in zip(takes, lengths, here, strict=True):
            model.add(ends[job] >= start + length).only_enforce_if(runs)
            model.add(ends[job] <= start + load).only_enforce_if(runs)
    model.add_no_overlap(intervals)


def _under_rules(model: cp_model.CpModel, ticks: Ticks, epsilon: int, ends: list, takes: dict):
    """One no-overlap in a machine's working time, and a circuit for each of its periods."""
    timeline, node = ticks.timeline, {job: place for place, job in enumerate(takes, 1)}
    periods = range(timeline.periods_before(epsilon))
    origins = list(accumulate((timeline.load_at(s, epsilon) for s in periods), initial=0))
    clock = [time for s in periods for a, b in timeline.stretches(s) for time in range(a, b)]
    clock = clock[: origins[-1]]
    step = ticks.wait_step
    steps = [at for at, time in enumerate(clock) if step and time % step == ticks.wait_offset]
    starts, readies = ({job: model.new_int_var(0, len(clock), "") for job in takes} for _ in "ab")
    runs_in, opens = (
        {job: [model.new_bool_var("") for _ in periods] for job in takes} for _ in "ab"
    )
    closes = {job: model.new_bool_var("") for job in takes}
    first_setups = _first_setups(model, ticks, periods, runs_in, opens, closes)
    # A route without a job, since CP-SAT's presolve rejects a machine that has no route at all.
    arcs = [(0, len(takes) + 1, True), (len(takes) + 1, 0, True)]
    period_of = {job: sum(s * runs for s, runs in enumerate(row)) for job, row in runs_in.items()}
    for job, is_taken in takes.items():
        start, ready, length, ends_in = starts[job], readies[job], ticks.lengths[job], []
        model.add(ends[job] <= min(epsilon, ticks.deadlines[job])).only_enforce_if(is_taken)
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
            setup = first_setups[period][ticks.families[job]]
            model.add(ready == origins[period] + setup).only_enforce_if(first)
            ends_in += stretches
        model.add_exactly_one([*ends_in, ~is_taken])
        is_first = model.new_bool_var("")
        model.add(sum(opens[job]) == is_first)
        at = node[job]
        arcs += [(0, at, is_first), (at, 0, closes[job]), (at, at, ~is_taken)]
        earliest, waits = model.new_int_var(0, len(clock), ""), model.new_bool_var("")
        model.add_max_equality(earliest, [ready, bisect_left(clock, ticks.release_dates[job])])
        model.add(start >= earliest)
        model.add(start == earliest).only_enforce_if(~waits)
        on_a_step = model.add_linear_expression_in_domain(start, cp_model.Domain.from_values(steps))
        on_a_step.only_enforce_if(waits)
    for before, after in permutations(takes, 2):
        arcs.append((node[before], node[after], follows := model.new_bool_var("")))
        setup = ticks.setup_times[ticks.families[before]][ticks.families[after]]
        ready = starts[before] + ticks.lengths[before] + setup
        model.add(readies[after] == ready).only_enforce_if(follows)
        model.add(period_of[before] == period_of[after]).only_enforce_if(follows)
    lengths = [ticks.lengths[job] for job in takes]
    for period in periods:
        here = [row[period] for row in runs_in.values()]
        room = origins[period + 1] - origins[period]
        model.add(cp_model.LinearExpr.weighted_sum(here, lengths) <= room)
        model.add(sum(here) <= ticks.capacity_of(period))
        model.add_at_most_one(row[period] for row in opens.values())
    model.add_multiple_circuit(arcs)
    model.add_no_overlap(
        model.new_optional_fixed_size_interval_var(starts[job], length, takes[job], "")
        for job, length in zip(takes, lengths, strict=True)
    )


def _first_setups(model, ticks: Ticks, periods: range, runs_in, opens, closes) -> list:
    """[period][family]: the set-up of its first job, which is a variable if one carries over."""
    setups, row = [ticks.setups[ticks.initial_row]], ticks.initial_row
    for period in periods[1:]:
        if ticks.setup_row(period, period - 1, -1) == ticks.fresh_row:
            row = ticks.fresh_row
            setups.append(ticks.first_setup_times)
            continue
        earlier, row = row, model.new_int_var(0, ticks.fresh_row, "")
        model.add(row == earlier).only_enforce_if([~each[period - 1] for each in opens.values()])
        for job, is_last in closes.items():
            model.add(row == ticks.families[job]).only_enforce_if(is_last, runs_in[job][period - 1])
        setups.append([])
        for times in zip(*ticks.setups, strict=True):
            setups[-1].append(model.new_int_var(min(times), max(times), ""))
            model.add_element(row, times, setups[-1][-1])
    return setups


def _cost(model: cp_model.CpModel, ticks: Ticks, ends: list, epsilon: int):
    terms = []
    weights = zip(ticks.earliness_weights, ticks.tardiness_weights, strict=True)
    for end, due, (alpha, beta) in zip(ends, ticks.due_dates, weights, strict=True):
        late = model.new_int_var(0, max(0, epsilon - due), "")
        model.add_max_equality(late, [0, end - due])
        terms.append((alpha + beta) * late + alpha * (due - end))
    return sum(terms)
