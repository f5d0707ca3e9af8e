import json
from dataclasses import replace

import pytest

from jitpm_milp import InputError, Point, Result, Schedule, benchmark, generate, solve, study_fronts
from jitpm_milp.study.compact import compact, expand
from jitpm_milp.study.comparison.references import best_known
from jitpm_milp.study.suite import shipped_front, tuning_instances
from tests.oracle import pairs
from tests.study.support import ONE_JOB

EARLY, ON_TIME, LATE = (Schedule(ONE_JOB, {period: ["A"]}) for period in (1, 2, 3))
TRUE = Result(ONE_JOB, "complete", (Point(EARLY, True, 7), Point(ON_TIME, True, 0)))


@pytest.fixture(scope="module")
def fronts():
    return study_fronts()


def test_the_shipped_instances_are_those_of_generate(fronts):
    shapes = ("tight", "loose", "long", "tool")
    made = [generate(jobs, shape, 2016) for jobs in (10, 20, 30, 50, 100) for shape in shapes]
    assert [result.instance for result in fronts.values()] == made
    assert not any(instance in made for instance in tuning_instances())


def test_each_shipped_front_is_proven_or_has_bounds(fronts):
    for result in fronts.values():
        assert result.points
        assert result.status == "complete" or (
            result.bounds and result.guaranteed_hypervolume_ratio
        )


def test_solving_again_gives_the_small_shipped_fronts(fronts):
    for result in list(fronts.values())[:4]:
        assert pairs(solve(result.instance)) == pairs(result)


def test_the_report_never_rounds_a_guarantee_up(tmp_path):
    nearly = replace(TRUE, status="partial", guaranteed_hypervolume_ratio=0.99999)
    settings = {"seeds": 1, "evaluations": 1, "workers": 1}
    benchmark(nearly, out=tmp_path, algorithms=lambda instance, **_: [{1: ["A"]}], **settings)
    assert "<td>0.999</td>" in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_a_changed_study_instance_has_no_shipped_front():
    instance = generate(10, "tool", 2016)
    assert shipped_front(instance).instance == instance
    assert shipped_front(replace(instance, maintenance_duration=1)) is None


def test_the_compact_form_loses_nothing():
    assert expand(json.loads(json.dumps(compact(TRUE))), ONE_JOB) == TRUE


@pytest.mark.parametrize("change", [{"cost": 6}, {"schedule": "1: 2"}, {"schedule": "1 1"}])
def test_a_compact_front_is_checked_when_it_is_read(change):
    data = compact(TRUE)
    data["points"][0] |= change
    with pytest.raises(InputError):
        expand(data, ONE_JOB)


def test_a_proven_front_stays_as_it_is():
    reference = best_known(TRUE, [(9, 0), (16, 21)])
    assert (reference.proven, reference.proven_points, reference.from_runs) == (True, 2, 0)


def test_runs_improve_a_best_known_front():
    reference = best_known(replace(TRUE, status="partial", points=TRUE.points[:1]), [(9, 0)])
    assert reference.points.tolist() == [[2, 7], [9, 0]]
    assert (reference.proven, reference.from_runs, reference.refuted) == (False, 1, False)


def test_a_front_that_is_complete_up_to_a_makespan_is_not_the_whole_front():
    reference = best_known(replace(TRUE, points=TRUE.points[:1], max_makespan=5), [(9, 0)])
    assert (reference.proven, reference.refuted) == (False, False)


@pytest.mark.parametrize(("status", "schedule"), [("complete", EARLY), ("partial", LATE)])
def test_a_run_that_beats_a_proof_refutes_it(status, schedule):
    reference = best_known(Result(ONE_JOB, status, (Point(schedule, True),)), [(9, 0)])
    assert (reference.refuted, reference.proven, reference.proven_points) == (True, False, 0)
