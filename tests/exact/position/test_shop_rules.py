from dataclasses import replace
from fractions import Fraction

import pyomo.environ as pyo
import pytest

from jitpm_milp import InputError, Instance, Job, Machine, build_model, generate, solve
from jitpm_milp.exact.formulation import EpsilonProblem
from jitpm_milp.exact.position.formulation import PositionFormulation
from jitpm_milp.exact.solvers.solvers import Solver
from jitpm_milp.runtime.stopping import Stop
from tests.oracle import pairs
from tests.shop_oracle import (
    RULES,
    STATE_RULES,
    random_machines,
    random_plant,
    random_shop,
    shop_front,
    stored_shops,
)


@pytest.mark.parametrize("rules", [*({rule} for rule in RULES), set(RULES) - {"deadline"}])
def test_the_front_is_the_oracles_under_each_rule_and_their_mix(rules):
    for seed in range(2):
        instance = random_shop(seed, 3, rules)
        result, front = solve(instance, formulation="position", workers=1), shop_front(instance)
        assert (pairs(result), result.status) == (front, "complete" if front else "infeasible")


def test_without_a_wait_step_no_job_idles_to_end_less_early():
    jobs = [Job("a", 2, 9, 5, 1, release_date=1), Job("b", 2, 9, 5, 1, family="x")]
    instance = Instance(jobs, 10, 50, first_setup_times={"x": 1})
    assert (
        pairs(solve(instance, formulation="position"))[:1] == shop_front(instance)[:1] == [(5, 50)]
    )


def test_a_job_pauses_only_where_the_calendar_does():
    job = Job("a", 4, 10, 1, 1)
    instance = Instance([job], shifts=[(0, 4, 10)], jobs_may_pause=True, wait_step=4)
    assert pairs(solve(instance, formulation="position")) == shop_front(instance) == [(4, 6)]


def test_the_unit_of_time_makes_no_difference():
    def shop(unit):
        jobs = [Job("a", 3 * unit, 9 * unit, release_date=unit), Job("b", 2 * unit, 14 * unit)]
        shifts = [(0, 5 * unit, 8 * unit)]
        return Instance(jobs, shifts=shifts, jobs_may_pause=True, wait_step=2 * unit)

    for unit in (Fraction(1, 10), 3600):
        front = [(makespan * unit, cost * unit) for makespan, cost in shop_front(shop(1))]
        assert pairs(solve(shop(unit), formulation="position", workers=1)) == front


def test_a_users_constraint_sees_the_true_start_of_a_job_that_waits_and_pauses():
    instance = Instance(
        [Job("a", 4, 30, 1, 1)], shifts=[(0, 6, 10)], jobs_may_pause=True, wait_step=1
    )
    model = build_model(instance)
    model.window = pyo.Constraint(expr=pyo.inequality(3, model.start["a"], 4))
    result = solve(model, workers=1)
    assert (pairs(result), result.status) == ([(11, 19), (12, 18)], "complete")
    assert "up to the time" in result.notices[0]


def test_a_rule_cannot_be_switched_off_in_the_model():
    model = build_model(Instance([Job("a", 1, 1, release_date=3)], 5, 1))
    model.rule_release.deactivate()
    with pytest.raises(InputError, match="rule_release was removed or deactivated"):
        solve(model)


def test_a_model_has_no_more_periods_than_the_calendar():
    instance = Instance([Job("a", 1, 1)], shifts=[(0, 4), (6, 9)])
    assert len(build_model(instance, periods=9).periods) == 2
    assert len(build_model(replace(instance, shifts=[(0, 4, 6)]), periods=9).periods) == 9


def test_a_rejected_timing_does_not_cut_off_the_other_timings_of_its_order(monkeypatch):
    model = PositionFormulation.for_instance(Instance([Job("a", 1, 4)], wait_step=1), 4)
    honest = Solver.__call__

    def sloppy(solver, program, gap, stop):
        """The job starts too early, while the objective says that it is on time."""
        outcome = honest(solver, program, gap, stop)
        if outcome.values is not None:
            outcome.values[[*model._model.matrix.waits, *model._model.matrix.steps]] = 0
        return outcome

    monkeypatch.setattr(Solver, "__call__", sloppy)
    findings = model.solve(EpsilonProblem(4), Stop())
    assert [bound.cost for bound in findings.bounds] == [0]
    assert "gave no proof" in findings.notice


