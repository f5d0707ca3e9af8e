import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from metaheur.indicators import Indicators, corner_of, hypervolume, hypervolume_ratio, indicators

REFERENCE = [(0, 10), (4, 4), (10, 0)]
POINTS = st.lists(st.tuples(st.integers(0, 9), st.integers(-5, 9)), min_size=1, max_size=6)


def test_the_corner_is_a_tenth_of_each_range_past_the_worst():
    assert corner_of([(10, 300), (30, 100)]) == (32, 320)


def test_a_range_of_zero_counts_as_the_value_or_one():
    assert corner_of([(50, 0)]) == (55, 0.1)
    assert corner_of([(0.5, -20)]) == (0.6, -18)


def test_worked_values():
    # From (11, 11) the reference covers 4 + 42 + 11, and the front 7 + 30.
    found = indicators([(0, 10), (7, 8), (7, 8), (8, 2)], REFERENCE)
    assert found.hypervolume_ratio == pytest.approx((7 + 3 + 27) / 57)
    assert (found.found, found.share_found, found.epsilon) == (1, 1 / 3, 4)
    assert found.igd_plus == pytest.approx((0 + 4 + 2) / 3)


def test_the_reference_itself_is_perfect_even_at_the_limit_of_floats():
    large = [(1, 2**53 - 1), (2, 2**53 - 2)]
    assert indicators(large, large) == Indicators(1, 2, 2, 0, 0)


def test_an_empty_front_or_reference_gives_no_distances():
    assert indicators([], REFERENCE) == Indicators(0, 0, 3, None, None)
    assert indicators(REFERENCE, []) == Indicators(None, 0, 0, None, None)


def test_points_past_the_corner_cover_nothing():
    assert hypervolume_ratio([(12, 0), (0, 12)], REFERENCE) == 0


@settings(max_examples=60, derandomize=True, deadline=None)
@given(POINTS)
def test_hypervolume_counts_the_dominated_cells(points):
    cells = [(x, y) for x in range(8) for y in range(-5, 8)]
    covered = sum(any(a <= x and b <= y for a, b in points) for x, y in cells)
    assert hypervolume(points, (8, 8)) == covered


@settings(max_examples=60, derandomize=True, deadline=None)
@given(POINTS)
def test_distances_equal_their_definitions(points):
    gaps = [[(a - x, b - y) for a, b in points] for x, y in REFERENCE]
    igd = [min(math.hypot(max(u, 0), max(v, 0)) for u, v in row) for row in gaps]
    found = indicators(points, REFERENCE)
    assert found.igd_plus == pytest.approx(sum(igd) / 3)
    assert found.epsilon == max(min(map(max, row)) for row in gaps)
