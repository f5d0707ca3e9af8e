import io
from dataclasses import replace

import pytest
from openpyxl import load_workbook

from jitpm_milp import (
    InputError,
    Job,
    Point,
    Result,
    Schedule,
    quote,
    read_result,
    replan,
    solve,
    write_instance,
    write_result,
)
from jitpm_milp.cli.source import Source
from jitpm_milp.problem.calendar.availability import period_at
from jitpm_milp.problem.calendar.dates import Calendar
from jitpm_milp.problem.notices import is_warning
from jitpm_milp.report.changes import shown_jobs
from jitpm_milp.report.text import schedule_text
from jitpm_milp.report.wording import machine_summary
from jitpm_milp.report.workbook import schedule_workbook
from tests.oracle import DATA
from tests.planning.plans import MONDAY, PLAN, WEEK, front, later, result_of, times
from tests.shop_oracle import random_shop


def test_done_jobs_go_the_running_one_ends_and_frozen_ones_stay():
    notices, rush = [], Job("rush", 1, 0, 0, 50, family="white")
    new, changes = replan(later(WEEK, 6, rush), result_of(PLAN), freeze="4h", notify=notices.append)
    assert (changes.done, changes.fixed) == (("a",), ("b", "c"))
    assert any(n.startswith("warning: assumed done") and n.endswith(": 'a'") for n in notices)
    best = list(front(new))[-1]
    assert times(best) == {"b": (0, 3), "c": (3, 5), "rush": (8, 9), "d": (19, 21)}
    assert [(c.job, c.old_start, c.moved_by, c.is_late) for c in changes.compare(best)] == [
        ("b", -1, 0, False),
        ("c", 3, 0, False),
        ("rush", None, 0, True),
        ("d", 8, 11, True),
    ]


def test_the_changeover_after_a_job_that_has_just_ended_counts():
    new, _ = replan(later(WEEK, 11), result_of(PLAN))
    assert [times(schedule) for schedule in front(new)] == [{"d": (3, 5)}]


def test_jobs_that_were_done_two_plans_ago_stay_done():
    tuesday, changes = replan(later(WEEK, 6), result_of(PLAN))
    second = result_of(Schedule(tuesday, [["b", "c", "d"]]), changes)
    assert replan(later(WEEK, 6), second).changes.fixed == ("b",)
    new, changes = replan(later(WEEK, 10), second)
    assert (changes.done, [job.id for job in new.jobs]) == (("a", "b"), ["c", "d"])


def test_a_running_job_is_kept_and_a_cancelled_one_dropped():
    orders = later(WEEK, 6)
    new, changes = replan(replace(orders, jobs=orders.jobs[3:]), result_of(PLAN), freeze=4)
    assert ([job.id for job in new.jobs], changes.dropped) == (["b", "d"], ("c",))


def test_a_frozen_job_that_no_longer_fits_is_planned_afresh_with_a_warning():
    notices, broken = [], replace(later(WEEK, 6), closed=[(4, 5)])
    _, changes = replan(broken, result_of(PLAN), freeze=4, notify=notices.append)
    assert changes.fixed == ("b",)
    assert any(notice.startswith("warning: 'c' cannot keep its times") for notice in notices)


def test_the_rest_of_any_plan_can_be_frozen_and_new_plans_continue_the_old_one():
    continued = 0
    for seed in range(150):
        old = replace(random_shop(seed, 4), calendar=Calendar(MONDAY, "hours"))
        if (plan := next(front(old), None)) is None:
            continue
        now = seed % plan.makespan
        frozen, _ = replan(later(old, now), result_of(plan), freeze=10**6)
        (rest,) = front(frozen)
        assert [(row.job, row.end + now) for row in rest] == [
            (row.job, row.end) for row in plan if row.end > now
        ]
        past = {row.job: row.start for row in plan if row.start < now}
        for schedule in front(replan(later(old, now), result_of(plan))[0]):
            starts = {row.job: row.start + now for row in schedule} | past
            periods = {}
            for job in sorted(starts, key=starts.get):
                periods.setdefault(period_at(old, starts[job]), []).append(job)
            Schedule(replace(old, wait_step=1), periods, starts)
            continued += 1
    assert continued > 100


