import re
from dataclasses import replace
from itertools import pairwise

import pytest

from jitpm_milp import Instance, Job, Point, Result, Schedule
from jitpm_milp.files.results import result_to_dict
from jitpm_milp.report.choices import named_points, spread_points
from jitpm_milp.report.downtime import MOST_INTERVALS, downtime_until
from jitpm_milp.report.money import CostFormat
from jitpm_milp.report.text import front_text, schedule_text
from jitpm_milp.report.tradeoff import tradeoff_sentences
from jitpm_milp.report.wording import gap_summary, guarantee_summary, status_summary
from tests.report.samples import AWKWARD, dated_result, ladder, shop_result


def test_the_knee_is_farthest_below_the_line_between_the_ends():
    instance = Instance([Job("A", 1, 3, 5, 0), Job("B", 1, 9, 1, 0)], 2, 0)
    plans = [{period: ["A", "B"]} for period in range(1, 5)]
    result = Result(instance, "heuristic", tuple(Point(Schedule(instance, p)) for p in plans))
    assert [(point.makespan, point.cost) for point in result.points] == [
        (2, 17),
        (4, 5),
        (6, 3),
        (8, 1),
    ]
    assert result.suggested_point == 2


def test_the_price_of_finishing_sooner_is_said_in_words():
    assert tradeoff_sentences(dated_result(), 2) == [
        "Point 1 ends 6.8 hours sooner and costs 13.6 more (76%), or 2 for each hour gained.",
        "The cheapest schedule found ends 8 hours later and saves 16 (90%).",
    ]


def test_the_table_shows_status_guarantee_bounds_and_dates():
    lines = front_text(dated_result()).splitlines()
    assert lines[1].startswith("partial: 3 points, 1 proven")
    assert "at least 93.4%" in lines[2]
    assert " ".join(lines[5].split()) == "1 3.4 31.4 no 20 36.4% Sat 2027-03-13 01:24 C Tür =B"


def test_a_guarantee_is_never_rounded_up():
    result = replace(dated_result(), guaranteed_hypervolume_ratio=0.99999)
    assert "99.9%" in guarantee_summary(result)


def test_an_empty_result_says_whether_that_is_proven():
    instance = dated_result().instance
    assert "proven that no schedule exists" in front_text(Result(instance, "infeasible", ()))
    capped = Result(instance, "infeasible", (), max_makespan=3)
    assert "no schedule ends by Sat 2027-03-13 01:00" in front_text(capped)
    assert "found in time, though one may exist" in front_text(Result(instance, "partial", ()))


def test_ids_cannot_steer_the_terminal():
    result = ladder(AWKWARD, 1, name="\x1b]0;title\x07")
    text = front_text(result) + schedule_text(result, 1)
    assert text.replace("\n", "").isprintable()
    assert "\\x1b[31m" in text


@pytest.mark.parametrize(("bound", "gap"), [(1000, "1.2%"), (1011.99, "0.1%"), (-0.5, "1,013")])
def test_the_gap_is_a_share_of_the_bound_and_never_rounded_down(bound, gap):
    instance = Instance([Job("A", 1, 1013)], 2, 0)
    result = Result(instance, "partial", (Point(Schedule(instance, [["A"]]), False, bound),))
    assert f"at most {gap} above the best possible" in gap_summary(result)


def test_no_gap_is_claimed_while_a_point_has_no_bound():
    assert gap_summary(dated_result()) is None


@pytest.mark.parametrize(
    ("money", "cost", "text", "bound"),
    [
        (CostFormat("€", 2), 3.0208333333333335, "€3.02", "€3.02"),
        (CostFormat("CHF ", 2), 1234.565, "CHF 1,234.57", "CHF 1,234.56"),
        (CostFormat("$", 2), -0.004, "$0.00", "-$0.01"),
        (CostFormat("", 2), 100.0, "100", "100"),
    ],
)
def test_money_is_rounded_as_money_and_a_bound_downwards(money, cost, text, bound):
    assert (money.text(cost), money.bound_text(cost)) == (text, bound)


def test_the_plan_with_fewest_late_jobs_is_the_cheapest_of_those():
    instance = Instance([Job("A", 1, 5, 1, 0), Job("B", 1, 99, 1, 0)], 2, 0)
    points = tuple(Point(Schedule(instance, {period: "AB"})) for period in range(1, 6))
    result = Result(instance, "heuristic", points)
    assert [point.schedule.late_count for point in points] == [0, 0, 0, 1, 1]
    assert named_points(result) == {"suggested": 3, "fastest": 1, "cheapest": 5, "fewest late": 3}
    assert re.search(r"^cheapest +5 +10 +89 +1$", front_text(result), re.MULTILINE)


def test_a_long_front_is_shown_by_a_choice_that_covers_it():
    result = ladder("AB", 200)
    numbers = spread_points(result, 20)
    assert (len(numbers), numbers[0], numbers[-1]) == (20, 1, 200)
    assert max(b - a for a, b in pairwise(numbers)) <= 13
    text = front_text(result)
    assert "20 of 200 points" in text and len(text.splitlines()) < 35


def test_the_terminal_shows_every_rule_and_what_changed():
    header, _, second, third, *words = schedule_text(shop_result(), 1).splitlines()[2:]
    assert re.split(" {2,}", header) == [
        "period", "job", "family", "after", "set-up", "start", "end", "paused", "release", "due",
        "deadline", "early", "late", "cost", "change",
    ]  # fmt: skip
    assert re.split(" {2,}", second.strip()) == [
        "1", "B", "red", "2", "Mon 2027-03-22 12:00", "Tue 2027-03-23 08:00", "16",
        "Mon 2027-03-22 11:00", "Tue 2027-03-23 07:00", "Tue 2027-03-23 09:00", "1", "€3.33",
        "2 h later, now late",
    ]  # fmt: skip
    assert "maintenance" in third
    assert {"Became late: B.", "New: C.", "Moved: B (2 h later).", "Done: Z."} < set(words)
    front = front_text(shop_result())
    assert "Holidays: Wed 2027-03-24 Founders' Day." in front and "Became late: B." in front


def test_downtime_is_listed_only_as_far_as_it_is_whole():
    downtime = downtime_until(Instance([Job("A", 1, 1)], 4, 1), 10**12)
    assert (downtime.time_off, downtime.end) == ([], 5 * MOST_INTERVALS)
    assert downtime.maintenance == [(5 * n + 4, 5 * n + 5) for n in range(MOST_INTERVALS)]


@pytest.mark.parametrize(
    ("bound", "gap", "shown"), [(31.4, 0, ""), (23.55, 0.25, "25%"), (-62.8, 1.5, "150%")]
)
def test_the_headline_has_the_worst_gap_of_any_point(bound, gap, shown):
    result = dated_result()
    assert [point.gap for point in result.points[1:]] == [None, 0] and result.worst_gap is None
    result = replace(
        result, points=(replace(result.points[0], lower_bound=bound), result.points[2])
    )
    stored = result_to_dict(result)
    assert stored["worst_gap"] == stored["points"][0]["gap"] == pytest.approx(gap)
    assert f"1 proven{f', worst gap {shown}' * bool(shown)};" in status_summary(result)
