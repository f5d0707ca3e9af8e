"""Simulated annealing on the sequences of a plant.

After each stage of the cooling, the weight of excess rises if there is any, and falls if not.
"""

import math
from typing import NamedTuple

import numpy as np

from metaheur.archive import Archive, insert_point
from metaheur.budget import EvaluationCounter, spend
from metaheur.jit import Ints
from metaheur.lean import inlined, lean, lean_kernel
from metaheur.plant.arrays import PlantArrays
from metaheur.plant.moves import random_blocks, suits, write_exchange, write_replacement
from metaheur.plant.sequences import Change, Sequences, Weights, time_change, write_schedule
from metaheur.rng import below, exponential
from metaheur.shop import Records

_STEPS_A_MOVE, _STEPS_AN_EVALUATION = 16, 1_600
"""Drawing a move takes as long as timing so many jobs, and the budget counts so many as one."""
_BEND = 1.5
"""The temperature falls ever faster, by this power of the time. The cold end has little to do."""


class PlantCooling(NamedTuple):
    """The parameters of one run.

    Attributes
    ----------
    hot, cold
        The first and the last temperature.
    stages, evaluations
        The number of temperatures, and the evaluations at each.
    weights
        The weights at the start.
    growth
        The factor by which the weight of excess rises. It falls by the root of that, and so is
        steady if one stage in three ends with excess.
    mean_setup
        The mean set-up time between two jobs, rounded up.
    """

    hot: float
    cold: float
    stages: int
    evaluations: int
    weights: Weights
    growth: float
    mean_setup: int


@lean_kernel
def anneal_plant(
    plant: PlantArrays,
    sequences: Sequences,
    run: PlantCooling,
    schedule: Records,
    archive: Archive,
    rng: Ints,
    counter: EvaluationCounter,
) -> None:
    """Anneal `schedule` in place, and archive the feasible schedules on the way."""
    weights = run.weights
    for stage in range(run.stages):
        temperature = run.hot * (run.cold / run.hot) ** (((stage + 1) / run.stages) ** _BEND)
        _read_schedule(plant, sequences, schedule, weights)
        _offer(sequences, archive)
        left = run.evaluations
        while left > 0:
            evaluations = 1 + sequences.steps[0] // _STEPS_AN_EVALUATION
            if not spend(counter, evaluations):
                return
            left -= evaluations
            sequences.steps[0] -= evaluations * _STEPS_AN_EVALUATION
            while sequences.steps[0] < 0:
                sequences.steps[0] += _STEPS_A_MOVE
                most = temperature * exponential(rng)
                if _try_move(plant, sequences, weights, run.mean_setup, most, rng):
                    _offer(sequences, archive)
        write_schedule(sequences, schedule)
        factor = run.growth if _has_excess(sequences) else 1 / math.sqrt(run.growth)
        weights = Weights(weights.cost, weights.work, weights.excess * factor)


@inlined
def _try_move(
    plant: PlantArrays,
    sequences: Sequences,
    weights: Weights,
    mean_setup: int,
    most: float,
    rng: Ints,
) -> bool:
    """Draw a move, and make it if it adds `most` or less to the value. Returns whether it did."""
    one, other = random_blocks(plant, sequences, mean_setup, rng)
    keeps_periods = below(rng, 2) == 0
    here = sequences.trials[0]
    there = sequences.trials[1]
    if one.machine == other.machine:
        change = write_exchange(sequences, here, one, other, keeps_periods, rng)
        if change.first == change.stop:
            return False
        if time_change(plant, sequences, here, change, weights, most) > most:
            return False
    else:
        if not suits(plant, sequences, one, other.machine):
            return False
        if not suits(plant, sequences, other, one.machine):
            return False
        # Most moves fail on the machine that gets the first block, whatever its own one gains.
        row = sequences.rows[one.machine]
        last = row[sequences.extents[one.machine].jobs]
        gain = row[one.stop - 1].value - row[one.first - 1].value
        gain = abs(gain) + abs(last.rising - row[one.stop - 1].rising)
        if other.first < other.stop or plant.step:
            gain += abs(last.value - last.rising)
        arrival = write_replacement(sequences, there, other, one, keeps_periods, rng)
        most -= time_change(plant, sequences, there, arrival, weights, most + gain)
        if most < -gain:
            return False
        change = write_replacement(sequences, here, one, other, below(rng, 2) == 0, rng)
        if time_change(plant, sequences, here, change, weights, most) > most:
            return False
        time_change(plant, sequences, there, arrival, weights, np.inf)
    time_change(plant, sequences, here, change, weights, np.inf)
    return True


@inlined
def _read_schedule(
    plant: PlantArrays, sequences: Sequences, schedule: Records, weights: Weights
) -> None:
    trial = sequences.trials[0]
    done = 0
    for machine in range(len(sequences.extents)):
        count = 0
        while done < len(schedule) and schedule[done].machine == machine:
            count += 1
            trial[count].job = schedule[done].job
            trial[count].period = schedule[done].period
            done += 1
        sequences.extents[machine].jobs = 0
        change = Change(machine, 1, count + 1, count, True)
        time_change(plant, sequences, trial, change, weights, np.inf)


@inlined
def _has_excess(sequences: Sequences) -> bool:
    for machine in range(len(sequences.extents)):
        extent = sequences.extents[machine]
        last = sequences.rows[machine, extent.jobs]
        if last.faults or last.end > extent.limit:
            return True
    return False


@lean
def _offer(sequences: Sequences, archive: Archive) -> None:
    """Archive the present schedule, unless it breaks a rule or is dominated."""
    makespan = 0
    cost = 0
    for machine in range(len(sequences.extents)):
        last = sequences.rows[machine, sequences.extents[machine].jobs]
        if last.faults:
            return
        makespan = max(makespan, last.time)
        cost += last.cost
    slot = insert_point(archive, makespan, cost)
    if slot >= 0:
        write_schedule(sequences, archive.schedules[slot])
