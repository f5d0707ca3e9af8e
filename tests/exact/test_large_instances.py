"""The heuristics that supply the schedules of large fronts. A schedule checks itself when built."""

import contextlib
import itertools
import math
import random
from fractions import Fraction

import pytest

from jitpm_milp import Instance, Job, generate, solve
from jitpm_milp.exact.formulation import Bound, EpsilonProblem, Findings
from jitpm_milp.exact.makespan.first_bounds import first_plans
from jitpm_milp.exact.pattern.branching import bounding
from jitpm_milp.exact.pattern.closing import programme
from jitpm_milp.exact.pattern.closing.construction import construct
from jitpm_milp.exact.pattern.columns import Columns
from jitpm_milp.exact.pattern.master import smoothed
from jitpm_milp.exact.pattern.master.column_generation import ColumnGeneration
from jitpm_milp.exact.pattern.master.problem import master_problem, possible_slots
from jitpm_milp.exact.pattern.master.warm_starts import WarmStarts
from jitpm_milp.exact.pattern.pricing.pricer import Pricer
from jitpm_milp.exact.staircase import Staircase
from jitpm_milp.exact.sweep import reassignment
from jitpm_milp.exact.sweep.front_bounds import FrontBounds
from jitpm_milp.exact.sweep.ranges import MakespanRange, OpenRanges
from jitpm_milp.exact.sweep.tasks import AnnealingTask, TaskRunner
from jitpm_milp.exact.trees import FoundSchedules
from jitpm_milp.problem.scaling.ticks import Plan, Ticks
from jitpm_milp.runtime.stopping import Stop, Stopped
from tests.exact.strategies import formulation_with, strategy_with


def constructed(ticks, ranges, effort=1, stop=None):
    """The plans of one beam search with guessed duals, cheapest first."""
    pricer = Pricer(ticks, strategy_with(ticks))
    pricer.stop = stop or Stop()
    found = construct(pricer, WarmStarts(ticks, pricer.strategy.buckets), ranges, effort)
    plans = [found[0].plan(row, ticks) for row in found[1]] if found else []
    return sorted(plans, key=lambda plan: ticks.objectives(plan)[1])


@pytest.mark.parametrize("shape", ["loose", "tool", "long"])
def test_one_beam_search_gives_schedules_near_the_proven_front_all_over_a_slot(shape):
    instance = generate(30, shape, 3)
    ticks, front = Ticks.of(instance), solve(instance)
    slot = ticks.slots.open_by(front.points[0].makespan)
    end = ticks.slots.end(slot)
    ranges = [(last - 9, last) for last in range(end - 30, end + 1, 10)]
    schedules = [plan.on(instance) for plan in constructed(ticks, ranges, 3)]
    assert front.status == "complete"
    assert all(ranges[0][0] <= each.makespan <= end for each in schedules)
    for _, last in ranges:
        least = min(point.cost for point in front.points if point.makespan <= last)
        assert least <= min(s.cost for s in schedules if s.makespan <= last) <= 1.03 * least


@pytest.mark.parametrize("rules", ["week", "setups", "pause", "wait"])
def test_a_constructed_schedule_keeps_the_shop_rules(rules):
    instance = generate(30, seed=2, rules=rules)
    ticks = Ticks.of(instance)
    # A slice of no time ends after the survey, so closing has had no turn.
    formulation = formulation_with(ticks, parts_to_construct=2, slice_seconds=0)
    plans = formulation.solve(EpsilonProblem(ticks.latest_end(), since=1), Stop()).plans
    least = min(plan.on(instance).cost for plan in plans)
    assert least < min(each.on(instance).cost for each in first_plans(ticks))


def test_nothing_is_constructed_where_the_jobs_cannot_fit_or_the_run_is_over():
    ticks = Ticks.of(generate(40))
    assert not constructed(ticks, [(1, ticks.least_loads[-1])])
    stop = Stop()
    stop.halt()
    with pytest.raises(Stopped):
        constructed(ticks, [(1, ticks.latest_end())], stop=stop)


@pytest.mark.parametrize("jobs", [[(2, 6, 0, 2), (3, 7, 1, 2)], [(1, 1, 0, 2), (1, 4, 1, 1)]])
def test_a_stop_in_any_layer_gives_no_broken_schedule(jobs, monkeypatch):
    instance = Instance([Job(f"J{i}", *job) for i, job in enumerate(jobs)], 4, 1)
    add_layer = programme.add_layer
    for last in range(4):
        stop, layers, plans = Stop(), itertools.count(), []

        def stopping(*arguments, stop=stop, layers=layers, last=last):
            if next(layers) == last:
                stop.halt()
            add_layer(*arguments)

        monkeypatch.setattr(programme, "add_layer", stopping)
        with contextlib.suppress(Stopped):
            plans = constructed(Ticks.of(instance), [(1, 14)], stop=stop)
        assert not plans if stop() else len(plans[0].on(instance)) == 2


def test_with_a_tolerance_a_schedule_counts_even_if_it_gains_less_than_that():
    """A cost of 110 is matched from 100 on, and one of 105 from 96."""
    found = FoundSchedules(Staircase(100), Fraction(1, 10))
    assert found.is_improved_by(7, 105) and not found.is_improved_by(7, 109)
    found.add(7, 105, "plan")
    assert (found.upper_bounds.at(6), found.upper_bounds.at(7)) == (100, 96)


