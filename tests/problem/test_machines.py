"""Plants as data: what a machine inherits, and how a plant's schedule is checked."""

import json
from pathlib import Path

import pytest

from jitpm_milp import InputError, Instance, Job, Machine, Schedule
from jitpm_milp.files.instance_json import instance_from_dict, instance_to_dict
from jitpm_milp.problem.data.fields import all_data
from jitpm_milp.problem.scaling.ticks import Plan, Ticks

CASES = Path(__file__).parent.parent / "data" / "shop" / "machines.jsonl"

PLANT = Instance(
    [
        Job("A", 3, 2),
        Job("B", due_date=30, machines={"P2": 5.5}),
        Job("C", 4, 7, machines=["P1", "P2"]),
    ],
    shifts=[(0, 16, 24)],
    closed=[(0, 1)],
    machines=[Machine("P1"), Machine("P2", shifts=[(0, 8, 24)], closed=[(24, 25)])],
)


def test_each_machine_times_its_jobs_by_its_own_calendar():
    schedule = Schedule(PLANT, {"P1": [["A", "C"]], "P2": {2: ["B"]}})
    rows = [(row.job, row.machine, row.period, row.start, row.end) for row in schedule]
    assert rows == [("A", "P1", 1, 1, 4), ("C", "P1", 1, 4, 8), ("B", "P2", 2, 25, 30.5)]
    assert (schedule.makespan, schedule.cost) == (30.5, 2 + 1 + 0.5)
    assert Schedule(PLANT, schedule.periods) == schedule == Plan.of(schedule).on(PLANT)
    assert Ticks.of(PLANT).objectives(Plan.of(schedule)) == (61, 7)


def test_the_makespan_is_the_last_end_on_any_machine():
    assert Schedule(PLANT, {"P1": {3: ["A", "C"]}, "P2": [["B"]]}).makespan == 55


@pytest.mark.parametrize(
    ("periods", "fault"),
    [
        ({"P1": [["A", "B", "C"]]}, "machine 'P1': job 'B' cannot run on it"),
        ({"P1": [["A"]], "P2": [["B", "C"]]}, "machine 'P2': period 1 is overfull by 2.5"),
        ({"P1": [["A", "C"]], "P2": [["B"], ["C"]]}, "job 'C' is there twice"),
        ({"P3": [["A", "B", "C"]]}, "there is no machine 'P3'"),
        ([["A", "B", "C"]], "go by machine"),
    ],
)
def test_a_broken_rule_is_named_with_its_machine(periods, fault):
    with pytest.raises(InputError, match=fault):
        Schedule(PLANT, periods)


@pytest.mark.parametrize(
    ("change", "job", "fault"),
    [
        ({}, {"machines": {"P9": 1}}, "there is no machine 'P9'; the machines are 'P1'"),
        (
            {"machines": [], "format_version": 3},
            {"machines": {"P1": 1}},
            "the instance lists no machines",
        ),
        ({}, {"machines": {"P1": 2}, "processing_time": 1}, "not both"),
        ({}, {"machines": {"P1": 0}}, "the time on 'P1' must be above 0"),
        ({"machines": [{"id": "P1"}] * 2}, {}, "used 2 times"),
        ({"machines": [{"id": n} for n in range(101)]}, {}, "past the limit of 100"),
        ({"machines": [{"id": "P1", "speed": 2}]}, {}, "unknown key 'speed'"),
        ({"machines": [{"id": "P1", "wait_step": None}], "wait_step": 1}, {}, "does not undo"),
        ({"machines": [{"id": "P1", "shifts": [[-5, 0]]}]}, {}, "'P1': there is no working time"),
    ],
)
def test_a_bad_plant_is_refused(change, job, fault):
    jobs = [{"id": "A", "due_date": 1} | (job or {"processing_time": 1})]
    with pytest.raises(InputError, match=fault):
        instance_from_dict({"machines": [{"id": "P1"}], "jobs": jobs} | change)


def test_stored_plants_are_written_back_whole_and_hash_apart():
    plants = [
        instance_from_dict(json.loads(line)["instance"]) for line in CASES.read_text().splitlines()
    ]
    for plant in (*plants, PLANT):
        written = json.loads(json.dumps(instance_to_dict(plant)))
        assert written["format_version"] == 3
        assert instance_from_dict(written) == plant
    assert len({json.dumps(all_data(plant)) for plant in plants}) == len(plants)


def test_a_limit_past_one_machine_s_listed_periods_is_refused(monkeypatch):
    """With P1's list cut short, the schedule of cost 0 that uses both at time 501 would be lost."""
    monkeypatch.setattr("jitpm_milp.problem.scaling.horizon.MAX_PERIODS", 200)
    machines = [Machine("P1", shifts=[(0, 1, 2)], jobs_may_pause=True), Machine("P2")]
    plant = Instance([Job(name, 1, 501, 5, 5) for name in "ab"], wait_step=1, machines=machines)
    assert Ticks.of(plant).latest_end(400) == 400
    with pytest.raises(InputError, match="too many shifts or periods"):
        Ticks.of(plant).latest_end(501)


def test_the_limit_on_periods_is_for_each_machine(monkeypatch):
    monkeypatch.setattr("jitpm_milp.problem.scaling.ticks.MAX_PERIODS", 10)
    machines = [Machine(f"P{number}") for number in range(9)]
    ticks = Ticks.of(Instance([Job(name, 2, 0) for name in "abc"], 2, 1, machines=machines))
    assert ticks.periods > 10 and ticks.latest_end() == ticks.horizon
