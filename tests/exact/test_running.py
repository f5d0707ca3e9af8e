"""Workers, clusters, checkpoints and progress."""

import json
import shutil
import signal
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

from jitpm_milp import InputError, Instance, Job, generate, solve, write_instance
from jitpm_milp.exact.formulation import Bound, EpsilonProblem, Findings
from jitpm_milp.exact.pattern.branching import tree
from jitpm_milp.exact.pattern.columns import Columns
from jitpm_milp.exact.pattern.formulation import PatternFormulation
from jitpm_milp.exact.pattern.master.links import NO_POTENTIALS
from jitpm_milp.exact.pattern.master.warm_starts import WarmStart
from jitpm_milp.exact.sweep import checkpoint, scheduler
from jitpm_milp.exact.sweep.front_bounds import CONTRADICTION
from jitpm_milp.exact.sweep.tasks import TaskRunner
from jitpm_milp.problem.scaling.ticks import Plan, Ticks
from jitpm_milp.runtime.stopping import Stop
from tests.cluster import dask_cluster, wait_until
from tests.command import jitpm
from tests.exact.claims import assert_honest
from tests.exact.strategies import formulation_with, solve_with
from tests.exact.subsets import subset_front
from tests.oracle import DATA, pairs, stored_case

INSTANCE, FRONT = stored_case("reference/n020-loose-1")
ONE_NODE_A_TASK = {"slice_seconds": 0}


@pytest.fixture
def tasks_done(monkeypatch):
    """The tasks done so far; Ctrl-C comes after `tasks_done.most` of them."""

    class Tasks(list):
        most = float("inf")

    done, do = Tasks(), TaskRunner.run

    def counted(runner, task, stop):
        findings = do(runner, task, stop)
        done.append(task)
        if len(done) >= done.most:
            stop.interrupt()
        return findings

    monkeypatch.setattr(TaskRunner, "run", counted)
    return done


@pytest.mark.parametrize("points", [None, 7])
def test_the_front_is_the_same_for_any_number_of_workers(points):
    fronts = [
        pairs(solve_with(INSTANCE, ONE_NODE_A_TASK, workers=count, points=points))
        for count in (1, 2, 5)
    ]
    assert fronts[0] == fronts[1] == fronts[2] and len(fronts[0]) == (points or len(FRONT))
    assert set(fronts[0]) <= set(FRONT)


def test_a_cluster_that_loses_a_worker_loses_no_point():
    instance, front = stored_case("reference/n030-loose-2")
    solve(INSTANCE)
    with dask_cluster() as cluster:

        def kill_one(progress):
            if "points proven" in progress.text and progress.share > 0:
                cluster.workers[0].kill()

        result = solve(instance, scheduler=cluster.address, progress=kill_one)
        assert cluster.workers[0].wait(10) != 0
        assert (result.status, pairs(result), result.notices) == ("complete", front, ())
        result = solve(
            INSTANCE, scheduler=cluster.address, progress=lambda _: cluster.scheduler.kill()
        )
        assert pairs(result) == FRONT and "goes on here" in result.notices[0]


def test_the_same_call_goes_on_from_its_checkpoint(tasks_done, tmp_path):
    proven = []
    for _ in range(60):
        tasks_done.clear()
        tasks_done.most = 6
        result = solve_with(INSTANCE, ONE_NODE_A_TASK, workers=1, checkpoint=tmp_path)
        assert_honest(result, FRONT)
        proven.append(sum(point.proven for point in result.points))
        if result.status == "complete":
            break
    assert len(proven) > 1 and proven == sorted(proven) and proven[-1] == len(FRONT)
    tasks_done.clear()
    assert pairs(solve(INSTANCE, checkpoint=tmp_path)) == FRONT and not tasks_done


def test_a_run_on_part_of_the_front_keeps_the_rest_of_the_checkpoint(tasks_done, tmp_path):
    tasks_done.most = 1
    solve(INSTANCE, checkpoint=tmp_path)
    tasks_done.most = float("inf")
    solve(INSTANCE, checkpoint=tmp_path)
    assert pairs(solve(INSTANCE, checkpoint=tmp_path, max_makespan=FRONT[9][0])) == FRONT[:10]
    tasks_done.clear()
    assert pairs(solve(INSTANCE, checkpoint=tmp_path)) == FRONT and not tasks_done


def test_a_checkpoint_serves_only_its_own_data_and_only_undamaged(tasks_done, tmp_path):
    tasks_done.most = 4
    solve_with(INSTANCE, ONE_NODE_A_TASK, checkpoint=tmp_path)
    (path,) = tmp_path.iterdir()
    assert not solve(replace(INSTANCE, maintenance_duration=9), checkpoint=tmp_path).notices
    stored = json.loads(path.read_text())
    for change, cause in (
        ({"bounds": [[0, 999, None]]}, "damaged"),
        ({"format_version": 99}, "later"),
    ):
        path.write_text(json.dumps(stored | change))
        with pytest.raises(InputError, match=cause):
            solve(INSTANCE, checkpoint=tmp_path)