def test_the_smoothed_dual_takes_back_a_step_that_is_far_too_long(monkeypatch):
    ticks = Ticks.of(generate(200, "long", 2))
    makespan, cost = ticks.objectives(constructed(ticks, [(6_057, 6_059)])[0])
    pricer = Pricer(ticks, strategy_with(ticks))
    allowed = possible_slots(ticks, ticks.slots.open_by(makespan))
    problem = master_problem(pricer, makespan, makespan, Staircase(cost), allowed)
    duals = WarmStarts(ticks, 64).duals(pricer, makespan, None)
    centres, dual = [], smoothed._SmoothDual
    monkeypatch.setattr(smoothed, "_SmoothDual", lambda *a: centres.append(a[2]) or dual(*a))
    monkeypatch.setattr(smoothed, "_FIRST_STEP", 700)
    method = smoothed.SmoothedColumnGeneration(pricer, problem, duals, Columns.zeros(0, ticks))
    first_gap = method.best.gap(problem)
    method.run(True, math.inf)
    assert (centres[1] == duals).all() and (centres[-1] != duals).any()
    assert 0 < method.best.gap(problem) < 0.8 * first_gap


def test_reassignment_on_paper():
    times = {"a": (2, 14), "b": (3, 11), "c": (5, 5), "d": (4, 17), "e": (4, 99)}
    instance = Instance([Job(name, *each, 0, 1) for name, each in times.items()], 5, 1)
    plan = Plan((0, 1, 2, 4, 3), (0, 0, 1, 2, 3))
    schedule = reassignment.reassigned(Ticks.of(instance), plan, Stop()).on(instance)
    # c is 6 late and d is 5 late. Both are on time once c comes first, and d trades with e.
    assert (plan.on(instance).cost, schedule.cost, schedule.makespan) == (11, 0, 22)


@pytest.mark.parametrize("shape", ["tight", "loose", "long", "tool"])
def test_reassignment_keeps_the_makespan_and_lowers_the_cost_of_a_packing(shape):
    instance = generate(120, shape)
    ticks, order = Ticks.of(instance), random.Random(shape).sample(range(120), 120)
    periods, period, load, count = [], 0, 0, 0
    for job in order:
        if load + ticks.lengths[job] > ticks.timeline.longest or count == ticks.capacity:
            period, load, count = period + 1, 0, 0
        periods.append(period)
        load, count = load + ticks.lengths[job], count + 1
    plan = Plan(tuple(order), tuple(periods))
    before, after = (
        each.on(instance) for each in (plan, reassignment.reassigned(ticks, plan, Stop()))
    )
    assert after.makespan == before.makespan and after.cost < 0.9 * before.cost


def test_a_range_without_a_point_goes_first_if_it_holds_down_the_next_point_s_bound():
    """Each job has a period of its own, and the later they all run, the less they cost."""
    instance = Instance([Job("a", 2, 30), Job("b", 2, 30)], 2, 1)
    ticks = Ticks.of(instance)
    front = FrontBounds(instance, ticks, 29)
    plans = tuple(Plan((0, 1), (first, first + 1)) for first in (0, 8))
    bounds = Bound(4, math.inf), Bound(7, 20, 5), Bound(28, 1, 8), Bound(29, 4, 29)
    front.enter(Findings(plans, bounds))
    assert front.points == [(5, 53), (29, 5)]
    ranges = OpenRanges(front, halving=True)
    parts = MakespanRange(5, 7), MakespanRange(8, 28), MakespanRange(29, 29)
    gaps = ranges._worst_gaps(parts, front.upper)
    assert gaps == pytest.approx([33 / 53, 4 / 5, 1 / 5])


def test_a_large_range_without_a_schedule_starts_from_the_guessed_duals():
    ticks = Ticks.of(generate(160, "loose", 3))
    makespan, cost = ticks.objectives(constructed(ticks, [(1, 5_500)])[0])
    problem = EpsilonProblem(makespan, cost, since=makespan)
    bounds = formulation_with(ticks, most_rounds=0).solve(problem, Stop()).bounds
    assert max(b.cost for b in bounds) > 0.9 * cost


@pytest.mark.parametrize(
    ("shape", "rules"), [("loose", None), ("tight", None), ("loose", "setups")]
)
def test_annealing_a_packing_lowers_its_cost_by_the_same_makespan(shape, rules):
    instance = generate(60, shape, 3, rules=rules)
    ticks = Ticks.of(instance)
    plan = first_plans(ticks)[0]
    task = AnnealingTask(plan, 500, 1)
    found = TaskRunner(ticks, None, strategy_with(ticks)).run(task, Stop())
    before, after = plan.on(instance), found.plans[-1].on(instance)
    assert after.makespan <= before.makespan and after.cost < 0.9 * before.cost


def test_the_smoothed_dual_takes_over_where_the_simplex_method_ran_out_of_time(monkeypatch):
    ticks = Ticks.of(generate(100, "loose", 2))
    makespan, cost = ticks.objectives(constructed(ticks, [(1, 4_000)])[0])
    used, method_of = [], bounding.dual_method_of
    monkeypatch.setattr(
        bounding, "dual_method_of", lambda *a: used.append(method_of(*a)) or used[-1]
    )
    formulation = formulation_with(ticks, node_seconds=0, slice_seconds=0)
    for _ in range(2):
        formulation.solve(EpsilonProblem(makespan, cost, since=makespan), Stop())
    assert used == [ColumnGeneration, smoothed.SmoothedColumnGeneration]
