import functools
import itertools
import sys
import threading

import pytest

from jitpm_milp import InputError, Instance, Job, Point, Result, Schedule
from jitpm_milp.study.runs.fingerprint import fingerprint
from jitpm_milp.study.runs.records import points_of
from jitpm_milp.study.runs.runner import PlannedRun, perform
from jitpm_milp.study.runs.scripts import named_function
from jitpm_milp.study.runs.user_algorithms import UserAlgorithm
from jitpm_milp.study.runs.variants import RunBudget
from tests.study.support import ONE_JOB, SCRIPT

LATE = Schedule(ONE_JOB, {2: ["A"]})
PAIR = Instance([Job("A", 3, 0), Job("B", 3, 0)], 5, 2)
ONCE = RunBudget(evaluations=1)


def record_of(function, instance=ONE_JOB, budget=ONCE):
    return perform(PlannedRun("", UserAlgorithm("mine", function), instance, 1, budget))


@pytest.mark.parametrize(
    "returned",
    [LATE, [LATE], {2: ["A"]}, [[[], ["A"]]], Result(ONE_JOB, "complete", (Point(LATE, True),))],
)
def test_every_form_of_schedule_is_taken_and_no_claim_of_proof(returned):
    record = record_of(lambda instance, **_: returned)
    assert record["points"] == [{"makespan": 9, "cost": 0, "schedule": "2: 1"}]
    assert record["status"] == "heuristic"


def test_dominated_and_repeated_schedules_are_dropped():
    record = record_of(lambda instance, **_: [{period: ["A"]} for period in (3, 2, 1, 2)])
    assert points_of(record) == [(2, 7), (9, 0)]


def test_a_schedule_is_rescored_on_the_instance_that_was_given():
    easier = Schedule(Instance([Job("A", 1, 1)], 5, 2), [["A"]])
    assert points_of(record_of(lambda instance, **_: easier)) == [(2, 7)]


@pytest.mark.parametrize(
    ("returned", "fault"),
    [
        ([[["A"], ["B"]], [["A", "B"]]], "schedule 2: period 1 is overfull by 1"),
        ([[["A"]]], "job 'B' is missing"),
        ([(10, 13)], "list of job ids for each period"),
        ([], "no schedule"),
        (None, "must return or yield schedules"),
    ],
)
def test_anything_but_feasible_schedules_fails_the_run(returned, fault):
    record = record_of(lambda instance, **_: returned, PAIR)
    assert record["status"] == "failed"
    assert fault in record["error"]


def test_an_exit_fails_the_run_and_not_the_worker():
    assert record_of(lambda instance, **_: sys.exit(3))["error"] == "SystemExit: 3"


def test_an_endless_generator_is_stopped_at_the_time_limit():
    record = record_of(lambda instance, **_: itertools.repeat(LATE), budget=RunBudget(None, 0.02))
    assert record["history"][-1]["points"] == [[9, 0]]


def test_an_endless_generator_is_stopped_at_the_evaluations():
    record = record_of(lambda instance, **_: ({period: ["A"]} for period in itertools.count(1)))
    assert points_of(record) == [(2, 7)]


def test_a_function_that_cannot_travel_is_refused():
    lock = threading.Lock()
    with pytest.raises(InputError, match="cannot be sent to a worker"):
        UserAlgorithm("mine", lambda instance, **_: lock)


def test_fingerprints_tell_code_and_bound_values_apart():
    def made(depth):
        return lambda instance: depth

    functions = [made(1), made(2), lambda instance: 1, lambda instance: 2]
    functions += [functools.partial(made, depth=1), functools.partial(made, depth=2)]
    assert len(set(map(fingerprint, functions))) == len(functions)
    assert fingerprint(made(1)) == fingerprint(made(1))


def test_an_edited_script_is_another_algorithm(tmp_path):
    def after_writing(text):
        (tmp_path / "mine.py").write_text(text)
        return fingerprint(named_function(f"{tmp_path}/mine.py:shuffled")[1])

    assert after_writing(SCRIPT) != after_writing(SCRIPT.replace("20", "21"))


def test_a_script_may_import_its_neighbours_and_leaves_the_path_alone(tmp_path):
    (tmp_path / "study_neighbour.py").write_text("PERIOD = 2")
    (tmp_path / "mine.py").write_text(
        "def f(instance, **_):\n    from study_neighbour import PERIOD\n    yield {PERIOD: ['A']}\n"
    )
    before = list(sys.path)
    assert points_of(record_of(named_function(f"{tmp_path}/mine.py:f")[1])) == [(9, 0)]
    assert sys.path == before


@pytest.mark.parametrize(
    ("text", "fault"), [("def f(:", "SyntaxError"), ("g = 1", "no function 'f'"), ("1 / 0", "Zero")]
)
def test_a_broken_script_is_bad_input(text, fault, tmp_path):
    (tmp_path / "mine.py").write_text(text)
    with pytest.raises(InputError, match=rf"mine\.py: .*{fault}"):
        named_function(f"{tmp_path}/mine.py:f")
