"""The periods of a machine as kernels take them. Times are whole ticks; periods count from 0."""

from typing import NamedTuple

from metaheur.jit import Ints


class TimelineArrays(NamedTuple):
    """The first periods of a timeline. They need be neither equal nor evenly spaced.

    Attributes
    ----------
    starts, lengths
        [period]: the time at which it starts, and its working time.
    """

    starts: Ints
    lengths: Ints
