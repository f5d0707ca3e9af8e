import itertools
from collections import Counter

import numpy as np
import pytest

from metaheur.taguchi import analyse, fill_undefined, orthogonal_array, signal_to_noise


@pytest.mark.parametrize(("factors", "rows"), [(2, 9), (4, 9), (5, 27), (7, 27), (13, 27)])
def test_every_pair_of_columns_holds_every_pair_of_levels_equally_often(factors, rows):
    array = orthogonal_array(factors)
    assert array.shape == (rows, factors)
    expected = dict.fromkeys(itertools.product(range(3), repeat=2), rows // 9)
    for left, right in itertools.combinations(array.T.tolist(), 2):
        assert Counter(zip(left, right, strict=True)) == expected


def test_l9_is_the_usual_table():
    rows = " ".join("".join(map(str, row)) for row in orthogonal_array(4) + 1)
    assert rows == "1111 1222 1333 2123 2231 2312 3132 3213 3321"


@pytest.mark.parametrize("factors", [0, 14])
def test_no_array_holds_too_few_or_too_many_factors(factors):
    with pytest.raises(ValueError, match="from 1 to 13"):
        orthogonal_array(factors)


def test_worked_signal_to_noise_ratio():
    assert signal_to_noise([0.37, 0.36, 0.38]) == pytest.approx(8.633851, abs=1e-6)


def test_additive_effects_are_recovered_and_their_best_predicted():
    effects = np.array([[0, 1, 5], [2, 0, 1], [0, 3, 0], [1, 1, 2]])
    array = orthogonal_array(4)
    found = analyse(array, effects[range(4), array].sum(axis=1))
    assert found.best.tolist() == [2, 0, 1, 2]
    assert found.predicted == pytest.approx(5 + 2 + 3 + 2)
    assert np.diff(found.means) == pytest.approx(np.diff(effects))


def test_an_undefined_response_becomes_the_worst_seen():
    assert fill_undefined([[1, np.nan], [4, 2]]).tolist() == [[1, 4], [4, 2]]
    with pytest.raises(ValueError, match="no response"):
        fill_undefined([np.nan])
