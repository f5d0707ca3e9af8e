import itertools
import statistics

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from metaheur.metrics import Metrics, metrics

FRONT = [(5, 20), (8, 16), (16, 15), (21, 12)]


def test_worked_values():
    expected = (21.155639, 17.888544, 2.630317, 4, 1.204167, 0.577350, 1.182636)
    assert metrics(FRONT) == pytest.approx(expected, abs=1e-6)


def test_repeated_and_dominated_points_do_not_count():
    assert metrics([(21, 12), (9, 16), (8, 17), *FRONT]) == metrics(FRONT)


def test_one_point_leaves_the_metrics_of_spread_undefined():
    assert metrics([(3, 4)]) == Metrics(5, None, None, 1, pytest.approx(1 / 3), None, None)


def test_no_points_leave_all_but_the_count_undefined():
    assert metrics([]) == Metrics(None, None, None, 0, None, None, None)


@pytest.mark.parametrize("cost", [0, -2])
def test_a_cost_of_zero_or_less_leaves_ras_alone_undefined(cost):
    values = metrics([(2, 7), (9, cost)])._asdict()
    assert [name for name, value in values.items() if value is None] == ["ras"]


@settings(max_examples=40, derandomize=True, deadline=None)
@given(st.lists(st.tuples(st.integers(1, 30), st.integers(1, 30)), min_size=2, max_size=8))
def test_spacing_equals_its_definition_over_all_pairs(steps):
    front = list(itertools.accumulate(steps, lambda a, b: (a[0] + b[0], a[1] - b[1])))
    nearest = [min(abs(a - x) + abs(b - y) for x, y in front if x != a) for a, b in front]
    assert metrics(front).spacing == pytest.approx(statistics.stdev(nearest))
