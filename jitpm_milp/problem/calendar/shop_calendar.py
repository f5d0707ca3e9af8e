"""Lists the periods that shifts, closed times and maintenance give, for the solvers.

`Schedule` has a calendar of its own in `working_time`, which shares no code with this one.
All times are whole ticks.
"""

import math
from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from jitpm_milp.problem.calendar.timeline import FOREVER, Stretch

TickSpan = tuple[int, int, int | None]
"""A start, an end, and how often the span repeats if it does."""


class _TimeSet:
    """A union of spans. Those that repeat are written out over one `cycle`."""

    def __init__(self, spans: Sequence[TickSpan], cycle: int) -> None:
        self._cycle = cycle
        self._once = _edges((start, end) for start, end, every in spans if not every)
        self._repeating = _edges(
            (max(0, at), min(cycle, at + min(end - start, every)))
            for start, end, every in spans
            if every
            for at in range(start % every - every, cycle, every)
        )

    def next_inside(self, time: int) -> int:
        """The first time from `time` on that is in the set, or `FOREVER`."""
        found = _next_inside(self._once, time)
        edges = self._repeating
        if edges:
            offset = time % self._cycle
            found = min(
                found, time - offset + min(_next_inside(edges, offset), self._cycle + edges[0])
            )
        return min(found, FOREVER)

    def next_outside(self, time: int) -> int:
        """The first time from `time` on that is not in the set, or `FOREVER`."""
        if self._repeating == [0, self._cycle]:
            return FOREVER
        while True:
            later = _next_outside(self._once, time)
            later += _next_outside(self._repeating, later % self._cycle) - later % self._cycle
            if later == time:
                return min(time, FOREVER)
            time = later


def _edges(intervals: Iterable[Stretch]) -> list[int]:
    """The starts and ends of the union of `intervals`, rising."""
    edges: list[int] = []
    for start, end in sorted(intervals):
        if edges and start <= edges[-1]:
            edges[-1] = max(edges[-1], end)
        elif start < end:
            edges += (start, end)
    return edges


def _next_inside(edges: list[int], time: int) -> int:
    place = bisect_right(edges, time)
    return time if place % 2 else edges[place] if place < len(edges) else FOREVER


def _next_outside(edges: list[int], time: int) -> int:
    place = bisect_right(edges, time)
    return edges[place] if place % 2 else time


class ShopCalendar(NamedTuple):
    """The spans of an instance. `shifts` is None if the machine works at all times."""

    shifts: Sequence[TickSpan] | None
    closed: Sequence[TickSpan]
    maintenance: Sequence[TickSpan]
    jobs_may_pause: bool

    @property
    def spans(self) -> list[TickSpan]:
        """The spans of all three kinds."""
        return [*(self.shifts or ()), *self.closed, *self.maintenance]

    @property
    def cycle(self) -> int:
        """The time after which all repeating spans come round together."""
        return math.lcm(*(every for _, _, every in self.spans if every))

    def regular(self) -> "ShopCalendar":
        """The calendar without the spans that do not repeat."""
        kinds = self.shifts or (), self.closed, self.maintenance
        shifts, closed, stops = ([span for span in spans if span[2]] for spans in kinds)
        return ShopCalendar(self.shifts and shifts, closed, stops, self.jobs_may_pause)

    def stretches(self, since: int = 0, until: int = FOREVER) -> Iterator[tuple[int, int, bool]]:
        """Start, end and whether a period opens, for the stretches from `since` to `until`."""
        cycle = self.cycle
        given = self.shifts
        if given is None:
            given = [(0, cycle, cycle)]
        if until == FOREVER and not any(self.regular().stretches(0, cycle)):
            # Repeating shifts that are closed each time would be searched for ever.
            given = [span for span in given if not span[2]]
        shifts = _TimeSet(given, cycle)
        off = _TimeSet([*self.closed, *self.maintenance], cycle)
        stops = _TimeSet([(start, start + 1, every) for start, _, every in self.maintenance], cycle)
        time = since
        before = None
        while (time := shifts.next_inside(time)) < until:
            end = min(shifts.next_outside(time), off.next_inside(time), stops.next_inside(time + 1))
            if end > time:
                opens = (
                    before is None or not self.jobs_may_pause or stops.next_inside(before) <= time
                )
                yield time, end, opens
                time = before = end
            elif (time := off.next_outside(time)) == FOREVER:
                return

    def follow_maintenance(self, periods: Sequence[Sequence[Stretch]]) -> list[bool]:
        """For each of the first `periods`, whether a maintenance lies just before it.

        One that has ended by time 0 does not count.
        """
        cycle = self.cycle
        stops = _TimeSet([(start, start + 1, every) for start, _, every in self.maintenance], cycle)
        ends = [1, *(stretches[-1][1] for stretches in periods)]
        follows = [stops.next_inside(end) <= p[0][0] for end, p in zip(ends, periods, strict=False)]
        follows[0] |= _TimeSet(self.maintenance, cycle).next_inside(0) == 0
        return follows

    def longest_regular_period(self) -> int:
        """The most working time in a period of `regular`; `FOREVER` if one has no end."""
        lengths: list[int] = []
        # A period that ends lasts a cycle at most, so three cycles hold each one in full.
        for start, end, opens in self.regular().stretches(0, 3 * self.cycle):
            lengths += [0] * opens
            lengths[-1] += end - start
        return FOREVER if len(lengths) == 1 else max(lengths, default=0)
