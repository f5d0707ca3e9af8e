"""Statuses, actual times and what remains of an order, in tables and in JSON."""

import json
from dataclasses import replace

import pytest

from jitpm_milp import InputError, Instance, Job, read_instance, write_instance
from jitpm_milp.problem.data.facts import with_facts
from jitpm_milp.problem.data.fields import all_data
from jitpm_milp.problem.data.instance_notices import instance_notices
from jitpm_milp.problem.notices import is_warning
from tests.files.sheets import text
from tests.oracle import DATA

TUESDAY = {"start": "2027-03-23 10:00", "shifts": "Mon-Fri 06:00-14:00", "period_length": "none"}
DUE = "2027-03-26 12:00"


def orders(headers, *rows):
    """Orders A, B, ... of 6 hours, with these further cells."""
    body = [(name, 6, DUE, *row) for name, row in zip("ABCDE", rows, strict=False)]
    return text(("Order", "Duration (h)", "Due date", *headers), *body)


def left(instance):
    return {job.id: (job.processing_time, job.fixed_start) for job in instance.jobs}


def warnings(notices):
    return "\n".join(filter(is_warning, notices))


@pytest.mark.parametrize(
    ("header", "words"),
    [
        ("Status", ("Done", "In progress", "NOT_STARTED", "Canceled")),
        ("Order status", ("40 - Finished", "Started", "to-do", "Deleted")),
        ("Auftragsstatus", ("erledigt", "läuft", "nicht begonnen", "storniert")),
        ("État", ("Terminé", "en cours", "À faire", "annulée")),
        ("Estado", ("Terminada", "En proceso", "Pendiente", "Anulado")),
        ("Статус", ("Завершён", "в работе", "не начат", "отменен")),
        ("状态", ("已完成", "进行中", "未开始", "已取消")),
    ],
)
def test_closed_orders_are_not_planned_and_the_running_one_is_held_first(read, header, words):
    rows = [(word, 2 if place == 1 else "") for place, word in enumerate(words)]
    instance = read(orders([header, "Remaining time"], *rows, ("", "")), **TUESDAY)
    assert left(instance) == {"B": (2, 0), "C": (6, None), "E": (6, None)}
    assert [job.status for job in instance.jobs] == ["running", "not started", None]
    assert [order[:2] for order in instance.closed_orders] == [("A", "done"), ("D", "cancelled")]


def test_an_unknown_status_is_named_and_its_order_stays_open(read, notices):
    instance = read(orders(["Status"], ["Doen"], ["Done"]), **TUESDAY)
    assert [(job.id, job.status) for job in instance.jobs] == [("A", "open")]
    assert "'Doen'" in warnings(notices)


@pytest.mark.parametrize(
    ("headers", "rows", "ids"),
    [
        (["Done?"], [["x"], [""]], "B"),
        (["JobClosed"], [["TRUE"], ["FALSE"]], "B"),
        (["Finished"], [["2027-03-22 12:00"], [""]], "B"),
        (["Ist-Ende"], [["22.03.2027 12:00"], [""]], "B"),
        (["Restzeit (min)"], [[0], [""]], "B"),
        (["Material status"], [["Complete"], ["Open"]], "AB"),
        (["State"], [["TX"], ["CA"]], "AB"),
        (["Days remaining"], [[0], [3]], "AB"),
        (["Qty", "Completed"], [[50, 1], [50, 0]], "AB"),
        (["Status", "Remaining time"], [["Not started", 0], ["", 1]], "AB"),
    ],
)
def test_only_what_says_that_an_order_is_closed_leaves_it_out(read, headers, rows, ids):
    assert "".join(left(read(orders(headers, *rows), **TUESDAY))) == ids


def test_the_other_cells_of_a_closed_order_are_not_judged(read):
    assert left(read("Order,p,d,Status\nA,tbd,,Cancelled\nB,2,9,Done\nB,1,9,Open")) == {
        "B": (1, None)
    }
    with pytest.raises(InputError, match="nothing is left to plan"):
        read("Order,p,d,Status\nA,1,9,Done")


def test_an_actual_start_counts_working_time_only(read):
    instance = read(orders(["Actual start"], ["2027-03-22 13:00"], [""]), **TUESDAY)
    assert left(instance) == {"A": (1, 0), "B": (6, None)}


def test_a_running_job_goes_on_at_the_first_working_moment_without_a_setup(read):
    content = orders(["Status", "Time left", "Family"], ["Running", "90 min", "red"])
    setups = {"start": {"red": 1}, "red": {"red": 1}}
    instance = read(content, **TUESDAY | {"start": "2027-03-23 20:00"}, setup_times=setups)
    assert left(instance) == {"A": (1.5, 10)}
    assert (instance.initial_family, instance.initial_setup_left) == ("red", 0)
    assert with_facts(instance) is instance


