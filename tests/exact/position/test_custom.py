import pyomo.environ as pyo
import pytest

from jitpm_milp import InputError, Instance, Job, build_model, export, solve
from tests.oracle import (
    all_schedules,
    enumerated_front,
    fraction,
    pairs,
    stored_case,
    tiny_instance,
)
from tests.solvers import SOLVERS

HOURS = Instance(
    [Job("cut", 0.5, 2.25, 2, 3), Job("bend", 0.75, 0.75, 1, 4), Job("paint", 0.25, 3, 0.5, 1)],
    1.25,
    0.25,
    2,
)

RULES = {
    "precedence": (
        lambda m: m.completion["cut"] <= m.start["bend"],
        lambda at: at["cut"][2] <= at["bend"][1],
    ),
    "release date": (lambda m: m.start["bend"] >= 1.6, lambda at: at["bend"][1] >= 1.6),
    "pinned": (lambda m: m.in_period["paint", 4] == 1, lambda at: at["paint"][0] == 4),
    "apart": (
        lambda m: m.period["cut"] >= m.period["paint"] + 2,
        lambda at: at["cut"][0] >= at["paint"][0] + 2,
    ),
    "deadline": (lambda m: m.tardiness["cut"] <= 0, lambda at: at["cut"][2] <= 2.25),
    "light period": (
        lambda m: m.work[1] <= 0.5,
        lambda at: all(end <= 0.5 for period, _, end in at.values() if period == 1),
    ),
    # A solver can meet these two by padding a variable; the schedule must meet them itself.
    "early": (lambda m: m.earliness["cut"] >= 0.5, lambda at: at["cut"][2] <= 1.75),
    "long": (lambda m: m.makespan >= 2.25, lambda at: max(r[2] for r in at.values()) >= 2.25),
    "a hair late": (lambda m: m.start["bend"] >= 1.5001, lambda at: at["bend"][1] > 1.5),
}


@pytest.mark.parametrize("name", RULES)
def test_the_front_under_a_rule_is_that_of_enumeration(name):
    rule, allowed = RULES[name]
    model = build_model(HOURS, periods=4)
    model.rule = pyo.Constraint(rule=rule)
    result = solve(model)
    assert pairs(result) == enumerated_front(HOURS, allowed, periods=4)
    assert result.status == "complete"
    assert any("4 periods" in notice for notice in result.notices)


@pytest.mark.parametrize("solver", SOLVERS)
def test_a_users_own_variables_work_with_each_solver(solver):
    model = build_model(HOURS, periods=3)
    model.first = pyo.Var(domain=pyo.Binary)
    model.gap = pyo.ConstraintList()
    model.gap.add(model.completion["cut"] + 1 <= model.start["paint"] + 9 * (1 - model.first))
    model.gap.add(model.completion["paint"] + 1 <= model.start["cut"] + 9 * model.first)

    def allowed(at):
        return at["cut"][2] + 1 <= at["paint"][1] or at["paint"][2] + 1 <= at["cut"][1]

    assert pairs(solve(model, solver=solver)) == enumerated_front(HOURS, allowed, periods=3)


def test_a_fixed_variable_is_honoured_and_the_model_left_as_it_was():
    model = build_model(HOURS, periods=3)
    model.x["bend", 2, 3].fix(1)
    before = [part.name for part in model.component_objects()]
    front = enumerated_front(HOURS, lambda at: at["bend"][0] == 3 and at["bend"][1] > 3, periods=3)
    assert pairs(solve(model)) == front
    assert [part.name for part in model.component_objects()] == before
    assert model.completion["bend"].value is None


def test_a_rule_can_need_more_periods_than_the_default():
    instance = Instance([Job("a", 1, 1)], 2, 1)
    outcomes = []
    for periods in (None, 8):
        model = build_model(instance, periods=periods)
        model.release = pyo.Constraint(expr=model.start["a"] >= 20)
        outcomes.append(solve(model))
    assert [result.status for result in outcomes] == ["infeasible", "complete"]
    assert any("2 periods" in notice for notice in outcomes[0].notices)
    assert pairs(outcomes[1]) == [(22, 21)]


