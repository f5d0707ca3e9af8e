from dataclasses import replace

from jitpm_milp import Instance, Job, Point, Result, Schedule
from jitpm_milp.report.knee import knee
from jitpm_milp.report.text import front_text, schedule_text
from jitpm_milp.report.tradeoff import tradeoff_sentences
from jitpm_milp.report.wording import guarantee_summary
from tests.report.samples import AWKWARD, dated_result, ladder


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
    assert knee(result) == 2


def test_the_price_of_finishing_sooner_is_said_in_words():
    assert tradeoff_sentences(dated_result(), 2) == [
        "Point 1 ends 6.8 hours sooner and costs 13.6 more (76%), or 2 for each hour gained.",
        "The cheapest schedule found ends 8 hours later and saves 16 (90%).",
    ]


def test_the_table_shows_status_guarantee_bounds_and_dates():
    lines = front_text(dated_result()).splitlines()
    assert lines[1].startswith("partial: 3 points, 1 proven")
    assert "at least 93.4%" in lines[2]
    assert " ".join(lines[5].split()) == "1 3.4 31.4 no 20 2027-03-13 01:24 C Tür =B"


def test_a_guarantee_is_never_rounded_up():
    result = replace(dated_result(), guaranteed_hypervolume_ratio=0.99999)
    assert "99.9%" in guarantee_summary(result)


def test_an_empty_result_says_whether_that_is_proven():
    instance = dated_result().instance
    assert "no schedule ends by 3" in front_text(Result(instance, "infeasible", (), max_makespan=3))
    assert "one may exist" in front_text(Result(instance, "partial", ()))


def test_ids_cannot_steer_the_terminal():
    result = ladder(AWKWARD, 1, name="\x1b]0;title\x07")
    text = front_text(result) + schedule_text(result, 1)
    assert text.replace("\n", "").isprintable()
    assert "\\x1b[31m" in text
