"""Which point a result suggests, and how it says why."""

import json
from dataclasses import replace
from pathlib import Path

import openpyxl
import pytest

from jitpm_milp import (
    InputError,
    Instance,
    Job,
    Point,
    Result,
    Schedule,
    read_instance,
    read_result,
    search,
    solve,
    write_folder,
    write_instance,
)
from jitpm_milp.problem.calendar.dates import Calendar
from jitpm_milp.report.reasons import reason_sentences
from tests.command import jitpm
from tests.files.sheets import text, xlsx
from tests.report.samples import MONDAY, shop_result

ORDERS = [("Order", "Processing time (min)", "Due date"), ("A", 90, "2027-03-23 09:00")]


def front(jobs, plans, **fields):
    """Periods of 8 hours start every 24, so the working time until hour 24 k + 1 is 8 k + 1."""
    instance = Instance(jobs, 8, 16, calendar=Calendar(MONDAY, "hours"), **fields)
    points = tuple(Point(Schedule(instance, plan)) for plan in plans)
    return Result(instance, "heuristic", points)


def one_job_in_each_period(due, **fields):
    return front([Job("A", 1, due, 1, 1)], [[[]] * k + [["A"]] for k in range(4)], **fields)


@pytest.mark.parametrize(("rate", "number"), [(0, 4), (2.9, 4), (3, 1), (3.1, 1)])
def test_the_rate_counts_working_time_only(rate, number):
    """Each later point saves 24, and takes 8 more working hours. A tie goes to the soonest."""
    result = replace(one_job_in_each_period(73, machine_rate=rate), suggested_by="machine-rate")
    assert [point.cost for point in result.points] == [72, 48, 24, 0]
    assert result.suggested_point == number


@pytest.mark.parametrize(("due", "number"), [(552, 4), (553, 3), (1032, 3), (1033, 2)])
def test_five_percent_above_the_cheapest_is_tolerated_and_no_more(due, number):
    """The cheapest costs due - 73, and each sooner point 24 more: 5% of 480."""
    result = replace(one_job_in_each_period(due), suggested_by="near-cheapest")
    assert result.suggested_point == number


def test_a_sooner_point_with_more_late_jobs_is_not_suggested():
    jobs = [Job("A", 1, 1001, 1, 1), Job("B", 1, 1, 0, 0.01)]
    result = front(jobs, [[["A", "B"]], [["B"], ["A"]]])
    assert [(p.cost, p.schedule.late_count) for p in result.points] == [(1000.01, 1), (976, 0)]
    assert replace(result, suggested_by="near-cheapest").suggested_point == 2


def test_five_percent_of_a_reward_is_tolerated_too():
    jobs = [Job("A", 1, 49, 1, 1), Job("B", 1, 601, -1, 1)]
    result = front(jobs, [[["B", "A"]], [["B"], ["A"]], [["B"], [], ["A"]]])
    assert [point.cost for point in result.points] == [-553, -576, -600]
    assert replace(result, suggested_by="near-cheapest").suggested_point == 2


@pytest.mark.parametrize("command", [solve, search])
def test_the_rule_follows_from_the_instance_unless_it_is_asked_for(command):
    dated = one_job_in_each_period(73).instance
    assert command(replace(dated, calendar=None)).suggested_by == "knee"
    assert command(dated).suggested_by == "near-cheapest"
    assert command(replace(dated, machine_rate=4)).suggested_by == "machine-rate"
    assert command(replace(dated, machine_rate=4), suggest="knee").suggested_by == "knee"
    with pytest.raises(InputError, match="needs a rate: solve with --machine-rate"):
        command(dated, suggest="machine-rate")
    with pytest.raises(InputError, match="suggest must be one of"):
        command(dated, suggest="best")


def test_a_stored_result_keeps_its_suggestion_and_an_older_one_the_knee(tmp_path):
    write_folder(solve(one_job_in_each_period(73, machine_rate=4).instance), tmp_path)
    stored = json.loads((tmp_path / "result.json").read_text())
    assert (stored["suggested_by"], stored["suggested_point"]) == ("machine-rate", 1)
    assert read_result(tmp_path / "result.json").suggested_point == 1
    assert "Point 4 is suggested" in jitpm("report", tmp_path, "--suggest", "near-cheapest").stdout
    for path in (Path(__file__).parents[1] / "data" / "formats").glob("result-[12].json"):
        assert read_result(path).suggested_by == "knee"


def test_terminal_page_and_workbook_say_why(tmp_path):
    write_instance(one_job_in_each_period(73).instance, tmp_path / "jobs.json")
    run = jitpm("solve", tmp_path / "jobs.json", "--machine-rate", "2/h", "--out", tmp_path / "out")
    why = "its cost of 0 and its working time of 25 h at 2 an hour come to 50"
    notices = openpyxl.load_workbook(tmp_path / "out" / "plan.xlsx")["Notices"].values
    assert why in run.stdout
    assert why in (tmp_path / "out" / "report.html").read_text("utf-8")
    assert why in str(list(notices))


def test_the_set_up_time_is_the_sum_over_all_periods():
    """A takes 1 hour as its period's first job, and B 2 after A."""
    assert reason_sentences(shop_result(), 1) == ["The set-ups of point 1 take 3 h in all."]