@pytest.mark.parametrize(
    ("hours", "options", "cause"),
    [
        (-1, {}, "before that of the previous plan"),
        (16, {}, "nothing is left to plan"),
        (1, {"previous_point": 2}, "--previous-point must be from 1 to 1"),
        (1, {"freeze": "soon"}, '--freeze: .* a right example is "8h"'),
        (1, {"freeze": -1}, "0 or more"),
    ],
)
def test_a_slip_in_planning_again_is_named(hours, options, cause):
    with pytest.raises(InputError, match=cause):
        replan(later(WEEK, hours), result_of(PLAN), **options)


def test_people_see_a_fixed_job_as_running_or_frozen_and_not_what_holds_it():
    new, changes = replan(later(WEEK, 6), result_of(PLAN), freeze="4h")
    result = result_of(next(front(new)), changes)
    sheet = load_workbook(io.BytesIO(schedule_workbook(result, 1)))["Schedule"]
    cells = " ".join(str(cell) for row in sheet.values for cell in row)
    for shown in (schedule_text(result, 1), cells):
        assert "running" in shown and "frozen" in shown
        assert "deadline" not in shown.lower() and "(set up)" not in shown
    assert "deadline" not in machine_summary(new, shown_jobs(result))


def told(hours, facts, *more_jobs, plan=PLAN, **options):
    """The new instance, its changes and the warnings, where `facts` has fields by job."""
    orders = later(plan.instance, hours, *more_jobs)
    orders = replace(orders, jobs=[replace(job, **facts.get(job.id, {})) for job in orders.jobs])
    notices = []
    new, changes = replan(orders, result_of(plan), notify=notices.append, **options)
    return new, changes, "\n".join(filter(is_warning, notices))


def work(instance):
    """Each job's time, negative for the one that is running."""
    return {j.id: j.processing_time * (-1 if j.status == "running" else 1) for j in instance.jobs}


@pytest.mark.parametrize(
    ("hours", "facts", "left", "words"),
    [
        (6, {"a": {"status": "not started"}}, {"a": 3, "b": -3, "c": 2, "d": 2}, ""),
        (6, {"b": {"status": "not started"}}, {"b": 4, "c": 2, "d": 2}, "assumed done"),
        (6, {"b": {"status": "open"}}, {"b": -3, "c": 2, "d": 2}, ""),
        (6, {"a": {"status": "open"}}, {"a": 3, "b": 4, "c": 2, "d": 2}, "held up"),
        (6, {"b": {"processing_time": 9}}, {"b": -8, "c": 2, "d": 2}, "9 h, not 4 h"),
        (12, {"b": {"processing_time": 9}}, {"b": -2, "c": 2, "d": 2}, "in full: 'c'"),
        (6, {"a": {"remaining_time": 1}}, {"a": -1, "b": 4, "c": 2, "d": 2}, "in full: 'b'"),
        (6, {"a": {"status": "running"}}, {"a": -3, "b": 4, "c": 2, "d": 2}, "once more"),
        (8, {"a": {"actual_end": -2}}, {"b": -3, "c": 2, "d": 2}, ""),
        (8, {"b": {"actual_start": -1}}, {"b": -3, "c": 2, "d": 2}, ""),
        (6, {"c": {"status": "done"}}, {"b": 4, "d": 2}, "in full: 'b'"),
        (6, {"b": {"status": "cancelled"}}, {"c": 2, "d": 2}, ""),
        (6, {"a": {"fixed_start": 30}}, {"a": 3, "b": -3, "c": 2, "d": 2}, ""),
        (6, {"b": {"release_date": 30}}, {"b": 4, "c": 2, "d": 2}, ""),
    ],
)
def test_facts_beat_the_old_plan(hours, facts, left, words):
    new, _, warnings = told(hours, facts)
    assert work(new) == left and words in warnings


def test_an_order_that_was_assumed_done_comes_back_when_it_is_reported_open():
    tuesday, changes = replan(later(WEEK, 6), result_of(PLAN))
    orders = later(WEEK, 7)
    orders = replace(orders, jobs=[replace(orders.jobs[0], status="open"), *orders.jobs[1:]])
    new, again = replan(orders, result_of(next(front(tuesday)), changes))
    assert (changes.assumed, again.done, work(new)["a"]) == (("a",), (), 3)


