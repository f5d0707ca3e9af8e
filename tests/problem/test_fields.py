"""No field of `Job` or `Instance` can be missed by a hash, a comparison or a solver."""

import dataclasses
from dataclasses import dataclass, replace

import pytest

from jitpm_milp import InputError, Instance, Job, Machine, build_model, export, search, solve
from jitpm_milp.exact.pattern.jobs import identical_jobs
from jitpm_milp.exact.sweep.checkpoint import subject_of
from jitpm_milp.model_files.header import _fingerprint
from jitpm_milp.problem.data.assumptions import SEPARATE_PERIODS
from jitpm_milp.problem.data.fields import is_label
from jitpm_milp.problem.scaling.horizon import periods_to_horizon
from jitpm_milp.problem.scaling.ticks import Ticks
from jitpm_milp.study.problems import BenchmarkProblem
from jitpm_milp.verdicts.reading.sameness import require_same_problem

PAPER = Instance([Job("a", 2, 9, 1, 3), Job("b", 3, 4, 2, 1)], 7, 1)
SHOP = replace(PAPER, shifts=[(0, 5, 20)], setup_times={"x": {"y": 1}, "y": {"x": 2}})
HASHES = {
    "checkpoint": lambda instance: subject_of(instance, "pattern highs"),
    "model file": _fingerprint,
    "study": lambda instance: BenchmarkProblem("p", instance).record()["data"],
}
# A field that is added without a value here fails the test below.
OTHER_VALUES = {
    "processing_time": 4,
    "due_date": 8,
    "earliness_weight": 5,
    "tardiness_weight": 5,
    "release_date": 1,
    "deadline": 30,
    "family": "x",
    "period_length": 45,
    "maintenance_duration": 2,
    "max_jobs_per_period": 1,
    "shifts": [(0, 6, 20)],
    "closed": [(50, 51)],
    "maintenance": [(3, 3)],
    "jobs_may_pause": True,
    "wait_step": 2,
    "wait_offset": 1,
    "setup_times": {"x": {"y": 3}},
    "first_setup_times": {"x": 1},
    "fixed_start": 1,
    "setups_carry_over": "always",
    "initial_family": "x",
    "initial_setup_left": 1,
    "initial_job_count": 1,
}
FIELDS = [
    (owner, field.name)
    for owner in (Job, Instance)
    for field in dataclasses.fields(owner)
    if not is_label(field) and field.name not in ("jobs", "machines")
]


@dataclass(frozen=True)
class JobWithNewField(Job):
    predecessor: str | None = None


def assert_told_apart(first, second):
    assert [name for name, digest in HASHES.items() if digest(first) == digest(second)] == []
    with pytest.raises(InputError, match="another instance"):
        require_same_problem(first, second)


@pytest.mark.parametrize(("owner", "name"), FIELDS)
def test_every_field_changes_every_hash(owner, name):
    change = {name: OTHER_VALUES[name]}
    # These change nothing without set-up times, a limit on jobs, or a wait step.
    is_dependent = name.startswith(("family", "setups_carry_over", "wait_offset", "initial_"))
    for instance in (
        (replace(SHOP, max_jobs_per_period=2, wait_step=2),) if is_dependent else (PAPER, SHOP)
    ):
        jobs = [replace(instance.jobs[0], **change), instance.jobs[1]] if owner is Job else None
        assert_told_apart(instance, replace(instance, **{"jobs": jobs} if jobs else change))


@pytest.mark.parametrize("name", [field.name for field in dataclasses.fields(Machine)[1:]])
def test_every_field_of_a_machine_changes_a_checkpoint_s_hash(name):
    rules = {"period_length": 7, "maintenance_duration": 1, "max_jobs_per_period": 2}
    machine = Machine("P", wait_step=3, **rules)
    first, second = (
        subject_of(replace(SHOP, machines=[each]), "pattern highs")
        for each in (machine, replace(machine, **{name: OTHER_VALUES[name]}))
    )
    assert first != second


def test_jobs_that_differ_in_their_machines_are_no_twins():
    jobs = [Job(name, 2, 9, machines=list(own)) for name, own in ("aP", "bQ", "cP")]
    plant = replace(SHOP, jobs=jobs, machines=[Machine("P"), Machine("Q")])
    assert identical_jobs(Ticks.of(plant)) == [[0, 2]]


@pytest.mark.parametrize("name", [name for owner, name in FIELDS if owner is Job])
def test_jobs_that_differ_in_any_field_are_no_twins(name):
    job = Job("a", 2, 9, 1, 3)
    jobs = [job, replace(job, id="b", **{name: OTHER_VALUES[name]}), replace(job, id="c")]
    assert identical_jobs(Ticks.of(replace(SHOP, jobs=jobs))) == [[0, 2]]


def test_a_new_field_parts_twins_before_the_solver_knows_anything_else_of_it(monkeypatch):
    listed = SEPARATE_PERIODS._replace(allows=SEPARATE_PERIODS.allows | {"predecessor"})
    monkeypatch.setattr(periods_to_horizon, "assumption", listed)
    jobs = [JobWithNewField(name, 2, 9, predecessor=p) for name, p in ("ax", "by", "cx")]
    assert identical_jobs(Ticks.of(replace(PAPER, jobs=jobs))) == [[0, 2]]


def test_a_new_field_is_hashed_and_no_solver_drops_it(tmp_path):
    def with_predecessor(name):
        return replace(
            PAPER, jobs=[JobWithNewField("a", 2, 9, predecessor=name), JobWithNewField("b", 3, 4)]
        )

    assert_told_apart(with_predecessor(None), with_predecessor("b"))
    for command in (solve, search, build_model, lambda i: export(i, tmp_path / "model.lp")):
        with pytest.raises(InputError, match="cannot honour predecessor"):
            command(with_predecessor("b"))
