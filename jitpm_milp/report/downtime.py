"""The times at which the machine does not work, as charts and the workbook show them."""

from fractions import Fraction
from itertools import islice, pairwise
from typing import NamedTuple

from jitpm_milp.problem.calendar.availability import maintenance_between, stretches_between
from jitpm_milp.problem.data.instance import Instance
from jitpm_milp.problem.numbers import Number, exact

MOST_INTERVALS = 3000
"""Of each kind. A calendar repeats without end, and a page or a sheet must stay small."""

Interval = tuple[Fraction, Fraction]


class Downtime(NamedTuple):
    """Intervals from time 0 to `end`, in the instance's unit and in rising order.

    Attributes
    ----------
    time_off
        Breaks in the working time that are not maintenance from start to end.
    maintenance
        Each maintenance. It may have no length, and may lie within time off.
    end
        The time that was asked for, or less if there are over `MOST_INTERVALS` of a kind.
    """

    time_off: list[Interval]
    maintenance: list[Interval]
    end: Fraction


def downtime_until(instance: Instance, time: Number) -> Downtime:
    """The time off and the maintenance of `instance` from time 0 to `time`."""
    end = exact(time)
    stretches = list(islice(stretches_between(instance, 0, end), MOST_INTERVALS + 1))
    stops = list(islice(maintenance_between(instance, 0, end), MOST_INTERVALS + 1))
    end = min([end, *(found[-1][0] for found in (stretches, stops) if len(found) > MOST_INTERVALS)])
    stops = [(first, last) for first, last in stops if first < end and last > 0]
    edges = [(Fraction(0), Fraction(0)), *(s for s in stretches if s[0] < end), (end, end)]
    breaks = {(a[1], b[0]) for a, b in pairwise(edges) if a[1] < b[0]}
    return Downtime(sorted(breaks.difference(stops)), stops, end)
