"""A lower bound on the set-up time that the families still to run must have.

It is the shortest walk through them, by the recurrence of Held and Karp (1962). With `d` the
shortest paths through the set-up times, `r` the periods that may yet begin afresh, and `F` a set
of families,

    T(r, F, f) = min( T(r - 1, F, fresh),  min over g in F of  d(f, g) + T(r, F - g, g) ).

Leaving a family out can only shorten the walk, so the table holds just a few that lie far apart.
"""

from typing import NamedTuple

import numpy as np

from jitpm_milp.exact.network.relaxation import words
from jitpm_milp.problem.scaling.ticks import Ticks
from metaheur.jit import Ints
from metaheur.lean import inlined

_MOST_FAMILIES = 8
"""The table doubles with each family, and every state looks at each."""


class SetupBounds(NamedTuple):
    """`table` is `T`, with a bit in `F` for each row of `members`: the two words of its jobs.

    `families` has the family of each job.
    """

    table: Ints
    members: Ints
    families: Ints

    @classmethod
    def of(cls, ticks: Ticks) -> "SetupBounds":
        """The bounds for one machine."""
        families = np.array(ticks.families)
        used = np.unique(families)
        paths = np.array(ticks.setups, np.int64)
        paths[used, used] = 0
        for family in used:
            paths = np.minimum(paths, paths[:, family, None] + paths[family])
        chosen = [used[0]]
        while len(chosen) < min(len(used), _MOST_FAMILIES):
            others = np.setdiff1d(used, chosen)
            chosen.append(others[paths[np.ix_(chosen, others)].min(axis=0).argmax()])
        # No walk has use for more fresh starts than it has families.
        table = np.zeros((len(chosen) + 1, 2 ** len(chosen), len(paths)), np.int64)
        for left in range(1, table.shape[1]):
            walks = [
                paths[:, family] + table[:, left ^ 1 << place, family, None]
                for place, family in enumerate(chosen)
                if left >> place & 1
            ]
            table[:, left] = np.min(walks, axis=0)
            table[1:, left] = np.minimum(table[1:, left], table[:-1, left, ticks.fresh_row, None])
        return cls(table, words(families == np.array(chosen)[:, None]), families)


@inlined
def families_left(bounds: SetupBounds, low: int, high: int) -> int:
    """The set `F` of the families that have a job outside the set with these two words."""
    left = 0
    for place in range(len(bounds.members)):
        if (bounds.members[place, 0] & ~low) | (bounds.members[place, 1] & ~high):
            left |= 1 << place
    return left


@inlined
def least_setup_time(bounds: SetupBounds, later_periods: int, left: int, job: int) -> int:
    """Pruning rule: after `job`, the families `left` need at least this much set-up time."""
    fresh_starts = min(later_periods, len(bounds.table) - 1)
    return int(bounds.table[fresh_starts, left, bounds.families[job]])
