import io
from dataclasses import replace

import pytest
from openpyxl import load_workbook

from jitpm_milp import InputError, Job, Schedule, replan
from jitpm_milp.problem.calendar.availability import period_at
from jitpm_milp.problem.calendar.dates import Calendar
from jitpm_milp.report.changes import shown_jobs
from jitpm_milp.report.text import schedule_text
from jitpm_milp.report.wording import machine_summary
from jitpm_milp.report.workbook import schedule_workbook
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
