"""The checker accepts true claims with their proof, and no false claim with any."""

import ast
import contextlib
import dataclasses
import itertools
import json
import math
import random
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import pytest

from jitpm_milp import InputError, Instance, Job, Machine, solve
from jitpm_milp.certificates import checker
from jitpm_milp.certificates.verifying import certify
from jitpm_milp.files.instance_json import instance_from_dict, instance_to_dict
from tests.certificates.forging import (
    arbitrary_certificate,
    as_json,
    claims_are_true,
    judge_forgeries,
    keeps_its_schedules,
    sample,
    schedules_of,
    true_result,
)
from tests.exact.shop_properties import awkward_changeovers
from tests.shop_oracle import machine_alone, random_machines, shop_schedules, unit_periods

SOURCE = Path(checker.__file__)
JOBS = [Job("a", 3, 8, family="white"), Job("b", 6, 30, 2, 1, family="red", deadline=40)]
SHOP = Instance(
    JOBS, shifts=[(0, 8, 24)], jobs_may_pause=True, wait_step=1, setup_times={"white": {"red": 2}}
)
PLANT = Instance(
    [Job("a", 2, 6, family="red"), Job("b", due_date=3, machines={"P2": 3})],
    shifts=[(0, 4), (5, 9)],
    setups_carry_over="always",
    machines=[Machine("P1", first_setup_times={"red": 1}), Machine("P2", closed=[(3, 4)])],
)
"""Job b runs on P2 until 3. Job a ends at 3 on P1, or at 7 on P2: the front is (3, 3), (7, 1)."""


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
    known = f"{checker.KEYS} machines {checker.RULE_KEYS} {checker.JOB_KEYS}"
    assert fields - set(known.split()) == never_written
    assert [*sorted(f.name for f in dataclasses.fields(Machine)[1:])] == sorted(
        checker.RULE_KEYS.split()
    )


def test_each_key_of_a_result_is_checked_or_known_to_claim_nothing(proof):
    no_claims = {"seconds", "interrupted", "suggested_point", "suggested_by", "notices", "method"}
    keys = {*proof[0], *proof[0]["points"][0]}
    assert {key for key in keys if f'"{key}"' not in SOURCE.read_text("utf-8")} == no_claims


def test_its_calendar_and_horizon_are_the_oracles():
    for instance in [*map(sample, range(150)), *map(awkward_changeovers, range(60))]:
        problem = checker.Problem(instance_to_dict(instance), Fraction(1), Fraction(1))
        (machine,) = problem.machines.values()
        assert units_of(machine) == unit_periods(instance, 60), instance.name
        assert all(end <= machine.horizon() for end, _, _ in schedules_of(instance))


def units_of(machine):
    return [[*map(p.start_at, range(p.loads[-1]))] for p in machine.periods(60)]


def test_each_machine_has_the_oracles_calendar_and_a_horizon_for_any_of_its_jobs():
    for seed in range(15):
        plant = random_machines(seed, 3)
        problem = checker.Problem(instance_to_dict(plant), Fraction(1), Fraction(1))
        for listed, machine in zip(plant.machines, problem.machines.values(), strict=True):
            alone = machine_alone(plant, listed)
            assert (units_of(machine), [*machine.jobs]) == (unit_periods(alone, 60), alone.places)
            for jobs in (alone.jobs, alone.jobs[1:], alone.jobs[:1]):
                alone.jobs = jobs
                assert all(end <= machine.horizon() for end, _, _ in shop_schedules(alone)), seed


@pytest.mark.parametrize("first", range(0, 120, 30))
def test_no_forgery_passes_and_every_true_claim_can(first):
    assert sum(map(judge_forgeries, range(first, first + 30))) > 20


def test_no_forgery_of_a_plant_passes_and_every_true_claim_can():
    assert sum(judge_forgeries(seed, sample=random_machines) for seed in range(16)) > 12


def test_any_duals_prove_a_true_front():
    for seed in range(30):
        result = true_result(sample(seed))
        assert checker.faults_of(result, arbitrary_certificate(result, random.Random(seed))) == []


def certificate_of(leaf):
    return {"certificate_version": 1, "time_unit": 1, "cost_unit": 1, "tree": [leaf]}


def called_infeasible(instance):
    return {"format_version": 3, "status": "infeasible", "instance": instance, "points": []}


@pytest.mark.parametrize("nothing", [None, False, 0, "", [], {}], ids=repr)
def test_no_potentials_cut_the_link_between_two_periods(nothing):
    """The second job fits only with the set-up that the first one leaves."""
    shop = Instance(
        [Job("a", 1, 0, family="red"), Job("b", 2, 0, family="red")],
        shifts=[(0, 2), (3, 5)],
        first_setup_times={"red": 1},
        setups_carry_over="always",
    )
    assert schedules_of(shop)
    leaf = {"scale": 0, "duals": [0, 0], "minima": [], "potentials": [nothing] * 2}
    assert checker.faults_of(called_infeasible(instance_to_dict(shop)), certificate_of(leaf))