@pytest.mark.parametrize(
    ("headers", "rows", "held", "words"),
    [
        (["Status"], [["Running"]], ["A"], "without a remaining time"),
        (["Actual start"], [["2027-03-22 06:00"]], ["A"], "after all its time"),
        (["Status"], [["Running"], ["Running"]], [], "none is held first"),
        (["Actual start"], [["2027-03-23 07:00"], ["2027-03-23 09:00"]], ["B"], "began last"),
        (["Actual end"], [["2027-03-24 07:00"], [""]], [], "after the plan's start"),
        (["Actual start"], [["2027-03-24 07:00"]], ["A"], "after the plan's start"),
        (["Status", "Actual start"], [["Paused", "2027-03-23 07:00"]], [], "'Paused'"),
        (["% complete"], [[100], [25]], [], "counts as a 'Remaining time'"),
        (["Progress"], [["100%"], ["25%"]], [], "counts as a 'Remaining time'"),
        (["Hours done"], [[6], [2]], [], "counts as a 'Remaining time'"),
    ],
)
def test_facts_that_leave_a_doubt_get_a_warning(read, notices, headers, rows, held, words):
    instance = read(orders(headers, *rows), **TUESDAY, jobs_may_pause=True)
    assert [job.id for job in instance.jobs if job.fixed_start == 0] == held
    assert words in warnings(notices)


@pytest.mark.parametrize(
    ("headers", "cells", "minutes"),
    [
        ("Qty,Qty completed,Min/pc", "60,20,2", 80),
        ("Produced,Order quantity,Min/pc", "20,60,2", 80),
        ("Qty,Open qty,Min/pc", "60,15,2", 30),
        ("Qty,Qty done,Qty shipped,Scrap qty,Min/pc", "60,20,10,5,2", 80),
        ("Menge,Gutmenge,Stückzeit (min),Rüstzeit (min)", "60,20,2,15", 95),
        ("Qty,Qty completed,Duration (min)", "600,500,300", 50),
        ("Qty,Qty completed,Min/pc", "30,,2", 60),
    ],
)
def test_what_is_completed_is_not_planned_again(read, headers, cells, minutes):
    instance = read(f"Order,{headers},Due\nA,{cells},200", time_unit="minutes")
    assert left(instance) == {"A": (minutes, None)}


def test_the_case_of_a_completed_quantity():
    instance = read_instance(DATA / "facts/quantity-completed.csv", period_length="none")
    assert left(instance) == {"Cap": (60, None), "Lid": (120, None)}


def test_facts_change_no_hash():
    job = Job("a", 2, 9)
    told = replace(job, status="running", actual_start=-1, remaining_time=2, full_time=3)
    assert all_data(Instance([job], 7, 1)) == all_data(Instance([told], 7, 1))


SHOP = {
    "start": "2027-03-22T06:00",
    "time_unit": "hours",
    "format_version": 3,
    "setup_times": {"red": {"white": 2}},
    "jobs": [
        {"id": "A", "processing_time": 4, "due_date": 9, "status": "Completed"},
        {"id": "B", "processing_time": 4, "due_date": 9, "actual_start": "2027-03-22T05:00"},
        {"id": "C", "processing_time": 1, "due_date": 9, "fixed_start": 5},
        {"id": "D", "processing_time": 1, "due_date": 9, "fixed_start": "2027-03-22T12:00"},
        {"id": "E", "processing_time": 1, "due_date": 9, "fixed_start": 30},
    ],
}


def test_json_has_the_same_facts_and_keeps_them(tmp_path):
    (path := tmp_path / "shop.json").write_text(json.dumps(SHOP))
    instance = read_instance(path)
    assert left(instance) == {"B": (3, 0), "C": (1, 5), "D": (1, 6), "E": (1, 30)}
    write_instance(instance, path)
    again = read_instance(path)
    assert (again, again.closed_orders) == (instance, instance.closed_orders)
    path.write_text(json.dumps(SHOP).replace("Completed", "Parked"))
    with pytest.raises(InputError, match=r"job 'A': status must be one of .*'Parked'"):
        read_instance(path)


def test_a_later_start_drops_what_held_at_the_files_start_only(tmp_path, notices):
    state = {"initial_family": "red", "initial_setup_left": 1, "initial_job_count": 2}
    (path := tmp_path / "shop.json").write_text(
        json.dumps(SHOP | state | {"jobs": SHOP["jobs"][2:]})
    )
    later = read_instance(path, start="2027-03-22 16:00", notify=notices.append)
    assert left(later) == {"C": (1, None), "D": (1, None), "E": (1, 20)}
    assert [getattr(later, key) for key in state] == ["red", None, 0]
    assert "pins nothing: 'C' and 'D'" in warnings(notices)

    path.write_text(json.dumps(SHOP))
    write_instance(read_instance(path), path)
    assert left(read_instance(path, start="2027-03-22 07:00"))["B"] == (4, None)


def test_an_actual_time_needs_its_date(read):
    with pytest.raises(InputError, match="times of day without their dates"):
        read(orders(["Actual start"], ["07:30"], [""]), **TUESDAY)


@pytest.mark.parametrize(("header", "is_warned"), [("Remaining time (h)", 0), ("Time left", 1)])
def test_only_a_doubtful_header_of_remaining_times_gets_a_warning(read, notices, header, is_warned):
    assert left(read(orders([header], [2]), **TUESDAY)) == {"A": (2, None)}
    assert warnings(notices).count("remaining_time") == 2 * is_warned


@pytest.mark.parametrize(
    ("family", "words"), [(None, "without a set-up"), ("red", "'B' of the family"), ("blue", "")]
)
def test_done_orders_that_speak_against_the_initial_family_get_a_warning(read, family, words):
    rows = ["red", "2027-03-22 12:00"], ["blue", "2027-03-23 10:00"], ["red", ""]
    setups = {"red": {"blue": 1}, "blue": {"red": 3}}
    content = orders(["Colour", "Actual end"], *rows)
    told = instance_notices(read(content, **TUESDAY, setup_times=setups, initial_family=family))
    assert [words in notice for notice in told] == [True] * bool(words)
