"""The checker accepts true claims with their proof, and no false claim with any."""

import ast
import dataclasses
import json
import random
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import pytest

from jitpm_milp import Instance, Job, solve
from jitpm_milp.certificates import checker
from jitpm_milp.certificates.verifying import certify
from jitpm_milp.files.instance_json import instance_to_dict
from tests.certificates.forging import (
    arbitrary_certificate,
    as_json,
    judge_forgeries,
    sample,
    schedules_of,
    true_result,
)
from tests.exact.shop_properties import awkward_changeovers
from tests.shop_oracle import unit_periods

SOURCE = Path(checker.__file__)
JOBS = [Job("a", 3, 8, family="white"), Job("b", 6, 30, 2, 1, family="red", deadline=40)]
SHOP = Instance(
    JOBS, shifts=[(0, 8, 24)], jobs_may_pause=True, wait_step=1, setup_times={"white": {"red": 2}}
)


@pytest.fixture(scope="module")
def proof():
    result = as_json(solve(SHOP))
    return result, certify(result, None, None, None).certificate


def test_it_is_short_and_needs_only_the_standard_library():
    text = SOURCE.read_text("utf-8")
    nodes = list(ast.walk(ast.parse(text)))
    modules = [node.module for node in nodes if isinstance(node, ast.ImportFrom)]
    modules += [a.name for node in nodes if isinstance(node, ast.Import) for a in node.names]
    assert modules and {name.split(".")[0] for name in modules} <= sys.stdlib_module_names
    assert len(text.splitlines()) <= 600


def test_it_knows_every_key_that_a_result_can_hold():
    never_written = {"calendar", "replaces"}
    fields = {field.name for owner in (Job, Instance) for field in dataclasses.fields(owner)}
    assert fields - set(checker.KEYS.split()) == never_written


def test_its_calendar_and_horizon_are_the_oracles():
    for instance in [*map(sample, range(150)), *map(awkward_changeovers, range(60))]:
        problem = checker.Problem(instance_to_dict(instance), Fraction(1), Fraction(1))
        units = [[*map(p.start_at, range(p.loads[-1]))] for p in problem.periods(60)]
        assert units == unit_periods(instance, 60), instance.name
        assert all(end <= problem.horizon() for end, _, _ in schedules_of(instance))


@pytest.mark.parametrize("first", range(0, 120, 30))
def test_no_forgery_passes_and_every_true_claim_can(first):
    assert sum(map(judge_forgeries, range(first, first + 30))) > 20


def test_any_duals_prove_a_true_front():
    for seed in range(30):
        result = true_result(sample(seed))
        assert checker.faults_of(result, arbitrary_certificate(result, random.Random(seed))) == []


def changed(data, path, value):
    data = json.loads(json.dumps(data))
    *keys, last = path
    part = data
    for key in keys:
        part = part[key]
    part[last] = value
    return data


ROW = ("points", -1, "schedule", 1)


@pytest.mark.parametrize(
    ("path", "value", "words"),
    [
        (("points", 0, "cost"), 1, "point 1 has a wrong cost"),
        (("points", 0, "makespan"), 1.5, "point 1"),
        (("points", 0, "lower_bound"), 999, "not proven: the lower_bound of point 1"),
        (("bounds", 0, "cost"), 999, "the staircase of bounds|hypervolume"),
        (("guaranteed_hypervolume_ratio",), 1.01, "guaranteed_hypervolume_ratio is too high"),
        (("worst_gap",), -0.1, "gap of point 1"),
        (("max_makespan",), 26, "after max_makespan"),
        (("status",), "infeasible", "the status cannot be infeasible"),
        (("format_version",), 4, "later release"),
        ((*ROW, "job"), "a", "each job once"),
        ((*ROW, "period"), 2, "job 'b' has a wrong period"),
        ((*ROW, "start"), 10, "job 'b' cannot run at the times given"),
        ((*ROW, "end"), 29, "job 'b' cannot run at the times given"),
        ((*ROW, "setup_time"), 1, "job 'b' cannot run at the times given"),
        ((*ROW, "pauses"), [{"from": 8, "to": 23}], "job 'b' cannot run at the times given"),
        (("instance", "jobs", 1, "deadline"), 28, "job 'b' misses its deadline"),
        (("instance", "jobs", 1, "fixed_start"), 0, "job 'b' misses its fixed start"),
        (("instance", "max_jobs_per_period"), 1, "one too many"),
        (("instance", "jobs", 0, "predecessor"), "b", r"does not know \['predecessor'\]"),
        (("instance", "jobs", 0, "tardiness_weight"), -1, "too small"),
        (("instance", "jobs", 0, "due_date"), "1e999999999", "not a number"),
        (("instance", "jobs", 0, "due_date"), 10**15, "too long to check|wrong cost"),
        (("instance", "setups_carry_over"), "sometimes", "damaged"),
    ],
)
def test_a_false_statement_is_named(proof, path, value, words):
    result, certificate = proof
    assert checker.faults_of(result, certificate) == []
    with pytest.raises(AssertionError, match=words):
        raise AssertionError(*checker.faults_of(changed(result, path, value), certificate))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "damaged"),
        ("[" * 100_000, "damaged"),
        ('{"certificate_version": 2}', "later release"),
        ('{"certificate_version": 1, "certificate_version": 1}', "has a key twice"),
        ('{"certificate_version": 1, "time_unit": 0, "cost_unit": 1}', "must be above 0"),
        ('{"certificate_version": 1, "time_unit": 2, "cost_unit": 2}', "off the unit"),
        ('{"certificate_version": 1, "time_unit": 1, "cost_unit": 1, "tree": []}', "not proven"),
        (None, "No such file"),
    ],
    ids=range(8),
)
def test_a_damaged_certificate_is_refused_in_one_line(proof, tmp_path, text, words):
    (tmp_path / "r.json").write_text(json.dumps(proof[0]))
    if text is not None:
        (tmp_path / "c.json").write_text(text)
    command = [sys.executable, "-I", "-S", SOURCE, "r.json", "c.json"]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert (run.returncode, run.stderr) == (1, "")
    assert words in run.stdout.splitlines()[0]


def test_files_and_proofs_past_the_limits_are_refused(proof, tmp_path, monkeypatch):
    (path := tmp_path / "c.json").write_text(json.dumps(proof[1]))
    monkeypatch.setattr(checker, "MOST_BYTES", 10)
    assert checker.faults_of(proof[0], str(path)) == [f"{path} is past the limit of 10 bytes"]
    monkeypatch.setattr(checker, "MOST_ENTRIES", 60)
    assert "too many" in checker.faults_of(*proof)[0]
