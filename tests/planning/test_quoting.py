import json
import random
from dataclasses import replace
from datetime import timedelta, timezone

import pytest

from jitpm_milp import InputError, Instance, Job, Schedule, quote, replan, write_result
from jitpm_milp.problem.calendar.dates import Calendar
from jitpm_milp.problem.notices import is_warning
from tests.command import jitpm
from tests.order_oracle import interleavings, outcomes
from tests.planning.floor import Floor
from tests.planning.plans import MONDAY, PLAN, WEEK, front, later, result_of, times
from tests.planning.test_chains import awkward_moment, run_to_the_end
from tests.shop_oracle import random_plant


def least_harmless_end(instance, ends):
    """By enumeration, where `ends` has the planned end of each old job, in their order."""

    def price(job, end):
        if job.id not in ends:
            return end
        return 0 if end <= max(ends[job.id], job.due_date) else None

    orders = interleavings([instance.index_of[job] for job in ends], [len(ends)])
    found = [end for order in orders for _, end in outcomes(instance, order, price)]
    return min(found, default=None)


def check_quote(seed):
    """Whether the seed gave a quote with sooner offers; None if it gave none."""
    rng = random.Random(seed)
    shop = replace(random_plant(seed, 4), calendar=Calendar(MONDAY, "hours"))
    if not (plans := [plan for plan in front(shop) if plan.makespan < 200]):
        return None
    plan = rng.choice(plans)
    now = awkward_moment(rng, plan)
    job = Job("new order", rng.randint(1, 3), 0, family=rng.choice("ABC"))
    options = {"family": job.family, "start": MONDAY + timedelta(hours=now)}
    options |= {"freeze": rng.choice([0, 0, 3]), "release_date": rng.choice([0, 0, 4])}
    try:
        found = quote(result_of(plan), job.processing_time, **options)
    except InputError as error:
        assert "fits in no period" in str(error)
        return None
    ends = {row.job: row.end - now for row in plan if row.end > now}
    least = least_harmless_end(found.instance, ends)
    if found.earliest and not any(job.fixed_start is not None for job in found.instance.jobs[:-1]):
        assert found.earliest.end == least
    elif least is not None:
        assert found.earliest.end <= least

    floor = Floor(shop)
    floor.follow({row.job: row.start for row in plan}, now)
    floor.order(replace(job, release_date=now + options["release_date"]))
    offers = [*filter(None, [found.earliest]), *found.sooner]
    for offer in offers:
        run_to_the_end(floor, offer.schedule)
        rows = {row.job: row for row in offer.schedule}
        harmed = {job for job, end in ends.items() if rows[job].end > end and rows[job].tardiness}
        assert {delay.job for delay in offer.delays} == harmed
        assert bool(harmed) == (offer is not found.earliest)
        assert offer.extra_cost == offer.schedule.cost - sum(r.cost for r in plan if r.job in ends)
        assert (offer.start, offer.end) == rows["new order"][2:4]
        soon = [row for row in plan if row.end > now and row.start < now + options["freeze"]]
        assert all(rows[row.job].end == row.end - now for row in soon)
    assert [offer.end for offer in offers] == sorted({offer.end for offer in offers}, reverse=True)
    return bool(found.sooner)


def test_the_earliest_end_is_that_of_enumeration_and_the_floor_can_run_each_offer():
    kinds = [check_quote(seed) for seed in range(80)]
    assert kinds.count(True) > 15 and kinds.count(False) > 5


def test_jobs_that_wait_are_started_sooner_to_make_room_but_no_sooner_than_needed():
    jobs = [Job("a", 2, 3), Job("b", 2, 6), Job("c", 2, 9), Job("d", 2, 30)]
    shop = Instance(jobs, wait_step=1)
    plan = Schedule(shop, [["a", "b", "c", "d"]], {"a": 1, "b": 4, "c": 7, "d": 28})
    found = quote(result_of(plan), 3)
    assert times(found.earliest.schedule) == {
        "a": (0, 2),
        "b": (2, 4),
        "new order": (4, 7),
        "c": (7, 9),
        "d": (28, 30),
    }
    assert found.earliest.extra_cost == 3
    assert [(offer.end, offer.extra_cost, len(offer.delays)) for offer in found.sooner] == [
        (5, 2, 1),
        (3, 3, 2),
    ]


def test_a_quote_leaves_the_frozen_jobs_of_a_replan_alone():
    instance, changes = replan(later(WEEK, 6), result_of(PLAN), freeze=4)
    found = quote(result_of(next(front(instance)), changes), 1, family="RED")
    for offer in (found.earliest, *found.sooner):
        assert [*times(offer.schedule).items()][:2] == [("b", (0, 3)), ("c", (3, 5))]


def test_after_the_plans_end_the_machine_is_free_and_still_set_up():
    plan = Schedule(replace(WEEK, setups_carry_over="always"), PLAN.periods)
    found = quote(result_of(plan), "90 min", family="white", start="2027-03-23 06:00")
    assert (found.earliest.start, found.earliest.end, found.sooner) == (0, 1.5, ())


def test_the_command_gives_text_and_json(tmp_path):
    write_result(result_of(PLAN), tmp_path / "result.json")
    asked = [
        "quote",
        tmp_path,
        "--duration",
        "1h",
        "--family",
        "red",
        "--start",
        "2027-03-22 12:00",
    ]
    text = jitpm(*asked, "--due-date", "2027-03-22 17:00").stdout
    assert "late or later: Tue 2027-03-23 08:00." in text
    assert "can be met for 10, with 1 order late or later" in text and "d (11 h)" in text
    data = json.loads(jitpm(*asked, "--json").stdout)
    assert data["earliest"]["end_date"] == "2027-03-23 08:00"
    assert data["sooner"][-1]["delays"] == [{"job": "d", "later_by": 11, "late_by": 15}]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"duration": "soon"}, '--duration: .* "5h"'),
        ({"duration": 0}, "--duration: the time must be above 0"),
        ({"duration": 17}, "fits in no period"),
        ({"family": "green"}, "name 'red' and 'white', and not 'green'"),
        ({"point": 2}, "--point must be from 1 to 1"),
        ({"start": "2027-03-21 06:00"}, "before the plan's start"),
        ({"start": "now"}, "--start must be like"),
        ({"due_date": "05.04.2027"}, "put the year first"),
        ({"due_date": "Friday"}, "--due-date: "),
    ],
)
def test_a_slip_in_a_quote_is_named(options, cause, tmp_path):
    write_result(result_of(PLAN), path := tmp_path / "result.json")
    with pytest.raises(InputError, match=cause):
        quote(path, **{"duration": 1} | options)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"due_date": "2027-03-23"}, "due at 00:00"),
        ({"due_date": "2027-03-23 00:00"}, None),
        ({"duration": "0.5 days"}, "24 working hours"),
        ({"start": "2027-03-29T05:00Z"}, "counts as 2027-03-29 06:00"),
        ({"start": "2027-03-22T07:00+01:00"}, None),
    ],
)
def test_what_may_be_meant_otherwise_gets_a_warning(options, words):
    start = MONDAY.replace(tzinfo=timezone(timedelta(hours=1)))
    plan = Schedule(replace(WEEK, calendar=Calendar(start, "hours")), PLAN.periods)
    notices = []
    quote(result_of(plan), **{"duration": 1} | options, family="red", notify=notices.append)
    assert [words in notice for notice in filter(is_warning, notices)] == [True] * bool(words)
