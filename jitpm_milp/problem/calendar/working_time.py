"""The calendar arithmetic with which schedules are checked. It shares no code with any solver.

All times here are whole numbers on the instance's common denominator. Let W(t) be the working time
between 0 and the moment t. W is constant through a break, so a period is an interval of W, and the
periods are given by their *cuts*: the values of W at which one ends and the next begins. Each
maintenance makes a cut, and so does each break unless jobs may pause.

The edges of the spans that do not repeat divide the clock into *segments*. Within a segment the
calendar repeats with the least common multiple of all `every`, so W, its inverse and the number of
cuts each take one division and two binary searches, however far off the moment is.
"""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import accumulate, count, pairwise
from typing import NamedTuple

from jitpm_milp.problem.errors import InputError
from jitpm_milp.problem.limits import MAX_REPEATS

WholeSpan = tuple[int, int, int | None]
"""Start, end, and the distance at which the span repeats, if it does."""

Interval = tuple[int, int]


class _Cycle:
    """Working time that repeats every `length`, with its own W, counted from 0 in both ways."""

    def __init__(
        self, length: int, stretches: list[Interval], maintenance: list[int], may_pause: bool
    ) -> None:
        self.length = length
        self.starts = [start for start, _ in stretches]
        self.ends = [end for _, end in stretches]
        *self.before, self.work = accumulate((b - a for a, b in stretches), initial=0)
        breaks = [end for end in self.ends if end < length or self.starts[0] > 0]
        moments = maintenance if may_pause else maintenance + breaks
        self.cuts = sorted({self.worked(t) % self.work for t in moments}) if self.work else []

    def worked(self, time: int) -> int:
        turns, rest = divmod(time, self.length)
        i = bisect_right(self.starts, rest) - 1
        within = self.before[i] + min(rest, self.ends[i]) - self.starts[i] if i >= 0 else 0
        return turns * self.work + within

    def moment(self, work: int) -> int:
        turns, rest = divmod(work, self.work)
        i = bisect_right(self.before, rest) - 1
        return turns * self.length + self.starts[i] + rest - self.before[i]

    def cuts_up_to(self, work: int) -> int:
        turns, rest = divmod(work, self.work)
        return turns * len(self.cuts) + bisect_right(self.cuts, rest)

    def cut(self, number: int) -> int:
        """The least work at which `cuts_up_to` reaches `number`."""
        turns, i = divmod(number - 1, len(self.cuts))
        return turns * self.work + self.cuts[i]


class _Segment(NamedTuple):
    """A part of the clock that follows one cycle and holds some working time."""

    start: int
    end: int | None
    cycle: _Cycle
    work_offset: int  # the cycle's W less the calendar's
    period_offset: int  # a period's number less the cycle's count of cuts


