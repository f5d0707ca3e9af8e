"""`check` on several machines."""

import json
import random
from dataclasses import replace

import pytest

from jitpm_milp import (
    InputError,
    Instance,
    Job,
    Machine,
    Schedule,
    check,
    solve,
    write_result,
    write_schedule,
)
from jitpm_milp.files.instance_json import instance_to_dict
from jitpm_milp.files.result_tables import schedules_csv
from tests.shop_oracle import plant_schedules, random_machines
from tests.verdicts.fronts import verdicts

PLANT = Instance(
    [Job("A", 3, 3), Job("B", due_date=15, machines={"P2": 5}), Job("C", 2, 5, family="red")],
    shifts=[(0, 8, 24)],
    machines=[Machine("P1"), Machine("P2", shifts=[(10, 16, 24)])],
)
"""P1 runs A and then C on time, and so does P2 run B: the front is (15, 0)."""
FRONT = {"status": "complete", "points": [[15, 0]]}


def judged(tmp_path, text, instance=PLANT):
    (path := tmp_path / "mine.csv").write_text(text.replace(" / ", "\n"))
    return check(instance, path, reference=FRONT)


@pytest.mark.parametrize("keys", [("period", "start"), ("start",), ("end",)])
def test_true_fronts_pass_with_their_rows_in_any_order(keys):
    for seed in range(25):
        plant = random_machines(seed, 3)
        points = []
        for makespan, cost, rows in plant_schedules(plant):
            schedule = [
                {"job": plant.jobs[job].id, "machine": plant.machines[machine].id}
                | {key: {"period": period, "start": start, "end": end}[key] for key in keys}
                for job, period, start, end, machine in rows
            ]
            random.Random(seed).shuffle(schedule)
            points.append({"makespan": makespan, "cost": cost, "schedule": schedule})
        true = {"status": "complete", "points": [[p["makespan"], p["cost"]] for p in points]}
        found = check(plant, {"points": points}, reference=true)
        assert verdicts(found) == ["optimal"] * len(points), seed


@pytest.mark.parametrize(
    ("text", "notice"),
    [
        ("job,machine,period / A,P1,1 / B,P2,1 / C,P1,1", None),
        ("job,Machine No,start / C,P1,3 / B,,10 / A,P1,0", None),
        ("job,machine,period / A,p1,1 / B,p2,1 / C,p1,1", "'p1' is read as 'P1'"),
        ("job,machine,period / A,0,1 / B,1,1 / C,0,1", "machines are numbered from 0"),
        ("job,machine,period / A,1,1 / B,2,1 / C,1,1", "machines are numbered from 1"),
        ("job,machine,period,start / A,P1,1,0 / B,P2,1,0 / C,P1,1,3", "each period's start"),
    ],
)
def test_a_table_is_read_as_it_was_meant(tmp_path, text, notice):
    found = judged(tmp_path, text)
    assert verdicts(found) == ["optimal"]
    assert [notice in each for each in found.notices] == [True] * bool(notice)


@pytest.mark.parametrize(
    ("rows", "reason"),
    [
        ("A,P1,0,3 / B,P1,24,29 / C,P1,3,5", "machine 'P1': job 'B' cannot run on it"),
        ("A,P2,0,3 / B,P2,34,39 / C,P1,0,2", "machine 'P2': job 'A'"),
        ("A,P1,0,3 / B,P2,10,15 / C,P1,2,4", "machine 'P1': job 'C'"),
        ("A,P1,0,3 / B,P2,10,15 / C,P3,0,2", "job 'C' is on 'P3'; the machines are 'P1' and 'P2'"),
        ("A,P1,0,3 / B,P2,10,15 / C,,3,5", "job 'C' is on no machine"),
        ("A,P1,0,3 / B,P2,10,15 / C,P1,3,5 / C,P2,34,36", "job 'C' is there twice"),
        ("A,P1,0,3 / B,P2,10,14 / C,P1,3,5", "end of job 'B' on machine 'P2' is given as 14"),
    ],
)
def test_a_fault_names_its_machine(tmp_path, rows, reason):
    found = judged(tmp_path, f"job,machine,start,end / {rows}")
    assert not found.valid and reason in found.points[0].reason


def test_a_table_of_schedules_without_machines_is_refused(tmp_path):
    with pytest.raises(InputError, match="needs a column with the header machine; --front-column"):
        judged(tmp_path, "job,period / A,1 / B,1 / C,1")


def test_our_own_files_and_objects_pass(tmp_path):
    result = solve(PLANT, workers=1)
    write_result(result, tmp_path / "result.json")
    (tmp_path / "schedules.csv").write_text(schedules_csv(result))
    write_schedule(result, tmp_path / "floor.xlsx")
    periods = {"P1": [["A", "C"]], "P2": [["B"]]}
    fronts = [result, Schedule(PLANT, periods), [{"schedule": periods}], *tmp_path.iterdir()]
    assert [verdicts(check(PLANT, front, reference=result)) for front in fronts] == [
        ["optimal"]
    ] * 6
    assert verdicts(check(PLANT, [(15, 0), (16, 0), (14, 9)])) == [
        "optimal",
        "dominated",
        "impossible",
    ]


def test_a_schedule_that_forgets_one_machines_set_up_is_told_so():
    first = Machine("P1", setup_times={"blue": {"red": 1}}, initial_family="blue")
    plant = replace(PLANT, machines=[first, PLANT.machines[1]])
    rows = [
        {"job": job, "machine": machine, "start": start}
        for job, machine, start in (("C", "P1", 0), ("A", "P1", 2), ("B", "P2", 10))
    ]
    reason = check(plant, [{"schedule": rows}], reference=FRONT).points[0].reason
    assert reason.startswith("it would be right if the machine had no set-up at the start")


def made_for(own):
    result = {"instance": instance_to_dict(own), "points": [[15, 0]]}
    return check(PLANT, json.loads(json.dumps(result)), reference=FRONT)


def with_job(**changes):
    first, second, third = PLANT.jobs
    return replace(PLANT, jobs=[first, replace(second, processing_time=None, **changes), third])


def test_the_order_of_machines_and_the_place_of_a_rule_make_no_other_instance():
    machines = [PLANT.machines[1], Machine("P1", shifts=PLANT.shifts)]
    assert made_for(replace(PLANT, shifts=None, machines=machines)).valid


@pytest.mark.parametrize(
    ("own", "difference"),
    [
        (Instance([Job("A", 3, 3)], 8, 16), "the machines that it lists are none, not 'P1' and"),
        (replace(PLANT, machines=PLANT.machines[1:]), "lists are 'P2', not 'P1' and 'P2'"),
        (replace(PLANT, machines=[Machine("P1"), Machine("P2")]), "'P2', it differs in shifts"),
        (with_job(machines={"P1": 5, "P2": 5}), "on machine 'P1', its job 'B' can run"),
        (with_job(machines={"P2": 4}), "on machine 'P2', for job 'B' its processing_time is 4"),
    ],
)
def test_a_result_for_another_plant_is_refused(own, difference):
    with pytest.raises(InputError, match=f"another instance: .*{difference}"):
        made_for(own)