@pytest.mark.parametrize(
    "table", [{"first_setup_times": {"red": 0}}, {"setup_times": {"red": {"red": 0}}}], ids=str
)
def test_a_table_of_zeros_names_no_family_as_in_the_reader(table):
    job = {"id": "a", "processing_time": 1, "due_date": 0, "deadline": 1, "family": "red"}
    data = {"format_version": 3, "initial_family": "red", "initial_setup_left": 1, "jobs": [job]}
    assert schedules_of(instance_from_dict(data | table))
    leaf = {"scale": 0, "duals": [0], "minima": []}
    faults = checker.faults_of(called_infeasible(data | table), certificate_of(leaf))
    assert faults == ["not proven: the status infeasible"]


def test_the_gap_of_the_front_covers_the_makespans_between_the_points():
    shop = Instance([Job("a", 1, 5)], wait_step=1)
    result = true_result(shop)
    result["bounds"] = [{key: p[key] for key in ("makespan", "cost")} for p in result["points"]]
    result |= {"status": "partial", "points": result["points"][::2]}  # the costs 4, 2 and 0

    def faults(**changes):
        return checker.faults_of(result | changes, certificate)

    certificate = certify(result, None, None, None).certificate
    assert faults(front_gap=0.5) == []
    for changes in ({"front_gap": 0.49}, {"bounds": []}, {"points": result["points"][1:]}):
        assert faults(**{"front_gap": 0.5} | changes) == ["front_gap is larger than stated"]


@pytest.mark.parametrize("start", ["2027-03-27T22:00", "2027-03-27T22:00+01:00"])
def test_dates_are_those_of_the_wall_clock(start):
    job = {"id": "a", "processing_time": "100/3", "due_date": 0}
    data = {"format_version": 2, "start": start, "time_unit": "hours", "jobs": [job]}
    result = as_json(solve(instance_from_dict(data)))
    certificate = certify(result, None, None, None).certificate
    assert result["points"][0]["schedule"][0]["end_date"] == "2027-03-29 07:20"
    assert checker.faults_of(result, certificate) == []
    path = "points", 0, "schedule", 0, "end_date"
    with_offset = changed(result, path, "2027-03-29 07:20+02:00")  # as earlier releases write it
    assert checker.faults_of(with_offset, certificate) == []
    later = changed(result, path, "2027-03-29 08:20")
    assert "cannot run at the times given" in checker.faults_of(later, certificate)[0]


def places(value, path=()):
    if isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else range(len(value)):
            yield (*path, key)
            yield from places(value[key], (*path, key))


ODD = [None, True, -1, 0.5, math.nan, math.inf, "", "1/2", [], {}, [None] * 3, 10**400]


def test_a_value_of_any_type_anywhere_in_a_certificate_proves_nothing_false():
    for seed, instance in ((2, sample(2)), (5, sample(5)), (0, PLANT)):
        result = true_result(instance)
        result["points"].pop()
        result["status"] = "complete" if result["points"] else "infeasible"
        certificate = arbitrary_certificate(result, random.Random(seed))
        for path, value in itertools.product(places(certificate), ODD):
            if len(path) < 5:
                assert checker.faults_of(result, changed(certificate, path, value)), (path, value)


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
        (("worst_gap",), -1e-12, "gap of point 1"),
        (("front_gap",), -0.1, "front_gap"),
        (("corner",), [0, 0], "guaranteed_hypervolume_ratio is too high"),
        (("max_makespan",), 26, "after max_makespan"),
        (("status",), "infeasible", "the status cannot be infeasible"),
        (("format_version",), 4, "later release"),
        ((*ROW, "job"), "a", "each job once"),
        ((*ROW, "period"), 2, "job 'b' has a wrong period"),
        ((*ROW, "start"), 10, "job 'b' cannot run at the times given"),
        ((*ROW, "end"), 29, "job 'b' cannot run at the times given"),
        ((*ROW, "setup_time"), 1, "job 'b' cannot run at the times given"),
        ((*ROW, "pauses"), [{"from": 8, "to": 23}], "job 'b' cannot run at the times given"),
        (("points", 0, "schedule", 0, "setup_end"), 5, "cannot run at the times given"),
        (("instance", "deadline"), 5, r"does not know \['deadline'\]"),
        (("instance", "jobs", 0, "wait_step"), 5, r"does not know \['wait_step'\]"),
        (("instance", "maintenance_duration"), 5, "period_length"),
        (("instance", "jobs", 0, "family"), 1, "family must be text"),
        (("instance", "jobs", 0, "family"), None, "family must be text"),
        (("instance", "jobs", 0, "id"), 1, "id must be text"),
        (("instance", "initial_family"), " ", "initial_family must be text"),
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


