"""The time-indexed network against enumeration, and against each of its rules made too strong."""
# ruff: noqa: E501

import random
from collections import Counter
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

from jitpm_milp import Instance, Job, generate
from jitpm_milp.exact.formulation import EpsilonProblem
from jitpm_milp.exact.network import (
    branching,
    building,
    closing,
    formulation,
    graph,
    labels,
    processing,
    relaxation,
)
from jitpm_milp.exact.network.bundle import Bundle
from jitpm_milp.exact.network.formulation import NetworkFormulation
from jitpm_milp.exact.network.relaxation import Path, Relaxation, grown
from jitpm_milp.exact.network.setups import SetupBounds
from jitpm_milp.exact.staircase import Staircase, tolerated
from jitpm_milp.exact.warmup import warm_network
from jitpm_milp.problem.scaling.ticks import Ticks
from jitpm_milp.runtime.stopping import Stop
from jitpm_milp.strategy import NetworkSizes
from tests.exact.claims import assert_honest
from tests.exact.strategies import solve_with
from tests.oracle import pairs
from tests.shop_oracle import random_plant, random_shop, shop_front, stored_shops

SEEDS = range(150)


class AfterSomeCalls(Stop):
    """Ends the work in the middle of a round."""

    def __init__(self, calls):
        super().__init__()
        self.calls = calls

    def __call__(self):
        self.calls -= 1
        return self.calls < 0


def sample(seed, most_jobs):
    """A shop without a limit on jobs, whose units are its ticks."""
    while True:
        make = random.Random(seed).choice([random_shop, random_plant])
        shop = replace(make(seed, most_jobs), max_jobs_per_period=None)
        ticks = Ticks.of(shop)
        if ticks.time_unit == ticks.cost_unit == 1 and ticks.has_costs:
            return shop, ticks
        seed = f"{seed}'"


def claims_hold(seed, most_jobs=5):
    """With any sizes, upper bounds, range and tolerance, and stopped at any moment."""
    shop, ticks = sample(seed, most_jobs)
    front = [(int(end), int(cost)) for end, cost in shop_front(shop)]
    rng = random.Random(seed)
    sizes = NetworkSizes(
        memory=rng.choice([1, 2, 16]),
        labels_a_vertex=rng.choice([1, 2, 32]),
        evaluations=rng.choice([0, 2, 10]),
        states_a_label=rng.choice([0, 0.3]),
        most_states=rng.choice([1, 1, 10**6]),
        slice_seconds=60,
    )
    gap = rng.choice([0, 0, Fraction(1, 10)])
    steps = [(end, cost + rng.choice([0, 1, 1, 1, 2, 9])) for end, cost in front]
    steps = tuple(step for step in steps if rng.random() < 0.8)
    since = rng.choice([1, 1, *(end + rng.randint(0, 1) for end, _ in front)])
    epsilon = max(since, rng.choice([ticks.latest_end(), *(end for end, _ in front[-2:])]))
    problem = EpsilonProblem(epsilon, since=since, upper_bounds=steps, gap=gap)
    wanted = [(end, cost) for end, cost in front if since <= end <= epsilon]
    network = NetworkFormulation(ticks, sizes)
    known = Staircase.under(steps)
    for stop in (AfterSomeCalls(rng.randrange(200)), Stop()):
        plans, bounds, _ = network.solve(problem, stop)
        for schedule in (plan.on(shop) for plan in plans):
            known.lower_to(schedule.makespan, 2**62, tolerated(schedule.cost, gap))
        for bound in bounds:
            assert all(bound.cost <= c for end, c in wanted if bound.since <= end <= bound.makespan)
        levels = known.pieces(0, epsilon)
        problem = problem._replace(upper_bounds=tuple((end, cost) for end, _, cost in levels))
    assert all(known.at(end) <= cost for end, cost in wanted)
    assert all(bound.cost >= known.at(bound.since) for bound in bounds)


def by_one_more(rule):
    return lambda *arguments: rule(*arguments) + 1


