"""The numbers of the shop rules, as the position model needs them."""

from typing import NamedTuple

from jitpm_milp.exact.position.data import ModelData
from jitpm_milp.problem.data.assumptions import LINKED_BY_FAMILY, assumes
from jitpm_milp.problem.data.instance import Instance
from jitpm_milp.problem.scaling.ticks import Ticks


class PeriodStretch(NamedTuple):
    """Unbroken working time: from load `first` to `last` of a period, after `paused` ticks off."""

    period: int
    first: int
    last: int
    paused: int


def is_linked(ticks: Ticks, period: int) -> bool:
    """Whether `period` (from 0) begins with the set-up that the one before it leaves."""
    return bool(ticks.resets) and ticks.resets[period] < period


@assumes(LINKED_BY_FAMILY)
class ShopData(ModelData):
    """The paper's parameters and those of the shop rules. A load is working time in a period.

    Attributes
    ----------
    family, setup
        Each job's family as a number, and the set-up ticks as `setup[before][after]`. The first
        index is a family, or stands for a fresh start or for the machine's state at time 0.
    entry
        That index at the start of each period, unless a job has left another that carries over.
    linked
        The periods into which a set-up carries over from the one before.
    step, offset
        The wait step and its offset in ticks, or 0.
    released
        The release date, in ticks, of each job that has one.
    stretches
        All stretches by their number from 1, if jobs can pause in any period; else empty.
    """

    def __init__(self, instance: Instance, periods: int) -> None:
        super().__init__(instance, periods)
        ticks = self.ticks
        self._timeline = ticks.timeline
        self.family = dict(zip(self.p, ticks.families, strict=True))
        self.setup = ticks.setups
        numbers = range(1, periods + 1)
        self.entry = {s: ticks.setup_row(s - 1, 0, ticks.initial_row) for s in numbers}
        self.linked = [s for s in numbers if is_linked(ticks, s - 1)]
        self.step = ticks.wait_step
        self.offset = ticks.wait_offset
        self.released = {i: r for i, r in zip(self.p, ticks.release_dates, strict=True) if r > 0}
        self._deadline = dict(zip(self.p, ticks.deadlines, strict=True))
        stretches = [each for s in range(1, periods + 1) for each in self._stretches_of(s)]
        self.stretches = dict(enumerate(stretches, 1)) if len(stretches) > periods else {}
        self.stretches_in: dict[int, list[int]] = {s: [] for s in range(1, periods + 1)}
        for k, stretch in self.stretches.items():
            self.stretches_in[stretch.period].append(k)

    def release_load(self, i: str, s: int) -> int:
        """The load of period s at which job i is released; 0 if that is before the period."""
        return self._timeline.load_at(s - 1, self.released.get(i, 0))

    def last_start(self, i: str, s: int) -> int:
        """The largest load from which job i ends within period s and by its deadline."""
        return self._timeline.load_at(s - 1, self._deadline[i]) - self.p[i]

    def _stretches_of(self, s: int) -> list[PeriodStretch]:
        stretches = []
        load = 0
        for start, end in self._timeline.stretches(s - 1):
            paused = start - self.period_start(s) - load
            stretches.append(PeriodStretch(s, load, load := load + end - start, paused))
        return stretches
