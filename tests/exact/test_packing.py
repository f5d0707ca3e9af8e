from jitpm_milp import Instance, Job
from jitpm_milp.exact.makespan.bisection import MakespanBisection
from jitpm_milp.exact.makespan.first_bounds import counting_bound
from jitpm_milp.problem.scaling.ticks import Ticks
from jitpm_milp.runtime.stopping import Stop


def ticks_of(lengths, period, limit=None):
    return Ticks.of(Instance([Job(f"J{i}", p, 1) for i, p in enumerate(lengths)], period, 2, limit))


def test_the_last_period_takes_what_the_others_cannot():
    assert counting_bound(ticks_of([4, 4, 4, 3], 9)) == 11 + 3 + 4
    assert counting_bound(ticks_of([1, 2, 3, 3, 3], 99, limit=3)) == 101 + 1 + 2
    assert counting_bound(ticks_of([1, 1, 4, 4, 5], 9)) == 11 + 6
    assert counting_bound(ticks_of([5, 5, 5], 9)) == 22 + 5
    assert counting_bound(ticks_of([3, 3, 6, 6], 11)) == 13 + 9


def test_a_load_that_no_set_of_jobs_has_is_given_up_on_rather_than_tried_for_ever():
    ticks = ticks_of([1, *(300 * (7 + job % 23) for job in range(60))], 86_040)
    least = counting_bound(ticks)
    plans, (bound,), _ = MakespanBisection(ticks, least, least + 1, Stop()).narrow(0.05)
    assert (plans, bound.makespan) == ((), least - 1)
