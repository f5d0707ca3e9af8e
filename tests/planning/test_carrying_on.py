"""The earlier plan as the first incumbent, `--keep-order`, and repeated commands."""

import json
import re
from dataclasses import replace

import pytest

from jitpm_milp import (
    InputError,
    Job,
    Point,
    Result,
    Schedule,
    generate,
    read_instance,
    read_result,
    replan,
    search,
    solve,
)
from jitpm_milp.heuristic.fixed_order.mending import mended
from jitpm_milp.problem.scaling.ticks import Ticks
from jitpm_milp.report.text import front_text
from jitpm_milp.strategy import Strategy
from tests.command import jitpm
from tests.files.sheets import text
from tests.oracle import DATA, pairs
from tests.order_oracle import front_of_orders, interleavings
from tests.planning.plans import PLAN, WEEK, later, result_of

RUSH = Job("rush", 2, 6, 0, 9, family="white")


@pytest.fixture(scope="module")
def book():
    """A book with a plan that no solver finds without time, since its due dates are that plan's."""
    instance = generate(30, seed=1, rules="line")
    times = {job.id: (0, 0) for job in instance.jobs}
    ends = {row.job: row.end for row in mended(instance, times).front[0]}
    jobs = [replace(job, due_date=ends[job.id] + 1, tardiness_weight=0) for job in instance.jobs]
    instance = replace(instance, jobs=[replace(job, release_date=0) for job in jobs])
    return mended(instance, times).front[-1]


@pytest.mark.parametrize(
    "run",
    [
        lambda instance: solve(instance, time_limit=1e-6, workers=1),
        lambda instance: solve(instance, time_limit=1e-6, workers=1, points=1),
        lambda instance: search(instance, evaluations=1),
        lambda instance: search(instance, algorithm="nsga2", population=4, evaluations=4),
    ],
)
def test_no_run_is_worse_than_carrying_on(book, run):
    instance, _ = replan(book.instance, result_of(book))
    result = run(instance)
    assert result.points[-1].cost <= book.cost < run(book.instance).points[-1].cost
    assert result.changes.kept_order[-1][1] <= book.cost


def test_thinning_keeps_a_point_for_each_plan_in_the_old_order():
    instance, changes = replan(
        replace(later(WEEK, 2, Job("far", 2, 40)), wait_step=1), result_of(PLAN)
    )
    strategy = Strategy.of(Ticks.of(instance))
    few = replace(strategy, search=replace(strategy.search, most_points=1))
    result = solve(instance, time_limit=1e-6, workers=1, _strategy=few)
    assert len(changes.kept_order) > 5
    assert all(
        any(m <= end and c <= cost for m, c in pairs(result)) for end, cost in changes.kept_order
    )


def test_a_rounded_or_changed_instance_gets_its_own_mended_plan():
    instance, _ = replan(later(WEEK, 6), result_of(PLAN))
    longer = replace(instance, jobs=[*instance.jobs, RUSH])
    for result in (
        solve(longer, time_limit=1e-6, workers=1),
        solve(instance, time_limit=1e-6, workers=1, resolution=2),
    ):
        assert result.points[-1].cost <= result.changes.kept_order[-1][1]
        assert result.changes.incumbents[0].instance == result.instance


@pytest.mark.parametrize("run", [solve, search])
def test_keeping_the_order_gives_its_whole_front_and_claims_no_proof(run):
    instance, _ = replan(replace(later(WEEK, 2, RUSH), wait_step=1), result_of(PLAN))
    result = run(instance, keep_order=True)
    assert pairs(result) == front_of_orders(instance, interleavings(range(4), [4]))
    assert result.status == "heuristic" and not any(point.proven for point in result.points)
    assert not any(result.changes.reordered(point.schedule) for point in result.points)
    with pytest.raises(InputError, match="needs the plan whose order to keep"):
        run(WEEK, keep_order=True)


