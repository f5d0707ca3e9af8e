"""The rules of all machines in one set of arrays, from which a kernel takes those of each.

Each machine has a working time of its own, and so its own record of every job.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from metaheur.jit import Ints
from metaheur.lean import inlined
from metaheur.rules.arrays import LABEL, RuleArrays
from metaheur.shop import Indices, Plant, Records, Shop, fields

MACHINE = np.dtype(
    fields("periods stretches buckets table shift step wait_offset longest"), align=True
)
"""A machine: where its parts of three arrays of `PlantArrays` start, its `table` of set-up times,
three fields of its `RuleArrays`, and the working time of its `longest` period."""


class PlantArrays(NamedTuple):
    """The `RuleArrays` of a plant's machines.

    Attributes
    ----------
    machines
        [machine]: a `MACHINE` record. One more says where the last machine's parts stop.
    jobs
        [machine, job]: a `RULED_JOB` record.
    periods, stretches, buckets
        Those of one machine after the other.
    setups
        [table, row, family]. Machines with the same set-up times share a table.
    step
        The shortest step of the machines on which jobs may wait; 0 if there is none.
    slots, labels
        Work arrays that are large enough for every machine.
    """

    machines: Records
    jobs: Records
    periods: Records
    stretches: Records
    buckets: Indices
    setups: Ints
    step: int
    slots: Records
    labels: Records


class MachineRules(NamedTuple):
    """One machine, for the kernels that read nothing of a `Shop` but its `rules`."""

    rules: RuleArrays


def plant_of(jobs: Records, shops: Sequence[Shop]) -> Plant:
    """The plant whose machines are these `shops`, all with rules and the same latest end."""
    rules = [shop.rules for shop in shops]
    machines = np.zeros(len(shops) + 1, MACHINE)
    joined = []
    for name in ("periods", "stretches", "buckets"):
        parts = [getattr(each, name) for each in rules]
        machines[name][1:] = np.cumsum([len(part) for part in parts])
        joined.append(np.concatenate(parts, dtype=parts[0].dtype))
    tables: dict[bytes, int] = {}
    for machine, each in zip(machines, rules, strict=False):
        machine["table"] = tables.setdefault(each.setups.tobytes(), len(tables))
        machine["longest"] = (each.periods["limit"] - each.periods["origin"]).max()
        for name in ("shift", "step", "wait_offset"):
            machine[name] = getattr(each, name)
    # A machine with a set-up at time 0 has one more row and column.
    setups = np.zeros((len(tables), *max(each.setups.shape for each in rules)), np.int64)
    for table, each in zip(machines["table"], rules, strict=False):
        setups[table, : len(each.setups), : each.setups.shape[1]] = each.setups
    step = min((each.step for each in rules if each.step), default=0)
    slots = max((each.slots for each in rules), key=len)
    labels = np.empty(
        len(slots) * max(len(each.labels) // len(each.slots) for each in rules), LABEL
    )
    by_machine = np.stack([each.jobs for each in rules], dtype=rules[0].jobs.dtype)
    periods, stretches, buckets = joined
    arrays = PlantArrays(
        machines, by_machine, periods, stretches, buckets, setups, step, slots, labels
    )
    finest = max(shops, key=lambda shop: len(shop.rules.periods))
    plant = Plant(jobs, finest.timeline, finest.spacing, len(slots) - 1, finest.latest_end, arrays)
    plant.machines = shops
    return plant


@inlined
def rules_of(plant: PlantArrays, machine: int) -> RuleArrays:
    """The rules of one machine, as views of the plant's arrays."""
    own = plant.machines[machine]
    after = plant.machines[machine + 1]
    return RuleArrays(
        plant.jobs[machine],
        plant.periods[own.periods : after.periods],
        plant.stretches[own.stretches : after.stretches],
        plant.buckets[own.buckets : after.buckets],
        own.shift,
        plant.setups[own.table],
        own.step,
        plant.slots,
        plant.labels,
        0,
        own.wait_offset,
    )


@inlined
def is_eligible(plant: PlantArrays, machine: int, job: int) -> bool:
    """Whether the job can run on the machine, and is no longer than all its periods."""
    return bool(plant.jobs[machine, job].length <= plant.machines[machine].longest)


@inlined
def machine_stop(schedule: Records, first: int) -> int:
    """The position of a plant's schedule after the last job on the machine of position `first`."""
    stop = first
    while stop < len(schedule) and schedule[stop].machine == schedule[first].machine:
        stop += 1
    return stop