class WorkingTime:
    """When the machine works from time 0 on, and how that time falls into periods (from 1).

    Attributes
    ----------
    total
        All the working time there is, or None if it never ends.
    """

    def __init__(
        self,
        shifts: Sequence[WholeSpan] | None,
        closed: Sequence[WholeSpan],
        maintenance: Sequence[WholeSpan],
        may_pause: bool,
    ) -> None:
        self._spans = (shifts, closed, maintenance)
        self._may_pause = may_pause
        self._length = length = _cycle_length([*(shifts or ()), *closed, *maintenance])
        self._repeating_stops = sorted({t % length for t, _ in _repeats(maintenance, length)})
        self._single_stops = sorted(start for start, _ in _singles(maintenance))
        self._segments: list[_Segment] = []
        self._starts: list[int] = []
        self._work_before: list[int] = []
        self._last_periods: list[float] = []
        self.total: int | None = 0
        for start, end, cycle in self._parts():
            self._append(start, end, cycle)

    def worked(self, time: int) -> int:
        """W(time): the working time before the moment `time`."""
        if (i := bisect_right(self._starts, time) - 1) < 0:
            return 0
        _, end, cycle, offset, _ = self._segments[i]
        return cycle.worked(time if end is None or time < end else end) - offset

    def start_after(self, work: int) -> int:
        """The first working moment with `work` before it, which must be less than `total`."""
        segment = self._segments[bisect_right(self._work_before, work) - 1]
        return segment.cycle.moment(work + segment.work_offset)

    def end_of(self, work: int) -> int:
        """The moment at which `work`, from 1 to `total`, has been done."""
        return self.start_after(work - 1) + 1

    def is_working(self, time: int) -> bool:
        """Whether the machine works from the moment `time` on."""
        return self.worked(time + 1) > self.worked(time)

    def period_after(self, work: int) -> int:
        """The number of the period that holds `start_after(work)`."""
        segment = self._segments[bisect_right(self._work_before, work) - 1]
        return segment.period_offset + segment.cycle.cuts_up_to(work + segment.work_offset)

    def period(self, number: int) -> tuple[int, int | None] | None:
        """W at the start and at the end (None if endless) of a period; None if there is none."""
        if (first := self._work_before_period(number)) is None:
            return None
        following = self._work_before_period(number + 1)
        return first, self.total if following is None else following

    def periods_from(self, time: int) -> Iterator[tuple[int, int, int | None]]:
        """Number, start and end (None if endless) of each period that ends after `time`."""
        if (work := self.worked(time)) == self.total:
            return
        for number in count(self.period_after(work)):
            if (period := self.period(number)) is None:
                return
            first, last = period
            yield number, self.start_after(first), None if last is None else self.end_of(last)

    def has_maintenance_between(self, earlier: int, later: int) -> bool:
        """Whether a maintenance lies between two periods. Period 0 stands for time 0.

        A maintenance that ends at time 0 is past, and does not count.
        """
        resume = self.start_after(self._work_before_period(later) or 0)
        if earlier:
            return self._has_stop(self.end_of(self._work_before_period(earlier + 1) or 0), resume)
        maintenance = self._spans[2]
        is_under_way = any(
            -start % every < end - start if every else start <= 0 < end
            for start, end, every in maintenance
        )
        return is_under_way or self._has_stop(1, resume)

    @property
    def last_period(self) -> float:
        """The number of the last period, which is infinite if new periods never stop coming."""
        return self._last_periods[-1]

    @cached_property
    def unbroken(self) -> "WorkingTime":
        """The same calendar without pauses, whose periods are the unbroken stretches of work."""
        return WorkingTime(*self._spans, may_pause=False) if self._may_pause else self

    def _work_before_period(self, number: int) -> int | None:
        if (i := bisect_left(self._last_periods, number)) == len(self._segments):
            return None
        _, _, cycle, work_offset, period_offset = self._segments[i]
        if number == self.period_after(self._work_before[i]):
            return self._work_before[i]
        return cycle.cut(number - period_offset) - work_offset

    def _parts(self) -> Iterator[tuple[int, int | None, _Cycle]]:
        """The segments outside single closed times and maintenance, each with its cycle."""
        shifts, closed, maintenance = self._spans
        length = self._length
        off = _folded(_repeats([*closed, *maintenance], length), length)
        off_shift = _gaps(_folded(_repeats(shifts, length), length), length) if shifts else []
        usual, in_single_shift = (
            _Cycle(length, _gaps(merged(idle), length), self._repeating_stops, self._may_pause)
            for idle in (off + off_shift, off)
        )
        extra = merged(_singles(shifts or ()))
        shut = merged(_singles([*closed, *maintenance]))
        moments = [*(t for pair in extra + shut for t in pair), *self._single_stops]
        edges = sorted({0, *(t for t in moments if t > 0)})
        for start, end in zip(edges, [*edges[1:], None], strict=True):
            if not _holds(shut, start):
                yield start, end, in_single_shift if _holds(extra, start) else usual

    def _append(self, start: int, end: int | None, cycle: _Cycle) -> None:
        first = cycle.worked(start)
        done = self.total or 0
        work = None if end is None else cycle.worked(end) - first
        if not cycle.work or work == 0:
            return
        number = 1
        if done:
            is_cut = self._splits(self.end_of(done), cycle.moment(first))
            number = self.period_after(done - 1) + is_cut
        offset = number - cycle.cuts_up_to(first)
        self._segments.append(_Segment(start, end, cycle, first - done, offset))
        self._starts.append(start)
        self._work_before.append(done)
        if work is None:
            self.total = None
            self._last_periods.append(math.inf if cycle.cuts else number)
        else:
            self.total = done + work
            self._last_periods.append(self.period_after(self.total - 1))

    def _splits(self, stop: int, resume: int) -> bool:
        """Whether a new period begins where work stops at `stop` and goes on at `resume`."""
        return (stop < resume and not self._may_pause) or self._has_stop(stop, resume)

    def _has_stop(self, stop: int, resume: int) -> bool:
        """Whether a maintenance starts from the moment `stop` to the moment `resume`."""
        if bisect_left(self._single_stops, stop) < bisect_right(self._single_stops, resume):
            return True
        if not (stops := self._repeating_stops):
            return False
        following = stops[bisect_left(stops, stop % self._length) % len(stops)]
        return (following - stop) % self._length <= resume - stop


def merged(intervals: Iterable[Interval]) -> list[Interval]:
    """The same time as sorted intervals that neither overlap nor touch."""
    result: list[Interval] = []
    for start, end in sorted(intervals):
        if result and start <= result[-1][1]:
            result[-1] = (result[-1][0], max(end, result[-1][1]))
        else:
            result.append((start, end))
    return result


def _cycle_length(spans: Sequence[WholeSpan]) -> int:
    distances = [every for _, _, every in spans if every]
    length = 1
    shortest = min(distances, default=1)
    for every in distances:
        if (length := math.lcm(length, every)) > shortest * MAX_REPEATS:
            break
    if sum(length // every for every in distances) > MAX_REPEATS:
        raise InputError(
            f"the repeating spans occur more than {MAX_REPEATS:,} times, which is the limit, "
            "before they fall into step again; give 'every' (and period_length plus "
            "maintenance_duration) values with a small common multiple, such as a day and a week"
        )
    return length


def _singles(spans: Sequence[WholeSpan]) -> list[Interval]:
    return [(start, end) for start, end, every in spans if every is None]


def _repeats(spans: Sequence[WholeSpan], length: int) -> Iterator[Interval]:
    """The occurrences of the repeating spans that start from 0 and before `length`."""
    for start, end, every in spans:
        if every:
            for time in range(start % every, length, every):
                yield time, time + min(end - start, every)


def _folded(intervals: Iterable[Interval], length: int) -> list[Interval]:
    """Merged intervals of some length, with what lies past `length` moved to the beginning."""
    pieces = (piece for a, b in intervals for piece in ((a, min(b, length)), (0, b - length)))
    return merged((start, end) for start, end in pieces if start < end)


def _gaps(intervals: list[Interval], length: int) -> list[Interval]:
    """The time from 0 to `length` that is outside these merged intervals."""
    neighbours = pairwise([(0, 0), *intervals, (length, length)])
    return [(start, end) for (_, start), (end, _) in neighbours if start < end]


def _holds(intervals: list[Interval], time: int) -> bool:
    i = bisect_right(intervals, time, key=lambda interval: interval[0]) - 1
    return i >= 0 and time < intervals[i][1]
