"""Random moves on a plant: a block of jobs goes elsewhere, or two change places.

Both may be on one machine or on two. A block is one job, a few or a whole batch, as in
`metaheur.sequence.moves`. It mostly goes to about the time at which it runs now, or is due.
"""

from typing import NamedTuple

from metaheur.jit import Ints
from metaheur.lean import inlined
from metaheur.plant.arrays import PlantArrays, is_eligible
from metaheur.plant.sequences import Change, Sequences
from metaheur.rng import below
from metaheur.sequence.moves import random_size
from metaheur.shop import NEVER, Records

# The shares of the draws, in percent.
_SAME_MACHINE = 30
"""Of moves that stay on their machine, besides those that draw it among the job's machines."""
_TO_DUE_DATE, _FAR, _GUIDED = 20, 15, 40
"""Of moves that aim at the job's due date, that may go any distance, and that look around their aim
for the place that adds the least set-up time."""
_ALIGNED, _TAILS = 35, 30
"""Of moves between machines that exchange what both do in about the same time, and so shift the
later jobs little; and of those, the ones that exchange all later jobs."""
_SWAP = 50
"""Of the other moves, those that exchange two blocks."""
_OWN_TIME, _NEW_PERIOD = 60, 15
"""Of exchanged blocks that keep their time, and that draw a period. The others take the place and
the period of the other block."""

_SCALES = 4
"""The distances of near moves are drawn on a scale of 1, 2, 4 or 8."""


class Block(NamedTuple):
    """The positions from `first` to just before `stop` on a machine. It may be empty."""

    machine: int
    first: int
    stop: int


@inlined
def random_blocks(
    plant: PlantArrays, sequences: Sequences, mean_setup: int, rng: Ints
) -> tuple[Block, Block]:
    """Two blocks to exchange. The first has jobs. They may overlap, or not suit their machines."""
    job = below(rng, len(sequences.places))
    machine = sequences.places[job, 0]
    entry = sequences.rows[machine, sequences.places[job, 1]]
    block = _block_around(sequences, machine, sequences.places[job, 1], mean_setup, rng)
    other = machine if below(rng, 100) < _SAME_MACHINE else below(rng, len(sequences.extents))
    while other != machine and not is_eligible(plant, other, job):
        other = below(rng, len(sequences.extents))
    count = sequences.extents[other].jobs
    if other != machine and below(rng, 100) < _ALIGNED:
        row = sequences.rows[machine]
        first = _cut_near(sequences.rows[other], count, row[block.first - 1].time, rng)
        if below(rng, 100) < _TAILS:
            tail = Block(machine, block.first, sequences.extents[machine].jobs + 1)
            return tail, Block(other, first, count + 1)
        stop = _cut_near(sequences.rows[other], count, row[block.stop - 1].time, rng)
        return block, Block(other, first, max(first, stop))
    time = plant.jobs[machine, job].due if below(rng, 100) < _TO_DUE_DATE else entry.time
    reach = below(rng, count + 1) if below(rng, 100) < _FAR else 1 << below(rng, _SCALES)
    aim = _position_at(sequences.rows[other], count, time)
    low = max(1, aim - reach)
    high = min(count + 1, aim + reach + 1)
    position = low + below(rng, high - low + 1)
    if mean_setup and below(rng, 100) < _GUIDED:
        position = _least_setup(plant, sequences, block, other, position)
    if below(rng, 100) < _SWAP and position <= count:
        return block, _block_around(sequences, other, position, mean_setup, rng)
    return block, Block(other, position, position)


@inlined
def suits(plant: PlantArrays, sequences: Sequences, block: Block, machine: int) -> bool:
    """Whether all jobs of the block can run on the machine."""
    for position in range(block.first, block.stop):
        if not is_eligible(plant, machine, sequences.rows[block.machine, position].job):
            return False
    return True


@inlined
def write_replacement(
    sequences: Sequences, trial: Records, old: Block, new: Block, keeps_periods: bool, rng: Ints
) -> Change:
    """The change by which the jobs of `new`, from another machine, replace those of `old`.

    They take either the same place, or one at the time at which they run now.
    """
    row = sequences.rows[old.machine]
    gap = old
    if old.first < old.stop and new.first < new.stop and below(rng, 100) < _OWN_TIME:
        time = sequences.rows[new.machine, new.first - below(rng, 2)].time + 1
        aim = _position_at(row, sequences.extents[old.machine].jobs, time)
        gap = old if old.first <= aim <= old.stop else Block(old.machine, aim, aim)
    first = min(old.first, gap.first)
    position = _copy(row[old.stop : gap.first], trial, first, keeps_periods)
    period = _least_period(sequences, gap, new, keeps_periods, rng)
    position = _write(sequences, trial, position, new, period)
    position = _copy(row[gap.stop : old.first], trial, position, keeps_periods)
    return Change(old.machine, first, position, position - max(old.stop, gap.stop), keeps_periods)


