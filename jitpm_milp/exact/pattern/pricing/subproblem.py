"""The pricing problem, and its subproblem for one slot.

Given a dual `pi[j]` for each job, the *priced cost* of a column is

    its cost + its surcharge + the cost of its entry and exit - the sum of pi[j] over its jobs.

Pricing finds the columns of each slot whose priced cost is under that slot's cutoff.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from jitpm_milp.exact.pattern.jobs import INFINITY, JobArrays
from metaheur.jit import Ints
from metaheur.lean import inlined

SLOT_LIMITS = np.dtype(
    [(name, int) for name in ("slot", "start", "least_load", "room", "least_count", "capacity")]
    + [("surcharge_steps", int), ("may_be_last", int), ("entry", int), ("hands_on", int)]
)
"""A column of `slot`, which begins at the time `start`, has a load from `least_load` to `room`
and from `least_count` to `capacity` jobs. It is subject to so many `surcharge_steps`, and
`may_be_last` says whether its end can be the makespan. It starts with the row `entry` of the set-up
times, unless `Restrictions.link_costs` says otherwise, and `hands_on` says whether the next slot
takes over its set-up."""


ALL_JOBS, SHORTLIST_FIRST, SHORTLIST_ONLY = range(3)
"""Which jobs pricing tries. Enumeration needs all. The least priced cost is found sooner if a
shortlist comes first, and the shortlist alone gives good columns but may give a weak bound."""


class Restrictions(NamedTuple):
    """Which columns a node of the search tree allows.

    Attributes
    ----------
    limits
        One `SLOT_LIMITS` record for each row. A row is a slot to price.
    allowed
        [row, job]: whether the job may run there.
    surcharges
        [2, step]: from the load in row 0 on, a column pays the scaled surcharge in row 1.
    only_slots
        [job]: the one slot that it is allowed in, or -1. Only the shop rules use it.
    link_costs
        [row, 0 or 1, row of set-up times]: its cost as an entry and as an exit; see `links`. The
        last axis is empty if no set-up carries over.
    """

    limits: NDArray[Any]
    allowed: NDArray[np.bool_]
    surcharges: Ints
    only_slots: Ints
    link_costs: Ints

    @property
    def may_be_empty(self) -> NDArray[np.bool_]:
        """For each row, whether an empty column is allowed."""
        return np.asarray((self.limits["least_load"] <= 0) & (self.limits["least_count"] <= 0))

    @property
    def entries(self) -> NDArray[np.bool_]:
        """[row, row of set-up times]: whether the slot can start with it."""
        return np.asarray(self.link_costs[:, 0] < INFINITY)

    def rows(
        self, slots: Ints | list[int], jobs: NDArray[np.bool_] | bool = True
    ) -> "Restrictions":
        """A copy with a row for each of `slots`, which allows none but `jobs[row, job]`."""
        return self._replace(
            limits=self.limits[slots],
            allowed=self.allowed[slots] & jobs,
            link_costs=self.link_costs[slots],
        )


class PricingProblem(NamedTuple):
    """Find up to `keep` columns of each slot under its cutoff, from layers of `width` labels.

    `duals` has one entry for each job, and `cutoffs` one for each of `restrictions.limits`. Closing
    needs the best column of some jobs for each entry and exit. Without `by_links` there is only the
    best of them all, which is quicker and gives the same least priced cost.
    """

    restrictions: Restrictions
    duals: Ints
    cutoffs: Ints
    width: int
    keep: int
    passes: int = ALL_JOBS
    by_links: bool = True


class Subproblem(NamedTuple):
    """One slot to price, with its own copy of the first `size` jobs that may run in it.

    Here a job is known by its place in that copy, and `names` gives its number in the instance.
    `limits` is the slot's `SLOT_LIMITS` record, `cutoff` and `width` are as in
    `PricingProblem`, and `flag` is raised to stop the work.
    """

    jobs: JobArrays
    duals: Ints
    names: Ints
    size: int
    limits: Any
    surcharges: Ints
    cutoff: int
    width: int
    flag: Ints


@inlined
def ending_cost(sub: Subproblem, count: int, first: int, last: int) -> int:
    """The least surcharge of a column with `count` jobs and a load from `first` to `last`.

    It is `INFINITY` if the slot's limits allow no such column.
    """
    if count < sub.limits["least_count"] or last < sub.limits["least_load"]:
        return INFINITY
    load, surcharge = max(first, sub.limits["least_load"]), 0
    for step in range(sub.limits["surcharge_steps"]):
        if sub.surcharges[0, step] <= load:
            surcharge = sub.surcharges[1, step]
    return surcharge