# Where the rule is looked up, its name, and the rule made too strong.
TOO_STRONG = {
    "ties swap both ways": (building, "swap_wins", lambda r: lambda kept, swapped, a, b: swapped <= kept),
    "the other jobs cost one more": (building, "allowances", by_one_more),
    "the grid ends one sooner": (formulation, "last_useful_end", lambda r: lambda *a: r(*a) - 1),
    "the cheapest label dominates": (labels, "is_subset", lambda r: lambda *_: True),
    "an arc's completion costs one more": (labels, "least_completion", lambda r: lambda *a: r(*a) + 2**16),
    "a state's completion costs one more": (closing, "least_completion", lambda r: lambda *a: r(*a) + 2**16),
    "the cutoff is one less": (Relaxation, "cutoff", lambda r: property(lambda self: r.fget(self) - 1)),
    "the work needs one more tick": (closing, "is_too_late", lambda r: lambda *a: r(*a[:-1], a[-1] + (a[-1] > 0))),
    "no period begins afresh": (closing, "least_setup_time", lambda r: lambda bounds, _, left, job: r(bounds, 0, left, job)),
    "finished families need set-ups": (closing, "families_left", lambda r: lambda bounds, *_: r(bounds, 0, 0)),
}  # fmt: skip
RARE = {
    "the other jobs cost one more": [28],
    "an arc's completion costs one more": [43],
    "no period begins afresh": [28],
}
"""Seeds that catch what the first few miss."""


def test_the_claims_hold_against_enumeration():
    for seed in SEEDS:
        claims_hold(seed)


@pytest.mark.parametrize("mutation", TOO_STRONG)
def test_a_rule_made_too_strong_is_caught(mutation, monkeypatch):
    home, name, strengthen = TOO_STRONG[mutation]
    # The kernels that use the rule run as plain Python, so that it can be replaced.
    for module in {labels: [relaxation], closing: [closing]}.get(home, []):
        for kernel, value in list(vars(module).items()):
            if hasattr(value, "py_func"):
                monkeypatch.setattr(module, kernel, value.py_func)
    with monkeypatch.context() as mutated, pytest.raises(AssertionError):
        mutated.setattr(home, name, strengthen(getattr(home, name)))
        for seed in (*RARE.get(mutation, ()), *SEEDS):
            claims_hold(seed)
    claims_hold(seed)


def schedules_of(node, jobs):
    """Each path that takes every job once and ends in the node's range, as its (job, position)s."""
    kinds, positions = node.graph.kinds.tolist(), node.graph.positions.tolist()
    firsts, tails = (each.tolist() for each in node.graph.incoming)
    paths = [{()}]
    for vertex, job in enumerate(kinds[1:], 1):
        here = set().union(*(paths[tail] for tail in tails[firsts[vertex] : firsts[vertex + 1]]))
        if job < jobs:
            here = {(*path, (job, positions[vertex])) for path in here if job not in dict(path)}
        paths.append(here)
    whole = (path for path in paths[-1] if len(path) == jobs)
    return [path for path in whole if node.since <= node.grid.ends[path[-1][1]] <= node.epsilon]


def test_every_kind_of_branching_shares_out_all_the_schedules_of_a_node(monkeypatch):
    """A front can hide lost schedules, since few are on it and some rules are seldom reached."""
    divided, kinds = processing._Round._divided, Counter()

    def on_period(*arguments):
        halves = branching.branch_on_period(*arguments[:-1], least_spread=0.1)
        kinds["period"] += bool(halves)
        return halves

    def on_job(*arguments):
        halves = branching.branch_on_job(*arguments)
        kinds["job"] += bool(halves)
        return halves

    def checked(work, node, *arguments):
        children = divided(work, node, *arguments)
        shares = [path for child in children for path in schedules_of(child, ticks.jobs)]
        assert sorted(shares) == sorted(schedules_of(node, ticks.jobs))
        if len(children) > 1:
            is_by_makespan = children[0].graph is node.graph
            kinds["makespan"] += is_by_makespan
            assert is_by_makespan or all(child.graph.size < node.graph.size for child in children)
        return children

    monkeypatch.setattr(processing, "branch_on_period", on_period)
    monkeypatch.setattr(processing, "branch_on_job", on_job)
    monkeypatch.setattr(processing._Round, "_divided", checked)
    sizes = NetworkSizes(memory=1, evaluations=2, states_a_label=0, most_states=1, slice_seconds=60)
    for seed in range(60):
        _, ticks = sample(seed, 4)
        problem = EpsilonProblem(ticks.latest_end(24))
        NetworkFormulation(ticks, sizes).solve(problem, AfterSomeCalls(150))
    assert min(kinds[kind] for kind in ("makespan", "period", "job")) >= 5


def test_stored_fronts_are_proven_on_the_network_alone():
    changes = {"network": NetworkSizes(), "packing": None, "searches": False}
    cases = [case for name in ("small", "carry") for case in stored_shops(name)]
    cases = [case for case in cases if len(case[0].jobs) < 9 and not Ticks.of(case[0]).limit_binds]
    assert len(cases) > 25
    for shop, front in cases:
        result = solve_with(shop, changes, workers=1)
        assert result.status in ("complete", "infeasible") and pairs(result) == front


