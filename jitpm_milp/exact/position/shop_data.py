"""The numbers of the shop rules, as the position model needs them."""

from typing import NamedTuple

from jitpm_milp.exact.position.data import ModelData
from jitpm_milp.exact.position.periods import links_of
from jitpm_milp.problem.data.assumptions import SEPARATE_MACHINES, assumes
from jitpm_milp.problem.data.instance import Instance
from jitpm_milp.problem.scaling.ticks import Ticks


class PeriodStretch(NamedTuple):
    """Unbroken working time: from load `first` to `last` of a period, after `paused` ticks off."""

    period: int
    first: int
    last: int
    paused: int


@assumes(SEPARATE_MACHINES)
class ShopData(ModelData):
    """The paper's parameters and those of the shop rules. A load is working time in a period.

    Attributes
    ----------
    family
        Each job's family as a number.
    entry
        The machine's state at the start of each period, unless a job has left another that carries
        over. A state is a family, or stands for a fresh start or for the set-up at time 0.
    linked
        For each period into which a set-up carries over, the period that leaves it.
    machines
        The ticks of each machine of a plant, by id.
    step
        The longest wait step in ticks, or 0.
    released
        The jobs that have a release date.
    stretches
        All stretches by their number from 1, if jobs can pause in any period; else empty.
    """

    def __init__(self, instance: Instance, ticks: Ticks, periods: int) -> None:
        super().__init__(instance, ticks, periods)
        self.family = dict(zip(self.p, ticks.families, strict=True))
        self.entry = {s: own.setup_row(at, 0, own.initial_row) for s, (own, at) in self.on.items()}
        self.linked = {s + 1: before + 1 for s, before in links_of(ticks, periods).items()}
        self._ids = [machine.id for machine in instance.machines]
        self.machines = dict(zip(self._ids, ticks.machines, strict=True))
        self.step = max(own.wait_step for own in ticks.by_machine)
        releases = ticks.by_machine[0].release_dates  # which are the same on every machine
        self.released = {i: r for i, r in zip(self.p, releases, strict=True) if r > 0}
        stretches = [each for s in self.on for each in self._stretches_of(s)]
        self.stretches = dict(enumerate(stretches, 1)) if len(stretches) > periods else {}
        self.stretches_in: dict[int, list[int]] = {s: [] for s in self.on}
        for k, stretch in self.stretches.items():
            self.stretches_in[stretch.period].append(k)

    def machine_of(self, s: int) -> str:
        """The id of the machine that has period s of a plant."""
        return self._ids[int(self.ticks.slots.table["machine"][s - 1])]

    def setup(self, a: int, b: int, s: int) -> int:
        """The set-up from state a to family b in period s; 0 if its machine has no such state."""
        setups = self.on[s][0].setups
        return setups[a][b] if a < len(setups) else 0

    def release_load(self, i: str, s: int) -> int:
        """The load of period s at which job i is released; 0 if that is before the period."""
        return self.ticks.timeline.load_at(s - 1, self.released.get(i, 0))

    def last_start(self, i: str, s: int) -> int:
        """The largest load from which job i ends within period s and by its deadline."""
        deadline = self.on[s][0].deadlines[self.index_of[i]]
        return self.ticks.timeline.load_at(s - 1, deadline) - self.p_in(i, s)

    def due_periods(self, i: str) -> list[int]:
        """On each machine, the last period in which job i can be early."""
        return [s for s, (own, at) in self.on.items() if at + 1 == self._early_periods(i, own)]

    def late_periods(self, i: str) -> list[int]:
        """The periods in which job i cannot be early."""
        return [s for s, (own, at) in self.on.items() if at >= self._early_periods(i, own)]

    def room_after_due(self, i: str) -> int:
        """How late job i can be in a due period."""
        return max([0, *(self.ticks.timeline.end(s - 1) - self.d[i] for s in self.due_periods(i))])

    def room_before_due(self, i: str) -> int:
        """How early job i can be in a due period."""
        rooms = (
            self.d[i] - own.timeline.start(count - 1) - own.lengths[self.index_of[i]]
            for own in self.ticks.by_machine
            if (count := self._early_periods(i, own))
        )
        return max(rooms, default=0)

    def _early_periods(self, i: str, machine: Ticks) -> int:
        return machine.timeline.periods_before(self.d[i] - machine.lengths[self.index_of[i]])

    def _stretches_of(self, s: int) -> list[PeriodStretch]:
        stretches = []
        load = 0
        for start, end in self.ticks.timeline.stretches(s - 1):
            paused = start - self.period_start(s) - load
            stretches.append(PeriodStretch(s, load, load := load + end - start, paused))
        return stretches
