"""`solve(gap=...)` ends just when every schedule is matched within the tolerance."""

from fractions import Fraction

import pytest

from jitpm_milp import InputError, Instance, Job, generate, solve, verify
from jitpm_milp.exact.staircase import Staircase, tolerated
from jitpm_milp.exact.sweep import targets
from jitpm_milp.exact.sweep.front_bounds import FrontBounds
from jitpm_milp.exact.sweep.ranges import MakespanRange, OpenRanges
from jitpm_milp.files.instances import write_instance
from jitpm_milp.problem.scaling.ticks import Ticks
from tests.command import jitpm
from tests.exact.shop_properties import true_front
from tests.oracle import pairs, stored_case
from tests.shop_oracle import random_plant, random_shop


def assert_within(result, front, gap):
    for makespan, cost in front:
        best = min(c for m, c in pairs(result) if m <= makespan)
        assert best - cost <= gap * min(abs(best), abs(cost))
        assert best - cost <= (result.front_gap + 1e-12) * max(abs(best), abs(cost))
        assert any(step.makespan <= makespan and step.cost <= cost for step in result.bounds)
    assert all((p.makespan, p.cost) in front for p in result.points if p.proven)
    assert result.status == "partial" or pairs(result) == front
    assert not front or result.front_gap <= gap


def tiny_fronts_are_matched(seeds):
    for seed in seeds:  # with negative and zero costs too
        shop = (random_shop, random_plant)[seed % 2](seed, 4)
        gap = Fraction((5, 20, 50)[seed % 3], 100)
        assert_within(solve(shop, gap=gap, workers=1), true_front(shop), gap)


@pytest.mark.parametrize(
    ("cost", "bound"), [(101, 100), (100, 100), (0, 0), (-100, -101), (-99, -99)]
)
def test_one_percent_is_of_the_smaller_size(cost, bound):
    assert tolerated(cost, Fraction(1, 100)) == bound


def test_every_schedule_of_a_tiny_shop_is_matched():
    tiny_fronts_are_matched(range(60))


def test_a_tolerance_that_is_one_too_wide_is_caught(monkeypatch):
    monkeypatch.setattr(targets, "tolerated", lambda cost, gap: tolerated(cost, gap) - 1)
    with pytest.raises(AssertionError):
        tiny_fronts_are_matched(range(60))


def test_a_tolerance_needs_fewer_points_and_its_claims_are_verified():
    instance, front = stored_case("reference/n010-loose-1")
    result = solve(instance, gap="10%", workers=1)
    assert_within(result, front, Fraction(1, 10))
    assert result.status == "partial" and result.method["gap"] == 0.1
    assert verify(result).faults == ()
    (cheapest,) = solve(instance, gap=0.1, points=1).points
    assert cheapest.lower_bound <= front[-1][1] and cheapest.gap <= 0.1


def test_the_command_says_what_was_reached(tmp_path):
    write_instance(generate(10, "loose", 1), path := tmp_path / "jobs.json")
    assert "which match every schedule within" in jitpm("solve", path, "--gap", "10 %").stdout


@pytest.mark.parametrize("gap", [1, -0.1, "100%", "5", "some", "nan%", True])
def test_a_wrong_gap_is_refused(gap):
    with pytest.raises(InputError, match="as in 1% or"):
        solve(generate(3), gap=gap)


@pytest.mark.parametrize(("by_stages", "since"), [(False, 2), (True, 1)])
def test_by_stages_a_wide_gap_goes_before_a_large_area(by_stages, since):
    """The first point is 10% from its bound for one tick, and the second 2% for a thousand."""
    instance = Instance([Job("a", 1, 1000)], wait_step=1)
    front = FrontBounds(instance, Ticks.of(instance), 1000)
    front.upper = Staircase.under([(1, 1000), (2, 500), (1000, 0)])
    front.lower = Staircase.under([(1, 900), (2, 490), (1000, 0)])
    front.plans = lambda _: ()
    ranges = OpenRanges(front, halving=True)
    ranges._waiting = [MakespanRange(1, 1), MakespanRange(2, 1000)]
    ranges.top_priority(front.upper)
    assert ranges.take(front.upper, Fraction(0), by_stages).since == since