def test_an_order_that_began_outside_the_plan_has_held_up_the_plans_own():
    rush = Job("rush", 6, 0, family="white", actual_start=-5)
    new, changes, _ = told(10, {}, rush)
    assert (changes.done, work(new)) == (("a",), {"b": 4, "c": 2, "d": 2, "rush": -1})


def test_a_breakdown_since_the_old_start_has_held_up_the_plan():
    plan = Schedule(replace(WEEK, jobs_may_pause=True), PLAN.periods)
    new, _ = replan(replace(later(plan.instance, 10), closed=[(-4, -1)]), result_of(plan))
    assert work(new) == {"b": -2, "c": 2, "d": 2}


def test_a_running_job_keeps_its_deadline_and_may_make_the_plan_infeasible():
    new, _, _ = told(6, {"b": {"deadline": 5}})
    assert (new.jobs[0].deadline, new.jobs[0].fixed_start, new.jobs[0].release_date) == (5, 0, 0)
    result = solve(told(6, {"b": {"deadline": 2}})[0], workers=1)
    assert result.status == "infeasible"
    assert any("'b' is running" in n and "after its deadline" in n for n in result.notices)


def test_a_frozen_job_gives_way_to_a_new_fixed_start():
    _, changes, warnings = told(6, {}, Job("rush", 1, 0, fixed_start=4), freeze=4)
    assert changes.fixed == ("b",) and "'rush' has a fixed start then" in warnings


def test_an_initial_family_counts_if_it_is_new_and_not_if_it_only_still_stands():
    week = replace(WEEK, initial_family="white")
    previous = result_of(Schedule(week, PLAN.periods))  # c ends at 10
    notices = []
    new, changes = replan(later(week, 10), previous, notify=notices.append)
    assert new.initial_family == "red"
    assert any("'white' is the one given before" in n for n in filter(is_warning, notices))
    again, _ = replan(later(week, 10), result_of(next(front(new)), changes))
    assert again.initial_family == "red"
    assert replan(later(week, 10), previous, initial_family="white")[0].initial_family == "white"
    typed = replace(later(WEEK, 11), initial_family="white")
    assert replan(typed, result_of(PLAN)).instance.initial_family == "white"


def test_forgetting_the_point_gets_a_warning_only_where_the_points_differ():
    other = Schedule(WEEK, [["a", "b", "c"], ["d"]])
    swapped = Schedule(WEEK, [["a", "c", "b"], ["d"]])
    for second, hours, is_warned in ((other, 6, False), (swapped, 3, False), (swapped, 6, True)):
        notices = []
        previous = Result(WEEK, "heuristic", (Point(PLAN), Point(second)))
        replan(later(WEEK, hours), previous, notify=notices.append)
        assert any("--previous-point" in n for n in filter(is_warning, notices)) == is_warned


def test_moves_count_the_jobs_outside_a_longest_common_order():
    _, changes = replan(later(WEEK, 0), result_of(PLAN))
    schedule = Schedule(WEEK, [["d", "a", "b", "c"]])
    assert changes.reordered(schedule) == ("d",)
    assert sum(bool(job.moved_by) for job in changes.compare(schedule)) == 4


def test_a_result_of_format_2_opens_and_is_planned_on_from(tmp_path):
    old = read_result(DATA / "facts/replanned-2.json")
    assert "(set up)" not in schedule_text(old, 1) and "running" in schedule_text(old, 1)
    new, changes = replan(later(WEEK, 7), old)
    assert (changes.done, work(new)) == (("a",), {"b": -2, "c": 2, "d": 2})
    assert [(job.family, job.deadline) for job in new.jobs[:2]] == [("red", None)] * 2
    assert replan(later(WEEK, 9), old).instance.initial_family == "red"
    assert quote(old, 1, family="red", start="2027-03-22 13:00").sooner[-1].end == 5
    write_result(result_of(next(front(new)), changes), tmp_path / "result.json")
    assert "(set up)" not in (tmp_path / "result.json").read_text()


