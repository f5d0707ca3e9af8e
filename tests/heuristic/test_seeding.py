from jitpm_milp import generate
from jitpm_milp.heuristic.seeding import search_plans
from jitpm_milp.problem.scaling.ticks import Ticks
from jitpm_milp.runtime.stopping import Stop

INSTANCE = generate(30)
TICKS = Ticks.of(INSTANCE)
END = TICKS.latest_end()


def figures(plans):
    return [(schedule.makespan, schedule.cost) for schedule in (p.on(INSTANCE) for p in plans)]


def test_going_on_from_plans_loses_none_of_their_points():
    first = search_plans(TICKS, Stop(), latest_end=END, evaluations=3000)
    later = figures(search_plans(TICKS, Stop(), latest_end=END, evaluations=50, start=first))
    assert all(any(m <= a and c <= b for m, c in later) for a, b in figures(first))


def test_plans_end_by_the_latest_end():
    found = figures(search_plans(TICKS, Stop(), latest_end=900, evaluations=500))
    assert 800 < found[-1][0] <= 900


def test_its_own_time_limit_leaves_the_callers_stop_alone():
    stop = Stop()
    assert search_plans(TICKS, stop, latest_end=END, seconds=0.05)
    assert not stop()


def test_the_callers_stop_ends_it_with_a_plan():
    for limit in (0, 0.05):
        assert search_plans(TICKS, Stop(limit), latest_end=END, seconds=3600)
