"""The periods of a machine as kernels take them. Times are whole ticks; periods count from 0.

A *load* is an amount of working time, counted from the start of a period. A period is made of one
or more *stretches* of unbroken working time.
"""

from typing import NamedTuple

from metaheur.jit import Ints
from metaheur.lean import inlined, lean


class TimelineArrays(NamedTuple):
    """The first periods of a timeline. They need be neither equal nor evenly spaced.

    Attributes
    ----------
    starts, lengths
        [period]: the time at which it starts, and its working time.
    first_stretches
        [period]: its first stretch. One more entry follows the last period.
    stretch_starts, stretch_loads
        [stretch]: the time at which it starts, and the load of its period then.
    """

    starts: Ints
    lengths: Ints
    first_stretches: Ints
    stretch_starts: Ints
    stretch_loads: Ints


@inlined
def _last_at_most(timeline: TimelineArrays, period: int, values: Ints, limit: int) -> int:
    """The last stretch of `period` whose entry of `values` is at most `limit`, else its first."""
    low, high = timeline.first_stretches[period], timeline.first_stretches[period + 1] - 1
    while low < high:
        middle = (low + high + 1) >> 1
        low, high = (middle, high) if values[middle] <= limit else (low, middle - 1)
    return int(low)


@inlined
def time_at(timeline: TimelineArrays, period: int, load: int) -> int:
    """The time at which a job ends that takes `period` to `load`.

    Past the period's length, its last stretch is taken to go on.
    """
    stretch = _last_at_most(timeline, period, timeline.stretch_loads, load - 1)
    return int(timeline.stretch_starts[stretch] + load - timeline.stretch_loads[stretch])


@inlined
def start_at(timeline: TimelineArrays, period: int, load: int) -> int:
    """The time at which a job starts that has `load` before it in `period`."""
    return time_at(timeline, period, load + 1) - 1


@lean
def load_at(timeline: TimelineArrays, period: int, time: int) -> int:
    """The working time of `period` that lies before `time`, from 0 to its length."""
    stretch = _last_at_most(timeline, period, timeline.stretch_starts, time)
    most = timeline.lengths[period]
    if stretch + 1 < timeline.first_stretches[period + 1]:
        most = timeline.stretch_loads[stretch + 1]
    since = max(0, time - timeline.stretch_starts[stretch])
    return int(min(most, timeline.stretch_loads[stretch] + since))


@lean
def next_step(timeline: TimelineArrays, period: int, load: int, step: int, offset: int) -> int:
    """The least load from `load` on at which a job would start at `offset` plus whole `step`s.

    It is the period's length or more if there is none. `offset` is from 0 to under `step`.
    """
    while load < timeline.lengths[period]:
        time = start_at(timeline, period, load)
        if time % step == offset:
            break
        load = load_at(timeline, period, time + (offset - time) % step)
    return load
