import random

import numpy as np
import pytest

from jitpm_milp import Instance, Job
from metaheur.anneal.construction import delayed_next_fit, least_makespan_bound
from metaheur.anneal.loop import run
from metaheur.anneal.parameters import SearchParameters
from metaheur.budget import Budget
from tests.oracle import enumerated_front, tiny_instance
from tests.shops import figures, shop, shop_for


def searched(shop, evaluations):
    *_, last = run(
        shop, budget := Budget(evaluations), np.random.default_rng(1), SearchParameters()
    )
    return last.front(), budget


def awkward_instance(seed):
    """Up to 90 jobs: sparse or crowded periods, far or past due dates, weights of any sign."""
    rng = random.Random(seed)
    count, length = rng.choice([7, 20, 90]), rng.choice([10, 30, 200])
    reach, least = rng.choice([1, 10, 10, 500]) * count, rng.choice([-5, 0, 1])
    rows = [
        (rng.randint(1, 10), rng.randint(-10, reach), rng.randint(least, 5), rng.randint(0, 5))
        for _ in range(count)
    ]
    jobs = [Job(f"J{number}", *row) for number, row in enumerate(rows)]
    return Instance(jobs, length, rng.choice([0, 3, 100]), rng.choice([None, 1, 2, 4]))


@pytest.mark.parametrize("seed", range(50))
def test_the_figures_that_the_kernels_keep_are_those_of_their_schedules(seed):
    awkward = shop_for(awkward_instance(seed))
    if seed % 2:
        awkward = awkward._replace(
            latest_end=(awkward.latest_end + least_makespan_bound(awkward)) // 2
        )
    front, _ = searched(awkward, 1500)
    assert len(front.points)
    for point, schedule in list(zip(*front, strict=True))[:: 1 + len(front.points) // 40]:
        assert figures(awkward, schedule) == tuple(point)


@pytest.mark.parametrize("seed", range(40))
def test_no_schedule_ends_before_the_bound(seed):
    instance = tiny_instance(seed)
    tiny = shop_for(instance)
    tick = instance.jobs[0].processing_time / int(tiny.jobs["length"][0])
    least = enumerated_front(instance, periods=len(instance.jobs))[0][0]
    assert least_makespan_bound(tiny) <= round(least / tick)


@pytest.mark.parametrize(
    ("lengths", "capacity", "bound"),
    [([4, 4, 4], 2, 12 + 4), ([5, 5, 5, 3], 4, 12 + 8), ([1, 2, 3], 1, 25), ([6, 7, 8], 3, 30)],
)
def test_the_bound_counts_work_jobs_and_long_jobs(lengths, capacity, bound):
    assert least_makespan_bound(shop([(p, 0, 0, 0) for p in lengths], 10, 2, capacity)) == bound


def test_delayed_next_fit_waits_for_a_share_of_each_due_date():
    waiting = shop([(2, 5, 1, 1), (2, 45, 1, 1), (2, 90, 0, 1)], 10)
    found = [
        delayed_next_fit(waiting, [0, 1, 2], share)["period"].tolist() for share in (0, 0.5, 1)
    ]
    assert found == [[0, 0, 0], [0, 2, 2], [0, 4, 4]]


def test_a_perfect_packing_is_found_and_ends_the_search():
    rng = random.Random(1)
    cuts = [sorted(rng.sample(range(1, 100), 3)) for _ in range(12)]
    lengths = [length for a, b, c in cuts for length in (a, b - a, c - b, 100 - c)]
    rng.shuffle(lengths)
    front, budget = searched(shop([(p, 0, 0, 0) for p in lengths], 100, 5, latest_end=3000), 10**6)
    assert front.points.tolist() == [[12 * 100 + 11 * 5, 0]]
    assert budget.done < 10**6
