import json
from dataclasses import replace
from datetime import date, datetime, time, timedelta
from fractions import Fraction

import pytest

from jitpm_milp import InputError, Span, read_instance, read_result, solve, write_instance
from jitpm_milp.files.shop.example import example_workbook
from tests.command import jitpm
from tests.files.sheets import text, xlsx
from tests.shop_oracle import stored_shops

pytestmark = pytest.mark.usefixtures("workbooks_in_this_process")

MONDAY = datetime(2027, 3, 22, 6)
WEEK = "Mon-Thu 06:00-22:00, Fri 06:00-14:00"
ORDERS = [
    ("Order", "Processing time (h)", "Due date", "Family"),
    ("A", 2, "2027-03-22", "red"),
    ("B", 3, "2027-03-23 09:00", "white"),
]
MATRIX = [("", "white", "red"), ("start", 0.5, 1), ("white", 0, 1.5), ("red", 3, 0)]


@pytest.fixture
def shop(tmp_path, notices):
    """Reads a table or a workbook from Monday at 06:00, with a file of set-ups if one is given."""

    def run(content=None, setups=None, **options):
        content = content or text(*ORDERS)
        (tmp_path / "orders").write_bytes(content.encode() if isinstance(content, str) else content)
        if setups:
            (tmp_path / "setups").write_bytes(
                setups.encode() if isinstance(setups, str) else setups
            )
            options |= {"setup_times": tmp_path / "setups", "shifts": WEEK}
        options = {"start": MONDAY, "notify": notices.append} | options
        return read_instance(tmp_path / "orders", **options)

    return run


@pytest.mark.parametrize(
    ("stored", "front"), list(stored_shops("small")), ids=lambda v: getattr(v, "name", "")
)
def test_the_small_shops_typed_as_dated_tables_give_their_fronts(stored, front, shop):
    def dated(quarters):
        return f"{MONDAY + timedelta(minutes=15 * quarters):%Y-%m-%d %H:%M}" if quarters else ""

    header = "Order,Duration (min),Due,Earliness cost,Tardiness cost,Release,Deadline,Family"
    rows = [
        (
            job.id,
            15 * job.processing_time,
            dated(job.due_date),
            4 * job.earliness_weight,
            4 * job.tardiness_weight,
            dated(job.release_date),
            dated(job.deadline),
            job.family or "",
        )
        for job in stored.jobs
    ]
    times = {"start": stored.first_setup_times, **stored.setup_times}
    pairs = [(a, b, 15 * time) for a, row in times.items() for b, time in row.items()]
    instance = shop(
        text(header.split(","), *rows),
        pairs and text(("From", "To", "Time"), *pairs),
        time_unit="hours",
        shifts=WEEK,
        closed=dated(stored.closed[0].start)[:10],
        maintenance="Wed 12:00-14:00, Fri 14:00-16:00" if stored.maintenance else None,
        jobs_may_pause=stored.jobs_may_pause,
        wait_step="1h" if stored.wait_step else None,
        max_jobs_per_period=stored.max_jobs_per_period,
        setups_carry_over="never",
    )
    result = solve(instance, workers=1)
    assert result.status == "complete"
    assert [(4 * point.makespan, point.cost) for point in result.points] == front


def test_the_run_says_back_the_calendar_and_stores_the_holidays_it_used(shop, notices):
    instance = shop(
        shifts="mo-fr 6-14", holidays="DE-BY", closed=date(2027, 4, 1), due_time="17:00"
    )
    assert [job.due_date for job in instance.jobs] == [11, 27]
    assert instance.calendar.holidays[:2] == (
        (date(2027, 3, 26), "Good Friday"),
        (date(2027, 3, 29), "Easter Monday"),
    )
    assert instance.closed[:3] == (Span(234, 258), Span(90, 114), Span(162, 186))
    assert {"shifts: Mon-Fri 06:00-14:00", "closed: Thu 2027-04-01"} <= set(notices)


def test_flags_change_a_json_instance_too(shop, tmp_path):
    first = shop(shifts=WEEK, holidays="DE", wait_step="30 min", jobs_may_pause=True)
    write_instance(first, path := tmp_path / "shop.json")
    second = read_instance(path, closed="2027-03-23", wait_step="none", holidays="DE")
    assert set(second.closed) == {*first.closed, Span(18, 42)}
    assert (second.shifts, second.wait_step, second.jobs_may_pause) == (first.shifts, None, True)
    assert read_instance(path, holidays="none").closed == ()
    job = {"id": "a", "processing_time": 1, "due_date": "2027-03-23"}
    bare = shop(json.dumps({"jobs": [job]}), time_unit="h", shifts=WEEK, due_time="5pm")
    assert (bare.jobs[0].due_date, bare.shifts) == (35, first.shifts)


