import random
from dataclasses import replace

import numpy as np
import pytest

from jitpm_milp import Evaluator, InputError, Instance, Job, KeyDecoder, generate
from jitpm_milp.study.evaluator import BudgetSpent
from jitpm_milp.study.runs.store import points_of
from jitpm_milp.study.runs.user_algorithms import UserAlgorithm
from jitpm_milp.study.runs.variants import RunBudget
from tests.study.support import ONE_JOB

# A and B do not fit one period. B first ends at 3 and A at 10, which costs 3 + 1.
PAIR = Instance([Job("A", 3, 9), Job("B", 3, 0)], 5, 2)


def figures(schedules):
    return [(schedule.makespan, schedule.cost) for schedule in schedules]


def run(function, evaluations=5, instance=ONE_JOB, **parameters):
    algorithm = UserAlgorithm("mine", function).with_settings("split", parameters)
    return algorithm.run(instance, 1, RunBudget(evaluations))


def test_the_evaluator_counts_every_call_and_refuses_one_past_the_budget():
    evaluator = Evaluator(PAIR, evaluations=3)
    assert evaluator([["A"], ["B"]]).cost == 16
    with pytest.raises(InputError, match="overfull"):
        evaluator([["A", "B"]])
    assert (evaluator.used, evaluator.exhausted) == (2, False)
    evaluator([["B"], ["A"]])
    with pytest.raises(BudgetSpent):
        evaluator([["B"], ["A"]])
    assert (evaluator.used, figures(evaluator.front())) == (3, [(10, 4)])


def test_keys_give_the_order_and_the_last_picks_among_its_schedules():
    assert KeyDecoder(PAIR, "next-fit")([[0.1, 0.9], [0.9, 0.1]]).tolist() == [[10, 16], [10, 4]]
    decoder = KeyDecoder(ONE_JOB)
    assert [decoder([0.5, pick]).tolist() for pick in (0, 1)] == [[2, 7], [9, 0]]
    assert decoder.schedule(["A"]).periods == {2: ("A",)}
    assert decoder.schedule(["A"], pick=0).periods == {1: ("A",)}
    assert decoder.evaluator.used == 4


def test_rows_past_the_budget_are_not_decoded():
    decoder = KeyDecoder(Evaluator(ONE_JOB, evaluations=130))
    points = decoder([[0, 0]] * 130 + [[0, 1]] * 120)
    assert np.isfinite(points).all(axis=1).tolist() == [True] * 130 + [False] * 120
    assert figures(decoder.evaluator.front()) == [(2, 7)]
    with pytest.raises(BudgetSpent):
        decoder([0, 1])


@pytest.mark.parametrize("name", ["split", "next-fit"])
@pytest.mark.parametrize("rules", [None, "all"])
def test_decoded_figures_are_those_of_the_checked_schedule(name, rules):
    instance = generate(6, rules=rules)
    if not rules:
        halved = [replace(job, processing_time=job.processing_time / 2) for job in instance.jobs]
        instance = replace(instance, jobs=halved)
    decoder = KeyDecoder(instance, name)
    source = random.Random(1)
    feasible = []
    for _ in range(30):
        keys = [source.random() for _ in range(decoder.dimensions)]
        order = [job.id for _, job in sorted(zip(keys, instance.jobs, strict=False))]
        point = decoder(keys)
        schedule = decoder.schedule(order, keys[-1])
        assert (schedule is None) == (point[1] > decoder.infeasible_cost)
        if schedule:
            assert tuple(point) == (schedule.makespan, schedule.cost)
            feasible.append(tuple(point))
    best = [
        p
        for p in set(feasible)
        if not any(q != p and q[0] <= p[0] and q[1] <= p[1] for q in feasible)
    ]
    assert figures(decoder.evaluator.front()) == sorted(best) != []


def test_an_order_that_breaks_a_deadline_costs_more_than_any_schedule():
    urgent = replace(PAIR, jobs=[Job("A", 3, 9), Job("B", 3, 0, deadline=3)])
    decoder = KeyDecoder(urgent, "next-fit")
    assert decoder([0, 1])[1] > decoder.infeasible_cost >= decoder([1, 0])[1] == 4
    assert decoder.schedule(["A", "B"]) is None


@pytest.mark.parametrize(
    ("call", "fault"),
    [
        (lambda decoder: decoder([0.5]), "rows of 3"),
        (lambda decoder: decoder([0, 2, 0]), "from 0 to 1"),
        (lambda decoder: decoder([0, float("nan"), 0]), "from 0 to 1"),
        (lambda decoder: decoder([["a", 1], [0]]), "rows of 3 numbers"),
        (lambda decoder: decoder.schedule(["A", "A"]), "each job's id once"),
        (lambda _: KeyDecoder(PAIR, "first-fit"), "must be split or next-fit"),
    ],
)
def test_bad_keys_and_orders_are_refused(call, fault):
    with pytest.raises(InputError, match=fault):
        call(KeyDecoder(PAIR))


def test_an_endless_algorithm_is_ended_at_its_budget_whatever_it_catches():
    def greedy(instance, *, seed, decoder):
        for count in range(1, 100):
            try:
                decoder([0, count > 5])
            except Exception:
                continue

    record = run(greedy)
    assert (record["method"]["evaluations"], points_of(record)) == (5, [(2, 7)])
    assert [moment["evaluations"] for moment in record["history"]][:5] == [1, 2, 3, 4, 5]


def test_a_run_is_uncounted_if_its_front_has_a_point_that_the_evaluator_did_not_see():
    def mixed(instance, *, seed, evaluator, period):
        evaluator({1: ["A"]})
        yield {period: ["A"]}

    assert run(mixed, period=1)["method"]["evaluations"] == 1
    assert run(mixed, period=2)["method"]["evaluations"] is None


def test_an_argument_with_a_default_is_the_functions_own():
    def older(instance, *, seed, evaluations, time_limit, decoder="mine", **others):
        assert (decoder, others) == ("mine", {})
        return [[["A"]]]

    assert points_of(run(older)) == [(2, 7)]


@pytest.mark.parametrize(
    ("parameters", "fault"),
    [
        ({}, "missing .* 'depth'"),
        ({"depth": 1, "size": 2}, "its parameters are depth"),
        ({"seed": 1}, "comes from the study"),
    ],
)
def test_parameters_that_do_not_fit_the_function_are_refused_before_any_run(parameters, fault):
    with pytest.raises(InputError, match=fault):
        run(lambda instance, *, seed, evaluator, depth: None, **parameters)
