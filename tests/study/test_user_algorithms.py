import contextlib
import functools
import itertools
import subprocess
import sys
import threading
import time

import pytest

from jitpm_milp import InputError, Instance, Job, Point, Result, Schedule, benchmark
from jitpm_milp.study.compact import expand
from jitpm_milp.study.runs.fingerprint import fingerprint
from jitpm_milp.study.runs.runner import PlannedRun, perform
from jitpm_milp.study.runs.scripts import named_function
from jitpm_milp.study.runs.store import Store, points_of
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


@pytest.mark.parametrize("budget", [ONCE, RunBudget(None, 0.01)])
def test_an_algorithm_that_never_yields_is_cut_off(budget):
    def silent(instance, **_):
        while True:
            with contextlib.suppress(Exception):
                time.sleep(60)
        yield

    record = UserAlgorithm("mine", silent, cutoff=0.05).run(ONE_JOB, 1, budget)
    assert (record["status"], "cut off after 0.05 s" in record["error"]) == ("failed", True)


def test_a_timed_run_that_is_cut_off_keeps_what_it_yielded():
    def stalling(instance, **_):
        yield LATE
        time.sleep(60)

    record = UserAlgorithm("mine", stalling, cutoff=0.2).run(ONE_JOB, 1, RunBudget(None, 30))
    assert points_of(record) == [(9, 0)]


def test_code_that_no_signal_reaches_is_ended_with_its_process():
    code = (
        "import itertools; from jitpm_milp.runtime import cutoff\n"
        "cutoff.EXIT_AFTER_SECONDS = 0.05\n"
        "with cutoff.cut_off_after(0.05): sum(itertools.repeat(0))"
    )
    run = subprocess.run([sys.executable, "-c", code], capture_output=True, timeout=60)
    assert (run.returncode, run.stderr) == (1, b"")


def test_a_study_gives_up_on_an_algorithm_that_only_hangs(tmp_path):
    algorithms = {"hangs": lambda instance, **_: time.sleep(60), "ends": lambda instance, **_: LATE}
    settings = {"evaluations": 1, "reference_time_limit": 0, "workers": 1, "cutoff": 0.2}
    runs = benchmark(ONE_JOB, out=tmp_path, algorithms=algorithms, **settings).tables["runs"]
    assert set(runs.query("entrant == 'ends'")["status"]) == {"ok"}
    errors = runs.query("entrant == 'hangs'")["error"]
    assert errors.str.contains("cut off").sum() == 10
    assert errors.str.contains("not tried").any()


def test_the_starts_of_a_waiting_job_are_kept_through_the_store(tmp_path):
    instance = Instance([Job("A", 2, 9, 1, 3, release_date=1)], shifts=[(0, 8, 24)], wait_step=0.5)
    record = record_of(lambda i, **_: [Schedule(i, [["A"]], {"A": 5.5}), [["A"]]], instance)
    Store(tmp_path).put("run.json", record)
    result = expand(Store(tmp_path).get("run.json"), instance)
    assert [(p.schedule[0].start, p.cost) for p in result.points] == [(1, 6), (5.5, 1.5)]


def test_a_schedule_that_ignores_a_rule_fails_the_run():
    instance = Instance([Job("A", 2, 9, 1, 3, deadline=8)], 5, 2)
    assert "deadline" in record_of(lambda instance, **_: LATE, instance)["error"]