def test_a_table_needs_a_period_or_shifts_unless_the_machine_never_stops(shop):
    with pytest.raises(InputError, match="needs --period-length, or else --shifts"):
        shop()
    assert "endless_period" in shop(period_length="none").rules


@pytest.mark.parametrize(
    "table",
    [
        text(*MATRIX),
        text(*MATRIX, separator="\t"),
        "Changeovers\n\nfrom/to;White;RED\nStart;0,5;1\nwhite;-;1,5\nred;3;x\n",
        "From \\ To (min),white,red\nstart,30,60\nwhite,,90\nred,180,\n",
        "Set-up times in minutes\n,white,red\nstart,30,60\nwhite,0,90\nred,3 h,0\n",
        "white,red\nstart,0:30,1:00\nwhite,0,1:30\nred,3:00,0\n",
        "From,To,Time\nstart,white,0.5\nstart,red,1\nwhite,red,1.5\nred,white,3\n",
        "Min,To family,From family\n30,white,start\n60,red,start\n90,red,white\n180,white,red\n",
        "von,nach,Zeit,Unit\nstart,white,30,min\nstart,red,1,h\nwhite,red,90,min\nred,white,3,h\n",
        xlsx(Changeovers=MATRIX, Notes=[("by", "hand")]),
        xlsx(Notes=[("by", "hand")], Sheet1=MATRIX),
    ],
    ids=range(11),
)
def test_setup_times_are_read_as_a_matrix_or_a_list_in_any_unit(table, shop, notices):
    instance = shop(setups=table)
    assert (instance.setup_times["white"]["red"], instance.setup_times["red"]["white"]) == (1.5, 3)
    assert instance.first_setup_times == {"white": 0.5, "red": 1}
    assert not any("no set-up time is given" in notice for notice in notices)


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        (",white,red\nwhite,0,soon\nred,3,0\n", "row 2, column C: 'soon' is not a number"),
        (",white,red\nwhite,0,-1\nred,3,0\n", "0 or more"),
        (",white,red\nwhite,0,1,5\nred,3,0\n", "column D has no family"),
        (",start,white,red\nwhite,1,0,1\nred,1,3,0\n", "turn the matrix"),
        ("To \\ From,white,red\nwhite,0,1\nred,3,0\n", "turn the matrix"),
        ("white,red,1\nred,white,3\n", "no table of set-up times"),
        ("From,To,Time\nred,white,3\nRed,White,2\n", "differs from that in row 2"),
        ("From,To,Time\n,white,3\n", "needs both families"),
        ("From,To,Time\nred,white,1,5\n", "more cells than the header"),
    ],
)
def test_a_faulty_setup_table_is_refused_with_its_place(table, cause, shop):
    with pytest.raises(InputError, match=f"--setup-times .*{cause}"):
        shop(setups=table)


@pytest.mark.parametrize(
    ("table", "doubt"),
    [
        ("From,To,Time\nred,white,3\n", "from 'white' to 'red'"),
        (",white,red,Notes\nstart,1,,\nwhite,0,1,\nred,3,0,checked\n", "from the start to 'red'"),
        (",white,red\nstrat,1,1\nwhite,0,1\nred,3,0\n", "'strat' is neither 'start' nor a family"),
    ],
)
def test_a_setup_time_that_is_missing_or_misplaced_gets_a_warning(table, doubt, shop, notices):
    shop(setups=table)
    assert any(notice.startswith("warning") and doubt in notice for notice in notices)


def test_families_match_the_setup_times_however_they_are_spelt(shop):
    orders = text(*ORDERS, ("C", 1, "2027-03-24", "Red."), ("D", 1, "2027-03-24", "ｗｈｉｔｅ"))
    assert [job.family for job in shop(orders, text(*MATRIX)).jobs] == ["red", "white"] * 2


