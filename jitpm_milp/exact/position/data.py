"""The model's numbers: exact in ticks, and handed to Pyomo in the user's units."""

from itertools import accumulate

from jitpm_milp.problem.instance import Instance
from jitpm_milp.problem.ticks import Ticks


class Data:
    """The paper's parameters by job id. Positions and periods count from 1."""

    def __init__(self, instance: Instance) -> None:
        ticks = Ticks.of(instance)
        ids = [job.id for job in instance.jobs]
        self.t, self.cycle, self.k = ticks.period_length, ticks.cycle, ticks.capacity
        self.p = dict(zip(ids, ticks.lengths, strict=True))
        self.d = dict(zip(ids, ticks.due_dates, strict=True))
        self.alpha = {job.id: float(job.earliness_weight) for job in instance.jobs}
        self.beta = {job.id: float(job.tardiness_weight) for job in instance.jobs}
        weights = zip(ids, ticks.earliness_weights, ticks.tardiness_weights, strict=True)
        self.rewarded = {i for i, alpha, beta in weights if alpha + beta < 0}
        """Jobs that would gain from being called both early and late."""
        self._shortest = [0, *accumulate(sorted(ticks.lengths))]
        self._longest = [0, *accumulate(sorted(ticks.lengths, reverse=True))]
        self._tick = ticks.time_unit.as_integer_ratio()

    def time(self, ticks: int) -> float:
        """Sums are taken before this, so that 0.1 + 0.2 - 0.3 leaves no stray coefficient."""
        return ticks * self._tick[0] / self._tick[1]

    def opening(self, s: int) -> int:
        """When period s starts."""
        return (s - 1) * self.cycle

    def least_load(self, j: int) -> int:
        """Of any j jobs."""
        return self._shortest[j]

    def most_load(self, j: int) -> int:
        """Of any j jobs that share a period."""
        return min(self.t, self._longest[j])

    def least_before(self, i: str, j: int) -> int:
        """The least work that can come before job i in position j."""
        return max(self._shortest[j - 1], self._shortest[j] - self.p[i])

    def most_before(self, i: str, j: int) -> int:
        """The most work that can come before job i in position j."""
        return min(self._longest[j - 1], self.most_load(j) - self.p[i])

    def due_period(self, i: str) -> int:
        """The last period in which job i can be early; 0 or less if there is none."""
        return (self.d[i] - self.p[i] - 1) // self.cycle + 1

    def room_after_due(self, i: str) -> int:
        """How late job i can be in its due period."""
        return max(0, self.opening(self.due_period(i)) + self.t - self.d[i])
