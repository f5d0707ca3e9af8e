"""The shop rules as the pricing kernels take them, and what they mean within one slot.

Inside a slot everything is counted in working time, as a load. The clock is a rising function of
the load, so a pause only bends a job's cost, and a release date or a deadline is a bound on loads.
"""

from typing import NamedTuple

import numpy as np

from jitpm_milp.exact.pattern.beam import EARLIER_LOAD, SAME_LOAD
from jitpm_milp.exact.pattern.jobs import INFINITY, cost_at
from jitpm_milp.exact.pattern.pricing.links import SlotLinks
from jitpm_milp.exact.pattern.pricing.subproblem import Subproblem, ending_cost
from jitpm_milp.problem.data.assumptions import SEPARATE_MACHINES, applies, assumes
from jitpm_milp.problem.scaling.ticks import NO_DEADLINE, Ticks
from metaheur.jit import Ints
from metaheur.lean import inlined
from metaheur.timeline import TimelineArrays, next_step, time_at

_MOST_FAMILIES_FOR_PATHS = 300
"""The shortest paths are cubic in the families, and every worker finds them for itself."""


class Windows(NamedTuple):
    """The rules of the jobs of one `Subproblem`, by their place in it.

    Attributes
    ----------
    families
        [job]: its family.
    first_starts, last_ends
        [job]: the least load at which it may start, and the greatest at which it may end.
    required
        The number of jobs that can run in no other slot, and then those jobs by `last_ends`.
    """

    families: Ints
    first_starts: Ints
    last_ends: Ints
    required: Ints


class ShopRules(NamedTuple):
    """The rules of a machine, in ticks.

    Attributes
    ----------
    release_dates, deadlines, families
        One entry for each job of the instance.
    setups
        [row, family], as in `Ticks`.
    least_gaps
        Likewise, the least working time between two such jobs, whatever runs in between.
    least_setups
        [family]: its least set-up after any job.
    wait_step, wait_offset
        As in `Ticks`, but the step is 0 if no job gains by waiting.
    dominance
        How labels of the same jobs and last family are compared; see `beam`.
    windows, links
        Room for the slot at hand.
    ready_bounds, waiting_bounds
        Room for the tables `R` and `W` of `shop_bounds`.
    """

    timeline: TimelineArrays
    release_dates: Ints
    deadlines: Ints
    families: Ints
    setups: Ints
    least_gaps: Ints
    least_setups: Ints
    wait_step: int
    wait_offset: int
    dominance: int
    windows: Windows
    links: SlotLinks
    ready_bounds: Ints
    waiting_bounds: Ints


def shop_rules(ticks: Ticks, plant: Ticks, tables: Ints) -> ShopRules:
    """The rules of the machine `ticks` of `plant`, with two `tables` like the completion bounds."""
    setups = np.array(ticks.setups, np.int64)
    least_setups = setups[np.unique(ticks.families)].min(axis=0)
    wait_step = ticks.wait_step * ticks.gains_by_waiting
    prefers_earlier = applies(earlier_is_no_worse, ticks.rules) and earlier_is_no_worse(ticks)
    return ShopRules(
        TimelineArrays(*plant.slots.clock.arrays(len(plant.slots.table))),
        np.array(ticks.release_dates),
        np.array(ticks.deadlines),
        np.array(ticks.families),
        setups,
        least_gaps(ticks, setups, least_setups),
        least_setups,
        wait_step,
        ticks.wait_offset,
        EARLIER_LOAD if prefers_earlier else SAME_LOAD,
        Windows(*np.zeros((4, ticks.jobs + 1), np.int64)),
        SlotLinks.of(max(len(setups), plant.link_count)),
        *tables,
    )


@assumes(SEPARATE_MACHINES)
def earlier_is_no_worse(ticks: Ticks) -> bool:
    """Pruning rule: whether a label that ends earlier can always do as well as one that ends later.

    That holds if no job pays for earliness, or if jobs can wait for any moment. Otherwise ending
    later may be the only way to have the next job start on time.
    """
    return max(ticks.earliness_weights) <= 0 or ticks.wait_step == 1


def least_gaps(ticks: Ticks, setups: Ints, least_setups: Ints) -> Ints:
    """Shortest paths through the set-up times (Floyd 1962), since a detour may be quicker."""
    if len(setups) > _MOST_FAMILIES_FOR_PATHS or min(ticks.deadlines) == NO_DEADLINE:
        return np.tile(least_setups, (len(setups), 1))
    gaps = setups.copy()
    for family, length in dict(
        sorted(zip(ticks.families, ticks.lengths, strict=True))[::-1]
    ).items():
        np.minimum(gaps, gaps[:, family, None] + length + gaps[family], out=gaps)
    return gaps


@inlined
def family_of(rules: ShopRules, job: int) -> int:
    """The row of `setups` after `job`. At the start of a slot, `job` is -1 less the entry."""
    return int(rules.windows.families[job]) if job >= 0 else -1 - job


@inlined
def finishing_cost(sub: Subproblem, rules: ShopRules, count: int, load: int, last: int) -> int:
    """The surcharge and the exit's cost of a column of `count` jobs, which ends with `last`."""
    ending = ending_cost(sub, count, load, load)
    exit_cost = rules.links.rows[family_of(rules, last)]["exit_cost"]
    return int(ending + exit_cost) if ending < INFINITY else INFINITY


@inlined
def ready_at(rules: ShopRules, last: int, load: int, job: int) -> int:
    """The load at which the set-up of `job` is done, after the job `last` has ended at `load`."""
    return int(load + rules.setups[family_of(rules, last), rules.windows.families[job]])


@inlined
def next_start(sub: Subproblem, rules: ShopRules, start: int) -> int:
    """The next load after `start` for which a job may wait. It is the room or more if none."""
    if rules.wait_step <= 1:
        return start + 1 if rules.wait_step else int(sub.limits["room"])
    slot = sub.limits["slot"]
    return next_step(rules.timeline, slot, start + 1, rules.wait_step, rules.wait_offset)


@inlined
def cost_at_load(sub: Subproblem, rules: ShopRules, job: int, load: int) -> int:
    """The scaled cost of `job` if it ends at `load`."""
    return cost_at(sub.jobs, job, time_at(rules.timeline, sub.limits["slot"], load))


@inlined
def may_interchange(sub: Subproblem, rules: ShopRules, before: int, after: int, load: int) -> bool:
    """Whether `after`, started at once when `before` ends at `load`, could trade places with it.

    The pair must keep its start and its end, so that nothing else moves. That needs one family, a
    start that was not set by the release of `before` alone, and room under the other's deadline.
    """
    windows, start = rules.windows, load - sub.jobs.lengths[before]
    first, end = (
        windows.first_starts,
        ready_at(rules, before, load, after) + sub.jobs.lengths[after],
    )
    return bool(
        windows.families[before] == windows.families[after]
        and (first[after] == start or max(first[before], first[after]) < start)
        and end <= windows.last_ends[before]
    )


@inlined
def interchange_saves(
    sub: Subproblem, rules: ShopRules, before: int, after: int, load: int
) -> bool:
    """Pruning rule: `after` does not start at once after `before` if a swap is strictly cheaper."""
    if not may_interchange(sub, rules, before, after, load):
        return False
    lengths = sub.jobs.lengths
    end = ready_at(rules, before, load, after) + lengths[after]
    kept = cost_at_load(sub, rules, before, load) + cost_at_load(sub, rules, after, end)
    swapped = cost_at_load(sub, rules, after, load - lengths[before] + lengths[after])
    return swapped + cost_at_load(sub, rules, before, end) < kept
