"""The solvers' calendar and horizon, against the oracle's, which goes unit by unit."""

import pytest

from jitpm_milp import InputError, Instance, Job
from jitpm_milp.problem.calendar.timeline import FOREVER
from jitpm_milp.problem.scaling.ticks import Plan, Ticks
from metaheur import timeline as compiled
from tests.shop_oracle import random_shop, shop_front, shop_horizon, shop_schedules, unit_periods

WEEK = [(0, 16, 168), (24, 40, 168), (48, 56, 168)]


def whole_shops(count, most_jobs=4):
    shops = (random_shop(seed, most_jobs) for seed in range(count))
    return [(shop, ticks) for shop in shops if (ticks := Ticks.of(shop)).time_unit == 1]


def test_periods_and_both_clocks_match_the_oracle():
    for shop, ticks in whole_shops(300):
        timeline, periods = ticks.timeline, unit_periods(shop, ticks.horizon)
        assert len(periods) == ticks.periods, shop.name
        arrays = compiled.TimelineArrays(*timeline.arrays(ticks.periods))
        for period, units in enumerate(periods[:4]):
            assert timeline.length(period) == arrays.lengths[period] == len(units)
            for load, unit in enumerate(units):
                assert (
                    timeline.start_at(period, load)
                    == compiled.start_at(arrays, period, load)
                    == unit
                )
                assert timeline.time_at(period, load + 1) == unit + 1
                for offset in range(3):
                    later = (at for at in range(load, len(units)) if units[at] % 3 == offset)
                    found = compiled.next_step(arrays, period, load, 3, offset)
                    assert found == next(later, len(units))
            for time in range(units[0] - 2, units[-1] + 3):
                done = sum(unit < time for unit in units)
                assert (
                    timeline.load_at(period, time) == compiled.load_at(arrays, period, time) == done
                )


def test_the_horizon_holds_the_whole_front_and_plans_are_timed_as_the_oracle_does():
    for shop, ticks in whole_shops(400):
        for makespan, cost, rows in shop_schedules(shop, 2 * shop_horizon(shop)):
            assert makespan <= ticks.horizon and ticks.next_end(makespan) == makespan, shop.name
            order, numbers, starts, ends = zip(*rows, strict=True)
            plan = Plan(order, tuple(n - 1 for n in numbers), starts if shop.wait_step else ())
            assert tuple(placed.end for placed in ticks.timing(plan)) == ends
            assert plan.on(shop).cost == cost and Plan.of(plan.on(shop)) == plan


@pytest.mark.parametrize("may_pause", [False, True])
def test_a_far_deadline_closure_or_free_due_date_adds_no_period(may_pause):
    def horizon(far):
        jobs = [Job("a", 5, 30, deadline=far), Job("b", 7, far, 0, 2)]
        stops = {"closed": [(far, far + 9)], "maintenance": [(far + 50, far + 50)]}
        return Ticks.of(Instance(jobs, shifts=WEEK, jobs_may_pause=may_pause, **stops)).horizon

    assert horizon(1_000) == horizon(10**15) < 400


def test_shifts_that_end_leave_no_later_moment():
    ticks = Ticks.of(
        Instance([Job("a", 3, 1), Job("b", 4, 9)], None, None, 1, shifts=[(2, 6), (8, 10)])
    )
    assert [ticks.next_end(time) for time in (0, 6, 7)] == [5, 6, FOREVER]


def test_too_many_periods_are_refused_unless_the_makespan_is_limited():
    ticks = Ticks.of(Instance([Job("a", 1, 10**9)], shifts=[(0, 2, 3)]))
    assert ticks.latest_end(50) == 50
    with pytest.raises(InputError, match="the limit is 200,000"):
        ticks.latest_end()


@pytest.mark.parametrize(
    ("job", "machine", "front"),
    [
        (Job("a", 1, 50, 1, 0), {"closed": [(100, 101)]}, [(1, 49), (102, 0)]),
        (Job("a", 1, 9, 5, 1, deadline=99), {"maintenance": [(10, 11, 11)]}, [(1, 40), (12, 3)]),
        (Job("a", 1, 7, 9, 1), {"wait_step": 5}, [(1, 54), (6, 9), (11, 4)]),
        (
            Job("a", 1, 3, 9, 0),
            {"wait_step": 5, "shifts": [(1, 3, 6)], "jobs_may_pause": True},
            [(2, 9), (21, 0)],
        ),
    ],
)
def test_the_horizon_reaches_a_later_period_or_step_that_spares_earliness(job, machine, front):
    shop = Instance([job], **machine)
    assert shop_front(shop) == front and Ticks.of(shop).horizon >= front[-1][0]