def test_the_same_command_twice_gives_the_same_plan_and_says_what_the_order_costs(tmp_path):
    rows = [("A", 3, 3), ("B", 2, 30), ("C", 4, 9), ("D", 2, 52), ("E", 1, 28)]
    orders = [
        (job, hours, f"2027-03-{22 + due // 24} {6 + due % 24}:00") for job, hours, due in rows
    ]
    header = ("Order", "Duration (h)", "Due date")
    (path := tmp_path / "orders.csv").write_text(text(header, *orders))
    asked = ["solve", path, "--shifts", "daily 06:00-22:00", "--out", tmp_path / "plan"]
    jitpm(*asked, "--start", "2027-03-22 06:00")
    orders[3] = ("D", 2, "2027-03-22 11:00")
    path.write_text(text(header, *orders))
    asked += ["--start", "2027-03-22 08:00", "--previous", tmp_path / "plan"]
    results = []
    for _ in range(3):
        run = jitpm(*asked, "--previous-point", 2)
        results.append(read_result(tmp_path / "plan/result.json"))
    first, *others = ([[p.schedule for p in r.points], r.changes] for r in results)
    assert others == [first, first]
    assert "1 job out of the old order. Keeping it (--keep-order) would cost" in run.stdout
    stored = json.loads((tmp_path / "plan/result.json").read_text())
    assert stored["points"][-1]["reordered"] == 1
    assert stored["previous"]["kept_order"][-1]["cost"] > stored["points"][-1]["cost"]


def test_the_case_of_a_running_order_that_grew():
    flags = ["--start", "2027-06-07 07:00", "--shifts", "Mon-Fri 06:00-22:00", "--json"]
    flags += ["--previous", DATA / "facts/grew-before"]
    run = jitpm("solve", DATA / "facts/running-order-grew.csv", *flags)
    jobs = json.loads(run.stdout)["instance"]["jobs"]
    assert {job["id"]: job["processing_time"] for job in jobs} == {"Cap": 240, "Lid": 60}
    assert "warning: 'Cap' is running, and now takes 5 h, not 2 h" in run.stderr


def test_the_case_of_fixed_starts_that_clash():
    flags = ["--start", "2027-06-07 00:00", "--shifts", "Mon-Fri 06:00-14:00"]
    run = jitpm("solve", DATA / "facts/fixed-starts-clash.csv", *flags)
    assert run.stdout.count("infeasible") and "fixed start of" in run.stderr
    assert "deadline" not in run.stderr


def test_the_terminal_gives_a_gap_in_one_way():
    result = Result(WEEK, "partial", (Point(PLAN, lower_bound=PLAN.cost / 2),))
    assert set(re.findall(r"[\d.]+%", front_text(result))) == {"50%"}


def test_replans_at_odd_minutes_keep_the_steps_and_cost_no_more_than_the_old_plan(tmp_path):
    orders = [
        (job, 1, f"2027-03-22 {hour}:00") for job, hour in zip("ABC", (12, 16, 20), strict=True)
    ]
    (path := tmp_path / "orders.csv").write_text(text(("Order", "Duration (h)", "Due"), *orders))
    rules = {"shifts": "daily 06:00-22:00", "wait_step": "1h", "earliness_weight": 1}
    plan = solve(read_instance(path, start="2027-03-22 06:00", **rules)).points[-1].schedule
    assert plan.cost == 0
    previous = result_of(plan)
    for start in ("10:07", "11:31", "13:59"):
        instance, changes = replan(
            read_instance(path, start=f"2027-03-22 {start}", **rules), previous
        )
        plan = solve(instance, time_limit=1e-6, workers=1).points[-1].schedule
        assert plan.cost == 0
        assert instance.calendar.date_of(plan.exact_starts[-1]).isoformat() == "2027-03-22T19:00:00"
        previous = result_of(plan, changes)


def test_the_old_steps_prevail_over_the_orders_own_with_a_warning():
    old = replace(WEEK, wait_step=4, wait_offset=1)
    notices = []
    previous = result_of(Schedule(old, PLAN.periods))
    assert replan(later(old, 2), previous, notify=notices.append).instance.wait_offset == 3
    assert any(notice.startswith("warning: the wait steps keep their times") for notice in notices)
