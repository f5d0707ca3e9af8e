"""The model's numbers: exact in ticks, and handed to Pyomo in the user's units."""

from itertools import accumulate

from jitpm_milp.exact.position.periods import longest_period, places_of
from jitpm_milp.problem.data.assumptions import EQUAL_PERIODS, assumes, require
from jitpm_milp.problem.data.instance import Instance
from jitpm_milp.problem.scaling.ticks import Ticks


@assumes(EQUAL_PERIODS)
class ModelData:
    """The paper's parameters. Positions j and periods s count from 1, and a job i is its id.

    Attributes
    ----------
    t, k
        The length of the longest period in ticks, and the most jobs that can share one.
    p, d
        Each job's processing time and due date, in ticks. In a plant, p is its least time.
    on
        For each period, the ticks of its machine and its number there, from 0.
    least_loads
        The least work, in ticks, of any 0, 1, 2, ... jobs.
    """

    def __init__(self, instance: Instance, ticks: Ticks, periods: int) -> None:
        self.ticks = ticks
        require(self, ticks.rules, "the position model")
        ids = [job.id for job in instance.jobs]
        self.index_of = instance.index_of
        self.periods = periods
        places = enumerate(places_of(ticks, periods), 1)
        self.on = {s: (ticks.by_machine[machine], period) for s, (machine, period) in places}
        self.k = ticks.capacity
        self.t = longest_period(ticks, periods)
        self.p = dict(zip(ids, ticks.lengths, strict=True))
        self.d = dict(zip(ids, ticks.due_dates, strict=True))
        weights = zip(ids, ticks.earliness_weights, ticks.tardiness_weights, strict=True)
        self.rewarded = [i for i, alpha, beta in weights if alpha + beta < 0]
        """Jobs that would gain from being called both early and late."""
        self.least_loads = ticks.least_loads
        self._longest = [0, *accumulate(sorted(ticks.lengths, reverse=True))]
        self._tick = ticks.time_unit.as_integer_ratio()

    def time(self, ticks: int) -> float:
        """A number of ticks in the instance's unit of time.

        Callers add before they convert, so that 0.1 + 0.2 - 0.3 leaves no stray coefficient.
        """
        return ticks * self._tick[0] / self._tick[1]

    def p_in(self, i: str, s: int) -> int:
        """The time of job i in period s. It exceeds the period if i cannot use its machine."""
        return self.on[s][0].lengths[self.index_of[i]]

    def period_start(self, s: int) -> int:
        """When period s starts."""
        return self.ticks.timeline.start(s - 1)

    def length(self, s: int) -> int:
        """The working time in period s."""
        return self.ticks.timeline.length(s - 1)

    def most_load(self, j: int) -> int:
        """The most work of any j jobs that share a period."""
        return min(self.t, self._longest[j])

    def least_before(self, i: str, j: int) -> int:
        """The least work that can come before job i in position j."""
        return max(self.least_loads[j - 1], self.least_loads[j] - self.p[i])

    def most_before(self, i: str, j: int) -> int:
        """The most work that can come before job i in position j."""
        return min(self._longest[j - 1], self.most_load(j) - self.p[i])

    def due_period(self, i: str) -> int:
        """The last period in which job i can be early; 0 if there is none."""
        return self.ticks.timeline.periods_before(self.d[i] - self.p[i])

    def room_after_due(self, i: str) -> int:
        """How late job i can be in its due period."""
        s = self.due_period(i)
        return max(0, self.ticks.timeline.end(s - 1) - self.d[i]) if 1 <= s <= self.periods else 0
