import numpy as np
import pytest

from metaheur.archive import insert_point, new_archive
from metaheur.shop import SCHEDULED
from tests.shops import front_of_pairs


def filled(pairs, most_points):
    """Each schedule is its own point, so that a wrong slot shows."""
    archive = new_archive(np.zeros((most_points + 1, 1), SCHEDULED))
    for makespan, cost in pairs:
        if (slot := insert_point(archive, makespan, cost)) >= 0:
            archive.schedules[slot]["job"], archive.schedules[slot]["period"] = makespan, cost
    rows = archive.points[: archive.size[0]]
    points = list(map(tuple, rows[:, :2].tolist()))
    assert archive.schedules[rows[:, 2], 0][["job", "period"]].tolist() == points
    return points


@pytest.mark.parametrize("seed", range(10))
def test_the_archive_keeps_just_the_non_dominated_points(seed):
    draws = np.random.default_rng(seed).integers(30, size=(200, 2)).tolist()
    pairs = [(makespan, noise // 3 - makespan) for makespan, noise in draws]
    assert filled(pairs, 50) == front_of_pairs(pairs)


@pytest.mark.parametrize("last", range(4))
def test_a_full_archive_gives_up_the_inner_point_of_least_hypervolume(last):
    pairs = [(1, 100), (2, 99), (10, 10), (50, 9)]
    assert filled(sorted(pairs, key=lambda p: p == pairs[last]), 3) == [(1, 100), (10, 10), (50, 9)]
