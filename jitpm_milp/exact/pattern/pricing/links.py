"""How a slot's set-up depends on the slot before it, as the pricing kernels take it.

A column's *entry* is the row of set-up times that its first job takes, and its *exit* is the row
that it leaves: its last job's family, or its entry if it is empty. Where the set-up carries over,
two slots are *linked*, and the exit of one must be the entry of the next. `master.links` gives
each entry and each exit a cost, which is part of the priced cost.
"""

from typing import Any, NamedTuple

import numpy as np

from jitpm_milp.exact.pattern.jobs import INFINITY
from jitpm_milp.exact.pattern.pricing.subproblem import PricingProblem
from metaheur.jit import Ints
from metaheur.lean import inlined, lean

ENTRY_HASH = 2**53 + 0x9E3779B1
"""Its multiples differ in their bits above any load or family's hash, and in their low bits too."""

FAMILY_HASH = 0x9E3779B97F
"""Odd, with well mixed bits, and small enough that every family's multiple is under 2^53."""

_LINK = np.dtype(
    [(name, np.int64) for name in ("entry_cost", "exit_cost", "entry_key", "exit_key")], align=True
)
_SUMMARY = np.dtype([(name, np.int64) for name in ("count", "least", "if_empty")], align=True)


class SlotLinks(NamedTuple):
    """The entries and exits of the slot at hand.

    Attributes
    ----------
    entries
        The rows of set-up times with which it can start.
    rows
        [row of set-up times]: its cost as an entry and as an exit, and what each adds to the key of
        a label or a column. A key of 0 lets columns that differ only there dominate each other.
    summary
        One record: the `count` of `entries`, the `least` that an entry and an exit cost together,
        and the least that they cost `if_empty`.
    """

    entries: Ints
    rows: Any
    summary: Any

    @classmethod
    def of(cls, rows: int) -> "SlotLinks":
        """Room for so many `rows` of set-up times."""
        return cls(np.zeros(rows, np.int64), np.zeros(rows, _LINK), np.zeros(1, _SUMMARY))


@lean
def fill_links(links: SlotLinks, problem: PricingProblem, index: int) -> None:
    """Set `links` for the slot in row `index` of `problem`."""
    limits = problem.restrictions.limits[index]
    costs = problem.restrictions.link_costs[index]
    summary = links.summary[0]
    links.entries[0] = limits["entry"]
    summary["count"] = 1
    if costs.shape[1] == 0:  # no set-up carries over, so all costs and keys stay 0
        return
    count = 0
    least_entry = least_exit = if_empty = INFINITY
    for row in range(costs.shape[1]):
        link = links.rows[row]
        link["entry_cost"] = costs[0, row]
        link["exit_cost"] = costs[1, row]
        link["entry_key"] = entry_key(row) if problem.by_links else 0
        link["exit_key"] = exit_key(row) if problem.by_links and limits["hands_on"] else 0
        least_exit = min(least_exit, costs[1, row])
        if costs[0, row] < INFINITY:
            links.entries[count] = row
            count += 1
            least_entry = min(least_entry, costs[0, row])
            if_empty = min(if_empty, costs[0, row] + costs[1, row])
    summary["count"] = count
    summary["least"] = least_entry + least_exit
    summary["if_empty"] = if_empty


@inlined
def entry_key(row: int) -> int:
    """Pruning rule: a column dominates only those with the same entry."""
    return row * ENTRY_HASH


@inlined
def exit_key(row: int) -> int:
    """Pruning rule: if the next slot takes it over, a column's exit must be the same too."""
    return row * FAMILY_HASH


@inlined
def least_link_cost(links: SlotLinks) -> int:
    """Pruning rule: the entry and the exit add at least this to any priced cost."""
    return int(links.summary[0]["least"])