def test_too_many_changeovers_are_refused_before_they_are_built():
    jobs = [replace(job, family=job.id) for job in generate(40).jobs]
    setups = {job.id: {other.id: 1 for other in jobs} for job in jobs}
    with pytest.raises(InputError, match="changeovers between 40 families"):
        solve(Instance(jobs[:40], 200, 1, 4, setup_times=setups), formulation="position")


def assert_proves(instance, front, **options):
    result = solve(instance, formulation="position", workers=1, **options)
    status = "complete" if front else "infeasible"
    assert (pairs(result), result.status) == (front, status), instance.name


@pytest.mark.parametrize("rules", [*({rule} for rule in STATE_RULES), set(STATE_RULES)])
def test_the_front_is_the_oracles_under_the_machines_state(rules):
    for seed in range(3):
        instance = random_plant(seed, 3, rules)
        assert_proves(instance, shop_front(instance))


COLOURS = Instance(
    [Job("a", 2, 2, 0, 1, family="red"), Job("b", 2, 22, 9, 1, family="blue")],
    shifts=[(0, 8, 10)],
    setup_times={"red": {"blue": 3}, "blue": {"red": 1}},
    setups_carry_over="breaks",
    initial_family="blue",
)


@pytest.mark.parametrize(
    ("changes", "cheapest"),
    [
        ({}, (25, 4)),
        ({"maintenance": [(18, 19)]}, (22, 1)),
        ({"maintenance": [(18, 19)], "setups_carry_over": "always"}, (25, 4)),
        ({"initial_setup_left": 2}, (25, 6)),
        ({"max_jobs_per_period": 1, "initial_job_count": 1}, (25, 14)),
    ],
)
def test_a_users_model_hands_a_set_up_on_through_an_empty_period(changes, cheapest):
    """A user's model gets no schedule from the search, so each one here is the model's own."""
    model = build_model(replace(COLOURS, **changes), periods=3)
    model.last = pyo.Constraint(expr=model.period["b"] == 3)
    model.first = pyo.Constraint(expr=model.period["a"] <= 2)
    result = solve(model, workers=1)
    assert (pairs(result)[-1], result.status) == (cheapest, "complete")


def own_front(instance):
    """The front from the model alone. `solve` would also take the plans of its search."""
    result = solve(build_model(instance), workers=1)
    assert result.status in ("complete", "infeasible"), instance.name
    return pairs(result)


def test_the_stored_plants_have_their_fronts():
    for plant, front in [case for case in stored_shops("machines") if len(case[0].jobs) <= 4][:6]:
        assert_proves(plant, front)


def test_the_front_of_a_plant_is_the_oracles():
    waiting = [random_machines(seed, 2, {"wait", "pause", "setups", "carry"}) for seed in range(2)]
    for plant in (*waiting, *(random_machines(seed, 3) for seed in range(3))):
        assert own_front(plant) == shop_front(plant), plant.name


def test_a_users_constraints_name_machines_and_their_periods():
    jobs = [Job("a", due_date=0, machines={"P1": 2, "P2": 3}), Job("b", 1, 0)]
    machines = [
        Machine("P1"),
        Machine("P2", shifts=[(1, 5, 10)]),
        Machine("P3", shifts=[(99, 100)]),
    ]
    model = build_model(Instance(jobs, 4, 2, machines=machines), periods=4)
    assert dict(model.slot.items()) == {("P1", 1): 1, ("P2", 1): 2, ("P1", 2): 3, ("P1", 3): 4}
    model.there = pyo.Constraint(expr=model.on_machine["a", "P2"] == 1)
    model.later = pyo.Constraint(expr=model.in_period["b", model.slot["P1", 2]] == 1)
    model.own_time = pyo.Constraint(expr=model.start["a"] == 1)
    (point,) = solve(model, workers=1).points
    assert point.proven and point.schedule.periods == {
        "P1": {2: ("b",)},
        "P2": {1: ("a",)},
        "P3": {},
    }


def test_another_solver_proves_a_front_whose_set_ups_carry_over():
    assert_proves(COLOURS, shop_front(COLOURS), solver="cbc")
