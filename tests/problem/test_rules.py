import json
import pickle
import random
import re
from dataclasses import replace
from datetime import datetime
from fractions import Fraction
from itertools import islice
from pathlib import Path

import pytest

from jitpm_milp import InputError, Instance, Job, Schedule, Span, generate
from jitpm_milp.files.instance_json import instance_from_dict
from jitpm_milp.problem.calendar import availability
from jitpm_milp.problem.calendar.dates import Calendar
from jitpm_milp.problem.data.fields import added_rules
from jitpm_milp.problem.data.instance_notices import instance_notices
from jitpm_milp.problem.generators.generator import KINDS, USUAL_MACHINES
from jitpm_milp.problem.generators.order_books import BOOK_KINDS
from jitpm_milp.problem.scaling.rounding import rescored, rounded
from jitpm_milp.problem.scaling.ticks import Ticks
from tests.shop_oracle import (
    random_shop,
    setup_before,
    shop_front,
    shop_schedules,
    stored_shops,
    unit_periods,
)

JOB = [Job("a", 1, 1)]
SHOP = Instance(
    [Job("a", 3, 30, family="white"), Job("b", 6, 30, release_date=5, deadline=40, family="red")],
    shifts=[(0, 8, 24)],
    maintenance=[{"from": 48, "to": 48}],
    jobs_may_pause=True,
    wait_step=2,
    setup_times={"white": {"red": 3}},
    first_setup_times={"white": 1},
)


def oracle_schedules(instance):
    for makespan, cost, rows in shop_schedules(instance):
        order, periods, starts, _ = zip(*rows, strict=True)
        yield makespan, cost, Schedule.from_order(instance, order, periods, starts)


def test_the_oracle_and_schedules_agree_with_the_stored_fronts():
    for instance, front in stored_shops("tiny"):
        found = list(oracle_schedules(instance))
        assert [(makespan, cost) for makespan, cost, _ in found] == front
        assert [(schedule.makespan, schedule.cost) for _, _, schedule in found] == front


def test_the_calendar_agrees_with_counting_unit_by_unit():
    for instance in map(random_shop, range(300)):
        periods = unit_periods(instance, 200)
        listed = availability.periods_between(instance, 0, 100)
        assert [(p.number, p.start, min(p.end or 100, 100)) for p in listed] == [
            (number, units[0], min(units[-1] + 1, 100))
            for number, units in enumerate(periods, 1)
            if units[0] < 100
        ]
        stretches = availability.stretches_between(instance, 7, 60)
        working = [t for start, end in stretches for t in range(int(start), int(end))]
        assert working == [t for units in periods for t in units if 7 <= t < 60]
        holder = {
            t: n for n, units in enumerate(periods, 1) for t in range(units[0], units[-1] + 1)
        }
        assert all(availability.period_at(instance, t) == holder.get(t) for t in range(-1, 40))


def ends_unit_by_unit(instance, order, numbers, starts):
    """The ends of a schedule's jobs, or None if it breaks a rule."""
    periods, ends, at = unit_periods(instance, 300), [], 0
    for place, (index, number, start) in enumerate(zip(order, numbers, starts, strict=True)):
        job, follows = instance.jobs[index], place and numbers[place - 1] == number
        if number > len(periods) or numbers.count(number) > (instance.max_jobs_per_period or 9):
            return None
        before = instance.jobs[order[place - 1]] if follows else None
        at = (at if follows else 0) + setup_before(instance, before, job)
        units, step = periods[number - 1], instance.wait_step
        free = [t for t in units[at:] if t >= job.release_date]
        allowed = free[:1] + [t for t in free if step and t % step == 0]
        if not allowed or start not in (None, *allowed):
            return None
        at = units.index(allowed[0] if start is None else start) + job.processing_time
        if at > len(units) or (job.deadline is not None and units[at - 1] >= job.deadline):
            return None
        ends.append(units[at - 1] + 1)
    return ends


def test_a_schedule_is_accepted_exactly_if_it_keeps_every_rule():
    rng, accepted = random.Random(1), 0
    for instance in (random_shop(seed, 3) for seed in range(150)):
        for _ in range(8):
            order = rng.sample(range(len(instance.jobs)), len(instance.jobs))
            numbers = sorted(rng.randint(1, rng.randint(1, 4)) for _ in order)
            starts = [rng.randint(0, 24) if rng.random() < 0.2 else None for _ in order]
            try:
                ends = [row.end for row in Schedule.from_order(instance, order, numbers, starts)]
            except InputError:
                ends = None
            assert ends == ends_unit_by_unit(instance, order, numbers, starts)
            accepted += ends is not None
    assert accepted > 100


def test_a_schedule_tells_its_setups_and_pauses():
    schedule = Schedule(SHOP, [["a", "b"]], {"a": 4})
    assert [(row.start, row.end) for row in schedule] == [(4, 7), (26, 32)]
    assert schedule.setups_and_pauses == (("a", 1, 0, 1, ()), ("b", 3, 7, 26, ()))
    at_once = Schedule(SHOP, [["a", "b"]])
    assert at_once.setups_and_pauses[1] == ("b", 3, 4, 7, ((8, 24),))
    assert at_once.exact_starts == (1, 7)
    assert schedule != at_once == Schedule(SHOP, [["a", "b"]], {"a": 1, "b": 7})


