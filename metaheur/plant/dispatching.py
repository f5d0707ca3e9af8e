"""List scheduling (Graham 1966): from an order of all jobs to a sequence on each machine."""

from metaheur.jit import Floats
from metaheur.lean import lean
from metaheur.plant.arrays import PlantArrays, is_eligible, rules_of
from metaheur.plant.sequences import Sequences, Weights, place, write_schedule
from metaheur.shop import NEVER, Records

_NAMING_SHARE = 0.1
"""The share of the keys that name a machine. With more, random keys would balance no load."""


def key_naming(machine: int, machines: int) -> float:
    """A key that names this one of so many machines."""
    return 1 - _NAMING_SHARE * (machine + 0.5) / machines


@lean
def list_schedule(
    plant: PlantArrays, sequences: Sequences, schedule: Records, keys: Floats, lead: int
) -> None:
    """Put the jobs of `schedule`, in their order, each on the machine on which it ends first.

    It prefers machines on which it keeps the rules. `keys` has a number from 0 to 1 for each job,
    of which the highest name a machine instead. That one is taken if the job can run there.
    A job that pays for earliness runs at most `lead` periods before that of its due date.
    """
    machines = len(sequences.extents)
    for extent in sequences.extents:
        extent.jobs = 0
    for position in range(len(schedule)):
        job = schedule[position].job
        named = int((1 - keys[job]) / _NAMING_SHARE * machines)
        best = 0
        least = 2 * NEVER
        # The last turn places the job for good.
        for turn in range(machines + 1):
            machine = turn if turn < machines else best
            if turn < machines and not is_eligible(plant, machine, job):
                continue
            extent = sequences.extents[machine]
            before = sequences.rows[machine, extent.jobs]
            entry = sequences.rows[machine, extent.jobs + 1]
            entry.job = job
            waits = plant.jobs[machine, job].alpha > 0
            entry.period = max(0, sequences.due_periods[machine, job] - lead) * waits
            place(rules_of(plant, machine), extent, before, entry, Weights(0.0, 0.0, 0.0))
            end = (entry.time + NEVER * (entry.faults - before.faults)) * (machine != named)
            best = machine if end < least else best
            least = min(least, end)
        sequences.extents[best].jobs += 1
    write_schedule(sequences, schedule)
