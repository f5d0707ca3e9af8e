"""Offers the archive the whole front of one order of jobs."""

from metaheur.anneal.archive import Archive, claim
from metaheur.breaks import SplitTable, split, trace
from metaheur.budget import Meter, spend
from metaheur.lean import lean_kernel
from metaheur.shop import Indices, Shop


@lean_kernel
def recut(shop: Shop, order: Indices, table: SplitTable, archive: Archive, meter: Meter) -> None:
    found = split(shop, order, table)
    # An archive takes time in proportion to its size for each point, and cannot keep them all.
    stride = 1 + found // (2 * len(archive.points))
    for point in range(found):
        if point % stride == 0 or point == found - 1:
            if archive.size[0] >> 10 and not spend(meter, 1):
                return
            slot = claim(archive, table.front[point, 0], table.front[point, 1])
            if slot >= 0:
                trace(shop, table, point, archive.periods[slot])
                for place in range(len(order)):
                    archive.orders[slot, place] = order[place]
