import _thread
from dataclasses import replace
from itertools import pairwise

import pytest

from jitpm_milp import InputError, Instance, Job, generate, search
from jitpm_milp.heuristic.run import traced_search
from jitpm_milp.heuristic.settings import Settings
from tests.oracle import enumerated_front, pairs, stored_case, stored_names, tiny_instance

PAPER = [
    {"algorithm": algorithm, "decoder": decoder}
    for algorithm in ("nsga2", "nrga", "mopso")
    for decoder in ("split", "next-fit")
]
every_method = pytest.mark.parametrize(
    "method", [{}, *PAPER], ids=lambda method: " ".join(method.values()) or "default"
)
TWELVE = generate(12)


@every_method
def test_no_search_beats_a_proven_front_or_gives_a_dominated_point(method):
    for name in stored_names("edge/*") + stored_names("reference/n0[12]0-*-1"):
        instance, exact = stored_case(name)
        result = search(instance, evaluations=700, **method)
        found = pairs(result)
        assert result.status == "heuristic"
        assert found
        assert not any(point.proven for point in result.points)
        assert all(a[0] < b[0] and a[1] > b[1] for a, b in pairwise(found)), name
        assert all(any(m <= a and c <= b for m, c in exact) for a, b in found), name


@pytest.mark.parametrize("name", stored_names("edge/*") + stored_names("reference/n006-*-1"))
def test_the_default_search_finds_the_whole_front_of_a_small_instance(name):
    instance, exact = stored_case(name)
    assert pairs(search(instance)) == exact


@pytest.mark.parametrize("seed", range(40))
def test_the_default_search_agrees_with_enumeration(seed):
    instance = tiny_instance(seed)
    assert pairs(search(instance, evaluations=1000)) == enumerated_front(instance)


@pytest.mark.parametrize("method", PAPER, ids=str)
def test_the_papers_algorithms_improve_on_their_first_population(method):
    instance = generate(30, "tight")
    first, last = (search(instance, evaluations=count, **method) for count in (200, 6000))
    assert last.points[-1].cost < 0.85 * first.points[-1].cost


def test_only_split_can_wait_for_a_due_date():
    instance = Instance([Job("A", 2, 9)], 5, 2)
    assert pairs(search(instance, algorithm="nsga2", iterations=2)) == [(2, 7), (9, 0)]
    assert pairs(search(instance, algorithm="nsga2", iterations=2, decoder="next-fit")) == [(2, 7)]


@every_method
def test_the_same_seed_and_evaluations_give_the_same_schedules(method):
    instance = generate(40)
    one, two, other = (search(instance, evaluations=777, seed=s, **method) for s in (5, 5, 6))
    assert one.points == two.points != other.points
    assert one.method["evaluations"] == 777


@every_method
def test_one_evaluation_gives_a_schedule(method):
    assert search(TWELVE, evaluations=1, **method).points


@pytest.mark.parametrize("algorithm", ["anneal", "nsga2", "nrga"])
def test_the_evaluations_of_a_timed_run_repeat_it(algorithm):
    instance = generate(80)
    timed = search(instance, algorithm=algorithm, time_limit=0.15)
    again = search(instance, algorithm=algorithm, evaluations=timed.method["evaluations"])
    assert again.points == timed.points


def test_iterations_end_a_run_if_given_or_if_nothing_else_does():
    def done(**limits):
        settings = {"algorithm": "mopso", "decoder": "next-fit", "population": 2}
        return search(TWELVE, **settings, **limits).method["evaluations"]

    usual = Settings.of("mopso").parameters["iterations"]
    assert done() == 2 * (usual + 1)
    assert done(evaluations=700) == 700
    assert done(evaluations=700, iterations=4) == 10


def test_the_shares_say_how_many_children_a_generation_has():
    settings = {"population": 20, "iterations": 3, "crossover_share": 0.6, "mutation_share": 0.25}
    assert search(TWELVE, algorithm="nrga", **settings).method["evaluations"] == 20 + 3 * (12 + 5)


@pytest.mark.parametrize("algorithm", ["anneal", "mopso"])
def test_ctrl_c_keeps_the_front_so_far(algorithm):
    seen = []

    def press_once(state):
        seen.append(state)
        if len(seen) == 1:
            _thread.interrupt_main()

    result = search(TWELVE, algorithm=algorithm, time_limit=600, progress=press_once)
    assert result.interrupted
    assert result.points
    assert "evaluations" in seen[0].text


@every_method
def test_max_makespan_keeps_only_schedules_that_end_by_it(method):
    instance, exact = stored_case("reference/n010-loose-1")
    limit = exact[len(exact) // 2][0]
    result = search(instance, evaluations=1000, max_makespan=limit, **method)
    assert result.max_makespan == limit >= result.points[-1].makespan
    for impossible in (exact[0][0] - 1, -5):
        nothing = search(instance, evaluations=300, max_makespan=impossible, **method)
        assert not nothing.points
        assert "No schedule" in nothing.notices[0]


@every_method
def test_costs_past_64_bits_are_searched_on_a_copy_and_rescored_exactly(method):
    jobs = [Job("A", 2, 9, 10**19 + 1, 3), Job("B", 3, 3, 1, 10**19), Job("C", 1, 4, 7, 10**19)]
    instance = Instance(jobs, 5, 2)
    result = search(instance, evaluations=500, **method)
    assert pairs(result)[-1] == enumerated_front(instance)[-1]
    assert "rounded copy" in result.notices[0]


def test_costs_just_under_the_limit_of_exact_ticks_need_no_rounding():
    instance, _ = stored_case("reference/n006-loose-1")
    heavy = [
        replace(job, tardiness_weight=job.tardiness_weight * 10**11 + 1) for job in instance.jobs
    ]
    result = search(replace(instance, jobs=heavy[:4]), evaluations=2000)
    assert not result.notices
    assert pairs(result) == enumerated_front(result.instance)


def test_a_history_ends_at_the_result_and_does_not_change_it():
    instance, _ = stored_case("edge/decimal-hours")
    result, history = traced_search(instance, Settings.of("nsga2", evaluations=2000), 5)
    assert 3 <= len(history) <= 7
    assert all(a.evaluations < b.evaluations for a, b in pairwise(history))
    figures = [value for point in result.points for value in (point.makespan, point.cost)]
    assert history[-1].points.ravel().tolist() == pytest.approx(figures)
    assert result.points == search(instance, algorithm="nsga2", evaluations=2000).points


def test_runs_too_large_for_the_memory_are_refused():
    with pytest.raises(InputError, match="with 300 jobs, population must be at most 66,666"):
        search(generate(300), algorithm="nsga2", population=100_000)
    jobs = [Job(str(number), 1, 190_000) for number in range(5000)]
    with pytest.raises(InputError, match="past the limit of the split decoder"):
        search(Instance(jobs, 1, 0), algorithm="nsga2")
