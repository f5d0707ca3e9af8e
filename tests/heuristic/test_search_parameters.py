"""Which methods of the default search an instance gets, and that no other is compiled or run."""

import sys
from dataclasses import replace

import pytest

from jitpm_milp import Instance, Job, generate
from jitpm_milp.heuristic.seeding import search_plans, warm_up
from jitpm_milp.problem.scaling.ticks import Ticks
from jitpm_milp.runtime.stopping import Stop
from jitpm_milp.strategy import search_parameters
from metaheur.anneal.parameters import SearchParameters

OPTIONAL = {"dynasearch", "anneal_sequence", "iterate_descent", "anneal_next_fit"}


def with_own_setups(count):
    names = [f"J{number}" for number in range(count)]
    jobs = [Job(name, 5, 3 * number, 0, 1, family=name) for number, name in enumerate(names)]
    setups = {a: {b: 1 + i * j % 7 for j, b in enumerate(names)} for i, a in enumerate(names)}
    return Instance(jobs, setup_times=setups)


def kernels_called(call):
    called = set()

    def recorded(kernel):
        return lambda *arguments: called.add(kernel.__name__) or kernel(*arguments)

    with pytest.MonkeyPatch.context() as patch:
        for module in [m for name, m in sys.modules.items() if name.startswith("metaheur")]:
            for name, value in list(vars(module).items()):
                if hasattr(value, "py_func"):
                    patch.setattr(module, name, recorded(value))
        call()
    return called


@pytest.mark.parametrize(
    ("instance", "needed"),
    [
        (generate(30, "tight"), set()),
        (generate(30, rules="all"), set()),
        (Instance([Job(f"J{n}", 1 + n % 3, n) for n in range(40)], 45, 5), {"dynasearch"}),
        (generate(60, rules="line"), {"anneal_sequence"}),
        (generate(60, rules="shifts"), set()),
        (replace(generate(60, rules="press"), jobs_may_pause=False), {"anneal_next_fit"}),
        (with_own_setups(12), {"anneal_sequence", "iterate_descent"}),
    ],
)
def test_warming_up_loads_just_the_kernels_that_the_search_then_calls(instance, needed):
    ticks = Ticks.of(instance)
    loaded = kernels_called(lambda: warm_up(ticks, ticks.horizon))
    used = kernels_called(
        lambda: search_plans(ticks, Stop(), latest_end=ticks.horizon, evaluations=3000)
    )
    assert used <= loaded
    assert used & OPTIONAL == loaded & OPTIONAL == needed


def test_a_search_keeps_to_the_parameters_that_it_is_given():
    ticks = Ticks.of(generate(60, rules="line"))
    given = SearchParameters(evaluations=2000, most_points=3, sequence_share=0, next_fit_share=0)
    plans = []
    called = kernels_called(
        lambda: plans.extend(
            search_plans(ticks, Stop(), latest_end=ticks.horizon, parameters=given)
        )
    )
    assert 0 < len(plans) <= 3
    assert not called & OPTIONAL


@pytest.mark.parametrize(
    ("length", "capacity", "release", "expected"),
    [(20, None, 0, 10), (20, 5, 0, 5), (20, None, 190, 2), (40, None, 0, 20)],
)
def test_jobs_per_period_counts_work_places_and_the_last_release(
    length, capacity, release, expected
):
    jobs = [Job(f"J{number}", 2, 1, release_date=release * (not number)) for number in range(20)]
    ticks = Ticks.of(Instance(jobs, length, 0, capacity))
    assert search_parameters(ticks).jobs_per_period == expected


def test_descent_is_left_out_where_it_would_take_too_long():
    small = with_own_setups(20)
    early = [replace(job, earliness_weight=1) for job in small.jobs]
    instances = small, with_own_setups(120), replace(small, jobs=early, wait_step=1)
    assert [search_parameters(Ticks.of(i)).descends for i in instances] == [True, False, False]