@pytest.mark.parametrize(
    ("changes", "periods", "starts", "reason"),
    [
        ({}, [["b", "a"]], {"b": 4}, "'b': it starts at 4, before its release date of 5"),
        ({}, [["a", "b"]], {"b": 10}, "when the machine does not work"),
        ({}, [["a", "b"]], {"b": 6}, "before its set-up of 3 is done at 7"),
        ({}, [["a", "b"]], {"b": 25}, "nor a multiple of the wait_step of 2"),
        ({"wait_step": None}, [["a", "b"]], {"b": 24}, "must start at once, at 7"),
        ({}, [["a"], ["b"]], {}, "'b' ends at 54, after its deadline of 40"),
        ({}, [["a"], [], ["b"]], {}, "no period 3: the last one is period 2"),
        ({}, [["a", "b"]], {"b": 28}, "'b' does not fit in period 1, which ends at 32"),
        (
            {"jobs_may_pause": False},
            [["a", "b"]],
            {},
            "overfull by 5: its jobs and set-ups take 13",
        ),
        ({"max_jobs_per_period": 1}, [["a", "b"]], {}, "holds 2 jobs and the limit is 1"),
        ({}, [["a", "b"]], {"z": 1}, "'z' is not in the instance"),
        (
            {"calendar": Calendar(datetime(2027, 3, 22, 6), "hours")},
            [["a"], ["b"]],
            {},
            r"deadline of 40 \(Tue 2027-03-23 22:00\)",
        ),
    ],
)
def test_a_schedule_gives_the_reason_for_a_broken_rule(changes, periods, starts, reason):
    with pytest.raises(InputError, match=reason):
        Schedule(replace(SHOP, **changes), periods, starts)


@pytest.mark.parametrize(("moment", "periods"), [(8, 2), (15, 2), (24, 2), (-1, 1), (0, 1)])
def test_a_maintenance_of_no_length_splits_anywhere_in_a_break(moment, periods):
    shifts = [(0, 8), (24, 32)]
    instance = Instance(JOB, shifts=shifts, maintenance=[(moment, moment)], jobs_may_pause=True)
    assert len(list(availability.periods_between(instance, 0, 99))) == periods


def test_far_dates_and_fine_units_cost_no_time():
    far, third = 10**30, Fraction(1, 3 * 10**9)
    job = Job("a", 8 - third, 0, release_date=24 * far)
    instance = Instance([job], shifts=[(0, 8, 24)], closed=[(24, 24 * 10**20)])
    number = availability.period_at(instance, 24 * far)
    assert number == far - 10**20 + 2
    assert Schedule(instance, {number: ["a"]}).exact_makespan == 24 * far + 8 - third


def test_a_job_that_pauses_past_the_limit_is_checked_but_its_pauses_are_not_listed():
    instance = Instance([Job("a", 8 * 10**12, 0)], shifts=[(0, 8, 24)], jobs_may_pause=True)
    schedule = Schedule(instance, [["a"]])
    assert schedule.makespan == 24 * 10**12 - 16
    with pytest.raises(InputError, match="the limit is 200,000"):
        _ = schedule.setups_and_pauses


def test_the_oracle_looks_as_far_as_a_job_may_wait():
    job = Job("a", 1, 3, 9, 0)
    instance = Instance([job], wait_step=5, shifts=[(1, 3, 6)], jobs_may_pause=True)
    assert shop_front(instance) == [(2, 9), (21, 0)]


def test_the_examples_of_the_manual_hold(capsys):
    page = (Path(__file__).parents[2] / "docs/rules.md").read_text()
    blocks = dict(re.findall(r"```(\w+)\n(.*?)```", page, re.DOTALL))
    exec(blocks["python"], {})
    assert capsys.readouterr().out == blocks["text"]
    assert shop_front(instance_from_dict(json.loads(blocks["json"])))


def test_maintenance_is_listed_with_that_of_the_period_length():
    instance = Instance(JOB, 5, 2, maintenance=[(3, 3), (8, 10, 100)])
    listed = availability.maintenance_between(instance, 0, 10**30)
    assert list(islice(listed, 4)) == [(3, 3), (5, 7), (8, 10), (12, 14)]


def test_a_float_stands_for_the_start_that_rounds_to_it():
    instance = Instance(JOB, wait_step=Fraction(1, 3))
    assert Schedule(instance, [["a"]], {"a": 2 / 3}).exact_starts == (Fraction(2, 3),)


def test_values_that_mean_nothing_are_no_rules():
    job = Job("a", 1, 1, release_date=-3, family="red")
    plain = Instance([job], 5, 1, closed=[], maintenance=None, setup_times={"red": {"red": 0}})
    assert added_rules(plain) == {}
    assert list(added_rules(Instance(JOB))) == ["endless_period"]