def test_the_state_of_the_set_up_comes_from_flags_settings_or_json(shop, tmp_path, notices):
    settings = [("Shifts", WEEK), ("Set-ups carry over", "Always"), ("Initial family", "RED")]
    book = xlsx(Orders=ORDERS, Setups=MATRIX, Settings=settings)
    instance = shop(book)
    assert (instance.setups_carry_over, instance.initial_family) == ("always", "red")
    assert "the initial family is 'red'" in notices
    changed = shop(book, setups_carry_over="never", initial_family="none")
    assert (changed.setups_carry_over, changed.initial_family) == ("never", None)
    write_instance(replace(instance, initial_setup_left=1), path := tmp_path / "shop.json")
    assert read_instance(path, initial_family="Red").initial_setup_left == 1
    other = read_instance(path, initial_family="White", setups_carry_over="breaks")
    assert other == replace(instance, initial_family="white", setups_carry_over="breaks")
    with pytest.raises(InputError, match="--setups-carry-over: must be never, breaks"):
        shop(book, setups_carry_over="yes")


def test_the_example_workbook_gets_no_warning_and_its_other_columns_are_shown(shop, notices):
    assert shop(example_workbook(), start=None).jobs[0].details["Customer"] == "Brandt Bikes"
    assert not any(n.startswith("warning") or "left out" in n for n in notices)


def test_the_example_workbook_needs_no_flag_and_flags_prevail(shop):
    instance = shop(example_workbook(), start=None)
    assert instance.shifts == shop(shifts=WEEK).shifts
    assert instance.maintenance == (Span(54, 56, 168),)
    assert instance.closed[:2] == (Span(234, 282), Span(90, 114))
    assert (instance.jobs_may_pause, instance.wait_step, instance.jobs[0].due_date) == (True, 1, 11)
    assert (instance.setup_times["red"]["white"], instance.first_setup_times["red"]) == (1.5, 0.5)
    assert shop(example_workbook(), sheet="Orders") == instance
    changed = shop(example_workbook(), shifts="Mon 6-14", closed="2027-03-23", setup_times="none")
    assert (changed.shifts, changed.setup_times) == ((Span(0, 8, 168),), {})
    assert {Span(234, 282), Span(18, 42)} <= set(changed.closed)


@pytest.mark.parametrize(
    ("rows", "phrase"),
    [
        ([("Mon-Fri 06:00-14:00",)], "Mon-Fri 6-14"),
        ([("Our week",), ("Mon", time(6), time(14), "early"), ("Tue", "off")], "Mon 6-14"),
        ([("Shift", "End", "Start", "Day"), ("Night", "06:00", "22:00", "Sun")], "Sun 22-06"),
        ([("Day", "From", "To", "Hours"), ("Mon", 6, 14, 8), ("Sat", None, None, 0)], "Mon 6-14"),
        ([("Day", "From", "To"), ("Mon", time(16), timedelta(days=1))], "Mon 16-24"),
        ([("Days", "From", "To", "From", "To"), ("Mon", 6, 12, 13, 16)], "Mon 6-12 13-16"),
        ([("Days", "From", "To", "Break"), ("Mon", 22, 6, "02:00-02:30")], "Mon 22-02 02:30-06:00"),
    ],
)
def test_a_sheet_of_shifts_is_read_in_its_usual_layouts(rows, phrase, shop):
    assert shop(xlsx(Orders=ORDERS, Shifts=rows)).shifts == shop(shifts=phrase).shifts


@pytest.mark.parametrize(
    ("sheets", "cause"),
    [
        ({"Shifts": [("Day", "From", "To"), ("Mno", 6, 14)]}, "row 2: 'Mno' is no weekday"),
        ({"Shifts": [("Day", "From", "To"), ("Mon", 6, 14), (None, 14, 22)]}, "row 3: .* no day"),
        ({"Shifts": [("Day", "From", "To"), ("Mon", 0.25, 0.75)]}, "format its cell"),
        ({"Shifts": [("Day", "From", "To", "Break"), ("Mon", 6, 14, 30)]}, "needs its times"),
        ({"Closed": [("Date", "Reason"), (46478, "Stocktaking")]}, "'Closed': row 2"),
        ({"Closed": [("Date",), ("Easter",), ("2027-04-01",)]}, "'Closed': row 2"),
        ({"Settings": [("Jobs may pause", "perhaps")]}, "row 1: must be yes or no"),
    ],
)
def test_a_slip_in_a_sheet_is_refused_with_its_place(sheets, cause, shop):
    with pytest.raises(InputError, match=cause):
        shop(xlsx(Orders=ORDERS, **sheets), period_length=8, maintenance_duration=1)


