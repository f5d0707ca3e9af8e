"""Twin slots: those of identical machines, which can trade their columns at no cost.

Three steps use them. Pricing solves only the first of some twins. Closing takes their columns in
one order only, and a branch that puts a job into one of them puts it into the first.

A trade keeps a schedule's cost and makespan, and keeps it in its node while the twins allow the
same jobs. Twins are neighbours in the table, so identical jobs can then be put back in order of
rank within those slots. Cuts and pools need not treat twins alike: they keep every schedule of the
node that beats the incumbents, and so the traded one too.
"""

import numpy as np
from numpy.typing import NDArray

from jitpm_milp.problem.data.assumptions import SEPARATE_MACHINES, applies, assumes
from jitpm_milp.problem.scaling.ticks import Ticks

Mask = NDArray[np.bool_]


def alike_machines(ticks: Ticks) -> list[int]:
    """For each machine, the first with the same times, dates, set-ups and steps for the jobs."""
    first: dict[object, int] = {}
    rules = (
        (*m.job_fields.values(), m.setups, m.wait_step, m.wait_offset) for m in ticks.by_machine
    )
    return [first.setdefault(own, number) for number, own in enumerate(rules)]


@assumes(SEPARATE_MACHINES)
def identical_slots(ticks: Ticks) -> Mask:
    """Pruning rule: [slot] is True if it has the same columns as the slot before it in the table.

    No set-up may carry over on their machines, as a trade would then change other slots.
    """
    table = ticks.slots.table
    alike = alike_machines(ticks)

    def rules_of(slot: int) -> object:
        _, number, period, *_ = table[slot]
        machine = ticks.by_machine[number]
        entry = machine.fresh_row if period else machine.initial_row
        shape = machine.timeline.stretches(period), machine.capacity_of(period), entry
        return slot if machine.resets else (alike[number], shape)

    twins = np.append(False, table["start"][1:] == table["start"][:-1])
    twins[twins] = [rules_of(slot) == rules_of(slot - 1) for slot in np.flatnonzero(twins).tolist()]
    return twins


class TwinSlots:
    """The `identical_slots` of an instance. They stay twins while they allow the same jobs."""

    def __init__(self, ticks: Ticks) -> None:
        self._identical = np.zeros(len(ticks.slots.table), bool)
        if applies(identical_slots, ticks.rules):
            self._identical = identical_slots(ticks)
        self.exist = bool(self._identical.any())

    def among(self, allowed: Mask, slots: NDArray[np.int64] | None = None) -> Mask:
        """For each row of `allowed[row, job]`, whether it is a twin of the row before it.

        The rows are those of `slots`, or else of the first slots in order.
        """
        twins = np.zeros(len(allowed), bool)
        if self.exist:
            slots = np.arange(len(allowed)) if slots is None else slots
            twins[1:] = self._identical[slots[1:]] & (np.diff(slots) == 1)
            twins[1:] &= (allowed[1:] == allowed[:-1]).all(axis=1)
        return twins


def twins_of(twins: Mask, slot: int) -> range:
    """`slot` and its twins, given for each slot whether it is a twin of the one before it."""
    first, end = slot, slot + 1
    while twins[first]:
        first -= 1
    while end < len(twins) and twins[end]:
        end += 1
    return range(first, end)