B = ("points", 0, "schedule", 1)


@pytest.mark.parametrize(
    ("path", "value", "words"),
    [
        ((*B, "machine"), "P1", "job 'b' on machine 'P1' needs a machine that it can use"),
        ((*B, "machine"), "P3", "job 'b' on machine 'P3' needs a machine"),
        ((*B, "machine"), None, "job 'b' needs a machine"),
        (("points", 0, "schedule", 0, "machine"), "P2", "job 'a' on machine 'P2' cannot run at"),
        (("points", 1, "makespan"), 6, "point 2 has a wrong makespan"),
        (("instance", "jobs", 1, "machines"), {"P1": 3}, "on machine 'P2' needs a machine"),
        (("instance", "jobs", 1, "machines"), {"P2": 3, "P3": 1}, "damaged"),
        (("instance", "jobs", 1, "machines"), {}, "a job needs one time"),
        (("instance", "jobs", 1, "processing_time"), 3, "a job needs one time"),
        (("instance", "machines"), [], "a job needs one time"),
        (("instance", "machines", 1, "id"), "P1", "different ids"),
        (("instance", "machines", 1, "speed"), 2, r"does not know \['speed'\]"),
        (("instance", "machines", 1, "jobs"), [], r"does not know \['jobs'\]"),
        (("instance", "machines", 1, "initial_setup_left"), None, "cannot be null"),
        (("instance", "closed"), [{"from": 5, "to": 6}], "on machine 'P2' cannot run at"),
        (("instance", "machines", 0, "wait_step"), 1, "not proven: the status complete"),
    ],
)
def test_a_false_statement_on_a_plant_is_named(path, value, words):
    result = true_result(PLANT)
    certificate = certify(result, None, None, None).certificate
    assert [(point["makespan"], point["cost"]) for point in result["points"]] == [(3, 3), (7, 1)]
    assert checker.faults_of(result, certificate) == []
    with pytest.raises(AssertionError, match=words):
        raise AssertionError(*checker.faults_of(changed(result, path, value), certificate))


def test_no_value_in_a_plant_is_read_otherwise_than_by_the_reader():
    """Where the checker passes a result whose instance can be read, its claims are true of that."""
    result = true_result(PLANT)
    certificate = arbitrary_certificate(result, random.Random(0))
    paths = [("instance", *path) for path in places(result["instance"])]
    paths += [("instance", "machines", 1, key) for key in checker.RULE_KEYS.split()]
    passed = 0
    for path, value in itertools.product(paths, [*ODD, 0, 1, False, "P1", ["P1"], {"P1": 1}]):
        if not checker.faults_of(forgery := changed(result, path, value), certificate):
            with contextlib.suppress(InputError):
                instance = instance_from_dict(forgery["instance"])
                assert keeps_its_schedules(forgery), (path, value)
                if instance.whole.time_scale == 1:  # as the oracle needs
                    assert claims_are_true(forgery, instance), (path, value)
                    passed += 1
    assert passed > 20


def test_the_period_that_starts_last_need_not_be_the_one_that_ends_last():
    """P2 starts later and can stay empty, while P1 gives the point (3, 0) that is left out."""
    machines = [Machine("P1", shifts=[(0, 3)]), Machine("P2", shifts=[(1, 3)])]
    plant = Instance([Job("a", due_date=3, machines={"P1": 1})], wait_step=1, machines=machines)
    result = true_result(plant)
    assert result["points"].pop()["cost"] == 0
    certificate = certificate_of({"scale": 1, "duals": [0], "minima": []})
    certificate["tree"] = [{"makespan": 2}, *certificate["tree"] * 2]
    assert "not proven: the status complete" in checker.faults_of(result, certificate)


def test_the_makespan_is_the_last_end_on_any_machine():
    jobs = [Job("a", 4, 0, machines=["P1"]), Job("b", 3, 0, machines=["P2"])]
    result = true_result(Instance(jobs, machines=[Machine("P1"), Machine("P2")]))
    early = changed(result, ("points", 0, "makespan"), 3)
    assert checker.faults_of(early, certificate_of({})) == ["point 1 has a wrong makespan"]


def test_a_machine_that_starts_after_the_others_have_ended_is_within_the_horizon():
    machines = [Machine("P1", shifts=[(0, 1)]), Machine("P2", shifts=[(90, 92, 100)])]
    plant = Instance([Job("a", 2, 0, 0, 1)], machines=machines)
    leaf = {"scale": 0, "duals": [0], "minima": []}
    faults = checker.faults_of(called_infeasible(instance_to_dict(plant)), certificate_of(leaf))
    assert faults == ["not proven: the status infeasible"]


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
        ('{"time_unit": 1.00000000000000000001}', "no float prints as 1.0000"),
        (None, "No such file"),
    ],
    ids=range(9),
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