def test_settings_may_have_notes_and_one_that_is_not_understood_gets_a_warning(shop, notices):
    settings = [
        ("Shifts", WEEK),
        ("Max jobs per period", 3, "tool life"),
        ("Wait step (min)", 20),
        ("Holidays", None, "such as DE"),
        ("Tardiness weight", 5),
        ("Overtime", "yes"),
    ]
    instance = shop(xlsx(Orders=ORDERS, Settings=settings))
    assert (instance.max_jobs_per_period, instance.wait_step) == (3, Fraction(1, 3))
    assert instance.jobs[0].tardiness_weight == 5
    assert any(n.startswith("warning") and "'Overtime' is not understood" in n for n in notices)


def test_a_fixed_start_pins_a_job(shop):
    def orders(moment):
        return text((*ORDERS[0], "Fixed start"), (*ORDERS[1], ""), (*ORDERS[2], moment))

    jobs = shop(orders("2027-03-22 20:30"), shifts=WEEK, jobs_may_pause=True).jobs
    dates = [(job.fixed_start, job.release_date, job.deadline) for job in jobs]
    assert dates == [(None, 0, None), (14.5, 0, None)]
    for moment, cause in (("20:30", "not end within its period"), ("23:00", "does not work then")):
        with pytest.raises(InputError, match=f"'B' cannot have the fixed start .*{cause}"):
            shop(orders(f"2027-03-22 {moment}"), shifts=WEEK)


@pytest.mark.parametrize(
    "slip",
    [
        ("--shifts", "Mon-Fri 6"),
        ("--closed", "Easter"),
        ("--maintenance", "Wed 12:00-"),
        ("--holidays", "Germany"),
        ("--wait-step", "hourly"),
        ("--wait-step", "0"),
        ("--due-time", "teatime"),
    ],
)
def test_a_slip_in_a_flag_gets_a_right_example(slip, tmp_path):
    (tmp_path / "shop.xlsx").write_bytes(example_workbook())
    run = jitpm("solve", tmp_path / "shop.xlsx", *slip)
    assert run.exit_code == 2
    assert f"{slip[0]}: " in run.stderr and "a right example is" in " ".join(run.stderr.split())


def test_a_rush_order_is_planned_around_what_is_done_running_and_frozen(tmp_path):
    flags = ["--shifts", WEEK, "--due-time", "10:00", "--workers", 1]
    orders = [*ORDERS, ("C", 4, "2027-03-22", "red"), ("D", 1, "2027-03-22 18:00", "red")]
    (path := tmp_path / "orders.csv").write_text(text(*orders))
    assert not jitpm("solve", path, *flags, "--start", MONDAY, "--out", tmp_path / "plan").exit_code
    old = read_result(tmp_path / "plan/result.json").points[0].schedule
    path.write_text(text(*orders, ("rush", 1, "2027-03-22", "red")))
    again = ["--previous", tmp_path / "plan", "--previous-point", 1, "--freeze", "4h"]
    run = jitpm(
        "solve", path, *flags, *again, "--start", "2027-03-22 09:00", "--out", tmp_path / "new"
    )
    result = read_result(tmp_path / "new/result.json")
    assert result.changes.done == tuple(row.job for row in old if row.end <= 3)
    kept = {row.job: row.end - 3 for row in old if row.end > 3 and row.start < 7}
    assert kept and "rush" in run.stdout
    for point in result.points:
        assert {row.job: row.end for row in point.schedule if row.job in kept} == kept


@pytest.mark.parametrize(
    ("name", "rows", "doubt"),
    [
        ("Shifts", [("Machine", "Days", "From", "To"), ("L1", "daily", 6, 22)], "'Machine'"),
        (
            "Shifts",
            [("Days", "From", "To", "Valid from"), ("daily", 6, 22, date(2027, 5, 1))],
            "'Valid from'",
        ),
        ("Shifts", [("Shift", "Start", "End"), ("Early", time(6), time(22))], "all seven"),
        ("Shifts", [("Day", "From", "To"), ("Sat", time(0), time(0))], "24 hours of work"),
        ("Plant shutdown", [("Date",), (date(2027, 3, 23),)], "not read as a shop rule"),
    ],
)
def test_a_sheet_that_may_mean_less_working_time_gets_a_warning(name, rows, doubt, shop, notices):
    shop(xlsx(Orders=ORDERS, **{name: rows}), period_length="none")
    assert any(doubt in notice for notice in notices if notice.startswith("warning"))


def test_hours_of_maintenance_are_no_time_of_day(shop):
    with pytest.raises(InputError, match="may be a length of time"):
        shop(xlsx(Orders=ORDERS, Maintenance=[("Date", "Hours"), (date(2027, 3, 23), 2)]))