@pytest.mark.parametrize(
    ("facts", "rush", "left", "family"),
    [
        ({}, {"actual_start": -4, "actual_end": -2}, {"b": 4, "c": 2, "d": 2}, "white"),
        ({}, {"actual_end": -2}, {"b": 4, "c": 2, "d": 2}, "white"),
        ({"b": {"status": "cancelled"}}, {"actual_end": -5}, {"c": 2, "d": 2}, "white"),
        ({"d": {"actual_start": -4, "actual_end": -2}}, None, {"b": 4, "c": 2}, "white"),
        ({"d": {"status": "done"}}, None, {"b": 4, "c": 2}, "white"),
        (
            {"d": {"actual_start": -3, "remaining_time": 1}},
            None,
            {"b": 4, "c": 2, "d": -1},
            "white",
        ),
    ],
)
def test_nothing_is_assumed_since_an_order_went_out_of_turn(facts, rush, left, family):
    more = [Job("rush", 2, 0, family="white", **rush)] if rush else []
    new, changes, warnings = told(10, facts, *more)
    assert (work(new), changes.assumed, new.initial_family) == (left, ("a",), family)
    assert f"since '{'rush' if rush else 'd'}' went out of turn" in warnings


def test_a_floor_that_is_ahead_of_the_plan_has_not_left_it():
    new, changes, warnings = told(10, {"c": {"actual_start": -1.5}})
    assert (changes.assumed, work(new)) == (("a", "b"), {"c": -0.5, "d": 2})
    assert "out of turn" not in warnings


def test_an_open_order_that_should_have_ended_is_named():
    _, _, warnings = told(6, {job.id: {"status": "open"} for job in WEEK.jobs})
    assert "still open or held up, and planned in full: 'a' and 'b'" in warnings


def test_an_actual_end_that_gives_only_the_day_still_leaves_its_setup():
    midnight = {"actual_end": -17}
    new, _, _ = told(11, dict.fromkeys("abc", midnight) | {"d": {"status": "not started"}})
    assert (new.initial_family, new.initial_setup_left) == ("red", None)


@pytest.mark.parametrize(
    ("stop", "remedy"), [("closed", "after the break with"), ("maintenance", "no job pauses")]
)
def test_the_advice_for_a_running_job_that_meets_a_stop_works(stop, remedy):
    orders = replace(later(WEEK, 6), **{stop: [(1, 2)]})
    with pytest.raises(InputError, match=remedy):
        replan(orders, result_of(PLAN))
    orders = replace(orders, closed=[(1, 2)], maintenance=(), jobs_may_pause=True)
    assert work(replan(orders, result_of(PLAN)).instance)["b"] == -3


def test_the_current_family_counts_where_the_same_initial_family_would_not(tmp_path):
    week = replace(WEEK, initial_family="white")
    write_result(result_of(Schedule(week, PLAN.periods)), previous := tmp_path / "result.json")
    write_instance(later(week, 10), orders := tmp_path / "orders.json")
    stale = Source(orders, previous=previous, initial_family="white")
    assert stale.instance.initial_family == "red"
    assert any("--current-family" in notice for notice in stale.notices)
    assert (
        Source(orders, previous=previous, current_family="White").instance.initial_family == "white"
    )


def test_a_workbook_is_not_taken_for_the_previous_plan(tmp_path):
    (path := tmp_path / "plan.xlsx").write_bytes(schedule_workbook(result_of(PLAN), 1))
    with pytest.raises(InputError, match="is no result; name a folder"):
        replan(later(WEEK, 6), path)


def test_of_two_orders_that_are_partly_made_the_later_is_on_the_machine():
    new, _, _ = told(6, {"a": {"remaining_time": 0.25}, "b": {"remaining_time": 3}})
    assert (work(new), new.initial_family) == ({"a": 0.25, "b": -3, "c": 2, "d": 2}, "red")


@pytest.mark.parametrize("hours", [0, 6])
def test_facts_without_a_later_start_get_a_warning(hours):
    _, _, warnings = told(hours, {"a": {"status": "done"}})
    assert ("give the present time with --start" in warnings) == (not hours)


def test_an_unplanned_order_that_is_done_at_no_known_time_gets_a_warning():
    _, _, warnings = told(6, {}, Job("rush", 1, 0, status="done"))
    assert "done, but not in the previous plan: 'rush'" in warnings


@pytest.mark.parametrize(
    ("facts", "family"),
    [({}, "white"), ({"remaining_time": 3}, "red"), ({"actual_start": -1}, "red")],
)
def test_an_order_that_was_stopped_has_left_its_setup(facts, family):
    new, changes, _ = told(6, {"b": {"status": "not started", **facts}})
    assert (new.initial_family, changes.fixed) == (family, ())