def test_a_suggested_plan_that_passes_time_with_set_ups_names_one_that_does_not():
    """Each change of family takes 4 hours, and brings the later jobs nearer to their due date."""
    jobs = [Job(name, 1, 30, family=name[0]) for name in ("A1", "A2", "B1", "B2")]
    setups = {"A": {"B": 4}, "B": {"A": 4}}
    book = Instance(jobs, setup_times=setups, calendar=one_job_in_each_period(73).instance.calendar)
    result = solve(book)
    assert reason_sentences(result, result.suggested_point)[1:] == [
        "Its set-ups take 12 h in all.",
        "Those of point 1 take 4 h; a machine rate puts a price on that time.",
    ]
    priced = solve(replace(book, machine_rate=0))
    assert reason_sentences(priced, priced.suggested_point)[1:] == ["Its set-ups take 12 h in all."]


@pytest.mark.parametrize(
    "row",
    [
        ("Machine rate", "90/h"),
        ("Machine rate", "90 per hour"),
        ("Machine rate (€/h)", 90),
        ("Hourly rate", 90),
        ("Machine rate", 90, "per hour"),
        ("Machine rate", 90, "€/h"),
        ("Machine rate", 2160, "EUR per day"),
        ("Machine rate", "€90/h"),
    ],
)
def test_a_rate_in_the_settings_is_converted_to_the_unit_of_the_orders(row, tmp_path):
    (tmp_path / "shop.xlsx").write_bytes(xlsx(Orders=ORDERS, Settings=[row]))
    instance = read_instance(tmp_path / "shop.xlsx", start=MONDAY, shifts="daily 6-14")
    assert instance.machine_rate == 1.5


def test_a_bare_rate_for_minutes_gets_a_warning_and_a_negative_one_is_refused(tmp_path):
    (tmp_path / "orders.csv").write_text(text(*ORDERS))
    options, notices = {"start": MONDAY, "shifts": "daily 6-14"}, []
    read_instance(tmp_path / "orders.csv", machine_rate=60, notify=notices.append, **options)
    assert any(n.startswith("warning") and "3600 an hour" in n.replace(",", "") for n in notices)
    read_instance(tmp_path / "orders.csv", machine_rate="960/day", notify=notices.append, **options)
    assert any(n.startswith("warning") and "the rate is 40 an hour" in n for n in notices)
    for mistaken in ("60h", "480/shift"):
        with pytest.raises(InputError, match="such as 60/h"):
            read_instance(tmp_path / "orders.csv", machine_rate=mistaken, **options)
    with pytest.raises(InputError, match="--machine-rate: must be 0 or more"):
        read_instance(tmp_path / "orders.csv", machine_rate="-1/h", **options)


def test_a_weight_in_the_settings_takes_its_unit_from_the_next_cell(tmp_path):
    settings = [("Tardiness cost", 120, "per hour"), ("Wait step", 30, "two per hour")]
    (tmp_path / "shop.xlsx").write_bytes(xlsx(Orders=ORDERS, Settings=settings))
    instance = read_instance(tmp_path / "shop.xlsx", start=MONDAY, shifts="daily 6-14")
    assert {job.tardiness_weight for job in instance.jobs} == {2} and instance.wait_step == 30


@pytest.mark.parametrize("mark", ["point", "comma"])
def test_a_number_cell_keeps_its_three_decimals_when_a_unit_is_added(mark, tmp_path):
    settings = [("Hourly rate", 60.125), ("Tardiness cost (€/h)", 1.125), ("Wait step (h)", 1.125)]
    (tmp_path / "shop.xlsx").write_bytes(xlsx(Orders=ORDERS, Settings=settings))
    read = read_instance(
        tmp_path / "shop.xlsx", start=MONDAY, shifts="daily 6-14", decimal_mark=mark
    )
    assert 60 * read.machine_rate == 60.125 and read.wait_step == 67.5
    assert 60 * read.jobs[0].tardiness_weight == pytest.approx(1.125)


def test_a_front_that_is_not_whole_is_not_said_to_lack_a_better_point():
    instance = Instance([Job("A", 1, 10, 1), Job("B", 1, 20, 4)], wait_step=1)
    assert reason_sentences(solve(instance, points=2), 2) == [
        "Point 2 is suggested: it is the cheapest found, and the front found has no knee."
    ]
    assert "it is the knee of the front," in reason_sentences(solve(instance), 10)[0]


def test_the_figures_in_the_reason_add_up():
    instance = Instance([Job("A", 1000, 1002, 1)], wait_step=1, machine_rate=0.125, currency="€")
    (sentence,) = reason_sentences(solve(instance), 3)
    assert "working time of 1002 at €0.125 a unit of time come to €125.25" in sentence
    seconds = replace(one_job_in_each_period(73).instance.calendar, time_unit="seconds")
    instance = Instance([Job("A", 89, 91, 100)], wait_step=1, machine_rate=1, calendar=seconds)
    (sentence,) = reason_sentences(solve(instance), 3)
    assert "working time of 1 min 31 s at 3,600 an hour come to 91" in sentence
