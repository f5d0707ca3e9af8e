"""The search on long sequences, against dynamic programming and cases that fit on paper."""

import random
from dataclasses import replace

import numpy as np
import pytest

from jitpm_milp import Instance, Job, generate, search, solve
from jitpm_milp.heuristic.arrays import plans_of
from jitpm_milp.problem.generators.order_books import BOOK_KINDS
from jitpm_milp.problem.scaling.ticks import Ticks
from jitpm_milp.strategy import search_parameters
from metaheur.anneal.construction import delayed_next_fit, dispatching_orders
from metaheur.anneal.loop import run
from metaheur.anneal.parameters import SearchParameters
from metaheur.anneal.sequencer import Sequencer
from metaheur.anneal.state import SearchState
from metaheur.budget import Budget
from tests.oracle import pairs
from tests.shops import shop_for


def searched(instance, evaluations, **options):
    parameters = search_parameters(Ticks.of(instance))
    rng = np.random.default_rng(1)
    *_, last = run(shop_for(instance), Budget(evaluations), rng, parameters, **options)
    return last


def least_weighted_tardiness(instance):
    """Over the sets of jobs done and the last of them, with all (end, cost) that are not beaten."""
    jobs, states = instance.jobs, {(0, None): [(0, 0)]}
    for _ in jobs:
        grown = {}
        for (done, last), labels in states.items():
            for number, job in enumerate(jobs):
                if not done >> number & 1:
                    work = job.processing_time + instance.setup_times.get(last, {}).get(job.id, 0)
                    grown.setdefault((done | 1 << number, job.id), []).extend(
                        (
                            end + work,
                            cost + job.tardiness_weight * max(0, end + work - job.due_date),
                        )
                        for end, cost in labels
                    )
        states = {key: not_beaten(labels) for key, labels in grown.items()}
    return min(cost for labels in states.values() for _, cost in labels)


def not_beaten(labels):
    kept = []
    for end, cost in sorted(labels):
        if not kept or cost < kept[-1][1]:
            kept.append((end, cost))
    return kept


@pytest.mark.parametrize("seed", range(4))
def test_the_least_weighted_tardiness_with_setups_is_found(seed):
    rng, names = random.Random(seed), "ABCDEFGHIJK"
    jobs = [
        Job(n, rng.randint(20, 60), rng.randint(50, 400), 0, rng.randint(1, 9), family=n)
        for n in names
    ]
    setups = {a: {b: rng.randint(0, 50) for b in names if b != a} for a in names}
    instance = Instance(jobs, setup_times=setups)
    last = searched(instance, 8000, cheapest_only=True)
    cost = last.front_points()[-1, 1] * Ticks.of(instance).cost_unit
    assert cost == least_weighted_tardiness(instance)


def test_a_hidden_order_of_batches_in_which_no_job_is_late_is_found():
    """Due dates leave room for twelve changeovers, and sorting by them makes far more."""
    rng, jobs, end = random.Random(1), [], -60
    for batch in range(13):
        end += 60
        for _ in range(rng.randint(5, 9)):
            end += (length := rng.randint(5, 15))
            due = end + rng.randint(0, 150)
            jobs.append(Job(f"J{len(jobs)}", length, due, 0, 1, family="ABCD"[batch % 4]))
    rng.shuffle(jobs)
    setups = {a: {b: 60 for b in "ABCD" if b != a} for a in "ABCD"}
    instance = Instance(jobs, setup_times=setups)
    assert searched(instance, 2).front_points()[-1, 1] > 10_000
    assert searched(instance, 20_000, cheapest_only=True).front_points()[-1, 1] == 0


@pytest.mark.parametrize("kind", BOOK_KINDS)
def test_the_figures_of_an_order_books_front_are_those_of_its_schedules(kind):
    book = generate(120, rules=kind)
    shop, ticks = shop_for(book), Ticks.of(book)
    last = searched(book, 15_000)
    checked = [plan.on(book) for plan in plans_of(shop, last.front())]
    kept = [(m * ticks.time_unit, c * ticks.cost_unit) for m, c in last.front_points().tolist()]
    assert kept and kept == [(schedule.makespan, schedule.cost) for schedule in checked]


def test_a_cap_that_leaves_too_few_periods_overfills_none():
    book = replace(generate(60, rules="line"), max_jobs_per_period=10)
    shop = shop_for(book)
    state = SearchState(shop, Budget(), np.random.default_rng(1), SearchParameters())
    state.insert(delayed_next_fit(shop, np.arange(60), 0))
    Sequencer(state).anneal(int(shop.timeline.starts[1]), 0)
    assert np.bincount(state.current["period"]).tolist() == [10] * 6


def test_dispatching_groups_families_in_ever_longer_runs_of_the_due_date_order():
    jobs = [Job(f"J{due}", 1, due, family="AB"[due % 2]) for due in range(2, 18)]
    shop = shop_for(Instance(jobs, setup_times={"A": {"B": 1}, "B": {"A": 1}}))
    *_, by_eight, by_sixteen = (order.tolist() for order in dispatching_orders(shop))
    assert by_eight == [0, 2, 4, 6, 1, 3, 5, 7, 9, 11, 13, 15, 8, 10, 12, 14]
    assert by_sixteen == [*range(0, 16, 2), *range(1, 16, 2)]


def test_waits_past_the_end_of_a_period_are_not_tried_tick_by_tick():
    """Periods are up to 10¹² ticks long, so trying each of those would never end."""
    unit = 10**11
    jobs = [
        Job("A", unit, 23 * unit, 1, 6, 10 * unit),
        Job("B", 2 * unit + 1, 4 * unit, 1, 6, unit),
        Job("C", 2 * unit + 1, 6 * unit, 1, 0, family="F"),
    ]
    instance = Instance(
        jobs,
        maintenance=[(time * unit, time * unit) for time in (1, 3, 13, 20)],
        wait_step=1000 * unit,
        first_setup_times={"F": 2 * unit},
    )
    assert pairs(search(instance, evaluations=20_000, seed=4)) == pairs(solve(instance))
