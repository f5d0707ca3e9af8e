"""Planning a plant again, and quoting on it, in cases that can be checked on paper."""

import json
from dataclasses import replace

import pytest

from jitpm_milp import (
    InputError,
    Instance,
    Job,
    Machine,
    Schedule,
    quote,
    read_instance,
    replan,
    solve,
    write_instance,
    write_result,
)
from jitpm_milp.problem.calendar.dates import Calendar
from jitpm_milp.report.changes import change_sentences
from tests.command import jitpm
from tests.planning.plans import MONDAY, later, result_of

PLANT = Instance(
    [
        Job("a", due_date=4, family="red", machines={"P1": 4, "P2": 8}),
        Job("b", 2, 6, family="red"),
        Job("c", 3, 3, family="blue", machines=["P2"]),
    ],
    calendar=Calendar(MONDAY, "hours"),
    machines=[Machine("P1"), Machine("P2")],
    setup_times={"red": {"blue": 1}, "blue": {"red": 1}},
    setups_carry_over="always",
)
PLAN = result_of(Schedule(PLANT, {"P1": [["a", "b"]], "P2": [["c"]]}))  # a 0-4, b 4-6; c 0-3


def broken(hours, stop=(0, 20), **facts):
    """The orders so many `hours` into the plan, with a `stop` of P1 and the `facts` of 'a'."""
    orders = later(PLANT, hours)
    jobs = [replace(orders.jobs[0], **facts), *orders.jobs[1:]]
    return replace(orders, jobs=jobs, machines=[Machine("P1", closed=[stop]), Machine("P2")])


def held(instance):
    return {job.id: (dict(job.machines or {}), job.fixed_start) for job in instance.jobs}


def places(schedule):
    return {row.job: (row.machine, row.start, row.end) for row in schedule}


def test_running_and_frozen_jobs_keep_their_machines_until_the_next_replan():
    new, changes = replan(later(PLANT, 2), PLAN, freeze=3)
    assert held(new) == {"a": ({"P1": 2}, 0), "b": ({"P1": 2}, 2), "c": ({"P2": 1}, 0)}
    assert [own.initial_family for own in new.by_machine] == ["red", "blue"]
    again = replan(new, result_of(changes.incumbents[0], changes)).instance
    assert held(again)["b"] == ({"P1": 2, "P2": 2}, None)


def test_the_jobs_of_a_broken_machine_may_go_to_another():
    said = []
    new, changes = replan(broken(2), PLAN, freeze=3, notify=said.append)
    assert held(new) == {"a": ({"P1": 2, "P2": 4}, None), "b": ({}, None), "c": ({"P2": 1}, 0)}
    assert sum("'a' was running, but 'P1' stops" in notice for notice in said) == 1
    assert sum("'b' cannot keep its times" in notice for notice in said) == 1
    result = solve(new, workers=1)
    assert places(result.points[-1].schedule) == {
        "c": ("P2", 0, 1),
        "b": ("P2", 2, 4),
        "a": ("P2", 4, 8),
    }
    told = change_sentences(result, len(result.points))
    assert "On another machine: b (P1 to P2) and a (P1 to P2)." in told
    assert changes.reordered(result.points[-1].schedule) == ("b", "a")
    (waiting,) = solve(new, keep_order=True).points
    assert places(waiting.schedule)["a"] == ("P1", 20, 22)


def test_a_job_without_another_machine_waits_for_the_repair():
    new, changes = replan(broken(2, processing_time=4, machines=["P1"]), PLAN)
    assert (held(new)["a"], changes.interrupted) == (({"P1": 2}, 20), ())


def test_a_stop_after_the_running_job_s_end_leaves_it_where_it_is():
    assert held(replan(broken(2, (2, 20)), PLAN).instance)["a"] == ({"P1": 2}, 0)
    assert held(replan(broken(2, (1, 20)), PLAN).instance)["a"] == ({"P1": 2, "P2": 4}, None)


