import pickle
import random

import numpy as np
import pytest

from jitpm_milp import InputError, Instance, Job, Schedule, build_model, generate, solve
from jitpm_milp.exact.formulation import INFEASIBLE_COST, Bound, EpsilonProblem, Findings
from jitpm_milp.exact.position.formulation import PositionFormulation
from jitpm_milp.exact.solvers.outcome import Outcome
from jitpm_milp.exact.solvers.solvers import Solver
from jitpm_milp.exact.sweep.front_bounds import CONTRADICTION
from jitpm_milp.problem.scaling.ticks import Ticks
from jitpm_milp.runtime.stopping import Stop
from tests.oracle import enumerated_front, stored_case, tiny_instance
from tests.solvers import SOLVERS


def formulation(instance, solver=None):
    return PositionFormulation.for_instance(instance, Ticks.of(instance).latest_end(), solver)


def in_ticks(instance, pairs):
    ticks = Ticks.of(instance)
    return [(makespan // ticks.time_unit, cost // ticks.cost_unit) for makespan, cost in pairs]


def figures(instance, findings):
    schedules = [plan.on(instance) for plan in findings.plans]
    return in_ticks(instance, [(s.exact_makespan, s.exact_cost) for s in schedules])


def least_cost(front, epsilon):
    return min((cost for makespan, cost in front if makespan <= epsilon), default=INFEASIBLE_COST)


class StopAfter(Stop):
    def __init__(self, calls):
        super().__init__()
        self.calls = calls

    def __call__(self):
        self.calls -= 1
        if self.calls < 0:
            self.halt()
        return super().__call__()


@pytest.mark.parametrize("solver", SOLVERS)
def test_each_answer_is_the_least_cost_that_enumeration_finds(solver):
    for seed in range(60 if solver == "highs" else 12):
        instance = tiny_instance(seed)
        front, model = in_ticks(instance, enumerated_front(instance)), formulation(instance, solver)
        makespan = random.Random(seed).choice(front)[0]
        for epsilon in (makespan, makespan - 1):
            findings, cost = (
                model.solve(EpsilonProblem(epsilon), Stop()),
                least_cost(front, epsilon),
            )
            assert findings.bounds == (Bound(epsilon, cost),), seed
            assert [c for _, c in figures(instance, findings)] == [cost] * (
                cost < INFEASIBLE_COST
            ), seed


def test_a_ceiling_that_is_the_optimum_is_proven_without_a_schedule():
    instance, front = stored_case("edge/past-paper-horizon")
    (makespan, cost), model = in_ticks(instance, front)[2], formulation(instance)
    assert model.solve(EpsilonProblem(makespan, cost), Stop()) == Findings(
        (), (Bound(makespan, cost),)
    )
    assert figures(instance, model.solve(EpsilonProblem(makespan, cost + 1), Stop())) == [
        (makespan, cost)
    ]


def test_among_ties_the_shortest_schedule_is_found_and_proven():
    instance = Instance([Job("a", 3, 99, 0, 1), Job("b", 4, 99, 0, 1), Job("c", 2, 99, 0, 1)], 5, 1)
    findings = formulation(instance).solve(EpsilonProblem(17, 0, shortest=True), Stop())
    assert figures(instance, findings) == [(10, 0)]
    assert findings.bounds == (Bound(17, 0), Bound(9, 1))


def test_a_reward_above_the_penalty_is_not_collected_twice():
    instance = Instance([Job("a", 2, 3, -5, 1), Job("b", 2, 2, 1, 9)], 10, 0)
    findings = formulation(instance).solve(EpsilonProblem(10), Stop())
    assert figures(instance, findings) == [(4, 1)]
    assert findings.bounds == (Bound(10, 1),)


def test_nothing_is_claimed_past_the_periods_that_the_model_has():
    instance = Instance([Job("a", 1, 25)], 5, 1)
    findings = PositionFormulation.for_instance(instance, 11).solve(EpsilonProblem(29), Stop())
    assert findings.bounds == (Bound(12, 18),)


@pytest.mark.parametrize(
    ("name", "cause"), [("milliseconds", "a period lasts"), ("uneven-weights", "costs can reach")]
)
def test_numbers_past_the_tolerances_give_a_schedule_and_the_reason_but_no_bound(name, cause):
    instance, front = stored_case(f"edge/{name}")
    findings = formulation(instance).solve(EpsilonProblem(in_ticks(instance, front)[-1][0]), Stop())
    assert cause in findings.notice
    assert (len(findings.plans), findings.bounds) == (1, ())


def test_the_unit_alone_does_not_stand_in_the_way_of_a_proof():
    for unit in (10**9, 1e-9):
        jobs = [Job("a", 2 * unit, 4 * unit), Job("b", 1 * unit, 1 * unit)]
        findings = formulation(Instance(jobs, 4 * unit, 1 * unit)).solve(EpsilonProblem(9), Stop())
        assert findings.bounds == (Bound(9, 1),)


def test_a_model_too_large_is_refused_before_it_is_built():
    with pytest.raises(InputError, match=r"binary variables \(2,000 jobs x .* pattern formulation"):
        formulation(generate(2000))


def test_stopping_at_any_step_gives_no_false_bound():
    instance, front = stored_case("edge/past-paper-horizon")
    front, model = in_ticks(instance, front), formulation(instance)
    answers = []
    for calls in (0, 5, 200, 10**9, *range(12)):
        answers.append(model.solve(EpsilonProblem(front[-1][0], shortest=True), StopAfter(calls)))
        assert answers[-1].notice is None
        assert all(b.cost <= least_cost(front, b.makespan) for b in answers[-1].bounds)
    assert answers[0] == answers[1] == Findings()
    assert figures(instance, answers[3]) == front[-1:]


def test_a_solution_that_owes_its_value_to_a_tolerance_is_cut_off(monkeypatch):
    instance, solve, calls = (
        Instance([Job("a", 3, 3), Job("b", 3, 6), Job("c", 1, 1)], 6, 4),
        Solver.__call__,
        [],
    )

    def sloppy(solver, program, gap, stop):
        """First an overfull period at an objective of 0, and then honest answers."""
        calls.append(program)
        if len(calls) > 1:
            return solve(solver, program, gap, stop)
        values, x = np.zeros(len(program.objective)), model._model.matrix.x
        values[[x[0, 0, 0], x[1, 1, 0], x[2, 1, 0]]] = 1
        return Outcome(values, -gap, finished=True)

    model = formulation(instance)
    monkeypatch.setattr(Solver, "__call__", sloppy)
    findings = model.solve(EpsilonProblem(16), Stop())
    assert figures(instance, findings) == [(13, 8)]
    assert findings.bounds == (Bound(16, 8),)
    assert calls[1].matrix.shape[0] == calls[0].matrix.shape[0] + 1


def test_a_solver_that_fails_proves_nothing(monkeypatch):
    monkeypatch.setattr(Solver, "__call__", lambda *_: Outcome(failure="no licence"))
    findings = formulation(tiny_instance(1)).solve(EpsilonProblem(50), Stop())
    assert findings == Findings(notice="The solver highs gave no proof: no licence.")


def test_a_formulation_can_be_sent_to_a_worker():
    model = formulation(Instance([Job("a", 1, 7)], 5, 1))
    first = model.solve(EpsilonProblem(11), Stop())
    assert pickle.loads(pickle.dumps(model)).solve(EpsilonProblem(11), Stop()) == first


@pytest.mark.parametrize("time_limit", [0.001, None])
@pytest.mark.parametrize(
    "job",
    [
        Job("a", 1.123456789, 20.5, -3.123456789, 1),
        Job("a", 0.1 + 0.2, 1000, 1, 1),
        Job("a", 1 / 3, 5, 1 / 3, 1),
    ],
    ids=["costs overflow", "times overflow", "thirds"],
)
def test_a_model_whose_ticks_pass_64_bits_gets_no_false_bound(job, time_limit):
    """One job has one schedule for each of the four periods."""
    instance = Instance([job], 10, 2)
    schedules = [Schedule(instance, {period: ["a"]}) for period in (1, 2, 3, 4)]
    result = solve(build_model(instance, periods=4), workers=2, time_limit=time_limit)
    assert CONTRADICTION not in result.notices and (result.points or time_limit)
    for schedule in schedules if result.bounds else ():
        assert any(m <= schedule.makespan and c <= schedule.cost for m, c in result.bounds)