def test_instances_with_rules_can_be_hashed_copied_and_pickled():
    copy = pickle.loads(pickle.dumps(replace(SHOP)))
    assert len({copy, SHOP, replace(SHOP, setup_times={"white": {"red": 2}})}) == 2
    assert SHOP.maintenance == (Span(48, 48),)
    with pytest.raises(TypeError):
        SHOP.setup_times["white"]["red"] = 0


@pytest.mark.parametrize(
    ("rules", "cause"),
    [
        ({"shifts": [(8, 6)]}, r"shifts\[0\]: it ends at 6, before it starts at 8"),
        ({"shifts": []}, "no working time"),
        ({"shifts": [(-8, 0)]}, "no working time"),
        ({"shifts": [(0, 8, 24)], "closed": [(0, 9, 12)]}, "no working time"),
        ({"closed": [(0, 1, 0)]}, "'every' must be above 0"),
        ({"closed": (0, 1)}, "a span must be like"),
        ({"closed": {"from": 0, "to": 1}}, "must be a list of spans"),
        ({"closed": [{"from": 0, "until": 1}]}, "unknown key 'until'"),
        ({"closed": [(0, 1)] * 20_001}, "the limit is 20,000"),
        ({"closed": [(0, 1, 10**9), (0, 1, 10**9 + 1)]}, "200,000 times"),
        ({"wait_step": 0}, "wait_step must be above 0"),
        ({"jobs_may_pause": "no"}, "true or false"),
        ({"setup_times": {"a": {"b": -1}}}, r"\['a'\]\['b'\]: a set-up time must be 0 or more"),
        ({"setup_times": {"a": 1}}, "must give times by family"),
        ({"first_setup_times": {str(n): 1 for n in range(1001)}}, "the limit is 1,000"),
        ({"period_length": 5}, "together"),
    ],
)
def test_bad_rules_are_refused_with_the_cause(rules, cause):
    with pytest.raises(InputError, match=cause):
        Instance(JOB, **rules)


def test_a_family_missing_from_the_setup_times_gets_a_notice():
    assert instance_notices(SHOP) == ()
    (notice,) = instance_notices(replace(SHOP, jobs=[*SHOP.jobs, Job("c", 1, 1, family="Red")]))
    assert "do not name the family 'Red'" in notice


def test_rounding_only_takes_working_time_away_and_its_schedules_are_rescored():
    tried = carried = 0
    for seed in range(120):
        instance, step = random_shop(seed, 3), 2 + seed % 2
        try:
            copy = rounded(instance, step)
        except InputError as error:
            assert "no working time" in str(error)
            continue
        if instance.rules:
            units = [{t for p in unit_periods(i, 150) for t in p} for i in (instance, copy)]
            assert units[1] <= units[0]
        front = shop_front(instance)
        for _, _, schedule in oracle_schedules(copy):
            assert all(start % step == 0 for start in schedule.exact_starts)
            tried += 1
            if back := rescored(schedule, instance):
                assert any(m <= back.makespan and c <= back.cost for m, c in front)
                carried += 1
    assert carried > 0.9 * tried > 50


def test_rounding_opens_no_gap_between_shifts_that_touch():
    instance = Instance(JOB, shifts=[(0, 7.5, 24), (7.5, 15.5, 24), (22.5, 24, 24)])
    assert rounded(instance, 1).shifts == (Span(23, 39, 24),)


@pytest.mark.parametrize("kind", BOOK_KINDS)
def test_generated_order_books_are_dated_and_have_long_periods_or_setups_that_carry_over(kind):
    book = generate(100, rules=kind)
    assert book == generate(100, rules=kind) != generate(100, seed=2, rules=kind)
    assert book.calendar.start.weekday() == 0
    assert {"setup_times", "family"} <= set(book.rules)
    assert ("wait_step" in book.rules) == (kind == "line-wait")
    assert ("shifts" in book.rules) == (kind != "endless")
    assert {(job.due_date + 6 * 60) % (24 * 60) for job in book.jobs} == {17 * 60}
    assert (Ticks.of(book).typical_column > 12) == (kind != "shifts")
    assert ("setups_carry_over" in book.rules) == (kind == "shifts")


def test_a_large_press_has_three_colours_of_a_hundred_moulds():
    assert len({job.family for job in generate(3000, rules="press").jobs}) == 300


@pytest.mark.parametrize(
    "kind", [kind for kind in KINDS if kind not in (*BOOK_KINDS, *USUAL_MACHINES)]
)
def test_generated_shops_use_their_rules_and_have_a_schedule(kind):
    wanted = {
        "week": {"shifts", "closed"},
        "windows": {"release_date", "deadline"},
        "setups": {"setup_times", "family"},
        "pause": {"jobs_may_pause", "maintenance"},
        "wait": {"wait_step"},
        "carry": {"setups_carry_over", "initial_family"},
    }
    instance = generate(40, rules=kind)
    assert instance == generate(40, rules=kind) != generate(40, seed=2, rules=kind)
    combined = {"all": set(wanted) - {"carry"}, "carry": {"week", "setups", "carry"}}
    used = {name for name in wanted if wanted[name] <= set(instance.rules)}
    assert used == combined.get(kind, {"week", kind})
    assert all(shop_front(generate(3, "tight", seed, rules=kind), 1400) for seed in range(3))