@inlined
def write_exchange(
    sequences: Sequences, trial: Records, one: Block, other: Block, keeps_periods: bool, rng: Ints
) -> Change:
    """The change that exchanges two blocks of one machine. It is empty if it would change nothing.

    If the blocks overlap, `one` only draws another period.
    """
    row = sequences.rows[one.machine]
    if max(one.first, other.first) < min(one.stop, other.stop) + (other.first == other.stop):
        period = _random_period(sequences, one, row[one.first].job, True, rng)
        stop = _write(sequences, trial, one.first, one, period)
        stop = one.first if period == row[one.first].period else stop
        return Change(one.machine, one.first, stop, 0, keeps_periods)
    early, late = (one, other) if one.first < other.first else (other, one)
    period = _least_period(sequences, early, late, keeps_periods, rng)
    position = _write(sequences, trial, early.first, late, period)
    position = _copy(row[early.stop : late.first], trial, position, keeps_periods)
    period = _least_period(sequences, late, early, keeps_periods, rng)
    _write(sequences, trial, position, early, period)
    return Change(one.machine, early.first, late.stop, 0, keeps_periods)


@inlined
def _copy(entries: Records, trial: Records, position: int, keeps_periods: bool) -> int:
    """Write jobs that stay on their machine to `trial` from `position` on. Returns their stop."""
    for entry in entries:
        trial[position].job = entry.job
        trial[position].period = entry.period if keeps_periods else entry.anchor
        position += 1
    return position


@inlined
def _write(sequences: Sequences, trial: Records, position: int, block: Block, period: int) -> int:
    """Write the block's jobs to `trial` from `position` on, and return where they stop."""
    for entry in sequences.rows[block.machine][block.first : block.stop]:
        trial[position].job = entry.job
        trial[position].period = period
        position += 1
    return position


@inlined
def _least_period(
    sequences: Sequences, old: Block, new: Block, keeps_periods: bool, rng: Ints
) -> int:
    """The least period for the jobs of `new`, which take the place of `old`."""
    if new.first == new.stop:
        return 0
    if old.first < old.stop and below(rng, 100) >= _NEW_PERIOD:
        entry = sequences.rows[old.machine, old.first]
        return int(entry.period if keeps_periods else entry.anchor)
    job = sequences.rows[new.machine, new.first].job
    return _random_period(sequences, old, job, keeps_periods, rng)


@inlined
def _random_period(
    sequences: Sequences, gap: Block, job: int, keeps_periods: bool, rng: Ints
) -> int:
    """The period before the gap or after it, one near the job's due date, or any up to one more."""
    row = sequences.rows[gap.machine]
    due = sequences.due_periods[gap.machine, job]
    low = row[gap.first - 1].period
    is_last = gap.stop > sequences.extents[gap.machine].jobs
    high = max(low, due) if is_last else row[gap.stop].period
    kind = below(rng, 7)
    if kind < 2:
        return int(low if keeps_periods else row[gap.first - 1].anchor)
    if kind < 4:
        return int(high)
    if kind < 6:
        return int(max(low, min(due - below(rng, 2), high)))
    return int(low + below(rng, high - low + 2))


@inlined
def _block_around(
    sequences: Sequences, machine: int, position: int, mean_setup: int, rng: Ints
) -> Block:
    """A random block that holds `position`. The set-ups within a batch are at most the mean."""
    row = sequences.rows[machine]
    count = sequences.extents[machine].jobs
    size = random_size(rng)
    first = position
    stop = min(position + max(1, size), count + 1)
    if mean_setup and not size:
        longest = below(rng, mean_setup)
        while first > 1 and row[first].setup <= longest:
            first -= 1
        while stop <= count and row[stop].setup <= longest:
            stop += 1
    return Block(machine, first, stop)


@inlined
def _position_at(row: Records, count: int, time: int) -> int:
    """The first position whose job ends at `time` or later; else the one after the last."""
    low = 1
    high = count + 1
    while low < high:
        middle = (low + high) >> 1
        low, high = (middle + 1, high) if row[middle].time < time else (low, middle)
    return low


@inlined
def _cut_near(row: Records, count: int, time: int, rng: Ints) -> int:
    """A position whose predecessor ends just before or after `time`; the nearer is likelier."""
    position = _position_at(row, count, time)
    if position > count:
        return position
    before = row[position - 1].time
    return position + int(below(rng, 64) * (row[position].time - before) < 64 * (time - before))


@inlined
def _least_setup(
    plant: PlantArrays, sequences: Sequences, block: Block, machine: int, position: int
) -> int:
    """The place near `position` on the machine at which the block adds the least set-up time."""
    setups = plant.setups[plant.machines[machine].table]
    row = sequences.rows[machine]
    count = sequences.extents[machine].jobs
    opening = sequences.rows[block.machine, block.first].family
    closing = sequences.rows[block.machine, block.stop - 1].family
    best = position
    least = NEVER
    for turn in range(1, 1 << _SCALES):
        near = position + (turn >> 1 if turn & 1 else -(turn >> 1))
        is_own = machine == block.machine and block.first <= near <= block.stop
        if 0 < near <= count + 1 and not is_own:
            added = setups[row[near - 1].family, opening]
            if near <= count:
                added += setups[closing, row[near].family] - row[near].setup
            best = near if added < least else best
            least = min(least, added)
    return best