def test_a_range_that_is_too_large_is_left_to_branch_and_price():
    shop, front = next(case for case in stored_shops("carry") if case[1])
    for sizes in (NetworkSizes(most_arcs=3), NetworkSizes(most_vertices=3)):
        assert NetworkFormulation(Ticks.of(shop), sizes).solve(EpsilonProblem(99), Stop()) is None
        assert pairs(solve_with(shop, {"network": sizes})) == front


def test_a_limit_on_jobs_that_binds_keeps_the_network_off():
    ticks = Ticks.of(Instance([Job(name, 1, 0) for name in "abc"], 5, 1, 2))
    assert NetworkFormulation(ticks, NetworkSizes()).solve(EpsilonProblem(9), Stop()) is None


def test_more_than_64_jobs_use_both_words_of_a_set():
    """All are late at once, so the shortest goes first. Their due dates list them the other way."""
    lengths = [1 + (69 - number) // 24 for number in range(70)]
    book = Instance([Job(f"J{n}", length, -n) for n, length in enumerate(lengths)])
    least = int(np.cumsum(sorted(lengths)).sum()) + sum(range(70))
    result = solve_with(book, {"network": NetworkSizes(evaluations=10), "searches": False})
    assert result.status == "complete" and pairs(result) == [(sum(lengths), least)]


@pytest.mark.parametrize("kind", ["press", "line-wait"])
def test_a_book_has_the_same_front_by_both_methods(kind):
    book = generate(7, rules=kind, seed=3)
    result = solve_with(book, {"network": NetworkSizes(), "packing": None})
    assert_honest(result, pairs(solve_with(book, {"network": None})))
    assert result.status == "complete"


def test_the_walk_through_the_families_takes_detours_and_fresh_starts():
    times = {"a": {"b": 1, "c": 9}, "b": {"a": 9, "c": 2}, "c": {"a": 7, "b": 9}}
    jobs = [Job(name, 1, 0, family=name) for name in "abc"]
    shop = Instance(jobs, 50, 1, setup_times=times, first_setup_times=dict.fromkeys("abc", 4))
    table = SetupBounds.of(Ticks.of(shop)).table
    # From c: to a for 7, and on to b for 1. A fresh start makes the first of these 4.
    assert table[:2, 0b111, 3].tolist() == [8, 5]


def test_a_cycle_enters_the_neighbourhoods_between_its_ends_if_they_have_room():
    path = Path(np.array([0, 1, 2, 0, 3, 2]), np.arange(6))
    assert grown(np.eye(4, dtype=bool), [path], 2).astype(int).tolist() == [
        [1, 0, 1, 0],
        [1, 1, 0, 0],
        [1, 0, 1, 0],
        [0, 0, 1, 1],
    ]
    assert (grown(np.eye(4, dtype=bool), [path], 1) == np.eye(4)).all()


def test_a_graph_keeps_only_the_arcs_on_a_whole_path():
    tails, heads = np.array([[0, 0, 1, 2, 3], [1, 2, 3, 3, 4]], np.uint32)
    numbers = np.arange(5, dtype=np.uint32)
    whole = graph.Graph(numbers, numbers, np.arange(5), graph.Arcs.of(5, heads, tails))
    left = whole.without(numbers == 1)
    assert left.kinds.tolist() == [0, 2, 3, 4] and left.incoming.others.tolist() == [0, 1, 2]
    assert whole.without(numbers == 3).size == 0


def test_the_bundle_method_finds_the_top_of_a_pyramid():
    top = np.array([3.0, -7.0, 0.5])

    def evaluate(point):
        return -np.abs(point - top).sum(), np.where(point < top, 1.0, -1.0)

    bundle = Bundle(np.zeros(3), *evaluate(np.zeros(3)), np.eye(3), 0.1)
    for _ in range(30):
        bundle.add(*evaluate(bundle.trial()))
    assert bundle.centre == pytest.approx(top, abs=1e-3)


def test_the_warm_up_calls_every_kernel_of_the_network(monkeypatch):
    kernels, called = set(), set()
    for module in (graph, relaxation, closing):
        for name, kernel in list(vars(module).items()):
            if hasattr(kernel, "py_func"):
                kernels.add(name)
                monkeypatch.setattr(
                    module, name, lambda *a, n=name, k=kernel: called.add(n) or k(*a)
                )
    warm_network.__wrapped__()
    assert called == kernels and len(kernels) == 7
