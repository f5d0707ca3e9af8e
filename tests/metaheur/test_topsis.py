import numpy as np
import pytest

from metaheur.topsis import topsis

MATRIX = [[410, 220, 31, 14, 2.5, 9], [395, 180, 27, 11, 2.9, 6.5], [450, 260, 40, 19, 2.2, 12]]
MAXIMISE = [False, True, True, True, False, False]


def test_worked_values():
    closeness = topsis(MATRIX, MAXIMISE).closeness
    assert closeness == pytest.approx([0.461290, 0.427087, 0.572913], abs=1e-6)


def test_all_the_weight_on_one_criterion_ranks_by_it_alone():
    closeness = topsis(MATRIX, MAXIMISE, [3, 0, 0, 0, 0, 0]).closeness
    assert closeness == pytest.approx([40 / 55, 1, 0])


def test_undefined_and_all_zero_criteria_change_nothing():
    wider = np.column_stack([MATRIX, [1, np.nan, 9], [0, 0, 0]])
    closeness = topsis(wider, [*MAXIMISE, True, True]).closeness
    assert closeness == pytest.approx(topsis(MATRIX, MAXIMISE).closeness)


def test_equal_alternatives_have_no_closeness():
    assert np.isnan(topsis([[1, 2], [1, 2]], [True, False]).closeness).all()


@pytest.mark.parametrize("weights", [[1], [0] * 6, [-1, 1, 1, 1, 1, 1], [np.nan] * 6])
def test_bad_weights_are_refused(weights):
    with pytest.raises(ValueError, match="weight"):
        topsis(MATRIX, MAXIMISE, weights)