@pytest.mark.parametrize("facts", [{}, {"status": "running"}])
def test_the_next_plan_remembers_how_far_an_interrupted_job_is(facts):
    new, changes = replan(broken(2), PLAN)
    plan = result_of(Schedule(new, {"P2": [["c", "b", "a"]]}), changes)
    again = replan(broken(3, (-1, 19), **facts), plan).instance
    assert held(again)["a"] == ({"P1": 2, "P2": 4}, None)


def test_an_order_that_runs_on_another_machine_than_planned_goes_on_there():
    orders = later(PLANT, 3)
    a, b, c = orders.jobs
    b = replace(b, machines=["P2"], status="running", remaining_time=1)
    new, changes = replan(replace(orders, jobs=[a, b, replace(c, status="done")]), PLAN)
    assert held(new) == {"a": ({"P1": 1}, 0), "b": ({"P2": 1}, 0)}
    assert [job.came_from for job in changes.compare(changes.incumbents[0])] == [None, "P1"]


def test_machines_may_come_and_go():
    orders = later(PLANT, 2)
    a = replace(orders.jobs[0], processing_time=None, machines={"P2": 8, "P3": 6})
    orders = replace(orders, jobs=[a, *orders.jobs[1:]], machines=[Machine("P2"), Machine("P3")])
    new, changes = replan(orders, PLAN, freeze=9)
    assert held(new) == {"a": ({"P2": 4, "P3": 3}, None), "b": ({}, None), "c": ({"P2": 1}, 0)}
    assert changes.incumbents[-1].cost == 1
    with pytest.raises(InputError, match="only the previous plan has machines"):
        replan(replace(orders, jobs=[orders.jobs[1]], machines=()), PLAN)


def test_a_later_start_moves_each_machine_s_times_and_frees_its_jobs(tmp_path):
    write_instance(
        replan(broken(2, (9, 12)), PLAN, freeze=3).instance, path := tmp_path / "new.json"
    )
    moved = read_instance(path, start="2027-03-22 09:00", time_unit="minutes")
    assert moved.machines[0].closed == ((480, 660, None),)
    assert held(moved) == {
        "a": ({"P1": 240, "P2": 480}, None),
        "b": ({"P1": 120, "P2": 120}, None),
        "c": ({"P2": 180}, None),
    }


def test_the_command_takes_a_breakdown_and_a_family_for_one_machine(tmp_path):
    write_instance(PLANT, tmp_path / "orders.json")
    write_result(PLAN, tmp_path / "result.json")
    flags = ["--start", "2027-03-22 09:00", "--previous", tmp_path, "--keep-order", "--json"]
    flags += ["--closed", "P1=2027-03-22 09:00-12:00", "--current-family", "p2=Red"]
    data = json.loads(jitpm("solve", tmp_path / "orders.json", *flags).stdout)
    assert data["previous"]["interrupted"] == ["a"]
    assert [job["machine"] for job in data["previous"]["times"]] == ["P1", "P1"]
    assert data["instance"]["machines"][1]["initial_family"] == "red"


def test_a_quote_names_the_machine(tmp_path):
    found = quote(PLAN, 2, family="red")
    assert (found.earliest.machine, found.earliest.end) == ("P2", 6)
    assert [(offer.machine, offer.end, offer.extra_cost) for offer in found.sooner] == [
        ("P2", 2, 3)
    ]
    write_result(PLAN, tmp_path / "result.json")
    flags = ["--duration", "2h", "--family", "red", "--machine", "P1", "--machine", "P2=5h"]
    assert "14:00" in (text := jitpm("quote", tmp_path, *flags).stdout)
    assert "12:00 on P1, after b." in text
    with pytest.raises(InputError, match="--machine: there is no 'P9'; the plan has only 'P1' and"):
        quote(PLAN, 2, machines=["P9"])