def test_a_big_m_that_tolerances_cannot_carry_gives_no_proof():
    model = build_model(HOURS, periods=3)
    model.either = pyo.Var(domain=pyo.Binary)
    model.huge = pyo.Constraint(expr=model.start["cut"] <= 1e9 * model.either)
    result = solve(model)
    assert not any(point.proven for point in result.points)
    assert any("constraint huge" in notice for notice in result.notices)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda m: m.eq5_period_load[1].deactivate(), "eq5_period_load was removed or deactivated"),
        (
            lambda m: m.add_component("o", pyo.Objective(expr=m.start["cut"])),
            "model's o is neither",
        ),
        (lambda m: m.cost.set_value(m.makespan), "model's cost is neither"),
        (
            lambda m: m.add_component("q", pyo.Constraint(expr=m.start["cut"] ** 2 <= 4)),
            "constraint q: it is not linear",
        ),
        (
            lambda m: m.add_component("s", pyo.SOSConstraint(var=m.tardiness, sos=1)),
            "s is a SOSConstraint",
        ),
    ],
)
def test_a_change_that_would_be_ignored_is_refused(change, message):
    model = build_model(HOURS, periods=3)
    change(model)
    with pytest.raises(InputError, match=message):
        solve(model)


def test_each_equation_of_the_paper_has_its_documented_components():
    parts = list(build_model(HOURS).component_objects())
    assert {part.name[:3] for part in parts} >= {f"eq{number}" for number in range(1, 10)}
    assert [part.name for part in parts if not part.doc] == []


def test_every_schedule_satisfies_the_model_at_its_true_cost():
    for seed in range(25):
        instance = tiny_instance(seed, most_jobs=3)
        model = build_model(instance, periods=3)
        for makespan, cost, placed in list(all_schedules(instance, 3))[::5]:
            assign(model, instance, placed, makespan)
            rows = model.component_data_objects(pyo.Constraint)
            assert [row.name for row in rows if row.slack() < -1e-9] == [], seed
            assert pyo.value(model.cost) == pytest.approx(float(cost))


def assign(model, instance, placed, makespan):
    for variable in model.component_data_objects(pyo.Var):
        variable.value = 0
    model.makespan.value = float(makespan)
    cycle = fraction(instance.period_length) + fraction(instance.maintenance_duration)
    for job in instance.jobs:
        (period, start, end), due = placed[job.id], fraction(job.due_date)
        position = sum(other[0] == period and other[1] <= start for other in placed.values())
        model.x[job.id, position, period] = 1
        model.u[job.id, position, period] = float(start - (period - 1) * cycle)
        model.completion[job.id] = float(end)
        model.earliness[job.id] = float(max(0, due - end))
        model.tardiness[job.id] = float(max(0, end - due))
        could_be_early = (period - 1) * cycle + end - start < due
        if end > due and could_be_early:
            model.overrun[job.id, position] = float(end - due)
            if job.id in model.rewarded:
                model.is_late[job.id] = 1


def test_cbc_gives_the_same_front_as_highs():
    instance, front = stored_case("reference/n006-long-2")
    assert pairs(solve(instance, solver="cbc")) == front
    assert pairs(solve(instance, formulation="position")) == front


def test_a_user_may_take_the_name_of_a_variable_that_the_manual_does_not_list(tmp_path):
    instance = Instance([Job("a", 3, 3), Job("b", 2, 9)], 5, 2)
    model = build_model(instance)
    model.u = pyo.Var(model.jobs, domain=pyo.Binary)
    model.is_late = pyo.Var(domain=pyo.Binary)
    model.rewarded = pyo.Set(initialize=["a"])
    model.chosen = pyo.Constraint(expr=model.u["a"] >= 1)
    model.order = pyo.Constraint(expr=model.start["a"] >= 2 * model.u["a"])
    # Job a now runs behind b, 2 late and with b 7 early. No later period costs less.
    for own in (model, model.clone()):
        assert [(p.makespan, p.cost) for p in solve(own).points] == [(5, 9)]
    export(model, tmp_path / "model.lp")
    assert {"user_u_a", "u_a_p1_s1"} <= set((tmp_path / "model.lp").read_text().split())


def test_replacing_a_listed_component_or_a_constraint_is_refused():
    instance = Instance([Job("a", 3, 3)], 5, 2)
    constraint = next(build_model(instance).component_objects(pyo.Constraint)).name
    for name in ("x", "completion", "makespan", "jobs", constraint):
        model = build_model(instance)
        setattr(model, name, pyo.Var())
        with pytest.raises(InputError, match=f"own {name} was replaced"):
            solve(model)
