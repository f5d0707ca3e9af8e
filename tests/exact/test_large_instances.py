"""The heuristics that supply the schedules of large fronts. A schedule checks itself when built."""

import itertools
import math
import random

import pytest

from jitpm_milp import Instance, Job, generate, solve
from jitpm_milp.exact.formulation import Bound, EpsilonProblem, Findings
from jitpm_milp.exact.makespan.first_bounds import first_plans
from jitpm_milp.exact.pattern.closing import programme
from jitpm_milp.exact.sweep import reassignment
from jitpm_milp.exact.sweep.construction_caps import ConstructionCaps
from jitpm_milp.exact.sweep.front_bounds import FrontBounds
from jitpm_milp.exact.sweep.ranges import MakespanRange, OpenRanges
from jitpm_milp.exact.sweep.tasks import AnnealingTask, TaskRunner
from jitpm_milp.problem.scaling.ticks import Plan, Ticks
from jitpm_milp.runtime.stopping import Stop
from tests.exact.strategies import formulation_with, strategy_with


@pytest.mark.parametrize("shape", ["loose", "tool"])
def test_a_constructed_schedule_is_near_the_proven_least_cost(shape):
    instance = generate(40, shape, 3)
    ticks = Ticks.of(instance)
    cap = ticks.objectives(first_plans(ticks)[0])[0] + 2 * ticks.timeline.spacing
    (best,) = solve(instance, points=1, max_makespan=cap).points
    schedule = formulation_with(ticks).construct(cap, 4, Stop()).on(instance)
    assert best.proven and schedule.makespan <= cap
    assert best.cost <= schedule.cost <= 1.05 * best.cost


@pytest.mark.parametrize("rules", ["week", "setups", "pause", "wait"])
def test_a_constructed_schedule_keeps_the_shop_rules(rules):
    instance = generate(30, seed=2, rules=rules)
    ticks = Ticks.of(instance)
    plan = formulation_with(ticks).construct(ticks.latest_end(), 2, Stop())
    assert plan.on(instance).cost < min(each.on(instance).cost for each in first_plans(ticks))


def test_nothing_is_constructed_where_the_jobs_cannot_fit_or_the_run_is_over():
    ticks = Ticks.of(generate(40))
    assert formulation_with(ticks).construct(ticks.least_loads[-1], 1, Stop()) is None
    stop = Stop()
    stop.halt()
    assert formulation_with(ticks).construct(ticks.latest_end(), 1, stop) is None


@pytest.mark.parametrize("jobs", [[(2, 6, 0, 2), (3, 7, 1, 2)], [(1, 1, 0, 2), (1, 4, 1, 1)]])
def test_a_stop_in_any_layer_gives_no_broken_schedule(jobs, monkeypatch):
    instance = Instance([Job(f"J{i}", *job) for i, job in enumerate(jobs)], 4, 1)
    add_layer, formulation = programme.add_layer, formulation_with(Ticks.of(instance))
    for last in range(4):
        stop, layers = Stop(), itertools.count()

        def stopping(*arguments, stop=stop, layers=layers, last=last):
            if next(layers) == last:
                stop.halt()
            add_layer(*arguments)

        monkeypatch.setattr(programme, "add_layer", stopping)
        plan = formulation.construct(14, 1, stop)
        assert plan is None if stop() else len(plan.on(instance)) == 2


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


def test_caps_are_never_repeated_and_run_out_if_they_keep_failing():
    instance = generate(100)
    ticks = Ticks.of(instance)
    front = FrontBounds(instance, ticks, ticks.latest_end())
    front.enter(Findings(first_plans(ticks)))
    caps, tried = ConstructionCaps(front, 8), []
    while task := caps.next_task(front.upper):
        tried += [cap for cap, _ in task.caps]
        caps.record(task, Findings())
        assert len(tried) < 50
    assert len(set(tried)) == len(tried) > 1
    assert min(tried) >= front.points[0][0]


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
    makespan, cost = ticks.objectives(formulation_with(ticks).construct(5_500, 1, Stop()))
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