def test_a_checkpoint_of_version_1_opens(tasks_done, tmp_path):
    shutil.copytree(DATA / "formats" / "checkpoint-1", tmp_path, dirs_exist_ok=True)
    instance, front = stored_case("reference/n006-tight-1")
    assert pairs(solve(instance, checkpoint=tmp_path)) == front and not tasks_done


def test_a_later_release_can_withdraw_the_proofs_of_a_checkpoint(tasks_done, tmp_path, monkeypatch):
    shutil.copytree(DATA / "formats" / "checkpoint-1", tmp_path, dirs_exist_ok=True)
    instance, front = stored_case("reference/n006-tight-1")
    monkeypatch.setattr(checkpoint, "PROOF_REVISION", checkpoint.PROOF_REVISION + 1)
    result = solve(instance, checkpoint=tmp_path)
    assert pairs(result) == front and tasks_done
    assert f"holds {len(front)} points" in result.notices[0] and "withdrawn" in result.notices[1]
    tasks_done.clear()
    assert pairs(solve(instance, checkpoint=tmp_path)) == front and not tasks_done


def test_a_bound_that_a_schedule_beats_withdraws_every_proof(monkeypatch):
    false = Findings(bounds=(Bound(10**6, 10**9),))
    monkeypatch.setattr(PatternFormulation, "solve", lambda *_: false)
    result = solve(INSTANCE)
    assert result.status == "partial" and CONTRADICTION in result.notices and not result.bounds
    assert not any(point.proven or point.lower_bound for point in result.points)


def test_an_instance_too_large_to_price_still_gets_a_front_and_bounds():
    result = solve_with(INSTANCE, {"most_slots": 0})
    assert result.status == "partial" and "too large for pricing" in result.notices[0]
    assert result.guaranteed_hypervolume_ratio > 0
    assert_honest(result, FRONT)


def test_the_heuristics_and_repeated_searches_keep_the_front_exact(monkeypatch, tasks_done):
    # The kinds of task take turns, so that each is done however fast the machine is.
    monkeypatch.setattr(
        scheduler.TimeShares,
        "furthest_behind",
        lambda _, kinds: min(kinds[::-1], key=[type(task) for task in tasks_done].count),
    )
    heuristics = {
        "anneals": True,
        "parts_to_construct": 2,
        "window_jobs": 8,
        "proofs_alone_seconds": 0,
    }
    changes = ONE_NODE_A_TASK | heuristics | {"heuristic_seconds": 0.02, "quick_seconds": 0}
    assert pairs(solve_with(INSTANCE, changes, workers=1)) == FRONT
    assert {"WindowTask", "AnnealingTask"} <= {type(task).__name__ for task in tasks_done}


def test_ctrl_c_gives_what_was_found(tmp_path):
    solve(INSTANCE)
    write_instance(generate(150, "long"), path := tmp_path / "large.json")
    words = [sys.executable, "-m", "jitpm_milp", "solve", path, "--json", "--out", tmp_path]
    with subprocess.Popen(words, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as run:
        wait_until(lambda: any(tmp_path.glob("checkpoint-*.json")))
        run.send_signal(signal.SIGINT)
        printed, said = run.communicate()
    result = json.loads(printed)
    assert (run.returncode, result["status"], "Traceback" in said) == (130, "partial", False)
    assert all(point["lower_bound"] <= point["cost"] for point in result["points"])
    assert result["points"] and 0 < result["guaranteed_hypervolume_ratio"] < 1


def test_the_command_exits_with_1_when_nothing_ends_in_time():
    done = jitpm("solve", DATA / "edge" / "one-job.json", "--max-makespan", 0.5, "--json")
    assert (done.exit_code, json.loads(done.stdout)["status"]) == (1, "infeasible")


def test_a_front_over_many_periods_is_not_walked_one_point_at_a_time(monkeypatch):
    visits, visit = [], tree.process
    monkeypatch.setattr(tree, "process", lambda *args: visits.append(args) or visit(*args))
    lengths = (101, 203, 307, 409, 503, 601, 211, 113)
    jobs = [Job(f"J{i}", p, 14_000 + 37 * i, 1 + i, 0) for i, p in enumerate(lengths)]
    result = solve(Instance(jobs, 1000, 10), workers=1)
    assert pairs(result) == subset_front(result.instance)
    assert len(visits) < len(result.points) / 3


def test_the_duals_of_a_range_without_schedules_do_not_stall_its_neighbour():
    """Such duals are a multiple of the jobs' lengths, and as large as it takes."""
    ticks = Ticks.of(generate(30, "tight", 1))
    point = solve(generate(30, "tight", 1), points=1).points[0]
    end, cost = ticks.objectives(Plan.of(point.schedule))
    formulation = formulation_with(ticks, duals="smoothed", most_rounds=40, slice_seconds=0)
    ray = np.array(ticks.lengths) * 10**13
    formulation._warm_starts.add(WarmStart(end - 1, ray, NO_POTENTIALS, Columns.empty([0], ticks)))
    problem = EpsilonProblem(end, cost, since=end, attempt=5)
    assert formulation.solve(problem, Stop()).bounds[0].cost > 0.98 * cost
